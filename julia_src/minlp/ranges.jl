# Bounds on the values of the nodes, from which every big-M follows.

const Range = Tuple{Float64, Float64}

"v_up = −v_lo: the user's, or ten times the largest value in the data and no less than an operand."
function value_bound(data::Dataset, space::Space, options::MinlpOptions)::Float64
    options.value_bound > 0 && return options.value_bound
    largest = max(largest_size(data.X.data), largest_size(data.y))
    return max(10 * largest, -space.constant_lower, space.constant_upper, Float64(pi))
end

function largest_size(values::Vector{Float64})::Float64
    largest = 0.0
    for value in values
        largest = max(largest, abs(value))
    end
    return largest
end

function constant_range(space::Space)::Range
    lower, upper = space.constant_lower, space.constant_upper
    return space.integer_constants ? (ceil(lower), floor(upper)) : (lower, upper)
end

"The least size of a divisor or of the argument of a logarithm. Zero would admit 0/0."
least_divisor(f::Formulation)::Float64 = max(f.options.min_operand, 1.0e-4)

@inline function product_range(a::Range, b::Range)::Range
    return hull(a[1] * b[1], a[1] * b[2], a[2] * b[1], a[2] * b[2])
end

function range_of(program::Program, position::Int)::Range
    return program.variables[position].lower, program.variables[position].upper
end

"The range of `p` over the bounds of its variables."
function range_of(program::Program, p::Polynomial)::Range
    lower = upper = p.constant
    for (i, a) in p.linear
        term = product_range((a, a), range_of(program, i))
        lower, upper = lower + term[1], upper + term[2]
    end
    for (j, k, q) in p.quadratic
        product = product_range(range_of(program, j), range_of(program, k))
        term = product_range((q, q), j == k ? (max(product[1], 0.0), product[2]) : product)
        lower, upper = lower + term[1], upper + term[2]
    end
    return lower, upper
end

"""
The range of v_{i,n} where node `n` holds `op`. The paper has [v_lo, v_up] throughout; the tuned
preset narrows that by interval arithmetic, which loses no tree.
"""
function label_range(f::Formulation, i::Int, n::Int, op::Operator)::Range
    f.options.tuned || return -f.v_up, f.v_up
    lower, upper = if op == CONSTANT
        constant_range(f.space)
    elseif op == PI
        Float64(pi), Float64(pi)
    else
        left, right = range_of(f.program, v(f, i, 2n)), range_of(f.program, v(f, i, 2n + 1))
        operator_range(op, left, right, least_divisor(f))
    end
    return clamp(lower, -f.v_up, f.v_up), clamp(upper, -f.v_up, f.v_up)
end

function operator_range(op::Operator, left::Range, right::Range, ϵ::Float64)::Range
    op == ADD && return left[1] + right[1], left[2] + right[2]
    op == SUBTRACT && return left[1] - right[2], left[2] - right[1]
    op == MULTIPLY && return product_range(left, right)
    op == DIVIDE && return product_range(left, (right[1] < 0 ? -1 / ϵ : 0.0, 1 / ϵ))
    op == SQRT && return 0.0, sqrt(right[2])
    op == EXP && return 0.0, exp(right[2])
    op == LOG && return log(ϵ), log(max(right[2], ϵ))
    return op.range
end

"The bounds of v_{i,n}. They hold zero, the value of a node that is not in the tree."
function node_range(f::Formulation, i::Int, n::Int)::Range
    f.options.tuned || return -f.v_up, f.v_up
    lower = upper = 0.0
    for op in labels(f, n)
        range = label_range(f, i, n, op)
        lower, upper = min(lower, range[1]), max(upper, range[2])
    end
    for j in columns(f)
        lower, upper = min(lower, f.data.X[i, j]), max(upper, f.data.X[i, j])
    end
    return max(lower, -f.v_up), min(upper, f.v_up)
end
