"Named everyday curves, which lend an answer their name and their usual constants."
module Families

# Little of the run time is spent here, and much of the start-up would be.
Base.Experimental.@optlevel 1

using ...Expressions: MULTIPLY, OPERATORS, POWER, SUBTRACT, Space, Tree, VARIABLE, admits
using ...Expressions: backward!, constant, constants, find_operator, map_leaves, number
using ...Expressions: offset, order_of, variable, with_constants, within_one_turn
using ...Fitting: Dataset, Fitter, Likelihood, Monitor, Regression, add_column!
using ...Fitting: back_substitute!, column_count, column_values, counted_rows, is_over
using ...Fitting: leftover!, minimize!, row_count, squared_error!, tied_fitter
using ...Evidence: MAGNITUDE_BITS, Proposal, with_origins
using ..Tuning: FAMILY_FIT, FAMILY_LIMITS, FAMILY_STARTS

include("catalogue.jl")
include("starts.jl")
include("fit.jl")

end
