# Rows with their groups, and the table of them on which formulas are judged.

"A dataset, and the rows of each of its groups."
struct Grouped
    data::Dataset
    members::Vector{Vector{Int}}
end

"Split off the last column of `data`, which numbers its groups up to `count`. With none, all rows are one."
function Grouped(data::Dataset, count::Int)
    count == 0 && return Grouped(data, [collect(1:row_count(data))])
    width, members = column_count(data) - 1, Vector{Int}[Int[] for _ in 1:count]
    X = Matrix{Float64}(undef, row_count(data), width)
    for row in 1:row_count(data)
        label = data.X[row, width + 1]
        isinteger(label) && 1 <= label <= count ||
            throw(ArgumentError("the last column must number the groups from 1 to $count"))
        push!(members[Int(label)], row)
        for column in 1:width
            X[row, column] = data.X[row, column]
        end
    end
    return Grouped(Dataset(Inputs(X), data.y, data.weights), members)
end

"The value on each row of its group's tree."
function predictions(trees::Vector{Tree}, grouped::Grouped)::Vector{Float64}
    predicted = zeros(row_count(grouped.data))
    for (tree, rows) in zip(trees, grouped.members)
        isempty(rows) ||
            (predicted[rows] = evaluate(tree, select_rows(grouped.data, rows).X))
    end
    return predicted
end

"`grouped` with each row once, and for each of its own rows the one that it repeats."
function without_copies(grouped::Grouped)::Tuple{Grouped, Vector{Int}}
    data, sources = grouped.data, collect(1:row_count(grouped.data))
    maximum(length, grouped.members) <= SAMPLE.most_rows || return grouped, sources
    X = [Matrix(data.X) zeros(row_count(data))]
    for (group, rows) in enumerate(grouped.members), row in rows
        X[row, end] = group
    end
    firsts, places = distinct_rows(
        Dataset(Inputs(X), data.y, data.weights),
        last_digit(data.y),
    )
    isempty(places) || (sources = firsts[places])
    members = Vector{Int}[
        filter(row -> sources[row] == row, rows)
        for rows in grouped.members
    ]
    return Grouped(data, members), sources
end

"""
Some `groups` of a larger table and some of its `rows`, group after group. `parts` has each group's
rows, which are its `spans` of the `observations`. Their order runs along the axis, a group at a time.
`origins` are those of the columns that lie far from zero.
"""
struct Table
    observations::Observations
    parts::Vector{Dataset}
    spans::Vector{Vector{Int}}
    groups::Vector{Int}
    rows::Vector{Int}
    origins::Vector{Float64}
end

function Table(problem::Problem, grouped::Grouped, groups::Vector{Int}, robust::Bool)
    parts, spans, rows = Dataset[], Vector{Int}[], Int[]
    for own in grouped.members
        push!(parts, select_rows(grouped.data, own))
        push!(spans, collect((length(rows) + 1):(length(rows) + length(own))))
        append!(rows, own)
    end
    data, step = select_rows(grouped.data, rows), last_digit(grouped.data.y)
    largest = parts[by_size(parts)[1]]
    axis, sole = smoothest_column(row_count(largest) < ANCHORS.rows ? data : largest)
    order, series = Int[], 0
    for (part, span) in zip(parts, spans)
        axis == 0 && break
        x = column_values(part, axis)
        append!(order, span[order_of(x)])
        series += is_series(x, order_of(x)) * length(x)
    end
    observations = Observations(
        with_data(problem, data, nothing),
        data,
        Int[],
        step,
        likelihoods_of(data, problem.noise, step),
        Likelihood[],
        axis,
        sole,
        order,
        sole && 2 * series > length(rows) && row_count(largest) >= DRIFT.rows,
        robust,
    )
    demands = problem.space.demands
    origins = has_free_constants(problem.space) &&
        (demands === nothing || allows_origins(demands::Known)) ?
        column_origins(grouped.data) :
        zeros(column_count(data))
    return Table(observations, parts, spans, groups, rows, origins)
end

rows_of(table::Table)::Dataset = table.observations.problem.train
space_of(table::Table)::Space = table.observations.problem.space

"The positions of `parts`, the one with most rows first."
by_size(parts::Vector{Dataset})::Vector{Int} = order_of(
    Float64[-row_count(part) for part in parts]
)

"`whole` itself if it is small, or else some rows of some of its groups."
function sample_of(whole::Table, grouped::Grouped, generator::Generator)::Table
    order = order_of(Float64[uniform!(generator) for _ in whole.parts])
    groups, total = Int[], 0
    for group in order
        length(groups) >= SAMPLE.groups && total >= SAMPLE.least_rows && break
        push!(groups, group)
        total += length(whole.spans[group])
    end
    # A sample that is most of the table would save less than the second fit costs.
    2 * total > length(whole.rows) && length(whole.rows) <= SAMPLE.most_rows && return whole
    most = total > SAMPLE.most_rows ? SAMPLE.most_rows ÷ length(groups) : total
    members = Vector{Int}[]
    for group in groups
        rows = whole.rows[whole.spans[group]]
        count = min(length(rows), max(most, 1))
        push!(
            members,
            Int[
                rows[1 + floor(Int, (i - 1 + uniform!(generator)) * length(rows) / count)]
                for i in 1:count
            ]
        )
    end
    observations = whole.observations
    return Table(
        observations.problem,
        Grouped(grouped.data, members),
        groups,
        observations.robust,
    )
end

"The sets of rows of one group that have the same values in `columns`."
function replicates_within(table::Table, columns::Vector{Int})::Vector{Vector{Int}}
    sets = Vector{Int}[]
    for (part, span) in zip(table.parts, table.spans), rows in replicates(part, columns)
        push!(sets, span[rows])
    end
    return sets
end

"The columns that differ between groups but within none, such as the temperature of each run."
function group_columns(table::Table)::Vector{Int}
    is_level(data::Dataset, column::Int) = all(
        row -> data.X[row, column] == data.X[1, column],
        1:row_count(data),
    )
    return Int[
        column
        for column in 1:column_count(rows_of(table))
        if !is_level(rows_of(table), column) &&
            all(part -> is_level(part, column), table.parts)
    ]
end
