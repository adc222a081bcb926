# What all the search's tasks read and none changes: a few rows, rescaled, and the banks on them.

"""
`data` is the sample with each column divided by its entry of `scales`. `logarithms[j]` is empty
where column `j` has a zero or is not `useful`. The banks' trees number the forms in `leaves`.
"""
struct Library
    data::Dataset
    space::Space
    scales::Vector{Float64}
    useful::Vector{Bool}
    likelihoods::Vector{Likelihood}
    logarithms::Vector{Vector{Float64}}
    leaves::Vector{Form}
    expressions::Bank
    monomials::Bank
    factors::Bank
end

"A library with empty banks, for `with_new_banks` to fill."
function Library(sample::Dataset, problem::Problem, leaves::Vector{Form})
    rows, columns, space = row_count(sample), column_count(sample), problem.space
    scales, X = ones(columns), Matrix{Float64}(undef, rows, columns)
    for j in 1:columns
        has_free_constants(space) && (scales[j] = column_scale(sample, j))
        for i in 1:rows
            X[i, j] = sample.X[i, j] / scales[j]
        end
    end
    data = Dataset(Inputs(X), sample.y, sample.weights)
    useful = useful_columns(data)
    logs = Vector{Float64}[column_logarithm(data, useful[j] ? j : 0) for j in 1:columns]
    likelihoods = likelihoods_of(data, problem.noise)
    length(likelihoods) > 1 && push!(likelihoods, Likelihood(data, BLENDED))
    bank = Bank(rows, 0, Float64[])
    return Library(data, space, scales, useful, likelihoods, logs, leaves, bank, bank, bank)
end

"""
`library` with new banks of `capacity` entries. Columns that are not `favoured` cost more, and so
come later. `fragments` are built upon as if they were columns.
"""
function with_new_banks(
    library::Library,
    capacity::Int,
    favoured::Vector{Bool},
    fragments::Vector{Form},
)::Library
    data, space, logs = library.data, library.space, library.logarithms
    costs = Int[
        library.useful[j] ?
            (favoured[j] ? SYMBOL_COSTS.column : SYMBOL_COSTS.unused_column) :
            0
        for j in eachindex(favoured)
    ]
    leaves, rows = library.leaves[1:column_count(data)], row_count(data)
    operands = Operand[column_operand(data, j) for j in eachindex(leaves)]
    for fragment in fragments
        tape = Tape()
        record_form!(tape, fragment, nothing)
        forward!(tape, data.X, 1, rows)
        values = tape.values[(root_offset(tape) + 1):(root_offset(tape) + padded(rows))]
        size = usable_size(values, rows)
        isnan(size) && continue

        scale = FRAGMENT_SIZES[1] < size < FRAGMENT_SIZES[2] || !has_free_constants(space) ?
            1.0 :
            1 / size
        combine!((x, _) -> scale * x, values, 0, values, 0, values, 0, length(values))
        push!(leaves, scaled(fragment, scale, scale != 1))
        push!(operands, Operand(variable(length(leaves)), values))
        push!(costs, SYMBOL_COSTS.column)
    end
    expressions = expression_bank(operands, costs, rows, space, capacity)
    monomials = monomial_bank(operands, costs, rows, space, capacity)
    factors = factor_bank(expressions, monomials, logs, space, capacity)
    l = library
    return Library(
        data,
        space,
        l.scales,
        l.useful,
        l.likelihoods,
        logs,
        leaves,
        expressions,
        monomials,
        factors,
    )
end

"The power of ten that brings a column near 1, or 1 for one that is near enough as it is."
function column_scale(data::Dataset, column::Int)::Float64
    total = 0.0
    for row in 1:row_count(data)
        total += abs(data.X[row, column]) / row_count(data)
    end
    return total == 0 || UNSCALED_SIZES[1] <= total <= UNSCALED_SIZES[2] ?
        1.0 :
        exp10(floor(log10(2 * total)))
end

"The columns that vary, and are no multiple of an earlier one."
function useful_columns(data::Dataset)::Vector{Bool}
    state = Enumeration(row_count(data), column_count(data))
    useful = fill(false, column_count(data))
    for column in 1:column_count(data)
        enter!(state, column_operand(data, column), 1)
    end
    for tree in state.bank.trees
        useful[tree.column] = true
    end
    return useful
end

function column_logarithm(data::Dataset, column::Int)::Vector{Float64}
    column == 0 && return Float64[]
    values = zeros(padded(row_count(data)))
    for row in 1:row_count(data)
        values[row] = safe_log(abs(data.X[row, column]))
        isnan(values[row]) && return Float64[]
    end
    return values
end

"`form` of the library's columns in the table's own, or with `power = 1` the other way."
function rescaled(form::Form, library::Library, power::Int = -1)::Form
    leaves = copy(library.leaves)
    for (j, scale) in enumerate(library.scales)
        scale == 1 || (leaves[j] = scaled(leaves[j], power == 1 ? scale : 1 / scale, true))
    end
    return with_leaves(form, leaves)
end
