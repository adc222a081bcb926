# Where each kind of constant starts, and the values that it may take, given the data's own scales.

"The values `x` of a column, from its origin, with their `span`, their sizes, and telling places."
struct Axis
    low::Float64
    span::Float64
    smallest::Float64
    largest::Float64
    places::Vector{Float64}
    rows::Int
end

function Axis(x::Vector{Float64}, y::Vector{Float64})
    (low, high), sizes = extrema(x), Float64[abs(value) for value in x if value != 0]
    places = Float64[low + (high - low) * share for share in FAMILY_STARTS.places]
    order = order_of(y)
    # The second highest row finds a peak where the highest is a stray.
    append!(places, Float64[x[order[i]] for i in (1, 2, length(y) - 1, length(y))])
    return Axis(low, high - low, minimum(sizes), maximum(sizes), places, length(x))
end

"From `low` to `high` in equal ratios of at most `ratio`."
function geometric(low::Float64, high::Float64, ratio::Float64)::Vector{Float64}
    steps = clamp(ceil(Int, log(high / low) / log(ratio)), 1, FAMILY_STARTS.most_steps)
    return Float64[low * (high / low)^(i / steps) for i in 0:steps]
end

function grid_of(role::Role, axis::Axis)::Vector{Float64}
    s = FAMILY_STARTS
    role == RATE && return geometric(s.slowest / axis.span, s.fastest / axis.span, s.ratio)
    role == SIZE && return geometric(axis.smallest, s.ratio * axis.largest, s.ratio)
    role == BARRIER && return geometric(axis.smallest, s.fastest * axis.largest, s.ratio)
    role == LOCATION && return axis.places
    role == BREADTH && return geometric(axis.span / axis.rows, axis.span / s.ratio, s.ratio)
    role == EXPONENT && return s.exponents
    role == STEEPNESS && return s.steepnesses
    role == PHASE && return s.phases
    role == LINEAR && return [1.0]
    cycles = min(axis.rows / 2, s.most_cycles)
    return Float64[
        2pi * s.cycle_step * i / axis.span
        for i in 1:floor(Int, cycles / s.cycle_step)
    ]
end

"Whether a fitted `value` is one at which the curve is still of its family, and not a limit of it."
function is_within(role::Role, value::Float64, axis::Axis)::Bool
    limits = FAMILY_LIMITS
    role == RATE &&
        return limits.slowest < value * axis.span &&
            value * min(axis.smallest, axis.span / axis.rows) < limits.fastest
    role == SIZE && return axis.smallest / limits.size < value < limits.size * axis.largest
    role == BARRIER && return value > limits.slowest * axis.smallest
    role == LOCATION &&
        return abs((value - axis.low) / axis.span - 0.5) < 0.5 + limits.beyond
    role == BREADTH &&
        return limits.narrowest / axis.rows < value / axis.span < limits.widest
    role == EXPONENT && return abs(value) < limits.exponent
    role == STEEPNESS && return 1 / limits.exponent < value < limits.exponent
    role == FREQUENCY &&
        return limits.least_cycles < value * axis.span / 2pi < axis.rows / 2
    return isfinite(value)
end

"""
The bits that a fitted `value` costs for putting its feature away from the middle of the rows.
People measure where a curve bends, and far from there many families look alike.
"""
function remoteness(role::Role, value::Float64, axis::Axis)::Float64
    role == RATE && return max(-log2(value * axis.span), 0.0)
    role == SIZE && return max(log2(value / axis.largest), log2(axis.smallest / value), 0.0)
    role == LOCATION || return 0.0
    offset = ((value - axis.low) / axis.span - 0.5) / FAMILY_LIMITS.location_spread
    return 0.5 * log2(ℯ) * offset^2
end

"The range that a constant could have had, for `Proposal`; 0 stands for its own size."
function prior_width(role::Role, axis::Axis)::Float64
    # The prior's bits for a sign and an order of magnitude do not apply to these.
    role == LOCATION &&
        return sqrt(2pi) * FAMILY_LIMITS.location_spread * axis.span / exp2(MAGNITUDE_BITS)
    return role == PHASE ? 2pi / exp2(MAGNITUDE_BITS) : 0.0
end
