# Linear least squares in more digits than a Float64 has. Over one day of Unix time, t^3 differs from
# a parabola in its fifteenth digit, so rounding the powers alone would spoil the standard errors.

"Whether the model is linear, and only a column's distance from zero makes its terms look alike."
function needs_many_digits(objective::Objective)::Bool
    k = parameter_count(objective.model)
    objective.model.linear == k && linearize!(objective) || return false
    return column_rank(objective.triangle, 1.0e-12) < k && usual_rank(objective) == k
end

"""
Return the fit in Float64, its uncertainty, and the least error that unrounded arithmetic allows;
or `nothing` if these digits are too few as well.
"""
function solve_in_many_digits(objective::Objective, monitor::Monitor)::Union{
    Nothing,
    Tuple{Fit, Uncertainty, Float64},
}
    k = parameter_count(objective.model)
    R = product_matrix(objective, monitor)
    for j in 1:(k + 1), i in 1:j
        for m in 1:(i - 1)
            R[i, j] -= R[m, i] * R[m, j]
        end
        i == j <= k && !(R[j, j] > 0) && return nothing
        R[i, j] = i < j ? R[i, j] / R[i, i] : sqrt(abs(R[j, j]))
    end
    directions = Vector{Float64}[]
    for j in 1:k
        unit = BigFloat[i == j for i in 1:k]
        push!(directions, rounded_solution(R, unit))
    end
    move_to!(objective, rounded_solution(R, R[1:k, k + 1]))
    fit = present_fit(objective, squared_error!(objective))
    return fit, Uncertainty(directions, Vector{Int}[]), Float64(R[end, end])^2
end

"Solve a triangular system. Each unknown makes up for the rounding of those found before it."
function rounded_solution(R::Matrix{BigFloat}, right::Vector{BigFloat})::Vector{Float64}
    solution = zeros(length(right))
    for j in length(right):-1:1
        solution[j] = Float64(right[j] / R[j, j])
        for i in 1:(j - 1)
            right[i] -= R[i, j] * solution[j]
        end
    end
    return solution
end

"The upper half of the normal equations, with the targets as the last column."
function product_matrix(objective::Objective, monitor::Monitor)::Matrix{BigFloat}
    tape, data = objective.model.tape, objective.data
    k, root, done = length(tape.parameters), length(tape.steps), 0
    products, terms = fill(BigFloat(0), k + 1, k + 1), fill(BigFloat(0), k + 1)
    while done < row_count(data)
        is_interrupted(monitor) && return fill!(products, BigFloat(0))
        for i in 1:evaluate_block!(objective, done + 1)
            done += 1
            rest = long_value(tape, root, i, 0)
            for j in 1:(k + 1)
                term = j <= k ? long_value(tape, root, i, j) : BigFloat(data.y[done])
                terms[j] = (term - rest) * objective.precision[done]
                for m in 1:j
                    products[m, j] += terms[m] * terms[j]
                end
            end
        end
    end
    return products
end

"The value of `slot` on a `row` of the tape, with parameter `j` at 1 and the others at 0."
function long_value(tape::Tape, slot::Int, row::Int, j::Int)::BigFloat
    step = tape.steps[slot]
    op = step.op
    op == CONSTANT && return BigFloat(Int(step.left == j))
    if is_sum(op) || op == MULTIPLY || op == DIVIDE || op == POWER
        left = long_value(tape, step.left, row, j)
        op == MULTIPLY && iszero(left) && return left
        right = long_value(tape, step.right, row, j)
        op == ADD && return left + right
        op == SUBTRACT && return left - right
        op == MULTIPLY && return left * right
        op == DIVIDE && return left / right
        isinteger(right) && return left^right
    end
    return BigFloat(tape.values[offset(tape, slot) + row])
end
