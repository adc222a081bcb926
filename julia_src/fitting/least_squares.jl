# Fitting the constants of a tree by Levenberg–Marquardt.

"A tape and the work space to fit its parameters, which stay within `lower` and `upper`."
struct Fitter
    tape::Tape
    lower::Float64
    upper::Float64
    residuals::Vector{Float64}
    normal::Vector{Float64}   # JᵀJ
    gradient::Vector{Float64} # Jᵀr
    factor::Vector{Float64}
    scales::Vector{Float64}
    step::Vector{Float64}
    previous::Vector{Float64}
    exponents::Vector{UInt64}
    marks::Vector{UInt64}
end

function Fitter(tape::Tape, lower::Float64 = -Inf, upper::Float64 = Inf)
    room() = Float64[]
    return Fitter(
        tape,
        lower,
        upper,
        room(),
        room(),
        room(),
        room(),
        room(),
        room(),
        room(),
        UInt64[],
        UInt64[],
    )
end

"""
The sum of the squared residuals, each multiplied by its row's `precision`; `Inf` where the tree is
undefined. `loaded` says that the tape already holds these rows.
"""
function squared_error!(
    fitter::Fitter,
    data::Dataset,
    precision::Vector{Float64},
    loaded::Bool,
)::Float64
    rows, total = row_count(data), 0.0
    first = 1
    while first <= rows
        count = min(BLOCK_ROWS, rows - first + 1)
        if loaded && rows <= BLOCK_ROWS
            refresh!(fitter.tape)
        else
            forward!(fitter.tape, data.X, first, count)
        end
        total += block_residuals!(fitter, data, precision, first, count)
        first += BLOCK_ROWS
    end
    return isnan(total) ? Inf : total
end

function block_residuals!(
    fitter::Fitter,
    data::Dataset,
    precision::Vector{Float64},
    first::Int,
    count::Int,
)::Float64
    tape = fitter.tape
    residuals = reserve!(fitter.residuals, tape.stride)
    values, adjoints, y, root = tape.values, tape.adjoints, data.y, root_offset(tape)
    @inbounds for i in 1:count
        residuals[i] = precision[first + i - 1] * (y[first + i - 1] - values[root + i])
        adjoints[root + i] = precision[first + i - 1]
    end
    @inbounds for i in (count + 1):tape.stride
        residuals[i] = 0.0
        adjoints[root + i] = 0.0
    end
    return inner(residuals, 0, residuals, 0, tape.stride)
end

"Form the normal equations at the parameters of the last `squared_error!`."
function linearize!(fitter::Fitter, data::Dataset, precision::Vector{Float64})::Nothing
    tape, rows = fitter.tape, row_count(data)
    k = length(tape.parameters)
    normal, gradient = reserve!(fitter.normal, k * k), reserve!(fitter.gradient, k)
    first = 1
    @inbounds while first <= rows
        if rows > BLOCK_ROWS
            count = min(BLOCK_ROWS, rows - first + 1)
            forward!(tape, data.X, first, count)
            block_residuals!(fitter, data, precision, first, count)
        end
        backward!(tape, false)
        for j in 1:k
            column = offset(tape, tape.slots[j])
            sum = inner(tape.adjoints, column, fitter.residuals, 0, tape.stride)
            gradient[j] = first == 1 ? sum : gradient[j] + sum
            for i in 1:j
                other = offset(tape, tape.slots[i])
                sum = inner(tape.adjoints, column, tape.adjoints, other, tape.stride)
                normal[(j - 1) * k + i] = first == 1 ? sum : normal[(j - 1) * k + i] + sum
            end
        end
        first += BLOCK_ROWS
    end
    return nothing
end

"""
    minimize!(fitter, data, precision, iterations, tolerance, damping = 0.0, goal = Inf)

Improve the tape's parameters and return the squared error. It stops once a step promises less
than the fraction `tolerance` of the error, or once getting below `goal` looks hopeless. With no
`damping`, the first step is Gauss–Newton's, which solves for linear constants exactly.
"""
function minimize!(
    fitter::Fitter,
    data::Dataset,
    precision::Vector{Float64},
    iterations::Int,
    tolerance::Float64,
    damping::Float64 = 0.0,
    goal::Float64 = Inf,
)::Float64
    parameters = fitter.tape.parameters
    k = length(parameters)
    clamp!(parameters, fitter.lower, fitter.upper)
    error = squared_error!(fitter, data, precision, false)
    (k == 0 || error == Inf) && return error
    previous = copyto!(reserve!(fitter.previous, k), parameters)
    fill!(reserve!(fitter.scales, k), 0.0)
    moved, steep = true, find_amplitudes!(fitter.exponents, fitter.marks, fitter.tape)
    for iteration in 1:iterations
        moved && linearize!(fitter, data, precision)
        promised = damped_step!(fitter, damping)
        promised > tolerance * error || break
        @inbounds for j in 1:k
            value = steep && fitter.exponents[j] != 0 ?
                stepped_amplitude(
                    previous[j],
                    j,
                    k,
                    fitter.exponents[j],
                    fitter.normal,
                    fitter.step,
                ) :
                previous[j] + fitter.step[j]
            parameters[j] = clamp(value, fitter.lower, fitter.upper)
        end
        trial = squared_error!(fitter, data, precision, true)
        moved = trial < error
        if moved
            # Even at this rate for all the steps that are left, the goal would be missed.
            hopeless = trial * (trial / error)^min(iterations - iteration, 6) > goal
            error = trial
            copyto!(previous, parameters)
            damping *= 0.2
            hopeless && break
        else
            damping = max(8 * damping, iterations > 50 ? 1.0e-9 : 2.0e-3)
            damping > 1.0e12 && break
        end
    end
    copyto!(parameters, 1, previous, 1, k)
    return error
end

"Solve for the step, holding the parameters that press on a bound. Return the promised gain."
function damped_step!(fitter::Fitter, damping::Float64)::Float64
    k = length(fitter.tape.parameters)
    normal, gradient, scales = fitter.normal, fitter.gradient, fitter.scales
    step = reserve!(fitter.step, k)
    @inbounds for j in 1:k
        scales[j] = max(scales[j], normal[(j - 1) * k + j])
        if fitter.previous[j] == (gradient[j] > 0 ? fitter.upper : fitter.lower)
            gradient[j] = 0.0
            for i in 1:k
                normal[(j - 1) * k + i] = normal[(i - 1) * k + j] = 0.0
            end
        end
        step[j] = gradient[j]
    end
    factorize!(fitter.factor, normal, k, damping, scales)
    substitute!(step, fitter.factor, k)
    promised = 0.0
    @inbounds for j in 1:k
        promised += step[j] * gradient[j]
    end
    return promised
end

"JᵀJ at the present parameters."
function normal_matrix!(fitter::Fitter, data::Dataset, precision::Vector{Float64})::Matrix{
    Float64,
}
    k = length(fitter.tape.parameters)
    row_count(data) <= BLOCK_ROWS && squared_error!(fitter, data, precision, false)
    linearize!(fitter, data, precision)
    normal = zeros(k, k)
    for j in 1:k, i in 1:j
        normal[i, j] = normal[j, i] = fitter.normal[(j - 1) * k + i]
    end
    return normal
end

"""
The standard error of each parameter, for noise of standard deviation `deviation / precision`; NaN
for a parameter that the data do not determine.
"""
function standard_errors!(
    fitter::Fitter,
    data::Dataset,
    precision::Vector{Float64},
    deviation::Float64,
)::Vector{Float64}
    k = length(fitter.tape.parameters)
    k == 0 && return Float64[]
    normal = normal_matrix!(fitter, data, precision)

    inverse = symmetric_inverse(fitter.normal, k)
    errors = Float64[inverse[j, j] > 0 ? deviation * sqrt(inverse[j, j]) : NaN for j in 1:k]

    for j in 1:k, i in 1:k
        inverse[j, j] > 0 && continue
        # Column j depends on the others, and those that it depends on are as undetermined.
        share = 0.0
        for m in 1:k
            share += inverse[i, m] * normal[m, j]
        end
        share^2 * normal[i, i] > 1.0e-10 * normal[j, j] && (errors[i] = NaN)
    end
    return errors
end
