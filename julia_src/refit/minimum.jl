# Whether a descent has ended at a minimum. It may instead have run out of steps or of digits, while
# a parameter goes to infinity or to the edge of the formula's domain.

# At a minimum, a full step promises less than this fraction of the variance of one row.
const SETTLED = 1.0e-7
# With this much independence, a column is beyond the reach of rounding.
const CLEAR_INDEPENDENCE = 1.0e-8

"Descend to full precision. Return the fit, and whether it is a minimum."
function finish!(objective::Objective, values::Vector{Float64}, monitor::Monitor)::Tuple{
    Fit,
    Bool,
}
    model, rows = load!(objective).model, row_count(objective.data)
    iterations = clamp(20_000_000 ÷ rows, 40, 2000)
    fit = Fit(values, Inf)
    move_to!(objective, values)
    for _ in 1:4
        fit = descend!(objective, iterations, 1.0e-18, monitor)
        fit.error < Inf && !monitor.was_interrupted || break
        fits_exactly(objective, fit.error) && return fit, true
        linearize!(objective)
        is_in_range(objective) || break
        rank = column_rank(objective.triangle, 0.0)
        clear = column_rank(objective.triangle, CLEAR_INDEPENDENCE) == rank
        blur = rounding(objective, fit.error)
        linearize_within_bounds!(objective)
        level = explained(objective.triangle, 1) <= SETTLED * fit.error / rows + blur
        # Here the formula has lost a freedom that it has elsewhere: it is at one of its limits.
        rank < parameter_count(model) && rank < usual_rank(objective) && break
        level && return fit, true
        clear || break
        # The derivatives mislead at a kink, as of abs(x - c), and at a fold, as of c^2.
        lower, enclosed = probe!(objective, fit, 100 * blur)
        lower === nothing && return fit, enclosed
        fit = lower
        move_to!(objective, fit.parameters)
    end
    return fit, false
end

"Whether the parameters and the derivatives by them are clear of overflow and underflow."
function is_in_range(objective::Objective)::Bool
    for (j, value) in enumerate(parameters(objective))
        value == 0 || 1.0e-305 < abs(value) < 1.0e305 || return false
        objective.triangle.norms[j] < 1.0e305 || return false
    end
    return true
end

"""
Move each parameter either way until the error changes by the `margin`. Return a lower fit if one
is met, and whether the error rose every time.
"""
function probe!(objective::Objective, fit::Fit, margin::Float64)::Tuple{
    Union{Nothing, Fit},
    Bool,
}
    model, enclosed = objective.model, true
    for j in nonlinear_parameters(model), direction in (-1.0, 1.0)
        value = fit.parameters[j]
        value == (direction > 0 ? model.upper : model.lower) && continue
        distance, error = 1.0e-10 * max(abs(value), 1.0e-20), fit.error
        for _ in 1:24
            move_to!(objective, fit.parameters)
            parameters(objective)[j] = clamp(
                value + direction * distance,
                model.lower,
                model.upper,
            )
            error = project!(objective)
            abs(error - fit.error) > margin && break
            distance *= 10
        end
        error < fit.error - margin && return present_fit(objective, error), false
        enclosed &= fit.error + margin < error < Inf
    end
    return nothing, enclosed
end

"`data` with each column counted from its origin."
function counted_from(data::Dataset, origins::Vector{Float64})::Dataset
    X = zeros(row_count(data), column_count(data))
    for column in 1:column_count(data), row in 1:row_count(data)
        X[row, column] = data.X[row, column] - origins[column]
    end
    return Dataset(Inputs(X), data.y, data.weights)
end

"The number of parameters that rows like these determine at most values, given digits enough."
function usual_rank(objective::Objective)::Int
    generator, rows = Generator(0), row_count(objective.data)
    data = sample_rows(objective.data, BLOCK_ROWS, generator)
    # A column far from zero hides the differences between its powers. It is brought near, not to 0.
    origins = column_origins(data)
    for column in eachindex(origins)
        low, high = extrema(column_values(data, column))
        origins[column] == 0 || (origins[column] -= (high - low) / 2)
    end
    near = Objective(objective.model, counted_from(data, origins))
    drawer, rank = Drawer(near, generator, rows), 0
    for _ in 1:60
        draw!(drawer, nonlinear_parameters(near.model))
        linearize!(near) &&
            (rank = max(rank, column_rank(near.triangle, CLEAR_INDEPENDENCE)))
    end
    load!(objective)
    return rank
end
