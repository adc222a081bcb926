"Parts of the engine that are read only when a request needs them, which keeps a cold start short."
module Optional

"Each part's folder. A part may take from those before it, and from all the other modules."
const PARTS = [:Knowledge => "knowledge", :Groups => "groups"]

"The module `name`, loaded now if need be. Call into it through `Base.invokelatest`."
function optional_part(name::Symbol)::Module
    engine = parentmodule(@__MODULE__)
    for (part, folder) in PARTS
        Base.invokelatest(isdefined, engine, part) ||
            Base.include(engine, joinpath(@__DIR__, folder, "module.jl"))
        part == name && break
    end
    return Base.invokelatest(getfield, engine, name)::Module
end

"Call the function `entry` of the part `name`."
function call_optional(name::Symbol, entry::Symbol, @nospecialize(arguments::Any...))::Any
    callee = Base.invokelatest(getfield, optional_part(name), entry)
    return Base.invokelatest(callee, arguments...)
end

end
