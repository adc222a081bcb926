# Performing runs, and sharing a round of them among the threads.

"What a run found, visited and spent."
struct RunResult
    finds::Vector{Fit}
    visited::Vector{UInt64}
    work::Int
    effort::Int
end

function perform!(explorer::Explorer, run::Run)::RunResult
    explorer.generator, explorer.likelihood = Generator(run.seed), run.likelihood
    explorer.finds, explorer.visited = fill(NO_FIT, SHELVES), UInt64[]
    explorer.work = explorer.effort = 0
    explorer.shaping = false
    if must_stop(explorer)
        return RunResult(explorer.finds, explorer.visited, 0, 0)
    elseif run.kind in (FOCUSED, REDUCED) && is_template(run.start)
        descend!(explorer, run.start, SHAKEN, run.distance)
    elseif run.kind == FOCUSED && makes(explorer, FOCUSING)
        descend_focused!(explorer, run.start)
    elseif run.kind == REDUCED
        descend_reduced!(explorer, run.start)
    else
        descend!(explorer, run.start, run.kind, run.distance)
    end
    return RunResult(explorer.finds, explorer.visited, explorer.work, explorer.effort)
end

"Run STreCH's loop from `start`."
function descend!(explorer::Explorer, start::Form, kind::RunKind, distance::Int)::Nothing
    if start.leaves == 0 && explorer.guide !== nothing
        start = ask(blank_start, explorer.guide, explorer.generator)::Form
    end
    explorer.parsimony = MAX_PARSIMONY * uniform!(explorer.generator)
    narrow = kind != THOROUGH && chance!(explorer.generator, RUN_CHANCES.narrow)
    explorer.narrowing = narrow ? 1 + pick!(explorer.generator, MAX_NARROWING) : 0
    explorer.shaping = kind == SHAPED && makes(explorer, SHAPES)
    explorer.shaping && coin!(explorer.generator) && (kind = SHAKEN)
    for _ in 1:(
                kind == SHAKEN && makes(explorer, SHAKING) ?
                    pick!(explorer.generator, MAX_SHAKES) :
                    0
            )
        library, forms = explorer.library, explorer.forms
        start = shake!(explorer, start)
        explorer.library, explorer.forms = library, forms
    end
    kind == SHAKEN && !is_plausible(start, explorer.library) && return nothing
    fit = solution_of!(explorer, with_free_scale(start))
    fit.score < Inf || return nothing
    shelf = shelf_of(fit.form)
    fit.score < explorer.finds[shelf].score && (explorer.finds[shelf] = fit)
    explorer.thorough = kind == THOROUGH
    if explorer.thorough
        fit, _ = solve_restricted!(explorer, fit, Neighborhood(0, distance, 1, 1))
        explorer.thorough, distance = false, RINGS.near
    end
    construct_tree!(explorer, fit, Schedule(RINGS.near, RINGS.step, distance, 1, 1, 1, 1))
    return nothing
end

function descend_focused!(explorer::Explorer, start::Form)::Nothing
    favoured = fill(
        chance!(explorer.generator, RUN_CHANCES.focus_on_all_columns),
        column_count(explorer.library.data),
    )
    chance!(explorer.generator, RUN_CHANCES.focus_on_own_columns) &&
        mark_columns!(favoured, start)
    return descend_among!(explorer, start, favoured, draw_fragments!(explorer, start))
end

"Search with most of the archive's `parts` in place of their columns: some may be mistaken."
function descend_reduced!(explorer::Explorer, start::Form)::Nothing
    parts, joined = Form[], fill(false, column_count(explorer.library.data))
    for part in explorer.archive.parts
        chance!(explorer.generator, RUN_CHANCES.keep_symmetry) || continue
        mark_columns!(joined, part)
        push!(parts, part)
    end
    return descend_among!(explorer, start, Bool[!flag for flag in joined], parts)
end

"Search on banks of its own, built on the `favoured` columns and on `fragments`."
function descend_among!(
    explorer::Explorer,
    start::Form,
    favoured::Vector{Bool},
    fragments::Vector{Form},
)::Nothing
    library, forms = explorer.library, explorer.forms
    explorer.library = with_new_banks(library, FOCUSED_CAPACITY, favoured, fragments)
    explorer.forms = Dict{Int, Form}()
    explorer.effort += bank_effort(row_count(library.data), FOCUSED_CAPACITY)
    descend!(explorer, blank_form(), THOROUGH, RINGS.focused)
    descend!(explorer, start, SHAKEN, RINGS.near)
    descend!(explorer, start, SHAKEN, RINGS.near)
    explorer.library, explorer.forms = library, forms
    return nothing
end

"""
Perform `runs`, each by whichever explorer is free. A run depends only on its seed and on what was
known before the round, so the results are the same for any number of threads.
"""
function perform_all!(explorers::Vector{Explorer}, runs::Vector{Run})::Vector{RunResult}
    results, taken = Vector{RunResult}(undef, length(runs)), Threads.Atomic{Int}(0)
    tasks = Task[
        Threads.@spawn(perform_share!(explorers[i], runs, results, taken, false))
        for i in 2:length(explorers)
    ]
    try
        perform_share!(explorers[1], runs, results, taken, true)
    finally
        for task in tasks
            wait(task)
        end
    end
    return results
end

function perform_share!(
    explorer::Explorer,
    runs::Vector{Run},
    results::Vector{RunResult},
    taken::Threads.Atomic{Int},
    polls::Bool,
)::Nothing
    explorer.polls = polls
    while true
        next = Threads.atomic_add!(taken, 1) + 1
        next > length(runs) && return nothing

        results[next] = perform!(explorer, runs[next])
    end
end
