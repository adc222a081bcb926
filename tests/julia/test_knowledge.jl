# Units, templates and shape in the engine. tests/test_knowledge_properties.py checks them independently.

module TestKnowledge

using Test
using ..STreCH
using ..STreCH.Expressions:
    ADD,
    CONSTANT,
    DIVIDE,
    EXP,
    LOG,
    MULTIPLY,
    OPERATORS,
    POWER,
    SIN,
    SUBTRACT
using ..STreCH.Expressions:
    Inputs,
    Tape,
    arity,
    constant,
    constants,
    evaluate,
    number,
    tree_to_data,
    variable
using ..STreCH.Fitting: Dataset, Generator, INFEASIBLE, Settings, uniform!
using ..STreCH.Knowledge:
    Known,
    NO_BREACH,
    admits,
    enclose,
    examine,
    for_intervals,
    parameter_dimensions,
    price

const x, z, w = variable(1), variable(2), variable(3)
leaf(value) = value isa Tree ? value : constant(Float64(value))
for (name, op) in (
        (:add, ADD),
        (:sub, SUBTRACT),
        (:mul, MULTIPLY),
        (:over, DIVIDE),
        (:pow, POWER),
    )
    @eval $name(a, b) = Tree($op, leaf(a), leaf(b))
end

function table(rows, columns, seed = 1)
    generator = Generator(seed)
    return [1 + 2 * uniform!(generator) for _ in 1:rows, _ in 1:columns]
end

known(columns; options...) = Known(
    Dataset(table(8, columns), ones(8)),
    Settings(String(k) => v for (k, v) in options)
)
found(X, y; options...) = search(
    X,
    y;
    threads = 1,
    work_limit = 20_000_000,
    time_limit = 600,
    options...,
)

@testset "dimensions balance" begin
    # A length, a time and a length give a speed.
    speed = known(3; dimensions = [[1, 0], [0, 1], [1, 0], [1, -1]])
    @test price(speed, mul(2, over(add(x, w), z))) == 0
    @test price(speed, over(add(x, z), z)) == Inf
    @test price(speed, mul(over(x, z), Tree(EXP, x))) == Inf
    @test price(speed, mul(over(x, z), Tree(LOG, x))) == Inf
    @test price(speed, mul(over(x, z), pow(over(x, w), 0.7))) == 0
    @test price(speed, over(pow(x, 1.0), z)) == Inf
    decay = mul(3, Tree(EXP, mul(-1, z)))
    @test 0 < price(speed, mul(3, x)) < price(speed, decay) < Inf
    @test parameter_dimensions(speed.units, Tape(decay)) == [[1, -1], [0, -1]]
    @test parameter_dimensions(speed.units, Tape(mul(2, pow(x, 0.25)))) ==
        [[0.75, -1], [0, 0]]
    @test price(speed, decay, ["a", "a"]) == Inf
    @test !admits(
        known(3; dimensions = [[1, 0], [0, 1], [1, 0], [1, -1]], dimensional_constants = 1),
        decay,
    )
end

@testset "intervals hold the values and slopes of $op" for op in filter(
        op -> arity(op) > 0,
        OPERATORS,
    )
    generator, bounded, wrong = Generator(2), 0, 0
    tree = arity(op) == 1 ? Tree(op, sub(x, 0.2)) : Tree(op, x, sub(1, mul(x, x)))
    for _ in 1:200
        low = 4 * uniform!(generator) - 2
        points = collect(range(low, low + uniform!(generator)^2 + 0.01; length = 21))
        values = tree(reshape(points, :, 1))
        value, slope = enclose(for_intervals(tree), points[1:1], points[end:end], 1)
        all(isfinite, value) || continue
        bounded += 1
        rises = diff(values) ./ diff(points)
        wrong += !(
            value[1] - 1.0e-9 <= minimum(values) && maximum(values) <= value[2] + 1.0e-9
        )
        wrong += minimum(rises) < slope[1] - 1.0e-6 || maximum(rises) > slope[2] + 1.0e-6
    end
    @test wrong == 0
    @test bounded > 10
end

@testset "a shape is proven or its breach found" begin
    test = known(1; monotone = [1], target_bounds = [0, 1], domain = [[0, 1000]]).test
    @test examine(test, over(mul(0.99, x), add(0.001, x))) == (NO_BREACH, true)
    @test examine(test, sub(number(1.0), Tree(EXP, mul(-2, x)))) == (NO_BREACH, true)
    @test examine(test, over(mul(1.01, x), add(1, x)))[1].size > 0.008
    # A dip and a pole that fall between all the points of a probe.
    dip = Tree(EXP, mul(-1.0e4, pow(sub(x, 333.333), number(2.0))))
    @test examine(test, sub(add(0.5, mul(1.0e-4, x)), mul(0.01, dip)))[1] !== NO_BREACH
    finite = known(2; domain = [[0, 5], [1, 2]]).test
    @test examine(finite, over(1.0e-9, pow(sub(x, mul(1.37, z)), number(2.0))))[1].size ==
        Inf
    @test examine(finite, over(1, add(x, z)))[2]
end

@testset "units find a law of more columns than the rows could place" begin
    X = table(4, 5)
    y = X[:, 1] .*
        X[:, 2].^2 ./
        (X[:, 3] .* X[:, 4] .* X[:, 5]) .*
        (1 .+ 0.02 .* [1, -1, -1, 1])
    dimensions = [[[j == i for j in 1:5] for i in 1:5]; [[1, 2, -1, -1, -1]]]
    other = table(20, 5, 7)
    ratios = best(found(X, y; dimensions)).tree(other) .*
        other[:, 3] .*
        other[:, 4] .*
        other[:, 5] ./
        (other[:, 1] .* other[:, 2].^2)
    @test all(ratio -> abs(ratio - 1) < 0.03, ratios)
end

@testset "a logarithm takes a constant inside" begin
    X = table(12, 1)
    outcome = found(X, 1.5 .+ 0.7 .* log.(X[:, 1]); dimensions = [[1, 0], [0, 1]])
    @test sort(constants(best(outcome).tree)) ≈ [0.7, exp(1.5 / 0.7)]
    @test isempty(
        found(
            X,
            X[:, 1];
            dimensions = [[1, 0], [0, 1]],
            dimensional_constants = 0,
            work_limit = 100_000,
        ).candidates,
    )
end

call(f, arguments...) = Settings(
    "function" => f,
    "arguments" => Any[tree_to_data(a) for a in arguments]
)
template(body, names, calls...) = Settings(
    "body" => tree_to_data(body),
    "names" => Any[names...],
    "calls" => Any[calls...],
)

@testset "a template's gaps are filled from their own arguments" begin
    X = table(40, 3)
    y = X[:, 1].^2 .* exp.(-2.7 ./ X[:, 2]) .+ 1.3 ./ X[:, 3]
    body = add(mul(variable(4), Tree(EXP, over(1, z))), variable(5))
    chosen = best(found(X, y; template = template(body, ["E"], call(0, x), call(1, w))))
    @test chosen.train_mse < 1.0e-20
    @test constants(chosen.tree)[findfirst(==("E"), chosen.parameters)] ≈ -2.7
    @test chosen.tree.left.left == pow(x, number(2.0))
end

@testset "one function may be called twice, on any arguments" begin
    X, f = table(40, 3), u -> exp(0.55) * u / (log(1.85) + u)
    y = f.(X[:, 1] .* X[:, 2]) .* sin.(X[:, 3]) .+ f.(X[:, 3])
    body = add(mul(variable(4), Tree(SIN, w)), variable(5))
    chosen = best(found(
        X,
        y;
        template = template(body, [], call(0, mul(x, z)), call(0, w)),
    ))
    @test chosen.train_mse < 1.0e-20
    @test length(unique(chosen.parameters)) == 2 && length(chosen.parameters) == 4
end

@testset "noise does not carry a fit past a bound" begin
    X = reshape(collect(0.5:0.5:8), :, 1)
    y = 1.02 .* X[:, 1] ./ (1.3 .+ X[:, 1]) .+ 0.01 .* sin.(50 .* X[:, 1])
    grid = reshape(collect(0:0.05:1000), :, 1)
    @test !(maximum(best(found(X, y)).tree(grid)) <= 1)
    outcome = found(X, y; target_bounds = [0, 1], monotone = [1], domain = [[0, 1000]])
    @test best(outcome).train_mse < 2.0e-4
    for candidate in [outcome.candidates; outcome.rivals]
        values = candidate.tree(grid)
        @test all(value -> -1.0e-11 <= value <= 1 + 1.0e-11, values) &&
            minimum(diff(values)) > -1.0e-11
    end
end

@testset "a required column is in every formula" begin
    X = table(20, 2)
    outcome = found(X, 2.3 .* X[:, 1]; required = [1])
    @test best(outcome).train_mse < 1.0e-20
    @test all(
        c -> 2 in STreCH.Evidence.tree_columns(c.tree),
        [outcome.candidates; outcome.rivals],
    )
end

end
