# What all the search's tasks read and none changes: a few rows, rescaled, and the banks on them.

"""
`data` is the sample with each column divided by its entry of `units`. `column_costs` is 0 for a
column that can add nothing. `logarithms[j]` is empty where column `j` is left out or has a zero.
"""
struct Library
    data::Dataset
    space::Space
    units::Vector{Float64}
    models::Vector{NoiseModel}
    leaves::Vector{Form}
    logarithms::Vector{Vector{Float64}}
    expressions::Bank
    monomials::Bank
    factors::Bank
end

"Build banks of `capacity` entries. Columns that are not `favoured` cost more, and so come later."
function Library(
    sample::Dataset,
    problem::Problem,
    leaves::Vector{Form},
    favoured::Vector{Bool},
    capacity::Int,
)
    rows, columns, space = row_count(sample), column_count(sample), problem.space
    units = Float64[
        has_free_constants(space) ? column_unit(sample, j) : 1.0
        for j in 1:columns
    ]
    X = Float64[sample.X[i, j] / units[j] for i in 1:rows, j in 1:columns]
    data = Dataset(Inputs(X), sample.y, sample.weights)
    useful = useful_columns(data)
    costs = Int[useful[j] ? (favoured[j] ? 2 : 4) : 0 for j in 1:columns]
    logarithms = Vector{Float64}[
        column_logarithm(data, useful[j] ? j : 0)
        for j in 1:columns
    ]
    expressions = expression_bank(data, space, costs, capacity)
    monomials = monomial_bank(data, space, costs, capacity)
    factors = factor_bank(data, space, expressions, monomials, logarithms, capacity)
    models = noise_models(data, problem.noise)
    length(models) > 1 && push!(models, NoiseModel(data, BLENDED))
    return Library(
        data,
        space,
        units,
        models,
        leaves,
        logarithms,
        expressions,
        monomials,
        factors,
    )
end

"Whether constants can absorb a change of units."
function has_free_constants(space::Space)::Bool
    bounded = isfinite(space.constant_lower) || isfinite(space.constant_upper)
    return !bounded &&
        !space.integer_constants &&
        space.max_constants > 0 &&
        allows(space, MULTIPLY)
end

"The power of ten that brings a column near 1, or 1 for one that is near enough as it is."
function column_unit(data::Dataset, column::Int)::Float64
    total = 0.0
    for row in 1:row_count(data)
        total += abs(data.X[row, column]) / row_count(data)
    end
    return total == 0 || 0.1 <= total <= 30 ? 1.0 : exp10(floor(log10(2 * total)))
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

"The form of each column, which knows whether the column is positive on all rows of `data`."
function column_forms(data::Dataset)::Vector{Form}
    positive = fill(true, column_count(data))
    for column in 1:column_count(data), row in 1:row_count(data)
        positive[column] &= data.X[row, column] > 0
    end
    return Form[variable_form(j, positive[j], length(positive)) for j in 1:length(positive)]
end

"`form` in the table's own units, or with `power = 1`, a form in those units in the library's."
function convert_units(form::Form, library::Library, power::Int = -1)::Form
    leaves = copy(library.leaves)
    for (j, unit) in enumerate(library.units)
        unit == 1 || (leaves[j] = scaled(leaves[j], power == 1 ? unit : 1 / unit, true))
    end
    return with_leaves(form, leaves)
end
