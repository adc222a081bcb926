# The JuMP model as a Julia user meets it. tests/test_contract.py runs this where JuMP is installed.

using Test
using JuMP
import SCIP

include(joinpath(@__DIR__, "..", "..", "julia_src", "STreCH.jl"))
using .STreCH

const X = [1.0 2.0; 2.5 1.5; 3.0 4.5; 4.0 1.25]
const y = X[:, 1] .* X[:, 2]

@test_throws ArgumentError jump_model(X, y)
load_jump()

@testset "the JuMP model" begin
    model = jump_model(X, y; operators = ["+", "*"], max_depth = 1, max_constants = 0)
    set_silent(model)
    @test_throws ArgumentError jump_tree(model)
    optimize!(model)
    @test termination_status(model) == JuMP.MOI.OPTIMAL
    @test jump_tree(model)(X) == y
    @test value(model[:v][2, 1]) ≈ y[2] atol = 1.0e-4

    # A constraint of the user's, and a new optimizer, give the best tree that obeys it.
    @constraint(model, model[:y][1, "+"] == 1)
    set_optimizer(model, SCIP.Optimizer)
    set_silent(model)
    optimize!(model)
    errors = [sum(abs2, X[:, j] + X[:, k] - y) / 4 for j in 1:2, k in 1:2]
    @test jump_tree(model).op == STreCH.ADD
    @test value(model[:mse]) ≈ minimum(errors) rtol = 1.0e-4

    @test_throws ArgumentError jump_model(X, y; colour = "red")
    @test_throws ArgumentError jump_model(X, y; scip_params = Dict("limits/gap" => -1))
    @test_throws ArgumentError jump_tree(Model())
end
