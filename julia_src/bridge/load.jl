# Loading the engine, for either bridge. pystrech/_runtime/package.py is the other side.
#
# To Julia, a folder on LOAD_PATH that holds STreCH.jl is a package without a project file. So it
# needs nothing installed, and what it imports later comes from the active project.

"Call `f()` while STreCH can be found, and its compiled form belongs in `depot`."
function with_engine_paths(f::Function, depot::String)::Any
    pushfirst!(LOAD_PATH, dirname(@__DIR__))
    pushfirst!(DEPOT_PATH, depot)
    try
        return f()
    finally
        popfirst!(DEPOT_PATH)
        popfirst!(LOAD_PATH)
    end
end

"Compile the package into `depot`."
function precompile_engine(depot::String)::Nothing
    with_engine_paths(() -> Base.compilecache(Base.PkgId("STreCH")), depot)
    return nothing
end

"Define STreCH in this module: as the package in `depot`, or else, as for `\"\"`, from its source."
function load_engine(depot::String)::Nothing
    if !isempty(depot)
        try
            with_engine_paths(() -> Core.eval(@__MODULE__, :(import STreCH)), depot)
            return nothing
        catch failure
            # Julia has found the package stale, and cannot write another.
            failure isa InterruptException && rethrow()
        end
    end
    Base.include(@__MODULE__, joinpath(dirname(@__DIR__), "STreCH.jl"))
    return nothing
end
