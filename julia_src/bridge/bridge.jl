# The engine's side of the bridges to Python.

include("wire.jl")
include("pipes.jl")
