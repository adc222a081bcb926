# Poles and undefined stretches among the rows.

"The subtrees whose zeros are poles of `tree`, and those that must stay positive."
function divisors!(found::Vector{Tree}, tree::Tree, below::Bool)::Vector{Tree}
    op = tree.op
    arity(op) == 0 && !below && return found
    if op == MULTIPLY || op == DIVIDE
        divisors!(found, tree.left, below)
        return divisors!(found, tree.right, below != (op == DIVIDE))
    elseif op == POWER && arity(tree.right.op) == 0
        return divisors!(found, tree.left, below != (tree.right.value < 0))
    elseif op == SQRT || op == ABS
        return divisors!(found, tree.right, below)
    end
    below && has_variable(tree) && push!(found, tree)
    op == TAN && push!(found, Tree(COS, tree.right))
    arity(op) == 2 && divisors!(found, tree.left, false)
    arity(op) >= 1 && divisors!(found, tree.right, op == LOG)
    return found
end

"Halvings of the way between two rows, and how far beyond the targets a formula must go at a pole."
const POLE_SEARCH = (halvings = 30, height = 100.0)
"The points along a formula's one input at which it is checked."
const GAP_POINTS = 256

"The columns that `tree` uses."
function tree_columns(tree::Tree)::Vector{Int}
    return unique(Int[node.column for node in subtrees(tree) if node.op == VARIABLE])
end

"A point among the rows of `data` at which `tree` has a pole or is undefined; empty if there is none."
function singular_point(tree::Tree, data::Dataset)::Vector{Float64}
    columns, X = tree_columns(tree), data.X
    if length(columns) == 1
        low, high = extrema(column_values(data, columns[1]))
        X = Inputs(
            Float64[low + (high - low) * i / GAP_POINTS for i in 0:GAP_POINTS],
            GAP_POINTS + 1,
            X.columns,
            1,
            0,
        )
        gap = findfirst(isnan, evaluate(tree, X))
        gap === nothing || return row_values(X, gap)
    end
    height = POLE_SEARCH.height * maximum(abs, data.y)
    for divisor in divisors!(Tree[], tree, false)
        values = evaluate(divisor, X)
        other = findfirst(value -> value * values[1] < 0, values)
        other === nothing && continue
        point = zero_between(divisor, row_values(X, other - 1), row_values(X, other))
        abs(value_at_point(tree, point)) <= height || return point
    end
    return Float64[]
end

row_values(X::Inputs, row::Int)::Vector{Float64} = Float64[X[row, j] for j in 1:(X.columns)]

function value_at_point(tree::Tree, point::Vector{Float64})::Float64
    return evaluate(tree, Inputs(point, 1, length(point), 1, 1))[1]
end

"A point just beside a zero of `tree`, on the line between two at which it has opposite signs."
function zero_between(tree::Tree, a::Vector{Float64}, b::Vector{Float64})::Vector{Float64}
    side = value_at_point(tree, a)
    for _ in 1:(POLE_SEARCH.halvings)
        middle = Float64[(a[j] + b[j]) / 2 for j in eachindex(a)]
        value_at_point(tree, middle) * side > 0 ? (a = middle) : (b = middle)
    end
    return a
end
