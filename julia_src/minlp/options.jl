# The options of the MINLP.

"""
    MinlpOptions(settings)

`improved` chooses Imp over Coz, and `redundancy` and `symmetry` the optional constraints.
`value_bound` is v_up, or 0 to take it from the data. `model_path` is empty for no file.
`initial_depth` is the depth of STreCH's initial problem.
"""
mutable struct MinlpOptions
    improved::Bool
    redundancy::Bool
    symmetry::Bool
    node_limit::Int
    size_penalty::Float64
    min_constant::Float64
    min_operand::Float64
    value_bound::Float64
    tuned::Bool
    parameters::Vector{Pair{String, Any}}
    model_path::String
    backend::String
    initial_depth::Int
end

const MODEL_FORMATS = [".cip", ".gms", ".nl"]

function MinlpOptions(settings::Settings)::MinlpOptions
    name = lowercase(take_text!(settings, "formulation", "imp-f"))
    if !(length(name) == 5 && first(name, 4) in ("imp-", "coz-") && last(name) in "frsn")
        reject_setting(
            "formulation",
            "imp-f, imp-r, imp-s, imp-n, coz-f, coz-r, coz-s or coz-n",
        )
    end
    preset = take_text!(settings, "scip_preset", "tuned")
    preset in ("tuned", "stock") || reject_setting("scip_preset", "tuned or stock")
    path = take_text!(settings, "write_model", "")
    if !isempty(path) && !(splitext(path)[2] in MODEL_FORMATS)
        reject_setting("write_model", "a path that ends in .cip, .gms or .nl")
    end
    return MinlpOptions(
        startswith(name, "imp"),
        last(name) in "fr",
        last(name) in "fs",
        take_integer!(settings, "node_limit", UNLIMITED, 1),
        take_finite!(settings, "size_penalty", 0.0),
        take_finite!(settings, "min_constant", 1 / (4 * pi)),
        take_finite!(settings, "min_operand", 0.01),
        take_finite!(settings, "value_bound", 0.0),
        preset == "tuned",
        take_parameters!(settings),
        path,
        take_text!(settings, "backend", "direct"),
        take_integer!(settings, "initial_depth", 2),
    )
end

function take_finite!(settings::Settings, name::String, default::Float64)::Float64
    value = take_real!(settings, name, default)
    return isfinite(value) ? value : reject_setting(name, "finite")
end

function take_parameters!(settings::Settings)::Vector{Pair{String, Any}}
    given = take_setting!(settings, "scip_params")
    parameters = Pair{String, Any}[]
    given === nothing && return parameters
    given isa AbstractDict ||
        reject_setting("scip_params", "a mapping from names to values")
    for (name, value) in given
        push!(parameters, Pair{String, Any}(string(name)::String, value))
    end
    return parameters
end

function Base.copy(options::MinlpOptions)::MinlpOptions
    return MinlpOptions(Any[getfield(options, i) for i in 1:fieldcount(MinlpOptions)]...)
end
