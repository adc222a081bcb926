"What the precompiled package keeps: machine code on Julia 1.9 and later, inferred types before."
module Workload

using ..Optional: optional_part
using ..Fitting: Monitor, Problem, Settings
using ..Api: WARMED_UP, solve_auto
using ..Bridge: Channels, Message, decode, encode, fit_task, handle_request, is_readable
using ..Bridge: serve, write_frame

const X = [1.0 2.0; 2.5 1.5; 3.0 4.5; 4.0 1.25; 1.5 3.5; 3.5 2.75; 2.0 4.0; 1.25 1.0]
const LAW = 1.3 .* X[:, 1] ./ X[:, 2]
const TREE = Any["*", Any["const", 1.0], Any["x", 0]]
const OPERATORS = Any["+", "-", "*", "/", "sqrt", "exp", "log", "sin", "cos"]

function fit_request(method::String, y::Vector{Float64}; options...)::Message
    settings = Message(String(name) => value for (name, value) in options)
    settings["time_limit"] = 600.0
    return Message(
        "task" => "fit",
        "method" => method,
        "X" => X,
        "y" => y,
        "options" => settings,
    )
end

"Requests that reach the optional parts: knowledge of the formula, groups and errors in the inputs."
function optional_requests()::Vector{Message}
    call = Message("function" => 0, "arguments" => Any[Any["x", 1]])
    template = Message(
        "body" => Any["*", TREE, Any["x", 2]],
        "names" => Any["a"],
        "calls" => Any[call],
    )
    dimensions = Any[Any[1.0], Any[1.0], Any[0.0]]
    rough, work_limit = LAW .+ 0.01 .* sin.(1000 .* LAW), 100_000
    grouped(request::Message) = merge(request, Message("X" => [X repeat([1.0, 2.0], 4)]))
    return Message[
        fit_request("auto", rough; dimensions, monotone = Any[1, -1], work_limit),
        fit_request("auto", rough; template, work_limit),
        fit_request("auto", rough; x_errors = Any[fill(0.01, 8), nothing], work_limit),
        grouped(fit_request("auto", rough; groups = 2, work_limit)),
        grouped(fit_request("refit", rough; groups = 2, initial = TREE)),
    ]
end

"Requests that reach each method. Those for SCIP are left out where its library is not named."
function requests()::Vector{Message}
    # Nothing fits this target, so the search goes through all of its stages.
    noise = sin.(1000 .* LAW)
    native = Message[
        fit_request("auto", LAW; work_limit = 100_000, seed = 1),
        fit_request("auto", noise; work_limit = 5_000_000, operators = OPERATORS),
        fit_request("refit", LAW; initial = TREE),
        Message("task" => "evaluate", "tree" => TREE, "X" => X),
    ]
    append!(native, optional_requests())
    haskey(ENV, "PYSTRECH_LIBSCIP") || return native
    limits = (max_depth = 1, node_limit = 20)
    scip = Message[
        fit_request("minlp", LAW; operators = OPERATORS, limits...),
        fit_request("strech", LAW; integer_constants = true, limits...),
        fit_request("auto", LAW; certify = true, work_limit = 1000, limits...),
    ]
    return [native; scip]
end

"Serve the requests as a bridge would, and return the messages of those that failed."
function run_workload()::Vector{String}
    failures = String[]
    for request in requests()
        answer = handle_request(decode(encode(request)), () -> false, encode)
        encode(answer)
        answer["kind"] == "reply" || push!(failures, answer["message"])
    end
    precompile(serve, (Cint, Cint))
    precompile(is_readable, (Cint,))
    precompile(write_frame, (Cint, Message))
    # The package keeps its globals, and each process still has a little to compile.
    empty!(WARMED_UP)
    empty!(optional_part(:Knowledge).WARMED_UP)
    empty!(optional_part(:Groups).WARMED_UP)
    return failures
end

"Before 1.9 a package keeps only inferred code, and only of what has not been run."
function infer_default_fit()::Nothing
    precompile(serve, (Cint, Cint))
    precompile(handle_request, (Message, Any, Any))
    precompile(fit_task, (Message, Channels))
    precompile(solve_auto, (Problem, Settings, Monitor))
    return nothing
end

# A system image is not incremental, and has a workload of its own.
if ccall(:jl_generating_output, Cint, ()) == 1 && Base.JLOptions().incremental == 1
    if haskey(ENV, "PYSTRECH_TEST_WORKLOAD")
        failures = run_workload()
        isempty(failures) || error("the workload failed: ", join(failures, "; "))
    elseif VERSION >= v"1.9"
        # A request that fails here only stays uncompiled.
        run_workload()
    else
        infer_default_fit()
    end
end

end
