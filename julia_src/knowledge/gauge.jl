# Scales that a template leaves open. In `f(x)*g(z)` any factor could pass from `g` to `f`, so it is put
# where the fit can determine it.

"""
The power of a factor on the function `callee` that each part of the template must take to make up for it,
leaving the functions `held` alone; empty if they cannot. A scale behaves as a dimension would.
"""
function compensation(template::Template, callee::Int, held::Vector{Int})::Vector{Float64}
    ties, plain, marked = Int[], variable(1), variable(2)
    tree = map_leaves(template.body) do leaf
        call = leaf.op == VARIABLE ? leaf.column - template.columns : 0
        call > 0 || leaf.op == CONSTANT || return leaf.op == VARIABLE ? plain : leaf
        owner = call > 0 ? template.callees[call] : 0
        owner == callee && return marked
        owner in held && return plain
        push!(ties, call > 0 ? template.gaps[owner] : template.places[leaf.column])
        return constant(1.0)
    end
    tape, balance = Tape(tree), Balance()
    positions = tie!(tape, ties)
    balance!(balance, tape, [0.0, 1.0, 0.0]) >= 0 || return Float64[]
    powers = zeros(length(template.gaps) + length(template.places))
    powers[ties] = balance.found[positions]
    return map(tidy_power, powers)
end

"Whether a minus sign could pass through each operator of the template as a factor does."
function passes_signs(template::Template)::Bool
    return all(subtrees(template.body)) do node
        node.op == POWER && return node.right.op == NUMBER && isinteger(node.right.value)
        return !(node.op in (SQRT, ABS, MIN, MAX))
    end
end

"`form` with a leading coefficient of 1 in each gap whose scale another part can take, the last first."
function with_fixed_scales(template::Template, form::Form)::Form
    parts, held = copy(form.parts), Int[]
    for callee in length(template.gaps):-1:1
        gap = template.gaps[callee]
        filling = parts[gap].form
        is_open = filling.op == ADD && exact_count(filling) == 0
        powers = is_open ? compensation(template, callee, held) : Float64[]
        (isempty(powers) && is_open) || push!(held, callee)
        isempty(powers) && continue
        lead = leading_term(filling)
        scale = passes_signs(template) && all(isinteger, powers) ?
            lead.number :
            abs(lead.number)
        scale == 0 && continue
        parts[gap] = exact(divide_sum(filling, lead, scale))
        for (i, part) in enumerate(parts)
            powers[i] == 0 && continue
            factor = safe_power(scale, -powers[i])
            parts[i] = part.free ?
                fitted(ONE, factor * part.number) :
                exact(scaled(part.form, factor, true))
        end
    end
    return with_parts(form, parts)
end
