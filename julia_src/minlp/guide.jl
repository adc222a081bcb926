# What the tuned preset tells SCIP about the tree at a node of its search.

# Once the best error is below this fraction of the targets' mean square, SCIP's tolerances cannot
# tell one set of constants from another, and a tree's refit is taken as its optimum.
const REFIT_TOLERANCE = 1.0e-6

"The variables' values for the tree nearest to `x`, refitted, if that beats `best`; else none."
function rounded_solution(f::Formulation, x::Vector{Float64}, best::Float64)::Vector{
    Float64,
}
    solution = refitted(round_to_tree(f, x, 1), f.data, f.space, f.options)
    solution.objective < (1 - 1.0e-6) * min(best * f.unit, f.cutoff) || return Float64[]
    least = f.options.min_constant
    allowed = Float64[
        copysign(max(abs(value), least), value)
        for value in constants(solution.tree)
    ]
    return tree_values(f, canonical(f, with_constants(solution.tree, allowed)))
end

"Whether no constants can make the tree of `x`, whose `y` are all fixed, beat `best`."
function is_exhausted(f::Formulation, x::Vector{Float64}, best::Float64)::Bool
    tree = read_tree(f, x)
    objective = min(best * f.unit, f.cutoff)
    (tree === nothing || objective <= REFIT_TOLERANCE * target_power(f.data)) && return true
    bound = linear_bound(tree, f.data) + f.options.size_penalty * tree_size(tree)
    return bound >= (1 - 1.0e-5) * objective
end

function tree_guide(f::Formulation)::Guide
    return Guide(
        (x, best) -> rounded_solution(f, x, best),
        (x, best) -> is_exhausted(f, x, best),
    )
end
