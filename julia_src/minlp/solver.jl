# Solving a formulation, with every tree that SCIP finds judged afresh.

"""
    MinlpSolver

The state of a run. `problem` has the data that SCIP sees, after `scaling`, and `pool` the user's.
STreCH `proves` nothing, and `restarts` as restarts.jl says.
`deadline` ends the restricted solves, on the monitor's clock. `nodes` counts all branch-and-bound
nodes, and `traced_nodes` those already in the `trace`, whose last entry has `traced_objective`.
`visited` has the shapes of the incumbents from which STreCH has searched in this round of starts.
"""
mutable struct MinlpSolver <: RestrictedSolver
    problem::Problem
    options::MinlpOptions
    monitor::Monitor
    pool::Pool
    scaling::Scaling
    proves::Bool
    restarts::Bool
    deadline::Float64
    nodes::Int
    traced_nodes::Int
    traced_objective::Float64
    trace::Vector{Iteration}
    visited::Set{UInt}
end

function MinlpSolver(problem::Problem, options::MinlpOptions, monitor::Monitor)::MinlpSolver
    return MinlpSolver(
        problem,
        options,
        monitor,
        Pool(problem),
        no_scaling(),
        true,
        false,
        Inf,
        0,
        0,
        Inf,
        Iteration[],
        Set{UInt}(),
    )
end

"Refit `tree` and put it in the pool."
function consider!(solver::MinlpSolver, tree::Tree)::Solution
    solution = refitted(tree, solver.problem.train, solver.problem.space, solver.options)
    isfinite(solution.objective) || return solution
    formula = unscaled_tree(solution.tree, solver.scaling)
    if admits(solver.pool.problem.space, formula)
        offer!(solver.pool, formula)
    else
        # The factor for the change of scale took a node too many; the law may not need it.
        for smaller in prunings(formula)
            admits(solver.pool.problem.space, smaller) && offer!(solver.pool, smaller)
        end
    end
    return solution
end

"Give `tree` to SCIP as its start, if it is feasible and better than the start so far."
function offer_start!(f::Formulation, tree::Tree)::Bool
    x = tree_values(f, canonical(f, tree))
    isempty(violations(f.program, x)) || return false
    program = f.program
    if isempty(program.start) ||
            value_at(program.objective, x) < value_at(program.objective, program.start)
        program.start = x
    end
    return true
end

"""
Whether the true objective exceeds SCIP's `claimed` one by more than its tolerances explain. Big-M
times the tolerance on integrality lets `v` drift away from the values of the tree.
"""
function has_drifted(f::Formulation, objective::Float64, claimed::Float64)::Bool
    tolerance = 2.0e-6 + 1.0e-5 * sqrt(target_power(f.data))
    return sqrt(objective) > 1.001 * sqrt(max(claimed, 0.0)) + tolerance
end

"Forbid the labels of `tree`, whatever its constants; for `nothing`, an empty root."
function exclude!(f::Formulation, tree::Union{Nothing, Tree})::Nothing
    tree === nothing && return require!(f, "exclude", y(f, 1) ≳ 1)
    kept = Polynomial[y(f, n, subtree) for (n, subtree) in numbered_nodes(tree)]
    return require!(f, "exclude", total(kept) ≲ length(kept) - 1)
end

"Call `use` on the back end's model of `program`, then free the model."
function with_model(
    @nospecialize(use::Function),
    program::Program,
    options::MinlpOptions,
)::Any
    model = load_program(find_backend(options.backend), program)
    try
        return use(model)
    finally
        free_model!(model)
    end
end

# Rounding finds some small gain within a node or two, and taking the first fills the tree with
# stray terms. So with a guide, early termination waits until this many nodes have been rounded.
const PATIENCE = 200

"The report of a solve for which no time is left: on a large model, even that takes SCIP seconds."
function unsolved(program::Program)::Report
    return Report(:time_limit, -Inf, 0, filter!(!isempty, [program.start]))
end

"One call of SCIP. Return its report, and the best refit that the guide came across."
function run_scip!(solver::MinlpSolver, f::Formulation, limits::Limits)::Tuple{
    Report,
    Solution,
}
    rounding, target = Rounding(f, solver.proves), limits.target * f.objective_scale
    has_gained()::Bool = rounding.count >= PATIENCE && rounding.best.objective <= target
    guide = solver.options.tuned ? Guide(rounding) : nothing
    function on_solution(x::Vector{Float64})::Nothing
        tree = read_tree(f, x)
        tree === nothing || consider!(solver, tree)
        return publish!(solver.pool, solver.monitor)
    end
    limits.seconds > 0 || return unsolved(f.program), rounding.best
    began = elapsed(solver.monitor)
    return with_model(f.program, solver.options) do model
        # SCIP's clock counts neither loading the model nor freeing it, which takes about as long.
        seconds = limits.seconds - 2 * (elapsed(solver.monitor) - began)
        seconds > 0 || return unsolved(f.program), rounding.best
        applied = Limits(
            seconds,
            limits.nodes,
            guide === nothing ? limits.target : -Inf,
            limits.parameters,
        )
        watcher = Watcher(
            on_solution,
            () -> has_gained() || is_interrupted(solver.monitor),
            guide,
        )
        report = solve_model!(model, applied, watcher)::Report
        if report.status == :interrupted && has_gained() && !is_interrupted(solver.monitor)
            report = Report(:target, report.bound, report.nodes, report.solutions)
        end
        return report, rounding.best
    end
end

"Have SCIP refuse a bad parameter of the user's now, on a trivial model, before any result is streamed."
function check_parameters(options::MinlpOptions)::Nothing
    isempty(options.parameters) && return nothing
    program = Program()
    program.objective = add_variable!(program, "x", CONTINUOUS_VARIABLE, 0.0, 1.0)
    limits = Limits(0.0, -1, -Inf, scip_parameters(options))
    watcher = Watcher(_ -> nothing, () -> true, nothing)
    with_model(model -> solve_model!(model, limits, watcher), program, options)
    return nothing
end

# How often one formulation is solved again without the trees whose values drifted.
const MAX_RESOLVES = 50

"""
Solve `f` until `deadline` on the monitor's clock, for at most `node_limit` nodes, or until a tree's
true objective reaches `target`. Return the best solution, the status and the lower bound.
"""
function solve_with_scip!(
    solver::MinlpSolver,
    f::Formulation,
    deadline::Float64,
    node_limit::Int,
    target::Float64,
)::Tuple{Solution, Status, Float64}
    monitor, first_node = solver.monitor, solver.nodes
    parameters = scip_parameters(solver.options, solver.problem.seed)
    incumbent, bound = no_solution(), 0.0
    for _ in 0:MAX_RESOLVES
        nodes = node_limit == UNLIMITED ? -1 : node_limit - (solver.nodes - first_node)
        limits = Limits(
            deadline - elapsed(monitor),
            nodes,
            target / f.objective_scale,
            parameters,
        )
        report, rounded = run_scip!(solver, f, limits)
        isfinite(rounded.objective) &&
            (incumbent = better(incumbent, consider!(solver, rounded.tree)))
        solver.nodes += report.nodes
        bound = max(bound, report.bound * f.objective_scale)
        for x in report.solutions
            tree = read_tree(f, x)
            solution = tree === nothing ? no_solution() : consider!(solver, tree)
            incumbent = better(incumbent, solution)
            claimed = value_at(f.program.objective, x) * f.objective_scale
            has_drifted(f, solution.objective, claimed) && exclude!(f, tree)
        end
        publish!(solver.pool, monitor)
        bound = min(bound, incumbent.objective)
        status = final_status(f, report, incumbent, bound, target)
        status === nothing || return incumbent, status, bound
        should_stop(monitor) && return incumbent, stop_status(monitor), bound
        solver.nodes - first_node >= node_limit && return incumbent, NODE_LIMIT, bound
        report.status == :failed &&
            push!(parameters, "randomization/permutationseed" => solver.nodes)
        isfinite(incumbent.objective) && offer_start!(f, incumbent.tree)
    end
    return incumbent, CONVERGED, bound
end

"The status of a solve, or `nothing` where SCIP stopped for a tree that is worse than it claims."
function final_status(
    f::Formulation,
    report::Report,
    incumbent::Solution,
    bound::Float64,
    target::Float64,
)::Union{Nothing, Status}
    status = report.status
    status == :interrupted && return INTERRUPTED
    status == :time_limit && return TIME_LIMIT
    status == :node_limit && return NODE_LIMIT
    status == :infeasible && return isfinite(incumbent.objective) ? OPTIMAL : INFEASIBLE
    status == :failed && return nothing
    incumbent.objective <= target && return CONVERGED
    status == :target && (bound = target)
    status != :other_limit && has_drifted(f, incumbent.objective, bound) && return nothing
    return status == :optimal ? OPTIMAL : CONVERGED
end
