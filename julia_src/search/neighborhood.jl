# The native restricted solver: Algorithm 1 with projections in place of branch and bound.
#
# A ring of neighbours is a reach into the banks, since a costlier entry changes more nodes. No node
# is fixed, because a change near the root costs no more to examine than one at a leaf.

"How many entries of a bank the ring up to `distance` screens."
bank_reach(distance::Int)::Int = 400 << (3 * max(distance - 3, 0) ÷ 2)

function improves(explorer::Explorer, solution::Fit, incumbent::Fit)::Bool
    return objective(explorer, solution) < objective(explorer, incumbent) - 0.5
end

function accept!(explorer::Explorer, solution::Fit, ::Neighborhood)::Bool
    push!(explorer.visited, fingerprint(solution))
    # A run that joins a beaten path may end there, but many laws lie beyond one common start.
    return visits(explorer.archive, solution) >= 2 && chance!(explorer.generator, 0.15)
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
    first = pick!(generator, length(sites))
    for step in 1:length(sites)
        is_over(explorer.monitor) && return explorer.champion, TIME_LIMIT
        index = mod1(first + step, length(sites))
        # The one term of a sum is no other place than the sum.
        index > 1 &&
            sites[index - 1].form.op == ADD &&
            length(sites[index - 1].form.parts) == 1 &&
            sites[index].form.op != MULTIPLY &&
            sites[index].form.op != ADD &&
            continue
        invert = index == 1 || chance!(generator, 0.75)
        aim!(explorer, index, invert) || continue
        neighborhood.distance_min == 0 && try_edits!(explorer)
        try_bank_moves!(explorer, invert, neighborhood.distance_max)
        # Early termination, as in the paper: a large gain needs no rival.
        gain = objective(explorer, incumbent) - objective(explorer, explorer.champion)
        gain > 3 * row_count(explorer.library.data) && break
    end
    return explorer.champion, CONVERGED
end

function try_edits!(explorer::Explorer)::Nothing
    site, parameters = explorer.sites[explorer.site], explorer.tape.parameters
    scalable = site.scale > 0 || explorer.site == 1
    for form in append!(
            reductions(site.form),
            variations(site.form, explorer.library.space, explorer.generator),
        )
        scalable ?
            consider_rescaled!(explorer, form, parameters) :
            consider_at_site!(explorer, form, parameters)
    end
    if site.parent != ADD && site.form.leaves > 0
        size = 1.0e-3 * explorer.aim.values[1]
        consider_at_site!(explorer, plus(site.form, scaled(ONE, size, true)), parameters)
    end
    for form in (chance!(explorer.generator, 0.5) ? rearrangements(site.form) : Form[])
        complexity(form) < complexity(site.form) + 5 &&
            consider_at_site!(explorer, form, parameters)
    end
    return nothing
end

function try_bank_moves!(explorer::Explorer, inverted::Bool, distance::Int)::Nothing
    library, generator = explorer.library, explorer.generator
    site, reach = explorer.sites[explorer.site], bank_reach(distance) >> explorer.narrowing
    # A constant incumbent has one site, and deserves every move there.
    blank = explorer.incumbent.form.leaves == 0
    blank && explorer.site == 1 && return nothing
    reach <<= blank && !explorer.thorough ? pick!(generator, 4) - 1 : 0
    share, wanted = blank ? (explorer.thorough ? 3.0 : 1.5) : 1.0, blank ? 4 : 2
    draw(probability::Float64) = chance!(generator, share * probability)
    coin() = chance!(generator, 0.5)
    bank() = coin() ? library.expressions : library.monomials
    term = site.parent == ADD
    if !term
        try_grafts!(
            explorer,
            Graft(KEEP_AS_TERM, 1, false, false, 0),
            library.expressions,
            reach,
            wanted,
        )
        try_grafts!(
            explorer,
            Graft(KEEP_AS_TERM, 1, coin(), false, 0),
            library.monomials,
            reach,
            wanted,
        )
        distance > 3 &&
            draw(0.5) &&
            try_grafts!(
                explorer,
                Graft(KEEP_AS_TERM, 1, coin(), false, 8),
                bank(),
                reach ÷ 4,
                wanted,
            )
    end
    for keeping in (KEEP_NOTHING, KEEP_AS_FACTOR), power in (1, -1, 2, -2)
        keeping == KEEP_AS_FACTOR &&
            (site.form === ONE || site.parent == MULTIPLY) &&
            continue
        power == 1 || inverted && allows_power(library.space, 1 / power) || continue
        rate = power == 1 ? 0.8 : power == -1 ? 0.4 : 0.2
        power == 1 &&
            draw(rate) &&
            try_grafts!(explorer, Graft(keeping, 1, false, false, 0), bank(), reach, wanted)
        draw(rate) &&
            try_grafts!(
                explorer,
                Graft(keeping, power, true, false, 0),
                bank(),
                reach,
                wanted,
            )
        inverted && (term || site.form.op == ADD) || continue
        rational = power > 0 && allows(library.space, DIVIDE)
        for from in (library.expressions, library.monomials)
            if draw(rate * (blank ? 0.5 : distance > 3 ? 0.15 : 0.04))
                graft = Graft(keeping, power, coin(), rational && coin(), 8)
                try_grafts!(explorer, graft, from, blank ? reach : reach ÷ 4, wanted)
            end
        end
        if draw(rate * (blank ? 0.7 : 0.01))
            first = 32 * pick_early!(generator, blank ? 16 : 3) - 31
            graft = Graft(keeping, power, coin(), rational && chance!(generator, 0.3), 0)
            try_sweep!(
                explorer,
                graft,
                library.expressions,
                first:(first + 31),
                min(4 * reach, 25_600),
            )
        end
        if draw(rate * (blank ? 1.0 : 0.05))
            try_stepwise!(
                explorer,
                Graft(keeping, power, coin(), rational, 8),
                bank(),
                min(reach ÷ 2, 1600),
            )
        end
    end
    if inverted && site.parent != MULTIPLY && allows(library.space, MULTIPLY)
        keep = site.form.op != VARIABLE && coin()
        draw(0.7) && try_power_laws!(explorer, keep, 4 * reach, 0, blank ? 8 : 2)
        (blank || distance > 3) &&
            draw(0.3) &&
            try_power_laws!(explorer, keep, reach, 8, blank ? 8 : 2)
    end
    return nothing
end
