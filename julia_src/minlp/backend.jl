# The seam between the formulation and a solver. A back end is a subtype of `Backend` with
# `load_program`, and its model is a subtype of `BackendModel` with the four functions after it.

abstract type Backend end
abstract type BackendModel end

"""
    Limits

When a solve stops. `seconds` may be `Inf` and `nodes` -1, for no limit. The solve also stops at the
first solution whose objective is `target` or less (`-Inf` for none). `parameters` are SCIP's, to be
set in order; a value is a `Bool`, a number or a `String`.
"""
struct Limits
    seconds::Float64
    nodes::Int
    target::Float64
    parameters::Vector{Pair{String, Any}}
end

"""
    Guide

Help for the search, given the relaxation's solution `x` at a node and the `best` objective so far.
`propose(x, best)` returns a better solution, or an empty vector. Once every variable of positive
priority is fixed, `is_exhausted(x, best)` says whether the node can be dropped.
"""
struct Guide
    propose::Function
    is_exhausted::Function
end

"""
    Watcher

`on_solution(x::Vector{Float64})` receives each new best solution while the solver runs, and
`should_stop()::Bool` is asked often. A back end that cannot use the `guide` may ignore it.
"""
struct Watcher
    on_solution::Function
    should_stop::Function
    guide::Union{Nothing, Guide}
end

"""
    Report

How a solve ended. `status` is `:optimal` (within the gap limits), `:infeasible`, `:target`,
`:time_limit`, `:node_limit`, `:interrupted`, `:other_limit` or `:failed` (numerical trouble).
`bound` is the dual bound. `solutions` is the solver's pool, best first, each with a value for every
variable of the program.
"""
struct Report
    status::Symbol
    bound::Float64
    nodes::Int
    solutions::Vector{Vector{Float64}}
end

"`load_program(backend, program)::BackendModel` builds the model and its start, and solves nothing."
function load_program end

"""
`model_counts(model)::Dict{String,Int}` has the solver's own counts of `"variables"`, `"binary"`,
`"integer"` and `"constraints"`, without bounds and integrality.
"""
function model_counts end

"`write_model(model, path)` writes the model in the format that the extension names."
function write_model end

"`solve_model!(model, limits, watcher)::Report`. A bad SCIP parameter is an `ArgumentError`."
function solve_model! end

"`free_model!(model)` releases the solver's memory."
function free_model! end

"The back ends by name. An optional one adds itself when its code is loaded."
const BACKENDS = Dict{String, Backend}()

function find_backend(name::String)::Backend
    haskey(BACKENDS, name) && return BACKENDS[name]
    name == "jump" &&
        throw(ArgumentError("the jump back end needs JuMP and SCIP.jl to be loaded"))
    return throw(ArgumentError("backend must be \"direct\" or \"jump\", not $(repr(name))"))
end
