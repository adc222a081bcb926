"What the data say of a formula: its score under each prior and kind of noise, its rivals, its verdict."
module Evidence

# Little of the run time is spent here, and much of the start-up would be.
Base.Experimental.@optlevel 1

using ..Expressions: ABS, ADD, CONSTANT, COS, DIVIDE, Form, Inputs, LOG, MULTIPLY, POWER
using ..Expressions: Part, SIN, SQRT, SUBTRACT, Space, TAN, Tape, Tree, VARIABLE, admits
using ..Expressions: allows, arity, constant, evaluate, evaluate!, has_free_constants
using ..Expressions: has_variable, is_function, map_leaves, median_of, mix, number
using ..Expressions: constants, order_of, safe_sin, subtrees, tree_size, with_constants
using ..Expressions: with_positive_terms
using ..Fitting: Candidate, Dataset, Fitter, Generator, Likelihood, MACHINE_NOISE
using ..Fitting: NoiseKind, Problem, RELATIVE, Regression, STRAY_BITS, add_column!
using ..Fitting: believed_noise, column_count, column_values, constant_bits, counted_rows
using ..Fitting: data_bits, deviation, factorize!, freed, leftover!, likelihoods_of
using ..Fitting: mean_squared_error, minimize!, padded_ones, pick!, precision_about
using ..Fitting: residuals_of, row_count, row_weight, select_rows, standard_errors!
using ..Fitting: symmetric_inverse, tied_fitter, uniform!, validation_score, with_band
using ..Fitting: with_data

include("observations.jl")
include("priors.jl")
include("constants.jl")
include("strays.jl")
include("residuals.jl")
include("poles.jl")
include("appraisal.jl")
include("rivals.jl")
include("verdict.jl")

end
