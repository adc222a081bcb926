# Serves one request, for either bridge. pystrech/_engine/messages.py describes the exchange.

const JULIA_VERSION = string(VERSION)

"""
    handle_request(request, interrupted, emit) -> Dict{String, Any}

Carry out `request` and return the last message of the exchange, a reply or an error. Earlier
messages go to `emit(message)`. The run ends early once `interrupted()` is true.
"""
function handle_request(
    request::Message,
    @nospecialize(interrupted::Any),
    @nospecialize(emit::Any),
)::Message
    try
        task = get(TASKS, request["task"]::String, nothing)
        task === nothing && throw(ArgumentError("unknown task"))
        reply = task(request, Channels(interrupted, emit))::Message
        task === fit_task && (reply["julia"] = JULIA_VERSION)
        return envelope("reply", reply)
    catch problem
        # The worker's log is the place for a backtrace; a caller gets one line.
        if !(problem isa ArgumentError) && haskey(ENV, "PYSTRECH_VERBOSE")
            Base.invokelatest(Base.display_error, problem, catch_backtrace())
        end
        return Base.invokelatest(error_message, problem)
    end
end

"A bridge's callbacks. Called with a front, this is the listener of a run."
struct Channels
    interrupted::Any
    emit::Any
end

function (channels::Channels)(seconds::Float64, candidates::Vector{Candidate})::Nothing
    channels.emit(envelope("event", front_data(seconds, candidates)))
    return nothing
end

function request_dataset(request::Message, prefix::String)::Dataset
    weights = get(request, prefix * "weights", nothing)
    return Dataset(request[prefix * "X"], request[prefix * "y"], weights)
end

function fit_task(request::Message, channels::Channels)::Message
    method, options = request["method"]::String, request["options"]::Settings
    train = request_dataset(request, "")
    validated = get(request, "validation_X", nothing) !== nothing
    validation = validated ? request_dataset(request, "validation_") : nothing
    if haskey(options, "groups") || haskey(options, "x_errors")
        return call_optional(
            :Groups,
            :fit_reply,
            method,
            train,
            validation,
            options,
            channels,
        )
    end
    certified = method == "auto" && get(options, "certify", false) === true
    warm_up(certified ? "certify" : method, get(options, "backend", "direct")::String)
    known = method == "auto" && states_knowledge(options)
    known && call_optional(:Knowledge, :warm_up, train, options)
    # These too must not be compiled on the clock.
    precompile(channels, (Float64, Vector{Candidate}))
    channels.interrupted()
    channels.emit(envelope("started", nothing))
    interrupted = channels.interrupted
    outcome = solve(method, train, validation, options; interrupted, listener = channels)
    reply = outcome_data(outcome)
    known && call_optional(:Knowledge, :describe_reply!, reply, outcome, train, options)
    return reply
end

function merge_task(request::Message, ::Channels)::Message
    standings = Vector{Float64}[Vector{Float64}(row) for row in request["standings"]]
    kept, chosen = merge_setups(standings, Vector{Float64}(request["eligible"]))
    return Message(
        "front" => Any[position - 1 for position in kept],
        "chosen" => chosen - 1,
    )
end

function evaluate_task(request::Message, ::Channels)::Message
    functions = functions_from_data(get(request, "functions", Any[])::Vector{Any})
    tree, X = tree_from_data(request["tree"]::Vector{Any}, functions),
        Inputs(request["X"])::Inputs
    check_columns(tree, X)
    return Message("values" => evaluate(tree, X))
end

function describe_model_task(request::Message, ::Channels)::Message
    settings = copy(request["options"]::Settings)
    problem = Problem(request_dataset(request, ""), nothing, settings, "minlp")
    options = MinlpOptions(settings)
    reject_unused(settings, "minlp")
    return describe_model(problem, options)
end

function info_task(::Message, ::Channels)::Message
    info = Message()
    info["julia"] = JULIA_VERSION
    info["threads"] = Threads.nthreads()
    info["pid"] = Int(getpid())
    try
        info["scip"] = scip_version()
    catch problem
        info["scip"] = nothing
        info["scip_error"] = sprint(showerror, problem)
    end
    return info
end

# Looked up at run time, so that a process compiles only the tasks that it is given.
const TASKS = Dict{String, Function}(
    "fit" => fit_task,
    "merge" => merge_task,
    "evaluate" => evaluate_task,
    "describe_model" => describe_model_task,
    "info" => info_task,
)
