# Random changes to the exponents and functions of one subform.

"`form` with one exponent or function changed, or inside a function."
function variations(form::Form, space::Space, generator::Generator)::Vector{Form}
    found = Form[]
    if form.op == MULTIPLY || isempty(form.parts)
        vary_exponents!(found, factors_of(form), space, generator)
    elseif form.op != ADD
        vary_function!(found, form, space, generator)
    elseif exact_count(form) > 1
        push!(found, loosen(form))
    end
    wrap!(found, form, space, generator)
    return found
end

function vary_exponents!(
    found::Vector{Form},
    factors::Parts,
    space::Space,
    generator::Generator,
)::Nothing
    for (i, factor) in enumerate(factors)
        step = EXPONENT_STEPS[pick!(generator, length(EXPONENT_STEPS))]
        free = !factor.free &&
            allows_real_powers(space) &&
            chance!(generator, MOVE_CHANCES.fitted_exponent)
        changed = Part(
            factor.form,
            factor.number + (free ? 0.0 : step),
            factor.free || free,
        )
        push!(found, product_of(push!(without(factors, i), changed)))
    end
    return nothing
end

draw_scale!(generator::Generator, octaves::Float64)::Float64 = exp2(
    octaves * uniform!(generator) - octaves / 2,
)

"Free, shift and rescale a function's arguments, and put a like function in its place."
function vary_function!(
    found::Vector{Form},
    form::Form,
    space::Space,
    generator::Generator,
)::Nothing
    push!(found, loosen(form))
    for (i, part) in enumerate(form.parts)
        shifted = plus(part.form, scaled(ONE, FIRST_OFFSET.in_argument, true))
        push!(found, with_part(form, i, exact(shifted)))
        stretched = scaled(part.form, draw_scale!(generator, SCALE_OCTAVES.old), true)
        push!(found, with_part(form, i, exact(stretched)))
    end
    argument = form.parts[1].form
    form.op in (SIN, COS) && push!(found, function_of(form.op == SIN ? COS : SIN, argument))
    if !isempty(form.op.bends)
        others = bending_functions(space)
        push!(found, function_of(others[pick!(generator, length(others))], argument))
    end
    return nothing
end

# Multiplication stands for squaring here.
const WRAPPERS = [EXP, LOG, SIN, COS, SQRT, MULTIPLY]

"Put `form` inside a random function."
function wrap!(found::Vector{Form}, form::Form, space::Space, generator::Generator)::Nothing
    others = bending_functions(space)
    place = pick!(generator, length(WRAPPERS) + length(others))
    op = place <= length(WRAPPERS) ? WRAPPERS[place] : others[place - length(WRAPPERS)]
    allows(space, op) && form.leaves > 0 || return nothing
    if op == SQRT || op == MULTIPLY
        push!(found, power_of(form, op == SQRT ? 0.5 : 2.0))
    else
        size = draw_scale!(generator, SCALE_OCTAVES.new)
        op != LOG && op.parity == NO_PARITY && coin!(generator) && (size = -size)
        push!(found, function_of(op, op == LOG ? form : scaled(form, size, true)))
    end
    return nothing
end
