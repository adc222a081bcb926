"What the user knows of the formula: units, a template and a shape. It answers the search's `Demands`."
module Knowledge

using ..Expressions: ABS, ACOS, ADD, ALIKE, ASIN, ATAN, CIRCLE, CONSTANT, COS, COSH, DIVIDE
using ..Expressions: ERF, EXP, FRAME_ARITY, Form, Inputs, LOG, MAX, MIN, MULTIPLY, NO_PARITY
using ..Expressions: NUMBER, ONE, Operator, POWER, PURE, Part, Parts, SIN, SINH, SQRT
using ..Expressions: SUBTRACT, Site, Space, Step, TAN, TANH, Tape, Tree, UNLIMITED, VARIABLE
using ..Expressions: admitted_tree, apply, arity, backward!, clear!, constant, constants
using ..Expressions: derivatives, divide_sum, evaluate, evaluate!, exact, exact_count
using ..Expressions: fitted, form_of, forward!, framed, function_of, has_free_constants
using ..Expressions: has_variable, is_expressible, is_frame, is_scale_free, is_template
using ..Expressions: is_user_function, leading_term, map_leaves, median_of, number, offset
using ..Expressions: order_of, plus, power_of, product_of, record!, record_form!
using ..Expressions: record_leaf!, record_operator!, render, rewrite, root_offset
using ..Expressions: safe_power, scaled, scramble, subtrees, sum_of, tie!, times
using ..Expressions: tree_from_data, variable, variable_form, with_constants, with_numbers
using ..Expressions: with_operators, with_part, with_parts, with_positive_terms
using ..Fitting: Dataset, Fitter, Generator, Likelihood, Monitor, Outcome, Problem, Settings
using ..Fitting: chance!, coin!, column_count, column_forms, column_values, counted_rows
using ..Fitting: is_interrupted, likelihoods_of, minimize!, normal_matrix!, pick!
using ..Fitting: pick_early!, reject_setting, reject_unused, remaining, row_count
using ..Fitting: row_weight, sample_rows, symmetric_inverse, take_integer!, take_list!
using ..Fitting: take_setting!, take_space!, tied_fitter, uniform!, with_data
using ..Evidence: Appraisal, Observations, Proposal, appraise, distinct_columns, exact_fee
using ..Evidence: row_values, tree_columns, with_tree
using ..Refitting: Model, Objective, Start, least_squares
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
include("gauge.jl")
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
