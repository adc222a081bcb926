# Limits, parameters, progress and results of one SCIP instance, through its C interface.
# Functions are reached by `dlsym`, so the same code serves whichever library made the instance.

using Libdl: dlsym

const Handle = Ptr{Cvoid}

"A SCIP instance, the library that made it, and its variables in the order of the program."
struct Scip
    library::Handle
    pointer::Handle
    variables::Vector{Handle}
end

const SCIP_OKAY = Cint(1)
const SCIP_INFINITY = 1.0e20

"`@scip s SCIPname(argument::Type, ...)::Result` calls a function of the library of `s`."
macro scip(s::Symbol, signature::Expr)
    call, result = signature.args
    arguments = call.args[2:end]
    address = :(dlsym($s.library, $(QuoteNode(call.args[1]))))
    types = Expr(:tuple, (argument.args[2] for argument in arguments)...)
    return esc(:(ccall($address, $result, $types, $((a.args[1] for a in arguments)...))))
end

"As `@scip`, for a function that returns a code, which must be `SCIP_OKAY`."
macro checked(s::Symbol, call::Expr)
    return esc(:(check_code(@scip($s, $call::Cint), $(QuoteNode(call.args[1])))))
end

@noinline function check_code(code::Cint, name::Symbol)::Nothing
    code == SCIP_OKAY || error("$name failed with SCIP's return code $code")
    return nothing
end

function set_priorities!(s::Scip, program::Program)::Nothing
    for i in eachindex(program.variables)
        priority = program.variables[i].priority
        @checked s SCIPchgVarBranchPriority(
            s.pointer::Handle,
            s.variables[i]::Handle,
            priority::Cint,
        )
    end
    return nothing
end

"`value` as a number, with the words that SCIP and Python use for truth as 1 and 0, or NaN."
function parameter_number(@nospecialize(value::Any))::Float64
    value isa Real && return Float64(value)
    text = lowercase(string(value))
    text in ("true", "false") && return Float64(text == "true")
    return something(tryparse(Float64, text), NaN)
end

function set_parameter!(s::Scip, name::String, @nospecialize(value::Any))::Nothing
    p = s.pointer
    parameter = '\0' in name ?
        C_NULL :
        @scip s SCIPgetParam(p::Handle, name::Cstring)::Handle
    parameter == C_NULL && throw(ArgumentError("SCIP has no parameter $(repr(name))"))
    kind = @scip s SCIPparamGetType(parameter::Handle)::Cint
    number = parameter_number(value)
    text = kind >= 4 ? string(value)::String : ""
    code = if kind == 0 && (number == 0 || number == 1)
        @scip s SCIPsetBoolParam(p::Handle, name::Cstring, number::Cuint)::Cint
    elseif kind == 1 && isinteger(number) && abs(number) <= typemax(Cint)
        @scip s SCIPsetIntParam(p::Handle, name::Cstring, number::Cint)::Cint
    elseif kind == 2 && isinteger(number) && abs(number) < 2.0^63
        @scip s SCIPsetLongintParam(p::Handle, name::Cstring, number::Clonglong)::Cint
    elseif kind == 3 && !isnan(number)
        @scip s SCIPsetRealParam(p::Handle, name::Cstring, number::Cdouble)::Cint
    elseif kind == 4 && sizeof(text) == 1
        @scip s SCIPsetCharParam(p::Handle, name::Cstring, codeunit(text, 1)::UInt8)::Cint
    elseif kind == 5
        @scip s SCIPsetStringParam(p::Handle, name::Cstring, text::Cstring)::Cint
    else
        Cint(0)
    end
    code == SCIP_OKAY ||
        throw(ArgumentError("SCIP's parameter $name cannot be $(repr(value))"))
    return nothing
end

function set_limits!(s::Scip, limits::Limits)::Nothing
    set_parameter!(s, "misc/catchctrlc", false)
    set_parameter!(s, "limits/time", clamp(limits.seconds, 0.0, SCIP_INFINITY))
    set_parameter!(s, "limits/totalnodes", limits.nodes)
    limits.target > -Inf && set_parameter!(s, "limits/primal", limits.target)
    for (name, value) in limits.parameters
        set_parameter!(s, name, value)
    end
    return nothing
end

function solution_values(s::Scip, solution::Handle)::Vector{Float64}
    x = zeros(length(s.variables))
    @checked s SCIPgetSolVals(
        s.pointer::Handle,
        solution::Handle,
        length(x)::Cint,
        s.variables::Ptr{Handle},
        x::Ptr{Cdouble},
    )
    return x
end

function create_solution(s::Scip, x::Vector{Float64})::Base.RefValue{Handle}
    solution = Ref{Handle}()
    @checked s SCIPcreateOrigSol(s.pointer::Handle, solution::Ref{Handle}, C_NULL::Handle)
    @checked s SCIPsetSolVals(
        s.pointer::Handle,
        solution[]::Handle,
        length(x)::Cint,
        s.variables::Ptr{Handle},
        x::Ptr{Cdouble},
    )
    return solution
end

# SCIP_EVENTTYPE: the best solution, and the frequent events at which to ask whether to stop
# (a round of presolving, a node in focus, an LP solved, a cut found).
const BEST_SOLUTION_EVENT = UInt64(1) << 28
const WATCHED_EVENTS = BEST_SOLUTION_EVENT | 1 << 18 | 1 << 19 | 3 << 25 | 1 << 29

"What the event handler needs. An exception must not cross SCIP's frames, so it waits in `failure`."
mutable struct Watch
    scip::Scip
    watcher::Watcher
    failure::Any
end

function on_event(::Handle, ::Handle, event::Handle, data::Handle)::Cint
    # fatou-ignore discouraged-function: `WATCHES` keeps the object alive
    watch = unsafe_pointer_to_objref(data)::Watch
    s = watch.scip
    stop = watch.failure !== nothing
    try
        if !stop && @scip(s, SCIPeventGetType(event::Handle)::UInt64) == BEST_SOLUTION_EVENT
            solution = @scip s SCIPgetBestSol(s.pointer::Handle)::Handle
            watch.watcher.on_solution(solution_values(s, solution))
        end
        stop = stop || watch.watcher.should_stop()::Bool
    catch failure
        watch.failure = failure
        stop = true
    end
    # SCIP refuses this call between its stages; the next event repeats it.
    stop && @scip s SCIPinterruptSolve(s.pointer::Handle)::Cint
    return SCIP_OKAY
end

"The watches whose SCIP is solving, by instance. SCIP holds raw pointers to them."
const WATCHES = Dict{Handle, Watch}()
const WATCHES_LOCK = ReentrantLock()

"A bridge that cannot be killed sets this, to hear of each `Scip` that starts and `nothing` after."
const ON_SOLVING = Ref{Any}(nothing)

function find_watch(scip::Handle)::Union{Nothing, Watch}
    lock(WATCHES_LOCK)
    watch = get(WATCHES, scip, nothing)
    unlock(WATCHES_LOCK)
    return watch
end

function on_transform(scip::Handle, handler::Handle)::Cint
    watch = find_watch(scip)
    watch === nothing && return SCIP_OKAY
    s = watch.scip
    return @scip s SCIPcatchEvent(
        scip::Handle,
        WATCHED_EVENTS::UInt64,
        handler::Handle,
        pointer_from_objref(watch)::Handle,
        C_NULL::Handle,
    )::Cint
end

"""
    watching(solve, s::Scip, watcher::Watcher)

Call `solve()`, which makes `s` solve its problem, with `watcher` attached. An instance can be
watched once.
"""
function watching(@nospecialize(solve::Function), s::Scip, watcher::Watcher)::Nothing
    watch = Watch(s, watcher, nothing)
    handler = Ref{Handle}()
    execute = @cfunction(on_event, Cint, (Handle, Handle, Handle, Handle))
    initialize = @cfunction(on_transform, Cint, (Handle, Handle))
    @checked s SCIPincludeEventhdlrBasic(
        s.pointer::Handle,
        handler::Ref{Handle},
        "watcher"::Cstring,
        "streams solutions and stops on request"::Cstring,
        execute::Handle,
        C_NULL::Handle,
    )
    @checked s SCIPsetEventhdlrInit(
        s.pointer::Handle,
        handler[]::Handle,
        initialize::Handle,
    )
    watcher.guide === nothing || include_tree_branching!(s)
    lock(() -> WATCHES[s.pointer] = watch, WATCHES_LOCK)
    try
        ON_SOLVING[] === nothing || ON_SOLVING[](s)
        solve()
    finally
        ON_SOLVING[] === nothing || ON_SOLVING[](nothing)
        lock(() -> delete!(WATCHES, s.pointer), WATCHES_LOCK)
    end
    watch.failure === nothing || throw(watch.failure)
    return nothing
end

"The meaning of a SCIP_STATUS, as numbered since SCIP 10."
function status_symbol(code::Cint)::Symbol
    code == 0 && return :failed
    code == 1 && return :optimal
    code in (2, 4) && return :infeasible
    code in (10, 11) && return :interrupted
    code in (20, 21, 22) && return :node_limit
    code == 23 && return :time_limit
    code == 25 && return :optimal
    code == 26 && return :target
    return :other_limit
end

function read_report(s::Scip)::Report
    p = s.pointer
    status = status_symbol(@scip s SCIPgetStatus(p::Handle)::Cint)
    pool = @scip s SCIPgetSols(p::Handle)::Ptr{Handle}
    solutions = Vector{Float64}[]
    for i in 1:@scip(s, SCIPgetNSols(p::Handle)::Cint)
        # fatou-ignore discouraged-function: SCIP owns the array until it is freed
        push!(solutions, solution_values(s, unsafe_load(pool, i)))
    end
    bound = status == :failed ? -Inf : @scip s SCIPgetDualbound(p::Handle)::Cdouble
    return Report(
        status,
        bound,
        @scip(s, SCIPgetNTotalNodes(p::Handle)::Clonglong),
        solutions,
    )
end

"Write the problem of `s` to `path`, in the format that its extension names."
function write_problem(s::Scip, path::String)::Nothing
    p = s.pointer
    code = @scip s SCIPwriteOrigProblem(
        p::Handle,
        path::Cstring,
        C_NULL::Handle,
        0::Cuint,
    )::Cint
    code == SCIP_OKAY || throw(ArgumentError("the model cannot be written to $path"))
    return nothing
end
