"Everything that needs JuMP and SCIP.jl. `load_jump` includes this file."
module JumpRoute

using Libdl: dlopen
using ..Expressions: Tree, UNLIMITED
using ..Fitting: Dataset, Problem, Settings, reject_unused, take_real!, take_setting!
using ..Minlp: BACKENDS, BINARY_VARIABLE, Backend, BackendModel, Constraint, DirectModel
using ..Minlp: Handle, INTEGER_VARIABLE, Limits, Link, MinlpOptions, Polynomial, Program
using ..Minlp: Report, SCIP_MAJOR_VERSION, Scip, Variable, Watcher, formulate
using ..Minlp: load_start!, named_variables, read_report, read_tree, scip_parameters
using ..Minlp: set_limits!, set_parameter!, set_priorities!, watching
import ..Minlp: free_model!, load_program, model_counts, solve_model!, write_model

import JuMP, SCIP
import ..jump_model, ..jump_tree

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

end
