# The code for JuMP and juliacall cannot be loaded without them. Its names can still be checked.

"Every expression in `node`, itself included."
function subexpressions(node, found = Expr[])
    node isa Expr || return found
    push!(found, node)
    foreach(child -> subexpressions(child, found), node.args)
    return found
end

"The name that a signature, a type's heading or an assignment's left side defines."
defined_name(node) = node isa Expr ? defined_name(node.args[1]) : node

"The names that `files` take from the engine but it lacks, and those that they call but never get."
function unknown_names(files)
    source = joinpath(@__DIR__, "..", "..", "julia_src")
    code = [
        Meta.parse("begin\n$(read(joinpath(source, file), String))\nend")
        for file in files
    ]
    nodes = subexpressions(Expr(:block, code...))
    known, unknown = Set{Any}([:include, :ccall]), Set{Symbol}()
    for node in nodes
        if node.head in (:using, :import) && node.args[1].head == :(:)
            path, taken = node.args[1].args[1].args, node.args[1].args[2:end]
            for name in map(defined_name, taken)
                is_there = path[1] != :. || isdefined(getfield(STreCH, path[end]), name)
                push!(is_there ? known : unknown, name)
            end
        elseif node.head in (:function, :(=), :(::))
            push!(known, defined_name(node.args[1]))
        elseif node.head == :struct
            push!(known, defined_name(node.args[2]))
        end
    end
    for node in nodes
        name = node.head == :call ? node.args[1] : nothing
        name isa Symbol &&
            !(name in known) &&
            !isdefined(Base, name) &&
            push!(unknown, name)
    end
    return unknown
end

@testset "optional code names what it takes" begin
    jump = ["jump/module.jl", "jump/model.jl", "jump/backend.jl", "jump/user_model.jl"]
    @test unknown_names(jump) == Set{Symbol}()
    @test unknown_names(["bridge/juliacall.jl"]) == Set{Symbol}()
    @test :dlopen in unknown_names(["jump/backend.jl"])
end
