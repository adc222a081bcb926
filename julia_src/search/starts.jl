# Where each run of STreCH starts, and how the runs of a round share the threads.

"""
One run of STreCH. It starts from `start`, shaken `shakes` times, and looks as far as `distance`;
a `thorough` run takes its first step at that distance.
"""
struct Run
    start::Form
    model::Int
    distance::Int
    shakes::Int
    thorough::Bool
    seed::UInt64
end

"What a run found, visited and spent."
struct Harvest
    finds::Vector{Fit}
    visited::Vector{UInt64}
    work::Int
    effort::Int
end

blank_form()::Form = scaled(ONE, 1.0, true)

"The largest distance that the banks of `library` can serve."
function greatest_distance(library::Library)::Int
    distance = 5
    while bank_reach(distance) < library.expressions.capacity
        distance += 2
    end
    return distance
end

"Runs from nothing that use the whole of new banks, under each kind of noise."
function opening_runs(library::Library, generator::Generator)::Vector{Run}
    distance, models = greatest_distance(library), length(library.models)
    return Run[
        Run(blank_form(), mod1(i + 1, models), distance, 0, true, next!(generator))
        for i in 1:4
    ]
end

"Add `count` runs: from the best solutions, from shaken ones of every complexity, and from nothing."
function plan_runs!(
    runs::Vector{Run},
    count::Int,
    library::Library,
    archive::Archive,
    generator::Generator,
)::Vector{Run}
    ranked, shelves = ranking(archive, 3.0), leading_shelves(archive)
    isempty(ranked) && return runs
    favourite = ranking(archive, 0.0)[1].model
    for _ in 1:count
        model = chance!(generator, 0.4) ?
            favourite :
            chance!(generator, 0.8) ?
                length(library.models) :
                pick!(generator, length(library.models))
        kind, seed = uniform!(generator), next!(generator)
        distance = chance!(generator, 0.85) ? 3 : 5
        if kind < 0.3
            push!(
                runs,
                Run(
                    blank_form(),
                    model,
                    distance,
                    chance!(generator, 0.5) ? 1 : 0,
                    false,
                    seed,
                ),
            )
            continue
        end
        solution = if chance!(generator, 0.5)
            ranked[1 + unsafe_trunc(Int, uniform!(generator)^3 * min(length(ranked), 40))]
        else
            shelf = shelves[pick!(generator, length(shelves))]
            shelf[pick!(generator, length(shelf))]
        end
        seen = visits(archive, solution)
        visit!(archive, fingerprint(solution))
        if seen < 3 || seen % 12 == 0
            distance = min(seen < 2 ? 3 : seen < 12 ? 5 : 7, greatest_distance(library))
            push!(runs, Run(solution.form, model, distance, 0, distance > 3, seed))
        else
            push!(
                runs,
                Run(solution.form, model, distance, pick!(generator, 2), false, seed),
            )
        end
    end
    return runs
end

"`form` with a random subform cut back, or replaced or multiplied by a random small one."
function shake!(explorer::Explorer, form::Form)::Form
    generator, bank = explorer.generator, explorer.library.expressions
    record_form!(clear!(explorer.tape), form, empty!(explorer.sites))
    index = pick!(generator, length(explorer.sites))
    old = explorer.sites[index].form
    choices = reductions(old)
    if isempty(choices) || chance!(generator, 0.4)
        entry_count(bank) == 0 && return form
        entry = 1 + unsafe_trunc(Int, uniform!(generator)^3 * min(entry_count(bank), 400))
        new = form_of(bank.trees[entry], explorer.library.leaves)
        chance!(generator, 0.5) && (new = loosen(new))
        choices = [new, times(old, new), product_of([exact(old), exact(new, -1.0)])]
    end
    return rewrite(
        form,
        explorer.tape.parameters,
        index,
        choices[pick!(generator, length(choices))],
    )
end

function perform!(explorer::Explorer, run::Run)::Harvest
    explorer.generator, explorer.model = Generator(run.seed), run.model
    explorer.parsimony = 0.3 + 0.9 * uniform!(explorer.generator)
    explorer.persistent = run.thorough
    explorer.finds, explorer.visited = fill(NO_FIT, SHELVES), UInt64[]
    explorer.work = explorer.effort = 0
    start = run.start
    for _ in 1:(run.shakes)
        start = shake!(explorer, start)
    end
    start = scaled(start, 1.0, true)
    solution = is_plausible(start, explorer.library) || run.shakes == 0 ?
        solution_of!(explorer, start) :
        NO_FIT
    if solution.score < Inf
        explorer.finds[shelf_of(solution.form)] = solution
        if run.thorough
            solution, _ = solve_restricted!(
                explorer,
                solution,
                Neighborhood(0, run.distance, 1, 1),
            )
            explorer.persistent = false
        end
        construct_tree!(
            explorer,
            solution,
            Schedule(3, 2, run.thorough ? 3 : run.distance, 1, 1, 1, 1),
        )
    end
    return Harvest(explorer.finds, explorer.visited, explorer.work, explorer.effort)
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
    while true
        next = Threads.atomic_add!(taken, 1) + 1
        next > length(runs) && return nothing
        polls && is_interrupted(explorer.monitor)
        harvests[next] = perform!(explorer, runs[next])
    end
end
