# Runs every test_*.jl beside this file, or those whose names contain one of the arguments.

using Test

include(joinpath(@__DIR__, "..", "..", "julia_src", "STreCH.jl"))
using .STreCH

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
