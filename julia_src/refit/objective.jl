# The squared error of a model on some rows, with its linear parameters projected out.

"""
`precision` is the root of each row's weight, and `power` the squared error of predicting zero.
`work` counts the nodes evaluated. Several objectives may share a model: `load!` before a turn.
"""
mutable struct Objective
    model::Model
    data::Dataset
    precision::Vector{Float64}
    power::Float64
    triangle::Triangle   # of all the parameters
    projection::Triangle # of the linear ones
    work::Int
end

function Objective(model::Model, data::Dataset)
    precision, power = zeros(row_count(data)), 0.0
    for row in 1:row_count(data)
        precision[row] = sqrt(row_weight(data, row))
        power += (precision[row] * data.y[row])^2
    end
    triangle, projection = Triangle(parameter_count(model) + 1), Triangle(model.linear + 1)
    return load!(Objective(model, data, precision, power, triangle, projection, 0))
end

"Values of the parameters, and the squared error that they have."
struct Fit
    parameters::Vector{Float64}
    error::Float64
end

parameters(objective::Objective)::Vector{Float64} = objective.model.tape.parameters

present_fit(objective::Objective, error::Float64)::Fit = Fit(
    copy(parameters(objective)),
    error,
)

function move_to!(objective::Objective, values::Vector{Float64})::Objective
    copyto!(parameters(objective), values)
    return objective
end

"The most rows that the tape holds at once."
held_rows(model::Model)::Int = length(model.tape.steps) > 500 ? BLOCK_ROWS : 8 * BLOCK_ROWS

function block_rows(objective::Objective)::Int
    rows = row_count(objective.data)
    return rows <= held_rows(objective.model) ? rows : BLOCK_ROWS
end

function load!(objective::Objective)::Objective
    forward!(objective.model.tape, objective.data.X, 1, block_rows(objective))
    return objective
end

"Evaluate the block of rows from `first`, and return how many they are."
function evaluate_block!(objective::Objective, first::Int)::Int
    tape, rows = objective.model.tape, row_count(objective.data)
    count = min(block_rows(objective), rows - first + 1)
    count == rows ? refresh!(tape) : forward!(tape, objective.data.X, first, count)
    objective.work += (count + 16) * length(tape.steps)
    return count
end

"The error at the present parameters; `Inf` where the formula is undefined."
function squared_error!(objective::Objective)::Float64
    tape, y, precision = objective.model.tape, objective.data.y, objective.precision
    total, done = 0.0, 0
    while done < length(y)
        count = evaluate_block!(objective, done + 1)
        values, root = tape.values, root_offset(tape)
        @inbounds for i in 1:count
            total += (precision[done + i] * (y[done + i] - values[root + i]))^2
        end
        done += count
    end
    return isnan(total) ? Inf : total
end

"""
Factor the derivatives by as many parameters, in the model's order, as `triangle` has room for beside
the residuals. Return whether the formula is defined.
"""
function linearize!(objective::Objective, triangle::Triangle = objective.triangle)::Bool
    model, y, precision = objective.model, objective.data.y, objective.precision
    tape, columns = model.tape, triangle.order - 1
    whole, done = block_rows(objective) == length(y), 0
    reset!(triangle)
    while done < length(y)
        count = evaluate_block!(objective, done + 1)
        block, root = open_block!(triangle, count), root_offset(tape)
        values, adjoints, n = tape.values, tape.adjoints, triangle.stride
        @inbounds for i in 1:count
            isfinite(values[root + i]) || return false
            block[columns * n + i] = precision[done + i] * (y[done + i] - values[root + i])
            adjoints[root + i] = precision[done + i]
        end
        backward!(tape, false)
        @inbounds for j in 1:columns
            o = offset(tape, tape.slots[model.order[j]])
            for i in 1:count
                # Such as that of sqrt(k*x) at x = 0, or of a logistic curve far out on its tail.
                slope = adjoints[o + i]
                block[(j - 1) * n + i] = isfinite(slope) ? slope : 0.0
            end
        end
        absorb!(triangle, whole, model.linear)
        objective.work += count * (length(tape.steps) + columns^2 ÷ 2)
        done += count
    end
    whole || reveal!(triangle, model.linear)
    return true
end

"Give the linear parameters their best values for the present others, and return the error."
function project!(objective::Objective)::Float64
    model, values = objective.model, parameters(objective)
    if model.linear > 0
        for j in 1:model.linear
            values[model.order[j]] = 0.0
        end
        linearize!(objective, objective.projection) || return Inf
        solution = express!(objective.projection, model.linear + 1)
        for j in 1:model.linear
            values[model.order[j]] = solution[j] + 0.0 # never -0.0
        end
    end
    return squared_error!(objective)
end

"How far rounding alone may move the `error` of the last `linearize!`."
function rounding(objective::Objective, error::Float64)::Float64
    bulk = sqrt(objective.power)
    for (j, parameter) in enumerate(objective.model.order)
        part = abs(parameters(objective)[parameter]) * objective.triangle.norms[j]
        isfinite(part) && (bulk += part)
    end
    blur = eps(Float64) * bulk
    return 4 * blur * (blur + 4 * sqrt(error / row_count(objective.data))) + 1.0e-14 * error
end

fits_exactly(objective::Objective, error::Float64)::Bool = error <=
    1.0e-28 * objective.power

"The weighted residuals at the present parameters."
function residuals!(objective::Objective)::Vector{Float64}
    tape, y, found = objective.model.tape, objective.data.y, Float64[]
    while length(found) < length(y)
        for i in 1:evaluate_block!(objective, length(found) + 1)
            row, value = length(found) + 1, tape.values[root_offset(tape) + i]
            push!(found, objective.precision[row] * (y[row] - value))
        end
    end
    return found
end

"The weighted residuals of the targets from their mean."
function deviations(objective::Objective)::Vector{Float64}
    y, precision = objective.data.y, objective.precision
    total, weight, found = 0.0, 0.0, zeros(length(y))
    for row in eachindex(y)
        total += precision[row]^2 * y[row]
        weight += precision[row]^2
    end
    for row in eachindex(y)
        found[row] = precision[row] * (y[row] - total / weight)
    end
    return found
end

"The squared error of the targets' mean."
scatter(objective::Objective)::Float64 = sum(abs2, deviations(objective))
