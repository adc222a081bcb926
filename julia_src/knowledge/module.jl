"What the user knows of the formula: units, a template and a shape. It answers the search's `Demands`."
module Knowledge

using ..Expressions: ABS, ACOS, ADD, ALIKE, ASIN, ATAN, CIRCLE, CONSTANT, COS, COSH, DIVIDE
using ..Expressions: ERF, EXP, FRAME_ARITY, Form, Inputs, LOG, MIN, MULTIPLY, NO_PARITY
using ..Expressions: NUMBER, ONE, Operator, POWER, PURE, Part, Parts, SIN, SINH, SQRT
using ..Expressions: SUBTRACT, Site, Space, Step, TAN, TANH, Tape, Tree, UNLIMITED, VARIABLE
using ..Expressions: admitted_tree, apply, arity, backward!, clear!, constants, derivatives
using ..Expressions: evaluate, evaluate!, exact, fitted, form_of, forward!, framed
using ..Expressions: function_of, has_free_constants, has_variable, is_expressible, is_frame
using ..Expressions: is_scale_free, is_template, is_user_function, map_leaves, median_of
using ..Expressions: number, offset, order_of, plus, power_of, product_of, record!
using ..Expressions: record_form!, record_leaf!, record_operator!, render, rewrite
using ..Expressions: root_offset, safe_power, scaled, scramble, subtrees, sum_of, tie!
using ..Expressions: times, tree_from_data, variable_form, with_constants, with_numbers
using ..Expressions: with_operators, with_part, with_parts, with_positive_terms
using ..Fitting: Dataset, Fitter, Generator, Likelihood, Monitor, Outcome, Problem, Settings
using ..Fitting: best, chance!, coin!, column_count, column_forms, column_values
using ..Fitting: counted_rows, is_interrupted, likelihoods_of, minimize!, normal_matrix!
using ..Fitting: pick!, pick_early!, reject_setting, reject_unused, remaining, row_count
using ..Fitting: row_weight, sample_rows, symmetric_inverse, take_integer!, take_list!
using ..Fitting: take_setting!, take_space!, tied_fitter, uniform!, with_data
using ..Evidence: Appraisal, Observations, Proposal, appraise, distinct_columns, exact_fee
using ..Evidence: row_values, tree_columns, with_tree
using ..Refitting: run_refit
using ..Search.Tuning: POOL_ROWS, SYMBOL_COSTS, TRIAL_FIT, fit_effort
using ..Search.Banks: Bank, Layout, Library, Operand, append_entry!, column_operand
using ..Search.Banks: entry_dimension, expression_bank, form_dimension, read_entry!
using ..Search.Banks: same_dimension, with_new_banks
using ..Search.Moves: Explorer, blank_form, likelihood_of
using ..Search: SearchOptions, run_search
using ..Minlp: function_range
using ..Api: KNOWLEDGE, solve
import ..Expressions: record_frame!, render_frame
import ..Search.Demands: allows_origins, appraise_within, arrange!, blank_start, conforming
import ..Search.Demands: focus!, focus_on_like_terms!, form_price, guides_for, known_starts
import ..Search.Demands: priced, shaped_error

include("tuning.jl")
include("balance.jl")
include("units.jl")
include("dimensionless.jl")
include("template.jl")
include("template_starts.jl")
include("shape.jl")
include("intervals.jl")
include("proof.jl")
include("projection.jl")
include("known.jl")
include("admission.jl")
include("guide.jl")
include("like_entries.jl")
include("entry.jl")

end
