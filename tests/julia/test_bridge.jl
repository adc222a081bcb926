@testset "values survive the wire" begin
    value = Dict{String, Any}(
        "list" => Any[nothing, true, false, -3, 0.1, "Δt"],
        "matrix" => [1.0 2.0 3.0; 4.0 5.0 6.0],
        "vector" => [Inf, -0.0],
        "nested" => Dict{String, Any}("empty" => Any[]),
    )
    @test isequal(Internals.decode(Internals.encode(value)), value)
    @test Internals.decode(Internals.encode(Dict("n" => (Int32(1), :a)))) ==
        Dict("n" => [1, "a"])
    @test Internals.encode(258) == UInt8['i', 2, 1, 0, 0, 0, 0, 0, 0]
    @test_throws EOFError Internals.decode(Internals.encode([1.0, 2.0])[1:(end - 1)])
end

@testset "errors are returned as data" begin
    handle(request) = Internals.handle_request(request, () -> false, identity)
    mistake = handle(Dict{String, Any}("task" => "dance"))
    @test (mistake["kind"], mistake["input"]) == ("error", true)
    @test mistake["message"] == "unknown task"
    fault = handle(Dict{String, Any}("task" => "evaluate"))
    @test (fault["kind"], fault["input"]) == ("error", false)
    @test occursin("KeyError", fault["message"])
end
