# The order in which Algorithms 2 and 3 try neighborhoods, with a solver that follows a script.

struct ScriptedSolver <: Internals.RestrictedSolver
    answers::Vector{Tuple{Float64, Internals.Status}}
    asked::Vector{NTuple{4, Int}}
end

function STreCH.Heuristic.solve_restricted!(solver::ScriptedSolver, incumbent, n)
    push!(solver.asked, (n.distance_min, n.distance_max, n.fix_level, n.node_limit))
    return isempty(solver.answers) ?
        (incumbent, Internals.OPTIMAL) :
        popfirst!(solver.answers)
end

STreCH.Heuristic.improves(::ScriptedSolver, error, incumbent) = error < incumbent
STreCH.Heuristic.accept!(::ScriptedSolver, error, neighborhood) = error == 0

function follow(answers...)
    solver = ScriptedSolver(collect(answers), [])
    error, status = Internals.construct_tree!(
        solver,
        1.0,
        Internals.Schedule(3, 2, 7, 1, 2, 10, 100),
    )
    return error, status, solver.asked
end

@testset "the node limit widens first, then the ring, then the fix level" begin
    stuck = (1.0, Internals.NODE_LIMIT)
    error, status, asked = follow(stuck, stuck)
    @test (error, status) == (1.0, Internals.CONVERGED)
    rings = [(k1, k2, β, 100) for β in 1:2 for (k1, k2) in ((0, 3), (4, 5), (6, 7))]
    @test asked == [(0, 3, 1, 10); rings]
end

@testset "an improvement starts again from the nearest ring" begin
    error, status, asked = follow(
        (1.0, Internals.OPTIMAL),
        (0.5, Internals.OPTIMAL),
        (0.0, Internals.OPTIMAL),
    )
    @test (error, status) == (0.0, Internals.CONVERGED)
    @test asked == [(0, 3, 1, 10), (4, 5, 1, 10), (0, 3, 1, 10)]
end

@testset "the time limit keeps the last improvement" begin
    @test follow((0.5, Internals.TIME_LIMIT)) ==
        (0.5, Internals.TIME_LIMIT, [(0, 3, 1, 10)])
end
