# From a form to a tree that reads well and keeps to the allowed operators.

"""
The tree of `form` that `space` admits, if any: the one that reads best, or else one with a single
leaf for each constant and with the least depth.
"""
function admitted_tree(form::Form, space::Space)::Union{Nothing, Tree}
    for (written, compact) in ((tidy(form), false), (form, false), (form, true))
        tree = render(written, space, compact)
        admits(space, tree) && return tree
    end
    return nothing
end

"""
`form` as people write it, though that may be longer: `x/(x + c)` for `1/(1 + c/x)`, which is also
defined at zero, and `a*(b - c)` for `-a*(c - b)`.
"""
function tidy(form::Form)::Form
    isempty(form.parts) && return form
    parts = similar(form.parts)
    for (i, part) in enumerate(form.parts)
        inside = tidy(part.form)
        if form.op == MULTIPLY && inside.op == ADD && !part.free && part.number == -1
            inside = without_reciprocals(inside)
        end
        parts[i] = Part(inside, part.number, part.free)
        form.op == ADD && (parts[i] = without_minus(parts[i], length(parts) == 1))
    end
    form.op in (SIN, COS) && (parts[1] = exact(with_phase_in_one_turn(parts[1].form)))
    if form.op.parity != NO_PARITY && reads_negative(parts[1].form)
        turned = function_of(form.op, scaled(parts[1].form, -1.0, false))
        return form.op.parity == ODD ? scaled(turned, -1.0, false) : turned
    end
    return with_parts(form, parts)
end

within_one_turn(angle::Float64)::Float64 = angle - 2pi * round(angle / 2pi)

function with_phase_in_one_turn(angle::Form)::Form
    place = findfirst(term -> term.form === ONE && term.free, terms_of(angle))
    place === nothing && return angle
    return with_part(angle, place, fitted(ONE, within_one_turn(angle.parts[place].number)))
end

"Whether every term of `form` that has a variable is subtracted."
function reads_negative(form::Form)::Bool
    return form.op == ADD && all(part -> part.form === ONE || part.number < 0, form.parts)
end

function without_reciprocals(sum::Form)::Form
    lead = findfirst(term -> !term.free && abs(term.number) == 1, sum.parts)
    (lead === nothing || length(sum.parts) != 2) && return sum
    for term in sum.parts
        reciprocal = term.form.op == MULTIPLY && term.form !== ONE
        reciprocal && all(factor -> factor.number < 0, term.form.parts) || continue
        return pull_out(sum.parts, term.form, sum.parts[lead])
    end
    return sum
end

function without_minus(term::Part{Form}, alone::Bool)::Part{Form}
    alone && term.number < 0 && term.form.op == MULTIPLY || return term
    for (i, factor) in enumerate(term.form.parts)
        difference = factor.form.op == ADD &&
            any(part -> part.number < 0, factor.form.parts)
        difference && !factor.free && abs(factor.number) == 1 || continue
        turned = exact(scaled(factor.form, -1.0, false), factor.number)
        return Part(with_part(term.form, i, turned), -term.number, term.free)
    end
    return term
end

function render(form::Form, space::Space, compact::Bool)::Tree
    form.op == VARIABLE && return variable(form.column)
    is_frame(form) &&
        return Base.invokelatest(render_frame, form.op.body, form, space, compact)::Tree
    form.op == MULTIPLY && return render_term(exact(form), space, compact)
    form.op == ADD || return render_function(form, space, compact)
    for (i, term) in enumerate(form.parts)
        is_hinge(term.form.op) || continue
        joined = joined_hinge(term, sum_of(without(form.parts, i)), space, compact)
        joined === nothing || return joined
    end
    added, subtracted = Tree[], Tree[]
    for term in in_reading_order(form.parts, true)
        minus = allows(space, SUBTRACT) && (term.number < 0 || !allows(space, ADD))
        minus &= !isempty(added) && (compact ? -term.number >= space.constant_lower : true)
        signed = Part(term.form, minus ? -term.number : term.number, term.free)
        copies = 1
        repeats = !allows(space, MULTIPLY) || space.max_constants == 0
        if repeats && !term.free && signed.number in (2.0, 3.0, 4.0) && term.form !== ONE
            copies, signed = Int(signed.number), exact(term.form)
        end
        for _ in 1:copies
            push!(minus ? subtracted : added, render_term(signed, space, compact))
        end
    end
    return chain(added, subtracted, ADD, SUBTRACT, compact && allows(space, ADD))
end

function render_function(form::Form, space::Space, compact::Bool)::Tree
    last = render(form.parts[end].form, space, compact)
    is_hinge(form.op) && return Tree(form.op, last, number(0.0))
    arity(form.op) == 1 && return Tree(form.op, last)
    return Tree(form.op, render(form.parts[1].form, space, compact), last)
end

"`max(a, b)` for the `term` `max(a - b, 0)` and the `rest` `b`; `nothing` unless that is shorter."
function joined_hinge(term::Part{Form}, rest::Form, space::Space, compact::Bool)::Union{
    Nothing,
    Tree,
}
    !term.free && term.number == 1 || return nothing
    gap = term.form.parts[1].form
    other = plus(rest, gap)
    other.leaves < gap.leaves && other.constants <= gap.constants || return nothing
    return Tree(term.form.op, render(rest, space, compact), render(other, space, compact))
end

function first_column(form::Form)::Int
    column = form.op == VARIABLE ? form.column : 1 << 20
    for part in form.parts
        column = min(column, first_column(part.form))
    end
    return column
end

"Positive terms first, then by column; an exact 1 leads, and other constants come last."
function reading_rank(part::Part{Form}, term::Bool)::Float64
    form = part.form
    if term
        place = form === ONE && !part.free && part.number == 1 ? 0 : first_column(form)
        return 1.0e9 * (part.number < 0) + place - 1.0e-3 * form.bits
    end
    return 1.0e9 * (form.op != VARIABLE) + 1.0e7 * (part.number == 0.5) + first_column(form)
end

function in_reading_order(parts::Parts, terms::Bool)::Parts
    return parts[order_of(Float64[reading_rank(part, terms) for part in parts])]
end

function render_term(term::Part{Form}, space::Space, compact::Bool)::Tree
    above, below, roots_above, roots_below = Tree[], Tree[], Tree[], Tree[]
    render_coefficient!(above, below, term, space, compact)
    factors = in_reading_order(factors_of(term.form), false)
    # sqrt(a*b/c) reads better than a root of each.
    gather = allows(space, SQRT) &&
        count(part -> !part.free && abs(part.number) == 0.5, factors) > 1
    for factor in factors
        base, power = render(factor.form, space, compact), abs(factor.number)
        if factor.free
            push!(above, Tree(POWER, base, constant(factor.number)))
        elseif power == 0.5 && gather
            push!(factor.number > 0 ? roots_above : roots_below, base)
        else
            root = power == 0.5 && allows(space, SQRT)
            tree = power == 1 ?
                base :
                root ? Tree(SQRT, base) : Tree(POWER, base, number(power))
            push!(factor.number > 0 ? above : below, tree)
        end
    end
    if !isempty(roots_above)
        push!(above, Tree(SQRT, chain(roots_above, roots_below, MULTIPLY, DIVIDE, compact)))
    elseif !isempty(roots_below)
        push!(below, Tree(SQRT, chain(roots_below, Tree[], MULTIPLY, DIVIDE, compact)))
    end
    isempty(above) && push!(above, number(1.0))
    if length(below) > 1 && !compact && allows(space, MULTIPLY)
        below = [chain(below, Tree[], MULTIPLY, DIVIDE, false)]
    end
    return chain(above, below, MULTIPLY, DIVIDE, compact && allows(space, MULTIPLY))
end

function render_coefficient!(
    above::Vector{Tree},
    below::Vector{Tree},
    term::Part{Form},
    space::Space,
    compact::Bool,
)::Nothing
    simple = term.free || compact ? nothing : simple_number(term.number)
    if simple === nothing
        # A constant that may not multiply may be able to divide.
        barred = !allows(space, MULTIPLY) ||
            !(space.constant_lower <= term.number <= space.constant_upper)
        divides = compact &&
            barred &&
            allows(space, DIVIDE) &&
            term.form !== ONE &&
            term.number != 0
        leaf = Tree(
            term.free ? CONSTANT : NUMBER,
            0,
            divides ? 1 / term.number : term.number,
        )
        (term.free || term.number != 1) && push!(divides ? below : above, leaf)
    elseif simple.root
        term.number < 0 && push!(above, number(-1.0))
        inverse = simple.value < 1
        square = exact(ONE, inverse ? simple.value^-2 : simple.value^2)
        push!(inverse ? below : above, Tree(SQRT, render_term(square, space, false)))
    else
        numerator = copysign(Float64(simple.numerator), term.number)
        numerator == 1 || push!(above, number(numerator))
        simple.denominator == 1 || push!(below, number(Float64(simple.denominator)))
        turn = abs(simple.pi_power) == 2 ? Tree(POWER, pi_leaf(), number(2.0)) : pi_leaf()
        simple.pi_power == 0 || push!(simple.pi_power > 0 ? above : below, turn)
    end
    return nothing
end

"Join `direct` by `op` and `inverted` by its `inverse`: from the left, or with the least depth."
function chain(
    direct::Vector{Tree},
    inverted::Vector{Tree},
    op::Operator,
    inverse::Operator,
    balance::Bool,
)::Tree
    trees = append!(copy(direct), inverted)
    signs = Bool[i <= length(direct) for i in 1:length(trees)]
    while length(trees) > 1
        i, j = 1, 2
        if balance
            order = order_of(Float64[tree_depth(tree) for tree in trees])
            i, j = minmax(order[1], order[2])
            signs[j] && !signs[i] && ((i, j) = (j, i))
        end
        trees[i] = Tree(signs[i] == signs[j] ? op : inverse, trees[i], trees[j])
        deleteat!(trees, j)
        deleteat!(signs, j)
    end
    return trees[1]
end
