# The entry point, and answers as the plain data that Python reads.

"Put the values by group in place of each constant of `data` that varies. `count` constants come before it."
function with_groups!(
    data::Vector{Any},
    variation::Variation,
    values::Vector{Vector{Float64}},
    count::Int = 0,
)::Int
    if data[1] == "const" && variation.varies[count + 1]
        own(lists::Vector{Vector{Float64}}) = Float64[list[count + 1] for list in lists]
        append!(empty!(data), Any["grouped", own(values), own(variation.errors)])
        return count + 1
    end
    count += data[1] == "const"
    for item in data
        item isa Vector{Any} && (count = with_groups!(item, variation, values, count))
    end
    return count
end

"Add to the `data` of a formula what differs by group."
function describe_groups!(data::Message, variation::Variation)::Nothing
    values, band = Vector{Float64}[constants(tree) for tree in variation.trees],
        data["band"]::Message
    with_groups!(data["tree"]::Vector{Any}, variation, values)
    with_groups!(band["tree"]::Vector{Any}, variation, values)
    if any(variation.varies)
        band["group_factors"] = Any[append!(Any[], factor) for factor in variation.factors]
    end
    isempty(variation.noises) || (band["group_noises"] = append!(Any[], variation.noises))
    return nothing
end

"Each formula of `answer`, after its part of the `reply`."
function formulas_of(reply::Message, answer::Answer)::Vector{Tuple{Message, Candidate}}
    items = [reply["candidates"]::Vector{Any}; get(reply, "rivals", Any[])::Vector{Any}]
    candidates = [answer.outcome.candidates; answer.outcome.rivals]
    return Tuple{Message, Candidate}[(items[i], candidates[i]) for i in eachindex(items)]
end

"The `reply` for `answer`, with what differs by group."
function described(reply::Message, answer::Answer)::Message
    for (item, candidate) in formulas_of(reply, answer)
        variation = get(answer.variations, candidate.tree, nothing)
        variation === nothing || describe_groups!(item, variation)
    end
    return reply
end

"Add to each formula of the `reply` for `answer` its constants' dimensions and how its shape is known."
function describe_knowledge!(reply::Message, answer::Answer, known::Known)::Nothing
    for (item, candidate) in formulas_of(reply, answer)
        describe!(item, known, trees_of(answer, candidate), candidate.parameters)
    end
    return nothing
end

"Answer a `question` that has no groups."
function respond_plainly(method::String, question::Question)::Answer
    listener(::Float64, candidates::Vector{Candidate}) = question.tell(Answer(Outcome(
        CONVERGED,
        candidates,
    )))
    problem, monitor = question.problem, question.monitor
    return Answer(solve_within(
        method,
        problem.train,
        problem.validation,
        question.options,
        Inf,
        monitor,
        listener,
    ))
end

"The reply to a request with `groups` or `x_errors` among its `options`. Progress goes to `channels`."
function reply_to(
    method::String,
    train::Dataset,
    validation::Union{Nothing, Dataset},
    options::Settings,
    channels::Channels,
)::Message
    options = copy(options)
    monitor = Monitor(take_real!(options, "time_limit", 60.0), channels.interrupted)
    count = take_integer!(options, "groups", 0, 1)
    rows, held_out = Grouped(train, count),
        validation === nothing ? nothing : Grouped(validation, count)
    any(isempty, rows.members) && throw(ArgumentError("a group has no rows"))
    errors = take_input_errors!(options, rows.data)
    function tell(answer::Answer)::Nothing
        channels.emit(envelope(
            "event",
            described(front_data(elapsed(monitor), answer.outcome.candidates), answer),
        ))
        return nothing
    end
    function respond(question::Question)::Answer
        count == 0 && return respond_plainly(method, question)
        # Each is compiled only if it is used.
        return Base.invokelatest(
            method == "refit" ? refit_groups : search_groups,
            question,
        )::Answer
    end
    question = Question(method, rows, held_out, options, monitor, tell)
    answer = errors === nothing ?
        respond(question) :
        Base.invokelatest(with_input_errors, respond, method, question, errors)::Answer
    outcome = answer.outcome
    outcome.seconds = elapsed(monitor)
    if !isempty(outcome.candidates) && isfinite(best(outcome).noise)
        outcome.diagnostics["noise"] = best(outcome).noise
        outcome.diagnostics["noise_kind"] = noise_name(best(outcome).noise_kind)
    end
    reply, known = described(outcome_data(outcome), answer),
        known_of(question.problem.space)
    known === nothing || Base.invokelatest(describe_knowledge!, reply, answer, known)
    return reply
end

const WARMED_UP = Set{Tuple{String, Bool, Bool}}()

"Compile what a request needs by answering a toy one, once a process, so that time limits exclude compilation."
function warm_up_for(method::String, grouped::Bool, uncertain::Bool)::Nothing
    warm_up(method)
    (method, grouped, uncertain) in WARMED_UP && return nothing
    rows = 2 * ANCHORS.rows
    X = Float64[
        column == 1 ? row : 1 + row % 2
        for row in 1:rows, column in 1:(1 + grouped)
    ]
    y = Float64[(1 + grouped * row % 2) * row + 0.1 * (row^2 % 5) for row in 1:rows]
    options = Settings("time_limit" => 600.0)
    grouped && (options["groups"] = 2)
    uncertain && (options["x_errors"] = Any[fill(0.05, rows)])
    if method == "refit"
        options["initial"] = Tree(MULTIPLY, constant(1.0), variable(1))
    else
        options["work_limit"] = 100_000
    end
    reply_to(
        method,
        Dataset(Inputs(X), y, Float64[]),
        nothing,
        options,
        Channels(never, identity),
    )
    push!(WARMED_UP, (method, grouped, uncertain))
    return nothing
end

"""
    fit_reply(method, train, validation, options, channels) -> Message

Serve a request for a search or a refit whose `options` have `groups`, the number of groups that the last column
of each table counts from 1, or `x_errors`, with the errors of each other column or `nothing`.
"""
function fit_reply(
    method::String,
    train::Dataset,
    validation::Union{Nothing, Dataset},
    options::Settings,
    channels::Channels,
)::Message
    method in ("auto", "refit") ||
        throw(ArgumentError("method $method takes neither groups nor x_errors"))
    warm_up_for(
        method,
        get(options, "groups", nothing) !== nothing,
        get(options, "x_errors", nothing) !== nothing,
    )
    if method == "auto" && states_knowledge(options)
        plain = filter(option -> !(option.first in ("groups", "x_errors")), options)
        Knowledge.warm_up(
            Grouped(train, take_integer!(copy(options), "groups", 0, 1)).data,
            plain,
        )
        haskey(options, "domain") && precompile(shaped_fit, (GroupFit, Proposal, Problem))
    end
    channels.interrupted()

    channels.emit(envelope("started", nothing))
    return reply_to(method, train, validation, options, channels)
end
