# Which moves are tried at a site, and how often. Drawing them at random makes the runs differ.

function try_edits!(explorer::Explorer)::Nothing
    site, parameters = explorer.sites[explorer.site], explorer.tape.parameters
    scalable, generator = site.scale > 0 || explorer.site == 1, explorer.generator
    changes = makes(explorer, REDUCTIONS) ? reductions(site.form) : Form[]
    makes(explorer, VARIATIONS) &&
        append!(changes, variations(site.form, explorer.library.space, generator))
    for form in changes
        scalable ?
            consider_rescaled!(explorer, form, parameters) :
            consider_at_site!(explorer, form, parameters)
    end
    if site.parent != ADD && site.form.leaves > 0 && makes(explorer, OFFSETS)
        size = FIRST_OFFSET.relative * explorer.aim.values[1]
        consider_at_site!(explorer, plus(site.form, scaled(ONE, size, true)), parameters)
    end
    makes(explorer, REARRANGEMENTS) && chance!(generator, MOVE_CHANCES.rearrangement) ||
        return nothing
    for form in rearrangements(site.form)
        complexity(form) < complexity(site.form) + REARRANGEMENT_BITS &&
            consider_at_site!(explorer, form, parameters)
    end
    return nothing
end

"""
How much is spent at a site: the `reach` into the banks, the `share` by which each move's chance is
multiplied, and the matches `wanted` of each. `blank` is for a constant incumbent, which has one
site and deserves every move there, and `far` for the outer rings.
"""
struct Budget
    reach::Int
    share::Float64
    wanted::Int
    blank::Bool
    far::Bool
end

function Budget(explorer::Explorer, distance::Int)
    reach, far = bank_reach(distance) >> explorer.narrowing, distance > RINGS.near
    explorer.blank || return Budget(reach, SHARES.ordinary, MATCHES.ordinary, false, far)
    explorer.thorough && return Budget(reach, SHARES.thorough, MATCHES.blank, true, far)
    return Budget(
        reach << (pick!(explorer.generator, BLANK_DOUBLINGS) - 1),
        SHARES.blank,
        MATCHES.blank,
        true,
        far,
    )
end

"Whether to make `move` this time."
function draw!(explorer::Explorer, budget::Budget, move::Move, probability::Float64)::Bool
    return makes(explorer, move) && chance!(explorer.generator, budget.share * probability)
end

function either_bank!(explorer::Explorer)::Bank
    return coin!(explorer.generator) ?
        explorer.library.expressions :
        explorer.library.monomials
end

"Try the moves that use the banks. Most need the site's target to come from an `inverted` path."
function try_bank_moves!(explorer::Explorer, inverted::Bool, distance::Int)::Nothing
    site, space = explorer.sites[explorer.site], explorer.library.space
    budget = Budget(explorer, distance)
    budget.blank && explorer.site == 1 && return nothing
    try_shaped_parts!(explorer, budget)
    explorer.shaping && return nothing
    site.parent != ADD && makes(explorer, TERMS) && try_new_terms!(explorer, budget)
    for keeping in (KEEP_NOTHING, KEEP_AS_FACTOR), power in (1, -1, 2, -2)
        has_factors = site.form !== ONE && site.parent != MULTIPLY
        keeping == KEEP_NOTHING || has_factors || continue
        power == 1 || inverted && allows_power(space, 1 / power) || continue
        rate = power == 1 ?
            MOVE_CHANCES.graft :
            power == -1 ? MOVE_CHANCES.reciprocal_graft : MOVE_CHANCES.root_graft
        move = power == 1 ? GRAFTS : INVERSE_GRAFTS
        for offset in (false, true)
            (offset || power == 1) && draw!(explorer, budget, move, rate) || continue
            graft = Graft(keeping, power, offset, false, 0)
            try_grafts!(
                explorer,
                graft,
                either_bank!(explorer),
                budget.reach,
                budget.wanted,
            )
        end
        if inverted && (site.parent == ADD || site.form.op == ADD)
            try_two_entries!(explorer, budget, keeping, power, rate)
        end
    end
    if inverted && site.parent != MULTIPLY && allows(space, MULTIPLY)
        keep, wanted = site.form.op != VARIABLE && coin!(explorer.generator),
            budget.blank ? MATCHES.blank_power_laws : MATCHES.ordinary
        draw!(explorer, budget, POWER_LAWS, MOVE_CHANCES.power_law) &&
            try_power_laws!(explorer, keep, REACH_FACTOR * budget.reach, 0, wanted)
        pairs = (budget.blank || budget.far) &&
            draw!(explorer, budget, POWER_LAW_PAIRS, MOVE_CHANCES.power_law_pair)
        pairs && try_power_laws!(explorer, keep, budget.reach, PAIR_WINDOW, wanted)
    end
    return nothing
end

function try_new_terms!(explorer::Explorer, budget::Budget)::Nothing
    library, reach, wanted = explorer.library, budget.reach, budget.wanted
    term(offset::Bool, window::Int) = Graft(KEEP_AS_TERM, 1, offset, false, window)
    try_grafts!(explorer, term(false, 0), library.expressions, reach, wanted)
    try_grafts!(
        explorer,
        term(coin!(explorer.generator), 0),
        library.monomials,
        reach,
        wanted,
    )
    if budget.far && draw!(explorer, budget, PAIRS, MOVE_CHANCES.term_pair)
        graft = term(coin!(explorer.generator), PAIR_WINDOW)
        try_grafts!(explorer, graft, either_bank!(explorer), reach ÷ REACH_FACTOR, wanted)
    end
    return nothing
end

"The costly moves, which bring in two entries at once."
function try_two_entries!(
    explorer::Explorer,
    budget::Budget,
    keeping::Keeping,
    power::Int,
    rate::Float64,
)::Nothing
    library, reach, blank = explorer.library, budget.reach, budget.blank
    divides = power > 0 && allows(library.space, DIVIDE)
    function draw_graft(rational::Float64, window::Int)::Graft
        offset = coin!(explorer.generator)
        return Graft(
            keeping,
            power,
            offset,
            divides && chance!(explorer.generator, rational),
            window,
        )
    end
    share = blank ? PAIR_CHANCES.blank : budget.far ? PAIR_CHANCES.far : PAIR_CHANCES.near
    for bank in (library.expressions, library.monomials)
        draw!(explorer, budget, PAIRS, rate * share) || continue
        count = blank ? reach : reach ÷ REACH_FACTOR
        try_grafts!(
            explorer,
            draw_graft(PAIR_CHANCES.rational, PAIR_WINDOW),
            bank,
            count,
            budget.wanted,
        )
    end
    if draw!(
            explorer,
            budget,
            SWEEPS,
            rate * (blank ? SWEEP_CHANCES.blank : SWEEP_CHANCES.other),
        )
        last = SWEEP.block *
            pick_early!(explorer.generator, blank ? SWEEP.blank_blocks : SWEEP.blocks)
        count = min(REACH_FACTOR * reach, SWEEP.partners)
        try_sweep!(
            explorer,
            draw_graft(SWEEP_CHANCES.rational, 0),
            library.expressions,
            (last - SWEEP.block + 1):last,
            count,
        )
    end
    return nothing
end
