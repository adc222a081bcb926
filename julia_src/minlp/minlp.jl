# The paper's MINLP: its formulation, the back ends that solve it, and the methods built on it.

include("program.jl")
include("backend.jl")
include("scip.jl")
include("branching.jl")
include("direct.jl")

include("options.jl")
include("presets.jl")
include("formulation.jl")
include("ranges.jl")
include("tree_constraints.jl")
include("value_constraints.jl")
include("cuts.jl")
include("encoding.jl")

include("units.jl")
include("linear_bound.jl")
include("guide.jl")
include("solver.jl")
include("restricted.jl")
include("methods.jl")
include("certificate.jl")
