# Random starts that suit the data. From the leaves up, each parameter is scaled so that the node
# above it does something on these rows: the sides of a sum are comparable, or cancel among the
# rows; a function's argument changes by about 1; a wave has a frequency that the data show.

"`free` marks the parameters that the present draw may still scale."
mutable struct Drawer
    objective::Objective
    generator::Generator
    guide::Guide
    table_rows::Int
    free::Vector{Bool}
    unscaled::Vector{Float64}
end

function Drawer(objective::Objective, generator::Generator, table_rows::Int)
    guide, k = Guide(objective.model, deviations(objective)),
        parameter_count(objective.model)
    return Drawer(objective, generator, guide, table_rows, fill(false, k), zeros(k))
end

"Draw the `chosen` parameters anew. The linear ones get values too, as stand-ins."
function draw!(drawer::Drawer, chosen::Vector{Int})::Nothing
    objective = drawer.objective
    model, values = objective.model, parameters(objective)
    copyto!(drawer.free, model.is_linear)
    for j in chosen
        drawer.free[j] = true
    end
    # Scaling cannot place a parameter that stands on both sides of a sum, so some begin data-sized.
    sized = chance!(drawer.generator, 0.3)
    for j in eachindex(values)
        drawer.free[j] || continue
        size = sized && !model.is_linear[j] ? input_size!(drawer) : 1.0
        values[j] = chance!(drawer.generator, 0.3) ? -size : size
    end
    root = length(model.tape.steps)
    settle!(drawer, root, false)
    if holds_free(drawer, root)
        row = pick_row!(drawer.generator, drawer.guide)
        scale!(
            drawer,
            root,
            objective.data.y[row] / value_at(drawer, root, row),
            false,
            true,
        )
    end
    for j in chosen
        values[j] = clamp(values[j], model.lower, model.upper)
    end
    objective.work += 2 * root * row_count(objective.data)
    return nothing
end

function value_at(drawer::Drawer, slot::Int, row::Int)::Float64
    tape = drawer.objective.model.tape
    return tape.values[offset(tape, slot) + row]
end

any_row!(drawer::Drawer)::Int = pick!(drawer.generator, row_count(drawer.objective.data))

"A number from `low` to `high`, even in its logarithm."
function between!(drawer::Drawer, low::Float64, high::Float64)::Float64
    return low * exp(uniform!(drawer.generator) * log(high / low))
end

"The size of some cell of the inputs, or its reciprocal."
function input_size!(drawer::Drawer)::Float64
    data, generator = drawer.objective.data, drawer.generator
    size = abs(data.X[any_row!(drawer), pick!(generator, column_count(data))])
    return size == 0 ? 1.0 : coin!(generator) ? size : 1 / size
end

"Whether a parameter under `slot` is free and not linear."
function holds_free(drawer::Drawer, slot::Int)::Bool
    model = drawer.objective.model
    for below in model.first[slot]:slot
        step = model.tape.steps[below]
        step.op == CONSTANT &&
            drawer.free[step.left] &&
            !model.is_linear[step.left] &&
            return true
    end
    return false
end

"Whether the operator's two operands are like quantities."
compares(op::Operator)::Bool = is_sum(op) || op == MIN || op == MAX

"""
Choose the parameters under `slot`, and evaluate it. In an `argument` of a function, only the change
from row to row is of a known size, and the function sees to that.
"""
function settle!(drawer::Drawer, slot::Int, argument::Bool)::Nothing
    model = drawer.objective.model
    step = model.tape.steps[slot]
    op = step.op
    step.varies || return nothing
    if op == POWER
        settle!(drawer, step.left, false)
        settle!(drawer, step.right, model.moves[step.right])
        settle_power!(drawer, step.left, step.right)
    elseif arity(op) == 2
        # The first use of a tied parameter decides it, so either side may come first.
        first = coin!(drawer.generator) ? step.left : step.right
        for side in (first, step.left + step.right - first)
            settle!(drawer, side, argument && (op != DIVIDE || side == step.left))
        end
        compares(op) && holds_free(drawer, slot) && balance!(drawer, step, argument)
    elseif op == SQRT || op == ABS
        settle!(drawer, step.right, false)
    elseif arity(op) == 1
        settle!(drawer, step.right, op != LOG)
        if is_scalable(drawer, step.right, true)
            wave = is_wave(op) && model.moves[slot]
            factor = wave ?
                wave_factor!(drawer, step.right) :
                bend_factor!(drawer, step.right)
            scale!(drawer, step.right, factor, true, true)
        end
    end
    return compute!(model.tape, slot)
end

function settle_power!(drawer::Drawer, base::Int, exponent::Int)::Nothing
    moves = drawer.objective.model.moves
    if !moves[exponent]
        size = between!(drawer, 0.25, 6.0)
        # A negative base has only whole powers.
        chance!(drawer.generator, 0.15) && (size = ceil(size))
        scale!(drawer, exponent, size / abs(value_at(drawer, exponent, 1)), false, true)
    elseif is_scalable(drawer, exponent, true)
        scale!(drawer, base, between!(drawer, 0.3, 3.0), false, true)
        scale!(drawer, exponent, bend_factor!(drawer, exponent), true, true)
    else
        rate = bend_factor!(drawer, exponent) * (coin!(drawer.generator) ? 1 : -1)
        scale!(
            drawer,
            base,
            exp(rate) / value_at(drawer, base, any_row!(drawer)),
            false,
            true,
        )
    end
    return nothing
end

"Scale one side of a sum to suit the other."
function balance!(drawer::Drawer, step::Step, argument::Bool)::Nothing
    model, generator = drawer.objective.model, drawer.generator
    left, right = is_scalable(drawer, step.left, false),
        is_scalable(drawer, step.right, false)
    left || right || return nothing
    both, moves = left && right, model.moves
    both &&
        (
            left = moves[step.left] == moves[step.right] ?
                coin!(generator) :
                moves[step.right]
        )
    side, other = left ? (step.left, step.right) : (step.right, step.left)
    argument && moves[side] && !moves[other] && return nothing
    row = coin!(generator) ? pick_row!(generator, drawer.guide) : any_row!(drawer)
    present, place = value_at(drawer, side, row), value_at(drawer, other, row)
    factor = abs(place / present) * between!(drawer, moves[other] ? 0.1 : 0.01, 10.0)
    if moves[other] && !moves[side] && chance!(generator, 0.75)
        # A position: the sides cancel near a row, or beyond the last one.
        low, high = value_range(model.tape, other)
        if chance!(generator, 0.7)
            place += (high - low) *
                (uniform!(generator) - 0.5) /
                length(drawer.guide.signal)
        else
            margin = (high - low) * between!(drawer, 0.003, 10.0)
            place = coin!(generator) ? low - margin : high + margin
        end
        factor = (step.op == ADD ? -place : place) / present
    end
    return scale!(drawer, side, factor, false, !both)
end

"The factor that makes `slot` change by about 1, over a few of the rows or over all."
function bend_factor!(drawer::Drawer, slot::Int)::Float64
    low, high = value_range(drawer.objective.model.tape, slot)
    # Some functions have no value beyond 1.
    if low == high || chance!(drawer.generator, 0.15)
        return between!(drawer, 0.1, 1.5) / max(abs(low), abs(high))
    end
    centre, distance = clamp(0.0, low, high), high - low
    for _ in 1:floor(Int, between!(drawer, 1.0, 1.0 + length(drawer.guide.signal) / 3))
        gap = abs(value_at(drawer, slot, any_row!(drawer)) - centre)
        0 < gap < distance && (distance = gap)
    end
    return between!(drawer, 0.1, 2.0) / distance
end

"The factor that gives a wave whose argument is `slot` a likely frequency."
function wave_factor!(drawer::Drawer, slot::Int)::Float64
    objective, guide, generator = drawer.objective, drawer.guide, drawer.generator
    if isempty(guide.cycles[slot])
        guide.cycles[slot] = strongest_cycles(
            objective,
            slot,
            guide.signal,
            drawer.table_rows,
        )
    end
    peaks = guide.cycles[slot]
    cycles = between!(drawer, 0.1, 1.0 + length(guide.signal) / 4)
    if !isempty(peaks) && chance!(generator, 0.75)
        cycles = peaks[pick_early!(generator, length(peaks))]
        cycles += (uniform!(generator) - 0.5) / STEPS_PER_CYCLE
        # The square of a wave has twice its frequency.
        chance!(generator, 0.2) && (cycles /= 2)
    end
    low, high = value_range(objective.model.tape, slot)
    return 2pi * cycles / (high - low)
end

"Whether free parameters can multiply `slot` by any factor; in an `argument`, but for a shift."
function is_scalable(drawer::Drawer, slot::Int, argument::Bool)::Bool
    model = drawer.objective.model
    step = model.tape.steps[slot]
    op = step.op
    step.varies || return false
    op == CONSTANT && return drawer.free[step.left]
    (op == SQRT || op == ABS) && return is_scalable(drawer, step.right, false)
    op == POWER && return !model.moves[step.right] && is_scalable(drawer, step.left, false)
    op == MULTIPLY || op == DIVIDE || compares(op) || return false
    left = is_scalable(drawer, step.left, argument)
    right = is_scalable(drawer, step.right, argument && op != DIVIDE)
    compares(op) || return left || right
    argument && model.moves[slot] || return left && right
    return (left || !model.moves[step.left]) && (right || !model.moves[step.right])
end

"Multiply `slot` by `factor` if that can be done. If `final`, the parameters used are no longer free."
function scale!(
    drawer::Drawer,
    slot::Int,
    factor::Float64,
    argument::Bool,
    final::Bool,
)::Nothing
    isfinite(factor) && factor != 0 && is_scalable(drawer, slot, argument) || return nothing
    model = drawer.objective.model
    copyto!(drawer.unscaled, model.tape.parameters)
    pass_down!(drawer, slot, factor, argument)
    for below in model.first[slot]:slot
        step = model.tape.steps[below]
        step.varies && compute!(model.tape, below)
        final && step.op == CONSTANT || continue
        model.tape.parameters[step.left] == drawer.unscaled[step.left] ||
            (drawer.free[step.left] = model.is_linear[step.left])
    end
    return nothing
end

function pass_down!(drawer::Drawer, slot::Int, factor::Float64, argument::Bool)::Nothing
    is_scalable(drawer, slot, argument) || return nothing
    tape = drawer.objective.model.tape
    step = tape.steps[slot]
    op = step.op
    if op == CONSTANT
        tape.parameters[step.left] = drawer.unscaled[step.left] * factor
    elseif compares(op)
        pass_down!(drawer, step.left, factor, argument)
        pass_down!(drawer, step.right, factor, argument)
    elseif op == MULTIPLY || op == DIVIDE
        inside = argument && op != DIVIDE
        left, right = is_scalable(drawer, step.left, argument),
            is_scalable(drawer, step.right, inside)
        if left && (!right || coin!(drawer.generator))
            pass_down!(drawer, step.left, factor, argument)
        else
            pass_down!(drawer, step.right, op == DIVIDE ? 1 / factor : factor, inside)
        end
    else
        exponent = op == POWER ? value_at(drawer, step.right, 1) : op == SQRT ? 0.5 : 1.0
        pass_down!(drawer, step.left, exp(log(abs(factor)) / exponent), false)
    end
    return nothing
end
