# Errors in the inputs.

module TestInputErrors

include("grouped_requests.jl")

const TRUE_X = collect(range(0.0, 10.0; length = 200))
const MEASURED_X = TRUE_X .+ noise(200, 1)

@testset "Pearson's points with York's weights give York's line" begin
    x = [0.0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4]
    y = [5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5]
    x_weights = [1000, 1000, 500, 800, 200, 80, 60, 20, 1.8, 1]
    weights = [1, 1.8, 4, 8, 20, 20, 70, 70, 100, 500]
    answer = refitted(
        :(a * x + b),
        x,
        y;
        weights,
        noise = 1.0,
        x_errors = [x_weights.^-0.5],
    )
    # York, Evensen, López Martínez and De Basabe Delgado (2004), American Journal of Physics 72, 367.
    @test estimates(answer) ≈ [-0.4805, 5.4799] atol = 2.0e-4
    @test errors(answer) ≈ [0.058, 0.295] rtol = 0.05
    residuals = y - estimates(answer)[1] .* x .- estimates(answer)[2]
    @test chosen(answer)["train_mse"] ≈ sum(weights .* residuals.^2) / sum(weights)
end

@testset "with an unknown noise the slope is corrected for attenuation" begin
    y = 2 .* TRUE_X .+ 1 .+ 2 .* noise(200, 2)
    answer, centred = refitted(:(a * x + b), MEASURED_X, y; x_errors = [ones(200)]),
        MEASURED_X .- sum(MEASURED_X) / 200
    @test estimates(answer)[1] ≈ centred' * y / (centred' * centred - 198) rtol = 1.0e-4
    @test answer["diagnostics"]["noise"] ≈ 2 rtol = 0.2
end

@testset "the search finds the curve that the errors have flattened" begin
    y = 2 .* TRUE_X .+ 5 .+ 0.2 .* noise(200, 3)
    answer = searched(MEASURED_X, y; noise = 0.2, x_errors = [ones(200)])
    @test chosen(answer)["family"] == "line"
    @test abs(estimates(answer)[1] - 2) < 3 * errors(answer)[1]
    @test 2 - ([MEASURED_X ones(200)] \ y)[1] > 2.5 * errors(answer)[1]
end

@testset "groups and errors combine" begin
    labels = repeat(1:4, 50)
    y = 2 .* TRUE_X .+ 5 .* labels .+ 0.2 .* noise(200, 4)
    answer = refitted(
        :(a * x + b),
        [MEASURED_X labels],
        y;
        groups = 4,
        noise = 0.2,
        x_errors = [ones(200)],
    )
    @test kinds(answer) == ["const", "grouped"]
    @test abs(estimates(answer)[1] - 2) < 2.5 * errors(answer)[1]
end

@testset "replicates of a setting show no pattern" begin
    x = repeat(1.0:6.0; inner = 8)
    answer = refitted(
        :(a * x + b),
        x,
        2 .* (x .+ 0.1 .* noise(48, 5));
        x_errors = [fill(0.1, 48)],
    )
    @test !haskey(answer["diagnostics"], "verdict")
end

@testset "errors must be one for each row, and not negative" begin
    for given in ([ones(3)], [-ones(200)], [nothing, nothing])
        @test_throws ArgumentError refitted(:(a * x), MEASURED_X, TRUE_X; x_errors = given)
    end
end

end
