# The paper's MINLP: its formulation, the back ends that solve it, and the methods built on it.

include("program.jl")
include("backend.jl")
