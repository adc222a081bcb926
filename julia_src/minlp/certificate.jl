# A proven bound for a formula that another method found.

"The full binary node set of `tree` and of all trees of depth two, within the limits of `space`."
function covering_nodes(tree::Tree, space::Space)::Vector{Int}
    isempty(space.nodes) || return space.nodes
    used = numbered_nodes(tree)
    nodes = Int[]
    for n in 1:(2^(min(space.max_depth, MAX_MINLP_DEPTH) + 1) - 1)
        (n <= 7 || haskey(used, n) || haskey(used, xor(n, 1))) && push!(nodes, n)
    end
    return nodes
end

"The trees to prove a bound over: those of `problem` on the nodes of `tree`, with finite bounds."
function certificate_space(problem::Problem, tree::Tree)::Space
    space = problem.space
    operators = filter(can_state, space.operators)
    largest = 2.0
    for subtree in subtrees(spell_out(tree, space))
        label(subtree) == CONSTANT && (largest = max(largest, ceil(2 * abs(subtree.value))))
    end
    lower = isfinite(space.constant_lower) ? space.constant_lower : -largest
    upper = isfinite(space.constant_upper) ? space.constant_upper : largest
    nodes = covering_nodes(spell_out(tree, space), space)
    return with_nodes(with_labels(space, operators, lower, upper), nodes)
end

function describe_space(f::Formulation)::String
    space, options = f.space, f.options
    shape = perfect_height(f, 1) >= 0 ?
        "of depth at most $(space.max_depth)" :
        "on the nodes $(join(f.N, ' '))"
    kind = space.integer_constants ? "integer constants" : "constants"
    text = "trees $shape over $(join(map(operator_name, space.operators), ' ')), with $kind in "
    text *= "[$(space.constant_lower), $(space.constant_upper)] of size at least "
    text *= "$(round(options.min_constant; sigdigits = 3)), values of size at most "
    text *= "$(round(f.v_up; sigdigits = 3)), and operands of /, sqrt and log of size at least "
    text *= "$(round(least_divisor(f); sigdigits = 3))"
    space.max_size == UNLIMITED || (text *= "; at most $(space.max_size) nodes")
    space.max_constants == UNLIMITED ||
        (text *= "; at most $(space.max_constants) constants")
    options.redundancy && !space.integer_constants && (text *= "; no constant as a divisor")
    return text
end

"""
    certify(problem, options, found::Outcome, monitor) -> found

Give the best formula of `found` to SCIP as its start. `lower_bound` then holds for the training
error of the trees that `diagnostics["certified_space"]` describes, and what SCIP finds joins the
front. The status is `OPTIMAL` only if the formula is one of those trees and SCIP has searched them
all. Where the MINLP cannot take the data there is no bound, and the description says why.
"""
function certify(
    problem::Problem,
    options::MinlpOptions,
    found::Outcome,
    monitor::Monitor,
)::Outcome
    tree = best(found).tree
    space = certificate_space(problem, tree)
    bounded = with_space(problem, space)
    obstacle = certificate_obstacle(bounded)
    if !isempty(obstacle)
        found.diagnostics["certified_space"] = "none: $obstacle"
        return found
    end
    # The listener has seen the formula already, and this pool's scores are on another scale.
    silent = Monitor(remaining(monitor), () -> is_interrupted(monitor))
    solver = MinlpSolver(bounded, options, silent)
    f, start = formulate(bounded, options), spell_out(tree, space)
    inside = admits(space, start)
    if inside
        f, start = formulate_around(bounded, options, consider!(solver, start).tree)
        inside = offer_start!(f, start)
    end
    write_requested_model(bounded, f.options)
    _, status, bound = solve_formulation!(solver, f, silent.time_limit, options.node_limit)
    status == INFEASIBLE || status == OPTIMAL && !inside || (found.status = status)
    found.lower_bound = status == INFEASIBLE ? NaN : bound
    found.nodes = solver.nodes
    found.diagnostics["certified_space"] = describe_space(f)
    found.candidates = merged_front(found, solver.pool)
    if best(found).tree != tree
        # The verdict and the rivals were those of the search's formula.
        empty!(found.rivals)
        empty!(found.probabilities)
        found.diagnostics["verdict"], found.diagnostics["findings"] = nothing, Any[]
    end
    return found
end

# The bits by which a formula of SCIP's must beat the start to be chosen instead.
const CHALLENGE_BITS = 8.0

"The front of `found` and of `pool`, whose scores are shifted to agree on the formula of `found`."
function merged_front(found::Outcome, pool::Pool)::Vector{Candidate}
    chosen = best(found)
    again = assess(pool, chosen.tree)
    again === nothing && return found.candidates
    shift = chosen.score - again.score + CHALLENGE_BITS
    merged = Pool(pool.problem)
    for candidate in found.candidates
        keep!(merged, candidate)
    end
    for candidate in pool.candidates
        keep!(merged, penalized(candidate, shift))
    end
    return banded_front(merged)
end

function certificate_obstacle(problem::Problem)::String
    space = problem.space
    if !suits_scip(problem.train) ||
            max(-space.constant_lower, space.constant_upper) > 1.0e8
        return "the data or the constants are too far from 1 in size for the MINLP"
    end
    most = row_limit(space)
    return row_count(problem.train) > most ? "the MINLP takes at most $most rows" : ""
end
