# What the tuned preset tells SCIP about the tree at a node of its search.

"""
The state of a guide over one solve of `f`. Unless it `proves`, as STreCH need not, it keeps the
`best` refit even where that is outside the limits on sizes, and `visits` limits the work on a tree.
"""
mutable struct Rounding
    f::Formulation
    proves::Bool
    best::Solution
    count::Int
    visits::Dict{UInt, Int}
end

Rounding(f::Formulation, proves::Bool)::Rounding = Rounding(
    f,
    proves,
    no_solution(),
    0,
    Dict{UInt, Int}(),
)

# Once the best error is below this fraction of the targets' mean square, SCIP's tolerances cannot
# tell one set of constants from another, and a tree's refit is taken as its optimum.
const REFIT_TOLERANCE = 1.0e-6

# Without a proof to give, this many refits of a tree, from different nodes, are enough.
const MAX_VISITS = 3

"The objective that a tree must beat, given SCIP's `primal` bound."
function to_beat(rounding::Rounding, primal::Float64)::Float64
    return min(
        primal * rounding.f.objective_scale,
        rounding.f.cutoff,
        rounding.best.objective,
    )
end

"The variables' values for the tree nearest to `x`, refitted, if that is an improvement; else none."
function round_solution!(rounding::Rounding, x::Vector{Float64}, primal::Float64)::Vector{
    Float64,
}
    f = rounding.f
    rounding.count += 1
    solution = refitted(round_to_tree(f, x, 1), f.data, f.space, f.options)
    solution.objective < (1 - 1.0e-6) * to_beat(rounding, primal) || return Float64[]
    if !rounding.proves && admits(f.space, solution.tree) && has_variable(solution.tree)
        violated = violations(f.program, tree_values(f, solution.tree))
        "distance" in violated || "fix" in violated || (rounding.best = solution)
    end
    least = f.options.min_constant
    allowed = Float64[
        copysign(max(abs(value), least), value)
        for value in constants(solution.tree)
    ]
    return tree_values(f, canonical(f, with_constants(solution.tree, allowed)))
end

"Whether to look no further for constants for the tree of `x`, whose `y` are all fixed."
function is_exhausted!(rounding::Rounding, x::Vector{Float64}, primal::Float64)::Bool
    f = rounding.f
    tree, objective = read_tree(f, x), to_beat(rounding, primal)
    tree === nothing && return true
    # Integer constants are not refitted, so SCIP must branch on them.
    if !f.space.integer_constants
        objective <= REFIT_TOLERANCE * target_power(f.data) && return true
        visits = rounding.visits[shape_hash(tree)] = get(
            rounding.visits,
            shape_hash(tree),
            0,
        ) +
            1
        !rounding.proves && visits >= MAX_VISITS && return true
    end
    bound = linear_bound(tree, f.data) + f.options.size_penalty * tree_size(tree)
    return bound >= (1 - 1.0e-5) * objective
end

function Guide(rounding::Rounding)::Guide
    return Guide(
        (x, primal) -> round_solution!(rounding, x, primal),
        (x, primal) -> is_exhausted!(rounding, x, primal),
    )
end
