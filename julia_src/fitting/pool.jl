# The candidates of a run: refitted, scored, and thinned to a front.

"""
    Pool(problem)

The candidates that are the best of their size, by error or by score.
"""
mutable struct Pool
    problem::Problem
    likelihoods::Vector{Likelihood}
    validation_likelihoods::Vector{Likelihood}
    candidates::Vector{Candidate}
    pruned::Set{UInt}
    changed::Bool
end

function Pool(problem::Problem)
    validation = problem.validation
    held_out = validation === nothing ? Likelihood[] : likelihoods_of(validation, 0.0)
    likelihoods = likelihoods_of(problem.train, problem.noise)
    return Pool(problem, likelihoods, held_out, Candidate[], Set{UInt}(), false)
end

"""
Refit `tree` to the paper's objective, least squares, and score it under the kind of noise that suits it
best; `nothing` where it is undefined on the training data.
"""
function assess(pool::Pool, tree::Tree)::Union{Nothing, Candidate}
    data, space = pool.problem.train, pool.problem.space
    fitter = Fitter(Tape(tree), space.constant_lower, space.constant_upper)
    least, fitted, error = Inf, tree, Inf
    for likelihood in pool.likelihoods
        trial_error = minimize!(fitter, data, likelihood.precision, 200, 1.0e-12)
        trial = with_constants(tree, fitter.tape.parameters)
        likelihood.kind == ABSOLUTE && ((fitted, error) = (trial, trial_error))
        # The paper's methods snap nothing, but a constant that comes out round is short to state.
        k = length(constants(with_round_numbers(trial)))
        least = min(least, data_bits(likelihood, data, evaluate(trial, data.X), k))
    end
    mse = mean_squared_error(fitted, data)
    isfinite(mse) && isfinite(least) || return nothing
    copyto!(fitter.tape.parameters, constants(fitted))
    noise, errors = uncertainty!(fitter, pool.problem, pool.likelihoods[1], error)
    rounded, tidy = with_round_numbers(fitted), with_positive_terms(fitted)
    admits(space, tidy) && (fitted = tidy)
    validation = pool.problem.validation
    validation_mse, held_out = validation_score(
        fitted,
        validation,
        pool.validation_likelihoods,
    )
    # The paper chooses on the validation set alone.
    fit_bits = validation === nothing ?
        least :
        held_out + CONSTANT_BITS * length(constants(rounded))
    score = structure_bits(rounded, data) + fit_bits
    return Candidate(
        fitted,
        tree_size(tree),
        mse,
        validation_mse,
        errors,
        noise,
        ABSOLUTE,
        score,
        nothing,
    )
end

# The score of a formula that is undefined on the validation set.
const UNDEFINED_BITS = 1.0e12

"The mean squared error of `tree` on the validation set, and the bits of its residuals; or NaN and 0."
function validation_score(
    tree::Tree,
    validation::Union{Nothing, Dataset},
    likelihoods::Vector{Likelihood},
)::Tuple{Float64, Float64}
    validation === nothing && return NaN, 0.0
    predicted, bits = evaluate(tree, validation.X), UNDEFINED_BITS
    for likelihood in likelihoods
        bits = min(bits, data_bits(likelihood, validation, predicted, 0))
    end
    return mean_squared_error(predicted, validation), bits
end

"The noise that a fit's squared `error` implies, and the standard errors of its parameters."
function uncertainty!(
    fitter::Fitter,
    problem::Problem,
    likelihood::Likelihood,
    error::Float64,
)::Tuple{Float64, Vector{Float64}}
    data, k = problem.train, length(fitter.tape.parameters)
    noise = row_count(data) > k ? deviation(likelihood, error, k) : NaN
    level = problem.noise > 0 ? problem.noise : noise
    return noise, standard_errors!(fitter, data, likelihood.precision, level)
end

# What a constant costs where rows to which it was not fitted decide.
const CONSTANT_BITS = 4.0

is_round(value::Float64)::Bool = abs(value - round(4 * value) / 4) <
    1.0e-12 * abs(value) <
    1.0e-9

"`tree` with its round constants made exact."
function with_round_numbers(tree::Tree)::Tree
    return map_leaves(tree) do leaf
        leaf.op == CONSTANT && is_round(leaf.value) ?
            number(round(4 * leaf.value) / 4) :
            leaf
    end
end

"Keep `candidate` if it is the best of its size, by error or by score."
function keep!(pool::Pool, candidate::Candidate)::Nothing
    for other in pool.candidates
        other.size <= candidate.size &&
            other.train_mse <= candidate.train_mse &&
            other.score <= candidate.score &&
            return nothing
    end
    filter!(pool.candidates) do other
        other.size < candidate.size ||
            other.train_mse < candidate.train_mse ||
            other.score < candidate.score
    end
    push!(pool.candidates, candidate)
    pool.changed = true
    return nothing
end

# The ways of cutting branches grow exponentially in number with the size. Above the first size only
# the best cut is followed, and above the second none.
const FULLY_PRUNED_SIZE = 15
const GREEDILY_PRUNED_SIZE = 40

"""
    offer!(pool, tree) -> Union{Nothing,Candidate}

Refit `tree`, keep it, and return it as a candidate. The lowest training error on noisy data
belongs to a law with stray terms, so the trees that remain when a branch is cut are offered too.
"""
function offer!(pool::Pool, tree::Tree)::Union{Nothing, Candidate}
    candidate = assess(pool, tree)
    candidate === nothing && return nothing
    keep!(pool, candidate)
    stack = candidate.size <= GREEDILY_PRUNED_SIZE ? [candidate] : Candidate[]
    while !isempty(stack)
        parent = pop!(stack)
        children = offer_prunings!(pool, parent.tree)
        if parent.size <= FULLY_PRUNED_SIZE
            append!(stack, filter!(child -> child.score < parent.score, children))
        elseif !isempty(children)
            push!(stack, best(children))
        end
    end
    return candidate
end

"Refit and keep those prunings of `tree` that are allowed and new, and return them."
function offer_prunings!(pool::Pool, tree::Tree)::Vector{Candidate}
    children = Candidate[]
    for smaller in prunings(tree)
        has_variable(smaller) && admits(pool.problem.space, smaller) || continue
        shape_hash(smaller) in pool.pruned && continue
        push!(pool.pruned, shape_hash(smaller))
        child = assess(pool, smaller)
        child === nothing && continue
        keep!(pool, child)
        push!(children, child)
    end
    return children
end

"The trees in which one operator is replaced by one of its children."
function prunings(tree::Tree)::Vector{Tree}
    arity(tree.op) == 0 && return Tree[]
    found = [tree.right]
    for right in prunings(tree.right)
        push!(
            found,
            arity(tree.op) == 1 ? Tree(tree.op, right) : Tree(tree.op, tree.left, right),
        )
    end
    if arity(tree.op) == 2
        push!(found, tree.left)
        for left in prunings(tree.left)
            push!(found, Tree(tree.op, left, tree.right))
        end
    end
    return found
end

"The candidates that no smaller one beats on training error, and the chosen one, by size."
function front(pool::Pool)::Vector{Candidate}
    isempty(pool.candidates) && return Candidate[]
    chosen = best(pool.candidates)
    kept = Candidate[]
    least = Inf
    for size in 1:maximum(candidate.size for candidate in pool.candidates)
        pick = size == chosen.size ? chosen : nothing
        for candidate in pool.candidates
            if candidate.size == size != chosen.size &&
                    candidate.train_mse < least * (1 - 1.0e-9)
                pick, least = candidate, candidate.train_mse
            end
        end
        pick === nothing && continue
        push!(kept, pick)
        least = min(least, pick.train_mse)
    end
    return kept
end

"The front, with a least-squares band for each candidate that has none."
function banded_front(pool::Pool)::Vector{Candidate}
    return Candidate[
        c.band === nothing ? with_band(c, pool.problem, pool.likelihoods[1], true) : c
        for c in front(pool)
    ]
end

"Tell the monitor's listener of the front, if it has changed."
function publish!(pool::Pool, monitor::Monitor)::Nothing
    pool.changed && report!(monitor, front(pool))
    pool.changed = false
    return nothing
end

# Decides between trees that have one normal form.
const NODE_BITS = 1.0e-3

"The bits that state all of `tree` but its fitted constants: those of its normal form."
function structure_bits(tree::Tree, data::Dataset)::Float64
    return form_of(tree, column_forms(data)).bits + NODE_BITS * tree_size(tree)
end
