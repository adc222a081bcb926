# One curve can have several sets of parameters: a width of either sign, a phase a turn further on,
# two peaks in either order. Changes of these kinds are tried, and kept if the error stays the same.

"The parameters' starting `values`, and which of them the user has `given`."
struct Start
    values::Vector{Float64}
    given::Vector{Bool}
end

"Parameter `j` takes the value of parameter `sources[j]`, times `signs[j]`."
struct Exchange
    sources::Vector{Int}
    signs::Vector{Float64}
end

"""
For each parameter that shifts a wave, the change that makes one of its `turns`, and the `centre` near
which it belongs. The other parameters have a turn of 0.
"""
struct Phases
    turns::Vector{Float64}
    centres::Vector{Float64}
end

"Bring each phase within half a turn of its centre."
function wind_back!(values::Vector{Float64}, phases::Phases)::Nothing
    for (j, turn) in enumerate(phases.turns)
        turn > 0 && (values[j] -= turn * round((values[j] - phases.centres[j]) / turn))
    end
    return nothing
end

"The parameters for the curve of `values` that are nearest to the start, or else plainest."
function plainest(objective::Objective, values::Vector{Float64}, start::Start)::Vector{
    Float64,
}
    error = project!(move_to!(objective, values))
    error < Inf || return values
    best = copy(parameters(objective))
    linearize!(objective)
    margin = 1.0e-9 * error + 100 * rounding(objective, error)
    changes, phases = exchanges(objective.model), phases_of(objective, best, start)
    least, improved = Inf, true
    while improved
        improved = false
        for change in changes, shifted in 0:length(best)
            shifted == 0 || phases.turns[shifted] > 0 || continue
            trial = parameters(objective)
            for j in eachindex(best)
                trial[j] = change.signs[j] * best[change.sources[j]]
            end
            shifted > 0 && (trial[shifted] += phases.turns[shifted] / 2)
            wind_back!(trial, phases)
            clamp!(trial, objective.model.lower, objective.model.upper)
            abs(project!(objective) - error) <= margin || continue
            cost = strangeness(objective.model, trial, start, phases) +
                0.001 * disorder(trial, changes)
            cost < least - 1.0e-6 || continue
            best, least, improved = copy(trial), cost, true
            phases = phases_of(objective, best, start)
        end
    end
    return best
end

"""
How far `values` are from the given starts, and how many of the others are negative. A start
outweighs a sign, a sign outweighs a phase, and a linear parameter counts for less than the others.
"""
function strangeness(
    model::Model,
    values::Vector{Float64},
    start::Start,
    phases::Phases,
)::Float64
    total = 0.0
    for (j, value) in enumerate(values)
        wanted = start.given[j] ? start.values[j] : 0.0
        if phases.turns[j] > 0
            total += 0.1 * abs(value - phases.centres[j]) / phases.turns[j]
        elseif wanted != 0
            distance = min(log(abs(value / wanted))^2, 100.0)
            flipped = sign(value) != sign(wanted)
            total += model.is_linear[j] ?
                2 * flipped + 0.1 * distance :
                8 * flipped + 4 * distance
        elseif value < 0
            total += model.is_linear[j] ? 0.4 : 1.0
        end
    end
    return total
end

"The number of pairs of like terms that are not in the order of their first parameters."
function disorder(values::Vector{Float64}, changes::Vector{Exchange})::Int
    pairs = 0
    for change in changes
        for (j, source) in enumerate(change.sources)
            source == j && continue
            pairs += values[j] > values[source]
            break
        end
    end
    return pairs
end

function phases_of(objective::Objective, values::Vector{Float64}, start::Start)::Phases
    model, turns, centres = objective.model, zeros(length(values)), zeros(length(values))
    tape, rows = model.tape, row_count(objective.data)
    for step in tape.steps
        is_wave(step.op) || step.op == TAN || continue
        o = offset(tape, step.right)
        for j in nonlinear_parameters(model, step.right)
            evaluate_block!(move_to!(objective, values), 1)
            before, change = tape.values[(o + 1):(o + rows)], max(abs(values[j]), 1.0)
            tape.parameters[j] += change
            evaluate_block!(objective, 1)
            shift = tape.values[o + 1] - before[1]
            even = shift != 0
            for i in 1:rows
                even &= abs(tape.values[o + i] - before[i] - shift) <=
                    1.0e-14 * (abs(shift) + abs(before[i]) + abs(before[1]))
            end
            even || continue
            turn = 2pi * change / abs(shift)
            # It is a phase only if a turn leaves all of the formula as it was.
            error = squared_error!(move_to!(objective, values))
            tape.parameters[j] += turn
            margin = 1.0e-4 * error + 1.0e-12 * objective.power
            abs(squared_error!(objective) - error) <= margin || continue
            turns[j] = turn
            is_angle = abs(turn - 2pi) < 1.0e-3
            centres[j] = start.given[j] ? start.values[j] : is_angle ? 0.0 : epoch(tape, j)
        end
    end
    return Phases(turns, centres)
end

"""
If parameter `j` is subtracted from a column, as in `sin(w*(t - t0))`, that column's value nearest to
zero; else 0. Such a time is well determined only near the rows.
"""
function epoch(tape::Tape, j::Int)::Float64
    for step in tape.steps
        step.op == SUBTRACT && tape.steps[step.left].op == VARIABLE || continue
        right = tape.steps[step.right]
        right.op == CONSTANT && right.left == j || continue
        low, high = value_range(tape, step.left)
        return clamp(0.0, low, high)
    end
    return 0.0
end

# Pairs of signs are tried in branches of this many parameters at most.
const PAIRED_BRANCH = 4

"No change; changes of sign, of a parameter, of two in a branch or of all in it; and swaps of like terms."
function exchanges(model::Model)::Vector{Exchange}
    k, steps = parameter_count(model), model.tape.steps
    groups, terms = Vector{Int}[Int[]], Int[]
    for (slot, step) in enumerate(steps)
        group = nonlinear_parameters(model, slot)
        group in groups || push!(groups, group)
        is_sum(step.op) && push!(push!(terms, step.left), step.right)
    end
    for group in copy(groups)
        length(group) <= PAIRED_BRANCH || continue
        for a in group, b in group
            a < b && !([a, b] in groups) && push!(groups, [a, b])
        end
    end
    found = Exchange[]
    for group in groups
        push!(found, Exchange(collect(1:k), ones(k)))
        for j in group
            found[end].signs[j] = -1.0
        end
    end
    for a in terms, b in terms
        a < model.first[b] && have_one_shape(model, a, b) || continue
        sources = collect(1:k)
        for back in 0:(a - model.first[a])
            one, other = steps[a - back], steps[b - back]
            one.op == CONSTANT && !model.is_linear[one.left] || continue
            sources[one.left], sources[other.left] = other.left, one.left
        end
        sources == found[1].sources || push!(found, Exchange(sources, ones(k)))
    end
    return found
end

function have_one_shape(model::Model, a::Int, b::Int)::Bool
    a - model.first[a] == b - model.first[b] || return false
    for back in 0:(a - model.first[a])
        model.tape.steps[a - back].op == model.tape.steps[b - back].op || return false
    end
    return true
end
