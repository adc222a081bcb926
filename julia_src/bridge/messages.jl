# Results as the plain data that Python reads. Where the engine has NaN or -1, Python has None.

const Message = Dict{String, Any}

optional(value::Float64)::Union{Nothing, Float64} = isnan(value) ? nothing : value

function band_data(band::Band)::Message
    data = Message()
    data["tree"] = tree_to_data(band.tree)
    data["factor"] = Any[Any[entry for entry in direction] for direction in band.factor]
    data["freedom"] = isfinite(band.freedom) ? band.freedom : nothing
    data["noise"] = band.noise
    data["noise_kind"] = noise_name(band.noise_kind)
    data["drift"] = band.drift
    return data
end

function candidates_data(candidates::Vector{Candidate})::Vector{Any}
    listed = Any[]
    for candidate in candidates
        data = Message()
        data["tree"] = tree_to_data(candidate.tree, candidate.standard_errors)
        data["size"] = candidate.size
        data["train_mse"] = candidate.train_mse
        data["validation_mse"] = optional(candidate.validation_mse)
        data["score"] = candidate.score
        data["family"] = isempty(candidate.family) ? nothing : candidate.family
        data["parameters"] = Any[name for name in candidate.parameters]
        data["outliers"] = Any[row - 1 for row in candidate.outliers]
        data["band"] = candidate.band === nothing ?
            nothing :
            band_data(candidate.band::Band)
        push!(listed, data)
    end
    return listed
end

function trace_data(trace::Vector{Iteration})::Vector{Any}
    listed = Any[]
    for (index, iteration) in enumerate(trace)
        data = Message()
        data["iteration"] = index
        data["tree"] = tree_to_data(iteration.tree)
        data["train_mse"] = iteration.train_mse
        data["seconds"] = iteration.seconds
        data["distance_min"] = iteration.distance_min
        data["distance_max"] = iteration.distance_max
        data["fix_level"] = iteration.fix_level
        data["node_limit"] = iteration.node_limit
        data["nodes"] = iteration.nodes
        push!(listed, data)
    end
    return listed
end

function front_data(seconds::Float64, candidates::Vector{Candidate})::Message
    data = Message()
    data["seconds"] = seconds
    data["candidates"] = candidates_data(candidates)
    if !isempty(candidates)
        chosen = best(candidates)
        data["chosen"] = findfirst(candidate -> candidate === chosen, candidates) - 1
    end
    return data
end

function outcome_data(outcome::Outcome)::Message
    data = front_data(outcome.seconds, outcome.candidates)
    data["status"] = status_name(outcome.status)
    data["lower_bound"] = optional(outcome.lower_bound)
    data["nodes"] = outcome.nodes < 0 ? nothing : outcome.nodes
    data["trace"] = trace_data(outcome.trace)
    data["diagnostics"] = outcome.diagnostics
    rivals = candidates_data(outcome.rivals)
    for (rival, probability) in zip(rivals, outcome.probabilities)
        (rival::Message)["probability"] = probability
    end
    isempty(rivals) || (data["rivals"] = rivals)
    return data
end

function envelope(kind::String, @nospecialize(value::Any))::Message
    message = Message()
    message["kind"] = kind
    message["value"] = value
    return message
end

"An `ArgumentError` is the user's mistake; anything else is the engine's."
function error_message(@nospecialize(problem::Any))::Message
    input = problem isa ArgumentError
    text = input ? problem.msg : "the Julia engine failed: " * sprint(showerror, problem)
    message = envelope("error", nothing)
    message["input"] = input
    message["message"] = String(first(split(text, '\n')))
    return message
end
