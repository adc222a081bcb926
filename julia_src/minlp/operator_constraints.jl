# `eqn:+ub` to `eqn:logdomain`: what each operator asks of the values of its node and its children.

"An operator at one node, on one `row`. Its relations must hold where `chosen` is one."
struct Assignment
    f::Formulation
    op::Operator
    row::Int
    chosen::Polynomial
    value::Polynomial
    left::Polynomial
    right::Polynomial
end

function add_operator_values!(f::Formulation)::Nothing
    for n in nonterminals(f), op in [f.B; f.U], i in rows(f)
        assignment = Assignment(
            f,
            op,
            i,
            y(f, n, op),
            v(f, i, n),
            v(f, i, 2n),
            v(f, i, 2n + 1),
        )
        OPERATOR_CONSTRAINTS[op.name](assignment)
    end
    return nothing
end

"Require `relation`, in the family that is named for the operator and `suffix`."
function demand!(a::Assignment, relation::Relation, suffix::String = "")::Nothing
    return require_if!(a.f, label_name(a.op) * suffix, a.chosen, relation)
end

function auxiliary!(
    a::Assignment,
    op::Operator,
    source::Polynomial,
    ceiling::Float64 = a.f.v_up,
)::Polynomial
    return add_auxiliary!(a.f, op, a.chosen, source, ceiling)
end

function state_division!(a::Assignment)::Nothing
    demand!(a, a.value * a.right ≐ a.left)
    require_size!(a.f, "divide_domain_lch", a.chosen, a.left, least_operand(a.f, a.row))
    return require_size!(a.f, "divide_domain_rch", a.chosen, a.right, least_divisor(a.f))
end

function state_root!(a::Assignment)::Nothing
    demand!(a, a.value * a.value ≐ a.right)
    demand!(a, a.right ≳ least_operand(a.f, a.row), "_domain")
    return demand!(a, a.value ≳ 0, "_sign")
end

function state_circle!(a::Assignment)::Nothing
    demand!(a, a.value * a.value + a.right * a.right ≐ 1)
    return demand!(a, a.value ≳ 0, "_sign")
end

function state_logarithm!(a::Assignment)::Nothing
    demand!(a, a.right ≐ auxiliary!(a, EXP, a.value))
    return demand!(a, a.right ≳ least_divisor(a.f), "_domain")
end

"For a function that SCIP has itself."
state_directly!(a::Assignment)::Nothing = demand!(a, a.value ≐ auxiliary!(a, a.op, a.right))

"`sinh` and `cosh`: 2 v e = e² ∓ 1, where e is the exponential of the argument."
function state_hyperbolic!(a::Assignment)::Nothing
    e = auxiliary!(a, EXP, a.right, 2 * a.f.v_up + 1)
    return demand!(a, 2 * (a.value * e) - e * e ≐ (a.op == SINH ? -1 : 1))
end

# The bound on exp(2x) in tanh(x). It excludes arguments above 6.9, where tanh is 1 to five places.
const TANH_CEILING = 1.0e6

function state_tanh!(a::Assignment)::Nothing
    e = auxiliary!(a, EXP, 2 * a.right, TANH_CEILING)
    return demand!(a, a.value * e + a.value - e ≐ -1)
end

"`tangent` is the tangent of `angle`."
function state_tangent!(a::Assignment, tangent::Polynomial, angle::Polynomial)::Nothing
    return demand!(a, tangent * auxiliary!(a, COS, angle) ≐ auxiliary!(a, SIN, angle))
end

"`asin`, `acos` and `atan`: the function that they invert, on the principal branch."
function state_arc!(a::Assignment)::Nothing
    if a.op == ATAN
        state_tangent!(a, a.right, a.value)
    else
        demand!(a, a.right ≐ auxiliary!(a, a.op == ASIN ? SIN : COS, a.value))
    end
    demand!(a, a.value ≳ a.op.range[1], "_branch")
    return demand!(a, a.value ≲ a.op.range[2], "_branch")
end

"The value is the greater of `p` and `q`, or with `sign = -1` the less."
function state_extreme!(a::Assignment, p::Polynomial, q::Polynomial, sign::Int)::Nothing
    demand!(a, sign * (a.value - p) ≳ 0, "_sign")
    demand!(a, sign * (a.value - q) ≳ 0, "_sign")
    return demand!(a, (a.value - p) * (a.value - q) ≲ 0)
end

"The operators that the MINLP can state. It refuses any other by name."
const OPERATOR_CONSTRAINTS = Dict{String, Function}(
    "+" => a -> demand!(a, a.value ≐ a.left + a.right),
    "-" => a -> demand!(a, a.value ≐ a.left - a.right),
    "*" => a -> demand!(a, a.value ≐ a.left * a.right),
    "/" => state_division!,
    "sqrt" => state_root!,
    "circle" => state_circle!,
    "exp" => state_directly!,
    "log" => state_logarithm!,
    "sin" => state_directly!,
    "cos" => state_directly!,
    "tan" => a -> state_tangent!(a, a.value, a.right),
    "sinh" => state_hyperbolic!,
    "cosh" => state_hyperbolic!,
    "tanh" => state_tanh!,
    "asin" => state_arc!,
    "acos" => state_arc!,
    "atan" => state_arc!,
    "abs" => a -> state_extreme!(a, a.right, -1 * a.right, 1),
    "min" => a -> state_extreme!(a, a.left, a.right, -1),
    "max" => a -> state_extreme!(a, a.left, a.right, 1),
)

function can_state(op::Operator)::Bool
    return op == PI || !is_user_function(op) && haskey(OPERATOR_CONSTRAINTS, op.name)
end

"""
A variable equal to `op(source)` where `chosen` is one. The paper's big-M `exp(v_up)` passes
SCIP's infinity, so the function is applied to a copy of `source` that is bounded by `log(ceiling)`.
"""
function add_auxiliary!(
    f::Formulation,
    op::Operator,
    chosen::Polynomial,
    source::Polynomial,
    ceiling::Float64 = f.v_up,
)::Polynomial
    program = f.program
    lower, upper = range_of(program, source)
    op == EXP && (upper = clamp(log(ceiling), 0.0, upper))
    least, most = op == EXP ? (0.0, exp(upper)) : (-1.0, 1.0)
    k = length(program.links) + 1
    argument = add_variable!(program, "argument_$k", CONTINUOUS_VARIABLE, lower, upper)
    result = add_variable!(program, "result_$k", CONTINUOUS_VARIABLE, least, most)
    require_if!(f, "argument", chosen, argument ≐ source)
    require_if!(f, "argument_unused", 1 - chosen, argument ≐ 0)
    link = Link(Symbol(operator_name(op)), position_of(result), position_of(argument))
    push!(program.links, link)
    push!(f.auxiliaries, Auxiliary(op, link, chosen, source))
    return result
end
