"The local search: its moves, where its runs start, and the archive of what they find."
module Moves

# Hot code, in a module that would otherwise inherit a lower level.
Base.Experimental.@optlevel 2

using ...Expressions: ADD, CONSTANT, COS, DIVIDE, EXP, Form, LOG, MULTIPLY
using ...Expressions: NOMINAL_CONSTANT_BITS, NO_PARITY, ONE, Part, Parts, Rewrite, SIN
using ...Expressions: SQRT, SUBTRACT, Site, Space, Tape, Tree, VARIABLE, allows
using ...Expressions: allows_power, allows_real_powers, backward!, bending_functions
using ...Expressions: clear!, combine!, complexity, compute!, constants, exact
using ...Expressions: exact_count, factors_of, fitted, form_of, forward!, function_of
using ...Expressions: inner, inverses, is_expressible, is_scale_free, loosen
using ...Expressions: mark_columns!, mix, offset, order_of, padded, plus, power_of
using ...Expressions: product_of, rearrangements, record!, record_form!, reductions
using ...Expressions: rewrite, rewrite!, room_for, root_offset, safe_log, scale_free
using ...Expressions: scaled, sum_of, times, with_constants, with_part, without
using ...Fitting: ABSOLUTE, CONVERGED, Fitter, Generator, Likelihood, Monitor, Regression
using ...Fitting: Status, TIME_LIMIT, add_column!, back_substitute!, chance!, coin!
using ...Fitting: column_count, counted_rows, data_bits, freedom, is_over, leftover!
using ...Fitting: minimize!, next!, pick!, pick_early!, row_count, should_stop
using ...Fitting: symmetric_inverse, uniform!
using ...Evidence: oddness
using ...Heuristic: Neighborhood, RestrictedSolver, Schedule, construct_tree!
using ..Tuning: BINOMIAL_EFFORT, BINOMIAL_STEPS, BLANK_DOUBLINGS, CACHED_ENTRIES
using ..Tuning: DECISIVE_ROW_BITS, EXPONENT_STEPS, EXPONENT_VARIANCE, FATIGUE_BITS
using ..Tuning: FIRST_OFFSET, FOCUSED_CAPACITY, FOCUSING, FRAGMENT_CONSTANTS, GRAFTS
using ..Tuning: HALF_EXPONENT, INVERSE_GRAFTS, INVERSION, LEADING_SHELF_BITS
using ..Tuning: LEAST_EXPLAINED_SHARE, LEAST_GAIN_BITS, LONG_SCREEN, MATCHES
using ..Tuning: MAX_CONSTANTS, MAX_CONSTANT_SHARE, MAX_FORM_BITS, MAX_FRAGMENTS
using ..Tuning: MAX_NARROWING, MAX_PARSIMONY, MAX_SHAKES, MOVE_CHANCES, Move, NEAR_REACH
using ..Tuning: OFFSETS, OPENING_RUNS, PAIRS, PAIR_CHANCES, PAIR_WINDOW, PLAIN_VISITS
using ..Tuning: POLE_STEPS, POWER_LAWS, POWER_LAW_PAIRS, PROMISE_BITS, PROMISE_DECAY
using ..Tuning: RANKED_STARTS, REACH_FACTOR, REAL_EXPONENT, REARRANGEMENTS
using ..Tuning: REARRANGEMENT_BITS, REDUCTIONS, RINGS, RUN_CHANCES, SCALE_OCTAVES, SHAKING
using ..Tuning: SHARES, SHELF_BITS, SHELF_SIZE, SHELVES, SNAPPABLE_CONSTANTS, SWEEP
using ..Tuning: SWEEPS, SWEEP_CHANCES, SYMBOL_BITS, TERMS, THOROUGH_EVERY, TRIAL_FIT
using ..Tuning: TRIPLES, TWIN_TOLERANCE, VARIATIONS, aim_effort, bank_effort, fit_effort
using ..Tuning: pairs_effort, rounding_effort, singles_effort
using ...Expressions: ATAN, POWER, apply, constant, has_free_constants, is_template, number
using ...Expressions: with_free_scale, within_one_turn
using ..Tuning: SHAPES, SHAPE_SLICES, SHAPING_MOVES, WAVES, WAVES_GRID, periodogram_effort
using ..Demands: ask, blank_start, focus!, focus_on_like_terms!, form_price, shaped_error
using ..Banks: Bank, Library, entry_count, entry_value, likelihood_group, with_new_banks
using ..Banks: append_tree!, read_entry!
using ..Screening: Match, Screen, screen_pairs!, screen_singles!, shortlist!
import ...Heuristic: accept!, improves, solve_restricted!

include("archive.jl")
include("explorer.jl")
include("inversion.jl")
include("grafts.jl")
include("sweeps.jl")
include("power_laws.jl")
include("variations.jl")
include("choice.jl")
include("shapes.jl")
include("neighborhood.jl")
include("starts.jl")
include("runs.jl")

end
