# Stray rows. One is set aside if naming it and stating its value takes fewer bits than its residual.

"At most this share of the rows are set aside, from no fewer rows, and leaving this many to spare."
const STRAY_LIMITS = (share = 0.15, rows = 8, spare = 4)
"A row is suspect beyond this many robust standard deviations. The bits then decide."
const SUSPECT_DEVIATIONS = 3.0
"The standard deviation of a normal distribution, in median absolute deviations."
const DEVIATION_PER_MAD = 1.4826
"Rounds of fitting without the suspects and looking again."
const STRAY_ROUNDS = 4
"This many neighbours that miss to one side are a feature of the curve, and two are a doubt."
const PEAK = (rows = 3, pair_bits = 8.0)

function most_strays(rows::Int, constants::Int)::Int
    rows < STRAY_LIMITS.rows && return 0
    return min(floor(Int, STRAY_LIMITS.share * rows), rows - constants - STRAY_LIMITS.spare)
end

"The rows whose `residuals` stand out from the others', at most `most`, and the worst first."
function suspects(residuals::Vector{Float64}, least::Float64, most::Int)::Vector{Int}
    centre = median_of(residuals)
    sizes = Float64[abs(residual - centre) for residual in residuals]
    bar = SUSPECT_DEVIATIONS * max(DEVIATION_PER_MAD * median_of(sizes), least)
    rows = Int[row for row in eachindex(sizes) if sizes[row] > bar]
    return resize!(
        rows[order_of(Float64[-sizes[row] for row in rows])],
        min(length(rows), most),
    )
end

"The values of the fitter's tape on every row."
predictions!(fitter::Fitter, data::Dataset)::Vector{Float64} = evaluate!(
    fitter.tape,
    data.X,
)

"""
    find_strays!(fitter, data, likelihood, iterations) -> Vector{Int}

The rows that the fitter's formula is best stated without, in order. `likelihood` sets none aside. The
search for them starts from the present constants, and leaves those of a fit without suspects.
"""
function find_strays!(
    fitter::Fitter,
    data::Dataset,
    likelihood::Likelihood,
    iterations::Int,
)::Vector{Int}
    k, rows = length(fitter.tape.parameters), Int[]
    most, least = most_strays(row_count(data), k),
        max(likelihood.floor, likelihood.rounding)
    most > 0 || return rows
    residuals = Float64[]
    for round in 0:STRAY_ROUNDS
        residuals = residuals_of(likelihood, data, predictions!(fitter, data))
        all(isfinite, residuals) || return Int[]
        before, rows = rows, suspects(residuals, least, most)
        (rows == before || round == STRAY_ROUNDS) && break
        precision = copy(likelihood.precision)
        for row in rows
            precision[row] = 0.0
        end
        minimize!(fitter, data, precision, iterations, 1.0e-9)
    end
    resize!(rows, cheapest_count(residuals, rows, likelihood, k))
    return rows[order_of(Float64[row for row in rows])]
end

"How many of the `suspected` rows, taken in order, it is cheapest to set aside."
function cheapest_count(
    residuals::Vector{Float64},
    suspected::Vector{Int},
    likelihood::Likelihood,
    k::Int,
)::Int
    n, kept = length(residuals), copy(residuals)
    for row in suspected
        kept[row] = 0.0
    end
    # From all of them set aside to none, so that no large square is subtracted.
    error, costs = sum(abs2, kept), Float64[]
    for row in suspected
        size = clamp(abs(residuals[row]), likelihood.spread / 4, likelihood.spread)
        push!(costs, (isempty(costs) ? 0.0 : costs[end]) + STRAY_BITS + log2(n * size))
    end
    chosen, least = 0, Inf
    for count in length(suspected):-1:0
        noise = max(sqrt(error / (n - count - k)), likelihood.floor)
        bits = (n - count - k) * log2(noise) + (count == 0 ? 0.0 : costs[count])
        bits < least && ((chosen, least) = (count, bits))
        count > 0 && (error += residuals[suspected[count]]^2)
    end
    return chosen
end

"What `strays` cost for lying side by side along the axis: neighbours that agree are a peak."
function peak_bits(
    observations::Observations,
    strays::Vector{Int},
    predicted::Vector{Float64},
)::Float64
    observations.sole && length(strays) > 1 || return 0.0
    y, sides = observations.problem.train.y, zeros(length(predicted))
    for row in strays
        sides[row] = sign(y[row] - predicted[row])
    end
    bits, run, side = 0.0, 0, 0.0
    for row in observations.order
        run, side = sides[row] != 0 && sides[row] == side ? run + 1 : 1, sides[row]
        run == 2 && (bits += PEAK.pair_bits)
        # Among many rows, runs of strays come about by chance.
        run >= PEAK.rows && length(strays)^run < length(y)^(run - 1) && return Inf
    end
    return bits
end
