# The band of a refit, and its interruption. tests/test_refit*.py test the fits themselves.

@testset "the band holds the covariance" begin
    S, x = Internals, collect(1.0:20.0)
    X, y = reshape(x, :, 1), 2 .* x .+ sin.(x)
    c = S.constant(1.0)
    tree = Tree(S.ADD, Tree(S.MULTIPLY, c, S.variable(1)), Tree(S.ADD, c, c))
    design = [x fill(2.0, 20)]
    variance = sum(abs2, y - design * (design \ y)) / 18
    for (noise, level, freedom) in [(0.0, sqrt(variance), 18), (0.3, 0.3, Inf)]
        fitted = best(refit(tree, X, y; ties = [1, 2, 2], noise = noise))
        band, expected = fitted.band, level^2 * inv(design' * design)
        @test sum(d * d' for d in band.factor) ≈ expected[[1, 2, 2], [1, 2, 2]]
        @test (band.tree, band.freedom, band.drift) == (fitted.tree, freedom, 0.0)
        @test band.noise ≈ level
    end
    @test best(refit(tree, X[1:2, :], y[1:2]; ties = [1, 2, 2])).band === nothing
end

@testset "an interrupted refit claims no minimum" begin
    S, x = Internals, collect(1.0:20.0)
    tree = Tree(S.SIN, Tree(S.MULTIPLY, S.constant(1.0), S.variable(1)))
    data, options = S.Dataset(reshape(x, :, 1), sin.(2 .* x)), S.Settings("initial" => tree)
    @test S.solve("refit", data, nothing, options).status == S.CONVERGED
    stopped = S.solve("refit", data, nothing, options; interrupted = () -> true)
    @test stopped.status == S.INTERRUPTED
    @test isempty(stopped.diagnostics["findings"])
end
