"From good fits to the answer: polishing, comparing, and knowing when to stop."
module Selecting

using ...Expressions: Form, POWER, Space, Tape, VARIABLE, admits, admitted_tree, clear!
using ...Expressions: complexity, constant, exponent_bits, factors_of, form_of, freeze
using ...Expressions: has_variable, is_expressible, is_restricted, loosen, mix
using ...Expressions: nearest_exact, nearest_exponent, number_bits, order_of, record_form!
using ...Expressions: rewrite, rewritings, scaled, terms_of
using ...Fitting: ABSOLUTE, BLENDED, CONVERGED, Candidate, Dataset, Fitter, Generator
using ...Fitting: INFEASIBLE, Likelihood, Monitor, NoiseKind, Outcome, Pool, Problem
using ...Fitting: RELATIVE, Status, assess, best, deviation, front, is_over, keep!
using ...Fitting: minimize!, row_count, row_weight, sample_rows, should_stop
using ...Fitting: standard_errors!
using ..Tuning: CONVINCING_BITS, DOUBT, EXACT_NOISE, FINAL_FIT, FINAL_ITERATIONS
using ..Tuning: FRONT_BITS, HIDING_ROWS, LEADING_FITS, MAX_LARGER, MAX_PATIENCE
using ..Tuning: NOISY_SHARE, NO_LAW_BITS, PATIENCE, POLISH_FIT, POOL_ROWS, SNAP_HOPE_BITS
using ..Tuning: SNAP_MARGINS, UNKNOWN_SHARE
using ..Banks: Library, entry_count, entry_value, rescaled
using ..Moves: Archive, Fit, NO_FIT, form_score, leading_fits, leading_shelves

include("polish.jl")
include("finalists.jl")
include("stopping.jl")

end
