# The native search: rounds of local searches over growing banks, until more would not pay.

"`work_limit` counts candidates examined; `threads` is how many tasks examine them."
struct SearchOptions
    work_limit::Int
    threads::Int
    without::Vector{Move}
end

function SearchOptions(settings::Settings)
    work_limit = take_integer!(settings, "work_limit", UNLIMITED, 1)
    threads = take_integer!(settings, "threads", Threads.nthreads(), 1)
    names = take_list!(settings, "without_moves", AbstractString)
    without = names === nothing ?
        Move[] :
        Base.invokelatest(moves_named, names)::Vector{Move}
    return SearchOptions(work_limit, min(threads, Threads.nthreads()), without)
end

function moves_named(names::Vector{Any})::Vector{Move}
    moves = Move[move for move in instances(Move) if lowercase(string(move)) in names]
    length(moves) == length(names) || reject_setting("without_moves", "names of moves")
    return moves
end

"The search as a whole. `effort` is in the explorers' nominal nanoseconds."
mutable struct SearchState
    problem::Problem
    options::SearchOptions
    monitor::Monitor
    generator::Generator
    leaves::Vector{Form}
    selection::Selection
    work::Int
    effort::Int
    improved_at::Int
    least_score::Float64
end

function run_search(problem::Problem, options::SearchOptions, monitor::Monitor)::Outcome
    generator = Generator(scramble(problem.seed % UInt64))
    selection = Selection(problem, generator)
    leaves = column_forms(problem.train)
    search = SearchState(
        problem,
        options,
        monitor,
        generator,
        leaves,
        selection,
        0,
        0,
        0,
        Inf,
    )
    starts = initial_forms(problem, leaves)
    for form in [starts; scaled(ONE, problem.train.y[1], true); leaves[1]]
        nominate!(selection, form, form)
    end
    # The rounds end early enough to leave time for the front and for the refit on all rows.
    time_limit = monitor.time_limit
    monitor.time_limit = max(
        time_limit - refit_seconds(selection),
        FINAL_FIT.search_share * time_limit,
    )

    data = selection.pool.problem.train
    rows = row_count(data) <= WHOLE_TABLE_ROWS ?
        WHOLE_TABLE_ROWS :
        clamp(
            FIRST_SAMPLE_ROWS.per_column * column_count(data),
            FIRST_SAMPLE_ROWS.least,
            FIRST_SAMPLE_ROWS.most,
        )
    status = search_sample!(
        search,
        sample_rows(data, rows, generator),
        starts,
        rows < row_count(data),
    )
    if rows < row_count(data) && status == CONVERGED
        status = search_sample!(
            search,
            sample_rows(data, SECOND_SAMPLE_ROWS, generator),
            starts,
            false,
        )
    end
    monitor.time_limit = time_limit
    chosen = leader(selection)
    if chosen !== nothing && rows < row_count(data)
        polisher = Polisher(data, chosen.candidate.noise_kind, problem, grace(monitor))
        nominate_polished!(selection, polisher, chosen.loose, true)
    end
    outcome = conclude(selection, status, monitor)
    outcome.diagnostics["work"] = search.work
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
    return [form, loosen(form)]
end

"A clock for finishing touches, which may run a little past the limit."
grace(monitor::Monitor)::Monitor = Monitor(
    (monitor.was_interrupted ? 0.0 : remaining(monitor)) + GRACE_SECONDS,
)

"""
Search on `sample` from `starts`, which it replaces by its own best forms. A `provisional` search
has more rows to follow it.
"""
function search_sample!(
    search::SearchState,
    sample::Dataset,
    starts::Vector{Form},
    provisional::Bool,
)::Status
    monitor, generator, archive = search.monitor, search.generator, Archive()
    library, explorers = Library(sample, search.problem, search.leaves), Explorer[]
    began = search.improved_at = search.effort
    runs, stage, status = Run[], 0, nothing
    for form in starts
        start = rescaled(form, library, 1)
        push!(
            runs,
            Run(start, PLAIN, length(library.likelihoods), RINGS.near, next!(generator)),
        )
    end
    while status === nothing
        spent = search.effort - began
        if stage < length(BANK_STAGES) &&
                spent >= BANK_STAGES[stage + 1][2] &&
                remaining(monitor) >= BANK_STAGE_SECONDS * stage
            library = grow_banks!(search, library, archive, BANK_STAGES[stage += 1][1])
            explorers = Explorer[
                Explorer(library, archive, monitor, search.options.without)
                for _ in 1:(search.options.threads)
            ]
            append!(runs, opening_runs(library, generator))
        end

        plan_runs!(
            runs,
            clamp(spent ÷ ROUND_RUNS.effort_each, ROUND_RUNS.least, ROUND_RUNS.most),
            library,
            archive,
            generator,
        )
        gather!(search, archive, perform_all!(explorers, runs))
        empty!(runs)
        select!(search, archive, library, sample)
        status = end_status(search, provisional && spent > FIRST_SAMPLE_EFFORT)
    end
    nominate_front!(search.selection, archive, library, sample, grace(monitor))
    empty!(starts)
    for fit in leading_fits(archive, LEADING_FITS.carried)
        push!(starts, rescaled(fit.form, library))
    end
    return status
end

"Why the rounds on this sample should end, if they should. With `move_on`, more rows are due."
function end_status(search::SearchState, move_on::Bool)::Union{Nothing, Status}
    should_stop(search.monitor) && return stop_status(search.monitor)
    search.work >= search.options.work_limit && return WORK_LIMIT
    done = search.effort - search.improved_at >
        patience(search.selection, search.monitor) ||
        move_on && is_noisy(search.selection)
    return done ? CONVERGED : nothing
end

"New banks. Among many columns, they favour those that the best fits use."
function grow_banks!(
    search::SearchState,
    library::Library,
    archive::Archive,
    capacity::Int,
)::Library
    columns = column_count(library.data)
    favoured = fill(columns <= FEW_COLUMNS || isempty(archive.visits), columns)
    for fit in leading_fits(archive, LEADING_FITS.columns)
        mark_columns!(favoured, fit.form)
    end
    library = with_new_banks(
        library,
        min(capacity, MAX_BANK_VALUES ÷ row_count(library.data)),
        favoured,
        Form[],
    )
    search.effort += bank_effort(row_count(library.data), library.expressions.capacity)
    is_restricted(library.space) && nominate_bank!(search.selection, library)
    return library
end

function gather!(search::SearchState, archive::Archive, results::Vector{RunResult})::Nothing
    for result in results
        search.work += result.work
        search.effort += result.effort + RUN_EFFORT
        for solution in result.finds
            shelve!(archive, solution)
        end
        for mark in result.visited
            visit!(archive, mark)
        end
    end
    return nothing
end

"Polish the best solutions, and stream the front if that improved it."
function select!(
    search::SearchState,
    archive::Archive,
    library::Library,
    sample::Dataset,
)::Nothing
    selection, clock = search.selection, grace(search.monitor)
    for solution in leading_fits(archive, LEADING_FITS.polished)
        nominate_solution!(selection, solution, library, sample, true, clock)
    end
    if is_restricted(library.space)
        for shelf in leading_shelves(archive), solution in shelf
            is_over(clock) ||
                nominate_solution!(selection, solution, library, sample, true, clock)
        end
    end
    chosen = leader(selection)
    if chosen !== nothing && chosen.candidate.score < search.least_score - RENEWING_BITS
        search.least_score, search.improved_at = chosen.candidate.score, search.effort
    end
    publish!(selection.pool, search.monitor)
    return nothing
end
