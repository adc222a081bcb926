# Users' own functions: operators whose body is a tree over their arguments.

# Nothing is known of a user's function, so the banks try it over a wide range.
const USER_BENDS = [1.0, 3.0, 10.0]

"""
Read the functions as they cross from Python: each has a `"name"`, an `"arity"` and a `"body"`, in
which columns 0 and 1 are the arguments. A body may call the functions before it.
"""
function functions_from_data(definitions::Vector{Any})::Vector{Operator}
    functions = Operator[]
    for definition in definitions
        entries = definition::Dict{String, Any}
        name, count = entries["name"]::String, entries["arity"]::Int
        body = tree_from_data(entries["body"]::Vector{Any}, functions)
        valid = count in (1, 2) && all(node -> node.column <= count, subtrees(body))
        valid || throw(ArgumentError("the function $name must have one or two arguments"))
        push!(
            functions,
            Operator(
                name,
                length(OPERATORS) + length(functions),
                count,
                nothing,
                nothing,
                nothing,
                (-Inf, Inf),
                FUNCTION_BITS,
                PURE,
                NO_PARITY,
                count == 1 ? USER_BENDS : Float64[],
                body,
            ),
        )
    end
    return functions
end

function function_value(op::Operator, left::Float64, right::Float64)::Float64
    return body_value(op.body::Tree, op.arity == 1 ? right : left, right, false)[1]
end

function function_derivatives(op::Operator, left::Float64, right::Float64)::Tuple{
    Float64,
    Float64,
}
    _, first, second = body_value(op.body::Tree, op.arity == 1 ? right : left, right, true)
    return op.arity == 1 ? (NaN, first) : (first, second)
end

"The value of `body` at the arguments `a` and `b` and, with `slopes`, its derivatives by each."
function body_value(body::Tree, a::Float64, b::Float64, slopes::Bool)::NTuple{3, Float64}
    op = body.op
    op == VARIABLE && return body.column == 1 ? (a, 1.0, 0.0) : (b, 0.0, 1.0)
    op.arity == 0 && return (body.value, 0.0, 0.0)
    left = op.arity == 2 ? body_value(body.left, a, b, slopes) : (0.0, 0.0, 0.0)
    right = body_value(body.right, a, b, slopes)
    y = apply(op, left[1], right[1])
    slopes || return (y, 0.0, 0.0)
    p, q = derivatives(op, left[1], right[1], y)
    # An operand that does not move adds nothing, even where its derivative is undefined.
    chained(j::Int) = (left[j] == 0 ? 0.0 : p * left[j]) +
        (right[j] == 0 ? 0.0 : q * right[j])
    return (y, chained(2), chained(3))
end
