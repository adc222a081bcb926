# The worker process: julia worker.jl BACKEND REQUESTS REPLIES, the last two being descriptors.

# PR_SET_PDEATHSIG with SIGKILL: end with Python even when busy. Elsewhere, and if Python has
# gone already, the closed pipe interrupts the request and then ends the worker.
Sys.islinux() && ccall(:prctl, Cint, (Cint, Culong...), 1, 9)

# A system image holds the module already.
isdefined(Main, :STreCH) || include(joinpath(@__DIR__, "..", "STreCH.jl"))
ARGS[1] == "jump" && STreCH.load_jump()
STreCH.serve(parse(Cint, ARGS[2]), parse(Cint, ARGS[3]))
