# The rule that charges for size: the bits needed to state a formula and then its residuals.

"How the noise grows with the target: not at all, in proportion, or as a blend of the two."
@enum NoiseKind ABSOLUTE RELATIVE BLENDED

"""
A view of the data under one kind of noise. `precision` is each row's reciprocal noise scale,
`spread` the scatter of the targets in those units, and `floor` the least noise to be believed.
`base_bits` makes description lengths comparable from one kind to another.
"""
struct Likelihood
    kind::NoiseKind
    precision::Vector{Float64}
    spread::Float64
    floor::Float64
    base_bits::Float64
end

# Errors below this fraction of the targets are rounding, and earn a formula nothing.
const ROUNDING = 1.0e-13

function Likelihood(data::Dataset, kind::NoiseKind, known_noise::Float64 = 0.0)
    y, n = data.y, row_count(data)
    least = kind == ABSOLUTE ? 1.0 : least_scale(y, kind)
    precision = Vector{Float64}(undef, n)
    total, moment, base_bits = 0.0, 0.0, 0.0
    for i in 1:n
        scale = kind == ABSOLUTE ?
            1.0 :
            kind == RELATIVE ? max(abs(y[i]), least) : abs(y[i]) + least
        precision[i] = sqrt(row_weight(data, i)) / scale
        total += precision[i]^2
        moment += precision[i]^2 * y[i]
        base_bits -= log2(precision[i])
    end
    scatter, magnitude = 0.0, 0.0
    for i in 1:n
        scatter += (precision[i] * (y[i] - moment / total))^2
        magnitude += (precision[i] * y[i])^2
    end
    floor = max(ROUNDING * sqrt(magnitude / n), known_noise, 1.0e-150)
    return Likelihood(kind, precision, max(sqrt(scatter / n), floor), floor, base_bits)
end

function least_scale(y::Vector{Float64}, kind::NoiseKind)::Float64
    sizes = Float64[abs(value) for value in y if value != 0.0]
    isempty(sizes) && return 1.0
    kind == RELATIVE && return minimum(sizes)
    return 0.5 * sort!(sizes)[(length(sizes) + 1) ÷ 2]
end

"The kinds of noise to weigh. Weights or a known noise level settle the question."
function likelihoods_of(data::Dataset, known_noise::Float64)::Vector{Likelihood}
    likelihoods = [Likelihood(data, ABSOLUTE, known_noise)]
    isempty(data.weights) &&
        known_noise == 0.0 &&
        push!(likelihoods, Likelihood(data, RELATIVE))
    return likelihoods
end

"The noise level that a squared error implies, once `k` constants have been fitted."
function deviation(likelihood::Likelihood, error::Float64, k::Int)::Float64
    return sqrt(error / max(length(likelihood.precision) - k, 0.5))
end

"""
The bits that state `k` fitted constants and the residuals. A constant is stated to the precision
that the noise warrants, so it costs about as much as one row of data.
"""
function data_bits(likelihood::Likelihood, error::Float64, k::Int)::Float64
    n = length(likelihood.precision)
    estimate = deviation(likelihood, error, k)
    # As many constants as rows fit anything, so such a fit says nothing about the noise.
    noise = max(estimate, k >= n ? likelihood.spread : likelihood.floor)
    misfit = 0.5 * log2(ℯ) * max(n - k, 0) * ((estimate / noise)^2 - 1)
    bits = likelihood.base_bits +
        n * log2(noise) +
        misfit +
        k * constant_bits(likelihood, noise)
    return isnan(bits) ? Inf : bits
end

function constant_bits(likelihood::Likelihood, noise::Float64)::Float64
    return log2(max(likelihood.spread / noise, 1.0)) +
        0.5 * log2(length(likelihood.precision)) +
        2.5
end

"""
`data_bits` of a fitted formula's predictions. Relative noise is measured against the prediction
here: against the target, as in fitting, predicting zero would look good on pure noise.
"""
function data_bits(
    likelihood::Likelihood,
    data::Dataset,
    predicted::Vector{Float64},
    k::Int,
)::Float64
    error, correction = 0.0, 0.0
    for (i, y) in enumerate(data.y)
        ratio = likelihood.kind == RELATIVE && y != 0.0 ? abs(predicted[i] / y) : 1.0
        error += (likelihood.precision[i] * (y - predicted[i]) / ratio)^2
        ratio == 1.0 || (correction += log2(ratio))
    end
    bits = data_bits(likelihood, error, k) + correction
    return isnan(bits) ? Inf : bits
end
