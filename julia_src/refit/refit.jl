# Fitting the constants of a formula that the user gives. docs/refit.md describes the method.

"""
Fit the constants of `problem.initial` by weighted least squares, and keep its shape. `ties`, unless
empty, numbers the constants from left to right; those with one number are one parameter. The
constants at the `unstarted` positions, from 1, have values that the user did not choose.
"""
function run_refit(
    problem::Problem,
    ties::Vector{Int},
    unstarted::Vector{Int},
    monitor::Monitor,
)::Outcome
    tree, data = problem.initial, problem.train
    model, start = model_and_start(problem, ties, unstarted)
    objective = Objective(model, data)
    objective.power > 1.0e-290 ||
        all(iszero, data.y) ||
        throw(ArgumentError("the targets are too small to be squared; use a smaller unit"))
    fit, is_minimum = least_squares(objective, start, Generator(problem.seed), monitor)
    if fit.error == Inf
        monitor.was_interrupted && return Outcome(INTERRUPTED, Candidate[])
        refuse_undefined(tree, data, "at its starting values, and no others were found")
        throw(ArgumentError("the formula overflows at all the starting values tried"))
    end
    uncertainty = Uncertainty(objective, fit)
    # Few fits come this way, so it is compiled only for those.
    long = needs_many_digits(objective) ?
        Base.invokelatest(solve_in_many_digits, objective, monitor) :
        nothing
    if long isa Tuple{Fit, Uncertainty, Float64}
        is_minimum = is_within_rounding(objective, long[1].error, long[3])
        (is_minimum || long[1].error < fit.error) &&
            ((fit, uncertainty) = (long[1], long[2]))
    end
    return conclude(problem, objective, fit, uncertainty, is_minimum, monitor)
end

function model_and_start(
    problem::Problem,
    ties::Vector{Int},
    unstarted::Vector{Int},
)::Tuple{Model, Start}
    tree, data, space = problem.initial, problem.train, problem.space
    tree === nothing && throw(ArgumentError("refit needs a formula"))
    values = constants(tree)
    count = length(values)
    length(ties) in (0, count) || reject_setting("ties", "as long as there are constants")
    labels = isempty(ties) ? collect(1:count) : ties
    model = Model(tree, labels, space.constant_lower, space.constant_upper)
    start = Start(zeros(parameter_count(model)), fill(true, parameter_count(model)))
    for i in count:-1:1
        start.values[model.positions[i]] = values[i]
    end
    for i in unstarted
        1 <= i <= count || reject_setting("unstarted", "positions among the constants")
        start.given[model.positions[i]] = false
    end
    isempty(unstarted) && refuse_undefined(tree, data, "at its starting values")
    return model, start
end

function refuse_undefined(tree::Tree, data::Dataset, when::String)::Nothing
    for (row, value) in enumerate(evaluate(tree, data.X))
        isfinite(value) ||
            throw(ArgumentError(
                "the formula is undefined on row $(row - 1) (counted from 0) $when",
            ))
    end
    return nothing
end

"Whether rounding adds under 2% to the `least` error, or a millionth of the targets' scatter."
function is_within_rounding(objective::Objective, error::Float64, least::Float64)::Bool
    return error <= 1.02 * least + 1.0e-6 * scatter(objective)
end

"The outcome of `fit`. Its verdict is \"none\", \"approximation\", or absent if nothing is amiss."
function conclude(
    problem::Problem,
    objective::Objective,
    fit::Fit,
    uncertainty::Uncertainty,
    is_minimum::Bool,
    monitor::Monitor,
)::Outcome
    model, rank = objective.model, length(uncertainty.directions)
    fitted = with_constants(problem.initial::Tree, fit.parameters[model.positions])
    likelihood = Likelihood(problem.train, ABSOLUTE, problem.noise)
    found, review, verdict = Finding[], Review(), ""
    if !is_minimum && !monitor.was_interrupted
        # Few fits come this way, so it is compiled only for those.
        columns = tree_columns(fitted)
        append!(found, Base.invokelatest(origin_findings, objective, fit, columns, monitor))
    end
    # With a column too far from zero, all else that is amiss comes of that.
    if isempty(found) && !monitor.was_interrupted
        found, review = inseparable_findings(model, uncertainty),
            Review(problem, fitted, model)
        append!(append!(found, review.misfits), review.cautions)
        testable = row_count(problem.train) > rank + 1 &&
            !fits_exactly(objective, fit.error)
        # A constant is asked for as the mean, and fails only where the targets have a pattern.
        futile = has_variable(fitted) ?
            testable && !beats_mean(likelihood, objective, fit, rank) :
            !isempty(review.misfits)
        futile && has_variable(fitted) && push!(found, finding("no_gain"))
        verdict = futile ? "none" : isempty(review.misfits) ? "" : "approximation"
    end
    status = monitor.was_interrupted ? INTERRUPTED : is_minimum ? CONVERGED : WORK_LIMIT
    status == WORK_LIMIT && pushfirst!(found, finding("no_minimum"))
    candidate = fitted_candidate(
        problem,
        likelihood,
        fitted,
        model,
        fit,
        uncertainty,
        review,
    )
    outcome = Outcome(status, [candidate])
    outcome.diagnostics["findings"] = append!(Any[], found)
    isempty(verdict) || (outcome.diagnostics["verdict"] = verdict)
    return outcome
end

function fitted_candidate(
    problem::Problem,
    likelihood::Likelihood,
    fitted::Tree,
    model::Model,
    fit::Fit,
    uncertainty::Uncertainty,
    review::Review,
)::Candidate
    data, validation = problem.train, problem.validation
    rank = length(uncertainty.directions)
    freedom = Float64(row_count(data) - rank)
    noise = freedom > 0 ? deviation(likelihood, fit.error, rank) : NaN
    level, freedom = problem.noise > 0 ? (problem.noise, Inf) : (noise, freedom)
    errors = Float64[]
    for j in model.positions
        push!(errors, level * standard_error(uncertainty, j))
    end
    factor, ρ = band_factor(uncertainty, model.positions, level), review.correlation
    # The part of the residuals that neighbours share is the formula's own error, not noise.
    drift = ρ > 0 ? noise * sqrt(ρ) : 0.0
    rest = problem.noise > 0 ? level : level * sqrt(1 - ρ)
    return Candidate(
        fitted,
        tree_size(fitted),
        mean_squared_error(fitted, data),
        validation === nothing ? NaN : mean_squared_error(fitted, validation),
        errors,
        noise,
        ABSOLUTE,
        structure_bits(fitted, data) + data_bits(likelihood, fit.error, rank),
        factor === nothing ? nothing : Band(fitted, factor, freedom, rest, ABSOLUTE, drift),
    )
end
