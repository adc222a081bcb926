# The prior over formulas: the bits that each piece takes to state. numbers.jl prices the numbers.

"A variable, beside the choice of its column."
const VARIABLE_BITS = 1.5
"Each term of a sum after the first."
const TERM_BITS = 2.0
"A sum that stands as a factor."
const BRACKET_BITS = 1.0
"A function such as `exp`."
const FUNCTION_BITS = 4.5
"That an exponent is fitted, beside the constant itself."
const FITTED_EXPONENT_BITS = 4.0
"What a fitted constant adds to `complexity`, which orders forms before there is a fit to price it."
const NOMINAL_CONSTANT_BITS = 5.0
