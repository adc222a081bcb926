# The native restricted solver: Algorithm 1 with projections in place of branch and bound.
#
# A ring of neighbours is a reach into the banks, since a costlier entry changes more nodes. No node
# is fixed, because a change near the root costs no more to examine than one at a leaf.

"How many entries of a bank the ring up to `distance` screens."
bank_reach(distance::Int)::Int = NEAR_REACH <<
    (3 * max(distance - RINGS.near, 0) ÷ RINGS.step)

function improves(explorer::Explorer, solution::Fit, incumbent::Fit)::Bool
    return objective(explorer, solution) < objective(explorer, incumbent) - LEAST_GAIN_BITS
end

function accept!(explorer::Explorer, solution::Fit, ::Neighborhood)::Bool
    push!(explorer.visited, fingerprint(solution))

    return visits(explorer.archive, solution) >= PLAIN_VISITS &&
        chance!(explorer.generator, RUN_CHANCES.stop_on_beaten_path)
end

function solve_restricted!(
    explorer::Explorer,
    incumbent::Fit,
    neighborhood::Neighborhood,
)::Tuple{Fit, Status}
    explorer.incumbent = explorer.champion = incumbent
    sites, generator = empty!(explorer.sites), explorer.generator
    record_form!(clear!(explorer.tape), incumbent.form, sites)
    push!(empty!(explorer.tried), incumbent.form.key)
    first, library, forms = pick!(generator, length(sites)),
        explorer.library,
        explorer.forms
    explorer.price = start_price(explorer, incumbent.form)
    for step in 1:length(sites)
        is_over(explorer.monitor) && return explorer.champion, TIME_LIMIT
        index = mod1(first + step, length(sites))
        index > 1 && repeats_parent(sites[index].form, sites[index - 1].form) && continue
        turn_to!(explorer, index) && try_site!(explorer, index, neighborhood)
        explorer.library, explorer.forms = library, forms
        gain = objective(explorer, incumbent) - objective(explorer, explorer.champion)
        gain > DECISIVE_ROW_BITS * row_count(explorer.library.data) && break
    end
    return explorer.champion, CONVERGED
end

"Make ready for the site `index`, which may change the explorer's banks; false if it is to be left alone."
function turn_to!(explorer::Explorer, index::Int)::Bool
    explorer.blank = explorer.sites[1].form.leaves == 0
    return explorer.guide === nothing || ask(focus!, explorer.guide, explorer, index)::Bool
end

function try_site!(explorer::Explorer, index::Int, neighborhood::Neighborhood)::Nothing
    invert = index == 1 ||
        makes(explorer, INVERSION) && chance!(explorer.generator, MOVE_CHANCES.inversion)
    aim!(explorer, index, invert) || return nothing
    neighborhood.distance_min == 0 && try_edits!(explorer)
    try_bank_moves!(explorer, invert, neighborhood.distance_max)
    invert && explorer.guide !== nothing && try_like_terms!(explorer)
    return nothing
end

"Whether `form` is all of the sum `before` it, and has no terms or factors that would set it apart."
function repeats_parent(form::Form, before::Form)::Bool
    lone = before.op == ADD && length(before.parts) == 1
    return lone && form.op != MULTIPLY && form.op != ADD
end
