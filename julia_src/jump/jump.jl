# Everything that needs JuMP and SCIP.jl. `load_jump` imports them and includes this file.

const MOI = JuMP.MOI

include("model.jl")
include("backend.jl")
include("user_model.jl")

if SCIP.SCIPmajorVersion() != SCIP_MAJOR_VERSION
    error(
        "SCIP.jl has loaded SCIP $(SCIP.SCIPmajorVersion()), and $SCIP_MAJOR_VERSION is needed",
    )
end

BACKENDS["jump"] = JumpBackend()
