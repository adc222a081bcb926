# Symmetries in the data, as AI Feynman looks for them. A smooth surrogate of the targets shows which
# columns act only together, as in `x1 - x2` or `x1^2*x2/x3`. Runs that take such parts for columns
# have a smaller problem to solve.

"The sums and the products of columns through which alone those columns seem to act on the targets."
function symmetric_parts(data::Dataset, useful::Vector{Bool})::Vector{Form}
    columns, rows = Int[j for j in eachindex(useful) if useful[j]], row_count(data)
    X = Float64[data.X[i, j] for i in 1:rows, j in columns]
    logarithms, targets = similar(X), size_logarithms(data.y)
    for j in eachindex(columns)
        logarithms[:, j] = size_logarithms(X[:, j])
    end
    leaves, parts = column_forms(data)[columns], Form[]
    for inputs in (X, logarithms)
        slopes = slope_products(inputs, logarithms, targets)
        for group in parallel_columns(slopes)
            push!(parts, joined(leaves[group], slopes[group, group[1]], inputs === X))
        end
    end
    return parts
end

"Logarithms of the sizes of `values`, of which the few nearest to zero are raised."
function size_logarithms(values::Vector{Float64})::Vector{Float64}
    sizes = Float64[abs(value) for value in values]
    least = max(sizes[order_of(sizes)[SYMMETRY.raised + 1]], floatmin())
    return Float64[log(max(size, least)) for size in sizes]
end

"`values` with each column centred and divided by its scatter, and those scatters."
function standardized(values::Matrix{Float64})::Tuple{Matrix{Float64}, Vector{Float64}}
    (rows, columns), result = size(values), copy(values)
    scatters = zeros(columns)
    for j in 1:columns
        mean, squares = sum(values[:, j]) / rows, 0.0
        for i in 1:rows
            squares += (result[i, j] -= mean)^2
        end
        scatters[j] = max(sqrt(squares / rows), floatmin())
        for i in 1:rows
            result[i, j] /= scatters[j]
        end
    end
    return result, scatters
end

"""
The summed products of the slopes of a surrogate along each pair of `inputs`. The surrogate is a Matérn
kernel's regression, beside a linear one on the `logarithms` that takes up each column which is only a
factor. Its metric moves towards those products, as in a recursive feature machine.
"""
function slope_products(
    inputs::Matrix{Float64},
    logarithms::Matrix{Float64},
    targets::Vector{Float64},
)::Matrix{Float64}
    (Z, scatters), (L, _), (n, d) = standardized(inputs),
        standardized(logarithms),
        size(inputs)
    metric, products = Float64[(i == j) / d for i in 1:d, j in 1:d], zeros(d, d)
    kernel, decay, factor, ridge = zeros(n * n), zeros(n, n), Float64[], ones(n)
    goal = standardized(reshape(targets, n, 1))[1][:]
    for _ in 1:(SYMMETRY.iterations)
        W = zeros(n, d)
        for j in 1:d, k in 1:d, i in 1:n
            W[i, j] += Z[i, k] * metric[k, j]
        end
        for b in 1:n, a in 1:b
            square, linear = 0.0, 1.0
            for j in 1:d
                square += (W[a, j] - W[b, j]) * (Z[a, j] - Z[b, j])
                linear += L[a, j] * L[b, j]
            end
            distance = SYMMETRY.rate * sqrt(max(square, 0.0))
            decay[a, b] = decay[b, a] = exp(-distance)
            kernel[(b - 1) * n + a] = (1 + distance) * decay[a, b] + linear
        end
        weights = copy(goal)
        factorize!(factor, kernel, n, SYMMETRY.ridge, ridge)
        substitute!(weights, factor, n)
        fill!(products, 0.0)
        for a in 1:n
            slope = zeros(d)
            for j in 1:d, b in 1:n
                slope[j] += weights[b] * decay[b, a] * (W[b, j] - W[a, j])
            end
            for j in 1:d, k in 1:d
                products[k, j] += slope[k] * slope[j]
            end
        end
        trace = sum(Float64[products[j, j] for j in 1:d])
        trace > 0 || break
        for i in eachindex(metric)
            products[i] /= trace
            metric[i] += SYMMETRY.step * (products[i] - metric[i])
        end
    end
    for j in 1:d, k in 1:d
        felt = k == j || min(products[j, j], products[k, k]) > SYMMETRY.least_share
        metric[k, j] = felt * products[k, j] / (scatters[k] * scatters[j])
    end
    return metric
end

"The groups of columns along which the slopes are in one ratio on every row."
function parallel_columns(products::Matrix{Float64})::Vector{Vector{Int}}
    d, groups = size(products, 1), Vector{Int}[]
    taken = fill(false, d)
    for j in 1:d
        bar = SYMMETRY.correlation * sqrt(products[j, j])
        group = Int[
            k
            for k in j:d
            if !taken[k] && abs(products[k, j]) > bar * sqrt(products[k, k])
        ]
        length(group) > 1 && !taken[j] || continue
        taken[group] .= true
        push!(groups, group)
    end
    return groups
end

"The sum of `leaves` with coefficients in the ratios of `slopes`, or else their product with such powers."
function joined(leaves::Vector{Form}, slopes::Vector{Float64}, as_sum::Bool)::Form
    least, parts = minimum(Float64[abs(slope) for slope in slopes]), Parts()
    for (leaf, slope) in zip(leaves, slopes)
        ratio = slope / least
        is_whole = !as_sum || abs(ratio) < SYMMETRY.equal_ratio
        push!(parts, is_whole ? exact(leaf, round(ratio)) : fitted(leaf, ratio))
    end
    return as_sum ? sum_of(parts) : product_of(parts)
end
