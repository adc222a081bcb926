# Branch and bound on the constants of one tree, by interval arithmetic on every row.

"""
The tree at hand is on `tape`, and `ordered` says at which of its steps `eqn:main:sym` applies. A box
has a range for each constant. `queue` holds the boxes that may still have a better fit, end to end
after position `head`. `rows` is the order in which rows are tried, and `weights` sum to one.
"""
mutable struct Boxes
    data::Dataset
    rows::Vector{Int}
    weights::Vector{Float64}
    limits::Vector{RowLimits}
    bounds::Range
    least_constant::Float64
    integers::Bool
    tape::Tape
    ordered::Vector{Bool}
    ranges::Vector{Range}
    box::Vector{Range}
    queue::Vector{Range}
    head::Int
end

function Boxes(f::Formulation)::Boxes
    weights = Float64[row_weight(f.data, i) for i in rows(f)]
    return Boxes(
        f.data,
        telling_rows(f.data),
        weights / sum(weights),
        RowLimits[RowLimits(f, i) for i in rows(f)],
        meet(constant_range(f.space), (-f.v_up, f.v_up)),
        f.options.min_constant,
        f.space.integer_constants,
        Tape(),
        Bool[],
        fill(WHOLE_LINE, length(f.N)),
        Range[],
        Range[],
        0,
    )
end

"Row 1, on which `eqn:main:sym` is stated; then the largest and the least targets in turn."
function telling_rows(data::Dataset)::Vector{Int}
    rising, found = order_of(data.y), [1]
    while !isempty(rising)
        row = iseven(length(rising) - row_count(data)) ? pop!(rising) : popfirst!(rising)
        row == 1 || push!(found, row)
    end
    return found
end

"The hull of the constants in `range` that the formulation allows."
@inline function allowed_constants(b::Boxes, range::Range)::Range
    range = at_least(meet(range, b.bounds), b.least_constant)
    return b.integers ? (ceil(range[1]), floor(range[2])) : range
end

"Find each step's range on row `i`, for constants in `b.box`. Say whether the tree can be defined."
@inline function spread_ranges!(b::Boxes, i::Int)::Bool
    steps, ranges = b.tape.steps, b.ranges
    @inbounds for k in eachindex(steps)
        step, limits = steps[k], b.limits[i]
        op = step.op
        range = if arity(op) > 0
            ordered = i == 1 && b.ordered[k]
            value_range(op, ranges[step.left], ranges[step.right], limits, ordered)
        elseif op === CONSTANT
            b.box[step.left]
        else
            value = op === PI ? Float64(pi) : b.data.X[i, step.left]
            meet((value, value), limits.values)
        end
        is_empty(range) && return false
        ranges[k] = range
    end
    return true
end

"Narrow `b.box` to the constants that can keep the root within `wanted`. Say whether any are left."
@inline function narrow_box!(b::Boxes, wanted::Range)::Bool
    steps, ranges = b.tape.steps, b.ranges
    @inbounds root = ranges[length(steps)]
    wanted[1] <= root[1] && root[2] <= wanted[2] && return true
    @inbounds ranges[length(steps)] = padded(meet(root, wanted))
    @inbounds for k in length(steps):-1:1
        step, value = steps[k], ranges[k]
        step.varies || continue
        is_empty(value) && return false
        if step.op === CONSTANT
            b.box[step.left] = allowed_constants(b, meet(value, b.box[step.left]))
            is_empty(b.box[step.left]) && return false
            continue
        end
        left, right = ranges[step.left], ranges[step.right]
        if arity(step.op) == 2 && steps[step.left].varies
            ranges[step.left] = padded(meet(left, left_operands(step.op, value, right)))
        end
        if steps[step.right].varies
            ranges[step.right] = padded(meet(right, right_operands(step.op, value, left)))
        end
    end
    return true
end

"""
A lower bound on the error over `b.box`, or `Inf` if it is not below `limit`. For a single point it is
the error itself. With `narrows`, the box loses parts that cannot get below `limit`.
"""
function bound_box!(b::Boxes, limit::Float64, narrows::Bool)::Float64
    error = 0.0
    @inbounds for i in b.rows
        spread_ranges!(b, i) || return Inf
        root, z, room = b.ranges[length(b.tape.steps)], b.data.y[i], limit - error
        error += b.weights[i] * greater(greater(root[1] - z, z - root[2]), 0.0)^2
        error < limit || return Inf
        if narrows
            radius = sqrt(room / b.weights[i])
            narrow_box!(b, (z - radius, z + radius)) || return Inf
        end
    end
    return error
end

constant_count(b::Boxes)::Int = length(b.tape.parameters)
has_boxes(b::Boxes)::Bool = b.head < length(b.queue)

function start_tree!(b::Boxes)::Nothing
    clear!(b.tape)
    empty!(b.ordered)
    empty!(b.queue)
    b.head = 0
    return nothing
end

"Make the first box of the queue the box at hand."
function take_box!(b::Boxes)::Nothing
    for j in eachindex(b.box)
        b.box[j] = b.queue[b.head += 1]
    end
    return nothing
end

"Queue the halves of the box at hand. Return false if it is a point, which has none."
function split_box!(b::Boxes)::Bool
    box, widest, width = b.box, 0, 0.0
    for j in eachindex(box)
        box[j][2] - box[j][1] > width && ((widest, width) = (j, box[j][2] - box[j][1]))
    end
    widest == 0 && return false
    lower, upper = box[widest]
    # Division narrows nothing while a range holds both signs.
    middle = lower < 0 < upper ? 0.0 : (lower + upper) / 2
    below, above = b.integers ? (floor(middle), floor(middle) + 1) : (middle, middle)
    for half in ((lower, below), (above, upper))
        box[widest] = allowed_constants(b, half)
        is_empty(box[widest]) && continue
        for range in box
            push!(b.queue, range)
        end
    end
    return true
end

"The error at the tape's constants, once they are moved to the nearest allowed ones; `Inf` from `limit` up."
function allowed_error!(b::Boxes, limit::Float64)::Float64
    values = b.tape.parameters
    for j in eachindex(values)
        value = b.integers ? round(values[j]) : values[j]
        least = b.integers ? ceil(b.least_constant) : b.least_constant
        values[j] = value = copysign(greater(abs(value), least), value)
        b.box[j] = meet((value, value), b.bounds)
    end
    return bound_box!(b, limit, false)
end

"Set the tape's constants to the best centre of a box in the queue, and return its error."
function choose_centre!(b::Boxes)::Float64
    least, chosen = Inf, b.head
    for start in b.head:constant_count(b):(length(b.queue) - 1)
        error = centre_error!(b, start, least)
        error < least && ((least, chosen) = (error, start))
    end
    return centre_error!(b, chosen, Inf)
end

function centre_error!(b::Boxes, start::Int, limit::Float64)::Float64
    for j in eachindex(b.box)
        b.tape.parameters[j] = (b.queue[start + j][1] + b.queue[start + j][2]) / 2
    end
    return allowed_error!(b, limit)
end

"The tree on the tape, from step `k` down, with the tape's constants."
function taped_tree(b::Boxes, k::Int = length(b.tape.steps))::Tree
    step = b.tape.steps[k]
    op = step.op
    op === VARIABLE && return variable(step.left)
    op === PI && return pi_leaf()
    op === CONSTANT && return (b.integers ? number : constant)(b.tape.parameters[step.left])
    right = taped_tree(b, step.right)
    return arity(op) == 1 ? Tree(op, right) : Tree(op, taped_tree(b, step.left), right)
end
