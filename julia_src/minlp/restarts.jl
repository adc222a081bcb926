# STreCH's new starts. The top of an incumbent is fixed, so a run seldom leaves the top that it began with.

"""
Each way to label the root with an operator, and its children with operators or with `VARIABLE`,
which here stands for any operand. A unary root has only the last.
"""
function tree_tops(space::Space)::Vector{Vector{Operator}}
    operators = Operator[op for op in space.operators if arity(op) > 0]
    children, tops = push!(copy(operators), VARIABLE), Vector{Operator}[]
    for root in operators, right in children
        for left in (arity(root) == 2 ? children : [VARIABLE])
            push!(tops, [root, left, right])
        end
    end
    return tops
end

"The optimum of the initial problem `small` among the trees with this `top`."
function solve_from_top!(
    solver::MinlpSolver,
    small::Problem,
    top::Vector{Operator},
    node_limit::Int,
)::Tuple{Solution, Status}
    f = formulate(small, solver.options, false)
    for (n, op) in enumerate(top)
        n in f.N || continue
        require!(f, "fix", op === VARIABLE ? y(f, n, [f.B; f.U]) ≐ 0 : y(f, n, op) ≐ 1)
    end
    solution, status, _ = solve_with_sieve!(solver, f, solver.deadline, node_limit, -Inf)
    return solution, status
end

"One round: Algorithm 3 from `start`, then from the best tree of `small` with each top, in a drawn order."
function try_all_starts!(
    solver::MinlpSolver,
    small::Problem,
    start::Solution,
    schedule::Schedule,
    generator::Generator,
)::Tuple{Solution, Status}
    tops, γ = tree_tops(small.space), schedule.node_limit_max
    best, status = start, CONVERGED
    empty!(solver.visited)
    while true
        if isfinite(start.objective) && !accept!(solver, start, Neighborhood(0, 0, 0, γ))
            ends_run(status) || ((start, status) = construct_tree!(solver, start, schedule))
        end
        best = better(best, start)
        ends_run(status) && return best, status
        (isempty(tops) || is_done(solver, best)) && return best, CONVERGED
        top = splice!(tops, pick!(generator, length(tops)))
        start, status = solve_from_top!(solver, small, top, γ)
    end
end

"""
Rounds of starts, until time runs out. Many short runs find more than a few long ones, so γ_max
begins at γ_init, and grows tenfold with each round up to the schedule's own.
"""
function construct_trees!(
    solver::MinlpSolver,
    small::Problem,
    start::Solution,
    schedule::Schedule,
)::Tuple{Solution, Status}
    generator = Generator(solver.problem.seed % UInt64)
    best, γ = start, schedule.node_limit_init
    while true
        solution, status = try_all_starts!(
            solver,
            small,
            start,
            capped(schedule, γ),
            generator,
        )
        best = better(best, solution)
        is_last = γ > schedule.node_limit_max ÷ 10
        (is_last || ends_run(status) || is_done(solver, best)) && return best, status
        γ *= 10
    end
end
