# The order in which Algorithms 2 and 3 try neighborhoods, with a solver that follows a script.

struct ScriptedSolver <: STreCH.RestrictedSolver
    answers::Vector{Tuple{Float64, STreCH.Status}}
    asked::Vector{NTuple{4, Int}}
end

function STreCH.solve_restricted!(solver::ScriptedSolver, incumbent, n)
    push!(solver.asked, (n.distance_min, n.distance_max, n.fix_level, n.node_limit))
    return isempty(solver.answers) ? (incumbent, STreCH.OPTIMAL) : popfirst!(solver.answers)
end

STreCH.improves(::ScriptedSolver, error, incumbent) = error < incumbent
STreCH.accept!(::ScriptedSolver, error, neighborhood) = error == 0

function follow(answers...)
    solver = ScriptedSolver(collect(answers), [])
    error, status = STreCH.construct_tree!(
        solver,
        1.0,
        STreCH.Schedule(3, 2, 7, 1, 2, 10, 100),
    )
    return error, status, solver.asked
end

@testset "the node limit widens first, then the ring, then the fix level" begin
    stuck = (1.0, STreCH.NODE_LIMIT)
    error, status, asked = follow(stuck, stuck)
    @test (error, status) == (1.0, STreCH.CONVERGED)
    rings = [(k1, k2, β, 100) for β in 1:2 for (k1, k2) in ((0, 3), (4, 5), (6, 7))]
    @test asked == [(0, 3, 1, 10); rings]
end

@testset "an improvement starts again from the nearest ring" begin
    error, status, asked = follow(
        (1.0, STreCH.OPTIMAL),
        (0.5, STreCH.OPTIMAL),
        (0.0, STreCH.OPTIMAL),
    )
    @test (error, status) == (0.0, STreCH.CONVERGED)
    @test asked == [(0, 3, 1, 10), (4, 5, 1, 10), (0, 3, 1, 10)]
end

@testset "the time limit keeps the last improvement" begin
    @test follow((0.5, STreCH.TIME_LIMIT)) == (0.5, STreCH.TIME_LIMIT, [(0, 3, 1, 10)])
end
