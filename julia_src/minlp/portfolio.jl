# One front and one choice from the candidates of a portfolio's set-ups.

"""
    merge_setups(standings, eligible) -> (front, chosen)

Each of `standings` is a candidate's `[size, train_mse, validation_mse, score]`, and `eligible` has the
largest error that each set-up keeps in the running (see `favor_optimum!`). The strictest holds for all.
Return the positions of the joint front, by size, and that of the chosen candidate.
"""
function merge_setups(standings::Vector{Vector{Float64}}, eligible::Vector{Float64})::Tuple{
    Vector{Int},
    Int,
}
    # Nothing is fitted again, so the pool needs no data, and a tree only says which candidate it is.
    blank = Dataset(Inputs(zeros(2, 1)), zeros(2), nothing)
    pool = Pool(Problem(blank, nothing, Settings(), "minlp"))
    most = reduce(min, eligible; init = Inf)
    for (position, (size, train_mse, validation_mse, score)) in enumerate(standings)
        candidate = Candidate(
            number(Float64(position)),
            Int(size),
            train_mse,
            validation_mse,
            Float64[],
            NaN,
            ABSOLUTE,
            score,
            nothing,
        )
        error = isnan(validation_mse) ? train_mse : validation_mse
        keep!(pool, error > most ? penalized(candidate, 1.0e6) : candidate)
    end
    kept = front(pool)
    return Int[candidate.tree.value for candidate in kept], Int(best(kept).tree.value)
end
