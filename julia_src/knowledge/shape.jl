# The shape that a formula must have, and looking for a breach of it on points.

"""
Over the box from `lows` to `highs` a formula is finite, lies between `least` and `most`, and rises or
falls with each column as its entry of `signs` says. Breaches up to `tolerance` are rounding.
"""
struct Shape
    lows::Vector{Float64}
    highs::Vector{Float64}
    signs::Vector{Int}
    least::Float64
    most::Float64
    tolerance::Float64
end

"The formula's values at `points`, times their `weights`, add up to `size` less than `bound`."
struct Breach
    size::Float64
    points::Vector{Vector{Float64}}
    weights::Vector{Float64}
    bound::Float64
end

const NO_BREACH = Breach(0.0, Vector{Float64}[], Float64[], 0.0)
const UNDEFINED = Breach(Inf, Vector{Float64}[], Float64[], 0.0)

"Points on lines through the box. `signs` says how each value must lie to the one before it on its line."
struct Probe
    X::Inputs
    signs::Vector{Int}
end

"About `count` points, on lines along the columns that have a sign. Half the lines lie on faces of the box."
function Probe(shape::Shape, count::Int)
    columns, generator = length(shape.lows), Generator(0)
    along = Int[j for j in 1:columns if shape.signs[j] != 0]
    isempty(along) && (along = collect(1:columns))
    lines = columns == 1 ? 1 : max(isqrt(count), length(along))
    steps, values, signs = max(count ÷ lines, 3), Float64[], Int[]
    for line in 1:lines
        column = along[mod1(line, length(along))]
        point = Float64[
            within(
                shape,
                j,
                coin!(generator) ? uniform!(generator) : Float64(coin!(generator)),
                coin!(generator),
            )
            for j in 1:columns
        ]
        places = Float64[
            within(shape, column, i / (steps - 1), isodd(i))
            for i in 0:(steps - 1)
        ]
        for (i, place) in enumerate(places[order_of(places)])
            point[column] = place
            append!(values, point)
            push!(signs, i == 1 ? 0 : shape.signs[column])
        end
    end
    return Probe(Inputs(values, length(signs), columns, columns, 1), signs)
end

"The point at this `share` of a column's range; by `ratio`, if it is positive, on a logarithmic scale."
function within(shape::Shape, column::Int, share::Float64, ratio::Bool)::Float64
    low, high = shape.lows[column], shape.highs[column]
    (share == 0 || share == 1) && return share == 0 ? low : high
    ratio && low >= 0 && high > 0 || return low + share * (high - low)
    return high * (max(low, 1.0e-4 * high) / high)^(1 - share)
end

"The size of the worst breach among `values`, and the rows that show it: one for a bound, two for a trend."
function worst_rows(shape::Shape, signs::Vector{Int}, values::Vector{Float64})::Tuple{
    Float64,
    Int,
    Int,
}
    worst, peak = (0.0, 0, 0), 1
    for (row, value) in enumerate(values)
        isfinite(value) || return Inf, row, 0
        beyond = max(shape.least - value, value - shape.most)
        beyond > worst[1] && (worst = (beyond, row, 0))
        drop = signs[row] * (values[peak] - value)
        drop > worst[1] && (worst = (drop, row, peak))
        drop <= 0 && (peak = row)
    end
    return worst
end

function breach_on(shape::Shape, probe::Probe, tape::Tape)::Breach
    values = evaluate!(tape, probe.X)
    size, row, peak = worst_rows(shape, probe.signs, values)
    size <= shape.tolerance && return NO_BREACH
    size == Inf && return UNDEFINED
    point = row_values(probe.X, row)
    if peak > 0
        sign = Float64(probe.signs[row])
        return Breach(size, [point, row_values(probe.X, peak)], [sign, -sign], 0.0)
    end
    return values[row] < shape.least ?
        Breach(size, [point], [1.0], shape.least) :
        Breach(size, [point], [-1.0], -shape.most)
end
