# The contents of the system image: julia --output-o OBJECT image.jl STDLIB TRACE.
# TRACE lists what a worker compiled for a workload. Nothing is run here, so the image holds
# machine code but no state.

# A Julia that writes an image skips its usual initialisation.
Base.reinit_stdio()
push!(LOAD_PATH, ARGS[1])

include(joinpath(@__DIR__, "..", "STreCH.jl"))

let scope = Module()
    # The trace names each type by its package, whoever imported it.
    for package in values(Base.loaded_modules)
        name = nameof(package)
        isdefined(scope, name) || Core.eval(scope, :(const $name = $package))
    end
    for statement in eachline(ARGS[2])
        try
            Base.include_string(scope, statement)
        catch
            # Some signatures cannot be read back. Those methods are compiled when called.
        end
    end
end

empty!(LOAD_PATH)
empty!(ARGS)
