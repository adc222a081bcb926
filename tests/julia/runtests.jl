# Runs every test_*.jl beside this file, or those whose names contain one of the arguments.

using Test

include(joinpath(@__DIR__, "..", "..", "julia_src", "STreCH.jl"))
using .STreCH

"The engine's modules, each before those that may take from it."
const MODULES = let search = STreCH.Search
    [
        STreCH.Expressions,
        STreCH.Fitting,
        STreCH.Evidence,
        STreCH.Refitting,
        STreCH.Heuristic,
        search.Tuning,
        search.Banks,
        search.Screening,
        search.Moves,
        search.Families,
        search.Selecting,
        search,
        STreCH.Minlp,
        STreCH.Api,
        STreCH.Bridge,
        STreCH.Optional.optional_part(:Knowledge),
        STreCH.Optional.optional_part(:Groups),
    ]
end

"Every name of every module, for tests of the engine's parts."
module Internals
for home in Main.MODULES, name in names(home; all = true)
    isdefined(home, name) && !isdefined(@__MODULE__, name) && Base.isidentifier(name) ||
        continue
    @eval const $name = $(getfield(home, name))
end
end

wanted(file) = isempty(ARGS) || any(part -> occursin(part, file), ARGS)

@testset "STreCH" begin
    for file in readdir(@__DIR__)
        if startswith(file, "test_") && wanted(file)
            @testset "$file" begin
                include(file)
            end
        end
    end
end
