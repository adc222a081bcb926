# The worker process: julia worker.jl BACKEND REQUESTS REPLIES, the last two being descriptors.

# Without the tether, the closed pipe interrupts the request and then ends the worker.
include("tether.jl")

# A system image holds the module already.
isdefined(Main, :STreCH) || include("load.jl")
isdefined(Main, :STreCH) || load_engine(get(ENV, "PYSTRECH_PACKAGE", ""))
ARGS[1] == "jump" && STreCH.load_jump()
STreCH.serve(parse(Cint, ARGS[2]), parse(Cint, ARGS[3]))
