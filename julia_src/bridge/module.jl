"The engine's side of the bridges to Python."
module Bridge

using ..Expressions: Inputs, check_columns, evaluate, functions_from_data, tree_from_data
using ..Expressions: tree_to_data
using ..Fitting: Candidate, Dataset, Iteration, Outcome, Problem, Settings, reject_unused
using ..Fitting: best, status_name
using ..Minlp: MinlpOptions, describe_model, merge_setups, scip_version
using ..Api: solve, warm_up

include("wire.jl")
include("messages.jl")
include("handler.jl")
include("pipes.jl")

end
