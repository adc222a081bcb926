# Trees as the nested lists in which they cross to Python.

"""
    tree_from_data(data, functions = []) -> Tree

Read the nested lists in which trees cross to Python, such as `["*", ["x", 0], ["const", 2.0]]`.
Their columns count from zero, and `["call", name, …]` is one of the user's `functions`.
"""
function tree_from_data(data::Vector{Any}, functions::Vector{Operator} = Operator[])::Tree
    called = data[1]::String == "call"
    op = find_operator(data[1 + called]::String, called ? functions : OPERATORS)
    op == VARIABLE && return variable(data[2]::Int + 1)
    op == PI && return pi_leaf()
    arity(op) == 0 && return Tree(op, 0, Float64(data[2]::Union{Int, Float64}))
    right = tree_from_data(data[end]::Vector{Any}, functions)
    arity(op) == 1 && return Tree(op, right)
    return Tree(op, tree_from_data(data[end - 1]::Vector{Any}, functions), right)
end

"The inverse of `tree_from_data`. `errors` are the constants' standard errors, if known."
function tree_to_data(tree::Tree, errors::Vector{Float64} = Float64[])::Vector{Any}
    return take_data!(tree, reverse(errors))
end

function take_data!(tree::Tree, errors::Vector{Float64})::Vector{Any}
    data = is_user_function(tree.op) ? Any["call", tree.op.name] : Any[tree.op.name]
    tree.op == VARIABLE && push!(data, tree.column - 1)
    (tree.op == CONSTANT || tree.op == NUMBER) && push!(data, tree.value)
    if tree.op == CONSTANT && !isempty(errors)
        standard_error = pop!(errors)
        isfinite(standard_error) && push!(data, standard_error)
    end
    arity(tree.op) == 2 && push!(data, take_data!(tree.left, errors))
    arity(tree.op) >= 1 && push!(data, take_data!(tree.right, errors))
    return data
end
