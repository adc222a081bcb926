# The parts that weigh a formula on measured data. tests/test_faults.py tests them as a whole.

module TestEvidence

using Test
using ..STreCH
using ..Internals
using ..Internals: ADD, DIVIDE, EXP, LOG, MULTIPLY, POWER, SQRT, SUBTRACT
using ..Internals: constant, number, variable

const S = Internals
const x = variable(1)
const GRID = collect(range(1.0, 10.0; length = 30))
const LINE = Tree(ADD, Tree(MULTIPLY, constant(1.0), x), constant(1.0))

"Noise of unit variance."
function noise(count, seed)
    generator = S.Generator(seed)
    return [sum(S.uniform!(generator) for _ in 1:12) - 6 for _ in 1:count]
end

table(xs, y) = S.Dataset(reshape(xs, :, 1), y)

function observed(xs, y; robust = true)
    return S.Observations(
        S.Problem(table(xs, y), nothing, S.Settings(), "auto"),
        robust,
        true,
    )
end

appraised(observations, tree) = S.appraise(
    observations,
    S.Proposal(tree, 0.0, 0.0, true),
    50,
)

@testset "the last digit is found in any unit, and none where there is none" begin
    values = round.(GRID .+ noise(30, 1); digits = 2)
    @test S.last_digit(values) ≈ 0.01
    @test S.last_digit(2.54 .* values .+ 32) ≈ 0.0254
    @test S.last_digit(noise(30, 1)) == 0
end

@testset "copies count once, and coarse replicates do not" begin
    y = GRID .+ noise(30, 2)
    @test S.row_count(observed([GRID; GRID], [y; y]).problem.train) == 30
    coarse = round.(3 .* GRID)
    @test S.row_count(
        observed([GRID; GRID; GRID], [coarse; coarse; coarse .+ 1]).problem.train,
    ) ==
        90
end

@testset "a typo is set aside, and a peak of the same height is not" begin
    y = 2 .* GRID .+ 1 .+ 0.05 .* noise(30, 3)
    bumped(rows) = y .+ 8 .* in.(1:30, Ref(rows))
    strays(y; options...) = appraised(
        observed(GRID, y; options...),
        LINE,
    ).candidate.outliers
    @test strays(y) == []
    @test strays(bumped([4, 17, 25])) == [4, 17, 25]
    @test strays(bumped([16, 17, 18])) == []
    @test strays(bumped([4, 17, 25]); robust = false) == []
end

@testset "residuals drift about a random walk, and not about noise" begin
    steps = noise(100, 4)
    correlation(y) = appraised(observed(collect(1.0:100.0), y), constant(1.0)).correlation
    @test correlation(cumsum(steps)) > 0.8
    @test correlation(steps) == 0
end

@testset "an oscillation shows its period" begin
    @test S.oscillation_period(sin.(2pi .* GRID ./ 1.7) .+ 0.2 .* noise(30, 5), GRID) ≈
        1.7 rtol = 0.03
    @test isnan(S.oscillation_period(noise(30, 5), GRID))
end

@testset "a pole or a gap between the rows is found, and a removable one is none" begin
    data, shifted = table(GRID, GRID), Tree(SUBTRACT, x, constant(4.321))
    @test S.singular_point(Tree(DIVIDE, x, shifted), data) ≈ [4.321]
    gap = Tree(SQRT, Tree(SUBTRACT, Tree(POWER, shifted, number(2.0)), constant(0.003)))
    @test S.singular_point(gap, data)[1] ≈ 4.321 atol = 0.06
    @test isempty(S.singular_point(Tree(DIVIDE, Tree(S.SIN, shifted), shifted), data))
    @test isempty(S.singular_point(Tree(DIVIDE, x, Tree(ADD, x, constant(4.321))), data))
end

form(tree) = S.form_of(tree, S.column_forms(table(GRID, GRID)))

@testset "a formula is scale-free just when other units leave its form" begin
    times(tree) = Tree(MULTIPLY, constant(1.5), tree)
    bound = [
        times(Tree(DIVIDE, x, Tree(ADD, number(1.0), x))),
        times(Tree(EXP, x)),
        Tree(EXP, times(x)),
        times(Tree(LOG, x)),
    ]
    for tree in bound
        @test !S.is_scale_free(form(tree))
        @test S.scale_free(form(tree)).constants == 2
    end
    @test S.is_scale_free(form(LINE))
    @test S.is_scale_free(form(Tree(ADD, times(Tree(LOG, x)), constant(1.0))))
end

@testset "odd shapes cost more than plain ones" begin
    bent = Tree(ADD, number(1.0), Tree(EXP, Tree(MULTIPLY, constant(-0.5), x)))
    @test S.oddness(form(Tree(DIVIDE, constant(2.0), bent))) == 0
    @test 0 <
        S.oddness(form(Tree(LOG, bent))) <
        S.oddness(form(Tree(SQRT, Tree(LOG, bent))))
end

@testset "a line's band is the textbook's" begin
    y = 2 .* GRID .+ 9 .+ 0.3 .* noise(30, 6)
    observations = observed(GRID, y)
    candidate = S.banded(appraised(observations, LINE), observations).candidate
    design = [GRID ones(30)]
    variance = sum(abs2, y - design * (design \ y)) / 28
    @test sum(d * d' for d in candidate.band.factor) ≈ variance * inv(design' * design)
    @test candidate.band.freedom == 28
end

# A value for each kind of constant at which its family shows its shape over `GRID`.
const TYPICAL = Dict(
    S.LINEAR => 1.3,
    S.RATE => 0.23,
    S.SIZE => 3.7,
    S.BARRIER => 6.1,
    S.LOCATION => 5.2,
    S.BREADTH => 1.1,
    S.EXPONENT => 1.7,
    S.STEEPNESS => 1.9,
    S.FREQUENCY => 1.6,
    S.PHASE => 0.8,
)

@testset "every family is fitted to its own curve from no start" begin
    settings = S.Settings(
        "operators" => split("+ - * / sqrt exp log sin cos tanh") .|> String,
    )
    space, missed = S.Problem(table(GRID, GRID), nothing, settings, "auto").space, String[]
    for family in S.FAMILIES
        names = unique(family.parameters)
        values = [
            TYPICAL[role] * (endswith(name, "2") ? 4 : 1)
            for (name, role) in zip(names, family.roles)
        ]
        y = S.with_constants(family.tree, values[indexin(family.parameters, names)])(
            reshape(GRID, :, 1),
        )
        data = table(GRID, y)
        found = S.family_proposals(
            [family],
            data,
            1,
            0.0,
            S.Likelihood(data, S.ABSOLUTE),
            space,
            S.Monitor(Inf),
        )
        length(found) == 1 &&
            isapprox(found[1].tree(reshape(GRID, :, 1)), y; rtol = 1.0e-6) ||
            push!(missed, family.name)
    end
    @test missed == String[]
end

@testset "a switch has no values in between to measure or to probe" begin
    switch = Float64.(isodd.(1:30))
    y = 3 .* GRID .+ 2 .* switch .+ 0.05 .* noise(30, 11)
    law = Tree(ADD, LINE, Tree(MULTIPLY, constant(1.0), variable(2)))
    for (column, few) in ((switch, false), (switch .+ 1, true))
        data = S.Dataset([GRID column], y)
        observations = S.Observations(
            S.Problem(data, nothing, S.Settings(), "auto"),
            true,
            true,
        )
        found, _ = S.cautions(observations, appraised(observations, law))
        @test any(entry -> entry["kind"] == "few_levels", found) == few
        @test all(isinteger, S.probe_points(data)[:, 2]) == !few
    end
end

end
