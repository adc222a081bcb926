# What the user must be told of a refit. A given formula has no rivals, so it is never called a law.

"The residuals are examined on this many rows at most, after so many steps under each kind of noise."
const REVIEW = (rows = 2048, iterations = 30)
"Scatter that grows with the target is reported if that saves this many bits."
const UNEVEN_BITS = 7.0

"""
`misfits` say that the residuals are not noise, and then neighbours may have a `correlation`.
`cautions` are the other findings.
"""
struct Review
    misfits::Vector{Finding}
    cautions::Vector{Finding}
    correlation::Float64
end

Review() = Review(Finding[], Finding[], 0.0)

"""
Examine the residuals of the `fitted` tree as the search would: under the kind of noise that suits
them, and without stray rows. Neither changes the fit, but neither is then taken for a pattern.
"""
function Review(problem::Problem, fitted::Tree, model::Model)
    data = sample_rows(problem.train, REVIEW.rows, Generator(problem.seed))
    whole = data === problem.train
    observations = Observations(with_data(problem, data, nothing), whole, whole)
    names = String[string(j) for j in model.positions]
    proposal, space = Proposal(fitted, 0.0, 0.0, false, "", names, Float64[]),
        any_tree(problem.space)
    answer, even = nothing, nothing
    for likelihood in observations.likelihoods
        appraisal = appraise(observations, proposal, REVIEW.iterations, [likelihood], space)
        # Noise cannot be in proportion to a curve that is 0 on some row.
        appraisal === nothing && continue
        even === nothing && (answer = even = appraisal)
        appraisal.candidate.score < answer.candidate.score && (answer = appraisal)
    end
    answer === nothing && return Review()
    found, others = misfits(observations, answer, true), Finding[]
    if isempty(found)
        even.candidate.score - answer.candidate.score > UNEVEN_BITS &&
            !is_exact(answer) &&
            push!(others, finding("uneven_noise"))
        tree, strays = answer.candidate.tree, answer.candidate.outliers
        isempty(strays) ||
            push!(others, far_rows(tree, strays, evaluate(tree, data.X), data))
    end
    for entry in cautions(observations, answer)[1]
        entry["kind"] in ("copies", "pole", "few_rows") && push!(others, entry)
    end
    return Review(found, others, isempty(found) ? 0.0 : even.correlation)
end

"A space with the bounds of `space`, but with every operator."
function any_tree(space::Space)::Space
    operators = Operator[OPERATORS; space.operators]
    lower, upper = space.constant_lower, space.constant_upper
    return Space(operators, UNLIMITED, UNLIMITED, UNLIMITED, lower, upper, false, Int[])
end

"How many `strays` there are, and where the furthest from what `tree` has `predicted` is."
function far_rows(
    tree::Tree,
    strays::Vector{Int},
    predicted::Vector{Float64},
    data::Dataset,
)::Finding
    worst, most = strays[1], 0.0
    for row in strays
        distance = row_weight(data, row) * (data.y[row] - predicted[row])^2
        distance > most && ((worst, most) = (row, distance))
    end
    columns = tree_columns(tree)
    column = isempty(columns) ? 1 : columns[1]
    entry = finding("far_rows", column, "position", data.X[worst, column])
    entry["count"] = length(strays)
    return entry
end

"Whether a fit of `rank` constants states the targets in fewer bits than their mean does."
function beats_mean(likelihood::Likelihood, objective::Objective, fit::Fit, rank::Int)::Bool
    return data_bits(likelihood, fit.error, rank) <
        data_bits(likelihood, scatter(objective), 1)
end

"A finding for each group of constants that change together, named by their positions from 0."
function inseparable_findings(model::Model, uncertainty::Uncertainty)::Vector{Finding}
    found = Finding[]
    for group in uncertainty.inseparable
        positions = Any[]
        for (i, j) in enumerate(model.positions)
            j in group && push!(positions, i - 1)
        end
        push!(found, finding("inseparable", 0, "constants", positions))
    end
    return found
end

"""
For a `fit` that is no minimum: the columns far from zero, each with a round origin, if a minimum is
reached once they are counted from there. A Float64 holds neither exp(year) nor a cubic in Unix time.
"""
function origin_findings(
    objective::Objective,
    fit::Fit,
    columns::Vector{Int},
    monitor::Monitor,
)::Vector{Finding}
    data, model, found = objective.data, objective.model, Finding[]
    origins = column_origins(data)
    for column in columns
        origins[column] == 0 && continue
        low, high = extrema(column_values(data, column))
        unit = exp10(floor(log10(high - low)))
        origins[column] = unit * floor(low / unit)
        push!(found, finding("far_origin", column, "position", origins[column]))
    end
    isempty(found) && return found
    k = parameter_count(model)
    near = Objective(model, counted_from(data, origins))
    trial, is_minimum = least_squares(
        near,
        Start(ones(k), fill(false, k)),
        Generator(0),
        monitor,
    )
    load!(objective)
    return is_minimum && trial.error <= 1.001 * fit.error ? found : Finding[]
end
