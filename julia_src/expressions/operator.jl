# What the engine knows of an operator. operators.jl has the records.

"""
What an operator asks of its operands' physical dimensions. `ALIKE` operands share one, which the
result has too, so a common scale can be taken outside. `COMBINED` ones may have any. `PURE` ones
must be plain numbers.
"""
@enum DimensionRule ALIKE COMBINED PURE

"Whether `f(-x)` is `f(x)`, `-f(x)` or neither."
@enum Parity EVEN ODD NO_PARITY

"""
    Operator

The label of a node. Operators are compared by identity, and never changed.

| Field        | Of one operand `x`       | Of two, `a` and `b`                  |
|:-------------|:-------------------------|:-------------------------------------|
| `value`      | `x -> y`                 | `(a, b) -> y`                        |
| `derivative` | `(x, y) -> dy/dx`        | `(a, b, y) -> (dy/da, dy/db)`        |
| `inverse`    | `(x, wanted) -> new x`   | `(a, b, wanted) -> (new a, new b)`   |

Each gives NaN outside its domain, so that a search needs no exceptions. Of several inverses, the one
nearest to the present operand is meant. `range` bounds the values, and `bits` is the cost of naming
the operator in a formula. `bends` are the sizes of argument at which its shape shows: the banks hold
it on their entries scaled to each. A user's function has a `body`, a tree, in place of the three
functions.
"""
mutable struct Operator
    name::String
    code::Int
    arity::Int
    value::Any
    derivative::Any
    inverse::Any
    range::Tuple{Float64, Float64}
    bits::Float64
    dimensions::DimensionRule
    parity::Parity
    bends::Vector{Float64}
    body::Any
end

"The built-in operators; `code` is the position here, from 0."
const OPERATORS = Operator[]

"Enter a built-in operator in `OPERATORS`."
function operator!(
    name::String,
    arity::Int,
    @nospecialize(value::Any),
    @nospecialize(derivative::Any),
    @nospecialize(inverse::Any),
    range::Tuple{Float64, Float64},
    bits::Float64,
    dimensions::DimensionRule,
    parity::Parity,
    bends::Vector{Float64},
)::Operator
    op = Operator(
        name,
        length(OPERATORS),
        arity,
        value,
        derivative,
        inverse,
        range,
        bits,
        dimensions,
        parity,
        bends,
        nothing,
    )
    push!(OPERATORS, op)
    return op
end

function leaf!(name::String)::Operator
    return operator!(
        name,
        0,
        nothing,
        nothing,
        nothing,
        (-Inf, Inf),
        0.0,
        ALIKE,
        NO_PARITY,
        Float64[],
    )
end

# The keywords are compiled for each record, so they are only passed on.
@nospecialize

function unary!(
    name::String;
    value::Function,
    derivative::Function,
    inverse::Function,
    range::Tuple{Float64, Float64} = (-Inf, Inf),
    bits::Float64 = FUNCTION_BITS,
    dimensions::DimensionRule = PURE,
    parity::Parity = NO_PARITY,
    bends::Vector{Float64} = Float64[],
)::Operator
    return operator!(
        name,
        1,
        value,
        derivative,
        inverse,
        range,
        bits,
        dimensions,
        parity,
        bends,
    )
end

function binary!(
    name::String;
    value::Function,
    derivative::Function,
    inverse::Function,
    dimensions::DimensionRule,
    bits::Float64 = FUNCTION_BITS,
    bends::Vector{Float64} = Float64[],
)::Operator
    return operator!(
        name,
        2,
        value,
        derivative,
        inverse,
        (-Inf, Inf),
        bits,
        dimensions,
        NO_PARITY,
        bends,
    )
end

@specialize

operator_name(op::Operator)::String = op.name

arity(op::Operator)::Int = op.arity

is_user_function(op::Operator)::Bool = op.body !== nothing

Base.hash(op::Operator, code::UInt)::UInt = hash(op.code, code)

Base.show(io::IO, op::Operator)::Nothing = print(io, op.name)

function find_operator(name::String, among::Vector{Operator})::Operator
    for op in among
        op.name == name && return op
    end
    throw(ArgumentError("unknown operator $(repr(name))"))
end
