# Small symmetric systems, stored by columns in a vector. LAPACK would cost more to call than
# these take to solve, and would bring threads of its own.

# A column depends on the earlier ones if they leave less than this share of its squared length.
const PIVOT_SHARE = 1.0e-14

"""
Factor `matrix + Diagonal(shift * scales)` of order `k` into `factor`. A column that depends on
the earlier ones gets a pivot of 0, and `substitute!` gives its unknown the value 0.
"""
function factorize!(
    factor::Vector{Float64},
    matrix::Vector{Float64},
    k::Int,
    shift::Float64,
    scales::Vector{Float64},
)::Nothing
    reserve!(factor, k * k)
    @inbounds for j in 1:k, i in 1:j
        entry = matrix[(j - 1) * k + i]
        i == j && (entry += shift * scales[j])
        total = entry
        for m in 1:(i - 1)
            total -= factor[(i - 1) * k + m] * factor[(j - 1) * k + m]
        end
        # The diagonal holds the reciprocals of the pivots.
        factor[(j - 1) * k + i] = if i < j
            total * factor[(i - 1) * k + i]
        else
            total > PIVOT_SHARE * abs(entry) ? 1.0 / sqrt(total) : 0.0
        end
    end
    return nothing
end

"Overwrite the right-hand side `x` with the solution."
function substitute!(x::Vector{Float64}, factor::Vector{Float64}, k::Int)::Nothing
    @inbounds for j in 1:k
        total = x[j]
        for m in 1:(j - 1)
            total -= factor[(j - 1) * k + m] * x[m]
        end
        x[j] = total * factor[(j - 1) * k + j]
    end
    @inbounds for j in k:-1:1
        x[j] *= factor[(j - 1) * k + j]
        for m in 1:(j - 1)
            x[m] -= factor[(j - 1) * k + m] * x[j]
        end
    end
    return nothing
end

"The inverse of a symmetric `matrix` of order `k`, with zeros for dependent columns."
function symmetric_inverse(matrix::Vector{Float64}, k::Int)::Matrix{Float64}
    factor, inverse, column = Float64[], zeros(k, k), zeros(k)
    factorize!(factor, matrix, k, 0.0, column)
    for j in 1:k
        fill!(column, 0.0)
        column[j] = 1.0
        substitute!(column, factor, k)
        copyto!(inverse, (j - 1) * k + 1, column, 1, k)
    end
    return inverse
end
