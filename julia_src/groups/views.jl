# Tables without groups, in which the ordinary search can find a shape for all.

"The groups to search alone: among those with most rows, the ones whose targets vary most smoothly first."
function anchors(table::Table)::Vector{Int}
    most = maximum(row_count, table.parts)
    able = filter(
        group -> row_count(table.parts[group]) >= max(ANCHORS.rows, most ÷ 2),
        collect(eachindex(table.parts)),
    )
    # A strong signal shows its shape best, but the next anchors should be unlike the first.
    ranked = able[order_of(Float64[-scatter_of(table.parts[group].y) for group in able])]
    return ranked[1:cld(max(length(ranked), 1), ANCHORS.count):end]
end

function scatter_of(values::Vector{Float64})::Float64
    mean = sum(values) / length(values)
    return sqrt(sum(value -> (value - mean)^2, values) / length(values))
end

"How many times larger the curve `own` is than `typical`, on the same rows."
function size_ratio(own::Vector{Float64}, typical::Vector{Float64})::Float64
    ratio, along = scatter_of(own) / scatter_of(typical), 0.0
    mean = sum(typical) / length(typical)
    for (a, b) in zip(own, typical)
        along += a * (b - mean)
    end
    return 0 < ratio < Inf ? copysign(ratio, along) : 1.0
end

"""
The rows of all groups moved onto the typical curve of `standing`, each with its own residual. What the shape
misses in every group then shows with the strength of them all. `nothing` if too few rows can be moved.
"""
function collapsed(standing::Standing)::Union{Nothing, Dataset}
    table, account = standing.table, standing.account
    data, relative = rows_of(table), account.likelihood.kind == RELATIVE
    own, typical = predictions(account.fit), evaluate(typical_tree(standing), data.X)
    ratios = Float64[size_ratio(own[span], typical[span]) for span in table.spans]
    alike = all(ratio -> 1 / LIKE_SIZES < ratio < LIKE_SIZES, ratios)
    rows, y, weights = Int[], Float64[], Float64[]
    for (group, span) in enumerate(table.spans), row in span
        ratio = relative ? own[row] / typical[row] : alike ? 1.0 : ratios[group]
        value = typical[row] + (data.y[row] - own[row]) / ratio
        weight = row_weight(data, row) * (ratio / get(account.scales, group, 1.0))^2
        isfinite(value) && 0 < weight < Inf || continue
        push!(rows, row)
        push!(y, value)
        push!(weights, weight)
    end
    length(rows) >= ANCHORS.rows || return nothing
    # Without weights the search is free to choose the kind of noise.
    (relative || isempty(data.weights) && alike && isempty(account.scales)) &&
        empty!(weights)
    return Dataset(select_rows(data, rows).X, y, weights)
end

"A row for each group: its values in `columns`, and its constant `j` as the target."
function constants_table(standing::Standing, j::Int, columns::Vector{Int})::Dataset
    fit = standing.account.fit
    X = Float64[part.X[1, column] for part in fit.parts, column in columns]
    return Dataset(
        Inputs(X),
        Float64[fit.values[j, group] for group in 1:group_count(fit)],
        Float64[],
    )
end

"`data` with a little noise. A template's gaps cannot be loosened here, so the search must leave them loose."
function jittered(data::Dataset)::Dataset
    generator, size = Generator(0), JITTER * sqrt(12) * scatter_of(data.y)
    return Dataset(
        data.X,
        Float64[y + size * (uniform!(generator) - 0.5) for y in data.y],
        data.weights,
    )
end
