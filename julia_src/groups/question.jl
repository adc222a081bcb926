# What is asked, and the form of the answer.

"""
The rows and the options of one fit. `options` are those of `solve`, and `problem` is what they say of all rows
together. `tell(answer)` is told of each better answer.
"""
struct Question
    train::Grouped
    validation::Union{Nothing, Grouped}
    options::Settings
    problem::Problem
    monitor::Monitor
    tell::Any
end

function Question(
    method::String,
    train::Grouped,
    validation::Union{Nothing, Grouped},
    options::Settings,
    monitor::Monitor,
    @nospecialize(tell::Any),
)
    problem = Problem(
        train.data,
        validation === nothing ? nothing : validation.data,
        copy(options),
        method,
    )
    problem = method == "refit" ? with_any_tree(problem) : with_knowledge(problem, options)
    return Question(train, validation, options, problem, monitor, tell)
end

"""
A formula by group: each group's tree, the standard `errors` of its constants and the `factors` of its band,
and whether each constant `varies`. `noises` are the groups' multiples of the band's noise, if they differ.
"""
struct Variation
    trees::Vector{Tree}
    varies::Vector{Bool}
    errors::Vector{Vector{Float64}}
    factors::Vector{Vector{Vector{Float64}}}
    noises::Vector{Float64}
end

"An `outcome`, the `variations` of its formulas by their trees, and the `fit` of the chosen one, if it has groups."
struct Answer
    outcome::Outcome
    variations::IdDict{Tree, Variation}
    fit::Union{Nothing, GroupFit}
end

Answer(outcome::Outcome) = Answer(outcome, IdDict{Tree, Variation}(), nothing)

"The tree of `candidate` for each group."
function trees_of(answer::Answer, candidate::Candidate)::Vector{Tree}
    variation = get(answer.variations, candidate.tree, nothing)
    return variation === nothing ? [candidate.tree] : variation.trees
end

"The `work_limit` among `options`."
work_limit_of(options::Settings)::Int = take_integer!(
    copy(options),
    "work_limit",
    UNLIMITED,
    1,
)

"`options` with this `share` of their work limit."
function with_work_share(options::Settings, share::Float64)::Settings
    limit, changed = work_limit_of(options), copy(options)
    limit == UNLIMITED || (changed["work_limit"] = max(floor(Int, share * limit), 1))
    return changed
end

"An ordinary search or refit of `data`, for at most these `seconds`, which ends when `monitor` is interrupted."
function solve_within(
    method::String,
    data::Dataset,
    validation::Union{Nothing, Dataset},
    options::Settings,
    seconds::Float64,
    monitor::Monitor,
    @nospecialize(listener::Any = nothing),
)::Outcome
    limited = copy(options)
    limited["time_limit"] = min(seconds, remaining(monitor))
    outcome = solve(
        method,
        data,
        validation,
        limited;
        interrupted = monitor.interrupted,
        listener,
    )
    monitor.was_interrupted |= outcome.status == INTERRUPTED
    return outcome
end

work_of(outcome::Outcome)::Int = get(outcome.diagnostics, "work", 0)::Int
