# The stages of a fit: from the user's start, from any start, and to the plainest of equal fits.

"The best fit on all rows, and whether it is a minimum."
function least_squares(
    objective::Objective,
    start::Start,
    generator::Generator,
    monitor::Monitor,
)::Tuple{Fit, Bool}
    model, rows = objective.model, row_count(objective.data)
    nonlinear, open = nonlinear_parameters(model), Int[]
    isempty(nonlinear) && return finish!(objective, start.values, monitor)
    for j in nonlinear
        start.given[j] || push!(open, j)
    end
    # The user's start comes first, and then any start. A large table has a second, larger sample,
    # which looks where the fit from the first is poor.
    fit, is_minimum, honoured = Fit(start.values, Inf), false, false
    for stage in (length(open) < length(nonlinear) ? 1 : 2):(rows > BLOCK_ROWS ? 3 : 2)
        signal = stage == 3 && fit.error < Inf ?
            residuals!(move_to!(objective, fit.parameters)) :
            deviations(objective)
        size = stage == 2 ? BLOCK_ROWS : held_rows(model)
        sample = sampled(objective, signal, size, generator)
        drawer = Drawer(sample, generator, rows)
        found = explore!(drawer, fit.parameters, stage == 1 ? open : nonlinear, monitor)
        trial, settled = finish!(objective, found.parameters, monitor)
        if trial.error <
                fit.error * (1 - needed_gain(objective, honoured, is_minimum, settled))
            fit, is_minimum, honoured = trial, settled, stage == 1
        end
        monitor.was_interrupted && return fit, false
    end
    fit.error < Inf || return fit, false
    linearize!(move_to!(load!(objective), fit.parameters))
    margin = 1.0e-6 * fit.error + 100 * rounding(objective, fit.error)
    sample = sampled(objective, deviations(objective), BLOCK_ROWS, generator)
    trial, settled = finish!(objective, plainest(sample, fit.parameters, start), monitor)
    trial.error <= fit.error + margin &&
        settled >= is_minimum &&
        ((fit, is_minimum) = (trial, settled))
    # Far from zero, the last step in a frequency can take a phase several turns on.
    values = copy(fit.parameters)
    wind_back!(values, phases_of(load!(sample), values, start))
    error = squared_error!(move_to!(load!(objective), values))
    return error <= fit.error + margin ? present_fit(objective, error) : fit, is_minimum
end

"""
The fraction of the error that a new fit must gain. A minimum reached from the user's start yields
only to a fit that is better by the variance of one row, or by 5%.
"""
function needed_gain(
    objective::Objective,
    honoured::Bool,
    is_minimum::Bool,
    settled::Bool,
)::Float64
    is_minimum || return settled ? -1.0e-6 : 0.0
    freedom = row_count(objective.data) - parameter_count(objective.model)
    return honoured ? 1 / max(freedom, 20) : 1.0e-7
end
