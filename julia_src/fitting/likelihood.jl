# Kinds of noise: how each row counts in a fit, and the bits that state the residuals.

"How the noise grows with the target: not at all, in proportion, or as a blend of the two."
@enum NoiseKind ABSOLUTE RELATIVE BLENDED

noise_name(kind::NoiseKind)::String = kind == RELATIVE ? "relative" : "absolute"

"""
A view of the data under one kind of noise, with the rows `strays` set aside. The fits and screens
take their row weights from it, and every score its bits.

`precision` is each row's reciprocal noise scale, and 0 for a stray. In those terms, `spread` is the
scatter of the targets, `magnitude` their size, `floor` the least noise to be believed, and `rounding`
the noise that their last digit implies. `base_bits` makes description lengths comparable from one
likelihood to another, and includes the cost of the strays.
"""
struct Likelihood
    kind::NoiseKind
    precision::Vector{Float64}
    strays::Vector{Int}
    spread::Float64
    magnitude::Float64
    floor::Float64
    rounding::Float64
    base_bits::Float64
end

# Errors below this fraction of the targets are floating point's, and earn a formula nothing.
const MACHINE_NOISE = 1.0e-13

# Targets below this share of the usual size count as zero, as a formula's own values soon would.
const VANISHING = 1.0e-60

# A known noise may be understated, but each doubling of it is this much less likely.
const EXCESS_NOISE_BITS = 4.0

# The odds against a row being stray, beside naming it and stating its value in full.
const STRAY_BITS = 4.0

"`known_noise` is the targets' standard deviation, and `step` that of their last digit, or 0."
function Likelihood(
    data::Dataset,
    kind::NoiseKind,
    known_noise::Float64 = 0.0,
    step::Float64 = 0.0,
    strays::Vector{Int} = Int[],
)
    y, n = data.y, row_count(data) - length(strays)
    least = kind == ABSOLUTE ? 1.0 : least_scale(y, kind)
    precision = Float64[
        sqrt(row_weight(data, i)) / noise_scale(kind, y[i], least)
        for i in eachindex(y)
    ]
    stray_precision = precision[strays]
    for row in strays
        precision[row] = 0.0
    end
    total, moment, base_bits = 0.0, 0.0, 0.0
    for i in eachindex(y)
        total += precision[i]^2
        moment += precision[i]^2 * y[i]
        precision[i] == 0 || (base_bits -= log2(precision[i]))
    end
    centre, scatter, squares = moment / total, 0.0, 0.0
    for i in eachindex(y)
        scatter += (precision[i] * (y[i] - centre))^2
        squares += (precision[i] * y[i])^2
    end
    magnitude = sqrt(squares / n)
    floor = max(MACHINE_NOISE * magnitude, known_noise, 1.0e-150)
    spread, rounding = max(sqrt(scatter / n), floor), step / sqrt(12) * exp2(-base_bits / n)
    for (row, weight) in zip(strays, stray_precision)
        # A stray is stated within the targets' scatter, or within its own distance from them.
        distance = min(abs(y[row] - centre), kind == ABSOLUTE ? Inf : 1 / weight)
        base_bits += STRAY_BITS + log2(length(y)) + log2(max(spread / weight, distance))
    end
    return Likelihood(
        kind,
        precision,
        strays,
        spread,
        magnitude,
        floor,
        rounding,
        base_bits,
    )
end

function noise_scale(kind::NoiseKind, value::Float64, least::Float64)::Float64
    return kind == ABSOLUTE ?
        1.0 :
        kind == RELATIVE ? max(abs(value), least) : abs(value) + least
end

function least_scale(y::Vector{Float64}, kind::NoiseKind)::Float64
    sizes = Float64[abs(value) for value in y if value != 0.0]
    isempty(sizes) && return 1.0
    typical = median_of(sizes)
    return kind == RELATIVE ? max(minimum(sizes), VANISHING * typical) : 0.5 * typical
end

"The kinds of noise to weigh. Weights or a known noise level settle the question."
function noise_kinds(data::Dataset, known_noise::Float64)::Vector{NoiseKind}
    return isempty(data.weights) && known_noise == 0.0 ? [ABSOLUTE, RELATIVE] : [ABSOLUTE]
end

function likelihoods_of(data::Dataset, known_noise::Float64, step::Float64 = 0.0)::Vector{
    Likelihood,
}
    return Likelihood[
        Likelihood(data, kind, known_noise, step)
        for kind in noise_kinds(data, known_noise)
    ]
end

"The rows that are not set aside."
counted_rows(likelihood::Likelihood)::Int = length(likelihood.precision) -
    length(likelihood.strays)

"The noise level that a squared error implies, once `k` constants have been fitted."
function deviation(likelihood::Likelihood, error::Float64, k::Int)::Float64
    return sqrt(error / max(counted_rows(likelihood) - k, 0.5))
end

"`estimate` of the noise, or the rounding of the cells if that is more and the fit is not exact."
function believed_noise(likelihood::Likelihood, estimate::Float64)::Float64
    exact = estimate <= 10 * MACHINE_NOISE * likelihood.magnitude
    return exact ? estimate : max(estimate, likelihood.rounding)
end

"""
The bits that state `k` fitted constants and the residuals. A constant is stated to the precision
that the noise warrants, so it costs about as much as one row of data.
"""
function data_bits(likelihood::Likelihood, error::Float64, k::Int)::Float64
    n, estimate = counted_rows(likelihood), deviation(likelihood, error, k)
    # As many constants as rows fit anything, so such a fit says nothing about the noise.
    noise = max(
        believed_noise(likelihood, estimate),
        k >= n ? likelihood.spread : likelihood.floor,
    )
    misfit = 0.5 * log2(ℯ) * max(n - k, 0) * ((estimate / noise)^2 - 1)
    is_known = likelihood.floor > max(MACHINE_NOISE * likelihood.magnitude, 1.0e-150)
    is_known && (misfit += EXCESS_NOISE_BITS * log2(noise / likelihood.floor))
    bits = likelihood.base_bits +
        n * log2(noise) +
        misfit +
        k * constant_bits(likelihood, noise)
    return isnan(bits) ? Inf : bits
end

# A constant could have had an effect this many bits larger than the targets' scatter.
const CONSTANT_RANGE_BITS = 2.5

function constant_bits(likelihood::Likelihood, noise::Float64)::Float64
    return log2(max(likelihood.spread / noise, 1.0)) +
        0.5 * log2(counted_rows(likelihood)) +
        CONSTANT_RANGE_BITS
end

"""
Each row's precision, given a formula's predictions. Relative noise is measured against the prediction
here: against the target, as in the search, low targets would count too much, and predicting zero
would look good on pure noise.
"""
function precision_about(
    likelihood::Likelihood,
    data::Dataset,
    predicted::Vector{Float64},
)::Vector{Float64}
    likelihood.kind == RELATIVE || return likelihood.precision
    precision = copy(likelihood.precision)
    for (i, y) in enumerate(data.y)
        abs(y) * precision[i] > 0.99 && (precision[i] *= abs(y / predicted[i]))
    end
    return precision
end

"The residuals in units of each row's noise scale, and 0 for a stray."
function residuals_of(
    likelihood::Likelihood,
    data::Dataset,
    predicted::Vector{Float64},
)::Vector{Float64}
    precision = precision_about(likelihood, data, predicted)
    return Float64[precision[i] * (data.y[i] - predicted[i]) for i in eachindex(predicted)]
end

"`data_bits` of a fitted formula's predictions."
function data_bits(
    likelihood::Likelihood,
    data::Dataset,
    predicted::Vector{Float64},
    k::Int,
)::Float64
    precision, error, correction = precision_about(likelihood, data, predicted), 0.0, 0.0
    for (i, y) in enumerate(data.y)
        error += (precision[i] * (y - predicted[i]))^2
        precision[i] == likelihood.precision[i] ||
            (correction += log2(likelihood.precision[i] / precision[i]))
    end
    bits = data_bits(likelihood, error, k) + correction
    return isnan(bits) ? Inf : bits
end
