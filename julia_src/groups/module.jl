"One formula for several groups of rows, and errors in the inputs."
module Groups

# This part is compiled at its first use in each process.
Base.Experimental.@optlevel 1

using ..Expressions: ADD, BLOCK_ROWS, CONSTANT, Form, Inputs, MULTIPLY, ONE, SUBTRACT, Site
using ..Expressions: Space, Tape, Tree, UNLIMITED, VARIABLE, admits, admitted_tree
using ..Expressions: backward!, constant, constants, evaluate, evaluate!, factors_of, fitted
using ..Expressions: form_of, forward!, has_free_constants, has_variable, is_expressible
using ..Expressions: is_scale_free, loosen, map_leaves, median_of, nearest_exact
using ..Expressions: nearest_exponent, number, offset, order_of, plus, product_of
using ..Expressions: record_form!, reserve!, rewrite, rewritings, root_offset, scale_free
using ..Expressions: scaled, scramble, shape_hash, tree_size, variable, with_constants
using ..Expressions: with_leaves, with_operators, with_positive_terms
using ..Fitting: ABSOLUTE, Band, CONVERGED, Candidate, Dataset, Fitter, Generator
using ..Fitting: INFEASIBLE, INTERRUPTED, LEAST_FREEDOM, Likelihood, Monitor, NoiseKind
using ..Fitting: Outcome, Pool, Problem, RELATIVE, Settings, Status, TIME_LIMIT
using ..Fitting: UNDEFINED_BITS, WORK_LIMIT, believed_noise, best, column_count
using ..Fitting: column_forms, column_values, constant_bits, counted_rows, data_bits
using ..Fitting: deviation, elapsed, factorize!, front, is_credible, is_interrupted, is_over
using ..Fitting: keep!, likelihoods_of, linearize!, mean_squared_error, minimize!, never
using ..Fitting: noise_name, normal_matrix!, precision_about, reject_setting, remaining
using ..Fitting: residuals_of, revised, row_count, row_weight, sample_rows, select_rows
using ..Fitting: shifted_data, should_stop, squared_error!, stop_status, substitute!
using ..Fitting: symmetric_inverse, take_integer!, take_list!, take_real!, tied_fitter
using ..Fitting: uniform!, with_data
using ..Evidence: Appraisal, CONVINCING_BITS, Contender, DRIFT, Examination, Finding, LAW
using ..Evidence: NO_LAW_BITS, Observations, PATTERN_DEVIATIONS, POLE_BITS, Proposal, RIVALS
using ..Evidence: STRAY_ROUNDS, TIE_BITS, cautions, cheapest_count, column_origins
using ..Evidence: curve_share, distinct_columns, distinct_rows, drift_saving, enter_verdict!
using ..Evidence: evidence_bits, exact_fee, finding, form_columns!, is_exact, is_intricate
using ..Evidence: is_measured, is_series, last_digit, misfits, most_strays
using ..Evidence: neighbour_correlation, noisiness, peak_bits, pole_finding, probabilities
using ..Evidence: replicates, shape_surcharge, singular_point, smoothest_column, suspects
using ..Evidence: intricacy_bits, tree_columns, unit_roles, with_candidate, with_origins
using ..Evidence: with_tree
using ..Refitting: Fit, Objective, UNEVEN_BITS, Uncertainty, any_tree, far_rows
using ..Refitting: inseparable_findings, least_squares, linear_parameters, model_and_start
using ..Search.Tuning: FAMILY_FIT, MAX_LARGER
using ..Search.Families: Axis, BARRIER, BREADTH, FAMILIES, FREQUENCY, Family, LINEAR
using ..Search.Families: LOCATION, RATE, Role, SIZE, STEEPNESS, family_proposals, is_within
using ..Search: SearchOptions, initial_forms
using ..Api: solve, states_knowledge, warm_up
using ..Knowledge: Knowledge, Known, NO_BREACH, allows_origins, conforming, describe!
using ..Knowledge: has_template, price, priced, projected, template_operators
using ..Bridge: Channels, Message, envelope, front_data, outcome_data

include("tuning.jl")
include("table.jl")
include("fit.jl")
include("descent.jl")
include("demands.jl")
include("question.jl")
include("shapes.jl")
include("starts.jl")
include("evidence.jl")
include("standing.jl")
include("estimates.jl")
include("conclusion.jl")
include("edits.jl")
include("views.jl")
include("search.jl")
include("refit.jl")
include("adjustment.jl")
include("input_errors.jl")
include("reply.jl")

end
