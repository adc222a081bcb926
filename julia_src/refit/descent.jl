# Levenberg–Marquardt on the parameters that are not linear: variable projection, with Kaufman's
# Jacobian. That is the lower right corner of the triangle, whose first columns are the linear ones.

"""
Go downhill from the present parameters, until a full step promises less than the fraction
`tolerance` of the error, no step gains, or the `iterations` are used up.
"""
function descend!(
    objective::Objective,
    iterations::Int,
    tolerance::Float64,
    monitor::Monitor,
)::Fit
    model, values = objective.model, parameters(objective)
    free = nonlinear_parameters(model)
    for j in free
        values[j] = clamp(values[j], model.lower, model.upper)
    end
    error = project!(objective)
    (error == Inf || isempty(free)) && return present_fit(objective, error)
    kept, scales, damped = copy(values), zeros(length(free)), Triangle(length(free) + 1)
    damping, relief = 1.0e-2, 3.0
    for _ in 1:iterations
        row_count(objective.data) > held_rows(model) && is_interrupted(monitor) && break
        linearize_within_bounds!(objective)
        promised = explained(objective.triangle, model.linear + 1)
        promised > tolerance * error || break
        update_scales!(scales, objective.triangle, model.linear)
        blur, growth, moved = rounding(objective, error), 2.0, false
        while !moved && damping < 1.0e20
            gain = damped_step!(damped, objective.triangle, scales, damping)
            if growth == 2.0 && gain < min(100 * blur, promised / 2) && damping > 1.0e-30
                # Along a narrow valley, so damped a step would be lost in rounding.
                damping /= 100
                continue
            end
            for (i, j) in enumerate(free)
                values[j] = clamp(kept[j] + damped.solution[i], model.lower, model.upper)
            end
            trial = project!(objective)
            moved = trial < error
            if moved
                quality = (error - trial) / gain
                damping *= quality > 0.75 ? 1 / relief : quality < 0.25 ? 2.0 : 1.0
                damping = max(damping, 1.0e-30)
                relief = quality > 0.75 && growth == 2.0 ? min(2 * relief, 100.0) : 3.0
                error = trial
                copyto!(kept, values)
            else
                gain > 0.01 * blur || break
                damping *= growth
                growth *= 2
            end
        end
        moved || break
    end
    move_to!(objective, kept)
    return Fit(kept, error)
end

"As `linearize!`, but a parameter that presses on a bound has no column."
function linearize_within_bounds!(objective::Objective)::Nothing
    model, R = objective.model, objective.triangle.R
    linearize!(objective)
    last, pressed = objective.triangle.order, false
    for (j, parameter) in enumerate(model.order)
        slope = 0.0
        for i in 1:j
            slope += R[i, j] * R[i, last]
        end
        parameters(objective)[parameter] == (slope > 0 ? model.upper : model.lower) ||
            continue
        pressed = true
        for i in 1:j
            R[i, j] = 0.0
        end
    end
    pressed && reveal!(objective.triangle, model.linear)
    return nothing
end

# A scale follows its column down only slowly, or a parameter that loses its effect would run away.
function update_scales!(scales::Vector{Float64}, triangle::Triangle, linear::Int)::Nothing
    for j in eachindex(scales)
        norm = 0.0
        for i in 1:j
            norm = hypot(norm, triangle.R[linear + i, linear + j])
        end
        scales[j] = max(norm, scales[j] / 2)
    end
    return nothing
end

"Leave the step in `damped.solution`, and return the gain that it promises."
function damped_step!(
    damped::Triangle,
    triangle::Triangle,
    scales::Vector{Float64},
    damping::Float64,
)::Float64
    k = length(scales)
    linear = triangle.order - 1 - k
    reset!(damped)
    block = open_block!(damped, k)
    for j in 1:(k + 1)
        j <= k && is_dependent(triangle, linear + j) && continue
        for i in 1:min(j, k)
            damped.R[i, j] = triangle.R[linear + i, linear + j]
        end
        j <= k && (block[(j - 1) * damped.stride + j] = sqrt(damping) * scales[j])
    end
    absorb!(damped, false, 0)
    step, gain = express!(damped, k + 1), explained(damped, 1)
    for j in 1:k
        gain += damping * (scales[j] * step[j])^2
    end
    return gain
end
