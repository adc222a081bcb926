# The way in to the optional JuMP code. This file itself needs no package.

export jump_model, jump_tree, load_jump

"""
    load_jump()

Load JuMP and SCIP.jl from the active project, and with them `backend = "jump"`,
[`jump_model`](@ref) and [`jump_tree`](@ref). Call it at top level, before the code that uses them.
"""
function load_jump()::Nothing
    haskey(BACKENDS, "jump") && return nothing
    try
        Core.eval(@__MODULE__, :(import JuMP, SCIP))
    catch failure
        failure isa ArgumentError || rethrow()
        error(
            "JuMP and SCIP.jl are not installed in the active project: on Julia 1.10 or later, " *
                "run `import Pkg; Pkg.instantiate()` in pystrech's project",
        )
    end
    Base.include(@__MODULE__, joinpath(@__DIR__, "module.jl"))
    return nothing
end

"""
    jump_model(X, y; options...) -> JuMP.Model

The paper's MINLP as an unsolved JuMP model, with SCIP as its optimizer. The options are those of
[`minlp`](@ref). Its variables are `model[:y][n, label]`, `model[:c][n]` and `model[:v][i, n]`, for
node `n` and row `i`. Needs [`load_jump`](@ref).

```julia
model = jump_model(X, y; operators = ["+", "*"], max_depth = 2)
@constraint(model, model[:y][1, "+"] == 1)
optimize!(model)
jump_tree(model)
```
"""
jump_model(::Any, ::Any; options...) = needs_jump("jump_model(X::Matrix, y::Vector)")

"""
    jump_tree(model; result = 1) -> Tree

The formula in a solution of a model from [`jump_model`](@ref), with the constants that the solver
gave it. [`refit`](@ref) polishes them and recomputes the error.
"""
jump_tree(::Any; result::Int = 1) = needs_jump("jump_tree(model::JuMP.Model)")

function needs_jump(signature::String)::Union{}
    throw(ArgumentError("call load_jump() first, and then $signature"))
end
