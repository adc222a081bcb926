# The clock, the user's interrupt, and the stream of results.

"""
    Monitor(time_limit, interrupted = () -> false, listener = nothing)

The clock starts at construction. `interrupted()` says whether the user wants the run to end, and
`listener(seconds, candidates)` is told of each better front. Both may call into Python, so only
the task that started the run may call `should_stop` and `report!`.
"""
mutable struct Monitor
    started::UInt64
    time_limit::Float64
    interrupted::Any
    listener::Any
    was_interrupted::Bool
    reported::Float64
end

never()::Bool = false

function Monitor(
    time_limit::Float64,
    @nospecialize(interrupted = never),
    @nospecialize(listener = nothing),
)
    return Monitor(time_ns(), time_limit, interrupted, listener, false, -Inf)
end

elapsed(monitor::Monitor)::Float64 = (time_ns() - monitor.started) / 1.0e9

remaining(monitor::Monitor)::Float64 = max(monitor.time_limit - elapsed(monitor), 0.0)

function is_interrupted(monitor::Monitor)::Bool
    monitor.was_interrupted || (monitor.was_interrupted = monitor.interrupted()::Bool)
    return monitor.was_interrupted
end

should_stop(monitor::Monitor)::Bool = is_interrupted(monitor) || remaining(monitor) == 0.0

"Whether the run is known to have ended; unlike `should_stop`, any task may ask."
is_over(monitor::Monitor)::Bool = monitor.was_interrupted || remaining(monitor) == 0.0

"The status of a run that `should_stop`."
stop_status(monitor::Monitor)::Status = monitor.was_interrupted ? INTERRUPTED : TIME_LIMIT

function report!(monitor::Monitor, candidates::Vector{Candidate})::Nothing
    monitor.reported = elapsed(monitor)
    monitor.listener === nothing || monitor.listener(monitor.reported, candidates)
    return nothing
end
