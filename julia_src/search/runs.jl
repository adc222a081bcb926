# Performing runs of STreCH, and sharing a round of them among the threads.

"What a run found, visited and spent."
struct Harvest
    finds::Vector{Fit}
    visited::Vector{UInt64}
    work::Int
    effort::Int
end

function perform!(explorer::Explorer, run::Run)::Harvest
    explorer.generator, explorer.model = Generator(run.seed), run.model
    explorer.finds, explorer.visited = fill(NO_FIT, SHELVES), UInt64[]
    explorer.work = explorer.effort = 0
    if is_over(explorer)
        return Harvest(explorer.finds, explorer.visited, 0, 0)
    elseif run.opening == FOCUSED
        descend_focused!(explorer, run.start)
    else
        descend!(explorer, run.start, run.opening, run.distance)
    end
    return Harvest(explorer.finds, explorer.visited, explorer.work, explorer.effort)
end

"Run STreCH's loop from `start`."
function descend!(explorer::Explorer, start::Form, opening::Opening, distance::Int)::Nothing
    # Runs differ in what they charge for size: some laws lie beyond a ridge of larger formulas.
    explorer.parsimony = 1.2 * uniform!(explorer.generator)
    # Most take small steps, in which a large entry cannot win by chance.
    narrow = opening != THOROUGH && chance!(explorer.generator, 0.6)
    explorer.narrowing = narrow ? 1 + pick!(explorer.generator, 3) : 0
    for _ in 1:(opening == SHAKEN ? pick!(explorer.generator, 2) : 0)
        start = shake!(explorer, start)
    end
    opening == SHAKEN && !is_plausible(start, explorer.library) && return nothing
    fit = solution_of!(explorer, scaled(start, 1.0, true))
    fit.score < Inf || return nothing
    shelf = shelf_of(fit.form)
    fit.score < explorer.finds[shelf].score && (explorer.finds[shelf] = fit)
    explorer.thorough = opening == THOROUGH
    if explorer.thorough
        fit, _ = solve_restricted!(explorer, fit, Neighborhood(0, distance, 1, 1))
        explorer.thorough, distance = false, 3
    end
    construct_tree!(explorer, fit, Schedule(3, 2, distance, 1, 1, 1, 1))
    return nothing
end

const FOCUSED_CAPACITY = 1600

function descend_focused!(explorer::Explorer, start::Form)::Nothing
    library, forms = explorer.library, explorer.forms
    favoured = fill(chance!(explorer.generator, 0.3), column_count(library.data))
    chance!(explorer.generator, 0.7) && mark_columns!(favoured, start)
    explorer.library = restock(
        library,
        FOCUSED_CAPACITY,
        favoured,
        draw_fragments!(explorer, start),
    )
    explorer.forms = Dict{Int, Form}()
    explorer.effort += restock_effort(explorer.library)
    descend!(explorer, blank_form(), THOROUGH, 4)
    descend!(explorer, start, SHAKEN, 3)
    descend!(explorer, start, SHAKEN, 3)
    explorer.library, explorer.forms = library, forms
    return nothing
end

function restock_effort(library::Library)::Int
    return library.expressions.capacity * (1000 + 50 * row_count(library.data))
end

"""
Perform `runs`, each by whichever explorer is free. A run depends only on its seed and on what was
known before the round, so the harvests are the same for any number of threads.
"""
function perform_all!(explorers::Vector{Explorer}, runs::Vector{Run})::Vector{Harvest}
    harvests, taken = Vector{Harvest}(undef, length(runs)), Threads.Atomic{Int}(0)
    tasks = Task[
        Threads.@spawn(perform_share!(explorers[i], runs, harvests, taken, false))
        for i in 2:length(explorers)
    ]
    try
        perform_share!(explorers[1], runs, harvests, taken, true)
    finally
        for task in tasks
            wait(task)
        end
    end
    return harvests
end

function perform_share!(
    explorer::Explorer,
    runs::Vector{Run},
    harvests::Vector{Harvest},
    taken::Threads.Atomic{Int},
    polls::Bool,
)::Nothing
    explorer.polls = polls
    while true
        next = Threads.atomic_add!(taken, 1) + 1
        next > length(runs) && return nothing

        harvests[next] = perform!(explorer, runs[next])
    end
end
