# Julia finds a missing import only when the line runs. These tests find it in lines that no test runs.

module TestModules

using Test

globals!(found, ::Any) = found
globals!(found, reference::GlobalRef) = push!(found, reference)
globals!(found, expression::Expr) = foldl(globals!, expression.args; init = found)

function instance_methods(type)
    matches = Base._methods_by_ftype(Tuple{type, Vararg{Any}}, -1, Base.get_world_counter())
    return [VERSION < v"1.6" ? match[3] : match.method for match in matches]
end

"The globals that the methods of the functions of `home` refer to."
function references(home)
    found = Set{GlobalRef}()
    for name in names(home; all = true, imported = true)
        isdefined(home, name) && getfield(home, name) isa Union{Function, Type} || continue
        value = getfield(home, name)
        # A closure is a type here, and its methods are those of its instances.
        closure = value isa Type && value <: Function
        for method in (closure ? instance_methods(value) : methods(value))
            method.module == home && isdefined(method, :source) || continue
            foldl(globals!, Base.uncompressed_ast(method).code; init = found)
        end
    end
    return found
end

@testset "$home imports all it uses, from modules before it" for (place, home) in enumerate(
        Main.MODULES,
    )
    # Names with a # are the macros' own.
    used = filter(r -> Base.isidentifier(r.name), references(home))
    @test !isempty(used)
    @test [r.name for r in used if !isdefined(r.mod, r.name)] == Symbol[]
    later = Main.MODULES[(place + 1):end]
    @test [r.name for r in used if Base.binding_module(r.mod, r.name) in later] == Symbol[]
end

end
