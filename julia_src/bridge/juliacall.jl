# The engine's side of the juliacall bridge. Optional: pystrech includes it into STreCH once
# Python has started Julia.

import PythonCall
using Libdl: dlsym
using .Expressions: Inputs
using .Minlp: ON_SOLVING, Scip
using .Bridge: decode, encode, handle_request

"How often a busy engine returns to Python, which only then can notice Ctrl-C."
const PYTHON_POLL_NANOSECONDS = UInt64(20_000_000)

"""
A request from Python in progress. The engine works without Python's global lock, so that other
Python threads keep running, and takes it again to call `exchange`. `save_thread` and
`restore_thread` are the addresses of `PyEval_SaveThread` and `PyEval_RestoreThread`.
"""
mutable struct PythonCaller
    exchange::PythonCall.Py
    solving::PythonCall.Py
    save_thread::Ptr{Cvoid}
    restore_thread::Ptr{Cvoid}
    thread_state::Ptr{Cvoid}
    polled::UInt64
    stop::Bool
    raised::Union{Nothing, PythonCall.Py}
end

function release_python!(caller::PythonCaller)::Nothing
    caller.thread_state = ccall(caller.save_thread, Ptr{Cvoid}, ())
    return nothing
end

function acquire_python!(caller::PythonCaller)::Nothing
    return ccall(caller.restore_thread, Cvoid, (Ptr{Cvoid},), caller.thread_state)
end

"Give Python a message, or none, and learn whether to stop. What Python raises is a stop too."
function exchange!(caller::PythonCaller, message::Vector{UInt8})::Nothing
    caller.raised === nothing || return nothing
    acquire_python!(caller)
    try
        caller.stop |= PythonCall.pytruth(caller.exchange(PythonCall.pybytes(message)))
    catch failure
        failure isa PythonCall.PyException || rethrow()
        caller.stop = true
        caller.raised = failure.v.with_traceback(failure.b)
    finally
        release_python!(caller)
    end
    caller.polled = time_ns()
    return nothing
end

function wants_stop!(caller::PythonCaller)::Bool
    due = time_ns() - caller.polled > PYTHON_POLL_NANOSECONDS
    !caller.stop && due && exchange!(caller, UInt8[])
    return caller.stop
end

"""
Tell pystrech/_engine/interrupter.py which instance is solving, if any. Only built-in methods are
called, because Python code could be cut short by Ctrl-C and leave it an instance that is gone.
"""
function show_solving!(caller::PythonCaller, scip::Union{Nothing, Scip})::Nothing
    acquire_python!(caller)
    try
        solving = caller.solving
        solving.lock.acquire()
        solving.instances.clear()
        if scip !== nothing
            addresses = (UInt(dlsym(scip.library, :SCIPinterruptSolve)), UInt(scip.pointer))
            solving.instances.append(PythonCall.pytuple(addresses))
        end
        solving.lock.release()
    finally
        release_python!(caller)
    end
    return nothing
end

"A contiguous NumPy array as the engine's own type, on the same memory."
function borrow(array::AbstractArray{Float64})::Union{Vector{Float64}, Inputs}
    # fatou-ignore discouraged-function: Python keeps the array alive until the request ends
    data = unsafe_wrap(Array, Base.unsafe_convert(Ptr{Float64}, array), length(array))
    return ndims(array) == 1 ? data : Inputs(data, size(array)..., strides(array)...)
end

"""
    serve_python(header, exchange, solving, save_thread, restore_thread, arrays...)

Serve the request encoded in `header`, whose entry `"arrays"` names the `arrays` that complete it.
Python keeps them alive meanwhile. Return the encoded last message, and the exception that Python
raised in `exchange`, or `None`.
"""
function serve_python(
    header::AbstractVector{UInt8},
    exchange::PythonCall.Py,
    solving::PythonCall.Py,
    save_thread::Integer,
    restore_thread::Integer,
    @nospecialize(arrays::AbstractArray{Float64}...),
)::PythonCall.Py
    request = decode(collect(UInt8, header))::Dict{String, Any}
    for (i, name) in enumerate(pop!(request, "arrays")::Vector{Any})
        request[name] = borrow(arrays[i])
    end
    save, restore = Ptr{Cvoid}(UInt(save_thread)), Ptr{Cvoid}(UInt(restore_thread))
    caller = PythonCaller(
        exchange,
        solving,
        save,
        restore,
        C_NULL,
        UInt64(0),
        false,
        nothing,
    )
    ON_SOLVING[] = scip -> show_solving!(caller, scip)
    release_python!(caller)
    answer = try
        emit = message -> exchange!(caller, encode(message))
        last = Base.invokelatest(handle_request, request, () -> wants_stop!(caller), emit)
        encoded = encode(last)
        # A Ctrl-C that Python has not yet seen would otherwise take the answer with it.
        exchange!(caller, UInt8[])
        encoded
    finally
        acquire_python!(caller)
        ON_SOLVING[] = nothing
    end
    return PythonCall.pytuple((PythonCall.pybytes(answer), caller.raised))
end
