using .STreCH.Minlp: BACKENDS, Backend, DirectBackend, INTEGER_VARIABLE, Program

"Stands in for the JuMP back end, and keeps what it is given."
struct RecordingBackend <: Backend
    programs::Vector{Program}
end

function STreCH.Minlp.load_program(backend::RecordingBackend, program::Program)
    push!(backend.programs, program)
    return STreCH.Minlp.load_program(DirectBackend(), program)
end

@testset "a warm-up shows JuMP each kind of constraint: $method" for method in [
        "minlp",
        "strech",
        "certify",
    ]
    programs = Program[]
    BACKENDS["recording"] = RecordingBackend(programs)
    try
        STreCH.Api.warm_up(method, "recording")
    finally
        delete!(BACKENDS, "recording")
    end
    @test Set(link.f for p in programs for link in p.links) == Set([:exp, :sin, :cos])
    @test any(x.kind == INTEGER_VARIABLE for p in programs for x in p.variables)
end
