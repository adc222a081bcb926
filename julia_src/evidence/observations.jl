# The rows that formulas are judged on, and what they show before any formula is fitted.

"""
`problem` has each distinct row of `all` once, and `distinct[i]` is the one that row `i` repeats, or
is empty where none does. `step` is the size of the targets' last digit, or 0. `axis` is the column
along which the targets vary most smoothly, or 0, and `sole` says that no other column varies.
`order` lists the rows along the axis, and they `may_drift` if they are a series along it.
 With `robust`, stray rows may be set aside.
"""
struct Observations
    problem::Problem
    all::Dataset
    distinct::Vector{Int}
    step::Float64
    likelihoods::Vector{Likelihood}
    validation_likelihoods::Vector{Likelihood}
    axis::Int
    sole::Bool
    order::Vector{Int}
    may_drift::Bool
    robust::Bool
end

"The observations of a small table, or of a sample from a large one."
function Observations(problem::Problem, robust::Bool, whole::Bool)
    all, step = problem.train, last_digit(problem.train.y)
    firsts, distinct = whole ? distinct_rows(all, step) : (Int[], Int[])
    isempty(distinct) ||
        (problem = with_data(problem, select_rows(all, firsts), problem.validation))
    axis, sole = smoothest_column(problem.train)
    return Observations(problem, all, distinct, step, axis, sole, robust)
end

"The observations of the whole of a large table, of which `sample` are those of a part."
function Observations(problem::Problem, sample::Observations)
    axis = sample.sole ? sample.axis : 0
    return Observations(
        problem,
        problem.train,
        Int[],
        sample.step,
        axis,
        sample.sole,
        sample.robust,
    )
end

function Observations(
    problem::Problem,
    all::Dataset,
    distinct::Vector{Int},
    step::Float64,
    axis::Int,
    sole::Bool,
    robust::Bool,
)
    data, validation = problem.train, problem.validation
    order = axis == 0 ? Int[] : order_of(column_values(data, axis))

    return Observations(
        problem,
        all,
        distinct,
        step,
        likelihoods_of(data, problem.noise, step),
        validation === nothing ? Likelihood[] : likelihoods_of(validation, 0.0),
        axis,
        sole,
        order,
        sole && is_series(column_values(data, axis), order),
        robust,
    )
end

"A series has at least this share of distinct values. With more replicates, those test the misfit."
const SERIES_SHARE = 0.75

function is_series(x::Vector{Float64}, order::Vector{Int})::Bool
    return 1 + count(i -> x[order[i]] > x[order[i - 1]], 2:length(x)) >=
        SERIES_SHARE * length(x)
end

"The likelihood of this `kind` with `strays` set aside."
function likelihood_without(
    observations::Observations,
    kind::NoiseKind,
    strays::Vector{Int},
)::Likelihood
    problem = observations.problem
    return Likelihood(problem.train, kind, problem.noise, observations.step, strays)
end

# Fewer distinct values, or more steps across their range, could lie on a lattice by chance.
const LATTICE = (values = 5, steps = 1.0e5, tolerance = 1.0e-4)

"The step of which all differences of `values` are multiples, in whatever unit they are; or 0."
function last_digit(values::Vector{Float64})::Float64
    sorted = values[order_of(values)]
    span, step, count = sorted[end] - sorted[1], 0.0, 1
    for i in 2:length(sorted)
        gap = sorted[i] - sorted[i - 1]
        gap > 0 || continue
        count += 1
        # Euclid's algorithm, down to a tolerance.
        while gap > 0.1 * span / LATTICE.steps
            step, gap = gap, abs(step - gap * round(step / gap))
        end
    end
    count >= LATTICE.values && step * LATTICE.steps > span || return 0.0
    step = span / round(span / step)
    for value in sorted
        steps = (value - sorted[1]) / step
        abs(steps - round(steps)) < LATTICE.tolerance || return 0.0
    end
    return step
end

"Whether `column` is 0 or 1 on every row: yes or no, with nothing in between."
function is_switch(data::Dataset, column::Int)::Bool
    return all(
        row -> data.X[row, column] == 0 || data.X[row, column] == 1,
        1:row_count(data),
    )
end

"A number for each row that is the same just where the given `columns` are."
function input_keys(data::Dataset, columns::Vector{Int})::Vector{Float64}
    keys = zeros(row_count(data))
    for row in eachindex(keys)
        code = UInt64(0)
        for column in columns
            code = mix(code, data.X[row, column] + 0.0)
        end
        keys[row] = code >> 11
    end
    return keys
end

"The sets of rows that have the same values in `columns`, each in the table's order."
function replicates(data::Dataset, columns::Vector{Int})::Vector{Vector{Int}}
    keys, groups = input_keys(data, columns), Vector{Int}[]
    for row in order_of(keys)
        same = !isempty(groups) && keys[groups[end][1]] == keys[row]
        same ? push!(groups[end], row) : push!(groups, [row])
    end
    return groups
end

"""
Equal replicates are to be expected of coarse readings: where others differ by the last digit, or this
many sets of replicates have both repeated and single values.
"""
const COARSE_SETS = 3

"The first row of each set of copies, and each row's place among those; both empty if none is a copy."
function distinct_rows(data::Dataset, step::Float64)::Tuple{Vector{Int}, Vector{Int}}
    y, original, mixed = data.y, collect(1:row_count(data)), 0
    for group in replicates(data, collect(1:column_count(data)))
        repeated, single = false, false
        for row in group
            equals = 0
            for other in group
                0 < abs(y[row] - y[other]) < 1.5 * step && return Int[], Int[]
                y[row] == y[other] && row_weight(data, row) == row_weight(data, other) ||
                    continue
                original[row], equals = min(original[row], other), equals + 1
            end
            equals > 1 ? (repeated = true) : (single = true)
        end
        (mixed += repeated && single) >= COARSE_SETS && return Int[], Int[]
    end
    firsts, places = Int[], similar(original)
    for (row, source) in enumerate(original)
        places[row] = source == row ? length(push!(firsts, row)) : places[source]
    end
    return 2 <= length(firsts) < length(y) ? (firsts, places) : (Int[], Int[])
end

# Among several columns, one is an axis if neighbours along it differ by less than this share of
# what random pairs of rows do.
const AXIS_ROUGHNESS = 0.5

"The column along which the targets vary most smoothly, or 0, and whether it alone varies."
function smoothest_column(data::Dataset)::Tuple{Int, Bool}
    y, centre = data.y, median_of(data.y)
    axis, least, varying, scatter = 0, Inf, 0, 0.0
    for value in y
        scatter += abs(value - centre)
    end
    for column in 1:column_count(data)
        x = column_values(data, column)
        order, roughness = order_of(x), 0.0
        x[order[1]] < x[order[end]] || continue
        varying += 1
        for i in 2:length(order)
            roughness += abs(y[order[i]] - y[order[i - 1]])
        end
        roughness < least && ((axis, least) = (column, roughness))
    end
    return varying == 1 || least < AXIS_ROUGHNESS * sqrt(2) * scatter ? axis : 0,
        varying == 1
end

# A column whose range is under this share of its size, as with years or time stamps, has an origin
# that is taken to be arbitrary.
const FAR_SHARE = 0.06

"For each column that lies far from zero, its least value; for the others, 0."
function column_origins(data::Dataset)::Vector{Float64}
    origins = zeros(column_count(data))
    for column in eachindex(origins)
        low, high = extrema(column_values(data, column))
        0 < high - low < FAR_SHARE * abs(low) && (origins[column] = low)
    end
    return origins
end

"`tree` of columns that are counted from `origins`, as a tree of the columns themselves."
function with_origins(tree::Tree, origins::Vector{Float64})::Tree
    return map_leaves(tree) do leaf
        origin = leaf.op == VARIABLE ? origins[leaf.column] : 0.0
        origin == 0 ? leaf : Tree(origin > 0 ? SUBTRACT : ADD, leaf, number(abs(origin)))
    end
end
