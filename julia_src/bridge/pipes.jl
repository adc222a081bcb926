# The worker's transport: frames of an 8-byte length and a value, on two inherited pipes.
# These are read and written unbuffered, so that `poll` alone tells whether more has come.

const POLLIN = Cshort(1)

struct PollRequest
    descriptor::Cint
    events::Cshort
    returned::Cshort
end

"Whether a frame is waiting, or the other end has closed."
function is_readable(descriptor::Cint)::Bool
    request = Ref(PollRequest(descriptor, POLLIN, 0))
    return ccall(:poll, Cint, (Ref{PollRequest}, Culong, Cint), request, 1, 0) > 0
end

"Fill `bytes` from a pipe, or send them down one. The worker ends when Python has gone."
function transfer!(descriptor::Cint, bytes::Vector{UInt8}, sending::Bool)::Vector{UInt8}
    done = 0
    GC.@preserve bytes while done < length(bytes)
        start = pointer(bytes, done + 1)
        size = min(length(bytes) - done, 1 << 30)
        moved = if sending
            ccall(:write, Cssize_t, (Cint, Ptr{UInt8}, Csize_t), descriptor, start, size)
        else
            ccall(:read, Cssize_t, (Cint, Ptr{UInt8}, Csize_t), descriptor, start, size)
        end
        if moved > 0
            done += moved
        elseif moved == 0 || Libc.errno() != Libc.EINTR
            ccall(:_exit, Cvoid, (Cint,), 0)
        end
    end
    return bytes
end

function read_frame(descriptor::Cint)::Vector{UInt8}
    header = transfer!(descriptor, Vector{UInt8}(undef, 8), false)
    return transfer!(descriptor, Vector{UInt8}(undef, read_count(IOBuffer(header))), false)
end

function write_frame(descriptor::Cint, message::Dict{String, Any})::Nothing
    bytes = encode(message)
    header = IOBuffer()
    write(header, Int64(length(bytes)))
    transfer!(descriptor, take!(header), true)
    transfer!(descriptor, bytes, true)
    return nothing
end

"""
    serve(requests::Cint, replies::Cint)::Nothing

Answer requests until their pipe closes. Anything that arrives during a request interrupts it;
Python sends an empty frame, which is then skipped, so one that comes late does no harm.
"""
function serve(requests::Cint, replies::Cint)::Nothing
    interrupted = () -> is_readable(requests)
    emit = message -> write_frame(replies, message)
    while true
        frame = read_frame(requests)
        isempty(frame) && continue
        large = length(frame) > 1 << 24
        request = decode(frame)::Dict{String, Any}
        frame = nothing
        emit(handle_request(request, interrupted, emit))
        request = nothing
        # An idle worker should not sit on a large table.
        large && GC.gc()
    end
end
