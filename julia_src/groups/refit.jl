# A given formula on groups. Which constants differ is decided as in the search, under the noise that suits
# the rows and without strays; the values are then plain least squares, as in any refit.

"The user's formula as a shape whose finder is the refit's own, and the formula's inseparable constants."
function given_shape(question::Question, table::Table)::Tuple{Shape, Vector{Finding}}
    problem, monitor, options = question.problem, question.monitor, copy(question.options)
    ties = Vector{Int}(something(take_list!(options, "ties", Integer), Any[]))
    unstarted = Vector{Int}(something(take_list!(options, "unstarted", Integer), Any[]))
    model, start = model_and_start(problem, ties, unstarted)
    function finder(data::Dataset, ::NoiseKind)::Union{Nothing, Tree}
        fit, _ = least_squares(
            Objective(model, data),
            start,
            Generator(problem.seed),
            monitor,
        )
        return fit.error < Inf ?
            with_constants(problem.initial::Tree, fit.parameters[model.positions]) :
            nothing
    end
    largest, k = table.parts[by_size(table.parts)[1]], length(start.values)
    tree = finder(row_count(largest) > 2 * k ? largest : rows_of(table), ABSOLUTE)
    tree === nothing && (tree = problem.initial::Tree)
    shape = verbatim_shape(tree, String[string(j) for j in model.positions], table)
    probe, inseparable = probe_of(tree, table), Finding[]
    if probe !== nothing
        fit = Fit(parameters_of(tree, model.positions), 0.0)
        inseparable = inseparable_findings(model, Uncertainty(Objective(model, probe), fit))
    end
    return Shape(shape.proposal, shape.roles, shape.origins, shape.starts, finder),
        inseparable
end

"The plain least squares of all rows, from the account of `standing`, and whether it is a minimum."
function plain_account(standing::Standing)::Tuple{Account, Bool}
    table, start = standing.table, branch(standing.account.fit)
    likelihood = table.observations.likelihoods[1]
    start.precisions = split_rows(likelihood.precision, table)
    start.noise = credible_noise(
        likelihood,
        deviation(
            likelihood,
            sum(abs2, residuals_of(likelihood, rows_of(table), predictions(start))),
            constant_count(start),
        ),
    )
    fit, is_minimum = released(descend(start, likelihood, CAREFUL_FIT)[1])
    return Account(fit, likelihood, Float64[], 0.0, standing.account.bits), is_minimum
end

"What the plain least squares overlooks, by the account of `standing`."
function overlooked(standing::Standing)::Vector{Finding}
    account, data, found = standing.account, rows_of(standing.table), Finding[]
    is_exact(standing.appraisal) && return found
    (account.likelihood.kind == RELATIVE || !isempty(account.scales)) &&
        is_clearly_uneven(standing) &&
        push!(found, finding("uneven_noise"))
    strays = account.likelihood.strays
    isempty(strays) ||
        push!(
            found,
            far_rows(typical_tree(standing), strays, predictions(account.fit), data),
        )
    return found
end

function is_clearly_uneven(standing::Standing)::Bool
    account, table = standing.account, standing.table
    plain = Account(account.fit, table.observations.likelihoods[1], Float64[], 0.0, Inf)
    even = revised_account(
        plain,
        account.likelihood.strays,
        Float64[],
        0.0,
        standing.shape.proposal,
        table,
    )
    return even.bits - account.bits > UNEVEN_BITS
end

function refit_groups(question::Question)::Answer
    problem, monitor = question.problem, question.monitor
    monitor.time_limit = Inf
    table = Table(problem, question.train, collect(eachindex(question.train.members)), true)
    shape, inseparable = given_shape(question, table)
    standing = standing_of(shape, table, table.observations.likelihoods, nothing, monitor)
    is_interrupted(monitor) &&
        standing === nothing &&
        return Answer(Outcome(INTERRUPTED, Candidate[]))
    standing === nothing &&
        throw(ArgumentError(
            "no constants were found with which the formula is defined on the rows of every group",
        ))
    account, is_minimum = plain_account(standing)
    candidate, variation = reported(question, standing, account)
    for entry in inseparable, position in entry["constants"]::Vector{
            Any,
        }, errors in variation.errors
        errors[position::Int + 1] = NaN
    end
    status = monitor.was_interrupted ? INTERRUPTED : is_minimum ? CONVERGED : WORK_LIMIT
    outcome, examination = Outcome(status, [candidate]), examine(question, standing)
    found = [inseparable; examination.misfits]
    status == WORK_LIMIT && pushfirst!(found, finding("no_minimum"))
    isempty(examination.misfits) && append!(found, overlooked(standing))
    append!(found, filter(entry -> entry["kind"] != "few_levels", examination.cautions))
    # The user has paid for the formula's structure.
    futile = has_variable(candidate.tree) &&
        examination.tested &&
        examination.over_constant + shape.proposal.bits < 0
    futile && push!(found, finding("no_gain"))
    (futile || !isempty(examination.misfits)) &&
        (outcome.diagnostics["verdict"] = futile ? "none" : "approximation")
    outcome.diagnostics["findings"] = append!(
        append!(Any[], found),
        group_findings(standing, account),
    )
    variations = IdDict{Tree, Variation}()
    variations[candidate.tree] = variation
    return Answer(outcome, variations, account.fit)
end
