# The native search: rounds of STreCH runs over growing banks, until more would not pay.

include("random.jl")
include("numbers.jl")
include("form.jl")
include("sites.jl")
include("render.jl")
include("regression.jl")
include("bank.jl")
include("factor_bank.jl")
include("screen.jl")
include("screen_pairs.jl")
include("library.jl")
include("archive.jl")
include("explorer.jl")
include("inversion.jl")
include("grafts.jl")
include("power_laws.jl")
include("edits.jl")
include("moves.jl")
include("neighborhood.jl")
include("starts.jl")
include("runs.jl")
include("polish.jl")
include("selection.jl")
include("stopping.jl")

"`work_limit` counts candidates examined; `threads` is how many tasks examine them."
struct SearchOptions
    work_limit::Int
    threads::Int
end

function SearchOptions(settings::Settings)
    work_limit = take_integer!(settings, "work_limit", UNLIMITED, 1)
    threads = take_integer!(settings, "threads", Threads.nthreads(), 1)
    return SearchOptions(work_limit, min(threads, Threads.nthreads()))
end

"The search as a whole. `effort` is in the explorers' nominal nanoseconds."
mutable struct Search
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
    search = Search(problem, options, monitor, generator, leaves, selection, 0, 0, 0, Inf)
    starts = initial_forms(problem, leaves)
    for form in [starts; scaled(ONE, problem.train.y[1], true); leaves[1]]
        nominate!(selection, form, form)
    end
    # The rounds end early enough to leave time for the front and for the refit on all rows.
    time_limit = monitor.time_limit
    monitor.time_limit = max(time_limit - refit_seconds(selection), 0.3 * time_limit)
    # A few rows find a clean law fastest. More rows then tell small terms from noise.
    data = selection.pool.problem.train
    rows = row_count(data) <= 100 ? 100 : clamp(3 * column_count(data), 48, 200)
    status = search_sample!(
        search,
        sample_rows(data, rows, generator),
        starts,
        rows < row_count(data),
    )
    if rows < row_count(data) && status == CONVERGED
        status = search_sample!(search, sample_rows(data, 256, generator), starts, false)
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
    (monitor.was_interrupted ? 0.0 : remaining(monitor)) + 0.12,
)

# The banks grow as the effort spent makes their cost small: entries, and the effort at which.
const BANK_STAGES = [(3200, 0), (25_600, 150_000_000), (204_800, 1_200_000_000)]

# The effort after which a noisy search on a few rows moves on to more.
const FIRST_SAMPLE_EFFORT = 3_000_000_000

"""
Search on `sample` from `starts`, which it replaces by its own best forms. A `provisional` search
has more rows to follow it.
"""
function search_sample!(
    search::Search,
    sample::Dataset,
    starts::Vector{Form},
    provisional::Bool,
)::Status
    monitor, generator, archive = search.monitor, search.generator, Archive()
    library, explorers = Library(sample, search.problem, search.leaves), Explorer[]
    began = search.improved_at = search.effort
    runs, stage, status = Run[], 0, nothing
    for form in starts
        start = convert_units(form, library, 1)
        push!(runs, Run(start, PLAIN, length(library.models), 3, next!(generator)))
    end
    while status === nothing
        spent = search.effort - began
        if stage < length(BANK_STAGES) &&
                spent >= BANK_STAGES[stage + 1][2] &&
                remaining(monitor) >= 0.6 * stage
            library = grow_banks!(search, library, archive, BANK_STAGES[stage += 1][1])
            explorers = Explorer[
                Explorer(library, archive, monitor)
                for _ in 1:(search.options.threads)
            ]
            append!(runs, opening_runs(library, generator))
        end
        # Rounds lengthen with the search: short ones stop sooner, and long ones share out better.
        plan_runs!(runs, clamp(spent ÷ 10_000_000, 8, 96), library, archive, generator)
        gather!(search, archive, perform_all!(explorers, runs))
        empty!(runs)
        select!(search, archive, library, sample)
        status = end_status(search, provisional && spent > FIRST_SAMPLE_EFFORT)
    end
    nominate_front!(search.selection, archive, library, sample, grace(monitor))
    empty!(starts)
    for fit in leading_fits(archive, 8)
        push!(starts, convert_units(fit.form, library))
    end
    return status
end

"Why the rounds on this sample should end, if they should. With `move_on`, more rows are due."
function end_status(search::Search, move_on::Bool)::Union{Nothing, Status}
    should_stop(search.monitor) && return stop_status(search.monitor)
    search.work >= search.options.work_limit && return WORK_LIMIT
    done = search.effort - search.improved_at >
        patience(search.selection, search.monitor) ||
        move_on && is_noisy(search.selection)
    return done ? CONVERGED : nothing
end

"New banks. Among many columns, they favour those that the best fits use."
function grow_banks!(
    search::Search,
    library::Library,
    archive::Archive,
    capacity::Int,
)::Library
    columns = column_count(library.data)
    favoured = fill(columns <= 10 || isempty(archive.visits), columns)
    for fit in leading_fits(archive, 6)
        mark_columns!(favoured, fit.form)
    end
    library = restock(
        library,
        min(capacity, 6_000_000 ÷ row_count(library.data)),
        favoured,
        Form[],
    )
    search.effort += restock_effort(library)
    is_restricted(library.space) && nominate_bank!(search.selection, library)
    return library
end

function gather!(search::Search, archive::Archive, harvests::Vector{Harvest})::Nothing
    for harvest in harvests
        search.work += harvest.work
        search.effort += harvest.effort + 10_000
        for solution in harvest.finds
            shelve!(archive, solution)
        end
        for mark in harvest.visited
            visit!(archive, mark)
        end
    end
    return nothing
end

"Polish the best solutions, and stream the front if that improved it."
function select!(
    search::Search,
    archive::Archive,
    library::Library,
    sample::Dataset,
)::Nothing
    selection, clock = search.selection, grace(search.monitor)
    for solution in leading_fits(archive, 2)
        nominate_solution!(selection, solution, library, sample, true, clock)
    end
    if is_restricted(library.space)
        for shelf in leading_shelves(archive), solution in shelf
            is_over(clock) ||
                nominate_solution!(selection, solution, library, sample, true, clock)
        end
    end
    chosen = leader(selection)
    if chosen !== nothing && chosen.candidate.score < search.least_score - 1
        search.least_score, search.improved_at = chosen.candidate.score, search.effort
    end
    publish!(selection.pool, search.monitor)
    return nothing
end
