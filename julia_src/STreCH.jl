"""
    STreCH

Symbolic regression after "Learning Symbolic Expressions" (Kim, Leyffer, Balaprakash): the paper's
[`minlp`](@ref) and [`strech`](@ref), and the native [`search`](@ref). It needs only Julia's
standard library, and SCIP's shared library for the paper's methods.
"""
module STreCH

export Candidate, Outcome, Tree, best, minlp, refit, search, strech

# Each module names what it takes, and takes only from those before it.
include("optional.jl")
include("expressions/module.jl")
include("fitting/module.jl")
include("evidence/module.jl")
include("refit/module.jl")
include("heuristic.jl")
include("search/module.jl")
include("minlp/module.jl")
include("api.jl")
include("bridge/module.jl")

using .Expressions: ADD, CIRCLE, CONSTANT, COS, DIVIDE, EXP, LOG, MULTIPLY, NUMBER, PI
using .Expressions: POWER, SIN, SQRT, SUBTRACT, Tree, VARIABLE, constant, number, variable
using .Fitting: Candidate, Outcome, best
using .Fitting:
    CONVERGED,
    INFEASIBLE,
    INTERRUPTED,
    NODE_LIMIT,
    OPTIMAL,
    TIME_LIMIT,
    WORK_LIMIT
using .Minlp: BACKENDS
using .Api: minlp, refit, search, strech
using .Bridge: serve

include("jump/entry.jl")
# A package or a system image is compiled once, so it may as well hold every part.
if ccall(:jl_generating_output, Cint, ()) == 1
    Optional.optional_part(last(Optional.PARTS).first)
end
include("workload.jl")

end
