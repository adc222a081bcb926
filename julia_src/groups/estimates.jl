# The constants that are reported: each group's own least squares, with their errors and bands.

"""
`fit` with the prior taken off each group whose rows determine its constants, and whether that is a minimum.
The prior has served to choose; left on, it would move every value a little from the one that people expect.
"""
function released(fit::GroupFit)::Tuple{GroupFit, Bool}
    start = branch(fit)
    fill!(start.held, false)
    inverses, k = Reduction(start).inverses, constant_count(fit)
    error(j::Int, group::Int) = inverses[j, j, group] > 0 ?
        fit.noise * sqrt(inverses[j, j, group]) :
        Inf
    bar(j::Int, group::Int) = UNDETERMINED.share *
        (fit.logarithmic[j] ? 1.0 : abs(fit.values[j, group]))
    for group in 1:group_count(fit), j in 1:k
        fit.varies[j] || continue
        start.held[group] |= error(j, group) >
            max(UNDETERMINED.spreads * fit.spread[j], bar(j, group))
    end
    while true
        (free, is_minimum), held = descend(start, nothing, FINAL_FIT), count(start.held)
        for group in 1:group_count(fit), j in 1:k
            fit.varies[j] || continue
            move = abs(distance(fit, j, free.values[j, group], fit.values[j, group]))
            start.held[group] |= move >
                max(UNDETERMINED.errors * error(j, group), bar(j, group))
        end
        count(start.held) == held && return free, is_minimum
    end
end

"How many numbers the rows have set, of which the prior takes a part for the groups that it holds."
function spent_freedom(fit::GroupFit, reduction::Reduction)::Float64
    return sum(freedoms(fit, reduction)) +
        constant_count(fit) -
        !any(fit.held) * count(fit.varies)
end

"For each group, vectors `d` over the constants whose sum of `d * d'` is their covariance under unit noise."
function covariance_factors(fit::GroupFit, reduction::Reduction)::Vector{Vector{Vector{
    Float64,
}}}
    k, factors = constant_count(fit), Vector{Vector{Float64}}[]
    shared = directions_of(centre_factor(fit, reduction, 0.0), k)
    for group in 1:group_count(fit)
        own_system!(fit, group, 0.0)
        directions = directions_of(fit.fitter.factor, k)
        for step in shared
            direction = Float64[carried(fit, reduction, step, j, group) for j in 1:k]
            any(entry -> entry != 0, direction) && push!(directions, direction)
        end
        for direction in directions, j in 1:k
            direction[j] *= step_size(fit, j, fit.values[j, group])
        end
        push!(factors, directions)
    end
    return factors
end

"The noise of `fit`, the level that its errors are based on, its degrees of freedom, and how drift inflates variances."
struct Scatter
    noise::Float64
    level::Float64
    freedom::Float64
    inflation::Float64
end

function Scatter(
    fit::GroupFit,
    reduction::Reduction,
    likelihood::Likelihood,
    stated::Float64,
    correlation::Float64,
)
    rows, spent = counted_rows(likelihood), spent_freedom(fit, reduction)
    spare = max(rows - spent, 1.0)
    noise = rows - spent >= 1 ?
        believed_noise(likelihood, sqrt(sum(fit.errors) / spare)) :
        fit.noise
    inflation = min((1 + correlation) / (1 - correlation), max(rows / max(spent, 1.0), 1.0))
    is_credible(stated, noise, round(Int, spare)) &&
        return Scatter(noise, stated, Inf, inflation)
    return Scatter(
        noise,
        noise,
        max(spare / inflation, min(spare, LEAST_FREEDOM)),
        inflation,
    )
end

"The standard error of each constant, given the `factor` of their covariance over `count` of them."
function errors_from(factor::Vector{Vector{Float64}}, count::Int)::Vector{Float64}
    errors = zeros(count)
    for direction in factor, i in 1:count
        errors[i] = hypot(errors[i], direction[i])
    end
    return Float64[error > 0 ? error : NaN for error in errors]
end

"`tree` with no negative terms, if it may be rewritten, and the sign that this gives each constant."
function tidied(proposal::Proposal, space::Space)::Tuple{Tree, Vector{Float64}}
    tree = with_positive_terms(proposal.tree)
    isempty(proposal.parameters) && admits(space, tree) || (tree = proposal.tree)
    return tree,
        Float64[
            a == b ? 1.0 : -1.0
            for (a, b) in zip(constants(tree), constants(proposal.tree))
        ]
end

"The candidate and its variation for the final `fit` of `standing`, which is of all groups."
function reported(question::Question, standing::Standing, account::Account)::Tuple{
    Candidate,
    Variation,
}
    appraisal, fit, likelihood = standing.appraisal, account.fit, account.likelihood
    reduction, positions, ρ = Reduction(fit),
        positions_of(appraisal.proposal),
        appraisal.correlation
    scatter = Scatter(fit, reduction, likelihood, question.problem.noise, ρ)
    written, signs = tidied(appraisal.proposal, question.problem.space)
    placed(values::Vector{Float64}, scale::Float64) = Float64[
        scale * signs[i] * values[j]
        for (i, j) in enumerate(positions)
    ]
    trees = Tree[
        with_constants(written, placed(values_of(fit, group), 1.0))
        for group in 1:group_count(fit)
    ]
    size = scatter.level * sqrt(scatter.inflation)
    factors = Vector{Vector{Float64}}[
        Vector{Float64}[placed(direction, size) for direction in factor]
        for factor in covariance_factors(fit, reduction)
    ]
    errors = Vector{Float64}[errors_from(factor, length(positions)) for factor in factors]
    band = Band(
        trees[1],
        factors[1],
        scatter.freedom,
        scatter.level * sqrt(1 - ρ),
        likelihood.kind,
        scatter.level * sqrt(ρ),
    )
    strays, outliers = standing.table.rows[likelihood.strays], Int[]
    if !isempty(strays)
        stray = fill(false, row_count(question.train.data))
        stray[strays] = fill(true, length(strays))
        outliers = findall(stray[without_copies(question.train)[2]])
    end
    c = appraisal.candidate
    mse = mean_squared_error(predictions(trees, question.train), question.train.data)
    validation_mse, _ = held_out_score(trees, question.validation)
    candidate = Candidate(
        trees[1],
        c.size,
        mse,
        validation_mse,
        errors[1],
        scatter.noise,
        likelihood.kind,
        c.score,
        band,
        c.family,
        c.parameters,
        outliers,
    )
    return candidate,
        Variation(trees, fit.varies[positions], errors, factors, account.scales)
end

"The account of `standing` with its groups released, unless a group's formula would then be barred or gain a pole."
function final_account(standing::Standing)::Account
    table, proposal = standing.table, standing.shape.proposal
    fit = allowed_fit(
        released(standing.account.fit)[1],
        proposal,
        table.observations.problem,
    )
    fit === nothing && return standing.account
    sound = isempty(pole_of(trees_of(fit, proposal), table)) ||
        !isempty(pole_of(standing.trees, table))
    return sound ? with_fit(standing.account, fit, proposal, table) : standing.account
end
