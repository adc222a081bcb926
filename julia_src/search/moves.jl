# Which moves are tried at a site, and how often. Drawing them at random makes the runs differ.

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
    reach, far = bank_reach(distance) >> explorer.narrowing, distance > 3
    explorer.incumbent.form.leaves > 0 && return Budget(reach, 1.0, 2, false, far)
    explorer.thorough && return Budget(reach, 3.0, 4, true, far)
    return Budget(reach << (pick!(explorer.generator, 4) - 1), 1.5, 4, true, far)
end

function draw!(explorer::Explorer, budget::Budget, probability::Float64)::Bool
    return chance!(explorer.generator, budget.share * probability)
end

coin!(explorer::Explorer)::Bool = chance!(explorer.generator, 0.5)

function either_bank!(explorer::Explorer)::Bank
    return coin!(explorer) ? explorer.library.expressions : explorer.library.monomials
end

"Try the moves that use the banks. Most need the site's target to come from an `inverted` path."
function try_bank_moves!(explorer::Explorer, inverted::Bool, distance::Int)::Nothing
    site, space = explorer.sites[explorer.site], explorer.library.space
    budget = Budget(explorer, distance)
    budget.blank && explorer.site == 1 && return nothing
    site.parent == ADD || try_new_terms!(explorer, budget)
    for keeping in (KEEP_NOTHING, KEEP_AS_FACTOR), power in (1, -1, 2, -2)
        has_factors = site.form !== ONE && site.parent != MULTIPLY
        keeping == KEEP_NOTHING || has_factors || continue
        power == 1 || inverted && allows_power(space, 1 / power) || continue
        rate = power == 1 ? 0.8 : power == -1 ? 0.4 : 0.2
        for offset in (false, true)
            (offset || power == 1) && draw!(explorer, budget, rate) || continue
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
            try_several_entries!(explorer, budget, keeping, power, rate)
        end
    end
    if inverted && site.parent != MULTIPLY && allows(space, MULTIPLY)
        keep, wanted = site.form.op != VARIABLE && coin!(explorer), budget.blank ? 8 : 2
        draw!(explorer, budget, 0.7) &&
            try_power_laws!(explorer, keep, 4 * budget.reach, 0, wanted)
        pairs = (budget.blank || budget.far) && draw!(explorer, budget, 0.3)
        pairs && try_power_laws!(explorer, keep, budget.reach, WINDOW, wanted)
    end
    return nothing
end

"The neighbours in the order of direction with which each entry is paired."
const WINDOW = 8

function try_new_terms!(explorer::Explorer, budget::Budget)::Nothing
    library, reach, wanted = explorer.library, budget.reach, budget.wanted
    term(offset::Bool, window::Int) = Graft(KEEP_AS_TERM, 1, offset, false, window)
    try_grafts!(explorer, term(false, 0), library.expressions, reach, wanted)
    try_grafts!(explorer, term(coin!(explorer), 0), library.monomials, reach, wanted)
    if budget.far && draw!(explorer, budget, 0.5)
        graft = term(coin!(explorer), WINDOW)
        try_grafts!(explorer, graft, either_bank!(explorer), reach ÷ 4, wanted)
    end
    return nothing
end

"The costly moves, which bring in two or more entries at once."
function try_several_entries!(
    explorer::Explorer,
    budget::Budget,
    keeping::Keeping,
    power::Int,
    rate::Float64,
)::Nothing
    library, reach, blank = explorer.library, budget.reach, budget.blank
    divides = power > 0 && allows(library.space, DIVIDE)
    function draw_graft(rational::Float64, window::Int)::Graft
        offset = coin!(explorer)
        return Graft(
            keeping,
            power,
            offset,
            divides && chance!(explorer.generator, rational),
            window,
        )
    end
    for bank in (library.expressions, library.monomials)
        draw!(explorer, budget, rate * (blank ? 0.5 : budget.far ? 0.15 : 0.04)) || continue
        count = blank ? reach : reach ÷ 4
        try_grafts!(explorer, draw_graft(0.5, WINDOW), bank, count, budget.wanted)
    end
    if draw!(explorer, budget, rate * (blank ? 0.7 : 0.01))
        last, count = 32 * pick_early!(explorer.generator, blank ? 16 : 3),
            min(4 * reach, 25_600)
        try_sweep!(
            explorer,
            draw_graft(0.3, 0),
            library.expressions,
            (last - 31):last,
            count,
        )
    end
    if draw!(explorer, budget, rate * (blank ? 1.0 : 0.05))
        graft = draw_graft(1.0, WINDOW)
        try_stepwise!(explorer, graft, either_bank!(explorer), min(reach ÷ 2, 1600))
    end
    return nothing
end
