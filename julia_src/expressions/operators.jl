# The operators, one record each. A new one needs its record here, and its row in Python's table.

@inline safe_divide(a::Float64, b::Float64)::Float64 = a / ifelse(b == 0.0, NaN, b)
@inline safe_sqrt(x::Float64)::Float64 = x >= 0.0 ? sqrt(x) : NaN
safe_log(x::Float64)::Float64 = x > 0.0 ? log(x) : NaN
safe_sin(x::Float64)::Float64 = isfinite(x) ? sin(x) : NaN
safe_cos(x::Float64)::Float64 = isfinite(x) ? cos(x) : NaN

function safe_power(base::Float64, exponent::Float64)::Float64
    base > 0.0 && !isnan(exponent) && return base^exponent
    base == 0.0 && return exponent >= 0.0 ? base^exponent : NaN
    return base < 0.0 && isinteger(exponent) ? base^exponent : NaN
end

"The base nearest to `base` whose power is `wanted`."
function root_near(base::Float64, exponent::Float64, wanted::Float64)::Float64
    exponent == 2 && return copysign(safe_sqrt(wanted), base)
    isinteger((exponent - 1) / 2) && return copysign(abs(wanted)^(1 / exponent), wanted)
    return copysign(safe_power(wanted, 1 / exponent), base)
end

"The angle nearest to `x` at which a wave with a crest at `crest` has the value `wanted`."
function angle_near(x::Float64, wanted::Float64, crest::Float64)::Float64
    abs(wanted) <= 1 || return NaN
    nearest = crest + 2pi * round((x - crest) / 2pi)
    return nearest + copysign(acos(wanted), x - nearest)
end

"Call a function of the C mathematics library that Julia ships. Julia's own are slow to compile."
macro libm(name::Symbol, x::Any)
    return :(ccall(($(QuoteNode(name)), Base.libm_name), Float64, (Float64,), $(esc(x))))
end

# The leaves. A `CONSTANT` is fitted to the data; a `NUMBER` is exact and never refitted.
const VARIABLE = leaf!("x")
const CONSTANT = leaf!("const")
const NUMBER = leaf!("number")
const PI = leaf!("pi")

const ADD = binary!(
    "+";
    value = +,
    derivative = (a, b, y) -> (1.0, 1.0),
    inverse = (a, b, wanted) -> (wanted - b, wanted - a),
    dimensions = ALIKE,
)

const SUBTRACT = binary!(
    "-";
    value = -,
    derivative = (a, b, y) -> (1.0, -1.0),
    inverse = (a, b, wanted) -> (wanted + b, a - wanted),
    dimensions = ALIKE,
)

const MULTIPLY = binary!(
    "*";
    value = *,
    derivative = (a, b, y) -> (b, a),
    inverse = (a, b, wanted) -> (wanted / b, wanted / a),
    dimensions = COMBINED,
)

const DIVIDE = binary!(
    "/";
    value = safe_divide,
    derivative = (a, b, y) -> (1 / b, -y / b),
    inverse = (a, b, wanted) -> (wanted * b, a / wanted),
    dimensions = COMBINED,
)

const POWER = binary!("pow";
    value = safe_power,
    derivative = (a, b, y) -> a == 0 ?
        (Float64(b == 1), 0.0) :
        (b * y / a, y * log(abs(a))),
    # The search changes no exponent by inversion.
    inverse = (a, b, wanted) -> (root_near(a, b, wanted), NaN),
    dimensions = COMBINED,
)

const SQRT = unary!(
    "sqrt";
    value = safe_sqrt,
    derivative = (x, y) -> 0.5 / y,
    inverse = (x, wanted) -> wanted >= 0 ? wanted^2 : NaN,
    range = (0.0, Inf),
    dimensions = COMBINED,
)

const EXP = unary!(
    "exp";
    value = exp,
    derivative = (x, y) -> y,
    inverse = (x, wanted) -> safe_log(wanted),
    range = (0.0, Inf),
)

const LOG = unary!(
    "log";
    value = safe_log,
    derivative = (x, y) -> 1 / x,
    inverse = (x, wanted) -> exp(wanted),
)

const SIN = unary!(
    "sin";
    value = safe_sin,
    derivative = (x, y) -> safe_cos(x),
    inverse = (x, wanted) -> angle_near(x, wanted, pi / 2),
    range = (-1.0, 1.0),
    parity = ODD,
)

const COS = unary!(
    "cos";
    value = safe_cos,
    derivative = (x, y) -> -safe_sin(x),
    inverse = (x, wanted) -> angle_near(x, wanted, 0.0),
    range = (-1.0, 1.0),
    parity = EVEN,
)

const CIRCLE = unary!(
    "circle";
    value = x -> safe_sqrt(1 - x * x),
    derivative = (x, y) -> -x / y,
    inverse = (x, wanted) -> copysign(safe_sqrt(1 - wanted * wanted), x),
    range = (0.0, 1.0),
    parity = EVEN,
)

const TANH = unary!(
    "tanh";
    value = x -> @libm(tanh, x),
    derivative = (x, y) -> 1 - y^2,
    inverse = (x, wanted) -> @libm(atanh, wanted),
    range = (-1.0, 1.0),
    parity = ODD,
    bends = [1.5, 3.0, 8.0],
)

const SINH = unary!(
    "sinh";
    value = x -> @libm(sinh, x),
    derivative = (x, y) -> @libm(cosh, x),
    inverse = (x, wanted) -> @libm(asinh, wanted),
    parity = ODD,
    bends = [1.5, 3.0, 6.0],
)

const COSH = unary!(
    "cosh";
    value = x -> @libm(cosh, x),
    derivative = (x, y) -> @libm(sinh, x),
    inverse = (x, wanted) -> copysign(@libm(acosh, wanted), x),
    range = (1.0, Inf),
    parity = EVEN,
    bends = [1.5, 3.0, 6.0],
)

const TAN = unary!(
    "tan";
    value = x -> @libm(tan, x),
    derivative = (x, y) -> 1 + y^2,
    inverse = (x, wanted) -> @libm(atan, wanted) +
        pi * round((x - @libm(atan, wanted)) / pi),
    parity = ODD,
    bends = [0.9, 1.3, 1.5],
)

const ATAN = unary!(
    "atan";
    value = x -> @libm(atan, x),
    derivative = (x, y) -> 1 / (1 + x^2),
    inverse = (x, wanted) -> abs(wanted) < pi / 2 ? @libm(tan, wanted) : NaN,
    range = (-pi / 2, pi / 2),
    parity = ODD,
    bends = [1.5, 4.0, 12.0],
)

const ASIN = unary!(
    "asin";
    value = x -> @libm(asin, x),
    derivative = (x, y) -> 1 / safe_sqrt(1 - x^2),
    inverse = (x, wanted) -> abs(wanted) <= pi / 2 ? safe_sin(wanted) : NaN,
    range = (-pi / 2, pi / 2),
    parity = ODD,
    bends = [0.7, 0.95],
)

const ACOS = unary!(
    "acos";
    value = x -> @libm(acos, x),
    derivative = (x, y) -> -1 / safe_sqrt(1 - x^2),
    inverse = (x, wanted) -> 0 <= wanted <= pi ? safe_cos(wanted) : NaN,
    range = (0.0, Float64(pi)),
    bends = [0.7, 0.95],
)

const ABS = unary!(
    "abs";
    value = abs,
    derivative = (x, y) -> sign(x),
    inverse = (x, wanted) -> wanted >= 0 ? copysign(wanted, x) : NaN,
    range = (0.0, Inf),
    dimensions = ALIKE,
    parity = EVEN,
    bends = [1.0],
)

const MIN = binary!(
    "min";
    value = min,
    derivative = (a, b, y) -> (Float64(a < b), Float64(a >= b)),
    inverse = (a, b, wanted) -> (
        wanted < b ? wanted : max(a, b),
        wanted < a ? wanted : max(a, b),
    ),
    dimensions = ALIKE,
    bends = [1.0],
)

const MAX = binary!(
    "max";
    value = max,
    derivative = (a, b, y) -> (Float64(a > b), Float64(a <= b)),
    inverse = (a, b, wanted) -> (
        wanted > b ? wanted : min(a, b),
        wanted > a ? wanted : min(a, b),
    ),
    dimensions = ALIKE,
    bends = [1.0],
)

const ERF = unary!(
    "erf";
    value = x -> @libm(erf, x),
    derivative = (x, y) -> 2 / sqrt(pi) * exp(-x^2),
    inverse = (x, wanted) -> abs(wanted) < 1 ?
        newton_inverse(ERF, 0.0, 0.0, wanted, false) :
        NaN,
    range = (-1.0, 1.0),
    parity = ODD,
    bends = [1.2, 2.5, 6.0],
)
