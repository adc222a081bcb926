"From good fits to the answer: polishing, comparing, and knowing when to stop."
module Selecting

# Little of the run time is spent here, and much of the start-up would be.
Base.Experimental.@optlevel 1

using ...Expressions: ADD, Form, NOMINAL_CONSTANT_BITS, ONE, POWER, Space, Tape, Tree
using ...Expressions: VARIABLE, admits, admitted_tree, clear!, complexity, exponent_bits
using ...Expressions: factors_of, form_of, freeze, has_free_constants, is_expressible
using ...Expressions: is_restricted, is_scale_free, mix, nearest_exact, nearest_exponent
using ...Expressions: number_bits, order_of, record_form!, render, rewrite, rewritings
using ...Expressions: is_template, scale_free, terms_of
using ...Fitting: ABSOLUTE, BLENDED, CONVERGED, Candidate, Dataset, Fitter, Generator
using ...Fitting: INFEASIBLE, Likelihood, Monitor, Outcome, Pool, Problem, Status, best
using ...Fitting: column_count, deviation, front, is_over, keep!, minimize!, noise_kinds
using ...Fitting: row_count, row_weight, sample_rows, shifted_data, should_stop
using ...Fitting: revised, standard_errors!, with_data
using ...Evidence: Appraisal, Contender, Finding, NO_LAW_BITS, Observations, Proposal
using ...Evidence: TIE_BITS, appraise, banded, column_origins, distinct_columns, exact_fee
using ...Evidence: form_columns!, is_measured, judge!, noisiness, probabilities
using ...Evidence: intricacy_bits, is_intricate, misfits, oddness, with_candidate
using ...Evidence: rank_rivals, score_of, shape_surcharge, with_origins
using ..Tuning: CURVE_PATIENCE, DOUBT, EXACT_NOISE, FINAL_FIT, FINAL_ITERATIONS
using ..Tuning: FRONT_BITS, HIDING_ROWS, LEADING_FITS, MAX_LARGER, MAX_PATIENCE
using ..Tuning: NOISY_SHARE, PATIENCE, POLISH_FIT, POOL_ROWS, RESPELLING_TOLERANCE
using ..Tuning: SNAP_HOPE_BITS, SNAP_MARGINS, UNIT_BOUND_BITS, UNKNOWN_SHARE
using ..Demands: allows_origins, appraise_within, ask, conforming, form_price, priced
using ..Banks: Library, entry_count, entry_value, rescaled
using ..Moves: Archive, Fit, NO_FIT, form_score, leading_fits, leading_shelves

include("polish.jl")
include("finalists.jl")
include("stopping.jl")
include("conclusion.jl")

end
