"Problems, likelihoods, least squares, and the pool in which candidates are compared."
module Fitting

using ..Expressions: ADD, BLOCK_ROWS, COMBINED, CONSTANT, DIVIDE, EXP, Form, Inputs, LOG
using ..Expressions: MULTIPLY, OPERATORS, Operator, PI, SQRT, SUBTRACT, Space, Tape, Tree
using ..Expressions: UNLIMITED, admits, arity, backward!, check_columns, combine!
using ..Expressions: constants, evaluate, find_operator, form_of, forward!
using ..Expressions: functions_from_data, has_variable, inner, is_user_function
using ..Expressions: map_leaves, median_of, node_depth, number, offset, padded, refresh!
using ..Expressions: reserve!, root_offset, scramble, shape_hash, subtrees, tie!
using ..Expressions: tree_from_data, tree_size, variable_form, with_constants
using ..Expressions: POWER, with_positive_terms

include("dataset.jl")
include("random.jl")
include("settings.jl")
include("problem.jl")
include("cholesky.jl")
include("regression.jl")
include("amplitudes.jl")
include("least_squares.jl")
include("likelihood.jl")
include("outcome.jl")
include("bands.jl")
include("monitor.jl")
include("pool.jl")

end
