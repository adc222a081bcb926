# Linear least squares in which columns come and go like a stack.

const MAX_COLUMNS = 96

"""
An orthonormal `basis` of the columns so far, with the `triangle` R of their QR factorisation.
`labels` names each column for the caller. Set `count` back to drop the latest ones.
"""
mutable struct Regression
    rows::Int
    stride::Int
    count::Int
    basis::Vector{Float64}
    triangle::Matrix{Float64}
    labels::Vector{Int}
    solution::Vector{Float64}
    residual::Vector{Float64}
end

function Regression(rows::Int)
    stride, most = padded(rows), min(rows, MAX_COLUMNS) + 1
    basis, triangle = zeros(stride * most), zeros(most, most)
    return Regression(
        rows,
        stride,
        0,
        basis,
        triangle,
        zeros(Int, most),
        zeros(most),
        zeros(stride),
    )
end

"Rows less columns."
freedom(regression::Regression)::Int = min(regression.rows, MAX_COLUMNS) - regression.count

"Take the span of the columns out of the vector after offset `o`; `solution` gets its coordinates."
function project!(values::Vector{Float64}, o::Int, regression::Regression)::Float64
    basis, n = regression.basis, regression.stride
    @inbounds for j in 1:(regression.count)
        along = inner(values, o, basis, (j - 1) * n, n)
        regression.solution[j] = along
        combine!((x, q) -> x - along * q, values, o, values, o, basis, (j - 1) * n, n)
    end
    return inner(values, o, values, o, n)
end

"Add the column after offset `o` of `values`, unless it depends on the others or is undefined."
function add_column!(
    regression::Regression,
    values::Vector{Float64},
    o::Int,
    label::Int,
)::Bool
    freedom(regression) > 0 || return false
    basis, n, k = regression.basis, regression.stride, regression.count + 1
    place = (k - 1) * n
    combine!((x, _) -> x, basis, place, values, o, values, o, n)
    whole = inner(basis, place, basis, place, n)
    left = project!(basis, place, regression)
    1.0e-15 * whole < left < Inf || return false
    scale = 1 / sqrt(left)
    combine!((x, _) -> x * scale, basis, place, basis, place, basis, place, n)
    @inbounds for j in 1:(k - 1)
        regression.triangle[j, k] = regression.solution[j]
    end
    regression.triangle[k, k] = sqrt(left)
    regression.labels[k] = label
    regression.count = k
    return true
end

"Put what the columns leave of `target` in `residual`, and return its squared length."
function leftover!(regression::Regression, target::Vector{Float64})::Float64
    combine!((x, _) -> x, regression.residual, 0, target, 0, target, 0, regression.stride)
    return project!(regression.residual, 0, regression)
end

"After `leftover!`, turn `solution` into the coefficients of the columns."
function back_substitute!(regression::Regression)::Vector{Float64}
    x, triangle = regression.solution, regression.triangle
    @inbounds for j in (regression.count):-1:1
        x[j] /= triangle[j, j]
        for i in 1:(j - 1)
            x[i] -= triangle[i, j] * x[j]
        end
    end
    return x
end

"The share of a change in the target of `row` that the fit follows there."
function leverage(regression::Regression, row::Int)::Float64
    total = 0.0
    for j in 1:(regression.count)
        total += regression.basis[(j - 1) * regression.stride + row]^2
    end
    return total
end

padded_ones(rows::Int)::Vector{Float64} = Float64[i <= rows for i in 1:padded(rows)]
