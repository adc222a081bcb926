"The engine's entry points: `solve` for the bridges, and one function a method for Julia users."
module Api

using ..Optional: call_optional
using ..Expressions: MULTIPLY, Tree, constant, variable
using ..Fitting: Dataset, INTERRUPTED, Monitor, Outcome, Problem, Settings, best, elapsed
using ..Fitting: never, noise_name, reject_unused, take_flag!, take_list!, take_real!
using ..Fitting: take_setting!
using ..Refitting: run_refit
using ..Heuristic: Schedule
using ..Search: SearchOptions, run_search
using ..Minlp: MinlpOptions, certify, check_parameters, run_minlp, run_strech

"""
    solve(method, train, validation, options; interrupted, listener) -> Outcome

Run `method` (`"auto"`, `"minlp"`, `"strech"` or `"refit"`) with `options` by name. See
[`Monitor`](@ref) for the callbacks.
"""
function solve(
    method::String,
    train::Dataset,
    validation::Union{Nothing, Dataset},
    options::Dict{String, Any};
    interrupted::Any = never,
    listener::Any = nothing,
)::Outcome
    haskey(METHODS, method) || throw(ArgumentError("unknown method $(repr(method))"))
    settings = copy(options)
    problem = Problem(train, validation, settings, method)
    monitor = Monitor(take_real!(settings, "time_limit", 60.0), interrupted, listener)
    outcome = METHODS[method](problem, settings, monitor)::Outcome
    outcome.seconds = elapsed(monitor)
    if !isempty(outcome.candidates) && isfinite(best(outcome).noise)
        outcome.diagnostics["noise"] = best(outcome).noise
        outcome.diagnostics["noise_kind"] = noise_name(best(outcome).noise_kind)
    end
    return outcome
end

"The options in which users say what they know of the formula."
const KNOWLEDGE = [
    "dimensions",
    "dimensional_constants",
    "template",
    "monotone",
    "target_bounds",
    "required",
    "domain",
]

function states_knowledge(settings::Settings)::Bool
    return any(name -> get(settings, name, nothing) !== nothing, KNOWLEDGE)
end

function solve_auto(problem::Problem, settings::Settings, monitor::Monitor)::Outcome
    options = SearchOptions(settings)
    # SCIP's half of the engine is reached dynamically, so that it is compiled only when used.
    take_flag!(settings, "certify", false) &&
        return Base.invokelatest(solve_certified, problem, options, settings, monitor)
    take_setting!(settings, "backend")
    states_knowledge(settings) &&
        return call_optional(:Knowledge, :run_known, problem, options, settings, monitor)
    reject_unused(settings, "auto")
    return run_search(problem, options, monitor)
end

function solve_certified(
    problem::Problem,
    options::SearchOptions,
    settings::Settings,
    monitor::Monitor,
)::Outcome
    minlp_options = MinlpOptions(settings)
    reject_unused(settings, "auto")
    check_parameters(minlp_options)
    time_limit = monitor.time_limit
    monitor.time_limit = time_limit / 2
    found = run_search(problem, options, monitor)
    monitor.time_limit = time_limit
    (found.status == INTERRUPTED || isempty(found.candidates)) && return found
    return certify(problem, minlp_options, found, monitor)
end

function solve_minlp(problem::Problem, settings::Settings, monitor::Monitor)::Outcome
    options = MinlpOptions(settings)
    reject_unused(settings, "minlp")
    return run_minlp(problem, options, monitor)
end

function solve_strech(problem::Problem, settings::Settings, monitor::Monitor)::Outcome
    options = MinlpOptions(settings)
    schedule = Schedule(settings, options.node_limit)
    reject_unused(settings, "strech")
    return run_strech(problem, options, schedule, monitor)
end

function solve_refit(problem::Problem, settings::Settings, monitor::Monitor)::Outcome
    ties = something(take_list!(settings, "ties", Integer), Any[])
    unstarted = something(take_list!(settings, "unstarted", Integer), Any[])
    take_setting!(settings, "backend")
    reject_unused(settings, "refit")
    return run_refit(problem, Vector{Int}(ties), Vector{Int}(unstarted), monitor)
end

# Looked up at run time, so that a process compiles only the methods it uses.
const METHODS = Dict{String, Function}(
    "auto" => solve_auto,
    "minlp" => solve_minlp,
    "strech" => solve_strech,
    "refit" => solve_refit,
)

const WARMED_UP = Set{Tuple{String, String}}()

"""
    warm_up(method, backend = "direct")

Compile `method` by solving a toy problem, once a process, so that time limits exclude compilation.
`"certify"` stands for `"auto"` with `certify = true`.
"""
function warm_up(method::String, backend::String = "direct")::Nothing
    (method, backend) in WARMED_UP && return nothing
    X = [1.0 2.0; 2.5 1.5; 3.0 4.5; 4.0 1.25; 1.5 3.5; 3.5 2.75]
    data = Dataset(X, Float64[0.7 * X[i, 1] / X[i, 2] + 0.01 * i for i in 1:6])
    options = Settings("backend" => backend, "time_limit" => 600.0)
    if method == "refit"
        options["initial"] = Tree(MULTIPLY, constant(1.0), variable(1))
    elseif method == "auto" || method == "certify"
        options["work_limit"] = 100_000
    end
    if method == "minlp" || method == "strech" || method == "certify"
        options["max_depth"] = 1
        options["node_limit"] = 5
        if backend != "direct"
            # JuMP compiles for some seconds at the first constraint of each kind.
            options["operators"] = ["+", "-", "*", "/", "sqrt", "exp", "sin", "cos"]
            options["integer_constants"] = true
        end
    end
    method == "certify" && (options["certify"] = true)
    solve(method == "certify" ? "auto" : method, data, data, options)
    if haskey(options, "node_limit")
        # The sieve seldom needs SCIP, but a parameter of SCIP's has it do the whole search.
        options["scip_params"] = Settings("display/verblevel" => 0)
        solve(method == "certify" ? "auto" : method, data, data, options)
    end
    push!(WARMED_UP, (method, backend))
    return nothing
end

function solve_with_keywords(
    method::String,
    X::AbstractMatrix{<:Real},
    y::AbstractVector{<:Real},
    keywords::Any,
)::Outcome
    options = Settings(String(name) => value for (name, value) in pairs(keywords))
    train = Dataset(X, y, take_setting!(options, "weights"))
    held_out = take_setting!(options, "validation")
    validation = held_out === nothing ? nothing : Dataset(held_out[1], held_out[2])
    certified = method == "auto" && get(options, "certify", false) === true
    warm_up(certified ? "certify" : method, String(get(options, "backend", "direct")))
    method == "auto" &&
        states_knowledge(options) &&
        call_optional(:Knowledge, :warm_up, train, options)
    return solve(method, train, validation, options)
end

"""
    search(X, y; options...) -> Outcome

Find the formula for `y` in the columns of `X` by the native search. The options are those of
Python's `pystrech.fit`, with `threads` for `jobs`.

```julia
best(search(X, y; operators = ["+", "*", "/", "sqrt"], time_limit = 10)).tree
```
"""
function search(X::AbstractMatrix{<:Real}, y::AbstractVector{<:Real}; options...)::Outcome
    return solve_with_keywords("auto", X, y, options)
end

"""
    minlp(X, y; options...) -> Outcome

Solve the paper's MINLP with SCIP. The options are those of Python's `pystrech.fit`.
"""
function minlp(X::AbstractMatrix{<:Real}, y::AbstractVector{<:Real}; options...)::Outcome
    return solve_with_keywords("minlp", X, y, options)
end

"""
    strech(X, y; options...) -> Outcome

Run the paper's sequential tree construction heuristic. The options are those of Python's
`pystrech.fit`.
"""
function strech(X::AbstractMatrix{<:Real}, y::AbstractVector{<:Real}; options...)::Outcome
    return solve_with_keywords("strech", X, y, options)
end

"""
    refit(tree, X, y; options...) -> Outcome

Fit the constants of `tree` to the data by least squares. Their present values are the first start,
except at the positions listed in `unstarted`. Constants with equal numbers in `ties` are one.
"""
function refit(
    tree::Tree,
    X::AbstractMatrix{<:Real},
    y::AbstractVector{<:Real};
    options...,
)::Outcome
    return solve_with_keywords("refit", X, y, (; options..., initial = tree))
end

end
