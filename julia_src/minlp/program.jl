# A mixed-integer nonlinear program as plain data: what the formulation writes and a back end reads.

"""
    Polynomial

`constant + Σ a·x[i] + Σ q·x[j]·x[k]`, with `linear` holding each `(i, a)` and `quadratic` each
`(j, k, q)`. A variable is the polynomial with one linear term.
"""
struct Polynomial
    constant::Float64
    linear::Vector{Tuple{Int, Float64}}
    quadratic::Vector{Tuple{Int, Int, Float64}}
end

function Polynomial(constant::Real = 0.0)::Polynomial
    return Polynomial(constant, Tuple{Int, Float64}[], Tuple{Int, Int, Float64}[])
end

"The position of `variable` in `Program.variables`, or 0 where it is a constant."
function position_of(variable::Polynomial)::Int
    return isempty(variable.linear) ? 0 : variable.linear[1][1]
end

function Base.:+(p::Polynomial, q::Polynomial)::Polynomial
    return Polynomial(
        p.constant + q.constant,
        append!(copy(p.linear), q.linear),
        append!(copy(p.quadratic), q.quadratic),
    )
end

function Base.:*(factor::Real, p::Polynomial)::Polynomial
    product = Polynomial(factor * p.constant)
    for (i, a) in p.linear
        push!(product.linear, (i, factor * a))
    end
    for (j, k, q) in p.quadratic
        push!(product.quadratic, (j, k, factor * q))
    end
    return product
end

function Base.:*(p::Polynomial, q::Polynomial)::Polynomial
    @assert isempty(p.quadratic) && isempty(q.quadratic)
    product = p.constant * q + q.constant * (p - p.constant)
    for (j, a) in p.linear, (k, b) in q.linear
        push!(product.quadratic, (min(j, k), max(j, k), a * b))
    end
    return product
end

Base.:+(p::Polynomial, constant::Real)::Polynomial = p + Polynomial(constant)
Base.:-(p::Polynomial, q::Polynomial)::Polynomial = p + -1.0 * q
Base.:-(p::Polynomial, constant::Real)::Polynomial = p + Polynomial(-constant)
Base.:-(constant::Real, p::Polynomial)::Polynomial = Polynomial(constant) - p

"The value of `p` where the variables are `x`."
function value_at(p::Polynomial, x::Vector{Float64})::Float64
    value = p.constant
    for (i, a) in p.linear
        value += a * x[i]
    end
    for (j, k, q) in p.quadratic
        value += q * x[j] * x[k]
    end
    return value
end

"`p` with one linear term for each variable, in order of first use, and no zero terms."
function collect_terms(p::Polynomial)::Polynomial
    result = Polynomial(p.constant)
    slots = Dict{Int, Int}()
    for (i, a) in p.linear
        slot = get!(slots, i, length(slots) + 1)
        slot > length(result.linear) && push!(result.linear, (i, 0.0))
        result.linear[slot] = (i, result.linear[slot][2] + a)
    end
    filter!(term -> term[2] != 0, result.linear)
    for term in p.quadratic
        term[3] != 0 && push!(result.quadratic, term)
    end
    return result
end

# The values are those of SCIP_VARTYPE.
@enum VariableKind BINARY_VARIABLE = 0 INTEGER_VARIABLE = 1 CONTINUOUS_VARIABLE = 3

"A variable. `upper` may be `Inf`. The solver branches first on the highest `priority`."
struct Variable
    name::String
    kind::VariableKind
    lower::Float64
    upper::Float64
    priority::Int
end

"`lower ≤ body ≤ upper`. The body has no constant term, and one side may be infinite."
struct Constraint
    family::String
    body::Polynomial
    lower::Float64
    upper::Float64
end

"`x[result] = f(x[argument])`, where `f` is `:exp`, `:sin` or `:cos`."
struct Link
    f::Symbol
    result::Int
    argument::Int
end

"""
    Program

Minimise the linear `objective` subject to `constraints` and `links`. `start` is empty, or holds a
value for every variable.
"""
mutable struct Program
    variables::Vector{Variable}
    constraints::Vector{Constraint}
    links::Vector{Link}
    objective::Polynomial
    start::Vector{Float64}
end

Program()::Program = Program(Variable[], Constraint[], Link[], Polynomial(), Float64[])

function add_variable!(
    program::Program,
    name::String,
    kind::VariableKind,
    lower::Float64,
    upper::Float64,
    priority::Int = 0,
)::Polynomial
    push!(program.variables, Variable(name, kind, lower, upper, priority))
    variable = Polynomial()
    push!(variable.linear, (length(program.variables), 1.0))
    return variable
end

"Add `lower ≤ body ≤ upper`, unless it holds whatever the variables are."
function add_range!(
    program::Program,
    family::String,
    lower::Float64,
    body::Polynomial,
    upper::Float64,
)::Nothing
    constant = body.constant
    terms = collect_terms(body - constant)
    if isempty(terms.linear) && isempty(terms.quadratic) && lower <= constant <= upper
        return nothing
    end
    push!(
        program.constraints,
        Constraint(family, terms, lower - constant, upper - constant),
    )
    return nothing
end

"The relation `lower ≤ body ≤ upper`, written `p ≲ q`, `p ≳ q` or `p ≐ q`."
struct Relation
    lower::Float64
    body::Polynomial
    upper::Float64
end

≲(p::Polynomial, q::Union{Polynomial, Real})::Relation = Relation(-Inf, p - q, 0.0)
≳(p::Polynomial, q::Union{Polynomial, Real})::Relation = Relation(0.0, p - q, Inf)
≐(p::Polynomial, q::Union{Polynomial, Real})::Relation = Relation(0.0, p - q, 0.0)

"Add `relation` to `program`. `family` is the label of its equation in the paper."
function require!(program::Program, family::String, relation::Relation)::Nothing
    return add_range!(program, family, relation.lower, relation.body, relation.upper)
end
