# The search for the lowest minimum: descents from many starts, on a sample of the rows.

# Starts drawn for one descent, at most. The best of many is often the same; one alone is often poor.
const MOST_DRAWS = 48
# A search for k parameters ends after PATIENCE * (k + 1)^2 descents without a gain, or once it has
# evaluated k * WORK nodes. A large sample gets less patience, since its descents cost more.
const PATIENCE = 12
const WORK = 200_000_000

"""
The best fit found from `start` and from new draws of the `open` parameters. Starts take turns: all
of those are drawn anew, or only those of one branch of a fit, as when one peak of several is amiss.
"""
function explore!(
    drawer::Drawer,
    start::Vector{Float64},
    open::Vector{Int},
    monitor::Monitor,
)::Fit
    objective, generator = drawer.objective, drawer.generator
    model = objective.model
    best = descend!(move_to!(objective, start), 300, 1.0e-10, monitor)
    isempty(open) && return best
    branches = open_branches(model, open)
    plain = Guide(model, deviations(objective))
    current, guide, failures = best, guide_of(objective, best, plain), 0
    limit, idle = objective.work + WORK * min(length(open), 20), 0
    patience = PATIENCE *
        (length(open) + 1)^2 /
        sqrt(max(row_count(objective.data) / BLOCK_ROWS, 1.0))
    while idle < patience && objective.work < limit
        is_interrupted(monitor) && break
        fits_exactly(objective, best.error) && winding(objective, best) == 0 && break
        # A fit whose branches have all been tried gives way to a new one, even a worse.
        renew = current.error == Inf || failures >= 2 * length(branches)
        fresh = renew || chance!(generator, 1 / (2 + length(branches)))
        drawer.guide = fresh || chance!(generator, 0.25) ? plain : guide
        chosen = fresh ? open : branches[pick!(generator, length(branches))]
        draw_best!(drawer, fresh ? start : current.parameters, chosen)
        fit = descend!(objective, 30, 1.0e-6, monitor)
        fit.error < 1.01 * best.error && (fit = descend!(objective, 200, 1.0e-10, monitor))
        idle += 1
        if is_preferred(objective, fit, best)
            fit.error < 0.999 * best.error && (idle = 0)
            best = fit
        end
        failures += 1
        if renew || fit.error < 0.999 * current.error
            current = renew && chance!(generator, 0.3) ? best : fit
            failures = 0
            isempty(branches) || (guide = guide_of(objective, current, plain))
        end
    end
    return best
end

function guide_of(objective::Objective, fit::Fit, plain::Guide)::Guide
    fit.error == Inf && return plain
    return Guide(objective.model, residuals!(move_to!(objective, fit.parameters)))
end

"The different sets of `open` parameters that lie under one node, short of all of them."
function open_branches(model::Model, open::Vector{Int})::Vector{Vector{Int}}
    branches = Vector{Int}[]
    for (slot, step) in enumerate(model.tape.steps)
        arity(step.op) > 0 || continue
        branch = Int[]
        for j in nonlinear_parameters(model, slot)
            j in open && push!(branch, j)
        end
        0 < length(branch) < length(open) &&
            !(branch in branches) &&
            push!(branches, branch)
    end
    return branches
end

"Move to the best of some draws of the `chosen` parameters, with the others as in `base`."
function draw_best!(drawer::Drawer, base::Vector{Float64}, chosen::Vector{Int})::Nothing
    objective = drawer.objective
    best = Fit(base, Inf)
    for _ in 1:round(Int, between!(drawer, 2.0, Float64(MOST_DRAWS)))
        move_to!(objective, base)
        draw!(drawer, chosen)
        error = project!(objective)
        error < best.error && (best = present_fit(objective, error))
    end
    move_to!(objective, best.parameters)
    return nothing
end

"Whether `fit` is the lower; or, of two aliases on evenly spaced rows, the slower."
function is_preferred(objective::Objective, fit::Fit, other::Fit)::Bool
    fit.error < Inf && other.error < Inf || return fit.error < other.error
    margin = 1.0e-7 * other.error + 1.0e-24 * objective.power
    abs(fit.error - other.error) > margin && return fit.error < other.error
    return winding(objective, fit) < 0.999 * winding(objective, other)
end

"The angle through which the waves with fitted arguments turn over the rows."
function winding(objective::Objective, fit::Fit)::Float64
    tape, total = objective.model.tape, 0.0
    evaluate_block!(move_to!(objective, fit.parameters), 1)
    for step in tape.steps
        is_wave(step.op) && step.varies || continue
        low, high = value_range(tape, step.right)
        total += high - low
    end
    return total
end

"""
About `count` rows of a larger table. Rows with a large `signal` are likelier to be taken, and
weighted down to match, so that a narrow peak is not missed and the error keeps its meaning.
"""
function sampled(
    objective::Objective,
    signal::Vector{Float64},
    count::Int,
    generator::Generator,
)::Objective
    data = objective.data
    n = row_count(data)
    n <= count && return load!(objective)
    total = 0.0
    for value in signal
        total += value^2
    end
    rows, weights = Int[], Float64[]
    # One row from each run of rows whose chances add up to 1.
    reached, mark = 0.0, uniform!(generator)
    for row in 1:n
        share = 0 < total < Inf ? signal[row]^2 / total : 1 / n
        chance = min((count - 1) * (0.7 / n + 0.3 * share), 1.0)
        reached += chance
        reached > mark || continue
        push!(rows, row)
        push!(weights, row_weight(data, row) / chance)
        mark = length(rows) + uniform!(generator)
    end
    sample = select_rows(data, rows)
    return Objective(objective.model, Dataset(sample.X, sample.y, weights))
end
