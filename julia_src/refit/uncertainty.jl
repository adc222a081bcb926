# What the data leave open about the parameters of a fit.

"""
For noise of 1, the parameters' covariance is the sum of `d * d'` over the `directions`. Each group
in `inseparable` can change together without changing the curve.
"""
struct Uncertainty
    directions::Vector{Vector{Float64}}
    inseparable::Vector{Vector{Int}}
end

# A column with a smaller part than this in a dependent one has that by rounding.
const LEAST_PART = 1.0e-6

"The directions are the columns of the inverse of the triangle."
function Uncertainty(objective::Objective, fit::Fit)
    order, triangle = objective.model.order, objective.triangle
    linearize!(move_to!(objective, fit.parameters))
    found = Uncertainty(Vector{Float64}[], Vector{Int}[])
    for j in eachindex(order)
        shares = express!(triangle, j)
        shares[j] = -1.0
        if is_dependent(triangle, j)
            group = Int[order[j]]
            for i in 1:(j - 1)
                abs(shares[i]) * triangle.norms[i] > LEAST_PART * triangle.norms[j] &&
                    push!(group, order[i])
            end
            join_group!(found.inseparable, group)
        else
            direction = zeros(length(order))
            for i in 1:j
                direction[order[i]] = shares[i] / triangle.R[j, j]
            end
            push!(found.directions, direction)
        end
    end
    return found
end

"Add `group`, as one with the groups that it overlaps."
function join_group!(groups::Vector{Vector{Int}}, group::Vector{Int})::Nothing
    for i in length(groups):-1:1
        overlaps = false
        for j in group
            overlaps |= j in groups[i]
        end
        overlaps || continue
        append!(group, groups[i])
        deleteat!(groups, i)
    end
    push!(groups, group)
    return nothing
end

"The standard error of parameter `j` for noise of 1; NaN if the data do not determine it."
function standard_error(uncertainty::Uncertainty, j::Int)::Float64
    for group in uncertainty.inseparable
        j in group && return NaN
    end
    total = 0.0
    for direction in uncertainty.directions
        total = hypot(total, direction[j])
    end
    return total
end

"The directions over the constants at `positions`, for this `noise`; `nothing` if one is unknown."
function band_factor(
    uncertainty::Uncertainty,
    positions::Vector{Int},
    noise::Float64,
)::Union{Nothing, Vector{Vector{Float64}}}
    isfinite(noise) || return nothing
    factor = Vector{Float64}[]
    for direction in uncertainty.directions
        scaled = zeros(length(positions))
        for (i, j) in enumerate(positions)
            scaled[i] = noise * direction[j]
            isfinite(scaled[i]) || return nothing
        end
        push!(factor, scaled)
    end
    return factor
end
