# Every record of an operator against its own value, and users' functions likewise.

module TestOperators

using Test
using ..STreCH
using ..Internals
using ..Internals: MULTIPLY, Inputs, apply, constant, derivatives, inverses, variable

const S = Internals

definition(name, arity, body) = Dict{String, Any}(
    "name" => name,
    "arity" => arity,
    "body" => body,
)

const U, V = Any["x", 0], Any["x", 1]
const FUNCTIONS = S.functions_from_data(Any[
    definition("sat", 1, Any["/", U, Any["+", Any["number", 1.0], U]]),
    definition(
        "mix",
        2,
        Any["*", Any["call", "sat", U], Any["pow", V, Any["number", 2.0]]],
    ),
])
const ALL = [filter(op -> op.arity > 0, S.OPERATORS); FUNCTIONS]
const POINTS = [(0.3, 0.7), (0.8, 0.45)]

@testset "the record of $op agrees with its value" for op in ALL
    for (a, b) in POINTS
        y = apply(op, a, b)
        @test op.range[1] <= y <= op.range[2]
        by_left, by_right = derivatives(op, a, b, y)
        @test by_right ≈ (apply(op, a, b + 1.0e-7) - y) / 1.0e-7 atol = 1.0e-5
        op.arity == 2 &&
            @test by_left ≈ (apply(op, a + 1.0e-7, b) - y) / 1.0e-7 atol = 1.0e-5
        # From nearby, the inverse leads back, unless the operand has no effect.
        op != S.POWER && by_right != 0 && @test inverses(op, a, b + 0.05, y)[2] ≈ b
        op.arity == 2 && by_left != 0 && @test inverses(op, a + 0.05, b, y)[1] ≈ a
        op.parity == S.NO_PARITY || @test apply(op, a, -b) ≈ (op.parity == S.ODD ? -y : y)
        op.dimensions == S.ALIKE && @test apply(op, 3a, 3b) ≈ 3y
    end
    for odd in (NaN, Inf, -Inf, 0.0, -2.0, 1.0e300)
        y = apply(op, odd, odd)
        @test isnan(odd) <= isnan(y)
        @test (derivatives(op, odd, odd, y), inverses(op, 1.0, 1.0, odd)) isa
            NTuple{2, NTuple{2, Float64}}
    end
end

@testset "the tape differentiates through $op" for op in ALL
    X = reshape([0.11, 0.23, 0.37, 0.45, 0.62], 5, 1)
    inside = Tree(MULTIPLY, constant(1.3), variable(1))
    tree = op.arity == 1 ? Tree(op, inside) : Tree(op, inside, constant(0.7))
    tape = S.Tape(tree)
    S.forward!(tape, Inputs(X), 1, 5)
    fill!(tape.adjoints, 1.0)
    S.backward!(tape, false)
    for (j, slot) in enumerate(tape.slots)
        moved = S.constants(tree)
        moved[j] += 1.0e-7
        slope = (S.with_constants(tree, moved)(X) - tree(X)) / 1.0e-7
        @test tape.adjoints[S.offset(tape, slot) .+ (1:5)] ≈ slope rtol = 1.0e-5
    end
    @test S.tree_from_data(S.tree_to_data(tree), FUNCTIONS) == tree
end

@testset "a user's function computes its body" begin
    @test apply(FUNCTIONS[2], 3.0, 2.0) == 3.0
    @test_throws ArgumentError S.functions_from_data(Any[definition("f", 1, V)])
end

@testset "the MINLP's constraints for $op hold at its value alone" for op in filter(
        S.can_state,
        ALL,
    )
    X = [0.3 0.7; 0.8 0.45]
    tree = op.arity == 1 ? Tree(op, variable(2)) : Tree(op, variable(1), variable(2))
    settings = S.Settings(
        "operators" => [op.name],
        "max_depth" => 1,
        "formulation" => "imp-n",
    )
    problem = S.Problem(S.Dataset(X, tree(X)), nothing, settings, "minlp")
    f = S.formulate(problem, S.MinlpOptions(settings))
    x = S.tree_values(f, tree)
    @test S.violations(f.program, x) == String[]
    for change in (0.05, -0.05)
        moved = copy(x)
        moved[S.position_of(S.v(f, 1, 1))] += change
        families = S.violations(f.program, moved)
        @test any(
            family -> startswith(family, S.label_name(op)) ||
                startswith(family, "argument"),
            families,
        )
    end
end

end
