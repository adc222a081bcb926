# A formula as a function of its parameters, and which of them it is linear in.

"""
The `tape` holds the parameters' present values. `positions` gives the parameter of each constant
of the user's tree. `order` lists the parameters, first the `linear` ones in which the formula is
jointly linear. The subtree at a slot begins at its `first` slot, and `moves` if it holds a column.
"""
struct Model
    tape::Tape
    positions::Vector{Int}
    order::Vector{Int}
    linear::Int
    is_linear::Vector{Bool}
    first::Vector{Int}
    moves::Vector{Bool}
    lower::Float64
    upper::Float64
end

function Model(tree::Tree, ties::Vector{Int}, lower::Float64, upper::Float64)
    tape, positions = tied_tape(tree, ties)
    first, moves = Int[], Bool[]
    for (slot, step) in enumerate(tape.steps)
        leaf = arity(step.op) == 0
        push!(first, leaf ? slot : first[step.left])
        push!(moves, leaf ? step.op == VARIABLE : moves[step.left] || moves[step.right])
    end
    k = length(tape.parameters)
    # A projection knows no bounds.
    is_linear = lower == -Inf && upper == Inf ? linear_parameters(tape) : fill(false, k)
    order = Int[]
    for wanted in (true, false), j in 1:k
        is_linear[j] == wanted && push!(order, j)
    end
    linear = count(is_linear)
    return Model(tape, positions, order, linear, is_linear, first, moves, lower, upper)
end

parameter_count(model::Model)::Int = length(model.order)

nonlinear_parameters(model::Model)::Vector{Int} = model.order[(model.linear + 1):end]

"The parameters under `slot` that are not linear."
function nonlinear_parameters(model::Model, slot::Int)::Vector{Int}
    found = Int[]
    for below in model.first[slot]:slot
        step = model.tape.steps[below]
        step.op == CONSTANT || continue
        model.is_linear[step.left] || step.left in found || push!(found, step.left)
    end
    return found
end

is_sum(op::Operator)::Bool = op == ADD || op == SUBTRACT

is_wave(op::Operator)::Bool = op == SIN || op == COS

"The least and the greatest value of `slot` on the rows that the tape holds."
function value_range(tape::Tape, slot::Int)::Tuple{Float64, Float64}
    low, high, o = Inf, -Inf, offset(tape, slot)
    for i in 1:tape.stride
        value = tape.values[o + i]
        value < low && (low = value)
        value > high && (high = value)
    end
    return low, high
end

"The tape of `tree`, with users' functions written out, and the parameter of each constant."
function tied_tape(tree::Tree, ties::Vector{Int})::Tuple{Tape, Vector{Int}}
    labelled = with_constants(tree, Float64[tie for tie in ties])
    budget = Ref(MAX_WRITTEN_NODES)
    written = written_out(labelled, Tree[], budget)
    labels = Int[label for label in constants(written)]
    # A function may ignore an argument, whose constants must not be lost.
    for tie in ties
        budget[] > 0 && tie in labels || ((written, labels) = (labelled, ties))
    end
    tape = Tape(written)
    numbers = tie!(tape, labels)
    positions = zeros(Int, length(ties))
    for i in eachindex(ties), j in eachindex(labels)
        labels[j] == ties[i] && (positions[i] = numbers[j])
    end
    return tape, positions
end

# Nested functions can double in size at each level.
const MAX_WRITTEN_NODES = 5_000

"`tree` with bodies for calls, and `arguments`, if any, for columns. Nodes use up the `budget`."
function written_out(tree::Tree, arguments::Vector{Tree}, budget::Base.RefValue{Int})::Tree
    op = tree.op
    (budget[] -= 1) > 0 || return tree
    if op == VARIABLE && !isempty(arguments)
        budget[] -= tree_size(arguments[tree.column])
        return arguments[tree.column]
    end
    arity(op) == 0 && return tree
    right = written_out(tree.right, arguments, budget)
    left = arity(op) == 2 ? written_out(tree.left, arguments, budget) : right
    is_user_function(op) && return written_out(op.body::Tree, Tree[left, right], budget)
    return arity(op) == 2 ? Tree(op, left, right) : Tree(op, right)
end

"Mark as many parameters as can be found in which the formula is jointly linear."
function linear_parameters(tape::Tape)::Vector{Bool}
    k = length(tape.parameters)
    most = fill(false, k)
    # In a*(b*x + c*z), taking a would shut out b and c: so each has a turn at being first.
    for first in 1:min(k, 20)
        chosen = fill(false, k)
        for turn in 0:(k - 1)
            j = mod1(first + turn, k)
            chosen[j] = true
            chosen[j] = degree(tape, length(tape.steps), chosen) <= 1
        end
        count(chosen) > count(most) && (most = chosen)
    end
    return most
end

"The degree of `slot` in the `chosen` parameters: 0, 1, or more for anything else."
function degree(tape::Tape, slot::Int, chosen::Vector{Bool})::Int
    step = tape.steps[slot]
    step.varies || return 0
    step.op == CONSTANT && return chosen[step.left]
    right = degree(tape, step.right, chosen)
    left = arity(step.op) == 2 ? degree(tape, step.left, chosen) : 0
    is_sum(step.op) && return max(left, right)
    step.op == MULTIPLY && return left + right
    step.op == DIVIDE && right == 0 && return left
    return left + right == 0 ? 0 : 2
end
