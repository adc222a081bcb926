# From the standings to the answer: the refit on all groups, the front, the rivals and the verdict.

function misfits_of(standing::Standing, convincing::Bool)::Vector{Finding}
    table = standing.table
    sets = replicates_within(table, collect(1:column_count(rows_of(table))))
    residuals, observations = residuals_in(standing.account, table), table.observations
    found = misfits(observations, standing.appraisal, convincing, residuals, sets)
    for entry in found
        # Within a group the table is usually in the order of its input.
        entry["kind"] == "row_order" &&
            observations.sole &&
            follows_axis(standing, residuals) ||
            continue
        merge!(entry, finding(convincing ? "pattern" : "drift", observations.axis))
    end
    return found
end

function follows_axis(standing::Standing, residuals::Vector{Float64})::Bool
    likelihood = standing.account.likelihood
    ρ, _ = neighbour_correlation(
        residuals,
        likelihood.precision,
        standing.table.observations.order,
    )
    return ρ * sqrt(counted_rows(likelihood)) > PATTERN_DEVIATIONS
end

"What a reader should know of the groups. `account` is the one that is reported for `standing`."
function group_findings(standing::Standing, account::Account)::Vector{Finding}
    found, fit, scales = Finding[], account.fit, account.scales
    if !any(fit.varies)
        group_count(fit) > 1 && push!(found, finding("all_shared"))
    elseif any(fit.held)
        push!(found, finding("thin_groups", 0, "count", count(fit.held)))
    end
    doubtful = Any[
        i - 1
        for (i, j) in enumerate(positions_of(standing.shape.proposal))
        if fit.varies[j] && standing.leads[j] < DOUBTFUL_BITS
    ]
    isempty(doubtful) || push!(found, finding("doubtful_groups", 0, "constants", doubtful))
    isempty(scales) ||
        push!(found, finding("group_noise", 0, "ratio", maximum(scales) / minimum(scales)))
    return found
end

"The cautions of an ordinary answer, and whether there are rows to spare once every group has its constants."
function cautions_of(question::Question, standing::Standing)::Tuple{Vector{Finding}, Bool}
    table, fit = standing.table, standing.account.fit
    found, tested = cautions(table.observations, standing.appraisal)
    # The typical curve may have a pole where no group has.
    filter!(entry -> entry["kind"] != "pole", found)
    columns, point = tree_columns(typical_tree(standing)), pole_of(standing.trees, table)
    isempty(point) || push!(found, pole_finding(point, columns))
    copies = row_count(question.train.data) - length(table.rows)
    copies > 0 && push!(found, finding("copies", 0, "count", copies))
    spare = length(replicates_within(table, columns)) - fitted_count(fit)
    (isempty(columns) || !tested || spare >= LAW.spare_levels) && return found, tested
    return push!(found, finding("few_rows")), false
end

function examine(question::Question, standing::Standing)::Examination
    table, appraisal = standing.table, standing.appraisal
    validation = isnan(appraisal.candidate.validation_mse) ? nothing : question.validation
    # The level is a yardstick, which need not meet any demand.
    free = without_demands(table)
    level = standing_of(
        level_shape(free),
        free,
        table.observations.likelihoods,
        validation,
        question.monitor,
    )
    over_constant = over_drift = has_variable(typical_tree(standing)) ? Inf : 0.0
    if level !== nothing && over_drift > 0
        over_drift = bits_of(level) - bits_of(standing)
        over_constant = over_drift +
            level.saving +
            appraisal.noisiness * appraisal.proposal.surcharge
    end
    others, tested = cautions_of(question, standing)
    return Examination(
        over_constant,
        over_drift,
        misfits_of(standing, over_constant >= CONVINCING_BITS),
        others,
        tested,
    )
end

"The front of `standings`, of which the first is the best."
function front_of(standings::Vector{Standing})::Vector{Standing}
    pool = Pool(standings[1].table.observations.problem)
    for standing in standings
        standing === standings[1] || !is_same_law(standing, standings[1]) || continue
        keep!(pool, standing.appraisal.candidate)
    end
    size, listed = standings[1].appraisal.candidate.size, Standing[]
    for candidate in front(pool), standing in standings
        standing.appraisal.candidate === candidate || continue
        count(other -> other.appraisal.candidate.size > size, listed) < MAX_LARGER &&
            push!(listed, standing)
    end
    return listed
end

"The answer with this `front` and these `rivals`, as yet without a verdict."
function answer_of(
    question::Question,
    front::Vector{Standing},
    rivals::Vector{Standing},
    status::Status,
)::Answer
    variations, candidates = IdDict{Tree, Variation}(), Candidate[]
    standings, chosen = [rivals; front], in_order(front)[1]
    account = final_account(chosen)
    for (place, standing) in enumerate(standings)
        first = findfirst(other -> other.trees === standing.trees, standings)::Int
        first < place && (push!(candidates, candidates[first]); continue)
        own = standing.trees === chosen.trees ? account : final_account(standing)
        candidate, variations[candidate.tree] = reported(question, standing, own)
        push!(candidates, candidate)
    end
    outcome = Outcome(status, candidates[(length(rivals) + 1):end])
    outcome.rivals = candidates[1:length(rivals)]
    outcome.diagnostics["findings"] = append!(Any[], group_findings(chosen, account))
    return Answer(outcome, variations, account.fit)
end

plainness(standing::Standing)::Float64 = standing.shape.proposal.bits +
    standing.shape.proposal.surcharge

"Whether `other` is the same fit as `standing` with as many constants, and more plainly written."
function is_plainer(other::Standing, standing::Standing)::Bool
    a, b = other.account.fit, standing.account.fit
    plainness(other) < plainness(standing) &&
        constant_count(a) == constant_count(b) &&
        fitted_count(a) == fitted_count(b) ||
        return false
    gaps, precision = predictions(a) - predictions(b), reduce(vcat, b.precisions)
    distance = sqrt(
        sum(row -> (precision[row] * gaps[row])^2, eachindex(gaps)) / length(gaps),
    )
    return distance < SAME_FIT_SHARE * b.noise && is_same_law(other, standing)
end

"""
`standings` without leaders that only respell a later one. Such a lead says which constants happen to be spread
more normally, and with many groups that outweighs any prior for the usual way to write a law.
"""
function without_respellings(standings::Vector{Standing})::Vector{Standing}
    while !isempty(standings)
        place = findfirst(other -> is_plainer(other, standings[1]), standings)
        place === nothing && break
        plain = standings[place]
        standings = [
            with_score(plain, bits_of(standings[1]))
            filter(other -> other.trees !== plain.trees, standings[2:end])
        ]
    end
    return standings
end

"Refit the best of `standings` on the `whole` table: one whatever the time, and the rest as it allows."
function finalists(question::Question, standings::Vector{Standing}, whole::Table)::Vector{
    Standing,
}
    standings[1].table === whole && return standings
    listed, refitted = different_laws(standings, LEAST_FINALISTS), Standing[]
    # The sample may also have been too small to tell the leader from another way to write it.
    for standing in [standings[1:min(end, LEAST_FINALISTS)]; front_of(standings)]
        any(other -> other.trees === standing.trees, listed) || push!(listed, standing)
    end
    for standing in listed
        !isempty(refitted) && should_stop(question.monitor) && break
        wider = extended(standing, whole, question.validation, question.monitor)
        wider === nothing || push!(refitted, wider)
    end
    return in_order(refitted)
end

"`standings`, led by a plain one if an intricate leader leaves a pattern too."
function preferring_plain(standings::Vector{Standing})::Vector{Standing}
    leading = standings[1]
    leading.table.observations.sole &&
        is_intricate(leading.appraisal) &&
        !isempty(misfits_of(leading, true)) ||
        return standings
    bits = intricacy_bits(Appraisal[s.appraisal for s in standings], leading.appraisal)
    return in_order(
        Standing[
            is_intricate(s.appraisal) ? with_score(s, bits_of(s) + bits) : s
            for s in standings
        ]
    )
end

function conclude(
    question::Question,
    standings::Vector{Standing},
    whole::Table,
    status::Status,
)::Answer
    standings = without_respellings(standings)
    isempty(standings) ||
        (standings = without_respellings(finalists(question, standings, whole)))
    isempty(standings) &&
        return Answer(Outcome(status == CONVERGED ? INFEASIBLE : status, Candidate[]))
    standings = preferring_plain(standings)
    chosen, laws = standings[1], different_laws(standings, 2)
    rivals = filter(law -> bits_of(law) < bits_of(chosen) + RIVALS.bits, laws)
    answer = answer_of(
        question,
        front_of(standings),
        rivals,
        question.monitor.was_interrupted ? INTERRUPTED : status,
    )
    contenders, diagnostics = Contender[contender_of(rival) for rival in rivals],
        answer.outcome.diagnostics
    answer.outcome.probabilities = probabilities(contenders)
    length(laws) > 1 && (diagnostics["lead"] = bits_of(laws[2]) - bits_of(chosen))
    of_groups = diagnostics["findings"]::Vector{Any}
    enter_verdict!(
        diagnostics,
        examine(question, chosen),
        chosen.appraisal,
        contenders,
        Finding[],
    )
    append!(diagnostics["findings"]::Vector{Any}, of_groups)
    return answer
end
