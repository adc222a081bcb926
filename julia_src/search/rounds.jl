# The search as a whole: two campaigns and the named families, until more would not pay.
#
# The first campaign takes the columns as they are, where a law of precise data is shortest. Unless it
# finds one at once, a second joins it on columns divided by their own size, with every scale fitted.
# What that one finds does not depend on the table's units.

"`fitted_without` are the sets of strays without which the families have been fitted."
mutable struct SearchState
    selection::Selection
    options::SearchOptions
    monitor::Monitor
    campaigns::Vector{Campaign}
    fitted_without::Vector{Vector{Int}}
    least_score::Float64
end

function run_search(problem::Problem, options::SearchOptions, monitor::Monitor)::Outcome
    selection = Selection(
        problem,
        options.robust,
        Generator(scramble(problem.seed % UInt64)),
    )
    leaves, origins = column_forms(problem.train), zeros(column_count(problem.train))
    starts, demands = initial_forms(problem, leaves), problem.space.demands
    demands === nothing || append!(starts, ask(known_starts, demands)::Vector{Form})
    for form in [starts; scaled(ONE, problem.train.y[1], true); leaves[1]]
        nominate!(selection, form, form, origins)
    end
    search = SearchState(
        selection,
        options,
        monitor,
        [Campaign(selection, false, starts)],
        Vector{Int}[],
        Inf,
    )
    # The rounds end early enough to leave time for the front and for the refit on all rows.
    time_limit = monitor.time_limit
    monitor.time_limit = max(
        time_limit - refit_seconds(selection),
        FINAL_FIT.search_share * time_limit,
    )
    status = search!(search)
    clock = grace(monitor)
    for campaign in reverse(search.campaigns)
        nominate_front!(selection, campaign.archive, campaign.library, clock)
    end
    monitor.time_limit = time_limit
    row_count(selection.observations.problem.train) > WHOLE_TABLE_ROWS &&
        repolish_leader!(selection, grace(monitor))
    outcome = conclude(
        selection,
        status,
        missing_oscillation(selection, grace(monitor)),
        monitor,
    )
    outcome.diagnostics["work"] = total_work(search)
    return outcome
end

"The user's start, as it is and with its numbers free to change."
function initial_forms(problem::Problem, leaves::Vector{Form})::Vector{Form}
    tree = problem.initial
    tree === nothing && return Form[]
    form = form_of(tree, leaves)
    is_expressible(form, problem.space) ||
        throw(ArgumentError(
            "the initial formula needs an operator that is not in operators",
        ))
    row = findfirst(!isfinite, evaluate(tree, problem.train.X))
    row === nothing || throw(ArgumentError("the initial formula is undefined on row $row"))
    return [form, loosen(form), scale_free(form)]
end

function total_work(search::SearchState)::Int
    work = 0
    for campaign in search.campaigns
        work += campaign.work
    end
    return work
end

function search!(search::SearchState)::Status
    selection, monitor = search.selection, search.monitor
    campaign = search.campaigns[1]
    while true
        advance!(campaign, selection, search.options, monitor)
        search.options.families &&
            nominate_families!(selection, search.fitted_without, monitor)
        note_progress!(search)
        should_stop(monitor) && return stop_status(monitor)
        total_work(search) >= search.options.work_limit && return WORK_LIMIT
        if needs_more_rows(campaign, selection, monitor)
            nominate_front!(selection, campaign.archive, campaign.library, grace(monitor))
            take_more_rows!(campaign, selection)
        elseif is_spent(campaign, selection, monitor) &&
                (length(search.campaigns) > 1 || !wants_scale_free(selection))
            return CONVERGED
        end
        campaign = next_campaign!(search)
    end
end

function is_spent(campaign::Campaign, selection::Selection, monitor::Monitor)::Bool
    return campaign.effort - campaign.improved_at > patience(selection, monitor)
end

function needs_more_rows(campaign::Campaign, selection::Selection, monitor::Monitor)::Bool
    campaign.provisional || return false
    return is_spent(campaign, selection, monitor) ||
        campaign.effort > FIRST_SAMPLE_EFFORT && is_noisy(selection)
end

"Whether the best formula so far leaves the noise of measured data, or may lack only an origin."
function wants_scale_free(selection::Selection)::Bool
    chosen = leader(selection)
    (chosen === nothing || !has_free_constants(selection.problem.space)) && return false
    return appraisal_of(chosen).noisiness > 0 ||
        any(origin -> origin != 0, selection.origins)
end

"The campaign that is furthest behind its share of the effort."
function next_campaign!(search::SearchState)::Campaign
    selection, campaigns = search.selection, search.campaigns
    plain, sole = campaigns[1], selection.observations.sole
    wants_scale_free(selection) || return plain
    if length(campaigns) == 1
        waits = !sole &&
            plain.effort < HEAD_START_EFFORT &&
            !is_spent(plain, selection, search.monitor)
        waits && return plain
        push!(campaigns, Campaign(selection, true, Form[]))
    end
    share = sole || any(origin -> origin != 0, selection.origins) ?
        SCALE_FREE_SHARES.one_input :
        SCALE_FREE_SHARES.several
    return campaigns[2].effort * (1 - share) <= plain.effort * share ? campaigns[2] : plain
end

"Renew the campaigns' patience if the best formula has improved, and stream the front."
function note_progress!(search::SearchState)::Nothing
    chosen = leader(search.selection)
    if chosen !== nothing && score_of(chosen.contender) < search.least_score - RENEWING_BITS
        search.least_score = score_of(chosen.contender)
        for campaign in search.campaigns
            campaign.improved_at = campaign.effort
        end
    end
    return publish!(search.selection.pool, search.monitor)
end
