# The rule that charges for size: the bits needed to state a formula and then its residuals.

"How the noise grows with the target: not at all, in proportion, or as a blend of the two."
@enum NoiseKind ABSOLUTE RELATIVE BLENDED

"""
A view of the data under one kind of noise. `precision` is each row's reciprocal noise scale,
`spread` the scatter of the targets in those units, and `floor` the least noise to be believed.
`base_bits` makes description lengths comparable from one kind to another.
"""
struct NoiseModel
    kind::NoiseKind
    precision::Vector{Float64}
    spread::Float64
    floor::Float64
    base_bits::Float64
end

# Errors below this fraction of the targets are rounding, and earn a formula nothing.
const ROUNDING = 1.0e-13

function NoiseModel(data::Dataset, kind::NoiseKind, known_noise::Float64 = 0.0)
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
    return NoiseModel(kind, precision, max(sqrt(scatter / n), floor), floor, base_bits)
end

function least_scale(y::Vector{Float64}, kind::NoiseKind)::Float64
    sizes = Float64[abs(value) for value in y if value != 0.0]
    isempty(sizes) && return 1.0
    kind == RELATIVE && return minimum(sizes)
    return 0.5 * sort!(sizes)[(length(sizes) + 1) ÷ 2]
end

"The kinds of noise to weigh. Weights or a known noise level settle the question."
function noise_models(data::Dataset, known_noise::Float64)::Vector{NoiseModel}
    models = [NoiseModel(data, ABSOLUTE, known_noise)]
    isempty(data.weights) && known_noise == 0.0 && push!(models, NoiseModel(data, RELATIVE))
    return models
end

"The noise level that a squared error implies, once `k` constants have been fitted."
function deviation(model::NoiseModel, error::Float64, k::Int)::Float64
    return sqrt(error / max(length(model.precision) - k, 0.5))
end

"""
The bits that state `k` fitted constants and the residuals. A constant is stated to the precision
that the noise warrants, so it costs about as much as one row of data.
"""
function data_bits(model::NoiseModel, error::Float64, k::Int)::Float64
    n = length(model.precision)
    estimate = deviation(model, error, k)
    # As many constants as rows fit anything, so such a fit says nothing about the noise.
    noise = max(estimate, k >= n ? model.spread : model.floor)
    misfit = 0.5 * log2(ℯ) * max(n - k, 0) * ((estimate / noise)^2 - 1)
    bits = model.base_bits + n * log2(noise) + misfit + k * constant_bits(model, noise)
    return isnan(bits) ? Inf : bits
end

function constant_bits(model::NoiseModel, noise::Float64)::Float64
    return log2(max(model.spread / noise, 1.0)) + 0.5 * log2(length(model.precision)) + 2.5
end

"""
`data_bits` of a fitted formula's predictions. Relative noise is measured against the prediction
here: against the target, as in fitting, predicting zero would look good on pure noise.
"""
function data_bits(
    model::NoiseModel,
    data::Dataset,
    predicted::Vector{Float64},
    k::Int,
)::Float64
    error, correction = 0.0, 0.0
    for (i, y) in enumerate(data.y)
        ratio = model.kind == RELATIVE && y != 0.0 ? abs(predicted[i] / y) : 1.0
        error += (model.precision[i] * (y - predicted[i]) / ratio)^2
        ratio == 1.0 || (correction += log2(ratio))
    end
    bits = data_bits(model, error, k) + correction
    return isnan(bits) ? Inf : bits
end

"The bits that state all of `tree` but its fitted constants, given the number of input columns."
function structure_bits(tree::Tree, columns::Int)::Float64
    bits = 0.0
    for node in subtrees(tree)
        bits += if node.op == VARIABLE
            1.0 + log2(columns)
        elseif node.op == NUMBER
            isinteger(node.value) ? 2.0 + 2 * log2(1 + abs(node.value)) : 8.0
        else
            arity(node.op) == 2 ? 3.0 : node.op == CONSTANT ? 1.0 : 4.0
        end
    end
    return bits
end
