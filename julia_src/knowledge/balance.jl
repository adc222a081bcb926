# Which dimension each constant of a formula must have. The dimension of each node is linear in those of
# the constants, and each sum and function gives an equation.

"""
The work space of the linear system. A dimension is a row of `width` numbers: a coefficient for each
unknown, and then a known part. `nodes` has one for each slot of the tape, and `pivots` the equations.
"""
mutable struct Balance
    width::Int
    nodes::Vector{Float64}
    values::Vector{Float64} # of the slots without a column; NaN for the others
    pivots::Vector{Float64}
    row::Vector{Float64}
    found::Vector{Float64}
end

Balance() = Balance(0, Float64[], Float64[], Float64[], Float64[], Float64[])

is_nought(value::Float64)::Bool = same_dimension(value, 0.0)

"Impose that `balance.row` is zero. Return 0 if it can be, or else the value that it must have."
function impose!(balance::Balance)::Float64
    width, row, pivots = balance.width, balance.row, balance.pivots
    for j in 1:(width - 1)
        lead, o = row[j], (j - 1) * width
        abs(lead) < 1.0e-9 && continue
        if pivots[o + j] == 0
            for i in j:width
                pivots[o + i] = row[i] / lead
            end
            return 0.0
        end
        for i in j:width
            row[i] -= lead * pivots[o + i]
        end
    end
    return is_nought(row[width]) ? 0.0 : row[width]
end

"Whether slot `a` can have the dimension of slot `b`, or of a plain number if that is 0, plus `known`."
function equate!(balance::Balance, a::Int, b::Int, known::Float64 = 0.0)::Bool
    width, nodes = balance.width, balance.nodes
    for i in 1:width
        balance.row[i] = nodes[(a - 1) * width + i] -
            (b == 0 ? 0.0 : nodes[(b - 1) * width + i])
    end
    balance.row[width] -= known
    return impose!(balance) == 0
end

function combine_nodes!(
    balance::Balance,
    slot::Int,
    p::Float64,
    a::Int,
    q::Float64,
    b::Int,
)::Bool
    width, nodes = balance.width, balance.nodes
    for i in 1:width
        nodes[(slot - 1) * width + i] = p * nodes[(a - 1) * width + i] +
            q * nodes[(b - 1) * width + i]
    end
    return true
end

is_zero_step(step::Step)::Bool = step.op == NUMBER && step.value == 0

"Give an operator's slot its dimension; false if its operands cannot have theirs. Logarithms come later."
function balance_operator!(balance::Balance, tape::Tape, slot::Int)::Bool
    step = tape.steps[slot]
    op, l, r = step.op, step.left, step.right
    op == MULTIPLY && return combine_nodes!(balance, slot, 1.0, l, 1.0, r)
    op == DIVIDE && return combine_nodes!(balance, slot, 1.0, l, -1.0, r)
    op == SQRT && return combine_nodes!(balance, slot, 0.5, r, 0.0, r)
    if op == POWER && isfinite(balance.values[r])
        return equate!(balance, r, 0) &&
            combine_nodes!(balance, slot, balance.values[r], l, 0.0, l)
    elseif op.dimensions == ALIKE
        # Zero has every dimension.
        is_zero_step(tape.steps[l]) && (l = r)
        is_zero_step(tape.steps[r]) && (r = l)
        return equate!(balance, l, r) && combine_nodes!(balance, slot, 1.0, l, 0.0, l)
    end
    return op == LOG || equate!(balance, l, 0) && equate!(balance, r, 0)
end

"""
    balance!(balance, tape, dimensions; ...) -> Int

How many constants on `tape` must carry a dimension, given the `dimensions` of the columns and then of
the target; -1 if no choice balances. `balance.found` gets the dimension of each, and then that which
the slot `open` would need if anything could stand there.

A fitted exponent counts as no simple number, unless it is to be taken `as_fitted`. When `lenient`, a
logarithm of a dimensional quantity counts as holding a constant.
"""
function balance!(
    balance::Balance,
    tape::Tape,
    dimensions::Vector{Float64};
    open::Int = 0,
    lenient::Bool = false,
    as_fitted::Bool = false,
)::Int
    steps, k = tape.steps, length(tape.parameters)
    width = balance.width = k + 2
    nodes = fill!(resize!(balance.nodes, width * length(steps)), 0.0)
    values = resize!(balance.values, length(steps))
    fill!(resize!(balance.pivots, width * width), 0.0)
    resize!(balance.row, width)
    for (slot, step) in enumerate(steps)
        o, values[slot] = (slot - 1) * width, step.value
        if step.op == VARIABLE
            nodes[o + width], values[slot] = dimensions[step.left], NaN
        elseif step.op == CONSTANT
            nodes[o + step.left] = 1.0
            values[slot] = as_fitted ? tape.parameters[step.left] : log(pi + step.left)
        elseif arity(step.op) > 0
            known = !isnan(values[step.left] + values[step.right])
            values[slot] = known ?
                apply(step.op, values[step.left], values[step.right]) :
                NaN
            balance_operator!(balance, tape, slot) || return -1
        end
        slot == open || continue
        fill!(view(nodes, (o + 1):(o + width)), 0.0)
        nodes[o + k + 1] = 1.0
    end
    equate!(balance, length(steps), 0, dimensions[end]) || return -1
    count = 0
    for step in steps
        step.op == LOG && !equate!(balance, step.right, 0) || continue
        lenient || return -1
        count += 1
    end
    resize!(balance.found, k + 1)
    for j in 1:(k + 1)
        fill!(balance.row, 0.0)[j] = 1.0
        balance.found[j] = impose!(balance)
        count += j <= k && balance.found[j] != 0
    end
    return count
end

"The dimension of a formula without constants, whose sums and functions are known to balance."
function tape_dimension(tape::Tape, dimensions::Vector{Float64})::Float64
    balance = Balance()
    balance!(balance, tape, dimensions)
    return balance.nodes[end]
end
