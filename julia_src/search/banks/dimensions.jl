# Physical dimensions in the banks. A dimension is one number, a generic combination of its exponents,
# so that those of factors add. Zero is a plain number's, and NaN is whatever a constant makes it.

same_dimension(a::Float64, b::Float64)::Bool = !(abs(a - b) > 1.0e-7)

"The dimension of the result of `op`, or `Inf` if it does not take such operands."
function result_dimension(op::Operator, left::Float64, right::Float64)::Float64
    op == MULTIPLY && return left + right
    op == DIVIDE && return left - right
    op == SQRT && return right / 2
    op.dimensions == ALIKE && (arity(op) == 1 || is_hinge(op)) && return left
    op.dimensions == ALIKE && return same_dimension(left, right) ? left : Inf
    return same_dimension(left, 0.0) && same_dimension(right, 0.0) ? 0.0 : Inf
end

"The dimension of a bank's `tree`, given those of its `leaves`."
function entry_dimension(tree::Tree, leaves::Vector{Float64})::Float64
    tree.op == VARIABLE && return leaves[tree.column]
    arity(tree.op) == 0 && return tree.op == CONSTANT ? NaN : 0.0
    right = entry_dimension(tree.right, leaves)
    left = arity(tree.op) == 2 ? entry_dimension(tree.left, leaves) : right
    return result_dimension(tree.op, left, right)
end

"Whether a bank's `tree` may be a plain number. Without dimensions, all may."
function may_be_plain(tree::Tree, leaves::Vector{Float64})::Bool
    return isempty(leaves) || same_dimension(entry_dimension(tree, leaves), 0.0)
end

"The dimension of `form`, given those of the `columns`."
function form_dimension(form::Form, columns::Vector{Float64})::Float64
    form.op == VARIABLE && return columns[form.column]
    total = form.op == ADD || is_frame(form) ? NaN : 0.0
    for part in form.parts
        inside = part.free ? NaN : form_dimension(part.form, columns)
        if form.op == MULTIPLY
            total += part.number * inside
        elseif form.op.dimensions == ALIKE && (form.op != ADD || isnan(total))
            total = inside
        end
    end
    return total
end
