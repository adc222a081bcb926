# The paper's two methods, and the certificate for a formula found otherwise.

function with_space(problem::Problem, space::Space)::Problem
    p = problem
    return Problem(p.train, p.validation, space, p.noise, p.seed, p.initial)
end

function with_nodes(space::Space, nodes::Vector{Int})::Space
    s = space
    return Space(
        s.operators,
        node_depth(nodes[end]),
        s.max_size,
        s.max_constants,
        s.constant_lower,
        s.constant_upper,
        s.integer_constants,
        nodes,
    )
end

function with_labels(
    space::Space,
    operators::Vector{Operator},
    lower::Float64,
    upper::Float64,
)::Space
    s = space
    return Space(
        operators,
        s.max_depth,
        s.max_size,
        s.max_constants,
        lower,
        upper,
        s.integer_constants,
        s.nodes,
    )
end

"The solver's counts of the variables and constraints of `problem`."
function describe_model(problem::Problem, options::MinlpOptions)::Dict{String, Int}
    return with_model(model_counts, formulate(problem, options).program, options)
end

function write_requested_model(problem::Problem, options::MinlpOptions)::Nothing
    path = options.model_path
    isempty(path) && return nothing
    program = formulate(problem, options).program
    with_model(model -> write_model(model, path), program, options)
    return nothing
end

"The user's formula, refitted, as a tree of the MINLP."
function initial_solution!(solver::MinlpSolver)::Solution
    problem = solver.problem
    problem.initial === nothing && return no_solution()
    tree = spell_out(problem.initial::Tree, problem.space)
    admits(problem.space, tree) ||
        throw(ArgumentError(
            "the initial formula (depth $(tree_depth(tree)), $(tree_size(tree)) nodes) is outside " *
                "the allowed operators or the limits on depth, size and constants",
        ))
    solution = consider!(solver, tree)
    if !isfinite(solution.objective)
        throw(ArgumentError("the initial formula is undefined on some row of the data"))
    end
    return solution
end

"Solve the unrestricted MINLP of `problem`, from `start` or else the best single input."
function solve_whole!(
    solver::MinlpSolver,
    problem::Problem,
    start::Solution,
    deadline::Float64,
)::Tuple{Solution, Status, Float64}
    f = formulate(problem, solver.options, !uses_sieve(solver.options))
    for j in columns(f)
        offer_start!(f, variable(j)) && consider!(solver, variable(j))
    end
    isfinite(start.objective) && offer_start!(f, start.tree)
    publish!(solver.pool, solver.monitor)
    solution, status, bound = solve_formulation!(
        solver,
        f,
        deadline,
        solver.options.node_limit,
    )
    return better(start, solution), status, min(bound, start.objective)
end

"One run of a method. Without a `schedule` it is the MINLP, and with one Algorithm 3."
function run_method!(
    solver::MinlpSolver,
    schedule::Union{Nothing, Schedule},
    deadline::Float64,
)::Tuple{Solution, Status, Float64}
    problem, start = solver.problem, initial_solution!(solver)
    schedule === nothing && return solve_whole!(solver, problem, start, deadline)
    solver.proves = solver.restarts = false
    status, depth = CONVERGED, solver.options.initial_depth
    nodes = filter(n -> node_depth(n) <= depth, node_set(problem.space))
    small = with_space(problem, with_nodes(problem.space, nodes))
    if problem.initial === nothing
        # Line 1. Under a time limit, half of it is kept for the improvements.
        halfway = (elapsed(solver.monitor) + deadline) / 2
        start, status, _ = solve_whole!(solver, small, start, halfway)
        isfinite(start.objective) || return start, status, NaN
    end
    publish!(solver.pool, solver.monitor)
    done = accept!(solver, start, Neighborhood(0, 0, 0, schedule.node_limit_max))
    (done || status == INTERRUPTED) && return start, done ? CONVERGED : status, NaN
    solver.deadline = deadline
    solver.restarts = uses_sieve(solver.options) &&
        problem.initial === nothing &&
        deadline < Inf
    solution, status = solver.restarts ?
        construct_trees!(solver, small, start, schedule) :
        construct_tree!(solver, start, schedule)
    return solution, status, NaN
end

"Go on with rescaled data, to whose constants the default bounds then apply."
function change_scaling!(solver::MinlpSolver, scaling::Scaling)::Nothing
    p = solver.problem
    space = with_labels(p.space, p.space.operators, -Inf, Inf)
    solver.pool.problem = with_space(p, space)
    noise = p.noise / scaling.target
    solver.problem = Problem(
        scaled_data(p.train, scaling),
        nothing,
        p.space,
        noise,
        p.seed,
        nothing,
    )
    solver.options = copy(solver.options)
    solver.options.size_penalty /= scaling.target^2
    solver.scaling = scaling
    return nothing
end

"""
Put the best constant in the pool: `cozad:grammar2` keeps it from SCIP, but it is the formula to
beat. Return whether it is the targets' only value, which the default bounds do not then exclude.
"""
function offer_constant!(solver::MinlpSolver)::Bool
    problem = solver.problem
    space, z = problem.space, problem.train.y
    CONSTANT in operands(space) || return false
    leaf = constant_leaf(space, sum(z) / length(z))
    is_constant = all(==(z[1]), z)
    if is_constant && (has_default_constants(space) || admits(space, constant(z[1])))
        offer!(solver.pool, number(z[1]))
        return true
    end
    offer!(solver.pool, leaf)
    return false
end

# A first solve that leaves less than this fraction of the targets' mean square needs no second.
const GOOD_FIT = 1.0e-6

function run_at_suitable_scale(
    problem::Problem,
    options::MinlpOptions,
    schedule::Union{Nothing, Schedule},
    monitor::Monitor,
)::Outcome
    data = problem.train
    check_limits(data, problem.space)
    check_parameters(options)
    write_requested_model(problem, options)
    solver = MinlpSolver(problem, options, monitor)
    offer_constant!(solver) &&
        return outcome(solver, schedule === nothing ? OPTIMAL : CONVERGED, 0.0)
    scaling = natural_scaling(problem, options)
    rescales = !isempty(scaling.inputs)
    solution, status, bound = no_solution(), CONVERGED, NaN
    if suits_scip(data)
        deadline = rescales ?
            (elapsed(monitor) + monitor.time_limit) / 2 :
            monitor.time_limit
        solution, status, bound = run_method!(solver, schedule, deadline)
    elseif !rescales
        throw(ArgumentError(
            "the data are too far from 1 in size for the MINLP with these constants and " *
                "operators; change their scaling, or use method auto",
        ))
    end
    if rescales &&
            status != INTERRUPTED &&
            solution.objective > GOOD_FIT * target_power(data)
        change_scaling!(solver, scaling)
        problem.initial === nothing || offer!(solver.pool, problem.initial::Tree)
        _, status, _ = run_method!(solver, schedule, monitor.time_limit)
        # What holds for the rescaled data is no proof for the data themselves.
        status, bound = status == OPTIMAL ? CONVERGED : status, NaN
    end
    overfits = schedule !== nothing && problem.validation === nothing
    share = overfits ? STRECH_STRAY_SHARE : MINLP_STRAY_SHARE
    most = favor_optimum!(solver, share)
    result = outcome(solver, status, bound)
    # A portfolio holds all its set-ups to the strictest of these.
    isfinite(most) && (result.diagnostics["eligible_mse"] = most)
    return result
end

penalized(candidate::Candidate, bits::Float64)::Candidate = revised(
    candidate;
    score = candidate.score + bits,
)

# The share of the targets' variance that a formula may give up to be chosen over the optimum.
# STreCH's deeper trees overfit more, unless they are judged on a validation set.
const MINLP_STRAY_SHARE = 0.02
const STRECH_STRAY_SHARE = 0.2

"""
The charge for size is there to strip stray terms from the MINLP's optimum. Where no law is within
reach it would prefer a bare constant, so put the formulas that fit much worse out of the running.
Return the largest error that stays in it. Errors are those on the validation set, if there is one.
"""
function favor_optimum!(solver::MinlpSolver, share::Float64)::Float64
    candidates, problem = solver.pool.candidates, solver.pool.problem
    solver.options.size_penalty > 0 && return Inf
    held_out = problem.validation !== nothing
    errors = Float64[held_out ? c.validation_mse : c.train_mse for c in candidates]
    least = Inf
    for error in errors
        error < least && (least = error)
    end
    data = held_out ? problem.validation::Dataset : problem.train
    most = least + share * linear_bound(constant(1.0), data)
    for (i, candidate) in enumerate(candidates)
        errors[i] > most && (candidates[i] = penalized(candidate, 1.0e6))
    end
    return most
end

function outcome(solver::MinlpSolver, status::Status, bound::Float64)::Outcome
    pool, λ = solver.pool, solver.options.size_penalty * solver.scaling.target^2
    least, size = Inf, 0
    for candidate in pool.candidates
        objective = candidate.train_mse + λ * candidate.size
        objective < least && ((least, size) = (objective, candidate.size))
    end
    # The user's own charge for size rules out anything larger than its choice.
    λ > 0 && filter!(candidate -> candidate.size <= size, pool.candidates)
    if status == OPTIMAL && pool.problem.validation === nothing
        # The front has one formula of each size, and a worse fit must not displace the optimum.
        most = (1 + SIEVE_GAP) * (least - λ * size) +
            EXACT_FIT * target_power(pool.problem.train)
        filter!(
            candidate -> candidate.size != size || candidate.train_mse <= most,
            pool.candidates,
        )
    end
    result = Outcome(status, banded_front(pool))
    result.lower_bound = status == INFEASIBLE ? NaN : min(bound, least)
    result.nodes = solver.nodes
    result.seconds = elapsed(solver.monitor)
    result.trace = solver.trace
    return result
end

"Solve the paper's MINLP."
function run_minlp(problem::Problem, options::MinlpOptions, monitor::Monitor)::Outcome
    return run_at_suitable_scale(problem, options, nothing, monitor)
end

"Run STreCH, Algorithm 3."
function run_strech(
    problem::Problem,
    options::MinlpOptions,
    schedule::Schedule,
    monitor::Monitor,
)::Outcome
    return run_at_suitable_scale(problem, options, schedule, monitor)
end
