# The candidates of a run: refitted, scored, and thinned to a front.

"""
    Pool(problem, least_squares = true)

Every error in a pool is recomputed from the tree. With `least_squares` the constants minimise the
paper's objective; without, they are fitted under the kind of noise that suits the formula best.
"""
mutable struct Pool
    problem::Problem
    least_squares::Bool
    likelihoods::Vector{Likelihood}
    validation_likelihoods::Vector{Likelihood}
    candidates::Vector{Candidate}
    pruned::Set{UInt}
    changed::Bool
end

function Pool(problem::Problem, least_squares::Bool = true)
    likelihoods = likelihoods_of(problem.train, problem.noise)
    validation = problem.validation
    validation_likelihoods = validation === nothing ?
        Likelihood[] :
        likelihoods_of(validation, 0.0)
    return Pool(
        problem,
        least_squares,
        likelihoods,
        validation_likelihoods,
        Candidate[],
        Set{UInt}(),
        false,
    )
end

"""
Refit and score `tree`, whose structure takes `bits` to state; `nothing` where it is undefined on
the training data. `likelihoods` are the kinds of noise to try, and `iterations` limits each fit.
"""
function assess(
    pool::Pool,
    tree::Tree,
    bits::Float64,
    likelihoods::Vector{Likelihood} = pool.likelihoods,
    iterations::Int = 200,
)::Union{Nothing, Candidate}
    data, space = pool.problem.train, pool.problem.space
    fitter = Fitter(Tape(tree), space.constant_lower, space.constant_upper)
    k = length(fitter.tape.parameters)
    least, chosen, fitted, error, mse = Inf, likelihoods[1], tree, Inf, Inf
    for likelihood in likelihoods
        trial_error = minimize!(fitter, data, likelihood.precision, iterations, 1.0e-12)
        trial = with_constants(tree, fitter.tape.parameters)
        predicted = evaluate(trial, data.X)
        # The paper's methods snap nothing, but a constant that comes out round is short to state.
        short = pool.least_squares ? count(is_round, fitter.tape.parameters) : 0
        trial_bits = data_bits(likelihood, data, predicted, k - short)
        if likelihood === likelihoods[1] ||
                !pool.least_squares && trial_bits < least - 1.0e-6
            chosen, fitted, error = likelihood, trial, trial_error
            mse = mean_squared_error(predicted, data)
        end
        least = min(least, trial_bits)
    end
    isfinite(mse) && isfinite(least) || return nothing
    copyto!(fitter.tape.parameters, constants(fitted))
    noise, errors = uncertainty!(fitter, pool.problem, chosen, error)
    if pool.least_squares
        rounded = with_round_numbers(fitted)
        bits, k = structure_bits(rounded, data), length(constants(rounded))
    end
    tidy = with_positive_terms(fitted)
    admits(space, tidy) && (fitted = tidy)
    validation_mse, score = NaN, bits + least
    validation = pool.problem.validation
    if validation !== nothing
        predicted = evaluate(fitted, validation.X)
        validation_mse = mean_squared_error(predicted, validation)
        held_out = 1.0e12 # for a formula that is undefined there
        for likelihood in pool.validation_likelihoods
            held_out = min(held_out, data_bits(likelihood, validation, predicted, 0))
        end
        # The paper chooses on the validation set alone.
        score = held_out + (pool.least_squares ? bits + CONSTANT_BITS * k : score)
    end
    return Candidate(
        fitted,
        tree_size(tree),
        mse,
        validation_mse,
        errors,
        noise,
        chosen.kind,
        score,
        nothing,
    )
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
    candidate = assess(pool, tree, structure_bits(tree, pool.problem.train))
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
        child = assess(pool, smaller, structure_bits(smaller, pool.problem.train))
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
