"The engine's side of the bridges to Python."
module Bridge

using ..Optional: call_optional
using ..Expressions: Inputs, check_columns, evaluate, functions_from_data, tree_from_data
using ..Expressions: tree_to_data
using ..Fitting: Band, Candidate, Dataset, Iteration, Outcome, Problem, Settings, best
using ..Fitting: noise_name, reject_unused, status_name
using ..Minlp: MinlpOptions, describe_model, merge_setups, scip_version
using ..Api: solve, states_knowledge, warm_up

include("wire.jl")
include("messages.jl")
include("handler.jl")
include("pipes.jl")

end
