# A campaign: rounds of local searches over growing banks, on one view of the table.

"""
The rounds on one `library`. A `provisional` campaign has more rows to follow it. `effort` is in the
explorers' nominal nanoseconds, and `began` is its value when the present rows were taken up.
"""
mutable struct Campaign
    generator::Generator
    library::Library
    archive::Archive
    explorers::Vector{Explorer}
    runs::Vector{Run}
    examined::Set{UInt64}
    provisional::Bool
    stage::Int
    work::Int
    effort::Int
    began::Int
    improved_at::Int
end

"A campaign on the columns as they are, or with `scale_free`, on their own scales and origins."
function Campaign(selection::Selection, scale_free::Bool, starts::Vector{Form})
    problem, data = selection.problem, selection.observations.problem.train
    generator = Generator(scramble(problem.seed % UInt64 + scale_free << 32))
    first = FIRST_SAMPLE_ROWS
    rows = row_count(data) <= WHOLE_TABLE_ROWS ?
        WHOLE_TABLE_ROWS :
        clamp(first.per_column * column_count(data), first.least, first.most)
    # A few rows would miss a narrow peak, and could not tell one noisy curve from another.
    is_curve = scale_free && selection.observations.sole
    is_curve && (rows = SECOND_SAMPLE_ROWS)
    origins = scale_free ? selection.origins : zeros(column_count(data))
    leaves = column_forms(shifted_data(problem.train, origins))
    library = Library(
        sample_rows(data, rows, generator),
        problem,
        leaves,
        origins,
        scale_free,
    )
    campaign = Campaign(
        generator,
        library,
        Archive(),
        Explorer[],
        Run[],
        Set{UInt64}(),
        rows < row_count(data) && !is_curve,
        0,
        0,
        0,
        0,
        0,
    )
    plan_starts!(campaign, starts)
    return campaign
end

function plan_starts!(campaign::Campaign, starts::Vector{Form})::Nothing
    library = campaign.library
    for form in starts
        run = Run(
            rescaled(form, library, 1),
            PLAIN,
            library.kinds,
            RINGS.near,
            next!(campaign.generator),
        )
        push!(campaign.runs, run)
    end
    return nothing
end

"Start again on more rows, from the best fits so far."
function take_more_rows!(campaign::Campaign, selection::Selection)::Nothing
    old = campaign.library
    starts = Form[
        rescaled(fit.form, old)
        for fit in leading_fits(campaign.archive, LEADING_FITS.carried)
    ]
    sample = sample_rows(
        selection.observations.problem.train,
        SECOND_SAMPLE_ROWS,
        campaign.generator,
    )
    leaves = old.leaves[1:column_count(sample)]
    campaign.library = Library(
        sample,
        selection.problem,
        leaves,
        old.origins,
        old.scale_free,
    )
    campaign.archive, campaign.provisional, campaign.stage = Archive(), false, 0
    campaign.began = campaign.improved_at = campaign.effort
    empty!(campaign.runs)
    empty!(campaign.examined)
    return plan_starts!(campaign, starts)
end

"Perform one round, and nominate what it found."
function advance!(
    campaign::Campaign,
    selection::Selection,
    options::SearchOptions,
    monitor::Monitor,
)::Nothing
    spent, stage = campaign.effort - campaign.began, campaign.stage
    if stage < length(BANK_STAGES) &&
            spent >= BANK_STAGES[stage + 1][2] &&
            remaining(monitor) >= BANK_STAGE_SECONDS * stage
        grow_banks!(campaign, selection, options, monitor)
    end
    library, archive = campaign.library, campaign.archive
    count = clamp(spent ÷ ROUND_RUNS.effort_each, ROUND_RUNS.least, ROUND_RUNS.most)
    plan_runs!(campaign.runs, count, library, archive, campaign.generator)
    # With nothing to start from, only larger banks can help.
    isempty(campaign.runs) && (campaign.effort += BANK_STAGES[2][2])
    gather!(campaign, perform_all!(campaign.explorers, campaign.runs))
    empty!(campaign.runs)
    clock = grace(monitor)
    for solution in leading_fits(archive, LEADING_FITS.polished)
        nominate_solution!(selection, solution, library, true, clock)
    end
    if is_restricted(library.space)
        for shelf in leading_shelves(archive), solution in shelf
            is_over(clock) || nominate_solution!(selection, solution, library, true, clock)
        end
    end
    options.robust && suspect_rows!(campaign, selection)
    return nothing
end

"A clock for finishing touches, which may run a little past the limit."
grace(monitor::Monitor)::Monitor = Monitor(
    (monitor.was_interrupted ? 0.0 : remaining(monitor)) + GRACE_SECONDS,
)

"The next stage's banks. Among many columns, they favour those that the best fits use."
function grow_banks!(
    campaign::Campaign,
    selection::Selection,
    options::SearchOptions,
    monitor::Monitor,
)::Nothing
    archive, data = campaign.archive, campaign.library.data
    columns, rows = column_count(data), row_count(data)
    favoured = fill(columns <= FEW_COLUMNS || isempty(archive.visits), columns)
    for fit in leading_fits(archive, LEADING_FITS.columns)
        mark_columns!(favoured, fit.form)
    end
    capacity = min(BANK_STAGES[campaign.stage += 1][1], MAX_BANK_VALUES ÷ rows)
    library = campaign.library = with_new_banks(
        campaign.library,
        capacity,
        favoured,
        Form[],
    )
    campaign.effort += bank_effort(rows, capacity)
    is_restricted(library.space) && nominate_bank!(selection, library)
    demands = selection.problem.space.demands
    guides = demands === nothing ?
        Vector{Any}(nothing, options.threads) :
        ask(guides_for, demands, library, options.threads)::Vector{Any}
    campaign.explorers = Explorer[
        Explorer(library, archive, monitor, options.without, guide)
        for guide in guides
    ]
    leading = leading_fits(archive, 1)
    group = isempty(leading) ? 0 : likelihood_group(library, leading[1].likelihood)
    append!(campaign.runs, opening_runs(library, group, campaign.generator))
    if campaign.stage == SYMMETRY.stage &&
            !(SYMMETRIES in options.without) &&
            remaining(monitor) > SYMMETRY.seconds &&
            may_show_symmetries(selection, library)
        # Few searches get here, so it is not compiled at the start.
        Base.invokelatest(plan_reduced_runs!, campaign, selection, group)
    end
    return nothing
end

function may_show_symmetries(selection::Selection, library::Library)::Bool
    chosen = leader(selection)
    return !library.scale_free &&
        row_count(selection.problem.train) >= first(SYMMETRY.rows) &&
        count(library.useful) in SYMMETRY.columns &&
        (chosen === nothing || !is_exact(appraisal_of(chosen)))
end

"Find the parts through which groups of columns act, and plan runs that take them for columns."
function plan_reduced_runs!(campaign::Campaign, selection::Selection, group::Int)::Nothing
    library, generator = campaign.library, campaign.generator
    rows = sample_rows(selection.observations.problem.train, last(SYMMETRY.rows), generator)
    campaign.effort += symmetry_effort(row_count(rows))
    for part in symmetric_parts(rows, library.useful)
        push!(campaign.archive.parts, rescaled(part, library, 1))
    end
    for i in 1:(isempty(campaign.archive.parts) ? 0 : SYMMETRY.runs)
        likelihood = group + mod1(i, library.kinds)
        push!(
            campaign.runs,
            Run(blank_form(), REDUCED, likelihood, RINGS.near, next!(generator)),
        )
    end
    return nothing
end

function gather!(campaign::Campaign, results::Vector{RunResult})::Nothing
    for result in results
        campaign.work += result.work
        campaign.effort += result.effort + RUN_EFFORT
        for solution in result.finds
            shelve!(campaign.archive, solution)
        end
        for mark in result.visited
            visit!(campaign.archive, mark)
        end
    end
    return nothing
end
