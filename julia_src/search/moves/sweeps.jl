# Grafts of two or three entries, by trying every partner for the first.

"""
Try each of `firsts` with the best partner among the first `reach` entries. It is slower than
`screen_pairs!`, but sure of its pairs even among smooth functions that are all nearly parallel.
"""
function try_sweep!(
    explorer::Explorer,
    graft::Graft,
    bank::Bank,
    firsts::UnitRange{Int},
    reach::Int,
)::Nothing
    sign, regression = prepare_graft!(explorer, graft), explorer.regression
    sign == 0 && return nothing
    start, count, pairs = regression.count, min(reach, entry_count(bank)), Match[]
    threshold, total = Inf32, inner(explorer.goal, 0, explorer.goal, 0, regression.stride)
    for entry in first(firsts):min(last(firsts), count)
        regression.count = start
        add_entry!(explorer, bank, entry, graft.rational) || continue
        for match in best_singles!(explorer, bank, 1:count, 1)
            left = inner(
                regression.residual,
                0,
                regression.residual,
                0,
                regression.stride,
            ) /
                total
            merit = Float32(left) * match.merit * explorer.screen.charges[bank.costs[entry]]
            merit < threshold &&
                (
                    threshold = shortlist!(
                        pairs,
                        Match(merit, entry, match.first),
                        MATCHES.sweep,
                    )
                )
        end
    end
    for pair in pairs
        regression.count = start
        add_entry!(explorer, bank, pair.first, graft.rational) &&
            add_entry!(explorer, bank, pair.second, false) &&
            try_solved_graft!(explorer, graft, sign, bank)
    end
    return nothing
end

"""
Try every three of the first `count` entries. On few rows the best pair is seldom a part of the best
three, so they cannot be found one by one.
"""
function try_triples!(explorer::Explorer, graft::Graft, bank::Bank, count::Int)::Nothing
    sign, regression = prepare_graft!(explorer, graft), explorer.regression
    sign == 0 && return nothing
    start, least, chosen = regression.count, Inf, (0, 0, 0)
    for first in 1:count
        regression.count = start
        add_entry!(explorer, bank, first, false) || continue
        for second in (first + 1):count
            regression.count = start + 1
            add_entry!(explorer, bank, second, false) || continue
            for match in best_singles!(explorer, bank, (second + 1):count, 1)
                left = match.merit *
                    inner(regression.residual, 0, regression.residual, 0, regression.stride)
                left < least && ((least, chosen) = (left, (first, second, match.first)))
            end
        end
    end
    regression.count = start
    least < Inf && all(entry -> add_entry!(explorer, bank, entry, false), chosen) ||
        return nothing
    return try_solved_graft!(explorer, graft, sign, bank)
end

"Put a sum of three like terms at the site, or the root of one, where units make such terms few."
function try_like_terms!(explorer::Explorer)::Nothing
    row_count(explorer.library.data) <= TRIPLES.rows || return nothing
    form = explorer.incumbent.form
    lone = length(form.parts) == 1 && form.sites == form.leaves + 2
    chance!(explorer.generator, lone ? TRIPLES.in_product : TRIPLES.elsewhere) ||
        return nothing
    for power in (1, 2)
        allows_power(explorer.library.space, 1 / power) &&
            ask(focus_on_like_terms!, explorer.guide, explorer, power)::Bool ||
            continue
        bank = explorer.library.expressions
        try_triples!(
            explorer,
            Graft(KEEP_NOTHING, power, false, false, 0),
            bank,
            min(entry_count(bank), TRIPLES.entries),
        )
    end
    return nothing
end
