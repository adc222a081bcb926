# The formulation's constraints on `y` alone, arranged for choosing labels from the root down.
#
# Each is a row Σ a·y ≤ b. Its slack is b less the least sum that any tree has, and each label costs
# what it adds to the least sum of the trees that are left. So a row is seen to fail at the first
# label that dooms it. The rows are read from the program: cuts, limits, the ring and the fixed top.

"A label for a node. `costs` has each row from whose slack it takes, and how much."
mutable struct Choice
    op::Operator
    column::Int
    variable::Int
    allowed::Bool
    costs::Vector{Tuple{Int, Float64}}
end

"""
A node of `N`. `parent`, `left` and `right` are positions in `N`, or 0. `ordered` says that
`eqn:main:sym` applies, and `capacity` bounds the constants in the subtree. `choices[k + 1]` are the
labels for a subtree of `k` constants, where `k` is 0, 1, or 2 for more.

The rest is the state of the search: the label, the number of `constants` that the subtree is to
have, and the child that is filled `last`.
"""
mutable struct Slot
    parent::Int
    left::Int
    right::Int
    ordered::Bool
    capacity::Int
    labels::Vector{Choice}
    choices::Vector{Vector{Choice}}
    op::Operator
    column::Int
    constants::Int
    last::Int
end

function Slot(f::Formulation, n::Int, ordered::Bool)::Slot
    place(m::Int)::Int = m in f.N ? searchsortedfirst(f.N, m) : 0
    found = Choice[]
    for j in columns(f)
        push!(found, Choice(VARIABLE, j, position_of(y(f, n, j)), true, []))
    end
    for op in labels(f, n)
        push!(found, Choice(op, 0, position_of(y(f, n, op)), true, []))
    end
    choices = [Choice[], Choice[], Choice[]]
    parent, left, right = place(n ÷ 2), place(2n), place(2n + 1)
    return Slot(parent, left, right, ordered, 0, found, choices, VARIABLE, 0, 0, 0)
end

"The sum of `amounts` over the children that `op` needs at `slot`."
function over_children(slot::Slot, op::Operator, amounts::Vector{Float64})::Float64
    arity(op) == 0 && return 0.0
    return amounts[slot.right] + (arity(op) == 2 ? amounts[slot.left] : 0.0)
end

"For each slot, the least Σ a·y of a subtree there, or `Inf` if it has none."
function least_sums(slots::Vector{Slot}, a::Vector{Float64})::Vector{Float64}
    least = fill(Inf, length(slots))
    for p in length(slots):-1:1, choice in slots[p].labels
        choice.allowed || continue
        sum = a[choice.variable] + over_children(slots[p], choice.op, least)
        least[p] = lesser(least[p], sum)
    end
    return least
end

"Forbid the labels that break Σ a·y ≤ b, and charge the others to `row` unless that is 0. Return the slack."
function charge!(slots::Vector{Slot}, a::Vector{Float64}, b::Float64, row::Int)::Float64
    least = least_sums(slots, a)
    slack = b - least[1]
    for (p, slot) in enumerate(slots), choice in slot.labels
        cost = a[choice.variable] + over_children(slot, choice.op, least) - least[p]
        choice.allowed &= cost <= slack
        choice.allowed && row > 0 && cost > 0 && push!(choice.costs, (row, cost))
    end
    return slack
end

"The coefficient in `factor * p` of each of the first `count` variables."
function coefficients(p::Polynomial, factor::Float64, count::Int)::Vector{Float64}
    a = zeros(count)
    for (i, coefficient) in p.linear
        a[i] += factor * coefficient
    end
    return a
end

"Each side of a constraint on `y` alone, as its body, a sign and `b`."
function label_rows(program::Program)::Vector{Tuple{Polynomial, Float64, Float64}}
    found = Tuple{Polynomial, Float64, Float64}[]
    for constraint in program.constraints
        body = constraint.body
        on_labels = isempty(body.quadratic)
        for (i, _) in body.linear
            on_labels &= program.variables[i].kind == BINARY_VARIABLE
        end
        on_labels || continue
        constraint.upper < Inf && push!(found, (body, 1.0, constraint.upper))
        constraint.lower > -Inf && push!(found, (body, -1.0, -constraint.lower))
    end
    return found
end

# Every list of slacks begins with those of size ≤ MOST_NODES and of −size ≤ 0, which passes narrow.
const MOST_NODES = 1.0e6

"The slots of `f`, and the slack of each row. The nodes in `unordered` are free of `eqn:main:sym`."
function arrange_slots(f::Formulation, unordered::Vector{Int})::Tuple{
    Vector{Slot},
    Vector{Float64},
}
    slots = Slot[]
    for n in f.N
        ordered = f.options.symmetry && perfect_height(f, n) >= 1 && !(n in unordered)
        push!(slots, Slot(f, n, ordered))
    end
    count, sides = length(f.program.variables), label_rows(f.program)
    # The costs are sharper once the labels that some row forbids outright are gone.
    for (body, sign, b) in sides
        charge!(slots, coefficients(body, sign, count), b, 0)
    end
    slacks = [
        charge!(slots, coefficients(node_count(f), 1.0, count), MOST_NODES, 1),
        charge!(slots, coefficients(node_count(f), -1.0, count), 0.0, 2),
    ]
    for (body, sign, b) in sides
        holds = -least_sums(slots, coefficients(body, -sign, count))[1] <= b
        holds && continue
        push!(
            slacks,
            charge!(slots, coefficients(body, sign, count), b, length(slacks) + 1),
        )
    end
    sort_choices!(slots, f.options.redundancy && !f.space.integer_constants)
    return slots, slacks
end

"Fill in `choices` and `capacity`. `no_twins` says that `cozad:redun4` applies."
function sort_choices!(slots::Vector{Slot}, no_twins::Bool)::Nothing
    capacities = zeros(length(slots))
    for p in length(slots):-1:1
        slot = slots[p]
        for choice in slot.labels
            choice.allowed || continue
            op = choice.op
            most = op === CONSTANT ? 1 : Int(over_children(slot, op, capacities))
            for k in Int(op === CONSTANT):min(most, 2)
                push!(slot.choices[k + 1], choice)
            end
            slot.capacity = max(slot.capacity, most)
        end
        if no_twins && slot.left > 0 && slots[slot.left].left == slots[slot.right].left == 0
            slot.capacity = min(slot.capacity, 1)
        end
        capacities[p] = slot.capacity
    end
    return nothing
end

"Take the costs of `choice` from `slacks`, and say whether all rows can still hold."
@inline function spend!(slacks::Vector{Float64}, choice::Choice)::Bool
    holds = true
    @inbounds for (row, cost) in choice.costs
        holds &= (slacks[row] -= cost) >= 0
    end
    return holds
end

@inline function refund!(slacks::Vector{Float64}, choice::Choice)::Nothing
    @inbounds for (row, cost) in choice.costs
        slacks[row] += cost
    end
    return nothing
end
