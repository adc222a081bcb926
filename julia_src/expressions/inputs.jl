# The columns that a tree is evaluated on.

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

function check_columns(tree::Tree, X::Inputs)::Nothing
    for node in subtrees(tree)
        node.op != VARIABLE ||
            1 <= node.column <= X.columns ||
            throw(ArgumentError("the formula uses column $(node.column) of $(X.columns)"))
    end
    return nothing
end
