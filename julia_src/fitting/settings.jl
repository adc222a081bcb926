# Options as they arrive from Python or from keywords, taken out one by one with their types.

"Options by name. Each part of the engine takes its own; what is left over is a mistake."
const Settings = Dict{String, Any}

@noinline function reject_setting(name::String, wanted::String)::Union{}
    throw(ArgumentError("$name must be $wanted"))
end

"Remove and return the option `name`, or `nothing` where it was not given."
take_setting!(settings::Settings, name::String)::Any = pop!(settings, name, nothing)

function take_integer!(settings::Settings, name::String, default::Int, least::Int = 0)::Int
    value = take_setting!(settings, name)
    value === nothing && return default
    value isa Real && isinteger(value)::Bool && (value >= least)::Bool ||
        reject_setting(name, "a whole number of at least $least")
    return Int(value)::Int
end

"Take a number that is not negative."
function take_real!(settings::Settings, name::String, default::Float64)::Float64
    value = take_setting!(settings, name)
    value === nothing && return default
    value isa Real && (value >= 0)::Bool || reject_setting(name, "a number of at least 0")
    return Float64(value)::Float64
end

function take_flag!(settings::Settings, name::String, default::Bool)::Bool
    value = take_setting!(settings, name)
    value === nothing && return default
    return value isa Bool ? value : reject_setting(name, "true or false")
end

function take_text!(settings::Settings, name::String, default::String)::String
    value = take_setting!(settings, name)
    value === nothing && return default
    value isa Union{AbstractString, Symbol} || reject_setting(name, "text")
    return String(value)::String
end

"Take a list whose items are all of type `T`; `nothing` where it was not given."
function take_list!(settings::Settings, name::String, T::Type)::Union{Nothing, Vector{Any}}
    value = take_setting!(settings, name)
    value === nothing && return nothing
    value isa Union{AbstractVector, Tuple} || reject_setting(name, "a list")
    items = Any[]
    for item in value
        item isa T ? push!(items, item) : reject_setting(name, "a list of $T")
    end
    return items
end

function reject_unused(settings::Settings, method::String)::Nothing
    for (name, value) in settings
        value === nothing || throw(ArgumentError("method $method has no option $name"))
    end
    return nothing
end
