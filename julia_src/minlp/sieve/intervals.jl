# The value constraints of one operator on one row, as interval arithmetic in both directions.
# A unary operator takes `right`, and ignores `left`.

const WHOLE_LINE = (-Inf, Inf)

# `min` and `max` also order NaN and signed zeros, which costs several times as much.
@inline lesser(a::Float64, b::Float64)::Float64 = ifelse(a < b, a, b)
@inline greater(a::Float64, b::Float64)::Float64 = ifelse(a > b, a, b)

@inline is_empty(a::Range)::Bool = !(a[1] <= a[2])
@inline meet(a::Range, b::Range)::Range = greater(a[1], b[1]), lesser(a[2], b[2])

@inline function hull(p::Float64, q::Float64, r::Float64, s::Float64)::Range
    return lesser(lesser(p, q), lesser(r, s)), greater(greater(p, q), greater(r, s))
end

"`a` widened by more than rounding, so that undoing an operator loses no value at an end."
@inline padded(a::Range)::Range = a[1] - 1.0e-12 * abs(a[1]), a[2] + 1.0e-12 * abs(a[2])

"The hull of the part of `a` that is at least `least` in size."
@inline function at_least(a::Range, least::Float64)::Range
    return ifelse(abs(a[1]) < least, least, a[1]), ifelse(abs(a[2]) < least, -least, a[2])
end

@inline function quotient_range(a::Range, b::Range)::Range
    b[1] <= 0 <= b[2] && return WHOLE_LINE
    return hull(a[1] / b[1], a[1] / b[2], a[2] / b[1], a[2] / b[2])
end

"The formulation's limits on one row: on every value, and on operands (see `least_operand`)."
struct RowLimits
    values::Range
    operand::Float64
    divisor::Float64
end

function RowLimits(f::Formulation, i::Int)::RowLimits
    return RowLimits((-f.v_up, f.v_up), least_operand(f, i), least_divisor(f))
end

"The parts of `left` and `right` that `op` accepts. `ordered` applies `eqn:main:sym`."
@inline function accepted_operands(
    op::Operator,
    left::Range,
    right::Range,
    limits::RowLimits,
    ordered::Bool,
)::Tuple{Range, Range}
    if op === ADD || op === MULTIPLY
        ordered || return left, right
        return meet(left, (right[1], Inf)), meet(right, (-Inf, left[2]))
    end
    op === DIVIDE && return at_least(left, limits.operand), at_least(right, limits.divisor)
    op === SQRT && return left, meet(right, (limits.operand, Inf))
    op === LOG && return left, meet(right, (limits.divisor, Inf))
    (op === CIRCLE || op === ASIN || op === ACOS) && return left, meet(right, (-1.0, 1.0))
    return left, right
end

"The values that `op` can have on operands in these ranges. The range is empty if there are none."
@inline function value_range(
    op::Operator,
    left::Range,
    right::Range,
    limits::RowLimits,
    ordered::Bool,
)::Range
    a, b = accepted_operands(op, left, right, limits, ordered)
    (is_empty(a) || is_empty(b)) && return Inf, -Inf
    range = if op === MULTIPLY
        product_range(a, b)
    elseif op === DIVIDE
        quotient_range(a, b)
    elseif op === ADD
        a[1] + b[1], a[2] + b[2]
    elseif op === SUBTRACT
        a[1] - b[2], a[2] - b[1]
    elseif op === SQRT
        sqrt(b[1]), sqrt(b[2])
    else
        function_range(op, a, b)
    end
    return meet(range, limits.values)
end

"Whether `a` holds `point` plus some multiple of `period`."
function holds_periodically(a::Range, point::Float64, period::Float64)::Bool
    return ceil((a[1] - point) / period) <= floor((a[2] - point) / period)
end

"The range of any other operator: its values at the ends, and at the turning points between them."
function function_range(op::Operator, left::Range, right::Range)::Range
    p = apply(op, left[1], right[1])
    left[1] == left[2] && right[1] == right[2] && return p, p
    q = apply(op, left[2], right[2])
    if op === SIN || op === COS
        crest = op === SIN ? pi / 2 : 0.0
        lower = holds_periodically(right, crest + pi, 2pi) ? -1.0 : lesser(p, q)
        return lower, holds_periodically(right, crest, 2pi) ? 1.0 : greater(p, q)
    end
    op === TAN && holds_periodically(right, pi / 2, 1pi) && return WHOLE_LINE
    turn = op.parity == EVEN && right[1] < 0 < right[2] ? apply(op, 0.0, 0.0) : p
    return hull(p, q, turn, turn)
end

"The left operands that can give a `value`, with the `right` ones."
@inline function left_operands(op::Operator, value::Range, right::Range)::Range
    op === MULTIPLY && return quotient_range(value, right)
    op === DIVIDE && return product_range(value, right)
    op === ADD && return value[1] - right[2], value[2] - right[1]
    op === SUBTRACT && return value[1] + right[1], value[2] + right[2]
    return WHOLE_LINE
end

"The right operands that can give a `value`, with the `left` ones."
@inline function right_operands(op::Operator, value::Range, left::Range)::Range
    op === MULTIPLY && return quotient_range(value, left)
    op === DIVIDE && return quotient_range(left, value)
    op === ADD && return value[1] - left[2], value[2] - left[1]
    op === SUBTRACT && return left[1] - value[2], left[2] - value[1]
    op === SQRT && return greater(value[1], 0.0)^2, value[2] * abs(value[2])
    return arguments_for(op, value)
end

function arguments_for(op::Operator, value::Range)::Range
    op === LOG && return exp(value[1]), exp(value[2])
    op === EXP && value[1] > 0 && return log(value[1]), log(value[2])
    return is_empty(meet(value, op.range)) ? (1.0, -1.0) : WHOLE_LINE
end
