# Cutting a form back, and other ways to write it.

function without(parts::Parts, i::Int)::Parts
    return deleteat!(copy(parts), i)
end

function with_part(form::Form, i::Int, part::Part{Form})::Form
    parts = copy(form.parts)
    parts[i] = part
    return with_parts(form, parts)
end

"`form` less one part, less its function, with a gap emptied, or with an exponent rounded."
function reductions(form::Form)::Vector{Form}
    found = Form[]
    for (i, part) in enumerate(form.parts)
        if is_frame(form)
            part.form.leaves > 0 &&
                push!(found, with_part(form, i, exact(scaled(ONE, 1.0, true))))
        elseif length(form.parts) > 1 && !is_function(form)
            push!(found, with_parts(form, without(form.parts, i)))
        elseif form.op != ADD
            push!(found, part.form)
        end
        if form.op == MULTIPLY && part.free
            push!(found, with_part(form, i, exact(part.form, round(2 * part.number) / 2)))
        end
    end
    return found
end

"Other ways to write the function that `form` stands for, or one with fewer ties among its constants."
function rearrangements(form::Form)::Vector{Form}
    found = Form[]
    if form.op == ADD && length(form.parts) > 1 && all(term -> term.number != 0, form.parts)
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
            factor.number == 2 && push_centred!(found, form, i)
            if factor.number == 1 || factor.number == 2
                rest = with_part(form, i, exact(factor.form, factor.number - 1))
                push!(found, multiply_out(rest, factor.form, factor.number == 2))
            end
        end
    end
    return found
end

"Write the square `(1 - c*x)^2`, part `i` of `form`, as a multiple of `(x - 1/c)^2`."
function push_centred!(found::Vector{Form}, form::Form, i::Int)::Nothing
    terms = form.parts[i].form.parts
    length(terms) == 2 || return nothing
    for (term, other) in ((terms[1], terms[2]), (terms[2], terms[1]))
        term.free && term.number != 0 && other.form === ONE || continue
        centred = sum_of([exact(term.form), fitted(ONE, other.number / term.number)])
        push!(found, scaled(with_part(form, i, exact(centred, 2.0)), term.number^2, true))
    end
    return nothing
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

# How much more complex a rewriting may be, on the way to a simpler one.
const REWRITING_GROWTH_BITS = 12.0

"The forms that differ from `form` by one rearrangement or, with `cutting`, by one reduction."
function rewritings(form::Form, cutting::Bool)::Vector{Form}
    tape, sites, found = Tape(), Site[], Form[]
    record_form!(tape, form, sites)
    for (index, site) in enumerate(sites)
        changes = rearrangements(site.form)
        cutting && append!(changes, reductions(site.form))
        for change in changes
            new = rewrite(form, tape.parameters, index, change)
            complexity(new) < complexity(form) + REWRITING_GROWTH_BITS && push!(found, new)
        end
    end
    return found
end
