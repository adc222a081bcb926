"Fitting the constants of a formula that the user gives."
module Refitting

using ..Expressions: ABS, ADD, BLOCK_ROWS, CONSTANT, COS, DIVIDE, Inputs, LOG, MAX, MIN
using ..Expressions: MULTIPLY, OPERATORS, Operator, POWER, SIN, SQRT, SUBTRACT, Space, Step
using ..Expressions: TAN, Tape, Tree, UNLIMITED, VARIABLE, arity, backward!, combine!
using ..Expressions: compute!, constants, evaluate, forward!, has_variable, inner
using ..Expressions: is_user_function, offset, padded, refresh!, root_offset, tie!
using ..Expressions: tree_size, with_constants
using ..Fitting: ABSOLUTE, Band, CONVERGED, Candidate, Dataset, Generator, INTERRUPTED
using ..Fitting: Likelihood, Monitor, Outcome, Problem, WORK_LIMIT, chance!, coin!
using ..Fitting: column_count, column_values, data_bits, deviation, is_interrupted
using ..Fitting: mean_squared_error, pick!, pick_early!, reject_setting, row_count
using ..Fitting: row_weight, sample_rows, select_rows, structure_bits, uniform!, with_data
using ..Evidence: Finding, Observations, Proposal, appraise, cautions, column_origins
using ..Evidence: finding, is_exact, misfits, tree_columns

include("triangle.jl")
include("model.jl")
include("objective.jl")
include("descent.jl")
include("guide.jl")
include("draws.jl")
include("exploration.jl")
include("symmetries.jl")
include("minimum.jl")
include("stages.jl")
include("uncertainty.jl")
include("many_digits.jl")
include("findings.jl")
include("refit.jl")

end
