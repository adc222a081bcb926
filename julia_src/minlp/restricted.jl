# Algorithm 1: the MINLP, restricted to a neighborhood of the incumbent.

# Early termination: a restricted solve stops at this fraction of the incumbent's objective.
const EARLY_STOP = 0.99

# The mean squared error, as a fraction of the targets' mean square, at which STreCH is done.
const EXACT_FIT = 1.0e-12

"""
The formulation for the neighbors of `tree`, with `tree` in the form that its cuts admit. A refit
or the user may have put `tree` outside the limits on sizes, which are then widened to hold it,
or beyond any form that the cuts admit, which are then left out.
"""
function formulate_around(problem::Problem, given::MinlpOptions, tree::Tree)::Tuple{
    Formulation,
    Tree,
}
    f = formulate(problem, given)
    start = canonical(f, tree)
    isempty(violations(f.program, tree_values(f, start))) && return f, start
    options = copy(given)
    options.value_bound = f.v_up
    for subtree in subtrees(tree)
        values = evaluate(subtree, problem.train.X)
        if subtree.op == CONSTANT
            options.min_constant = min(options.min_constant, abs(subtree.value) / 10)
        end
        for value in values
            options.min_operand = min(options.min_operand, abs(value))
            isfinite(value) && (options.value_bound = max(options.value_bound, abs(value)))
        end
    end
    f = formulate(problem, options)
    isempty(violations(f.program, tree_values(f, start))) && return f, start
    options.redundancy = options.symmetry = false
    return formulate(problem, options), tree
end

"Line 3: k₁ ≤ δ(ȳ, y) ≤ k₂."
function add_distance_ring!(f::Formulation, tree::Tree, k1::Int, k2::Int)::Nothing
    return add_range!(f.program, "distance", Float64(k1), distance(f, tree), Float64(k2))
end

"Line 5: fix each node that has a descendant `β` generations down."
function fix_top!(f::Formulation, tree::Tree, β::Int)::Nothing
    for (n, subtree) in numbered_nodes(tree)
        tree_depth(subtree) >= β && require!(f, "fix", y(f, n, subtree) ≐ 1)
    end
    return nothing
end

function solve_restricted!(
    solver::MinlpSolver,
    incumbent::Solution,
    neighborhood::Neighborhood,
)::Tuple{Solution, Status}
    monitor = solver.monitor
    should_stop(monitor) && return incumbent, stop_status(monitor)
    f, start = formulate_around(solver.problem, solver.options, incumbent.tree)
    add_distance_ring!(f, start, neighborhood.distance_min, neighborhood.distance_max)
    fix_top!(f, start, neighborhood.fix_level)
    # The incumbent is in no outer ring, so there it can only be a cutoff.
    f.cutoff = incumbent.objective
    offer_start!(f, start) ||
        require!(f, "cutoff", f.program.objective ≲ f.cutoff / f.objective_scale)
    target = EARLY_STOP * incumbent.objective
    solution, status, _ = solve_formulation!(
        solver,
        f,
        solver.deadline,
        neighborhood.node_limit,
        target,
    )
    return better(incumbent, solution), status
end

# A refit of the same tree may gain a little by rounding alone.
function improves(::MinlpSolver, solution::Solution, incumbent::Solution)::Bool
    return solution.objective < (1 - 1.0e-4) * incumbent.objective
end

function accept!(solver::MinlpSolver, solution::Solution, neighborhood::Neighborhood)::Bool
    data = solver.problem.train
    error = mean_squared_error(solution.tree, data)
    iteration = Iteration(
        unscaled_tree(solution.tree, solver.scaling),
        error * solver.scaling.target^2,
        elapsed(solver.monitor),
        neighborhood.distance_min,
        neighborhood.distance_max,
        neighborhood.fix_level,
        neighborhood.node_limit,
        solver.nodes - solver.traced_nodes,
    )
    push!(solver.trace, iteration)
    solver.traced_nodes = solver.nodes
    return error <= max(EXACT_FIT * target_power(data), solver.problem.noise^2)
end
