# A lower bound on a tree's error over all its constants, by linear least squares.
#
# Spatial branching is at its worst on a tree such as (c₁x₁)(c₂x₂), whose optima form a curve that
# it must cover with boxes. But that tree's values all lie on one line, and the distance from the
# targets to a line takes one projection.

"The vectors `offset + Σ aₖ directions[k]`, over the rows, for all real `aₖ`."
struct Span
    offset::Vector{Float64}
    directions::Vector{Vector{Float64}}
end

is_ray(span::Span)::Bool = length(span.directions) == 1 && largest_size(span.offset) == 0

function apply_to_rows(op::Operator, left::Vector{Float64}, right::Vector{Float64})::Vector{
    Float64,
}
    return Float64[apply(op, left[i], right[i]) for i in eachindex(right)]
end

"A span that holds the values of `tree` whatever its constants are, or `nothing` if none is known."
function value_span(tree::Tree, X::Inputs)::Union{Nothing, Span}
    op, zero, one = tree.op, zeros(X.rows), ones(X.rows)
    label(tree) == CONSTANT && return Span(zero, [one])
    arity(op) == 0 && return Span(evaluate(tree, X), Vector{Float64}[])
    right = value_span(tree.right, X)
    left = arity(op) == 2 ? value_span(tree.left, X) : right
    (left === nothing || right === nothing) && return nothing
    is_fixed = isempty(left.directions) && isempty(right.directions)
    # Without the redundancy cuts, a constant may be spelt `c₁ − c₂`.
    is_fixed || has_variable(tree) || return Span(zero, [one])
    if op == ADD || op == SUBTRACT || is_fixed
        offset = apply_to_rows(op, left.offset, right.offset)
        return Span(offset, append!(copy(left.directions), right.directions))
    elseif op == MULTIPLY
        return product_span(left, right)
    elseif op == DIVIDE && isempty(right.directions)
        return product_span(
            left,
            Span(apply_to_rows(op, one, right.offset), right.directions),
        )
    elseif op == DIVIDE && is_ray(right)
        return product_span(left, Span(zero, [apply_to_rows(op, one, right.directions[1])]))
    elseif op == SQRT && is_ray(right)
        return Span(zero, [Float64[sqrt(abs(value)) for value in right.directions[1]]])
    end
    return nothing
end

function product_span(left::Span, right::Span)::Span
    products = Vector{Float64}[]
    for a in pushfirst!(copy(left.directions), left.offset)
        for b in pushfirst!(copy(right.directions), right.offset)
            product = apply_to_rows(MULTIPLY, a, b)
            (isempty(products) || largest_size(product) != 0) && push!(products, product)
        end
    end
    return Span(popfirst!(products), products)
end

function weighted_inner(data::Dataset, a::Vector{Float64}, b::Vector{Float64})::Float64
    inner_product = 0.0
    for i in eachindex(a)
        inner_product += row_weight(data, i) * a[i] * b[i]
    end
    return inner_product
end

"Remove from `vector` its components along the orthogonal `basis`."
function project_off!(
    vector::Vector{Float64},
    basis::Vector{Vector{Float64}},
    data::Dataset,
)::Nothing
    # Gram–Schmidt twice over is orthogonal to rounding.
    for _ in 1:2, direction in basis
        share = weighted_inner(data, vector, direction) /
            weighted_inner(data, direction, direction)
        for i in eachindex(vector)
            vector[i] -= share * direction[i]
        end
    end
    return nothing
end

"A lower bound on the error of `tree` for any constants: `Inf` if it is undefined, 0 if none is known."
function linear_bound(tree::Tree, data::Dataset)::Float64
    span = value_span(tree, data.X)
    span === nothing && return 0.0
    basis = Vector{Float64}[]
    for given in span.directions
        direction = copy(given)
        project_off!(direction, basis, data)
        largest_size(direction) <= 1.0e-14 * largest_size(given) || push!(basis, direction)
    end
    residual = apply_to_rows(SUBTRACT, span.offset, data.y)
    project_off!(residual, basis, data)
    return mean_squared_error(apply_to_rows(ADD, residual, data.y), data)
end
