# The description length of a shape on groups, and the choices that shorten it: which constants are
# shared, which rows are strays, and whether each group has a noise of its own.

"""
A `fit` under a `likelihood`, and the `bits` that state the data and the constants. Each group's noise is its
entry of `scales` times the fit's, at a price of `scale_bits`; `scales` is empty if the groups have one noise.
"""
struct Account
    fit::GroupFit
    likelihood::Likelihood
    scales::Vector{Float64}
    scale_bits::Float64
    bits::Float64
end

"The noise that the residuals and the penalty of `fit` imply."
function noise_of(fit::GroupFit, likelihood::Likelihood)::Float64
    return believed_noise(
        likelihood,
        deviation(likelihood, objective(fit), constant_count(fit)),
    )
end

function noisiness_of(fit::GroupFit, likelihood::Likelihood, table::Table)::Float64
    has_free_constants(space_of(table)) || return 0.0
    return noisiness(
        likelihood,
        max(noise_of(fit, likelihood), table.observations.problem.noise),
    )
end

"The bits for the centres of `fit`, had they this `normal` matrix."
function centre_bits(
    fit::GroupFit,
    normal::Vector{Float64},
    proposal::Proposal,
    likelihood::Likelihood,
    noise::Float64,
)::Float64
    fitter, k = fit.fitter, constant_count(fit)
    copyto!(fitter.tape.parameters, fit.centre)
    matrix, widths = reserve!(fitter.normal, k * k), zeros(k)
    for j in 1:k
        size = step_size(fit, j, fit.centre[j])
        for i in 1:k
            matrix[(j - 1) * k + i] = normal[(j - 1) * k + i] /
                (size * step_size(fit, i, fit.centre[i]))
        end
        given = isempty(proposal.widths) ? 0.0 : proposal.widths[j]
        widths[j] = hypot(
            given > 0 ? given : fit.centre[j],
            fit.varies[j] * size * fit.spread[j],
        )
    end
    return evidence_bits(fitter, widths, likelihood, noise)
end

"The bits that state the data given the centres of `fit`, with the groups' own constants integrated out."
function row_bits(
    fit::GroupFit,
    reduction::Reduction,
    likelihood::Likelihood,
    table::Table,
)::Float64
    k, noise = constant_count(fit), max(noise_of(fit, likelihood), likelihood.floor)
    bits = data_bits(likelihood, objective(fit), k) - k * constant_bits(likelihood, noise)
    for (span, precision) in zip(table.spans, fit.precisions), (row, used) in zip(
            span,
            precision,
        )
        used == likelihood.precision[row] ||
            (bits += log2(likelihood.precision[row] / used))
    end
    return bits + reduction.bits + VARYING_BITS * count(fit.varies)
end

"The description length of `fit`. Where all constants are shared it is that of the ordinary search."
function description_bits(
    fit::GroupFit,
    likelihood::Likelihood,
    proposal::Proposal,
    table::Table,
)::Float64
    objective(fit) < Inf || return Inf
    reduction, noise = Reduction(fit), max(noise_of(fit, likelihood), likelihood.floor)
    all(isfinite, reduction.pooled) || return Inf
    measured, flat = noisiness_of(fit, likelihood, table),
        constant_count(fit) * constant_bits(likelihood, noise)
    pooled = centre_bits(fit, reduction.pooled, proposal, likelihood, noise)
    share = proposal.scale_free *
        measured *
        curve_share(length(tree_columns(proposal.tree)))
    change = centre_bits(fit, reduction.normal, proposal, likelihood, noise) -
        pooled +
        share * (pooled - flat)
    bits = proposal.bits +
        measured * proposal.surcharge +
        flat +
        (isfinite(change) ? change : 0.0) +
        row_bits(fit, reduction, likelihood, table)
    return isnan(bits) ? Inf : bits
end

"`account` with the best fit near `start`."
function refitted(
    account::Account,
    start::GroupFit,
    proposal::Proposal,
    table::Table,
    effort::Effort,
)::Account
    return with_fit(account, descend(start, account.likelihood, effort)[1], proposal, table)
end

function with_fit(
    account::Account,
    fit::GroupFit,
    proposal::Proposal,
    table::Table,
)::Account
    a = account
    bits = description_bits(fit, a.likelihood, proposal, table) + a.scale_bits
    return Account(fit, a.likelihood, a.scales, a.scale_bits, bits)
end

"`account` refitted with the precisions that its likelihood gives at its present predictions."
function reweighted(
    account::Account,
    proposal::Proposal,
    table::Table,
    effort::Effort,
)::Account
    start = branch(account.fit)
    start.precisions = split_rows(
        precision_about(account.likelihood, rows_of(table), predictions(start)),
        table,
    )
    return refitted(account, start, proposal, table, effort)
end

cheaper(a::Account, b::Account)::Account = b.bits < a.bits ? b : a

"The account of `shape` with every constant varying, under the kind of noise that suits it best."
function rough_account(
    shape::Shape,
    table::Table,
    likelihoods::Vector{Likelihood},
    monitor::Monitor,
)::Union{Nothing, Account}
    best = nothing
    for likelihood in likelihoods, start in first_fits(shape, table, likelihood, monitor)
        account = refitted(
            Account(start, likelihood, Float64[], 0.0, Inf),
            start,
            shape.proposal,
            table,
            ROUGH_FIT,
        )
        likelihood.kind == RELATIVE &&
            account.bits < Inf &&
            (account = reweighted(account, shape.proposal, table, ROUGH_FIT))
        account.bits < (best === nothing ? Inf : best.bits) && (best = account)
    end
    return best
end

"""
Share one constant after another, the most profitable first, while that shortens the description. Return the
account, and the bits by which each constant that still varies has earned that.
"""
function shared_account(account::Account, proposal::Proposal, table::Table)::Tuple{
    Account,
    Vector{Float64},
}
    leads = zeros(constant_count(account.fit))
    while true
        best = account
        for j in eachindex(leads)
            account.fit.varies[j] && leads[j] < SETTLED_BITS || continue
            start = branch(account.fit)
            start.varies[j] = false
            trial = refitted(account, start, proposal, table, CAREFUL_FIT)
            leads[j], best = trial.bits - account.bits, cheaper(best, trial)
        end
        best === account && return account, leads
        account = best
    end
end

"`account` under the likelihood with these `strays` and `scales`."
function revised_account(
    account::Account,
    strays::Vector{Int},
    scales::Vector{Float64},
    scale_bits::Float64,
    proposal::Proposal,
    table::Table,
)::Account
    data, observations = rows_of(table), table.observations
    if !isempty(scales)
        weights = Float64[
            row_weight(data, row) / scale^2
            for (span, scale) in zip(table.spans, scales)
            for row in span
        ]
        data = Dataset(data.X, data.y, weights)
    end
    likelihood = Likelihood(
        data,
        account.likelihood.kind,
        observations.problem.noise,
        observations.step,
        strays,
    )
    return reweighted(
        Account(account.fit, likelihood, scales, scale_bits, Inf),
        proposal,
        table,
        CAREFUL_FIT,
    )
end

residuals_in(account::Account, table::Table)::Vector{Float64} = residuals_of(
    account.likelihood,
    rows_of(table),
    predictions(account.fit),
)

"`account` with the rows set aside that it is cheaper without."
function without_strays(account::Account, proposal::Proposal, table::Table)::Account
    likelihood, data, fit = account.likelihood, rows_of(table), account.fit
    k = constant_count(fit) + ceil(Int, sum(freedoms(fit, Reduction(fit))))
    most, least = most_strays(row_count(data), k),
        max(likelihood.floor, likelihood.rounding)
    most > 0 || return account
    best, latest = account, account
    for _ in 1:STRAY_ROUNDS
        predicted = predictions(latest.fit)
        residuals = residuals_of(likelihood, data, predicted)
        all(isfinite, residuals) || break
        rows = suspects(residuals, least, most)
        # A group's own constants follow a stray, which stands out fully only once it is set aside.
        resize!(
            rows,
            max(
                cheapest_count(residuals, rows, likelihood, k),
                min(length(rows), latest === account),
            ),
        )
        rows = rows[order_of(Float64[row for row in rows])]
        (isempty(rows) || rows == latest.likelihood.strays) && break
        latest = revised_account(
            latest,
            rows,
            account.scales,
            account.scale_bits,
            proposal,
            table,
        )
        latest.bits + peak_bits(table.observations, rows, predicted) < best.bits &&
            (best = latest)
    end
    return best
end

"`account` with a noise for each group, drawn towards the others' as far as the rows leave it open."
function with_group_noise(account::Account, proposal::Proposal, table::Table)::Account
    fit, count = account.fit, group_count(account.fit)
    spent = (constant_count(fit) + sum(freedoms(fit, Reduction(fit)))) / count
    spare = Float64[row_count(part) - spent for part in fit.parts]
    known = filter(
        group -> spare[group] >= GROUP_NOISE.freedom && fit.errors[group] > 0,
        1:count,
    )
    length(known) > 1 || return account
    # The logarithm of a scatter with f degrees of freedom is low by 1/2f, and has a variance of 1/2f.
    variances = Float64[1 / (2 * spare[group]) for group in known]
    levels = Float64[
        0.5 * log(fit.errors[group] / spare[group]) + 1 / (2 * spare[group])
        for group in known
    ]
    mean = sum(levels) / length(known)
    between = sum(level -> (level - mean)^2, levels) / (length(known) - 1) -
        sum(variances) / length(known)
    between > 0 || return account
    scales, bits = ones(count), GROUP_NOISE.bits
    for (group, level, variance) in zip(known, levels, variances)
        shift = (level - mean) * between / (between + variance)
        scales[group] = exp(shift)
        bits += 0.5 * log2(1 + between / variance) + 0.5 * log2(ℯ) * shift^2 / between
    end
    return cheaper(account, revised_account(account, Int[], scales, bits, proposal, table))
end

"The shortest account that follows from a `rough` one, and the leads of `shared_account`."
function full_account(rough::Account, proposal::Proposal, table::Table)::Tuple{
    Account,
    Vector{Float64},
}
    even, observations = refitted(rough, rough.fit, proposal, table, CAREFUL_FIT),
        table.observations
    even.bits < Inf || return even, Float64[]
    accounts = [even]
    if observations.problem.noise == 0 && noisiness_of(even.fit, even.likelihood, table) > 0
        uneven = with_group_noise(even, proposal, table)
        uneven === even || push!(accounts, uneven)
    end
    best = even
    for account in accounts
        best = cheaper(
            best,
            observations.robust ? without_strays(account, proposal, table) : account,
        )
    end
    best, leads = shared_account(best, proposal, table)
    if observations.robust && isempty(best.likelihood.strays) && !all(best.fit.varies)
        # With fewer constants to follow it, a stray may show only now.
        clean = without_strays(best, proposal, table)
        clean === best || return shared_account(clean, proposal, table)
    end
    return best, leads
end
