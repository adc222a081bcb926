"The native search."
module Search

# Little of the run time is spent here, and much of the start-up would be.
Base.Experimental.@optlevel 1

include("tuning.jl")
include("banks/module.jl")
include("screening/module.jl")
include("moves/module.jl")
include("families/module.jl")
include("selection/module.jl")

using ..Expressions: COS, Form, ONE, SIN, Space, Tape, UNLIMITED, allows, clear!
using ..Expressions: constants, evaluate, form_of, has_free_constants, is_expressible
using ..Expressions: is_restricted, loosen, mark_columns!, mix, record_form!, rewrite
using ..Expressions: rewritings, scale_free, scaled, scramble, with_operators
using ..Fitting: CONVERGED, Fitter, Generator, Likelihood, Monitor, Outcome, Problem
using ..Fitting: Settings, Status, WORK_LIMIT, column_count, column_forms, is_over
using ..Fitting: likelihoods_of, minimize!, next!, publish!, reject_setting, remaining
using ..Fitting: row_count, sample_rows, select_rows, shifted_data, should_stop
using ..Fitting: stop_status, take_flag!, take_integer!, take_list!
using ..Evidence: CONVINCING_BITS, Finding, Proposal, appraise, find_strays!, is_exact
using ..Evidence: oscillation, score_of, tree_columns
using .Tuning: BANK_STAGES, BANK_STAGE_SECONDS, FAMILY_FIT, FEW_COLUMNS, FINAL_FIT
using .Tuning: FIRST_SAMPLE_EFFORT, FIRST_SAMPLE_ROWS, GRACE_SECONDS, HEAD_START_EFFORT
using .Tuning: LEADING_FITS, MAX_BANK_VALUES, MAX_STRAY_SETS, Move, POLISH_FIT
using .Tuning: RENEWING_BITS, RINGS, ROUND_RUNS, RUN_EFFORT, SCALE_FREE_SHARES
using .Tuning: SECOND_SAMPLE_ROWS, TRIAL_FIT, WHOLE_TABLE_ROWS, bank_effort
using .Banks: Library, add_likelihoods!, likelihood_group, rescaled, with_new_banks
using .Moves: Archive, Explorer, PLAIN, Run, RunResult, form_score, leading_fits
using .Moves: leading_shelves, opening_runs, perform_all!, plan_runs!, shelve!, visit!
using .Families: FAMILIES, Family, PHASE, family_proposals
using .Selecting: Finalist, Selection, appraisal_of, conclude, is_noisy, leader
using .Selecting: nominate!, nominate_bank!, nominate_family!, nominate_front!
using .Selecting: nominate_solution!, patience, refit_seconds, repolish_leader!

include("options.jl")
include("campaign.jl")
include("suspects.jl")
include("named.jl")
include("rounds.jl")

end
