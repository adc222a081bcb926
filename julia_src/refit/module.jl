"Fitting the constants of a formula that the user gives."
module Refitting

using ..Expressions: Tape, constants, evaluate, tie!, tree_size, with_constants
using ..Fitting: ABSOLUTE, CONVERGED, Candidate, Dataset, Fitter, Likelihood, Outcome
using ..Fitting: Problem, data_bits, mean_squared_error, minimize!, reject_setting
using ..Fitting: row_count, structure_bits, uncertainty!

include("refit.jl")

end
