"The native search."
module Search

# Little of the run time is spent here, and much of the start-up would be.
Base.Experimental.@optlevel 1

include("tuning.jl")
include("demands.jl")
include("banks/module.jl")
include("screening/module.jl")
include("moves/module.jl")
include("families/module.jl")
include("selection/module.jl")

using ..Expressions: COS, Form, ONE, SIN, Space, Tape, UNLIMITED, allows, backward!
using ..Expressions: clear!, constants, evaluate, form_of, has_free_constants
using ..Expressions: is_expressible, is_restricted, loosen, mark_columns!, mix, offset
using ..Expressions: record_form!, rewrite, rewritings, scale_free, scaled, scramble
using ..Expressions: Parts, exact, fitted, order_of, product_of, sum_of, with_operators
using ..Fitting: ABSOLUTE, CONVERGED, Fitter, Generator, Likelihood, Monitor, Outcome
using ..Fitting: Problem, Regression, Settings, Status, WORK_LIMIT, add_column!
using ..Fitting: column_count, column_forms, deviation, is_over, leverage, likelihoods_of
using ..Fitting: minimize!, next!, publish!, reject_setting, remaining, row_count
using ..Fitting: sample_rows, select_rows, shifted_data, should_stop, squared_error!
using ..Fitting: stop_status, take_flag!, take_integer!, take_list!
using ..Fitting: Dataset, factorize!, substitute!
using ..Evidence: CONVINCING_BITS, Finding, Proposal, appraise, find_strays!, is_exact
using ..Evidence: most_strays, noisiness, oscillation, score_of, tree_columns
using .Tuning: BANK_STAGES, BANK_STAGE_SECONDS, FAMILY_FIT, FEW_COLUMNS, FINAL_FIT
using .Tuning: FIRST_SAMPLE_EFFORT, FIRST_SAMPLE_ROWS, GRACE_SECONDS, HEAD_START_EFFORT
using .Tuning: LEADING_FITS, LONE_LEVERAGE, MAX_BANK_VALUES, MAX_STRAY_SETS, Move
using .Tuning: POLISH_FIT, RENEWING_BITS, RINGS, ROUND_RUNS, RUN_EFFORT, SCALE_FREE_SHARES
using .Tuning: SECOND_SAMPLE_ROWS, TRIAL_FIT, WHOLE_TABLE_ROWS, bank_effort
using .Tuning: SYMMETRIES, SYMMETRY, symmetry_effort
using .Demands: ask, guides_for, known_starts
using .Banks: Library, add_likelihoods!, likelihood_group, rescaled, with_new_banks
using .Moves: REDUCED, blank_form
using .Moves: Archive, Explorer, PLAIN, Run, RunResult, form_score, leading_fits
using .Moves: leading_shelves, opening_runs, perform_all!, plan_runs!, shelve!, visit!
using .Families: FAMILIES, Family, PHASE, family_proposals
using .Selecting: Finalist, Selection, appraisal_of, conclude, is_noisy, leader, nominate!
using .Selecting: nominate_bank!, nominate_family!, nominate_front!, nominate_solution!
using .Selecting: patience, refit_seconds, repolish_leader!

include("options.jl")
include("symmetries.jl")
include("campaign.jl")
include("suspects.jl")
include("named.jl")
include("rounds.jl")

end
