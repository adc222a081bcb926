# Error bands. A rounded number is a hypothesis, so they come from the fit with it set free.

"`tree` with a fitted factor of 1 on the whole, on each term and on each function's argument."
freed(tree::Tree)::Tree = Tree(MULTIPLY, free_factor(), freed_inside(tree))

# The column marks a constant that `freed` has added.
free_factor()::Tree = Tree(CONSTANT, 1, 1.0)

function freed_inside(tree::Tree)::Tree
    op = tree.op
    arity(op) == 0 && return tree
    free(child::Tree) = op.dimensions == COMBINED ? freed_inside(child) : freed(child)
    return arity(op) == 1 ?
        Tree(op, free(tree.right)) :
        Tree(op, free(tree.left), free(tree.right))
end

"The `names` of the constants of a tree, with one more for each factor that `freed` has added to it."
function freed_names(tree::Tree, names::Vector{String})::Vector{String}
    isempty(names) && return names
    listed, own = String[], 0
    for node in subtrees(tree)
        node.op == CONSTANT || continue
        push!(listed, node.column == 0 ? names[own += 1] : " " * string(length(listed)))
    end
    return listed
end

# An added factor is left fixed if the constants before it can do all but this share of its work,
# or if it would leave fewer rows to spare than this.
const DEPENDENT_SHARE = 1.0e-9
const SPARE_ROWS = 2

"A fitter for `tree`, in which constants with equal `names` are one, and each constant's parameter."
function tied_fitter(tree::Tree, names::Vector{String}, space::Space)::Tuple{
    Fitter,
    Vector{Int},
}
    fitter = Fitter(Tape(tree), space.constant_lower, space.constant_upper)
    isempty(names) && return fitter, collect(1:length(fitter.tape.parameters))
    return fitter, tie!(fitter.tape, Int[findfirst(==(name), names)::Int for name in names])
end

"""
    covariance_factor(tree, names, data, precision, rows, space) -> Vector{Vector{Float64}}

Vectors `d` over the constants of `tree`, whose sum of `d * d'` is their covariance under unit noise.
A constant that depends on earlier ones stays fixed, and those that `freed` added come last.
"""
function covariance_factor(
    tree::Tree,
    names::Vector{String},
    data::Dataset,
    precision::Vector{Float64},
    rows::Int,
    space::Space,
)::Vector{Vector{Float64}}
    fitter, positions = tied_fitter(tree, names, space)
    k = length(fitter.tape.parameters)
    normal = normal_matrix!(fitter, data, precision)
    added = fill(false, k)
    for (node, position) in zip(
            filter!(node -> node.op == CONSTANT, subtrees(tree)),
            positions,
        )
        added[position] = node.column != 0
    end
    # Gram–Schmidt in the metric of the normal matrix.
    directions = Vector{Float64}[]
    for late in (false, true), j in 1:k
        added[j] == late && (!late || length(directions) + SPARE_ROWS < rows) || continue
        direction = Float64[i == j for i in 1:k]
        for _ in 1:2, other in directions
            along = metric_product(normal, direction, other)
            for i in 1:k
                direction[i] -= along * other[i]
            end
        end
        left = metric_product(normal, direction, direction)
        (late ? DEPENDENT_SHARE : PIVOT_SHARE) * normal[j, j] < left < Inf || continue
        push!(directions, Float64[entry / sqrt(left) for entry in direction])
    end
    return Vector{Float64}[direction[positions] for direction in directions]
end

function metric_product(
    metric::Matrix{Float64},
    a::Vector{Float64},
    b::Vector{Float64},
)::Float64
    total = 0.0
    for j in eachindex(b), i in eachindex(a)
        # A constant that stays fixed may have an undefined derivative.
        a[i] == 0 || b[j] == 0 || (total += a[i] * metric[i, j] * b[j])
    end
    return total
end

"Whether noise was `stated`, and the `estimate` from the residuals is not far above it."
function is_credible(stated::Float64, estimate::Float64, freedom::Int)::Bool
    return stated > 0 && !(estimate > stated * (1 + 3 / sqrt(2 * max(freedom, 1))))
end

"""
    with_band(candidate, problem, likelihood, rounded, correlation = 0) -> Candidate

`candidate` with its `band`, and with standard errors that agree with it. If it has `rounded` numbers
they are set free. Residuals with a `correlation` between neighbours count as fewer rows.
"""
function with_band(
    candidate::Candidate,
    problem::Problem,
    likelihood::Likelihood,
    rounded::Bool,
    correlation::Float64 = 0.0,
)::Candidate
    data, rows = problem.train, counted_rows(likelihood)
    known = is_credible(
        problem.noise,
        candidate.noise,
        rows - length(candidate.standard_errors),
    )
    noise = known ? problem.noise : candidate.noise
    isfinite(noise) || return candidate
    tree = rounded ? freed(candidate.tree) : candidate.tree
    precision = precision_about(likelihood, data, evaluate(candidate.tree, data.X))
    factor = covariance_factor(
        tree,
        freed_names(tree, candidate.parameters),
        data,
        precision,
        rows,
        problem.space,
    )
    inflation = min(
        (1 + correlation) / (1 - correlation),
        max(rows / max(length(factor), 1), 1.0),
    )
    for direction in factor, i in eachindex(direction)
        direction[i] *= noise * sqrt(inflation)
    end
    errors, own = copy(candidate.standard_errors), 0
    for (i, node) in enumerate(filter!(node -> node.op == CONSTANT, subtrees(tree)))
        node.column == 0 && isfinite(errors[own += 1]) || continue
        variance = 0.0
        for direction in factor
            variance += direction[i]^2
        end
        errors[own] = sqrt(variance)
    end
    freedom = known ?
        Inf :
        max(
            (rows - length(factor)) / inflation,
            min(rows - length(factor), LEAST_FREEDOM),
            1.0,
        )
    band = Band(
        tree,
        factor,
        freedom,
        noise * sqrt(1 - correlation),
        likelihood.kind,
        noise * sqrt(correlation),
    )
    return revised(candidate; standard_errors = errors, band)
end

# However strongly residuals are correlated, their size is known about this well.
const LEAST_FREEDOM = 4.0
