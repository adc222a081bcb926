# Evaluation and reverse-mode differentiation of a tree, on a block of rows at a time.

const BLOCK_ROWS = 512

"One node. `left` and `right` are earlier slots, or a variable's column in `left`."
struct Step
    op::Operator
    varies::Bool # whether the value depends on a fitted constant
    left::Int
    right::Int
    value::Float64
end

"""
A tree in postfix order, with room for each slot's values and for the derivative of the root with
respect to each slot. The fitted constants live in `parameters`; `slots` says where each is first
used, and `repeats` where one is used again.
A tape is reused from tree to tree, so that fitting allocates nothing.
"""
mutable struct Tape
    steps::Vector{Step}
    parameters::Vector{Float64}
    slots::Vector{Int}
    repeats::Vector{Int}
    values::Vector{Float64}
    adjoints::Vector{Float64}
    stride::Int
end

Tape() = Tape(Step[], Float64[], Int[], Int[], Float64[], Float64[], 0)

function Tape(tree::Tree)
    tape = Tape()
    record!(tape, tree)
    return tape
end

function clear!(tape::Tape)::Tape
    empty!(tape.steps)
    empty!(tape.parameters)
    empty!(tape.slots)
    empty!(tape.repeats)
    return tape
end

"Where the values of `slot` begin, less one."
@inline offset(tape::Tape, slot::Int)::Int = (slot - 1) * tape.stride

@inline root_offset(tape::Tape)::Int = offset(tape, length(tape.steps))

function record_leaf!(tape::Tape, op::Operator, column::Int, value::Float64)::Int
    if op == CONSTANT
        push!(tape.parameters, value)
        push!(tape.slots, length(tape.steps) + 1)
        column = length(tape.parameters)
    end
    return length(push!(tape.steps, Step(op, op == CONSTANT, column, 0, value)))
end

"Append an operator. A unary one has its child as both `left` and `right`."
function record_operator!(tape::Tape, op::Operator, left::Int, right::Int)::Int
    varies = tape.steps[left].varies || tape.steps[right].varies
    return length(push!(tape.steps, Step(op, varies, left, right, 0.0)))
end

function record!(tape::Tape, tree::Tree)::Int
    arity(tree.op) == 0 && return record_leaf!(tape, tree.op, tree.column, tree.value)
    left = arity(tree.op) == 2 ? record!(tape, tree.left) : 0
    right = record!(tape, tree.right)
    return record_operator!(tape, tree.op, left == 0 ? right : left, right)
end

"Make the constants that have the same entry in `ties` one parameter. Return each one's parameter."
function tie!(tape::Tape, ties::Vector{Int})::Vector{Int}
    slots, distinct = copy(tape.slots), unique(ties)
    positions = Int[findfirst(==(tie), distinct) for tie in ties]
    empty!(tape.slots)
    empty!(tape.parameters)
    for (slot, position) in zip(slots, positions)
        value = tape.steps[slot].value
        tape.steps[slot] = Step(CONSTANT, true, position, 0, value)
        push!(position > length(tape.slots) ? tape.slots : tape.repeats, slot)
        position > length(tape.parameters) && push!(tape.parameters, value)
    end
    return positions
end

"Evaluate every slot on `count` rows from `first`. The padding repeats the last row."
function forward!(tape::Tape, X::Inputs, first::Int, count::Int)::Nothing
    tape.stride = padded(count)
    values = reserve!(tape.values, tape.stride * length(tape.steps))
    reserve!(tape.adjoints, tape.stride * length(tape.steps))
    @inbounds for (slot, step) in enumerate(tape.steps)
        if step.op == VARIABLE
            o = offset(tape, slot)
            for i in 1:tape.stride
                values[o + i] = X[first + min(i, count) - 1, step.left]
            end
        else
            compute!(tape, slot)
        end
    end
    return nothing
end

"Evaluate again, on the same rows, the slots that depend on the parameters."
function refresh!(tape::Tape)::Nothing
    @inbounds for slot in 1:length(tape.steps)
        tape.steps[slot].varies && compute!(tape, slot)
    end
    return nothing
end

@inline function compute!(tape::Tape, slot::Int)::Nothing
    @inbounds step = tape.steps[slot]
    v, n, op = tape.values, tape.stride, step.op
    o, l, r = offset(tape, slot), offset(tape, step.left), offset(tape, step.right)
    if op == MULTIPLY
        combine!(*, v, o, v, l, v, r, n)
    elseif op == ADD
        combine!(+, v, o, v, l, v, r, n)
    elseif arity(op) == 0
        @inbounds value = op == CONSTANT ? tape.parameters[step.left] : step.value
        combine!((_, _) -> value, v, o, v, o, v, o, n)
    elseif op == DIVIDE
        combine!(safe_divide, v, o, v, l, v, r, n)
    elseif op == SUBTRACT
        combine!(-, v, o, v, l, v, r, n)
    elseif op == SQRT
        combine!((x, _) -> safe_sqrt(x), v, o, v, r, v, r, n)
    elseif op == POWER && tape.steps[step.right].op == NUMBER
        exact_power!(v, o, l, tape.steps[step.right].value, n)
    elseif op == EXP
        combine!((x, _) -> lane_exp(x), v, o, v, r, v, r, n)
    else
        @inbounds for i in 1:n
            v[o + i] = apply(op, v[l + i], v[r + i])
        end
    end
    return nothing
end

# Small whole and half powers by multiplication, which is many times faster than `^`.
function exact_power!(
    v::Vector{Float64},
    o::Int,
    l::Int,
    exponent::Float64,
    n::Int,
)::Nothing
    if !(1 <= exponent <= 12 && isinteger(2 * exponent))
        @inbounds for i in 1:n
            v[o + i] = safe_power(v[l + i], exponent)
        end
        return nothing
    end
    if isinteger(exponent)
        combine!((x, _) -> x, v, o, v, l, v, l, n)
    else
        combine!((x, _) -> x * safe_sqrt(x), v, o, v, l, v, l, n)
    end
    for _ in 2:unsafe_trunc(Int, exponent)
        combine!(*, v, o, v, o, v, l, n)
    end
    return nothing
end

"""
Carry the adjoints that the caller has put at the root down to the parameters, or to every slot
with `everywhere`, through the slots from `top` to `bottom`. Each slot has one parent, so adjoints
are assigned, not summed.
"""
function backward!(
    tape::Tape,
    everywhere::Bool,
    top::Int = length(tape.steps),
    bottom::Int = 1,
)::Nothing
    v, g, n, steps = tape.values, tape.adjoints, tape.stride, tape.steps
    @inbounds for slot in top:-1:bottom
        step = steps[slot]
        op = step.op
        (arity(op) > 0 && (everywhere || step.varies)) || continue
        o, l, r = offset(tape, slot), offset(tape, step.left), offset(tape, step.right)
        if op == MULTIPLY
            combine!(*, g, l, g, o, v, r, n)
            combine!(*, g, r, g, o, v, l, n)
        elseif op == ADD || op == SUBTRACT
            sign = op == ADD ? 1.0 : -1.0
            combine!((x, _) -> x, g, l, g, o, g, o, n)
            combine!((x, _) -> sign * x, g, r, g, o, g, o, n)
        elseif op == DIVIDE
            combine!(/, g, l, g, o, v, r, n)
            combine!((x, y) -> -x * y, g, r, g, l, v, o, n)
        elseif op == EXP
            combine!(*, g, r, g, o, v, o, n)
        elseif op == POWER && steps[step.right].op == NUMBER && steps[step.right].value == 2
            combine!((x, y) -> 2 * x * y, g, l, g, o, v, l, n)
            combine!((_, _) -> 0.0, g, r, g, o, g, o, n)
        elseif op == POWER && steps[step.right].op == NUMBER
            # A fixed exponent needs no logarithm.
            for i in 1:n
                base, exponent = v[l + i], v[r + i]
                slope = base == 0.0 ? Float64(exponent == 1.0) : exponent * v[o + i] / base
                g[l + i] = g[o + i] * slope
                g[r + i] = 0.0
            end
        else
            # A unary operator's child is both `l` and `r`, so the right one is written last.
            for i in 1:n
                by_left, by_right = derivatives(op, v[l + i], v[r + i], v[o + i])
                g[l + i] = g[o + i] * by_left
                g[r + i] = g[o + i] * by_right
            end
        end
    end
    bottom == 1 || return nothing
    for slot in tape.repeats
        first = offset(tape, tape.slots[steps[slot].left])
        combine!(+, g, first, g, first, g, offset(tape, slot), n)
    end
    return nothing
end

"The value of `tree` on each row of `X`; NaN where an operator is outside its domain."
function evaluate(tree::Tree, X::Inputs)::Vector{Float64}
    check_columns(tree, X)
    return evaluate!(Tape(tree), X)
end

"The value of the root of `tape` on each row of `X`."
function evaluate!(tape::Tape, X::Inputs)::Vector{Float64}

    result = Vector{Float64}(undef, X.rows)
    for first in 1:BLOCK_ROWS:X.rows
        count = min(BLOCK_ROWS, X.rows - first + 1)
        forward!(tape, X, first, count)
        copyto!(result, first, tape.values, root_offset(tape) + 1, count)
    end
    return result
end

(tree::Tree)(X::AbstractMatrix{<:Real})::Vector{Float64} = evaluate(tree, Inputs(X))
