# Fitting every family along one column: a grid over its nonlinear constants, then least squares.

"""
    family_proposals(families, data, column, origin, likelihood, space, monitor) -> Vector{Proposal}

Those of `families` that `space` admits, fitted as functions of `column`. A column far from zero has an
`origin`, from which it is then counted.
"""
function family_proposals(
    families::Vector{Family},
    data::Dataset,
    column::Int,
    origin::Float64,
    likelihood::Likelihood,
    space::Space,
    monitor::Monitor,
)::Vector{Proposal}
    proposals, x = Proposal[], column_values(data, column)
    origins, shifted = zeros(column_count(data)), Float64[value - origin for value in x]
    origins[column] = origin
    plain_axis, shifted_axis = Axis(x, data.y), Axis(shifted, data.y)
    for family in families
        length(family.roles) < counted_rows(likelihood) - 1 && !is_over(monitor) || continue
        tree = map_leaves(
            leaf -> leaf.op == VARIABLE ? variable(column) : leaf,
            family.tree,
        )
        # A location takes up any origin, and a barrier needs the true one.
        shifts = origin != 0 && !(LOCATION in family.roles || BARRIER in family.roles)
        shifts && (tree = with_origins(tree, origins))
        admits(space, tree) || continue
        axis = shifts ? shifted_axis : plain_axis
        fitted = fit_family(family, tree, axis, data, likelihood.precision, space)
        fitted === nothing && continue
        widths = Float64[prior_width(role, axis) for role in family.roles]
        bits, values = family.bits + log2(column_count(data)), constants(fitted)
        for (name, role) in zip(unique(family.parameters), family.roles)
            bits += remoteness(
                role,
                values[findfirst(==(name), family.parameters)::Int],
                axis,
            )
        end
        push!(
            proposals,
            Proposal(fitted, bits, 0.0, true, family.name, family.parameters, widths),
        )
    end
    return proposals
end

"`tree` with the best constants that keep it of its `family`, if there are any."
function fit_family(
    family::Family,
    tree::Tree,
    axis::Axis,
    data::Dataset,
    precision::Vector{Float64},
    space::Space,
)::Union{Nothing, Tree}
    fitter, positions = tied_fitter(tree, family.parameters, space)
    parameters, chosen, least = fitter.tape.parameters, Float64[], Inf
    for start in best_starts!(fitter, family.roles, axis, data, precision)
        copyto!(parameters, start)
        error = minimize!(
            fitter,
            data,
            precision,
            EXPONENT in family.roles ? FAMILY_FIT.power_iterations : FAMILY_FIT.iterations,
            FAMILY_FIT.tolerance,
        )
        with_usual_signs!(parameters, family.roles)
        error < least &&
            all(
                j -> is_within(family.roles[j], parameters[j], axis),
                eachindex(parameters),
            ) ||
            continue
        # A sign that was turned may have mattered.
        squared_error!(fitter, data, precision, false) <= error * (1 + 1.0e-6) || continue
        chosen, least = copy(parameters), error
    end
    return isempty(chosen) ? nothing : with_constants(tree, chosen[positions])
end

"Make widths and an oscillation's amplitude, its first constant, positive, and its phase within one turn."
function with_usual_signs!(parameters::Vector{Float64}, roles::Vector{Role})::Nothing
    for (j, role) in enumerate(roles)
        role == BREADTH && (parameters[j] = abs(parameters[j]))
        role == PHASE || continue
        parameters[j] = within_one_turn(parameters[j] + pi * (parameters[1] < 0))
        parameters[1] = abs(parameters[1])
    end
    return nothing
end

"The best few points of the grid over the nonlinear constants, with the linear ones solved for."
function best_starts!(
    fitter::Fitter,
    roles::Vector{Role},
    axis::Axis,
    data::Dataset,
    precision::Vector{Float64},
)::Vector{Vector{Float64}}
    tape, regression = fitter.tape, Regression(row_count(data))
    grids = Vector{Float64}[grid_of(role, axis) for role in roles]
    if FREQUENCY in roles
        # The frequency's grid is long, and a slow decay is start enough.
        for j in eachindex(roles)
            roles[j] == RATE && (grids[j] = [FAMILY_STARTS.damping / axis.span])
        end
    end
    points, starts, errors = 1, Vector{Float64}[], Float64[]
    for grid in grids
        points *= length(grid)
    end
    for point in 0:(points - 1)
        rest = point
        for (j, grid) in enumerate(grids)
            tape.parameters[j] = roles[j] == LINEAR ? 0.0 : grid[rest % length(grid) + 1]
            rest ÷= length(grid)
        end
        squared_error!(fitter, data, precision, point > 0) < Inf || continue
        backward!(tape, false)
        regression.count = 0
        for (j, role) in enumerate(roles)
            role == LINEAR &&
                add_column!(regression, tape.adjoints, offset(tape, tape.slots[j]), j)
        end
        push!(errors, leftover!(regression, fitter.residuals))
        push!(starts, copy(tape.parameters))
        coefficients = back_substitute!(regression)
        for j in 1:(regression.count)
            starts[end][regression.labels[j]] = coefficients[j]
        end
    end
    return resize!(starts[order_of(errors)], min(length(starts), FAMILY_FIT.starts))
end
