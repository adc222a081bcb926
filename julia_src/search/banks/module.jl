"Small subexpressions as vectors of values, and the rows that they are evaluated on."
module Banks

using ...Expressions: ADD, ALIKE, CIRCLE, COS, DIVIDE, EXP, Form, Inputs, MULTIPLY
using ...Expressions: NO_PARITY, OPERATORS, Operator, SIN, SQRT, SUBTRACT, Space, Tape
using ...Expressions: Tree, VARIABLE, allows, apply, arity, bending_functions, combine!
using ...Expressions: constant, constants, forward!, has_free_constants, has_variable
using ...Expressions: inner, is_hinge, is_user_function, number, padded, record_form!
using ...Expressions: root_offset, safe_divide, safe_log, scaled, variable, with_leaves
using ...Fitting: BLENDED, Dataset, Generator, Likelihood, Problem, Regression
using ...Fitting: add_column!, column_count, likelihoods_of, padded_ones, project!
using ...Fitting: row_count, uniform!
using ..Tuning: BEND_CENTRES, BEND_COSTS, BINOMIAL_COSTS, BINOMIAL_FALLS, BINOMIAL_RISES
using ..Tuning: BINOMIAL_SWINGS, EXPONENTIAL_BENDS, FRAGMENT_SIZES, MAX_ANGLE, MAX_COST
using ..Tuning: SYMBOL_COSTS, UNSCALED_SIZES

include("bank.jl")
include("enumeration.jl")
include("bends.jl")
include("factor_bank.jl")
include("library.jl")

end
