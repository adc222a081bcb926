# The triangular factor of a QR decomposition, built a block of rows at a time. The normal equations
# would square the condition number, which a parabola in Unix time cannot afford.

"""
`R` is the factor of a matrix of `order` columns, the last of which is the right-hand side. A column
that depends on the earlier ones has a row of zeros. `norms` are the columns' lengths, and
`independence` is the share of each that the earlier ones do not explain. Rows wait in `block`.
"""
mutable struct Triangle
    R::Matrix{Float64}
    order::Int
    norms::Vector{Float64}
    independence::Vector{Float64}
    solution::Vector{Float64}
    block::Vector{Float64}
    stride::Int
end

function Triangle(order::Int)
    R = zeros(order, order)
    return Triangle(R, order, zeros(order), zeros(order), zeros(order), Float64[], 0)
end

function reset!(triangle::Triangle)::Nothing
    fill!(triangle.R, 0.0)
    fill!(triangle.norms, 0.0)
    return nothing
end

"Make room for `rows` rows of zeros. Row `i` of column `j` is at `(j - 1) * stride + i`."
function open_block!(triangle::Triangle, rows::Int)::Vector{Float64}
    triangle.stride = padded(rows)
    return fill!(resize!(triangle.block, triangle.stride * triangle.order), 0.0)
end

"The length of the block's column `j`, whose squares may be out of range."
function column_norm(triangle::Triangle, j::Int)::Float64
    block, n = triangle.block, triangle.stride
    o = (j - 1) * n
    total = inner(block, o, block, o, n)
    1.0e-280 < total < 1.0e280 && return sqrt(total)
    largest, total = floatmin(Float64), 0.0
    for i in 1:n
        largest = max(largest, abs(block[o + i]))
    end
    for i in 1:n
        total += (block[o + i] / largest)^2
    end
    return largest * sqrt(total)
end

# Less independence than this is rounding. Derivatives have more of it than linear terms do.
const LINEAR_DEPENDENCE = 1.0e-14
const DEPENDENCE = 1.0e-12

"""
Take in the block by Householder reflections. With `reveal`, the block is the whole matrix, and
dependent columns are found; its first `linear` columns are linear terms.
"""
function absorb!(triangle::Triangle, reveal::Bool, linear::Int)::Nothing
    R, block, n, order = triangle.R, triangle.block, triangle.stride, triangle.order
    for j in 1:order
        reveal && (triangle.norms[j] = column_norm(triangle, j))
    end
    @inbounds for j in 1:order
        rest = column_norm(triangle, j)
        if reveal && j < order
            # A column that is a difference of large ones has their rounding.
            bulk = triangle.norms[j]
            shares = express!(triangle, j)
            for i in 1:(j - 1)
                bulk += abs(shares[i]) * triangle.norms[i]
            end
            triangle.independence[j] = rest > 0 ? rest / bulk : 0.0
            rest > bulk * (j <= linear ? LINEAR_DEPENDENCE : DEPENDENCE) || continue
        end
        rest > floatmin(Float64) || continue
        pivot = -copysign(hypot(R[j, j], rest), R[j, j])
        head, o = R[j, j] - pivot, (j - 1) * n
        R[j, j] = pivot
        @simd for i in 1:n
            block[o + i] /= head
        end
        for m in (j + 1):order
            p = (m - 1) * n
            share = -head / pivot * (R[j, m] + inner(block, o, block, p, n))
            R[j, m] -= share
            combine!((a, b) -> a - share * b, block, p, block, p, block, o, n)
        end
    end
    return nothing
end

"Find the dependent columns of a matrix that came in several blocks, or has been edited."
function reveal!(triangle::Triangle, linear::Int)::Nothing
    order = triangle.order
    block = open_block!(triangle, order)
    for j in 1:order, i in 1:j
        block[(j - 1) * triangle.stride + i] = triangle.R[i, j]
    end
    reset!(triangle)
    return absorb!(triangle, true, linear)
end

is_dependent(triangle::Triangle, j::Int)::Bool = triangle.R[j, j] == 0.0

"The multiples of the earlier columns that come nearest to column `j`; 0 for dependent ones."
function express!(triangle::Triangle, j::Int)::Vector{Float64}
    R, x = triangle.R, triangle.solution
    @inbounds for i in (j - 1):-1:1
        total = R[i, j]
        for m in (i + 1):(j - 1)
            total -= R[i, m] * x[m]
        end
        x[i] = R[i, i] == 0.0 ? 0.0 : total / R[i, i]
    end
    return x
end

"The part of the right-hand side's squared length that the columns from `first` on explain."
function explained(triangle::Triangle, first::Int)::Float64
    total = 0.0
    for j in first:(triangle.order - 1)
        total += triangle.R[j, triangle.order]^2
    end
    return total
end

"The number of columns that are not dependent, and have more than the `least` independence."
function column_rank(triangle::Triangle, least::Float64)::Int
    rank = 0
    for j in 1:(triangle.order - 1)
        rank += !is_dependent(triangle, j) && triangle.independence[j] > least
    end
    return rank
end
