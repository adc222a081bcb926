# Least squares for the centres, with each group's own constants eliminated: a Schur complement, so
# that the cost is linear in the number of groups.

"""
The `normal` matrix and `gradient` of the centres, and the `pooled` normal matrix that they would have if
all were shared. For each group: the `inverses` of its own normal matrix, and how its constant `i` `follows`
centre `j`. `bits` is what the groups' rows spend on their own constants, beside the penalty.
"""
struct Reduction
    normal::Vector{Float64}
    gradient::Vector{Float64}
    pooled::Vector{Float64}
    inverses::Array{Float64, 3}
    follows::Array{Float64, 3}
    bits::Float64
end

"The entry of the normal matrix for `group`'s own constant `i` and centre `j`."
function coupling(fit::GroupFit, i::Int, j::Int, group::Int)::Float64
    fit.varies[i] || return 0.0
    return !fit.varies[j] ? fit.normals[i, j, group] : i == j ? -pull(fit, j, group) : 0.0
end

function Reduction(fit::GroupFit)
    k, count, factor = constant_count(fit), group_count(fit), fit.fitter.factor
    normal, gradient, pooled, column = zeros(k * k), zeros(k), zeros(k * k), zeros(k)
    inverses, follows, bits = zeros(k, k, count), zeros(k, k, count), 0.0
    for group in 1:count
        own = own_system!(fit, group, 0.0)
        for j in 1:k
            weight = pull(fit, j, group)
            fit.varies[j] || (gradient[j] += fit.gradients[j, group])
            if weight > 0
                normal[(j - 1) * k + j] += weight
                gradient[j] += weight * distance(fit, j, fit.values[j, group])
                reciprocal = factor[(j - 1) * k + j]
                reciprocal > 0 && (bits -= log2(reciprocal * sqrt(weight)))
            end
            fit.varies[j] || continue
            fill!(column, 0.0)[j] = 1.0
            substitute!(column, factor, k)
            copyto!(inverses, ((group - 1) * k + j - 1) * k + 1, column, 1, k)
        end
        for j in 1:k
            for i in 1:k
                column[i] = -coupling(fit, i, j, group)
            end
            substitute!(column, factor, k)
            for i in 1:k
                follows[i, j, group] = column[i]
                gradient[j] += column[i] * own[i]
                pooled[(j - 1) * k + i] += fit.normals[i, j, group]
                entry = fit.varies[i] || fit.varies[j] ? 0.0 : fit.normals[i, j, group]
                for m in 1:k
                    entry += coupling(fit, m, i, group) * column[m]
                end
                normal[(j - 1) * k + i] += entry
            end
        end
    end
    return Reduction(normal, gradient, pooled, inverses, follows, bits)
end

"The factored normal matrix of the centres. A shared constant that others stand in for is left out."
function centre_factor(fit::GroupFit, reduction::Reduction, damping::Float64)::Vector{
    Float64,
}
    k, factor = constant_count(fit), Float64[]
    shifts = Float64[
        damping * reduction.normal[(j - 1) * k + j] -
            !fit.varies[j] * DEPENDENT_SHARE * reduction.pooled[(j - 1) * k + j]
        for j in 1:k
    ]
    factorize!(factor, reduction.normal, k, 1.0, shifts)
    return factor
end

"Vectors `d` whose sum of `d * d'` is the inverse of a matrix of order `k` with this `factor`."
function directions_of(factor::Vector{Float64}, k::Int)::Vector{Vector{Float64}}
    directions = Vector{Float64}[]
    for last in 1:k
        factor[(last - 1) * k + last] > 0 || continue
        direction = Float64[j == last for j in 1:k]
        for j in last:-1:1
            direction[j] *= factor[(j - 1) * k + j]
            for i in 1:(j - 1)
                direction[i] -= factor[(j - 1) * k + i] * direction[j]
            end
        end
        push!(directions, direction)
    end
    return directions
end

"The step that constant `i` of `group` takes when the centres take `step`."
function carried(
    fit::GroupFit,
    reduction::Reduction,
    step::Vector{Float64},
    i::Int,
    group::Int,
)::Float64
    fit.varies[i] || return step[i]
    total = 0.0
    for j in eachindex(step)
        total += reduction.follows[i, j, group] * step[j]
    end
    return total
end

"For each constant, how many values the data rather than the prior have set, beyond its centre."
function freedoms(fit::GroupFit, reduction::Reduction)::Vector{Float64}
    k = constant_count(fit)
    found, directions = zeros(k), directions_of(centre_factor(fit, reduction, 0.0), k)
    for group in 1:group_count(fit), j in 1:k
        fit.varies[j] || continue
        variance = reduction.inverses[j, j, group]
        for direction in directions
            variance += (carried(fit, reduction, direction, j, group) - direction[j])^2
        end
        share = 1 - pull(fit, j, group) * variance
        share > 0 && (found[j] += min(share, 1.0))
    end
    return found
end

"`estimate` of the noise, or the least that `likelihood` believes."
credible_noise(likelihood::Likelihood, estimate::Float64)::Float64 = max(
    believed_noise(likelihood, estimate),
    likelihood.floor,
)

"Move the spreads and the noise towards their most likely values (MacKay's rule). Return whether they had settled."
function learn!(fit::GroupFit, likelihood::Likelihood)::Bool
    reduction, k, settled = Reduction(fit), constant_count(fit), true
    free = freedoms(fit, reduction)
    spare = counted_rows(likelihood) - k - sum(free)
    estimate = spare > 1 ?
        sqrt(sum(fit.errors) / spare) :
        deviation(likelihood, objective(fit), k)
    noise = credible_noise(likelihood, estimate)
    for j in 1:k
        fit.varies[j] && free[j] > 0 || continue
        scatter = 0.0
        for group in 1:group_count(fit)
            scatter += distance(fit, j, fit.values[j, group])^2
        end
        spread = max(
            sqrt(scatter / free[j]),
            LEAST_SPREAD * noise / sqrt(reduction.pooled[(j - 1) * k + j]),
        )
        0 < spread < Inf || continue
        change = log(spread / fit.spread[j] * fit.noise / noise)
        # A spread that is already too small to matter may go on shrinking.
        settled &= max(change, -change * min(free[j], 1.0)) < SPREAD_TOLERANCE
        fit.spread[j] = spread
    end
    fit.noise = noise
    return settled
end

"`fit` after this `step` of the centres, with each group settled again."
function stepped(
    fit::GroupFit,
    reduction::Reduction,
    step::Vector{Float64},
    effort::Effort,
)::GroupFit
    next, start = branch(fit), similar(step)
    for j in eachindex(step)
        next.centre[j] = moved(fit, j, fit.centre[j], step[j])
    end
    for group in 1:group_count(fit)
        for j in eachindex(step)
            start[j] = moved(
                fit,
                j,
                fit.values[j, group],
                carried(fit, reduction, step, j, group),
            )
        end
        settle!(next, group, start, effort)
        next.errors[group] < Inf || settle!(next, group, values_of(fit, group), effort)
    end
    return next
end

"""
The best fit near `fit`, and whether it is a minimum. With a `likelihood`, the spreads and the noise are
learnt on the way.
"""
function descend(
    fit::GroupFit,
    likelihood::Union{Nothing, Likelihood},
    effort::Effort,
)::Tuple{GroupFit, Bool}
    fit, k, damping = settle_all!(branch(fit), effort), constant_count(fit), 0.0
    objective(fit) < Inf || return fit, false
    for _ in 1:(effort.steps)
        settled = likelihood === nothing || learn!(fit, likelihood)
        reduction, before, promised = Reduction(fit), objective(fit), 0.0
        step = copy(reduction.gradient)
        substitute!(step, centre_factor(fit, reduction, damping), k)
        for j in 1:k
            promised += step[j] * reduction.gradient[j]
        end
        next, enough = stepped(fit, reduction, step, effort), effort.tolerance * fit.noise^2
        gain = before - objective(next)
        gain >= 0 && (fit = next)
        settled && !(max(gain, promised) > enough) && return fit, true
        damping = gain >= 0 ?
            damping * DAMPING.success :
            max(DAMPING.failure * damping, DAMPING.first)
        # No step, however short, gains anything: rounding or a bound is in the way.
        damping > DAMPING.most && return fit, true
    end
    return fit, false
end
