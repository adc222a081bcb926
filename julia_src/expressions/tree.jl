# Expression trees.

"""
    Tree

An expression tree. `op` labels the root; a `VARIABLE` has a `column`, and a
`CONSTANT`, `NUMBER` or `PI` has a `value`. A binary operator has `left` and `right`, and a
unary one only `right`. Call a tree on a matrix to evaluate it on each row.
"""
mutable struct Tree
    # never changed, but Julia 1.5 crashes on `===` of immutables with undefined fields
    op::Operator
    column::Int
    value::Float64
    right::Tree
    left::Tree
    Tree(op::Operator, column::Int, value::Float64) = new(op, column, value)
    Tree(op::Operator, child::Tree) = new(op, 0, 0.0, child)
    Tree(op::Operator, left::Tree, right::Tree) = new(op, 0, 0.0, right, left)
end

variable(column::Int)::Tree = Tree(VARIABLE, column, 0.0)
constant(value::Float64)::Tree = Tree(CONSTANT, 0, value)
number(value::Float64)::Tree = Tree(NUMBER, 0, value)
pi_leaf()::Tree = Tree(PI, 0, Float64(pi))

"The subtrees of `tree`, children before parents and left before right."
function subtrees(tree::Tree, found::Vector{Tree} = Tree[])::Vector{Tree}
    arity(tree.op) == 2 && subtrees(tree.left, found)
    arity(tree.op) >= 1 && subtrees(tree.right, found)
    return push!(found, tree)
end

tree_size(tree::Tree)::Int = length(subtrees(tree))

function tree_depth(tree::Tree)::Int
    arity(tree.op) == 0 && return 0
    return 1 + max(arity(tree.op) == 2 ? tree_depth(tree.left) : 0, tree_depth(tree.right))
end

has_variable(tree::Tree)::Bool = any(node -> node.op == VARIABLE, subtrees(tree))

"The values of the fitted constants, from left to right."
function constants(tree::Tree)::Vector{Float64}
    return Float64[node.value for node in subtrees(tree) if node.op == CONSTANT]
end

"`tree` with `change(leaf)` in place of each leaf, from left to right."
function map_leaves(@nospecialize(change::Function), tree::Tree)::Tree
    arity(tree.op) == 0 && return change(tree)::Tree
    arity(tree.op) == 1 && return Tree(tree.op, map_leaves(change, tree.right))
    left = map_leaves(change, tree.left)
    return Tree(tree.op, left, map_leaves(change, tree.right))
end

"`tree` with its fitted constants set to `values`, from left to right."
with_constants(tree::Tree, values::Vector{Float64})::Tree = take_constants!(
    tree,
    reverse(values),
)

function take_constants!(tree::Tree, stack::Vector{Float64})::Tree
    tree.op == CONSTANT && return constant(pop!(stack))
    arity(tree.op) == 0 && return tree
    arity(tree.op) == 1 && return Tree(tree.op, take_constants!(tree.right, stack))
    left = take_constants!(tree.left, stack)
    return Tree(tree.op, left, take_constants!(tree.right, stack))
end

"`tree` with `a - c` for `a + (-c)`, and `a + c` for `a - (-c)`."
function with_positive_terms(tree::Tree)::Tree
    arity(tree.op) == 0 && return tree
    op, right = tree.op, with_positive_terms(tree.right)
    arity(op) == 1 && return Tree(op, right)
    if (op == ADD || op == SUBTRACT) && arity(right.op) == 0 && right.value < 0
        op, right = op == ADD ? SUBTRACT : ADD, Tree(right.op, 0, -right.value)
    end
    return Tree(op, with_positive_terms(tree.left), right)
end

"The subtree at each node number: the root is 1, and the children of `n` are `2n` and `2n + 1`."
function numbered_nodes(
    tree::Tree,
    n::Int = 1,
    found::Dict{Int, Tree} = Dict{Int, Tree}(),
)::Dict{Int, Tree}
    found[n] = tree
    arity(tree.op) == 2 && numbered_nodes(tree.left, 2n, found)
    arity(tree.op) >= 1 && numbered_nodes(tree.right, 2n + 1, found)
    return found
end

"A hash of all but the values of the fitted constants."
function shape_hash(tree::Tree)::UInt
    code = UInt(0)
    for node in subtrees(tree)
        code = hash(node.op.code + 256 * node.column, code)
        node.op == NUMBER && (code = hash(node.value, code))
    end
    return code
end

function Base.:(==)(a::Tree, b::Tree)::Bool
    (a.op, a.column, a.value) == (b.op, b.column, b.value) || return false
    return (arity(a.op) < 2 || a.left == b.left) && (arity(a.op) < 1 || a.right == b.right)
end

Base.hash(tree::Tree, code::UInt)::UInt = hash(shape_hash(tree), code)

function Base.show(io::IO, tree::Tree)::Nothing
    if tree.op == VARIABLE
        print(io, "x", tree.column)
    elseif tree.op == PI
        print(io, "pi")
    elseif arity(tree.op) == 0
        tree.value < 0 ? print(io, "(", tree.value, ")") : print(io, tree.value)
    elseif arity(tree.op) == 1
        print(io, operator_name(tree.op), "(", tree.right, ")")
    elseif isletter(tree.op.name[1]) && tree.op != POWER
        print(io, operator_name(tree.op), "(", tree.left, ", ", tree.right, ")")
    else
        name = tree.op == POWER ? "^" : operator_name(tree.op)
        print(io, "(", tree.left, " ", name, " ", tree.right, ")")
    end
    return nothing
end
