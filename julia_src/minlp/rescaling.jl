# Data far from 1 in size: a second solve, on columns that are rescaled to about 1.

"What each input and the target are divided by. Empty `inputs` are the data's own scaling."
struct Scaling
    inputs::Vector{Float64}
    target::Float64
end

no_scaling()::Scaling = Scaling(Float64[], 1.0)

"The geometric mean of the sizes that are not zero. So rescaled, a power law needs no constant."
function typical_size(values::Vector{Float64})::Float64
    logarithms, count = 0.0, 0
    for value in values
        value == 0 && continue
        logarithms += log(abs(value))
        count += 1
    end
    return exp(logarithms / max(count, 1))
end

is_far_from_one(size::Float64)::Bool = !(1.0e-3 <= size <= 1.0e3)

"Whether SCIP's absolute tolerances and its infinity leave room for the data as they are."
function suits_scip(data::Dataset)::Bool
    return largest_size(data.X.data) <= 1.0e8 &&
        target_power(data) >= 1.0e-10 &&
        largest_size(data.y) <= 1.0e8
end

"Whether the constants are real numbers within the default bounds."
function has_default_constants(space::Space)::Bool
    return (space.constant_lower, space.constant_upper) == (-2.0, 2.0) &&
        !space.integer_constants
end

"""
The scaling for a second solve, or none where the data are near 1. A change of scale changes
the constants, so there is none where the user has said which constants or values are allowed.
"""
function natural_scaling(problem::Problem, options::MinlpOptions)::Scaling
    data, space = problem.train, problem.space
    free = has_default_constants(space) && options.value_bound == 0
    free && allows(space, MULTIPLY) || return no_scaling()
    target = typical_size(data.y)
    all_far = is_far_from_one(target) || largest_size(data.y) > 1.0e8
    inputs = ones(column_count(data))
    any_far = all_far
    for j in eachindex(inputs)
        size = typical_size(Float64[data.X[i, j] for i in 1:row_count(data)])
        (all_far || is_far_from_one(size)) && (inputs[j] = size)
        any_far |= is_far_from_one(size)
    end
    return any_far ? Scaling(inputs, all_far ? target : 1.0) : no_scaling()
end

function scaled_data(data::Dataset, scaling::Scaling)::Dataset
    X = Matrix{Float64}(undef, row_count(data), column_count(data))
    y = copy(data.y)
    for i in eachindex(y)
        y[i] /= scaling.target
        for j in eachindex(scaling.inputs)
            X[i, j] = data.X[i, j] / scaling.inputs[j]
        end
    end
    return Dataset(Inputs(X), y, data.weights)
end

"The formula of the data themselves, given `tree` of the rescaled data."
function unscaled_tree(tree::Tree, scaling::Scaling)::Tree
    isempty(scaling.inputs) && return tree
    factor, rest = pull_factor(tree, scaling)
    return absorb(scaling.target * factor, rest)
end

"A factor and a tree in the data's own scaling, whose product is `tree`."
function pull_factor(tree::Tree, scaling::Scaling)::Tuple{Float64, Tree}
    op = tree.op
    op == VARIABLE && return 1 / scaling.inputs[tree.column], tree
    arity(op) == 0 && return 1.0, tree
    b, right = pull_factor(tree.right, scaling)
    op == SQRT && return sqrt(b), Tree(op, right)
    arity(op) == 1 && return 1.0, Tree(op, absorb(b, right))
    a, left = pull_factor(tree.left, scaling)
    op in (MULTIPLY, DIVIDE) && return apply(op, a, b), Tree(op, left, right)
    first = Tree(op, left, absorb(b / a, right))
    second = Tree(op, absorb(a / b, left), right)
    return is_simpler(second, first) ? (b, second) : (a, first)
end

function is_simpler(a::Tree, b::Tree)::Bool
    return (tree_size(a), tree_depth(a)) < (tree_size(b), tree_depth(b))
end

"`factor * tree` for a positive factor, in as few nodes and levels as can be."
function absorb(factor::Float64, tree::Tree)::Tree
    op = tree.op
    factor == 1 && return tree
    op == CONSTANT && return constant(factor * tree.value)
    choices = [Tree(MULTIPLY, constant(factor), tree)]
    if op == SQRT
        push!(choices, Tree(op, absorb(factor^2, tree.right)))
    elseif op in (ADD, SUBTRACT)
        push!(choices, Tree(op, absorb(factor, tree.left), absorb(factor, tree.right)))
    elseif op in (MULTIPLY, DIVIDE)
        push!(choices, Tree(op, absorb(factor, tree.left), tree.right))
        push!(choices, Tree(op, tree.left, absorb(apply(op, 1.0, factor), tree.right)))
    end
    simplest = choices[1]
    for choice in choices
        is_simpler(choice, simplest) && (simplest = choice)
    end
    return simplest
end
