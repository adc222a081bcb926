# The engine's side of the bridges to Python.

include("wire.jl")
include("messages.jl")
include("handler.jl")
include("pipes.jl")
