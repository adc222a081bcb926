# How much of the time limit SCIP gets, with a back end whose loading moves the clock on.

struct SlowBackend <: Internals.Backend
    monitor::Internals.Monitor
    loading::Int
    granted::Vector{Float64}
end

struct SlowModel <: Internals.BackendModel
    backend::SlowBackend
end

function STreCH.Minlp.load_program(backend::SlowBackend, program)
    backend.monitor.started -= backend.loading * 10^9
    return SlowModel(backend)
end

function STreCH.Minlp.solve_model!(model::SlowModel, limits, watcher)
    push!(model.backend.granted, limits.seconds)
    return Internals.Report(:time_limit, 0.0, 0, Vector{Float64}[])
end

STreCH.Minlp.free_model!(::SlowModel) = nothing

"The outcome of the MINLP, and the seconds that each solve was given."
function solve_slowly(time_limit, loading)
    settings = Dict{String, Any}("backend" => "slow", "scip_preset" => "stock")
    data = Internals.Dataset([1.0 2.0; 2.0 1.5; 3.0 2.5], [1.1, 2.0, 2.9])
    problem = Internals.Problem(data, nothing, settings, "minlp")
    monitor = Internals.Monitor(time_limit)
    backend = Internals.BACKENDS["slow"] = SlowBackend(monitor, loading, Float64[])
    try
        return Internals.run_minlp(problem, Internals.MinlpOptions(settings), monitor),
            backend.granted
    finally
        delete!(Internals.BACKENDS, "slow")
    end
end

@testset "loading and freeing the model count against the limit" begin
    _, granted = solve_slowly(10_000.0, 1000)
    @test 7000 < only(granted) <= 8000
    @test solve_slowly(Inf, 1000)[2] == [Inf]
end

@testset "with no time left, nothing is solved and the start is kept" begin
    outcome, granted = solve_slowly(1500.0, 1000)
    @test isempty(granted)
    @test outcome.status == Internals.TIME_LIMIT
    @test Internals.best(outcome).tree.op == Internals.VARIABLE
end
