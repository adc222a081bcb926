"The native search."
module Search

include("tuning.jl")
include("banks/module.jl")
include("screening/module.jl")
include("moves/module.jl")
include("selection/module.jl")

using ..Expressions: Form, ONE, UNLIMITED, evaluate, form_of, is_expressible
using ..Expressions: is_restricted, loosen, mark_columns!, scaled, scramble
using ..Fitting: CONVERGED, Dataset, Generator, Monitor, Outcome, Problem, Settings
using ..Fitting: Status, WORK_LIMIT, column_count, column_forms, is_over, next!, publish!
using ..Fitting: reject_setting, remaining, row_count, sample_rows, should_stop
using ..Fitting: stop_status, take_integer!, take_list!
using .Tuning: BANK_STAGES, BANK_STAGE_SECONDS, FEW_COLUMNS, FINAL_FIT
using .Tuning: FIRST_SAMPLE_EFFORT, FIRST_SAMPLE_ROWS, GRACE_SECONDS, LEADING_FITS
using .Tuning: MAX_BANK_VALUES, Move, RENEWING_BITS, RINGS, ROUND_RUNS, RUN_EFFORT
using .Tuning: SECOND_SAMPLE_ROWS, WHOLE_TABLE_ROWS, bank_effort
using .Banks: Library, rescaled, with_new_banks
using .Moves: Archive, Explorer, PLAIN, Run, RunResult, leading_fits, leading_shelves
using .Moves: opening_runs, perform_all!, plan_runs!, shelve!, visit!
using .Selecting: Polisher, Selection, conclude, is_noisy, leader, nominate!
using .Selecting: nominate_bank!, nominate_front!, nominate_polished!
using .Selecting: nominate_solution!, patience, refit_seconds

include("rounds.jl")

end
