# Tables of measurements.

"""
    Dataset(X, y, weights = nothing)

Inputs, targets and the weight of each row's squared error. `weights` is empty where all rows
count alike.
"""
struct Dataset
    X::Inputs
    y::Vector{Float64}
    weights::Vector{Float64}
    function Dataset(X::Inputs, y::Vector{Float64}, weights::Vector{Float64})
        X.rows == length(y) ||
            throw(ArgumentError("X has $(X.rows) rows but y has $(length(y)) values"))
        X.rows > 0 && X.columns > 0 || throw(ArgumentError("X has no rows or no columns"))
        all(isfinite, X.data) || throw(ArgumentError("X holds NaN or infinity"))
        all(isfinite, y) || throw(ArgumentError("y holds NaN or infinity"))
        isempty(weights) ||
            length(weights) == length(y) ||
            throw(ArgumentError(
                "there are $(length(weights)) weights for $(length(y)) rows",
            ))
        all(weight -> 0.0 < weight < Inf, weights) ||
            throw(ArgumentError("weights must be positive and finite"))
        return new(X, y, weights)
    end
end

function Dataset(
    X::AbstractMatrix{<:Real},
    y::AbstractVector{<:Real},
    weights::Union{Nothing, AbstractVector{<:Real}} = nothing,
)
    row_weights = weights === nothing ? Float64[] : convert(Vector{Float64}, weights)
    return Dataset(Inputs(X), convert(Vector{Float64}, y), row_weights)
end

row_count(data::Dataset)::Int = data.X.rows
column_count(data::Dataset)::Int = data.X.columns
row_weight(data::Dataset, row::Int)::Float64 = isempty(data.weights) ?
    1.0 :
    data.weights[row]

function select_rows(data::Dataset, rows::Vector{Int})::Dataset
    X = Matrix{Float64}(undef, length(rows), column_count(data))
    for column in 1:column_count(data), (i, row) in enumerate(rows)
        X[i, column] = data.X[row, column]
    end
    weights = isempty(data.weights) ? data.weights : data.weights[rows]
    return Dataset(Inputs(X), data.y[rows], weights)
end

"The weighted mean of the squared errors; `Inf` where the tree is undefined on some row."
mean_squared_error(tree::Tree, data::Dataset)::Float64 = mean_squared_error(
    evaluate(tree, data.X),
    data,
)

function mean_squared_error(predicted::Vector{Float64}, data::Dataset)::Float64
    total, weight = 0.0, 0.0
    for row in 1:row_count(data)
        total += row_weight(data, row) * (predicted[row] - data.y[row])^2
        weight += row_weight(data, row)
    end
    return isnan(total) ? Inf : total / weight
end

"The form of each column, which knows whether the column is positive on all rows of `data`."
function column_forms(data::Dataset)::Vector{Form}
    positive = fill(true, column_count(data))
    for column in 1:column_count(data), row in 1:row_count(data)
        positive[column] &= data.X[row, column] > 0
    end
    return Form[
        variable_form(j, positive[j], length(positive))
        for j in eachindex(positive)
    ]
end

function column_values(data::Dataset, column::Int)::Vector{Float64}
    return Float64[data.X[row, column] for row in 1:row_count(data)]
end

"`data` with each column counted from its entry of `origins`."
function shifted_data(data::Dataset, origins::Vector{Float64})::Dataset
    all(origin -> origin == 0, origins) && return data
    X = Matrix{Float64}(undef, row_count(data), column_count(data))
    for column in 1:column_count(data), row in 1:row_count(data)
        X[row, column] = data.X[row, column] - origins[column]
    end
    return Dataset(Inputs(X), data.y, data.weights)
end
