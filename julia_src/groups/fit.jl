# One formula on several groups: its constants, and the least squares of each group's own.
#
# The values of a constant that differs by group are taken to be normal about a centre. That prior is
# what lets the evidence be computed, and what holds a group that has too few rows.

"""
`values` has a column of constants for each of the `parts`. A constant that `varies` has a `centre` and a
`spread`, which for a `logarithmic` one is that of its logarithm; a shared one equals its centre. The prior
acts on the groups that are `held`, against rows of this `noise`. `errors`, `normals` and `gradients` are
each group's squared error, JᵀJ and Jᵀr, by the logarithms where those are used.
"""
mutable struct GroupFit
    fitter::Fitter
    parts::Vector{Dataset}
    precisions::Vector{Vector{Float64}}
    values::Matrix{Float64}
    centre::Vector{Float64}
    spread::Vector{Float64}
    varies::Vector{Bool}
    logarithmic::Vector{Bool}
    held::Vector{Bool}
    noise::Float64
    errors::Vector{Float64}
    normals::Array{Float64, 3}
    gradients::Matrix{Float64}
end

"A fit in which every group has the `centre`, and no constant varies."
function GroupFit(
    fitter::Fitter,
    parts::Vector{Dataset},
    precisions::Vector{Vector{Float64}},
    centre::Vector{Float64},
    noise::Float64,
)
    k, count = length(centre), length(parts)
    values = Float64[centre[j] for j in 1:k, _ in 1:count]
    return GroupFit(
        fitter,
        parts,
        precisions,
        values,
        copy(centre),
        ones(k),
        fill(false, k),
        fill(false, k),
        fill(true, count),
        noise,
        fill(Inf, count),
        zeros(k, k, count),
        zeros(k, count),
    )
end

"A fit that can change without changing `fit`."
function branch(fit::GroupFit)::GroupFit
    f = fit
    return GroupFit(
        f.fitter,
        f.parts,
        f.precisions,
        copy(f.values),
        copy(f.centre),
        copy(f.spread),
        copy(f.varies),
        copy(f.logarithmic),
        copy(f.held),
        f.noise,
        copy(f.errors),
        copy(f.normals),
        copy(f.gradients),
    )
end

constant_count(fit::GroupFit)::Int = length(fit.centre)
group_count(fit::GroupFit)::Int = length(fit.parts)
values_of(fit::GroupFit, group::Int)::Vector{Float64} = Float64[
    fit.values[j, group]
    for j in 1:constant_count(fit)
]

"All the numbers that are fitted."
fitted_count(fit::GroupFit)::Int = constant_count(fit) +
    count(fit.varies) * (group_count(fit) - 1)

"How far `value` lies from `other`, as values of constant `j`."
function distance(
    fit::GroupFit,
    j::Int,
    value::Float64,
    other::Float64 = fit.centre[j],
)::Float64
    return fit.logarithmic[j] ? log(abs(value / other)) : value - other
end

"`value` after a `step` of constant `j`, within the bounds."
function moved(fit::GroupFit, j::Int, value::Float64, step::Float64)::Float64
    next = fit.logarithmic[j] ?
        value * exp(clamp(step, -LONGEST_LOG_STEP, LONGEST_LOG_STEP)) :
        value + step
    return clamp(next, fit.fitter.lower, fit.fitter.upper)
end

"The change in constant `j` at `value` for a small step of 1."
step_size(fit::GroupFit, j::Int, value::Float64)::Float64 = fit.logarithmic[j] ? value : 1.0

"The weight with which the prior draws constant `j` of `group` to the centre."
function pull(fit::GroupFit, j::Int, group::Int)::Float64
    return fit.varies[j] && fit.held[group] ? (fit.noise / fit.spread[j])^2 : 0.0
end

"What the prior adds to the squared error of `group` at these `values`."
function penalty(fit::GroupFit, group::Int, values::Vector{Float64})::Float64
    total = 0.0
    for j in eachindex(values)
        weight = pull(fit, j, group)
        weight > 0 && (total += weight * distance(fit, j, values[j])^2)
    end
    return total
end

group_objective(fit::GroupFit, group::Int)::Float64 = fit.errors[group] +
    penalty(fit, group, values_of(fit, group))

function objective(fit::GroupFit)::Float64
    total = 0.0
    for group in 1:group_count(fit)
        total += group_objective(fit, group)
    end
    return isnan(total) ? Inf : total
end

"Make the tape's parameters, at which it has just found this `error`, those of `group`."
function accept!(fit::GroupFit, group::Int, error::Float64)::Nothing
    fitter, k = fit.fitter, constant_count(fit)
    values = fitter.tape.parameters
    fit.errors[group] = error
    error < Inf && linearize!(fitter, fit.parts[group], fit.precisions[group])
    for j in 1:k
        fit.values[j, group] = values[j]
        error < Inf || continue
        size = step_size(fit, j, values[j])
        fit.gradients[j, group] = size * fitter.gradient[j]
        for i in 1:j
            entry = size * fitter.normal[(j - 1) * k + i] * step_size(fit, i, values[i])
            fit.normals[i, j, group] = fit.normals[j, i, group] = entry
        end
    end
    return nothing
end

"Put the factored normal matrix of the constants that are `group`'s own in the fitter, and return their gradient."
function own_system!(fit::GroupFit, group::Int, damping::Float64)::Vector{Float64}
    fitter, k = fit.fitter, constant_count(fit)
    matrix, gradient = reserve!(fitter.normal, k * k), reserve!(fitter.gradient, k)
    for j in 1:k
        weight = pull(fit, j, group)
        for i in 1:j
            matrix[(j - 1) * k + i] = fit.varies[i] && fit.varies[j] ?
                fit.normals[i, j, group] :
                0.0
        end
        matrix[(j - 1) * k + j] = (matrix[(j - 1) * k + j] + weight) * (1 + damping)
        gradient[j] = fit.varies[j] ? fit.gradients[j, group] : 0.0
        weight > 0 && (gradient[j] -= weight * distance(fit, j, fit.values[j, group]))
    end
    factorize!(fitter.factor, matrix, k, 0.0, fit.spread)
    return gradient
end

"Improve the constants that are `group`'s own, from `start`, by Levenberg–Marquardt."
function settle!(fit::GroupFit, group::Int, start::Vector{Float64}, effort::Effort)::Nothing
    fitter, k, part, precision = fit.fitter,
        constant_count(fit),
        fit.parts[group],
        fit.precisions[group]
    values, step = fitter.tape.parameters, reserve!(fitter.step, k)
    for j in 1:k
        values[j] = fit.varies[j] ? start[j] : fit.centre[j]
    end
    accept!(fit, group, squared_error!(fitter, part, precision, false))
    least, damping, steps = fit.errors[group] + penalty(fit, group, values), 0.0, 0
    while least < Inf && steps < effort.own_steps && damping < DAMPING.most
        gradient, promised = own_system!(fit, group, damping), 0.0
        substitute!(copyto!(step, 1, gradient, 1, k), fitter.factor, k)
        for j in 1:k
            promised += step[j] * gradient[j]
            values[j] = moved(fit, j, fit.values[j, group], step[j])
        end
        promised > effort.tolerance * fit.noise^2 / group_count(fit) || break
        error = squared_error!(fitter, part, precision, true)
        if error + penalty(fit, group, values) < least
            least = error + penalty(fit, group, values)
            accept!(fit, group, error)
            damping, steps = damping * DAMPING.success, steps + 1
        else
            damping = max(DAMPING.failure * damping, DAMPING.first)
        end
    end
    return nothing
end

"Settle `group` from `start` too, and keep the better."
function restart!(
    fit::GroupFit,
    group::Int,
    start::Vector{Float64},
    effort::Effort,
)::Nothing
    before, least = values_of(fit, group), group_objective(fit, group)
    settle!(fit, group, start, effort)
    least < Inf &&
        !(group_objective(fit, group) < least) &&
        settle!(fit, group, before, effort)
    return nothing
end

function settle_all!(fit::GroupFit, effort::Effort)::GroupFit
    for group in 1:group_count(fit)
        settle!(fit, group, values_of(fit, group), effort)
    end
    return fit
end

"The fit's value on every row, group after group."
function predictions(fit::GroupFit)::Vector{Float64}
    predicted, tape = Float64[], fit.fitter.tape
    for (group, part) in enumerate(fit.parts)
        copyto!(tape.parameters, values_of(fit, group))
        append!(predicted, evaluate!(tape, part.X))
    end
    return predicted
end

"The parameter of each constant of `proposal`."
function positions_of(proposal::Proposal)::Vector{Int}
    names = proposal.parameters
    isempty(names) && return collect(1:length(constants(proposal.tree)))
    distinct = unique(names)
    return Int[findfirst(==(name), distinct)::Int for name in names]
end

function trees_of(fit::GroupFit, proposal::Proposal)::Vector{Tree}
    positions = positions_of(proposal)
    return Tree[
        with_constants(proposal.tree, values_of(fit, group)[positions])
        for group in 1:group_count(fit)
    ]
end
