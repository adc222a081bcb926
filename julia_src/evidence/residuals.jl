# Patterns in residuals: drift, misfit between replicates, and oscillation.

"""
The correlation of `residuals` with their neighbours in `order`, and the share of their variance that
the neighbour does not foretell. Strays, whose `precision` is 0, are passed over.
"""
function neighbour_correlation(
    residuals::Vector{Float64},
    precision::Vector{Float64},
    order::Vector{Int},
)::Tuple{Float64, Float64}
    cross, earlier, later, first, previous = 0.0, 0.0, 0.0, NaN, NaN
    for row in order
        precision[row] == 0 && continue
        residual = residuals[row]
        if isnan(first)
            first = residual
        else
            cross, earlier, later = cross + residual * previous,
                earlier + previous^2,
                later + residual^2
        end
        previous = residual
    end
    earlier > 0 || return 0.0, 1.0
    ρ = clamp(2 * cross / (earlier + later), 0.0, 1 - 1 / length(order))
    return ρ,
        ((1 - ρ^2) * first^2 + later - 2 * ρ * cross + ρ^2 * earlier) / (first^2 + later)
end

"Drift is a second kind of noise with a constant of its own, and needs this many rows to show."
const DRIFT = (bits = 10.0, rows = 10)

"The bits saved by stating each residual from the one before (AR(1)), and their correlation; or zeros."
function drift_saving(
    residuals::Vector{Float64},
    likelihood::Likelihood,
    order::Vector{Int},
)::Tuple{Float64, Float64}
    n = counted_rows(likelihood)
    n >= DRIFT.rows || return 0.0, 0.0
    ρ, share = neighbour_correlation(residuals, likelihood.precision, order)
    least = max(likelihood.floor, likelihood.rounding)^2 * n / sum(abs2, residuals)
    saving = -0.5 * n * log2(max(share, least)) + 0.5 * log2(1 - ρ^2) - DRIFT.bits
    return saving > 0 ? (saving, ρ) : (0.0, 0.0)
end

"""
How many standard deviations `ratio` lies above what F with `above` and `below` degrees of freedom
would give (Paulson's approximation). An infinite `below` tests a χ² over its degrees of freedom.
"""
function variance_excess(ratio::Float64, above::Float64, below::Float64)::Float64
    a, b, root = 2 / (9 * above), 2 / (9 * below), ratio^(1 / 3)
    return ((1 - b) * root - (1 - a)) / sqrt(b * root^2 + a)
end

"How far, in standard deviations, sets of replicates miss the formula by more than they differ."
function replicate_misfit(
    residuals::Vector{Float64},
    likelihood::Likelihood,
    groups::Vector{Vector{Int}},
    k::Int,
)::Float64
    between, within, levels = 0.0, 0.0, 0
    for group in groups
        rows = filter(row -> likelihood.precision[row] > 0, group)
        isempty(rows) && continue
        along, size = 0.0, 0.0
        for row in rows
            along += likelihood.precision[row] * residuals[row]
            size += likelihood.precision[row]^2
        end
        levels += 1
        between += along^2 / size
        within += sum(abs2, residuals[rows]) - along^2 / size
    end
    above, below = Float64(levels - k), Float64(counted_rows(likelihood) - levels)
    above > 0 && below > 1 || return 0.0
    pure = max(
        within / below,
        likelihood.rounding^2,
        (100 * likelihood.floor)^2 * (within < likelihood.floor^2),
    )
    return variance_excess(between / above / pure, above, below)
end

"Residuals oscillate if one sine of this many cycles explains this share, at this false-alarm rate."
const OSCILLATION = (
    least_cycles = 2.5,
    most_cycles = 100.0,
    step = 0.2,
    share = 0.5,
    alarm = 1.0e-4,
)

"The period of a sine in `residuals` along `x`, or NaN if there is none."
function oscillation_period(residuals::Vector{Float64}, x::Vector{Float64})::Float64
    n, (low, high) = length(x), extrema(x)
    regression = Regression(n)
    goal, column = [residuals; zeros(regression.stride - n)], padded_ones(n)
    add_column!(regression, column, 0, 0)
    whole = leftover!(regression, goal)
    cycles, least, tried = 0.0, whole, 0
    while (tried += 1) * OSCILLATION.step <= min(n / 2, OSCILLATION.most_cycles)
        regression.count = 1
        for phase in (0.0, 0.25)
            for i in 1:n
                column[i] = safe_sin(
                    2pi * (tried * OSCILLATION.step * (x[i] - low) / (high - low) + phase),
                )
            end
            add_column!(regression, column, 0, 0)
        end
        left = leftover!(regression, goal)
        left < least && ((cycles, least) = (tried * OSCILLATION.step, left))
    end
    share = least / whole
    real = cycles >= OSCILLATION.least_cycles &&
        share < 1 - OSCILLATION.share &&
        tried * share^((n - 3) / 2) < OSCILLATION.alarm
    return real ? (high - low) / cycles : NaN
end
