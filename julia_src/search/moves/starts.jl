# Where the runs start.

"""
How a run begins: with its `start` as it is; with a first step that is `THOROUGH`, at the run's full
distance; from a `SHAKEN` start; `FOCUSED`, with banks of its own that are built on the start's parts;
`REDUCED`, with such banks on the archive's `parts`; or `SHAPED`, adding nothing but shaped parts and waves.
"""
@enum RunKind PLAIN THOROUGH SHAKEN FOCUSED REDUCED SHAPED

"One local search under likelihood number `likelihood`, which looks as far as `distance`."
struct Run
    start::Form
    kind::RunKind
    likelihood::Int
    distance::Int
    seed::UInt64
end

blank_form()::Form = scaled(ONE, 1.0, true)

"The largest distance that the banks of `library` can serve."
function greatest_distance(library::Library)::Int
    distance = RINGS.far
    while bank_reach(distance) < library.expressions.capacity
        distance += RINGS.step
    end
    return distance
end

has_shapes(library::Library)::Bool = entry_count(library.shapes) > 0

"Runs from nothing that use the whole of new banks, under each likelihood after the first `group`."
function opening_runs(library::Library, group::Int, generator::Generator)::Vector{Run}
    distance = greatest_distance(library)
    return Run[
        Run(
            blank_form(),
            i <= OPENING_RUNS ? THOROUGH : SHAPED,
            group + mod1(i + 1, library.kinds),
            i <= OPENING_RUNS ? distance : RINGS.near,
            next!(generator),
        )
        for i in 1:(OPENING_RUNS << has_shapes(library))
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
    ranked, shelves = ranking(archive, FATIGUE_BITS), leading_shelves(archive)
    isempty(ranked) && return nothing
    favourite, blend = ranking(archive, 0.0)[1].likelihood, library.kinds
    for _ in 1:count
        likelihood = chance!(generator, RUN_CHANCES.blended_noise) ?
            blend :
            pick!(generator, blend)
        groups = length(library.likelihoods) ÷ blend
        other = groups > 1 && chance!(generator, RUN_CHANCES.other_strays)
        likelihood += other ?
            blend * (pick!(generator, groups) - 1) :
            likelihood_group(library, favourite)
        chance!(generator, RUN_CHANCES.best_noise) && (likelihood = favourite)
        start, distance = blank_form(),
            chance!(generator, RUN_CHANCES.near_ring) ? RINGS.near : RINGS.far
        kind = chance!(generator, RUN_CHANCES.plain_blank) ? PLAIN : SHAKEN
        if chance!(generator, RUN_CHANCES.from_archive)
            shelf = shelves[pick!(generator, length(shelves))]
            fit = chance!(generator, RUN_CHANCES.by_shelf) ?
                shelf[pick!(generator, length(shelf))] :
                ranked[pick_early!(generator, min(length(ranked), RANKED_STARTS))]
            seen = visits(archive, fit)
            visit!(archive, fingerprint(fit))
            start, kind = fit.form, seen < PLAIN_VISITS ? PLAIN : SHAKEN
            if seen == PLAIN_VISITS || (seen + 1) % THOROUGH_EVERY == 0
                kind, distance = THOROUGH,
                    min(
                        seen == PLAIN_VISITS ? RINGS.far : RINGS.farthest,
                        greatest_distance(library),
                    )
            elseif chance!(generator, RUN_CHANCES.focused)
                reduces = !isempty(archive.parts) &&
                    chance!(generator, RUN_CHANCES.focus_on_symmetries)
                kind = reduces ? REDUCED : FOCUSED
            end
        end
        if kind != THOROUGH && has_shapes(library) && chance!(generator, RUN_CHANCES.shaped)
            kind, distance = SHAPED, RINGS.near
        end
        push!(runs, Run(start, kind, likelihood, distance, next!(generator)))
    end
    return nothing
end

"`form` with a random subform cut back, or replaced or multiplied by a random small one."
function shake!(explorer::Explorer, form::Form)::Form
    generator = explorer.generator
    record_form!(clear!(explorer.tape), form, empty!(explorer.sites))
    index = pick!(generator, length(explorer.sites))
    old = explorer.sites[index].form
    choices, is_open = reductions(old), turn_to!(explorer, index) && !explorer.shaping
    isempty(choices) && !is_open && return form
    if is_open && (isempty(choices) || chance!(generator, RUN_CHANCES.shake_by_entry))
        bank = explorer.library.expressions
        entry_count(bank) == 0 && return form
        entry = pick_early!(generator, min(entry_count(bank), NEAR_REACH))
        new = entry_form!(
            explorer,
            bank,
            entry,
            chance!(generator, MOVE_CHANCES.loosened_entry),
        )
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
    filter!(
        part -> part.leaves > 0 &&
            part.op != VARIABLE &&
            part.constants <= FRAGMENT_CONSTANTS,
        found,
    )
    isempty(found) && return found
    return Form[
        found[pick!(generator, length(found))]
        for _ in 1:pick!(generator, MAX_FRAGMENTS)
    ]
end
