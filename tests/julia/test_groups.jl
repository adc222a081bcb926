# One formula for several groups. tests/test_knowledge*.py test what Python makes of it.

module TestGroups

using LinearAlgebra: I, diag, logdet

include("grouped_requests.jl")

const LABELS = repeat(1:4; inner = 10)
const GRID = repeat(range(0.2, 5.0; length = 10), 4)
const X = [GRID LABELS]
const MEMBERS = Float64.(LABELS .== (1:4)')
const SIZES = [1.0, 1.7, 2.2, 3.1]
const DECAYS = SIZES[LABELS] .* exp.(-0.7 .* GRID) .+ 0.4 .+ 0.02 .* noise(40, 1)

@testset "a refit is the least squares of one slope and an intercept for each group" begin
    y = 2 .* GRID .+ SIZES[LABELS] .+ 0.1 .* noise(40, 2)
    answer, design = refitted(:(a * x + b), X, y; groups = 4), [GRID MEMBERS]
    solution = design \ y
    covariance = sum(abs2, y - design * solution) / 35 * inv(design' * design)
    @test kinds(answer) == ["const", "grouped"]
    @test vcat(estimates(answer)...) ≈ solution
    @test vcat(errors(answer)...) ≈ sqrt.(diag(covariance))
    band = chosen(answer)["band"]
    @test band["freedom"] ≈ 35
    for (group, factor) in enumerate(band["group_factors"])
        @test sum(d * d' for d in factor) ≈ covariance[[1, 1 + group], [1, 1 + group]]
    end
end

@testset "the groups' own constants are integrated out exactly where the formula is linear" begin
    y, spread, level = 2 .* GRID .+ SIZES[LABELS] .+ 0.1 .* noise(40, 3), 0.8, 0.1
    rows = Groups.Grouped(S.Dataset(X, y), 4)
    parts = [S.select_rows(rows.data, members) for members in rows.members]
    fitter = S.Fitter(S.Tape(S.read_formula!(String[], :(a * x + b))))
    start = Groups.GroupFit(fitter, parts, fill(ones(10), 4), [1.0, 1.0], level)
    start.varies[2], start.spread[2] = true, spread
    fit, is_minimum = Groups.descend(start, nothing, Groups.FINAL_FIT)
    covariance, design = I + (spread / level)^2 * MEMBERS * MEMBERS', [GRID ones(40)]
    normal = design' * (covariance \ design)
    centre = normal \ (design' * (covariance \ y))
    residuals, reduction = y - design * centre, Groups.Reduction(fit)
    @test is_minimum
    @test fit.centre ≈ centre
    @test Groups.objective(fit) ≈ residuals' * (covariance \ residuals)
    @test reduction.bits ≈ logdet(covariance) / (2 * log(2))
    @test reduction.normal ≈ vec(normal)
end

@testset "a group of one row is drawn to the others, and groups that agree share all" begin
    y = SIZES[LABELS] .* GRID .+ SIZES[5 .- LABELS] .+ 0.05 .* noise(40, 4)
    answer = refitted(:(a * x + b), [X; 2.0 5], [y; 6.0]; groups = 5)
    @test "thin_groups" in findings(answer)
    @test 1 < estimates(answer)[1][5] < 3.1
    @test errors(answer)[1][5] > 10 * errors(answer)[1][1]
    alike = refitted(:(a * x + b), X, 2 .* GRID .+ 1 .+ 0.05 .* noise(40, 4); groups = 4)
    @test (kinds(alike), findings(alike)) == (["const", "const"], ["all_shared"])
end

@testset "a refit names constants that cannot be separated" begin
    answer = refitted(:(a * b * exp(-k * x) + c), X, DECAYS; groups = 4)
    @test "inseparable" in findings(answer)
    @test all(abs.(estimates(answer)[3] .- 0.7) .< 0.05)
end

@testset "the search finds the law, what it shares, and a stray" begin
    y = copy(DECAYS)
    y[14] += 0.6
    # The rows of a group need not stand together.
    order = sortperm(noise(40, 5))
    answer = searched(X[order, :], y[order]; groups = 4)
    @test chosen(answer)["family"] == "decay to a level"
    @test kinds(answer) == ["grouped", "const", "const"]
    @test estimates(answer)[1] ≈ SIZES rtol = 0.03
    @test order[chosen(answer)["outliers"] .+ 1] == [14]
    @test answer["diagnostics"]["verdict"] == "law"
    @test searched(X[order, :], y[order]; groups = 4)["candidates"] == answer["candidates"]
end

@testset "levels that differ are no law" begin
    answer = searched(X, SIZES[LABELS] .+ 0.1 .* noise(40, 6); groups = 4)
    @test chosen(answer)["tree"][1] == "grouped"
    @test answer["diagnostics"]["verdict"] == "none"
end

@testset "groups that scatter by different amounts are weighted by that" begin
    scales = [0.01, 0.3, 0.01, 0.3]
    answer = searched(
        X,
        2 .* GRID .- 3 .* SIZES[LABELS] .+ scales[LABELS] .* noise(40, 7);
        groups = 4,
    )
    band = chosen(answer)["band"]
    @test kinds(answer) == ["const", "grouped"]
    @test all(0.5 .< band["noise"] .* band["group_noises"] ./ scales .< 2)
end

@testset "many groups are judged on a sample, and each gets its constants" begin
    labels, sizes = repeat(1:150; inner = 6), 3 .+ 0.5 .* noise(150, 8)
    x = repeat([0.3, 0.7, 1.5, 3.0, 6.0, 12.0], 150)
    y = sizes[labels] .* x ./ (2 .+ x) .+ 0.02 .* noise(900, 9)
    answer = searched([x labels], y; groups = 150)
    @test (chosen(answer)["family"], kinds(answer)) == ("saturation", ["grouped", "const"])
    @test 0.9 < sum(abs.(estimates(answer)[1] - sizes) .< 2 .* errors(answer)[1]) / 150 < 1
end

@testset "every group keeps a demanded shape" begin
    y = [-0.03, 0.5, 1.0, 1.6][LABELS] .* GRID .+ SIZES[LABELS] .+ 0.1 .* noise(40, 10)
    @test minimum(estimates(searched(X, y; groups = 4))[1]) < 0
    answer = searched(X, y; groups = 4, monotone = [1], domain = [[0.0, 5.0]])
    @test chosen(answer)["family"] == "line"
    @test 0 <= minimum(estimates(answer)[1]) < 0.02
    @test chosen(answer)["shape"] == "proven"
end

@testset "an interrupted search says so, and bad groups are refused" begin
    @test searched(X, DECAYS; groups = 4, interrupted = () -> true)["status"] ==
        "interrupted"
    @test_throws ArgumentError searched(X, DECAYS; groups = 3)
    @test_throws ArgumentError searched(X, DECAYS; groups = 5)
end

end
