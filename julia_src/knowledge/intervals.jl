# The ranges of a formula and of its slope over a box. They hold to within rounding, and have a NaN
# where the formula may be undefined.

const Range = Tuple{Float64, Float64}
const ANYWHERE = (-Inf, Inf)
const NOWHERE = (NaN, NaN)
const NOUGHT = (0.0, 0.0)
const UNIT = (1.0, 1.0)

span(values::Float64...)::Range = (min(values...), max(values...))
is_bounded(a::Range)::Bool = isfinite(a[1]) && isfinite(a[2])
holds_zero(a::Range)::Bool = !(a[1] > 0 || a[2] < 0)

added(a::Range, b::Range)::Range = (a[1] + b[1], a[2] + b[2])
negated(a::Range)::Range = (-a[2], -a[1])

# An infinite end stands for large finite values, so zero times it is zero.
end_product(p::Float64, q::Float64)::Float64 = (p == 0 || q == 0) && !isnan(p + q) ?
    0.0 :
    p * q

function multiplied(a::Range, b::Range)::Range
    return span(
        end_product(a[1], b[1]),
        end_product(a[1], b[2]),
        end_product(a[2], b[1]),
        end_product(a[2], b[2]),
    )
end

inverted(a::Range)::Range = holds_zero(a) ? NOWHERE : (1 / a[2], 1 / a[1])

function powered(a::Range, exponent::Float64)::Range
    p, q = safe_power(a[1], exponent), safe_power(a[2], exponent)
    holds_zero(a) || return span(p, q)
    return span(p, q, safe_power(0.0, exponent))
end

"`u/(u + v)`, whose two `u` interval arithmetic would take for independent. It is the commonest saturation."
const SHARE = Operator(
    "share",
    -1,
    2,
    nothing,
    nothing,
    nothing,
    ANYWHERE,
    0.0,
    PURE,
    NO_PARITY,
    Float64[],
    nothing,
)

factors_in(tree::Tree)::Vector{Tree} = tree.op == MULTIPLY ?
    [factors_in(tree.left); factors_in(tree.right)] :
    [tree]

"`tree` as intervals bound it best: with users' functions written out, squares as powers, and shares."
function for_intervals(tree::Tree)::Tree
    op = tree.op
    arity(op) == 0 && return tree
    right = for_intervals(tree.right)
    left = arity(op) == 2 ? for_intervals(tree.left) : right
    if is_user_function(op)
        return for_intervals(map_leaves(
            leaf -> leaf.op != VARIABLE ? leaf : leaf.column == 1 ? left : right,
            op.body::Tree,
        ))
    end
    op == MULTIPLY && left == right && return Tree(POWER, left, number(2.0))
    op == SQRT && return Tree(POWER, right, number(0.5))
    if op == DIVIDE && right.op == ADD
        for (u, v) in ((right.left, right.right), (right.right, right.left))
            shared = as_share(left, u, v)
            shared === nothing || return shared
        end
    end
    return arity(op) == 1 ? Tree(op, right) : Tree(op, left, right)
end

"`above/(u + v)` as a multiple of a share, if `above` has each factor of `u` that varies."
function as_share(above::Tree, u::Tree, v::Tree)::Union{Nothing, Tree}
    has_variable(u) || return nothing
    rest, tree = factors_in(above), Tree(SHARE, u, v)
    for factor in factors_in(u)
        place = findfirst(==(factor), rest)
        place === nothing && has_variable(factor) && return nothing
        place === nothing ? (tree = Tree(DIVIDE, tree, factor)) : deleteat!(rest, place)
    end
    return foldl((product, factor) -> Tree(MULTIPLY, product, factor), rest; init = tree)
end

"The range of `tree` over the box, and that of its derivative by `column`."
function enclose(
    tree::Tree,
    lows::Vector{Float64},
    highs::Vector{Float64},
    column::Int,
)::Tuple{Range, Range}
    op = tree.op
    op == VARIABLE &&
        return (lows[tree.column], highs[tree.column]),
            tree.column == column ? UNIT : NOUGHT
    arity(op) == 0 && return (tree.value, tree.value), NOUGHT
    b, db = enclose(tree.right, lows, highs, column)
    a, da = arity(op) == 2 ? enclose(tree.left, lows, highs, column) : (b, db)
    isnan(a[1]) || isnan(a[2]) || isnan(b[1]) || isnan(b[2]) ?
        (NOWHERE, NOWHERE) :
        arity(op) == 1 ? enclose_function(op, b, db) : enclose_pair(op, a, da, b, db)
end

chained(slope::Range, inner::Range)::Range = inner == NOUGHT ?
    NOUGHT :
    multiplied(slope, inner)

function enclose_pair(op::Operator, a::Range, da::Range, b::Range, db::Range)::Tuple{
    Range,
    Range,
}
    op == ADD && return added(a, b), added(da, db)
    op == SUBTRACT && return added(a, negated(b)), added(da, negated(db))
    op == MULTIPLY && return multiplied(a, b), added(chained(b, da), chained(a, db))
    if op == DIVIDE
        value = multiplied(a, inverted(b))
        return value, chained(inverted(b), added(da, negated(chained(value, db))))
    elseif op == SHARE
        below = inverted(added(a, b))
        value = a[1] >= 0 && b[1] > 0 ?
            (1 / (1 + b[2] / a[1]), 1 / (1 + b[1] / a[2])) :
            multiplied(a, below)
        return value,
            chained(powered(below, 2.0), added(chained(b, da), negated(chained(a, db))))
    elseif op == POWER && b[1] == b[2] && db == NOUGHT
        # A root is infinitely steep at zero, but still rises.
        slope = a[1] == 0 && 0 < b[1] < 1 ? (a[2]^(b[1] - 1), Inf) : powered(a, b[1] - 1)
        return powered(a, b[1]), chained(multiplied(b, slope), da)
    elseif op == POWER
        logarithm, by_base = enclose_function(LOG, a, da)
        return enclose_function(EXP, enclose_pair(MULTIPLY, logarithm, by_base, b, db)...)
    end
    # What is left is `min` or `max`.
    value, lower = span(apply(op, a[1], b[1]), apply(op, a[2], b[2])), op == MIN
    a[2] <= b[1] && return value, lower ? da : db
    b[2] <= a[1] && return value, lower ? db : da
    return value, span(da..., db...)
end

"The functions whose slope is monotone on each side of zero."
const SIMPLY_BENT = (EXP, LOG, CIRCLE, TANH, SINH, COSH, ATAN, ASIN, ACOS, ABS, ERF)

function enclose_function(op::Operator, x::Range, dx::Range)::Tuple{Range, Range}
    if op == SIN || op == COS
        is_bounded(x) || return NOWHERE, NOWHERE
        slope = op == SIN ? function_range(COS, x, x) : negated(function_range(SIN, x, x))
        return function_range(op, x, x), chained(slope, dx)
    elseif op == TAN
        value = function_range(op, x, x)
        return is_bounded(value) ? value : NOWHERE,
            chained(added(UNIT, powered(value, 2.0)), dx)
    end
    points = (x[1], x[2], clamp(0.0, x[1], x[2]))
    values = map(point -> apply(op, point, point), points)
    op in SIMPLY_BENT ||
        return isnan(sum(values)) ? NOWHERE : op.range, chained(ANYWHERE, dx)
    slopes = map((point, value) -> derivatives(op, point, point, value)[2], points, values)
    return span(values...), chained(span(slopes...), dx)
end
