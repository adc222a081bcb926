# Moves that put bank entries at a site, with their coefficients solved for by projection.

"What becomes of the subform `v` at the site: `v + S`, `v S^(1/p)`, or `S^(1/p)` in its place."
@enum Keeping KEEP_AS_TERM KEEP_AS_FACTOR KEEP_NOTHING

"""
A kind of graft. `S` is a sum of bank entries, with a constant term if `offset`. It is one entry
or, with `window > 0`, a pair. With `rational`, entries may go to a denominator `1 + …` of `S`.
"""
struct Graft
    keeping::Keeping
    power::Int
    offset::Bool
    rational::Bool
    window::Int
end

# Labels of the regression's columns other than the incumbent's constants. Entry `e` of the
# numerator is `ENTRY - e`, and entry `e` of the denominator is `ENTRY - e - entry_count(bank)`.
const KEPT = -1
const OFFSET = -2
const ENTRY = -2

"""
Set up the regression for `graft`: its `goal`, its columns, and the `multipliers` of entries in the
numerator and the denominator. Return the sign to put before `S^(1/p)`, or 0 if none fits.
"""
function prepare_graft!(explorer::Explorer, graft::Graft)::Float64
    aim, regression, goal = explorer.aim, explorer.regression, explorer.goal
    above, below = explorer.multipliers[1], explorer.multipliers[2]
    regression.count = explorer.outer_columns
    sign, power = 1.0, graft.power
    if graft.keeping == KEEP_AS_TERM
        @inbounds for i in 1:(regression.stride)
            above[i] = aim.gain[i]
            below[i] = aim.gain[i] * aim.values[i]
            goal[i] = aim.gain[i] * (aim.target[i] - aim.values[i]) + aim.miss[i]
        end
        add_inner_columns!(explorer, nothing)
        explorer.sites[explorer.site].scale > 0 && add_column!(regression, below, 0, KEPT)
    else
        ratio, positive, strays = goal, 0, length(likelihood_of(explorer).strays)
        @inbounds for i in 1:(regression.rows)
            ratio[i] = graft.keeping == KEEP_NOTHING ?
                aim.target[i] :
                aim.target[i] / aim.values[i]
            positive += ratio[i] > 0 && (strays == 0 || aim.gain[i] != 0)
            isfinite(ratio[i]) || (ratio[i] = 0.0)
        end
        if iseven(power)
            1 < positive < regression.rows - strays - 1 && return 0.0
            sign = positive > 1 ? 1.0 : -1.0
        end
        graft.keeping == KEEP_AS_FACTOR && add_inner_columns!(explorer, ratio)
        @inbounds for i in 1:(regression.rows)
            s = iseven(power) ? ratio[i]^2 : ratio[i]
            below[i] = aim.gain[i] * aim.target[i] / power
            if power == 1
                above[i] = aim.gain[i] *
                    (graft.keeping == KEEP_NOTHING ? 1.0 : aim.values[i])
            else
                above[i] = s == 0 ? 0.0 : power > 0 ? below[i] / s : below[i] * s
            end
            goal[i] = below[i] + aim.miss[i]
        end
    end
    graft.offset && add_column!(regression, above, 0, OFFSET)
    return sign
end

function add_entry!(explorer::Explorer, bank::Bank, entry::Int, below::Bool)::Bool
    multiplier, column = explorer.multipliers[1 + below], explorer.column
    @inbounds for i in 1:(bank.rows)
        column[i] = multiplier[i] * entry_value(bank, entry, i)
    end
    return add_column!(
        explorer.regression,
        column,
        0,
        ENTRY - entry - below * entry_count(bank),
    )
end

"Whether there is time for `count` entries, a part of the goal to explain, and rows to tell by."
function can_screen!(explorer::Explorer, count::Int, needed::Int)::Bool
    count > 1 && freedom(explorer.regression) > needed || return false
    count > LONG_SCREEN && must_stop(explorer) && return false
    return 0 < leftover!(explorer.regression, explorer.goal) < Inf
end

"The best `wanted` of `entries`, against the present regression."
function best_singles!(
    explorer::Explorer,
    bank::Bank,
    entries::UnitRange{Int},
    wanted::Int,
)::Vector{Match}
    regression = explorer.regression
    can_screen!(explorer, length(entries), 1) || return empty!(explorer.screen.matches)
    explorer.work += length(entries)
    explorer.effort += singles_effort(bank.rows, length(entries), regression.count)
    return screen_singles!(
        explorer.screen,
        bank,
        entries,
        regression,
        explorer.multipliers[1],
        wanted,
    )
end

"The best `wanted` pairs of the first `count` entries, against the present regression."
function best_pairs!(
    explorer::Explorer,
    bank::Bank,
    count::Int,
    rational::Bool,
    window::Int,
    wanted::Int,
)::Vector{Match}
    can_screen!(explorer, count, 3) || return empty!(explorer.screen.matches)
    multipliers = rational ? explorer.multipliers : explorer.multipliers[1:1]
    explorer.work += count * length(multipliers) * window
    explorer.effort += pairs_effort(bank.rows, count * length(multipliers), window)
    return screen_pairs!(
        explorer.screen,
        bank,
        count,
        explorer.regression,
        multipliers,
        window,
        wanted,
        explorer.generator,
    )
end

"Try the best `wanted` grafts of one kind from the entries `first:reach` of `bank`."
function try_grafts!(
    explorer::Explorer,
    graft::Graft,
    bank::Bank,
    reach::Int,
    wanted::Int,
    first::Int = 1,
)::Nothing
    sign = prepare_graft!(explorer, graft)
    sign == 0 && return nothing
    regression, count = explorer.regression, min(reach, entry_count(bank))
    start = regression.count
    matches = if graft.window > 0
        best_pairs!(explorer, bank, count, graft.rational, graft.window, wanted)
    else
        best_singles!(explorer, bank, first:count, wanted)
    end
    for match in matches
        regression.count = start
        added = true
        for entry in (match.first, match.second)
            entry == 0 && continue
            added &= add_entry!(
                explorer,
                bank,
                entry > count ? entry - count : entry,
                entry > count,
            )
        end
        added && try_solved_graft!(explorer, graft, sign, bank)
    end
    regression.count = start
    return nothing
end

"Solve the regression, and try the form that it stands for if its error promises enough."
function try_solved_graft!(
    explorer::Explorer,
    graft::Graft,
    sign::Float64,
    bank::Bank,
)::Nothing
    regression, old = explorer.regression, explorer.sites[explorer.site].form
    promised = leftover!(regression, explorer.goal)
    bits, constants = explorer.incumbent.form.bits, explorer.incumbent.form.constants
    graft.keeping == KEEP_NOTHING &&
        ((bits, constants) = (bits - old.bits, constants - old.constants))
    for j in 1:(regression.count)
        label = regression.labels[j]
        label < ENTRY &&
            (bits += SYMBOL_BITS * bank.costs[mod1(ENTRY - label, entry_count(bank))])
        constants += label <= OFFSET
    end
    promised < worthwhile_error(explorer, bits, constants - 1) || return nothing
    coefficients = back_substitute!(regression)
    parameters = moved_parameters(explorer, coefficients)
    above, below, kept = room_for(4), push!(room_for(3), exact(ONE)), 1.0
    for j in 1:(regression.count)
        label = regression.labels[j]
        label == KEPT && (kept += coefficients[j])
        label == OFFSET && push!(above, fitted(ONE, coefficients[j]))
        label < ENTRY || continue
        entry = mod1(ENTRY - label, entry_count(bank))
        form = entry_form!(
            explorer,
            bank,
            entry,
            chance!(explorer.generator, MOVE_CHANCES.loosened_entry),
        )
        if ENTRY - label > entry_count(bank)
            push!(below, fitted(form, -coefficients[j]))
        else
            push!(above, fitted(form, coefficients[j]))
        end
    end
    isempty(above) && return nothing
    new = sum_of(above)
    length(below) > 1 && (new = product_of([exact(new), exact(sum_of(below), -1.0)]))
    if graft.keeping == KEEP_AS_TERM
        new = plus(site_form(explorer, parameters), scaled(new, 1 / kept, true))
        kept == 1 || (new = scaled(new, kept, true))
    else
        graft.power == 1 || (new = scaled(power_of(new, 1 / graft.power), sign, false))
        graft.keeping == KEEP_AS_FACTOR &&
            (new = times(site_form(explorer, parameters), new))
    end
    return consider_at_site!(explorer, new, parameters)
end
