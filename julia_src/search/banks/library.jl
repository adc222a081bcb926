# What all the search's tasks read and none changes: a few rows, rescaled, and the banks on them.

"""
`sample` has the rows, with each column counted from its entry of `origins`. `data` is the sample with
each column divided by its entry of `scales`, and the targets by `target_scale`, as is their known
`noise`. In a `scale_free` library those are the columns' own sizes, and every form has its scales fitted.

`likelihoods` come in groups of `kinds`, a group for each set of strays; they grow between rounds.
`logarithms[j]` is empty where column `j` has a zero or is not `useful`. The banks' trees number the
forms in `leaves`, which have the `leaf_values` and, if the banks keep to units, the `dimensions`.
"""
struct Library
    sample::Dataset
    origins::Vector{Float64}
    scale_free::Bool
    data::Dataset
    space::Space
    scales::Vector{Float64}
    target_scale::Float64
    noise::Float64
    useful::Vector{Bool}
    likelihoods::Vector{Likelihood}
    kinds::Int
    logarithms::Vector{Vector{Float64}}
    leaves::Vector{Form}
    leaf_values::Inputs
    dimensions::Vector{Float64}
    expressions::Bank
    monomials::Bank
    factors::Bank
    shapes::Bank
end

"The `scales` of the columns and then of the targets, the columns `wanted` in the banks, and their `dimensions`."
struct Layout
    scales::Vector{Float64}
    wanted::Vector{Bool}
    dimensions::Vector{Float64}
end

function Layout(sample::Dataset, space::Space, scale_free::Bool)
    scales = ones(column_count(sample))
    for j in 1:(has_free_constants(space) ? length(scales) : 0)
        size = mean_size(column_values(sample, j))
        scales[j] = scale_free ? size : decade(size)
    end
    push!(scales, scale_free ? mean_size(sample.y) : 1.0)
    return Layout(scales, fill(true, column_count(sample)), Float64[])
end

"A library with empty banks, for `with_new_banks` to fill."
function Library(
    rows::Dataset,
    problem::Problem,
    leaves::Vector{Form},
    origins::Vector{Float64},
    scale_free::Bool,
)
    sample, space = shifted_data(rows, origins), problem.space
    layout = Layout(sample, space, scale_free)
    if space.demands !== nothing
        space = ask(arrange!, space.demands, layout, sample, scale_free)::Space
    end
    return Library(sample, space, problem.noise, layout, leaves, origins, scale_free)
end

function Library(
    sample::Dataset,
    space::Space,
    known_noise::Float64,
    layout::Layout,
    leaves::Vector{Form},
    origins::Vector{Float64},
    scale_free::Bool,
)
    scales, X = copy(layout.scales), Matrix{Float64}(undef, size(sample.X))
    target_scale, rows = pop!(scales), row_count(sample)
    for j in eachindex(scales)
        values = divided(column_values(sample, j), scales[j], scale_free)
        copyto!(X, (j - 1) * rows + 1, values, 1, rows)
    end
    data = Dataset(Inputs(X), divided(sample.y, target_scale, scale_free), sample.weights)
    useful, noise = useful_columns(data, layout.wanted), known_noise / target_scale
    logs = Vector{Float64}[
        column_logarithm(data, useful[j] ? j : 0)
        for j in eachindex(useful)
    ]
    kinds, bank = length(search_kinds(data, noise)), Bank(row_count(data), 0, Float64[])
    library = Library(
        sample,
        origins,
        scale_free,
        data,
        space,
        scales,
        target_scale,
        noise,
        useful,
        Likelihood[],
        kinds,
        logs,
        leaves,
        data.X,
        layout.dimensions,
        bank,
        bank,
        bank,
        bank,
    )
    add_likelihoods!(library, Int[])
    return library
end

"`values / scale`. With `coarsely` the last bits are dropped, since they depend on the unit."
function divided(values::Vector{Float64}, scale::Float64, coarsely::Bool)::Vector{Float64}
    mask = coarsely ? ~UInt64(0) << UNIT_DEPENDENT_BITS : ~UInt64(0)
    half = (~mask + 1) >> 1
    return Float64[
        reinterpret(Float64, (reinterpret(UInt64, value / scale) + half) & mask)
        for value in values
    ]
end

function search_kinds(data::Dataset, noise::Float64)::Vector{NoiseKind}
    kinds = noise_kinds(data, noise)
    return length(kinds) > 1 ? push!(kinds, BLENDED) : kinds
end

"Add the likelihoods that set `strays` aside, and return how many come before them."
function add_likelihoods!(library::Library, strays::Vector{Int})::Int
    before = length(library.likelihoods)
    for kind in search_kinds(library.data, library.noise)
        push!(
            library.likelihoods,
            Likelihood(library.data, kind, library.noise, 0.0, strays),
        )
    end
    return before
end

"How many likelihoods come before the group of likelihood number `index`."
likelihood_group(library::Library, index::Int)::Int = (index - 1) ÷ library.kinds *
    library.kinds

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
    typed = !isempty(library.dimensions)
    dimensions = typed ? library.dimensions[1:length(leaves)] : zeros(length(leaves))
    operands = Operand[column_operand(data, j, dimensions[j]) for j in eachindex(leaves)]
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
        push!(dimensions, typed ? form_dimension(fragment, dimensions) : 0.0)
        push!(operands, Operand(variable(length(leaves)), values, dimensions[end]))
        push!(costs, SYMBOL_COSTS.column)
    end
    expressions = expression_bank(operands, costs, rows, space, capacity)
    monomials = monomial_bank(operands, costs, rows, space, capacity)
    typed || empty!(dimensions)
    factors = factor_bank(expressions, monomials, logs, dimensions, space, capacity)
    leaf_values = Float64[]
    for operand in operands
        append!(leaf_values, operand.values)
    end
    l = library
    # They do not depend on the capacity, and hold in any units.
    is_due = l.scale_free && !typed && l.shapes.capacity == 0
    shapes = is_due ? shape_bank(data, l.useful, space) : l.shapes
    return Library(
        l.sample,
        l.origins,
        l.scale_free,
        data,
        space,
        l.scales,
        l.target_scale,
        l.noise,
        l.useful,
        l.likelihoods,
        l.kinds,
        logs,
        leaves,
        Inputs(leaf_values, rows, length(leaves), 1, padded(rows)),
        dimensions,
        expressions,
        monomials,
        factors,
        shapes,
    )
end

"The mean size of `values`, or 1 if all are zero."
function mean_size(values::Vector{Float64})::Float64
    total = 0.0
    for value in values
        total += abs(value) / length(values)
    end
    return total == 0 ? 1.0 : total
end

"The power of ten that brings `size` near 1, or 1 if it is near enough as it is."
function decade(size::Float64)::Float64
    return UNSCALED_SIZES[1] <= size <= UNSCALED_SIZES[2] ?
        1.0 :
        exp10(floor(log10(2 * size)))
end

"The `wanted` columns that vary, and are no multiple of an earlier one."
function useful_columns(data::Dataset, wanted::Vector{Bool})::Vector{Bool}
    state = Enumeration(row_count(data), column_count(data))
    useful = fill(false, column_count(data))
    for column in 1:column_count(data)
        wanted[column] && enter!(state, column_operand(data, column, 0.0), 1)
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

"`form` of the library's columns in the sample's, or with `power = 1` the other way."
function rescaled(form::Form, library::Library, power::Int = -1)::Form
    leaves = copy(library.leaves)
    for (j, scale) in enumerate(library.scales)
        scale == 1 || (leaves[j] = scaled(leaves[j], power == 1 ? scale : 1 / scale, true))
    end
    form, scale = with_leaves(form, leaves), library.target_scale
    return scale == 1 ? form : scaled(form, power == 1 ? 1 / scale : scale, true)
end
