# The order of the sieve's search, and SCIP's part in it.

"""
Whether the sieve solves the MINLP. A user's SCIP parameters are meant for a search of SCIP's own,
so with those SCIP does all the branching, with the help of guide.jl.
"""
uses_sieve(options::MinlpOptions)::Bool = options.tuned && isempty(options.parameters)

# A constant after the first makes trees about as much slower to search as this many more operands.
const CONSTANT_EFFORT = 2

"Search the trees that have `k` constants, and `2 * operands - 1` nodes or one more."
function run_pass!(s::Sieve, operands::Int, k::Int)::Nothing
    s.least_size = 2 * operands - 1
    error_limit(s, s.least_size) > 0 || return nothing
    most, least = s.slacks[1], s.slacks[2]
    s.slacks[1], s.slacks[2] = most - MOST_NODES + 2 * operands, least - s.least_size
    if s.slacks[1] >= 0 && s.slacks[2] >= 0
        s.slots[1].constants = k
        aim_root!(s)
        branch!(s, 1)
    end
    s.slacks[1], s.slacks[2] = most, least
    return pool_best!(s)
end

"""
Search all trees, the cheap ones first: they are found sooner, and their errors prune the others.
Stop early, between passes, once the objective is `target` or less.
"""
function run_passes!(s::Sieve, target::Float64)::Nothing
    for slack in s.slacks
        slack >= 0 || return nothing
    end
    operands = cld(min(length(s.slots), s.f.space.max_size), 2)
    most = min(s.slots[1].capacity, s.f.space.max_constants)
    for effort in 1:(operands + CONSTANT_EFFORT * most), k in 0:most
        count = effort - CONSTANT_EFFORT * max(k - 1, 0)
        k < count <= operands || continue
        is_stopped(s) && return nothing
        if s.best.objective <= target
            s.status = CONVERGED
            return nothing
        end
        run_pass!(s, count, k)
    end
    return nothing
end

"Have SCIP decide the constants of `tree`, in the whole formulation. Return its lower bound."
function solve_hard_tree!(s::Sieve, tree::Tree)::Float64
    solver = s.solver
    f = formulate(with_space(solver.problem, s.f.space), s.f.options)
    used = numbered_nodes(tree)
    for n in f.N
        require!(f, "fix", haskey(used, n) ? y(f, n, used[n]) ≐ 1 : y(f, n) ≐ 0)
    end
    f.cutoff = limit = threshold(s)
    limit < Inf && require!(f, "cutoff", f.program.objective ≲ limit / f.objective_scale)
    nodes = s.last_node == UNLIMITED ? UNLIMITED : max(s.last_node - solver.nodes, 0)
    solution, status, bound = solve_with_scip!(solver, f, s.deadline, nodes, -Inf)
    s.best = better(s.best, solution)
    status == OPTIMAL || status == INFEASIBLE || (s.status = status)
    return status == INFEASIBLE ? limit : bound
end

"""
As `solve_with_scip!`, for an `f` that needs only its constraints on `y`. The nodes in `unordered` are
free of `eqn:main:sym`. The bound is 0 unless the search is complete.
"""
function solve_with_sieve!(
    solver::MinlpSolver,
    f::Formulation,
    deadline::Float64,
    node_limit::Int,
    target::Float64,
    unordered::Vector{Int} = Int[],
)::Tuple{Solution, Status, Float64}
    s = Sieve(solver, f, deadline, node_limit, unordered)
    start = f.program.start
    if !isempty(start)
        objective = value_at(f.program.objective, start) * f.objective_scale
        s.best, s.is_pooled = Solution(read_tree(f, start)::Tree, objective), false
    end
    poll!(s)
    enter_node!(s, 0) && s.best.objective <= EXACT_FIT * s.power && (s.status = OPTIMAL)
    run_passes!(s, target)
    settle_open_trees!(s)
    pool_best!(s)
    bound = Inf
    for open in s.hard
        (is_stopped(s) || is_settled!(s, open)) && continue
        bound = min(bound, solve_hard_tree!(s, open.tree))
    end
    pool_best!(s)
    solution = better(s.best, s.refit)
    is_stopped(s) && return solution, s.status::Status, 0.0
    status = solution.objective == Inf ? INFEASIBLE : solver.proves ? OPTIMAL : CONVERGED
    return solution, status, min(bound, threshold(s), solution.objective)
end

"Solve `f` as its options say. See `solve_with_scip!`."
function solve_formulation!(
    solver::MinlpSolver,
    f::Formulation,
    deadline::Float64,
    node_limit::Int,
)::Tuple{Solution, Status, Float64}
    return uses_sieve(f.options) ?
        solve_with_sieve!(solver, f, deadline, node_limit, -Inf) :
        solve_with_scip!(solver, f, deadline, node_limit, -Inf)
end
