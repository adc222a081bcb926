# A formula's score: its description length under the kind of noise that suits it best.

"""
A formula to be judged. Its structure costs `bits`, and on measured data the `surcharge` too. It is
`scale_free` if it holds in any units. A named `family` has `parameters`, a name for each constant, and
`widths`: for each distinct one, the range that it could have had, or 0 for its own size.
"""
struct Proposal
    tree::Tree
    bits::Float64
    surcharge::Float64
    scale_free::Bool
    family::String
    parameters::Vector{String}
    widths::Vector{Float64}
end

function Proposal(tree::Tree, bits::Float64, surcharge::Float64, scale_free::Bool)
    return Proposal(tree, bits, surcharge, scale_free, "", String[], Float64[])
end

function with_tree(proposal::Proposal, tree::Tree)::Proposal
    p = proposal
    return Proposal(
        tree,
        p.bits,
        p.surcharge,
        p.scale_free,
        p.family,
        p.parameters,
        p.widths,
    )
end

"""
A proposal, fitted and scored. It has this many distinct `constants`. Its `noisiness` runs from 0 on
precise data to 1 on measured data, and `correlation` is that of neighbouring residuals if they drift.
`residual_bits` is the part of its score that states the residuals.
"""
struct Appraisal
    proposal::Proposal
    candidate::Candidate
    likelihood::Likelihood
    constants::Int
    noisiness::Float64
    correlation::Float64
    residual_bits::Float64
end

function with_candidate(appraisal::Appraisal, candidate::Candidate)::Appraisal
    a = appraisal
    return Appraisal(
        a.proposal,
        candidate,
        a.likelihood,
        a.constants,
        a.noisiness,
        a.correlation,
        a.residual_bits,
    )
end

"One fit of a formula: its `parameters`, its values, and the bits that state the data given it."
struct Trial
    likelihood::Likelihood
    parameters::Vector{Float64}
    predicted::Vector{Float64}
    bits::Float64
    correlation::Float64
end

"Below this relative noise it makes no difference whether targets or predictions give the weights."
const REWEIGHTED_NOISE = 1.0e-3

function fit_trial!(
    fitter::Fitter,
    observations::Observations,
    likelihood::Likelihood,
    iterations::Int,
)::Trial
    data, k = observations.problem.train, length(fitter.tape.parameters)
    error = minimize!(fitter, data, likelihood.precision, iterations, 1.0e-12)
    predicted = predictions!(fitter, data)
    if likelihood.kind == RELATIVE &&
            k > 0 &&
            REWEIGHTED_NOISE < deviation(likelihood, error, k) < 1
        minimize!(
            fitter,
            data,
            precision_about(likelihood, data, predicted),
            iterations,
            1.0e-12,
        )
        predicted = predictions!(fitter, data)
    end
    bits = data_bits(likelihood, data, predicted, k) +
        peak_bits(observations, likelihood.strays, predicted)
    saving, correlation = 0.0, 0.0
    if observations.may_drift && bits < Inf
        residuals = residuals_of(likelihood, data, predicted)
        saving, correlation = drift_saving(residuals, likelihood, observations.order)
    end
    return Trial(
        likelihood,
        copy(fitter.tape.parameters),
        predicted,
        bits - saving,
        correlation,
    )
end

"The best fit under each of `likelihoods`, with all rows and without its strays."
function best_trial!(
    fitter::Fitter,
    observations::Observations,
    likelihoods::Vector{Likelihood},
    iterations::Int,
)::Trial
    parameters, data = fitter.tape.parameters, observations.problem.train
    start, trials = copy(parameters), Trial[]
    for likelihood in likelihoods
        push!(trials, fit_trial!(fitter, observations, likelihood, iterations))
        if observations.robust
            # The start may be a fit without the strays, from which they stand out best.
            copyto!(parameters, start)
            strays = find_strays!(fitter, data, likelihood, iterations)
            if !isempty(strays)
                without = likelihood_without(observations, likelihood.kind, strays)
                push!(trials, fit_trial!(fitter, observations, without, iterations))
            end
        end
        copyto!(parameters, start)
    end
    chosen = trials[1]
    for trial in trials
        trial.bits < chosen.bits - 1.0e-6 && (chosen = trial)
    end
    copyto!(parameters, chosen.parameters)
    return chosen
end

"""
    appraise(observations, proposal, iterations, likelihoods, space) ->  Union{Nothing,Appraisal}

Fit and score `proposal`; `nothing` where it is undefined on some row, or leaves the allowed space.
"""
function appraise(
    observations::Observations,
    proposal::Proposal,
    iterations::Int,
    likelihoods::Vector{Likelihood} = observations.likelihoods,
    space::Space = observations.problem.space,
)::Union{Nothing, Appraisal}
    problem = observations.problem
    data = problem.train
    fitter, positions = tied_fitter(proposal.tree, proposal.parameters, space)
    trial = best_trial!(fitter, observations, likelihoods, iterations)
    likelihood, k = trial.likelihood, length(trial.parameters)
    tree = with_constants(proposal.tree, trial.parameters[positions])
    mse = data === observations.all ?
        mean_squared_error(trial.predicted, data) :
        mean_squared_error(tree, observations.all)
    isfinite(mse) && isfinite(trial.bits) || return nothing
    precision = precision_about(likelihood, data, trial.predicted)
    error = sum(abs2, residuals_of(likelihood, data, trial.predicted))
    noise = counted_rows(likelihood) > k ?
        believed_noise(likelihood, deviation(likelihood, error, k)) :
        NaN
    level = problem.noise > 0 ? problem.noise : noise
    errors = standard_errors!(fitter, data, precision, level)
    measured = has_free_constants(space) ?
        noisiness(likelihood, max(noise, problem.noise)) :
        0.0
    score = proposal.bits + trial.bits
    if measured > 0
        score += measured *
            measured_bits(proposal, fitter, likelihood, max(noise, likelihood.floor))
        has_variable(tree) &&
            !isempty(singular_point(tree, data)) &&
            (score += measured * POLE_BITS / length(tree_columns(tree))^2)
    end
    validation_mse, held_out = validation_score(
        tree,
        problem.validation,
        observations.validation_likelihoods,
    )
    tidy = isempty(proposal.parameters) ? with_positive_terms(tree) : tree
    admits(space, tidy) ? (tree = tidy) : admits(space, tree) || return nothing
    candidate = Candidate(
        tree,
        tree_size(tree),
        mse,
        validation_mse,
        errors[positions],
        noise,
        likelihood.kind,
        score + held_out + TIE_BITS * tree_size(tree),
        nothing,
        proposal.family,
        proposal.parameters,
        original_rows(observations, likelihood.strays),
    )
    residual_bits = trial.bits +
        held_out -
        k * constant_bits(likelihood, max(noise, likelihood.floor))
    return Appraisal(
        with_tree(proposal, tree),
        candidate,
        likelihood,
        k,
        measured,
        trial.correlation,
        residual_bits,
    )
end

"What the prior for measured data changes in the cost of a fit, whose normal matrix `fitter` holds."
function measured_bits(
    proposal::Proposal,
    fitter::Fitter,
    likelihood::Likelihood,
    noise::Float64,
)::Float64
    values = fitter.tape.parameters
    proposal.scale_free && !isempty(values) && !isnan(noise) || return proposal.surcharge
    # Among several inputs the flat charge stays, since far more formulas have been tried.
    share = curve_share(length(tree_columns(proposal.tree)))
    share > 0 || return proposal.surcharge
    change = evidence_bits(fitter, proposal.widths, likelihood, noise) -
        length(values) * constant_bits(likelihood, noise)
    return proposal.surcharge + (isfinite(change) ? share * change : 0.0)
end

"The rows of the table as it was given that are, or repeat, the distinct `rows`."
function original_rows(observations::Observations, rows::Vector{Int})::Vector{Int}
    (isempty(observations.distinct) || isempty(rows)) && return rows
    return Int[row for (row, place) in enumerate(observations.distinct) if place in rows]
end

"`appraisal` with a band for its candidate."
function banded(appraisal::Appraisal, observations::Observations)::Appraisal
    a = appraisal
    candidate = with_band(
        a.candidate,
        observations.problem,
        a.likelihood,
        !a.proposal.scale_free,
        a.correlation,
    )
    return with_candidate(a, candidate)
end
