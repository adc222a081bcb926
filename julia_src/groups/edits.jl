# The neighbours of a shape. Which constants can be shared depends on how a formula is written, and what
# one group shows as nothing, such as an offset or a shift, may differ in another.

function first_shift(table::Table, column::Int)::Float64
    low, high = extrema(column_values(rows_of(table), column))
    return FIRST_SHIFT * (high - low)
end

first_offset(table::Table)::Float64 = FIRST_SHIFT * minimum(abs, rows_of(table).y) +
    floatmin()

"`form` with one exact exponent fitted, for each that it has or implies."
function freed_powers(form::Form)::Vector{Form}
    tape, sites, found = Tape(), Site[], Form[]
    record_form!(tape, form, sites)
    for (index, site) in enumerate(sites)
        bare = site.form.op == VARIABLE && site.parent != MULTIPLY
        bare || site.form.op == MULTIPLY || continue
        factors = factors_of(site.form)
        for (i, factor) in enumerate(factors)
            factor.free && continue
            parts = copy(factors)
            parts[i] = fitted(factor.form, factor.number)
            push!(found, rewrite(form, tape.parameters, index, product_of(parts)))
        end
    end
    return found
end

"`form` with an offset, with a shift of each column, and with each exponent fitted."
function extensions(form::Form, table::Table, origins::Vector{Float64})::Vector{Form}
    found = push!(freed_powers(form), plus(form, scaled(ONE, first_offset(table), true)))
    leaves = column_forms(shifted_data(rows_of(table), origins))
    for column in form_columns!(Int[], form)
        shifted = copy(leaves)
        shifted[column] = plus(
            leaves[column],
            scaled(ONE, -first_shift(table, column), true),
        )
        push!(found, with_leaves(form, shifted))
    end
    return found
end

"For each constant of `standing`, the exact number that it may be if it is shared; or NaN."
function exact_numbers(standing::Standing)::Vector{Float64}
    fit = standing.account.fit
    k, exponents = constant_count(fit), unit_roles(fit.fitter.tape)[1]
    inverse, numbers = symmetric_inverse(Reduction(fit).normal, k), fill(NaN, k)
    for j in 1:k
        value = fit.centre[j]
        error = fit.noise * sqrt(max(inverse[j, j], 0.0)) * abs(step_size(fit, j, value))
        !fit.varies[j] && 0 < error < SNAP_SHARE * abs(value) || continue
        whole = space_of(standing.table).integer_constants
        nearest = exponents[j] ?
            nearest_exponent(value, error) :
            nearest_exact(value, error, whole)
        abs(nearest - value) < UNDETERMINED.errors * error && (numbers[j] = nearest)
    end
    return numbers
end

"`tree` with `replacement` for each constant whose entry of `positions` is `j`."
function with_constant(tree::Tree, positions::Vector{Int}, j::Int, replacement::Tree)::Tree
    left = reverse(positions)
    return map_leaves(
        leaf -> leaf.op == CONSTANT && pop!(left) == j ? replacement : leaf,
        tree,
    )
end

"The named curve of `shape` as this `tree`, which has the constants `names`, of which one is new."
function extended_family(
    shape::Shape,
    tree::Tree,
    names::Vector{String},
    suffix::String,
    space::Space,
)::Shape
    old, widths, roles = shape.proposal, Float64[], Role[]
    for name in unique(names)
        j = findfirst(==(name), unique(old.parameters))
        push!(widths, j === nothing ? 0.0 : old.widths[j])
        push!(roles, j === nothing ? LINEAR : shape.roles[j])
    end
    old_price = with_price(old, space).bits - old.bits
    proposal = Proposal(
        tree,
        old.bits - old_price + EXTENSION_BITS,
        0.0,
        true,
        old.family * suffix,
        names,
        widths,
    )
    return Shape(
        with_price(proposal, space),
        roles,
        shape.origins,
        Dict{Int, Tree}(),
        nothing,
    )
end

"The named curve of `shape`, with the constants of `tree`, with an offset and with a shift."
function family_extensions(shape::Shape, tree::Tree, table::Table)::Vector{Shape}
    found, names = Shape[], shape.proposal.parameters
    if !("c" in names)
        raised = Tree(ADD, tree, constant(first_offset(table)))
        push!(
            found,
            extended_family(
                shape,
                raised,
                push!(copy(names), "c"),
                " with offset",
                space_of(table),
            ),
        )
    end
    "shift" in names && return found
    left, changed = reverse(names), String[]
    shifted = map_leaves(tree) do leaf
        leaf.op == CONSTANT && push!(changed, pop!(left))
        leaf.op == VARIABLE || return leaf
        push!(changed, "shift")
        return Tree(SUBTRACT, leaf, constant(first_shift(table, leaf.column)))
    end
    return push!(
        found,
        extended_family(shape, shifted, changed, " with shift", space_of(table)),
    )
end

"The neighbours of `tree`, which is that of `standing` for one group. `numbers` are its `exact_numbers`."
function neighbours(standing::Standing, tree::Tree, numbers::Vector{Float64})::Vector{Shape}
    shape, table = standing.shape, standing.table
    form, free = form_from(tree, table, shape.origins), has_free_constants(space_of(table))
    forms = push!(rewritings(form, true), form)
    free && append!(forms, extensions(form, table, shape.origins))
    free && shape.proposal.scale_free && map!(scale_free, forms, forms)
    for (j, value) in enumerate(numbers)
        isnan(value) && continue
        snapped = with_constant(tree, positions_of(shape.proposal), j, number(value))
        push!(forms, form_from(snapped, table, shape.origins))
    end
    found = isempty(shape.proposal.family) ? Shape[] : family_extensions(shape, tree, table)
    for changed in forms
        neighbour = shape_of(changed, table, shape.origins)
        neighbour === nothing || push!(found, neighbour)
    end
    return found
end

"The neighbours of `standing`, each with starts from the same edit of the groups' own trees."
function neighbours(standing::Standing)::Vector{Shape}
    numbers = exact_numbers(standing)
    found = neighbours(standing, typical_tree(standing), numbers)
    keys = UInt[shape_key(shape) for shape in found]
    for place in 1:min(length(standing.trees), 2 * SAMPLE.groups)
        for own in neighbours(standing, standing.trees[place], numbers)
            match = findfirst(==(shape_key(own)), keys)
            match === nothing ||
                (found[match].starts[standing.table.groups[place]] = own.proposal.tree)
        end
    end
    return found
end
