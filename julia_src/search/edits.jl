# Changes to one subform that need no bank.

function without(parts::Parts, i::Int)::Parts
    return deleteat!(copy(parts), i)
end

function with_part(form::Form, i::Int, part::Part{Form})::Form
    parts = copy(form.parts)
    parts[i] = part
    return with_parts(form, parts)
end

"`form` less one part, less its function, or with an exponent rounded."
function reductions(form::Form)::Vector{Form}
    found = Form[]
    for (i, part) in enumerate(form.parts)
        length(form.parts) > 1 && push!(found, with_parts(form, without(form.parts, i)))
        length(form.parts) == 1 && form.op != ADD && push!(found, part.form)
        if form.op == MULTIPLY && part.free
            push!(found, with_part(form, i, exact(part.form, round(2 * part.number) / 2)))
        end
    end
    return found
end

"Other ways to write the function that `form` stands for, or one with fewer ties among its constants."
function rearrangements(form::Form)::Vector{Form}
    found = Form[]
    if form.op == ADD && length(form.parts) > 1
        for lead in form.parts
            push!(found, pull_out(form.parts, ONE, lead))
            for term in form.parts
                term.form !== ONE && (term === lead || length(form.parts) == 2) || continue
                push!(found, pull_out(form.parts, term.form, lead))
            end
        end
        for (i, term) in enumerate(form.parts), factor in factors_of(term.form)
            push_factored!(found, form, i, factor)
        end
    elseif form.op == MULTIPLY
        for (i, factor) in enumerate(form.parts)
            factor.form.op == ADD && !factor.free || continue
            if factor.number == 1 || factor.number == 2
                rest = with_part(form, i, exact(factor.form, factor.number - 1))
                push!(found, multiply_out(rest, factor.form, factor.number == 2))
            end
        end
    end
    return found
end

"`a * b` as a sum over the terms of `b`, and with `both` over those of `a` too."
function multiply_out(a::Form, b::Form, both::Bool)::Form
    terms = Parts()
    for p in (both ? terms_of(a) : [exact(a)]), q in terms_of(b)
        push!(terms, Part(times(p.form, q.form), p.number * q.number, p.free | q.free))
    end
    return sum_of(terms)
end

"The sum of `terms` as `c * common * (…)`, where `lead` has the coefficient ±1 inside."
function pull_out(terms::Parts, common::Form, lead::Part{Form})::Form
    inside, scale = similar(terms), abs(lead.number)
    for (i, term) in enumerate(terms)
        free = term !== lead && (term.free || lead.free)
        inside[i] = Part(
            product_of([exact(term.form), exact(common, -1.0)]),
            term.number / scale,
            free,
        )
    end
    return scaled(times(common, sum_of(inside)), scale, lead.free)
end

"The exponent of `base` in the product `form`."
function exponent_in(form::Form, base::Form)::Float64
    for factor in factors_of(form)
        !factor.free && same_form(factor.form, base) && return factor.number
    end
    return 0.0
end

"Take all that they share out of the terms that have `factor`, unless an earlier term has it."
function push_factored!(
    found::Vector{Form},
    form::Form,
    first::Int,
    factor::Part{Form},
)::Nothing
    sharing, rest = Parts(), Parts()
    for (i, term) in enumerate(form.parts)
        shares = exponent_in(term.form, factor.form) * factor.number > 0
        shares && i < first && return nothing
        push!(shares ? sharing : rest, term)
    end
    isempty(sharing) && return nothing
    if factor.number < 0 && !isempty(rest)
        # Over a common denominator.
        push!(found, pull_out(form.parts, power_of(factor.form, factor.number), sharing[1]))
    end
    length(sharing) > 1 || return nothing
    common = Parts()
    for candidate in factors_of(sharing[1].form)
        power = candidate.number
        for term in sharing
            other = exponent_in(term.form, candidate.form)
            power = other * power <= 0 ? 0.0 : abs(other) < abs(power) ? other : power
        end
        power == 0 || push!(common, exact(candidate.form, power))
    end
    push!(
        found,
        sum_of(push!(rest, exact(pull_out(sharing, product_of(common), sharing[1])))),
    )
    return nothing
end

"`form` with one exponent or function changed, or inside a function."
function variations(form::Form, space::Space, generator::Generator)::Vector{Form}
    found = Form[]
    if form.op == MULTIPLY || form.op == VARIABLE
        factors = factors_of(form)
        for (i, factor) in enumerate(factors)
            step = (1.0, -1.0, 0.5, -0.5, 1.0, -1.0)[pick!(generator, 6)]
            free = !factor.free && allows_real_powers(space) && chance!(generator, 0.2)
            changed = Part(
                factor.form,
                factor.number + (free ? 0.0 : step),
                factor.free || free,
            )
            push!(found, product_of(push!(without(factors, i), changed)))
        end
    elseif form.op != ADD
        argument = form.parts[1].form
        push!(
            found,
            loosen(form),
            function_of(form.op, plus(argument, scaled(ONE, 0.1, true))),
        )
        push!(
            found,
            function_of(form.op, scaled(argument, exp2(4 * uniform!(generator) - 2), true)),
        )
        form.op >= SIN && push!(found, function_of(form.op == SIN ? COS : SIN, argument))
    elseif exact_count(form) > 1
        push!(found, loosen(form))
    end
    op = (EXP, LOG, SIN, COS, SQRT, MULTIPLY)[pick!(generator, 6)]
    if allows(space, op) && form.leaves > 0
        if op == SQRT || op == MULTIPLY
            push!(found, power_of(form, op == SQRT ? 0.5 : 2.0))
        else
            size = copysign(
                exp2(3 * uniform!(generator) - 1.5),
                op == EXP ? uniform!(generator) - 0.5 : 1.0,
            )
            push!(found, function_of(op, op == LOG ? form : scaled(form, size, true)))
        end
    end
    return found
end
