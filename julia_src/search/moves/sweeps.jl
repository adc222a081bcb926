# Grafts of two entries, by trying every partner for the first.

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
