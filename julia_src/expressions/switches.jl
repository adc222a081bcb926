# Calling an operator's functions. Each switch is generated from the records, so that it calls them
# directly, and no operator can be forgotten.

"One branch for each built-in operator. `branch(op)` is the expression that it returns."
function branches(branch::Function)::Expr
    block = Expr(:block)
    for op in OPERATORS
        op.arity > 0 && push!(block.args, :(op === $op && return $(branch(op))))
    end
    return block
end

value_call(op::Operator)::Expr = op.arity == 1 ?
    :($(op.value)(right)) :
    :($(op.value)(left, right))

function pair_call(op::Operator, field::Symbol)::Expr
    f = getfield(op, field)
    return op.arity == 1 ? :((NaN, $f(right, y))) : :($f(left, right, y))
end

@eval begin
    """
        apply(op, left, right)

    The value of an operator. A unary operator takes `right`, as in the paper's trees.
    """
    function apply(op::Operator, left::Float64, right::Float64)::Float64
        $(branches(value_call))
        return function_value(op, left, right)
    end

    "The derivatives by `left` and by `right`, where the operator has the value `y`."
    function derivatives(op::Operator, left::Float64, right::Float64, y::Float64)::Tuple{
        Float64,
        Float64,
    }
        $(branches(op -> pair_call(op, :derivative)))
        return function_derivatives(op, left, right)
    end

    "The `left`, and the `right`, that would each give `y` with the other unchanged."
    function inverses(op::Operator, left::Float64, right::Float64, y::Float64)::Tuple{
        Float64,
        Float64,
    }
        $(branches(op -> pair_call(op, :inverse)))
        return newton_inverses(op, left, right, y)
    end
end

const NEWTON_STEPS = 30

"`inverses` by Newton's method, for an operator that has none in closed form."
function newton_inverses(
    op::Operator,
    left::Float64,
    right::Float64,
    wanted::Float64,
)::Tuple{Float64, Float64}
    on_left = op.arity == 2 ? newton_inverse(op, left, right, wanted, true) : NaN
    return on_left, newton_inverse(op, left, right, wanted, false)
end

function newton_inverse(
    op::Operator,
    left::Float64,
    right::Float64,
    wanted::Float64,
    on_left::Bool,
)::Float64
    y, damping = apply(op, left, right), 1.0
    for _ in 1:NEWTON_STEPS
        abs(wanted - y) <= 1.0e-12 * abs(wanted) && return on_left ? left : right
        step = damping * (wanted - y) / derivatives(op, left, right, y)[on_left ? 1 : 2]
        isfinite(step) || break
        a, b = on_left ? (left + step, right) : (left, right + step)
        trial = apply(op, a, b)
        if abs(wanted - trial) < abs(wanted - y)
            left, right, y, damping = a, b, trial, 1.0
        else
            damping /= 4
        end
    end
    return NaN
end
