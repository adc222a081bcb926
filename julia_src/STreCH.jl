"""
    STreCH

Symbolic regression after "Learning Symbolic Expressions" (Kim, Leyffer, Balaprakash): the paper's
[`minlp`](@ref) and [`strech`](@ref), and the native [`search`](@ref). It needs only Julia's
standard library, and SCIP's shared library for the paper's methods.
"""
module STreCH

export Candidate, Outcome, Tree, best, minlp, refit, search, strech

include("core/operators.jl")
include("core/tree.jl")
include("core/dataset.jl")
include("core/settings.jl")
include("core/problem.jl")
include("core/lanes.jl")
include("core/tape.jl")
include("core/cholesky.jl")
include("core/least_squares.jl")
include("core/description_length.jl")
include("core/outcome.jl")
include("core/monitor.jl")
include("core/pool.jl")
include("core/refit.jl")
include("heuristic.jl")
include("minlp/minlp.jl")
include("search/search.jl")
include("api.jl")
include("bridge/bridge.jl")
include("jump/entry.jl")

end
