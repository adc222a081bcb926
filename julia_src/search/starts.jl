# Where the runs of STreCH start.

"""
How a run begins: with its `start` as it is; with a first step that is `THOROUGH`, at the run's full
distance; from a `SHAKEN` start; or `FOCUSED`, with banks of its own that are built on the start's parts.
"""
@enum Opening PLAIN THOROUGH SHAKEN FOCUSED

"One run of STreCH under noise model number `model`, which looks as far as `distance`."
struct Run
    start::Form
    opening::Opening
    model::Int
    distance::Int
    seed::UInt64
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
        Run(blank_form(), THOROUGH, mod1(i + 1, models), distance, next!(generator))
        for i in 1:4
    ]
end

"Add `count` runs: from the best fits, from those of every complexity, and from nothing."
function plan_runs!(
    runs::Vector{Run},
    count::Int,
    library::Library,
    archive::Archive,
    generator::Generator,
)::Nothing
    ranked, shelves = ranking(archive, 3.0), leading_shelves(archive)
    isempty(ranked) && return nothing
    favourite, blend = ranking(archive, 0.0)[1].model, length(library.models)
    for _ in 1:count
        model = chance!(generator, 0.8) ? blend : pick!(generator, blend)
        chance!(generator, 0.4) && (model = favourite)
        start, distance = blank_form(), chance!(generator, 0.85) ? 3 : 5
        opening = chance!(generator, 0.5) ? PLAIN : SHAKEN
        if chance!(generator, 0.6)
            shelf = shelves[pick!(generator, length(shelves))]
            fit = chance!(generator, 0.5) ?
                shelf[pick!(generator, length(shelf))] :
                ranked[pick_early!(generator, min(length(ranked), 40))]
            seen = visits(archive, fit)
            visit!(archive, fingerprint(fit))
            start, opening = fit.form, seen < 2 ? PLAIN : SHAKEN
            if seen == 2 || seen % 12 == 11
                opening, distance = THOROUGH,
                    min(seen == 2 ? 5 : 7, greatest_distance(library))
            elseif chance!(generator, 0.12)
                opening = FOCUSED
            end
        end
        push!(runs, Run(start, opening, model, distance, next!(generator)))
    end
    return nothing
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
        entry = pick_early!(generator, min(entry_count(bank), 400))
        new = entry_form!(explorer, bank, entry, chance!(generator, 0.5))
        choices = [new, times(old, new), product_of([exact(old), exact(new, -1.0)])]
    end
    return rewrite(
        form,
        explorer.tape.parameters,
        index,
        choices[pick!(generator, length(choices))],
    )
end

"""
A few parts of `form` that the law may be a function of: its subforms, the monomials in its products,
and the ratios of its terms. An approximation to a law is often built of the right ones.
"""
function draw_fragments!(explorer::Explorer, form::Form)::Vector{Form}
    sites, generator, found = empty!(explorer.sites), explorer.generator, Form[]
    record_form!(clear!(explorer.tape), form, sites)
    for site in sites
        parts = site.form.parts
        if site.form.op == ADD && length(parts) > 1
            a, b = parts[pick!(generator, length(parts))],
                parts[pick!(generator, length(parts))]
            push!(found, product_of([exact(a.form), exact(b.form, -1.0)]))
        elseif site.form.op == MULTIPLY
            push!(found, product_of(filter(part -> part.form.op == VARIABLE, parts)))
        end
        push!(found, site.form)
    end
    filter!(part -> part.leaves > 0 && part.op != VARIABLE && part.constants <= 2, found)
    isempty(found) && return found
    return Form[found[pick!(generator, length(found))] for _ in 1:pick!(generator, 3)]
end
