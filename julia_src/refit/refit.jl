# Fitting the constants of a formula that the user gives.

"""
Fit the constants of `problem.initial` by weighted least squares, and keep its shape. `ties`, unless
empty, numbers the constants from left to right; those with one number are one parameter.
"""
function run_refit(problem::Problem, ties::Vector{Int})::Outcome
    tree, data, space = problem.initial, problem.train, problem.space
    tree === nothing && throw(ArgumentError("refit needs a formula"))
    count = length(constants(tree))
    length(ties) in (0, count) || reject_setting("ties", "as long as there are constants")
    fitter = Fitter(Tape(tree), space.constant_lower, space.constant_upper)
    positions = tie!(fitter.tape, isempty(ties) ? collect(1:count) : ties)
    likelihood = Likelihood(data, ABSOLUTE, problem.noise)
    error = minimize_thoroughly!(fitter, data, likelihood.precision)
    if error == Inf
        row = findfirst(!isfinite, evaluate(tree, data.X))
        place = row === nothing ? "overflows" : "is undefined on row $row"
        throw(ArgumentError("the formula $place at its starting values"))
    end
    fitted = with_constants(tree, fitter.tape.parameters[positions])
    k = length(fitter.tape.parameters)
    noise, errors = uncertainty!(fitter, problem, likelihood, error)
    validation = problem.validation
    candidate = Candidate(
        fitted,
        tree_size(fitted),
        mean_squared_error(fitted, data),
        validation === nothing ? NaN : mean_squared_error(fitted, validation),
        errors[positions],
        noise,
        ABSOLUTE,
        structure_bits(fitted, data) + data_bits(likelihood, error, k),
        nothing,
    )
    return Outcome(CONVERGED, [candidate])
end

"Fit to full precision. A far start needs damping, and a near one is quickest without: try each."
function minimize_thoroughly!(
    fitter::Fitter,
    data::Dataset,
    precision::Vector{Float64},
)::Float64
    parameters = fitter.tape.parameters
    start, best, least = copy(parameters), copy(parameters), Inf
    for damping in (row_count(data) > 20_000 ? [1.0e-3] : [0.0, 1.0e-3, 1.0, 1.0e3])
        copyto!(parameters, start)
        error = minimize!(fitter, data, precision, 2000, 1.0e-17 * row_count(data), damping)
        if error < least * (1 - 1.0e-9)
            least = error
            copyto!(best, parameters)
        end
    end
    copyto!(parameters, best)
    return least
end
