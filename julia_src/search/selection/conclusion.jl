# From the finalists to the outcome: the refit on all rows, the rivals, the bands and the verdict.

"An estimate of the seconds that the refit on all rows needs."
function refit_seconds(selection::Selection)::Float64
    rows = row_count(selection.problem.train)
    return rows > POOL_ROWS ? FINAL_FIT.row_seconds * rows : 0.0
end

"Have a plain formula lead if an intricate leader leaves a pattern too."
function prefer_plain!(selection::Selection)::Nothing
    chosen, sample = leader(selection), selection.observations
    chosen !== nothing && sample.sole && sample.all === selection.problem.train ||
        return nothing
    leading, finalists = appraisal_of(chosen), selection.finalists
    is_intricate(leading) && !isempty(misfits(sample, leading, true)) || return nothing
    bits = intricacy_bits(Appraisal[appraisal_of(f) for f in finalists], leading)
    empty!(selection.pool.candidates)
    for (i, f) in enumerate(finalists)
        appraisal = appraisal_of(f)
        if is_intricate(appraisal)
            appraisal = with_candidate(
                appraisal,
                revised(appraisal.candidate; score = score_of(f.contender) + bits),
            )
            finalists[i] = Finalist(
                Contender(appraisal, f.contender.unrounded),
                f.form,
                f.loose,
                f.origins,
            )
        end
        keep!(selection.pool, appraisal.candidate)
    end
    return nothing
end

"The outcome of a search that ended with `status`. `doubts` are its findings against any law."
function conclude(
    selection::Selection,
    status::Status,
    doubts::Vector{Finding},
    monitor::Monitor,
)::Outcome
    prefer_plain!(selection)
    leading = leader(selection)
    leading === nothing &&
        return Outcome(status == CONVERGED ? INFEASIBLE : status, Candidate[])
    sample, problem = selection.observations, selection.problem
    contenders = Contender[finalist.contender for finalist in selection.finalists]
    rivals, lead = rank_rivals(contenders, leading.contender, sample)
    answer, contenders = rivals[1].appraisal, shortlist(selection, rivals)
    whole = sample.all === problem.train && sample.problem.validation === problem.validation
    contenders = whole ?
        Contender[with_bands(c, sample) for c in contenders] :
        refit_on_all_rows(selection, contenders, monitor)
    isempty(contenders) && return Outcome(INFEASIBLE, Candidate[])
    pool = Pool(sample.problem)
    for contender in contenders
        keep!(pool, contender.appraisal.candidate)
    end
    chosen = best(pool.candidates)
    if whole
        rivals = contenders[1:length(rivals)]
    else
        # All the rows may overturn the sample's choice. Its residuals are still examined on the sample.
        first = contenders[
            findfirst(c -> c.appraisal.candidate === chosen, contenders)::Int,
        ]
        answer = something(
            appraised(sample, first.appraisal.proposal, POLISH_FIT.iterations),
            answer,
        )
        rivals, _ = rank_rivals(contenders, first, sample, answer.likelihood)
    end
    candidates = filter!(candidate -> !respells(candidate, chosen), front(pool))
    larger = count(candidate -> candidate.size > chosen.size, candidates)
    outcome = Outcome(
        status,
        resize!(candidates, length(candidates) - max(larger - MAX_LARGER, 0)),
    )
    outcome.rivals = Candidate[rival.appraisal.candidate for rival in rivals]
    outcome.probabilities = probabilities(rivals)
    isnan(lead) || (outcome.diagnostics["lead"] = lead)
    judge!(outcome.diagnostics, sample, answer, rivals, doubts, POLISH_FIT.iterations)
    return outcome
end

"Whether `candidate` is the `chosen` named curve again, in other constants."
function respells(candidate::Candidate, chosen::Candidate)::Bool
    return candidate !== chosen &&
        !isempty(chosen.family) &&
        abs(candidate.train_mse - chosen.train_mse) <
            RESPELLING_TOLERANCE * chosen.train_mse
end

"The `rivals`; then the answer as it was before snapping, which more rows may prefer; then the front."
function shortlist(selection::Selection, rivals::Vector{Contender})::Vector{Contender}
    listed, chosen = copy(rivals), leader(selection)::Finalist
    add!(contender::Contender) = any(other -> other === contender, listed) ||
        push!(listed, contender)
    for finalist in selection.finalists
        finalist.form === chosen.loose !== chosen.form && add!(finalist.contender)
    end
    for candidate in front(selection.pool), finalist in selection.finalists
        appraisal_of(finalist).candidate === candidate && add!(finalist.contender)
    end
    return listed
end

function with_bands(contender::Contender, observations::Observations)::Contender
    return Contender(banded(contender.appraisal, observations), contender.unrounded)
end

"Refit `contenders` on all rows, in their order: the first whatever the time, and the rest as it allows."
function refit_on_all_rows(
    selection::Selection,
    contenders::Vector{Contender},
    monitor::Monitor,
)::Vector{Contender}
    observations, refitted = Observations(selection.problem, selection.observations),
        Contender[]
    kind = contenders[1].appraisal.likelihood.kind
    likelihoods = filter(likelihood -> likelihood.kind == kind, observations.likelihoods)
    for contender in contenders
        !isempty(refitted) && should_stop(monitor) && break
        appraisal = appraised(
            observations,
            contender.appraisal.proposal,
            FINAL_ITERATIONS,
            likelihoods,
        )
        appraisal === nothing ||
            push!(
                refitted,
                with_bands(Contender(appraisal, contender.unrounded), observations),
            )
    end
    return refitted
end
