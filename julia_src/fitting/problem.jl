# What is to be solved: the data, and the trees that may be returned.

const PAPER_OPERATORS = [ADD, SUBTRACT, MULTIPLY, DIVIDE, SQRT]

"Take the options of a `Space`. The defaults of all but `\"auto\"` and `\"refit\"` are the paper's."
function take_space!(settings::Settings, method::String)::Space
    paper = method == "minlp" || method == "strech"
    operators = take_operators!(
        settings,
        paper ? PAPER_OPERATORS : [PAPER_OPERATORS; EXP; LOG],
    )
    functions = take_list!(settings, "functions", Dict{String, Any})
    functions === nothing || (operators = [operators; functions_from_data(functions)])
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

function take_operators!(settings::Settings, default::Vector{Operator})::Vector{Operator}
    names = take_list!(settings, "operators", Union{AbstractString, Symbol})
    names === nothing && return default
    operators = Operator[]
    for name in names
        op = find_operator(String(name)::String, OPERATORS)
        arity(op) > 0 || op == PI || throw(ArgumentError("unknown operator $(repr(name))"))
        op in operators || push!(operators, op)
    end
    return operators
end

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
    space = take_space!(settings, method)
    initial = take_setting!(settings, "initial")
    if initial isa Vector{Any}
        initial = tree_from_data(initial, filter(is_user_function, space.operators))
    end
    initial isa Union{Nothing, Tree} || reject_setting("initial", "a tree")
    initial === nothing || check_columns(initial, train.X)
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

function with_data(
    problem::Problem,
    train::Dataset,
    validation::Union{Nothing, Dataset},
)::Problem
    return Problem(
        train,
        validation,
        problem.space,
        problem.noise,
        problem.seed,
        problem.initial,
    )
end
