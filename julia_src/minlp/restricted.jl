# Algorithm 1: the MINLP, restricted to a neighborhood of the incumbent.

# Early termination: a restricted solve stops at this fraction of the incumbent's objective.
const EARLY_STOP = 0.99

# The mean squared error, as a fraction of the targets' mean square, at which STreCH is done.
const EXACT_FIT = 1.0e-12

"`given`, with the limits on sizes widened to hold `tree`, and constants down to a tenth of its own."
function widened_options(problem::Problem, given::MinlpOptions, tree::Tree)::MinlpOptions
    options = copy(given)
    options.value_bound = value_bound(problem.train, problem.space, given)
    for subtree in subtrees(tree)
        if subtree.op == CONSTANT
            options.min_constant = min(options.min_constant, abs(subtree.value) / 10)
        end
        for value in evaluate(subtree, problem.train.X)
            options.min_operand = min(options.min_operand, abs(value))
            isfinite(value) && (options.value_bound = max(options.value_bound, abs(value)))
        end
    end
    return options
end

"""
The formulation for the neighbors of `tree`, with `tree` in the form that its cuts admit. A refit
or the user may have put `tree` outside the limits on sizes, which are then widened to hold it,
or beyond any form that the cuts admit, which are then left out.
"""
function formulate_around(
    problem::Problem,
    given::MinlpOptions,
    tree::Tree,
    values::Bool = true,
)::Tuple{Formulation, Tree}
    f = formulate(problem, given, values)
    start = canonical(f, tree)
    isempty(violations(f.program, tree_values(f, start))) && return f, start
    options = widened_options(problem, given, tree)
    f = formulate(problem, options, values)
    isempty(violations(f.program, tree_values(f, start))) && return f, start
    options.redundancy = options.symmetry = false
    return formulate(problem, options, values), tree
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
    problem, options, tree = solver.problem, solver.options, incumbent.tree
    sieves = uses_sieve(options)
    sieves && (options = widened_options(problem, options, tree))
    f, start = formulate_around(problem, options, tree, !sieves)
    add_distance_ring!(f, start, neighborhood.distance_min, neighborhood.distance_max)
    fix_top!(f, start, neighborhood.fix_level)
    f.cutoff = incumbent.objective
    deadline, γ, target = solver.deadline, neighborhood.node_limit, EARLY_STOP * f.cutoff
    if sieves
        # To keep the operands of the incumbent's own operators in order would take distance.
        unordered = Int[
            n
            for (n, subtree) in numbered_nodes(start)
            if arity(subtree.op) > 0
        ]
        solution, status, _ = solve_with_sieve!(solver, f, deadline, γ, target, unordered)
    else
        # The incumbent is in no outer ring, so there it can only be a cutoff.
        offer_start!(f, start) ||
            require!(f, "cutoff", f.program.objective ≲ f.cutoff / f.objective_scale)
        solution, status, _ = solve_with_scip!(solver, f, deadline, γ, target)
    end
    return better(incumbent, solution), status
end

# A refit of the same tree may gain a little by rounding alone.
const LEAST_GAIN = 1 - 1.0e-4

function improves(::MinlpSolver, solution::Solution, incumbent::Solution)::Bool
    return solution.objective < LEAST_GAIN * incumbent.objective
end

"Whether `solution` fits so well that STreCH is done."
function is_done(solver::MinlpSolver, solution::Solution)::Bool
    data = solver.problem.train
    enough = max(EXACT_FIT * target_power(data), solver.problem.noise^2)
    return mean_squared_error(solution.tree, data) <= enough
end

"Whether this round of starts meets the shape of `solution` for the first time."
function is_new!(solver::MinlpSolver, solution::Solution)::Bool
    shape = shape_hash(solution.tree)
    shape in solver.visited && return false
    push!(solver.visited, shape)
    return true
end

# With new starts, the trace has only the incumbents that beat all before them, and a run ends where
# it joins an earlier one.
function accept!(solver::MinlpSolver, solution::Solution, neighborhood::Neighborhood)::Bool
    if !solver.restarts || solution.objective < LEAST_GAIN * solver.traced_objective
        iteration = Iteration(
            unscaled_tree(solution.tree, solver.scaling),
            mean_squared_error(solution.tree, solver.problem.train) *
                solver.scaling.target^2,
            elapsed(solver.monitor),
            neighborhood.distance_min,
            neighborhood.distance_max,
            neighborhood.fix_level,
            neighborhood.node_limit,
            solver.nodes - solver.traced_nodes,
        )
        push!(solver.trace, iteration)
        solver.traced_nodes, solver.traced_objective = solver.nodes, solution.objective
    end
    return is_done(solver, solution) || solver.restarts && !is_new!(solver, solution)
end
