# What a fit leaves unexplained says where to look: the rows that stand out, and the frequencies.

"""
`signal` holds weighted residuals, and `cumulative` the running sum of their squares. `cycles` keeps
the result of `strongest_cycles` for each wave of the formula, by slot, once it is needed.
"""
struct Guide
    signal::Vector{Float64}
    cumulative::Vector{Float64}
    cycles::Vector{Vector{Float64}}
end

function Guide(model::Model, signal::Vector{Float64})
    cumulative, total = zeros(length(signal)), 0.0
    for row in eachindex(signal)
        cumulative[row] = total += signal[row]^2
    end
    return Guide(signal, cumulative, Vector{Float64}[Float64[] for _ in model.first])
end

"A row, with a chance in proportion to its squared residual."
function pick_row!(generator::Generator, guide::Guide)::Int
    mark = uniform!(generator) * guide.cumulative[end]
    return min(searchsortedfirst(guide.cumulative, mark), length(guide.signal))
end

const STEPS_PER_CYCLE = 5
const KEPT_PEAKS = 6
# The most rows times cycles of one scan, and of one that goes beyond two cycles a row.
const SCAN_WORK = 2.0e7
const SPARSE_SCAN_WORK = 5.0e5

"""
The highest peaks of the periodogram of `signal` against the values of `slot`, as numbers of cycles
over their range, the highest first. The rows are a sample of a table of `table_rows`.
"""
function strongest_cycles(
    objective::Objective,
    slot::Int,
    signal::Vector{Float64},
    table_rows::Int,
)::Vector{Float64}
    tape, n = objective.model.tape, length(signal)
    low, high = value_range(tape, slot)
    places = zeros(n)
    for i in 1:n
        places[i] = (tape.values[offset(tape, slot) + i] - low) / (high - low)
        isfinite(places[i]) || return Float64[]
    end
    # Evenly spaced rows cannot tell a frequency above Nyquist's from one below. Uneven ones can, as
    # with a variable star, but among many frequencies a few rows would fit one by chance.
    most = max(2.0 * table_rows, min(n^2 / 4, SPARSE_SCAN_WORK / n))
    limit = min(0.5 / least_gap(places), most, SCAN_WORK / n)
    real, imaginary = detrended(signal, places, objective.precision), zeros(n)
    cosines, sines = zeros(n), zeros(n)
    for i in 1:n
        angle = 2pi * places[i] / STEPS_PER_CYCLE
        cosines[i], sines[i] = cos(angle), sin(angle)
    end
    cycles, heights = zeros(KEPT_PEAKS), zeros(KEPT_PEAKS)
    steps, before, last = ceil(Int, limit * STEPS_PER_CYCLE), 0.0, 0.0
    for step in 1:(steps + 1)
        a, b = 0.0, 0.0
        @inbounds @simd for i in 1:n
            x = real[i] * cosines[i] - imaginary[i] * sines[i]
            y = real[i] * sines[i] + imaginary[i] * cosines[i]
            real[i], imaginary[i] = x, y
            a += x
            b += y
        end
        power = step > steps ? 0.0 : a^2 + b^2
        if last > max(before, power, heights[end])
            rank = 1
            while heights[rank] >= last
                rank += 1
            end
            pop!(insert!(heights, rank, last))
            pop!(insert!(cycles, rank, (step - 1) / STEPS_PER_CYCLE))
        end
        before, last = last, power
    end
    objective.work += steps * n ÷ 2
    while !isempty(cycles) && cycles[end] == 0.0
        pop!(cycles)
    end
    return cycles
end

"The least distance between two `places` that differ by more than rounding."
function least_gap(places::Vector{Float64})::Float64
    least = 1.0
    for i in eachindex(places), j in 1:(i - 1)
        gap = abs(places[i] - places[j])
        1.0e-7 < gap < least && (least = gap)
    end
    return least
end

"`signal` less its straight line in `places`, and weighted once more, as a correlation needs."
function detrended(
    signal::Vector{Float64},
    places::Vector{Float64},
    precision::Vector{Float64},
)::Vector{Float64}
    n, line = length(signal), Triangle(3)
    block = open_block!(line, n)
    for i in 1:n
        block[i] = precision[i]
        block[line.stride + i] = precision[i] * places[i]
        block[2 * line.stride + i] = signal[i]
    end
    absorb!(line, true, 2)
    fitted, rest = express!(line, 3), zeros(n)
    for i in 1:n
        rest[i] = precision[i] *
            (signal[i] - precision[i] * (fitted[1] + fitted[2] * places[i]))
    end
    return rest
end
