# The contents of the system image: julia --output-o OBJECT image.jl STDLIB TRACE.
# TRACE lists what a worker compiled for a workload. Nothing is run here, so the image holds
# machine code but no state.

# A Julia that writes an image skips its usual initialisation.
Base.reinit_stdio()
push!(LOAD_PATH, ARGS[1])

include("tether.jl")
include(joinpath(@__DIR__, "..", "STreCH.jl"))

let scope = Module(), statements = readlines(ARGS[2])
    # The trace names each type by its module, whoever imported it.
    for package in [STreCH; collect(values(Base.loaded_modules))]
        name = nameof(package)
        isdefined(scope, name) || Core.eval(scope, :(const $name = $package))
    end
    compiled = count(statements) do statement
        try
            return Base.include_string(scope, statement) === true
        catch
            # A few signatures cannot be read back. Those methods are compiled when called.
            return false
        end
    end
    compiled > length(statements) ÷ 2 ||
        error("only $compiled of $(length(statements)) methods could be compiled")
end

empty!(LOAD_PATH)
empty!(ARGS)
