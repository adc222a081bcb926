# The variables and the objective of the paper's MINLP, and the choice of its constraints.

const MAX_MINLP_DEPTH = 6
const MAX_MINLP_ROWS = 1000
const MAX_MINLP_VALUES = 32_000

"""
The variables of one node. `y` is indexed by operator and `x` holds y^{x_j}; where a label cannot
be assigned, its `y` is the constant zero. `v` has one value for each row.
"""
struct Node
    y::Vector{Polynomial}
    x::Vector{Polynomial}
    c::Polynomial
    v::Vector{Polynomial}
end

"`link` applies `op` to a copy of `source` where `chosen` is one, and to zero elsewhere."
struct Auxiliary
    op::Operator
    link::Link
    chosen::Polynomial
    source::Polynomial
end

"""
    Formulation

The MINLP of a problem, as a `program`. `N` is the node set, `B` and `U` the binary and unary
operators, and `L` the operands other than the inputs. The program's objective is the paper's
divided by `objective_scale`; `loss` is the variable for its squared error, a sum of `residuals` squared.
Only trees whose objective is below `cutoff` are of interest.
"""
mutable struct Formulation
    program::Program
    data::Dataset
    space::Space
    options::MinlpOptions
    N::Vector{Int}
    B::Vector{Operator}
    U::Vector{Operator}
    L::Vector{Operator}
    v_up::Float64
    nodes::Dict{Int, Node}
    auxiliaries::Vector{Auxiliary}
    residuals::Vector{Polynomial}
    loss::Polynomial
    objective_scale::Float64
    cutoff::Float64
end

rows(f::Formulation)::UnitRange{Int} = 1:row_count(f.data)
columns(f::Formulation)::UnitRange{Int} = 1:column_count(f.data)
is_terminal(f::Formulation, n::Int)::Bool = !(2n in f.N)
nonterminals(f::Formulation)::Vector{Int} = Int[n for n in f.N if !is_terminal(f, n)]

"The labels other than the inputs that node `n` can hold."
labels(f::Formulation, n::Int)::Vector{Operator} = is_terminal(f, n) ? f.L : [f.B; f.U; f.L]

"The height of the subtree of `N` at `n` if it is perfect, and otherwise -1."
function perfect_height(f::Formulation, n::Int)::Int
    is_terminal(f, n) && return 0
    height = perfect_height(f, 2n)
    return height >= 0 && height == perfect_height(f, 2n + 1) ? height + 1 : -1
end

function total(terms::Vector{Polynomial})::Polynomial
    result = Polynomial()
    for term in terms
        append!(result.linear, term.linear)
        append!(result.quadratic, term.quadratic)
    end
    return result
end

# The paper's letters. `y` of several operators is their sum, and `VARIABLE` stands for all inputs.
y(f::Formulation, n::Int, op::Operator)::Polynomial = f.nodes[n].y[op.code + 1]
y(f::Formulation, n::Int, column::Int)::Polynomial = f.nodes[n].x[column]
y(f::Formulation, n::Int)::Polynomial = total(f.nodes[n].y)
c(f::Formulation, n::Int)::Polynomial = f.nodes[n].c
v(f::Formulation, i::Int, n::Int)::Polynomial = f.nodes[n].v[i]

function y(f::Formulation, n::Int, ops::Vector{Operator})::Polynomial
    return total(Polynomial[y(f, n, op) for op in ops])
end

"The `y` that gives node `n` the label of the root of `tree`."
function y(f::Formulation, n::Int, tree::Tree)::Polynomial
    return tree.op == VARIABLE ? y(f, n, tree.column) : y(f, n, label(tree))
end

label(tree::Tree)::Operator = tree.op == NUMBER ? CONSTANT : tree.op

require!(f::Formulation, family::String, r::Relation)::Nothing = require!(
    f.program,
    family,
    r,
)

function node_set(space::Space)::Vector{Int}
    isempty(space.nodes) || return space.nodes
    if space.max_depth > MAX_MINLP_DEPTH
        reject_setting("max_depth", "at most $MAX_MINLP_DEPTH for the MINLP")
    end
    return collect(1:(2^(space.max_depth + 1) - 1))
end

row_limit(space::Space)::Int = min(
    MAX_MINLP_ROWS,
    MAX_MINLP_VALUES ÷ length(node_set(space)),
)

function check_limits(data::Dataset, space::Space)::Nothing
    for op in space.operators
        can_state(op) ||
            throw(ArgumentError("the MINLP has no operator $op; method auto has"))
    end
    if !isfinite(space.constant_lower) || !isfinite(space.constant_upper)
        reject_setting("constant_bounds", "finite for the MINLP")
    end
    size = length(node_set(space))
    most = row_limit(space)
    row_count(data) <= most ||
        throw(ArgumentError(
            "the MINLP takes at most $most rows for a tree of $size nodes, " *
                "not $(row_count(data)); method auto takes more",
        ))
    return nothing
end

"""
    formulate(problem, options, values = true) -> Formulation

Write the MINLP of `problem` in the formulation that `options` names (Table `tab:formulations`).
Without `values`, the constraints on `v` are left out: the sieve applies them as intervals.
"""
function formulate(
    problem::Problem,
    options::MinlpOptions,
    values::Bool = true,
)::Formulation
    data, space = problem.train, problem.space
    check_limits(data, space)
    f = Formulation(
        Program(),
        data,
        space,
        options,
        node_set(space),
        Operator[op for op in space.operators if arity(op) == 2],
        Operator[op for op in space.operators if arity(op) == 1],
        operands(space),
        value_bound(data, space, options),
        Dict{Int, Node}(),
        Auxiliary[],
        Polynomial[],
        Polynomial(),
        error_scale(data),
        Inf,
    )
    # Children first, because the range of a node's values follows from theirs.
    for n in reverse(f.N)
        add_node!(f, n)
    end
    add_objective!(f)
    add_size_limits!(f)
    add_shared_tree_constraints!(f)
    options.improved ? add_tree_constraints!(f) : add_cozad_tree_constraints!(f)
    if values
        options.improved ? add_operand_values!(f) : add_cozad_operand_values!(f)
        add_constant_values!(f)
        add_operator_values!(f)
    end
    if options.redundancy
        options.improved ? add_redundancy_cuts!(f) : add_cozad_redundancy_cuts!(f)
        add_shared_redundancy_cuts!(f)
    end
    if options.improved && options.redundancy && options.symmetry
        add_implication_cuts!(f)
        add_depth_two_implication_cuts!(f)
    end
    options.symmetry && values && add_symmetry_cuts!(f)
    return f
end

function operands(space::Space)::Vector{Operator}
    found = Operator[]
    has_value = !space.integer_constants ||
        ceil(space.constant_lower) <= space.constant_upper
    space.max_constants > 0 && has_value && push!(found, CONSTANT)
    allows(space, PI) && push!(found, PI)
    return found
end

"The name of a label in the names of variables, which some file formats restrict."
label_name(op::Operator)::String = get(LABEL_WORDS, op.name, op.name)

const LABEL_WORDS = Dict(
    "+" => "add",
    "-" => "subtract",
    "*" => "multiply",
    "/" => "divide",
    "const" => "constant",
)

"The variables of node `n`: `constr:main:y`, `constr:main:c` and `constr:main:v`."
function add_node!(f::Formulation, n::Int)::Nothing
    program = f.program
    # The tuned preset settles the tree from the root down.
    priority = f.options.tuned ? 100 - node_depth(n) : 0
    ys = Polynomial[Polynomial() for _ in OPERATORS]
    for op in labels(f, n)
        name = "y_$(n)_$(label_name(op))"
        ys[op.code + 1] = add_variable!(program, name, BINARY_VARIABLE, 0.0, 1.0, priority)
    end
    xs = Polynomial[]
    for j in columns(f)
        push!(xs, add_variable!(program, "y_$(n)_x$j", BINARY_VARIABLE, 0.0, 1.0, priority))
    end
    ys[VARIABLE.code + 1] = total(xs)
    constant = Polynomial()
    if CONSTANT in f.L
        kind = f.space.integer_constants ? INTEGER_VARIABLE : CONTINUOUS_VARIABLE
        lower, upper = constant_range(f.space)
        constant = add_variable!(program, "c_$n", kind, lower, upper)
    end
    values = Polynomial[]
    for i in rows(f)
        lower, upper = node_range(f, i, n)
        push!(
            values,
            add_variable!(program, "v_$(i)_$n", CONTINUOUS_VARIABLE, lower, upper),
        )
    end
    f.nodes[n] = Node(ys, xs, constant, values)
    return nothing
end

"The mean square of the targets, which is the error of predicting zero; 1 where that is zero."
function target_power(data::Dataset)::Float64
    power = mean_squared_error(zeros(row_count(data)), data)
    return power > 0 ? power : 1.0
end

# SCIP's tolerances are absolute, so errors are measured in hundredths of the targets' size.
error_scale(data::Dataset)::Float64 = 1.0e-4 * target_power(data)

"Row `i`'s term of the objective, before it is squared."
function scaled_residual(f::Formulation, i::Int)::Polynomial
    weights = isempty(f.data.weights) ? Float64(row_count(f.data)) : sum(f.data.weights)
    return sqrt(row_weight(f.data, i) / weights / f.objective_scale) *
        (v(f, i, 1) - f.data.y[i])
end

"`obj:main`, and the penalty λ on size."
function add_objective!(f::Formulation)::Nothing
    for i in rows(f)
        residual = scaled_residual(f, i)
        lower, upper = range_of(f.program, residual)
        r = add_variable!(f.program, "r_$i", CONTINUOUS_VARIABLE, lower, upper)
        require!(f, "residual", r ≐ residual)
        push!(f.residuals, r)
    end
    f.loss = add_variable!(f.program, "loss", CONTINUOUS_VARIABLE, 0.0, Inf)
    require!(f, "objective", total(Polynomial[r * r for r in f.residuals]) ≲ f.loss)
    λ = f.options.size_penalty / f.objective_scale
    f.program.objective = collect_terms(f.loss + λ * node_count(f))
    return nothing
end

node_count(f::Formulation)::Polynomial = total(Polynomial[y(f, n) for n in f.N])

function add_size_limits!(f::Formulation)::Nothing
    space = f.space
    space.max_size < length(f.N) && require!(f, "max_size", node_count(f) ≲ space.max_size)
    if space.max_constants < length(f.N)
        used = total(Polynomial[y(f, n, CONSTANT) for n in f.N])
        require!(f, "max_constants", used ≲ space.max_constants)
    end
    return nothing
end

"The positions in `f.program.variables` of `y[n, label]`, `c[n]` and `v[i, n]`."
function named_variables(f::Formulation)::Tuple{
    Dict{Tuple{Int, String}, Int},
    Dict{Int, Int},
    Dict{Tuple{Int, Int}, Int},
}
    ys, cs, vs = Dict{Tuple{Int, String}, Int}(),
        Dict{Int, Int}(),
        Dict{Tuple{Int, Int}, Int}()
    for n in f.N
        for op in labels(f, n)
            ys[n, operator_name(op)] = position_of(y(f, n, op))
        end
        for j in columns(f)
            ys[n, "x$j"] = position_of(y(f, n, j))
        end
        CONSTANT in f.L && (cs[n] = position_of(c(f, n)))
        for i in rows(f)
            vs[i, n] = position_of(v(f, i, n))
        end
    end
    return ys, cs, vs
end
