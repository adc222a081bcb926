# What a node of an expression tree can hold, and what each operator computes.

"""
    Op

The label of a node. `CONSTANT` is fitted to the data; `NUMBER` is exact and never refitted.
"""
@enum Op::UInt8 begin
    VARIABLE
    CONSTANT
    NUMBER
    PI
    ADD
    SUBTRACT
    MULTIPLY
    DIVIDE
    POWER
    SQRT
    EXP
    LOG
    SIN
    COS
    CIRCLE
end

# Name and number of children, in the order of `Op`.
const OPERATOR_TABLE = [
    ("x", 0),
    ("const", 0),
    ("number", 0),
    ("pi", 0),
    ("+", 2),
    ("-", 2),
    ("*", 2),
    ("/", 2),
    ("pow", 2),
    ("sqrt", 1),
    ("exp", 1),
    ("log", 1),
    ("sin", 1),
    ("cos", 1),
    ("circle", 1),
]

operator_name(op::Op)::String = OPERATOR_TABLE[Int(op) + 1][1]

arity(op::Op)::Int = OPERATOR_TABLE[Int(op) + 1][2]

function parse_operator(name::String)::Op
    index = findfirst(entry -> entry[1] == name, OPERATOR_TABLE)
    index === nothing && throw(ArgumentError("unknown operator $(repr(name))"))
    return Op(index - 1)
end

# Operators give NaN outside their domain, so a search needs no exceptions.
@inline safe_divide(a::Float64, b::Float64)::Float64 = a / ifelse(b == 0.0, NaN, b)
@inline safe_sqrt(x::Float64)::Float64 = x >= 0.0 ? sqrt(x) : NaN
safe_log(x::Float64)::Float64 = x > 0.0 ? log(x) : NaN

function safe_power(base::Float64, exponent::Float64)::Float64
    base > 0.0 && !isnan(exponent) && return base^exponent
    base == 0.0 && return exponent >= 0.0 ? base^exponent : NaN
    return base < 0.0 && isinteger(exponent) ? base^exponent : NaN
end

"""
    apply(op, left, right)

The value of an operator. A unary operator takes `right`, as in the paper's trees.
"""
function apply(op::Op, left::Float64, right::Float64)::Float64
    op == ADD && return left + right
    op == SUBTRACT && return left - right
    op == MULTIPLY && return left * right
    op == DIVIDE && return safe_divide(left, right)
    op == POWER && return safe_power(left, right)
    op == SQRT && return safe_sqrt(right)
    op == EXP && return exp(right)
    op == LOG && return safe_log(right)
    op == SIN && return isfinite(right) ? sin(right) : NaN
    op == COS && return isfinite(right) ? cos(right) : NaN
    return safe_sqrt(1.0 - right * right)
end

"The derivative of the unary operator `op` at `x`, where it has the value `value`."
function derivative(op::Op, x::Float64, value::Float64)::Float64
    op == SQRT && return 0.5 / value
    op == EXP && return value
    op == LOG && return 1.0 / x
    op == SIN && return apply(COS, 0.0, x)
    op == COS && return -apply(SIN, 0.0, x)
    return -x / value
end
