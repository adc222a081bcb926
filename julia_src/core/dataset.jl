# Tables of measurements.

"""
    Inputs(data, rows, columns, row_stride, column_stride)
    Inputs(X)

A matrix over `data` in row-major or column-major order. One concrete type serves both, so
NumPy's arrays need no copy and the engine is compiled once.
"""
struct Inputs <: AbstractMatrix{Float64}
    data::Vector{Float64}
    rows::Int
    columns::Int
    row_stride::Int
    column_stride::Int
end

Inputs(X::Inputs) = X

function Inputs(X::AbstractMatrix{<:Real})
    return Inputs(vec(convert(Matrix{Float64}, X)), size(X, 1), size(X, 2), 1, size(X, 1))
end

Base.size(X::Inputs)::Tuple{Int, Int} = (X.rows, X.columns)

Base.@propagate_inbounds function Base.getindex(X::Inputs, row::Int, column::Int)::Float64
    return X.data[1 + (row - 1) * X.row_stride + (column - 1) * X.column_stride]
end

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
