"Small subexpressions as vectors of values, and the rows that they are evaluated on."
module Banks

# Hot code, in a module that would otherwise inherit a lower level.
Base.Experimental.@optlevel 2

using ...Expressions: ADD, ALIKE, CIRCLE, COS, DIVIDE, EXP, Form, Inputs, MULTIPLY
using ...Expressions: NO_PARITY, OPERATORS, Operator, SIN, SQRT, SUBTRACT, Space, Tape
using ...Expressions: Tree, VARIABLE, allows, apply, arity, bending_functions, combine!
using ...Expressions: constant, constants, forward!, has_free_constants, has_variable
using ...Expressions: inner, is_hinge, is_user_function, number, padded, record_form!
using ...Expressions: root_offset, safe_divide, safe_log, scaled, variable, with_leaves
using ...Fitting: BLENDED, Dataset, Generator, Likelihood, NoiseKind, Problem, Regression
using ...Fitting: add_column!, column_count, column_values, noise_kinds, padded_ones
using ...Fitting: project!, row_count, shifted_data, uniform!
using ...Expressions: CONSTANT, LOG, POWER, evaluate, form_of, is_expressible, is_frame
using ...Fitting: column_forms
using ..Demands: arrange!, ask
using ..Tuning: BEND_CENTRES, BEND_COSTS, BINOMIAL_COSTS, BINOMIAL_FALLS, BINOMIAL_RISES
using ..Tuning: BINOMIAL_SWINGS, EXPONENTIAL_BENDS, FRAGMENT_SIZES, MAX_ANGLE, MAX_COST
using ..Tuning: SHAPE_COST, SHAPE_GRID, SYMBOL_COSTS, UNIT_DEPENDENT_BITS, UNSCALED_SIZES

include("bank.jl")
include("dimensions.jl")
include("enumeration.jl")
include("bends.jl")
include("factor_bank.jl")
include("shape_bank.jl")
include("library.jl")

end
