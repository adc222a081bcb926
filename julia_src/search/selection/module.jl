"From good fits to the answer: polishing, comparing, and knowing when to stop."
module Selecting

# Little of the run time is spent here, and much of the start-up would be.
Base.Experimental.@optlevel 1

using ...Expressions: Form, NOMINAL_CONSTANT_BITS, ONE, POWER, Space, Tape, Tree, VARIABLE
using ...Expressions: admits, admitted_tree, clear!, complexity, exponent_bits, factors_of
using ...Expressions: form_of, freeze, has_free_constants, is_expressible, is_restricted
using ...Expressions: is_scale_free, mix, nearest_exact, nearest_exponent, number_bits
using ...Expressions: order_of, record_form!, render, rewrite, rewritings, scale_free
using ...Expressions: terms_of
using ...Fitting: ABSOLUTE, BLENDED, CONVERGED, Candidate, Dataset, Fitter, Generator
using ...Fitting: INFEASIBLE, Likelihood, Monitor, Outcome, Pool, Problem, Status, best
using ...Fitting: column_count, deviation, front, is_over, keep!, minimize!, noise_kinds
using ...Fitting: row_count, row_weight, sample_rows, shifted_data, should_stop
using ...Fitting: standard_errors!, with_data
using ...Evidence: Appraisal, Contender, EXACT_FEE_BITS, Finding, NO_LAW_BITS
using ...Evidence: Observations, Proposal, appraise, banded, column_origins, form_columns!
using ...Evidence: is_measured, judge!, noisiness, probabilities, rank_rivals
using ...Evidence: shape_surcharge, with_origins
using ..Tuning: CURVE_PATIENCE, DOUBT, EXACT_NOISE, FINAL_FIT, FINAL_ITERATIONS
using ..Tuning: FRONT_BITS, HIDING_ROWS, LEADING_FITS, MAX_LARGER, MAX_PATIENCE
using ..Tuning: NOISY_SHARE, PATIENCE, POLISH_FIT, POOL_ROWS, SNAP_HOPE_BITS, SNAP_MARGINS
using ..Tuning: UNIT_BOUND_BITS, UNKNOWN_SHARE
using ..Banks: Library, entry_count, entry_value, rescaled
using ..Moves: Archive, Fit, NO_FIT, form_score, leading_fits, leading_shelves

include("polish.jl")
include("finalists.jl")
include("stopping.jl")
include("conclusion.jl")

end
