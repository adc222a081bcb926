# The trees that may be returned: operators, and limits on shape and constants.

const UNLIMITED = typemax(Int)

"""
    Space

The trees that may be returned. `operators` may include the operand `PI` and users' functions.
`nodes` is the paper's node set, or empty where `max_depth` alone limits the shape. `demands` is what
the user knows of the formula, or `nothing`.
"""
struct Space
    operators::Vector{Operator}
    max_depth::Int
    max_size::Int
    max_constants::Int
    constant_lower::Float64
    constant_upper::Float64
    integer_constants::Bool
    nodes::Vector{Int}
    demands::Any
end

function Space(
    operators::Vector{Operator},
    depth::Int,
    size::Int,
    count::Int,
    lower::Float64,
    upper::Float64,
    whole::Bool,
    nodes::Vector{Int},
)
    return Space(operators, depth, size, count, lower, upper, whole, nodes, nothing)
end

"The allowed functions that have `bends`, and so are tried on scaled and shifted arguments."
bending_functions(space::Space)::Vector{Operator} = filter(
    op -> !isempty(op.bends),
    space.operators,
)

function with_operators(
    space::Space,
    operators::Vector{Operator},
    @nospecialize(demands::Any = space.demands),
)::Space
    s = space
    return Space(
        operators,
        s.max_depth,
        s.max_size,
        s.max_constants,
        s.constant_lower,
        s.constant_upper,
        s.integer_constants,
        s.nodes,
        demands,
    )
end

node_depth(n::Int)::Int = 8 * sizeof(Int) - 1 - leading_zeros(n)

allows(space::Space, op::Operator)::Bool = op in space.operators

"""
Whole powers are repeated products, half powers are roots, and any power can be written with
`exp` and `log`; so each is allowed with those operators.
"""
function allows_power(space::Space, exponent::Float64)::Bool
    allows_real_powers(space) && return true
    exponent < 0 && !allows(space, DIVIDE) && return false
    isinteger(exponent) || isinteger(2 * exponent) && allows(space, SQRT) || return false
    return abs(exponent) <= 1 || allows(space, MULTIPLY)
end

function allows_real_powers(space::Space)::Bool
    allows(space, POWER) && return true
    return allows(space, EXP) && allows(space, LOG) && allows(space, MULTIPLY)
end

"Whether `tree` keeps to the operators and limits of `space`."
function admits(space::Space, tree::Tree)::Bool
    tree_size(tree) <= space.max_size && tree_depth(tree) <= space.max_depth || return false
    isempty(space.nodes) || all(in(space.nodes), keys(numbered_nodes(tree))) || return false
    return count_constants(space, tree) <= space.max_constants && admits_labels(space, tree)
end

# The exact exponent of a power belongs to the operator, and is no constant.
has_exact_exponent(tree::Tree)::Bool = tree.op == POWER && tree.right.op == NUMBER

function count_constants(space::Space, tree::Tree)::Int
    total = 0
    for node in subtrees(tree)
        total += node.op == CONSTANT ||
            node.op == NUMBER ||
            node.op == PI && !allows(space, PI)
        total -= has_exact_exponent(node)
    end
    return total
end

function admits_labels(space::Space, tree::Tree)::Bool
    op = tree.op
    (op == VARIABLE || op == PI && allows(space, PI)) && return true
    if arity(op) == 0
        space.integer_constants && !isinteger(tree.value) && return false
        return space.constant_lower <= tree.value <= space.constant_upper
    elseif has_exact_exponent(tree)
        return allows_power(space, tree.right.value) && admits_labels(space, tree.left)
    end
    (op == POWER ? allows_real_powers(space) : allows(space, op)) || return false
    return (arity(op) == 1 || admits_labels(space, tree.left)) &&
        admits_labels(space, tree.right)
end

"Whether constants can absorb a change of scale."
function has_free_constants(space::Space)::Bool
    bounded = isfinite(space.constant_lower) || isfinite(space.constant_upper)
    return !bounded &&
        !space.integer_constants &&
        space.max_constants > 0 &&
        allows(space, MULTIPLY)
end

"Whether `space` bars some sums of products."
function is_restricted(space::Space)::Bool
    limited = min(space.max_depth, space.max_size, space.max_constants) < UNLIMITED
    return limited ||
        !has_free_constants(space) ||
        !all(op -> allows(space, op), (ADD, SUBTRACT, DIVIDE))
end

"A steeper power is no law's, and serves only to single out one row."
const MAX_EXPONENT = 12

"Whether some way to write `form` keeps to the operators of `space`."
function is_expressible(form::Form, space::Space)::Bool
    is_function(form) && !allows(space, form.op) && return false
    if form.op == ADD && length(form.parts) > 1
        allows(space, ADD) || allows(space, SUBTRACT) || return false
    end
    for part in form.parts
        if form.op == MULTIPLY && part.number != 1
            allowed = part.free ?
                allows_real_powers(space) :
                allows_power(space, part.number)
            allowed && abs(part.number) <= MAX_EXPONENT || return false
        end
        is_expressible(part.form, space) || return false
    end
    return true
end
