# What is to be solved: the data, and the trees that may be returned.

const UNLIMITED = typemax(Int)

"""
    Space

The trees that may be returned. `operators` may include the operand `PI`. `nodes` is the paper's
node set, or empty where `max_depth` alone limits the shape.
"""
struct Space
    operators::Vector{Op}
    max_depth::Int
    max_size::Int
    max_constants::Int
    constant_lower::Float64
    constant_upper::Float64
    integer_constants::Bool
    nodes::Vector{Int}
end

const PAPER_OPERATORS = [ADD, SUBTRACT, MULTIPLY, DIVIDE, SQRT]

"Take the options of a `Space`. The defaults of all but `\"auto\"` and `\"refit\"` are the paper's."
function Space(settings::Settings, method::String)
    paper = method == "minlp" || method == "strech"
    operators = take_operators!(
        settings,
        paper ? PAPER_OPERATORS : [PAPER_OPERATORS; EXP; LOG],
    )
    nodes = take_nodes!(settings)
    depth = paper ? (method == "minlp" ? 2 : 3) : UNLIMITED
    isempty(nodes) || (depth = node_depth(nodes[end]))
    bounds = take_list!(settings, "constant_bounds", Real)
    bounds === nothing && (bounds = paper ? Any[-2.0, 2.0] : Any[-Inf, Inf])
    length(bounds) == 2 && (bounds[1] <= bounds[2])::Bool ||
        reject_setting("constant_bounds", "a lower and an upper bound, in that order")
    max_depth = take_integer!(settings, "max_depth", depth)
    return Space(
        operators,
        max_depth,
        take_integer!(settings, "max_size", UNLIMITED, 1),
        take_integer!(settings, "max_constants", UNLIMITED),
        Float64(bounds[1])::Float64,
        Float64(bounds[2])::Float64,
        take_flag!(settings, "integer_constants", false),
        filter(n -> node_depth(n) <= max_depth, nodes),
    )
end

function take_operators!(settings::Settings, default::Vector{Op})::Vector{Op}
    names = take_list!(settings, "operators", Union{AbstractString, Symbol})
    names === nothing && return default
    operators = Op[]
    for name in names
        op = parse_operator(String(name)::String)
        op >= PI || throw(ArgumentError("unknown operator $(repr(name))"))
        op in operators || push!(operators, op)
    end
    return operators
end

node_depth(n::Int)::Int = 8 * sizeof(Int) - 1 - leading_zeros(n)

function take_nodes!(settings::Settings)::Vector{Int}
    given = take_list!(settings, "nodes", Integer)
    given === nothing && return Int[]
    nodes = unique!(sort!(Int[n for n in given]))
    full = 1 in nodes &&
        all(n -> n == 1 || n > 1 && n ÷ 2 in nodes && xor(n, 1) in nodes, nodes)
    full ||
        reject_setting(
            "nodes",
            "a full binary tree: 1, and each other node's parent and sibling",
        )
    return nodes
end

allows(space::Space, op::Op)::Bool = op in space.operators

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

"""
    Problem

`noise` is the known standard deviation of the targets, or 0; `initial` is the user's start.
"""
struct Problem
    train::Dataset
    validation::Union{Nothing, Dataset}
    space::Space
    noise::Float64
    seed::Int
    initial::Union{Nothing, Tree}
end

function Problem(
    train::Dataset,
    validation::Union{Nothing, Dataset},
    settings::Settings,
    method::String,
)
    if validation !== nothing && column_count(validation) != column_count(train)
        throw(ArgumentError("the validation set and X differ in their number of columns"))
    end
    initial = take_setting!(settings, "initial")
    initial isa Vector{Any} && (initial = tree_from_data(initial))
    initial isa Union{Nothing, Tree} || reject_setting("initial", "a tree")
    initial === nothing || check_columns(initial, train.X)
    space = Space(settings, method)
    noise = take_real!(settings, "noise", 0.0)
    return Problem(
        train,
        validation,
        space,
        noise,
        take_integer!(settings, "seed", 0),
        initial,
    )
end

function check_columns(tree::Tree, X::Inputs)::Nothing
    for node in subtrees(tree)
        node.op != VARIABLE ||
            1 <= node.column <= X.columns ||
            throw(ArgumentError("the formula uses column $(node.column) of $(X.columns)"))
    end
    return nothing
end
