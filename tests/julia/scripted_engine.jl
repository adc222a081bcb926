# For test_worker.py: the real transport under an engine that misbehaves on request, and that
# starts in a moment.

module STreCH

include(joinpath(@__DIR__, "..", "..", "julia_src", "bridge", "wire.jl"))
include(joinpath(@__DIR__, "..", "..", "julia_src", "bridge", "pipes.jl"))

message(kind, value) = Dict{String, Any}("kind" => kind, "value" => value)

function handle_request(request, interrupted, emit)
    act = request["act"]
    pid = Int(getpid())
    act == "compile forever" && (write(request["file"], string(pid)); Libc.systemsleep(600))
    emit(message("started", nothing))
    emit(message("event", Dict{String, Any}("pid" => pid)))
    if act == "work"
        while !interrupted()
            Libc.systemsleep(0.01)
        end
    elseif act == "hang"
        Libc.systemsleep(600)
    elseif act == "crash"
        error("a scripted fault")
    elseif act == "chatter"
        ccall(:puts, Cint, (Cstring,), "noise"^100_000)
        Libc.flush_cstdio()
        println(stderr, "noise")
    end
    status = interrupted() ? "interrupted" : "done"
    return message("reply", merge(request, Dict("pid" => pid, "status" => status)))
end

end
