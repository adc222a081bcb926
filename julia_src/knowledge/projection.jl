# Least squares under a shape. Noise may carry the best fit of the right formula just past a bound, so
# each breach that is found becomes a constraint on the next Gauss–Newton step.

"By how much the formula on `tape` clears the bound of `breach`, and the gradient of that."
function clearance!(tape::Tape, breach::Breach)::Tuple{Float64, Vector{Float64}}
    count, columns = length(breach.points), length(breach.points[1])
    forward!(
        tape,
        Inputs(reduce(vcat, breach.points), count, columns, columns, 1),
        1,
        count,
    )
    root, value = root_offset(tape), -breach.bound
    for i in 1:(tape.stride)
        tape.adjoints[root + i] = i <= count ? breach.weights[i] : 0.0
        i <= count && (value += breach.weights[i] * tape.values[root + i])
    end
    backward!(tape, false)
    return value,
        Float64[
            sum(i -> tape.adjoints[offset(tape, slot) + i], 1:count)
            for slot in tape.slots
        ]
end

dot(a::Vector{Float64}, b::Vector{Float64})::Float64 = mapreduce(
    j -> a[j] * b[j],
    +,
    eachindex(a),
)

"The Gauss–Newton step that clears each of `breaches` to first order, by Hildreth's sweeps over the dual."
function constrained_step!(
    fitter::Fitter,
    data::Dataset,
    precision::Vector{Float64},
    breaches::Vector{Breach},
)::Vector{Float64}
    k = length(fitter.tape.parameters)
    normal_matrix!(fitter, data, precision)
    inverse = symmetric_inverse(fitter.normal, k)
    solved(vector::Vector{Float64}) = Float64[dot(inverse[:, j], vector) for j in 1:k]
    step, cuts = solved(fitter.gradient[1:k]),
        [clearance!(fitter.tape, breach) for breach in breaches]
    directions, multipliers = [solved(gradient) for (_, gradient) in cuts],
        zeros(length(cuts))
    for _ in 1:(PROJECTION.sweeps), (i, (clear, gradient)) in enumerate(cuts)
        lacking = PROJECTION.overshoot * breaches[i].size - clear - dot(gradient, step)
        change = max(lacking / dot(gradient, directions[i]), -multipliers[i])
        isfinite(change) || continue
        multipliers[i] += change
        for j in 1:k
            step[j] += change * directions[i][j]
        end
    end
    return step
end

"The fit of `proposal`, which has this `breach`, that keeps the shape; `nothing` if none is found."
function projected(
    test::ShapeTest,
    proposal::Proposal,
    breach::Breach,
    problem::Problem,
    precision::Vector{Float64},
)::Union{Nothing, Tree}
    fitter, positions = tied_fitter(proposal.tree, proposal.parameters, problem.space)
    parameters, breaches = fitter.tape.parameters, Breach[]
    for _ in 1:(isempty(parameters) ? 0 : PROJECTION.steps)
        breach === UNDEFINED && break
        step = constrained_step!(fitter, problem.train, precision, push!(breaches, breach))
        for j in eachindex(parameters)
            parameters[j] += step[j]
        end
        tree = with_constants(proposal.tree, parameters[positions])
        breach, _ = examine(test, tree)
        breach === NO_BREACH && return tree
    end
    return nothing
end
