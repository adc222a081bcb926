# A shape, fitted and scored as an ordinary formula would be.

"""
The `account` of a `shape` on a `table`, with the `leads` of its varying constants and the bits that drift is
`saving`. The `appraisal` has the tree with typical constants, and `trees` each group's.
"""
struct Standing
    shape::Shape
    table::Table
    account::Account
    leads::Vector{Float64}
    saving::Float64
    trees::Vector{Tree}
    appraisal::Appraisal
end

bits_of(standing::Standing)::Float64 = standing.appraisal.candidate.score
typical_tree(standing::Standing)::Tree = standing.appraisal.candidate.tree

in_order(standings::Vector{Standing})::Vector{Standing} = standings[order_of(
    Float64[bits_of(standing) for standing in standings]
)]

function with_score(standing::Standing, score::Float64)::Standing
    s, a = standing, standing.appraisal
    appraisal = with_candidate(a, revised(a.candidate; score))
    return Standing(s.shape, s.table, s.account, s.leads, s.saving, s.trees, appraisal)
end

"A point among some group's rows at which its tree has a pole; empty if there is none."
function pole_of(trees::Vector{Tree}, table::Table)::Vector{Float64}
    has_variable(trees[1]) || return Float64[]
    for (tree, part) in zip(trees, table.parts)
        point = singular_point(tree, part)
        isempty(point) || return point
    end
    return Float64[]
end

"The mean squared error of `trees` on the `validation` rows, and the bits of its residuals; or NaN and 0."
function held_out_score(trees::Vector{Tree}, validation::Union{Nothing, Grouped})::Tuple{
    Float64,
    Float64,
}
    validation === nothing && return NaN, 0.0
    predicted, data, bits = predictions(trees, validation), validation.data, UNDEFINED_BITS
    for likelihood in likelihoods_of(data, 0.0)
        bits = min(bits, data_bits(likelihood, data, predicted, 0))
    end
    return mean_squared_error(predicted, data), bits
end

"The standing that follows from a `rough` account, if any. A `validation` set needs a table of all groups."
function standing_of(
    shape::Shape,
    table::Table,
    rough::Account,
    validation::Union{Nothing, Grouped},
)::Union{Nothing, Standing}
    proposal, observations = shape.proposal, table.observations
    account, leads = full_account(rough, proposal, table)
    account.bits < Inf && is_of_family(shape, account.fit.centre, table) || return nothing
    fit, likelihood = allowed_fit(account.fit, proposal, observations.problem),
        account.likelihood
    fit === nothing && return nothing
    fit === account.fit || (account = with_fit(account, fit, proposal, table))
    trees = trees_of(fit, proposal)
    tree, measured = with_constants(proposal.tree, fit.centre[positions_of(proposal)]),
        noisiness_of(fit, likelihood, table)
    saving, correlation = observations.may_drift ?
        drift_saving(residuals_in(account, table), likelihood, observations.order) :
        (0.0, 0.0)
    validation_mse, held_out = held_out_score(trees, validation)
    score = account.bits - saving + held_out + TIE_BITS * tree_size(tree)
    measured > 0 &&
        !isempty(pole_of(trees, table)) &&
        (score += measured * POLE_BITS / length(tree_columns(tree))^2)
    mse = mean_squared_error(predictions(fit), rows_of(table))
    isfinite(mse) || return nothing
    candidate = Candidate(
        tree,
        tree_size(tree),
        mse,
        validation_mse,
        Float64[],
        noise_of(fit, likelihood),
        likelihood.kind,
        score,
        nothing,
        proposal.family,
        proposal.parameters,
        Int[],
    )
    residual_bits = row_bits(fit, Reduction(fit), likelihood, table) +
        account.scale_bits -
        saving +
        held_out
    appraisal = Appraisal(
        with_tree(proposal, tree),
        candidate,
        likelihood,
        constant_count(fit),
        measured,
        correlation,
        residual_bits,
    )
    return Standing(shape, table, account, leads, saving, trees, appraisal)
end

"The standing of `shape` from no start but its own."
function standing_of(
    shape::Shape,
    table::Table,
    likelihoods::Vector{Likelihood},
    validation::Union{Nothing, Grouped},
    monitor::Monitor,
)::Union{Nothing, Standing}
    rough = rough_account(shape, table, likelihoods, monitor)
    return rough === nothing ? nothing : standing_of(shape, table, rough, validation)
end

"`standing`, of a sample, on the `whole` table and under the same kind of noise."
function extended(
    standing::Standing,
    whole::Table,
    validation::Union{Nothing, Grouped},
    monitor::Monitor,
)::Union{Nothing, Standing}
    standing.table === whole && return standing
    shape, starts = standing.shape, Dict{Int, Tree}()
    for (group, tree) in zip(standing.table.groups, standing.trees)
        starts[group] = tree
    end
    kind = standing.account.likelihood.kind
    likelihoods = filter(
        likelihood -> likelihood.kind == kind,
        whole.observations.likelihoods,
    )
    started = Shape(
        standing.appraisal.proposal,
        shape.roles,
        shape.origins,
        starts,
        shape.finder,
    )
    return standing_of(started, whole, likelihoods, validation, monitor)
end

"A level for each group, or one for all: the shape of no law."
function level_shape(table::Table)::Shape
    return Shape(Proposal(constant(rows_of(table).y[1]), 0.0, 0.0, true), table.origins)
end

"The values of `tree` on some of the table's rows, weighted so that the large ones do not hide the rest."
function probe_of(tree::Tree, table::Table)::Union{Nothing, Dataset}
    data = sample_rows(rows_of(table), PROBE.rows, Generator(0))
    values = evaluate(tree, data.X)
    rows = filter(row -> abs(values[row]) < 1.0e150, collect(eachindex(values)))
    isempty(rows) && return nothing
    usual = max(median_of(Float64[abs(values[row]) for row in rows]), 1.0e-150)
    weights = Float64[(abs(values[row]) + usual)^-2 for row in rows]
    return Dataset(select_rows(data, rows).X, values[rows], weights)
end

root_weights(data::Dataset)::Vector{Float64} = Float64[
    sqrt(row_weight(data, row))
    for row in 1:row_count(data)
]

"Whether the other constants of `proposal` can do all that one of them does."
function is_redundant(proposal::Proposal, table::Table)::Bool
    probe = probe_of(proposal.tree, table)
    probe === nothing && return true
    fitter, _ = tied_fitter(proposal.tree, proposal.parameters, space_of(table))
    k = length(fitter.tape.parameters)
    normal = normal_matrix!(fitter, probe, root_weights(probe))
    inverse = symmetric_inverse(fitter.normal, k)
    return !all(j -> 0 < inverse[j, j] * normal[j, j] < 1 / PROBE.work, 1:k)
end

"Whether the shape of `outer` has the typical curve of `inner` among its own."
function holds(outer::Standing, inner::Standing)::Bool
    probe, proposal = probe_of(typical_tree(inner), inner.table), outer.appraisal.proposal
    probe === nothing && return false
    fitter, _ = tied_fitter(proposal.tree, proposal.parameters, space_of(inner.table))
    return minimize!(fitter, probe, root_weights(probe), STARTS.steps, 1.0e-6) <
        row_count(probe) * PROBE.share^2
end

contender_of(standing::Standing)::Contender = Contender(
    standing.appraisal,
    typical_tree(standing),
)

"Whether two standings are one law: in other constants, or with numbers rounded that the data can test."
function is_same_law(a::Standing, b::Standing)::Bool
    family = a.appraisal.proposal.family
    !isempty(family) && family == b.appraisal.proposal.family && return true
    fewer, more = a.appraisal.constants <= b.appraisal.constants ? (a, b) : (b, a)
    fewer.appraisal.constants == more.appraisal.constants &&
        return holds(a, b) || holds(b, a)
    return !(is_measured(contender_of(a)) && is_measured(contender_of(b))) &&
        holds(more, fewer)
end

"The best of `standings` that are different laws: at `least` so many, and all that may be rivals."
function different_laws(standings::Vector{Standing}, least::Int)::Vector{Standing}
    laws = Standing[]
    for standing in in_order(standings)
        near = isempty(laws) || bits_of(standing) < bits_of(laws[1]) + RIVALS.bits
        (near || length(laws) < least) && length(laws) < RIVALS.count || break
        # One intricate formula stands for all that are not the answer.
        crowded = is_intricate(standing.appraisal) &&
            any(law -> is_intricate(law.appraisal), laws[2:end])
        crowded || any(law -> is_same_law(law, standing), laws) || push!(laws, standing)
    end
    return laws
end
