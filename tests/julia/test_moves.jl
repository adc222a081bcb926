# The search's moves, one at a time, and its rule for stopping.

module TestMoves

using Test
using ..STreCH
using ..Internals
using ..Internals: ADD, DIVIDE, EXP, MULTIPLY, SIN, SQRT, constant, number, variable

const S = Internals
const ROWS = 24
const X = let generator = S.Generator(3)
    [1 + 2 * S.uniform!(generator) for _ in 1:ROWS, _ in 1:3]
end
const x1, x2, x3 = X[:, 1], X[:, 2], X[:, 3]

"An explorer whose incumbent is `tree`, aimed at the first site that is the `part`."
function aimed(y, tree, part; invert = true)
    data = S.Dataset(X, y)
    problem = S.Problem(data, nothing, S.Settings(), "auto")
    leaves = S.column_forms(data)
    library = S.with_new_banks(
        S.Library(data, problem, leaves, zeros(3), false),
        3200,
        fill(true, 3),
        S.Form[],
    )
    explorer = S.Explorer(library, S.Archive(), S.Monitor(Inf), S.Move[])
    explorer.finds = fill(S.NO_FIT, S.SHELVES)
    explorer.incumbent = explorer.champion = S.solution_of!(
        explorer,
        S.form_of(tree, leaves),
    )
    S.record_form!(S.clear!(explorer.tape), explorer.incumbent.form, explorer.sites)
    key = S.form_of(part, leaves).key
    @test S.aim!(explorer, findfirst(site -> site.form.key == key, explorer.sites), invert)
    return explorer
end

is_exact(explorer) = explorer.champion.error < 1.0e-12 * explorer.incumbent.error

@testset "inversion gives the values that a subformula should have" begin
    # sqrt(x1 + exp(x2))/x3, where the law has x1*x2 in place of x2.
    tree = Tree(
        DIVIDE,
        Tree(SQRT, Tree(ADD, variable(1), Tree(EXP, variable(2)))),
        variable(3),
    )
    y = sqrt.(x1 .+ exp.(x1 .* x2)) ./ x3
    aim = aimed(y, tree, variable(2)).aim
    @test aim.target[1:ROWS] ≈ x1 .* x2
    @test maximum(abs, aim.miss) < 1.0e-12
    @test aim.gain[1:ROWS] ≈ exp.(x1 .* x2) ./ (2 .* y .* x3.^2)
    linearised = aimed(y, tree, variable(2); invert = false).aim
    @test linearised.target[1:ROWS] == x2
    @test linearised.miss[1:ROWS] ≈ y .- tree(X)
end

@testset "inversion takes the nearest branch, and leaves a row that has none" begin
    y = sin.(x1 .+ 0.01)
    y[1] = 2.0
    target = aimed(y, Tree(SIN, variable(1)), variable(1)).aim.target
    clear = [row for row in 2:ROWS if abs(x1[row] - pi / 2) > 0.02]
    @test target[clear] ≈ x1[clear] .+ 0.01
    @test target[1] == x1[1]
end

const START = Tree(MULTIPLY, constant(1.0), variable(1))

@testset "a graft finds $name in one step" for (name, y, graft) in (
        (
            "a term",
            2.1 .* x1 .+ 0.7 .* x2 ./ x3,
            S.Graft(S.KEEP_AS_TERM, 1, false, false, 0),
        ),
        (
            "a factor",
            x1 .* (1.3 .+ 0.4 .* x2 .* x3),
            S.Graft(S.KEEP_AS_FACTOR, 1, true, false, 0),
        ),
        (
            "a divisor",
            x1 ./ (1.3 .+ 0.4 .* x2 ./ x3),
            S.Graft(S.KEEP_AS_FACTOR, -1, true, false, 0),
        ),
        (
            "a root",
            sqrt.(1.3 .+ 0.4 .* x2 .* x3),
            S.Graft(S.KEEP_NOTHING, 2, true, false, 0),
        ),
        (
            "two terms",
            2.1 .* x1 .+ 0.7 .* x2 ./ x3 .- 0.3 .* x2 .* x3,
            S.Graft(S.KEEP_AS_TERM, 1, false, false, 8),
        ),
    )
    explorer = aimed(y, START, START)
    S.try_grafts!(explorer, graft, explorer.library.monomials, 400, 2)
    @test is_exact(explorer)
    other = aimed(y, START, START)
    S.try_grafts!(
        other,
        S.Graft(S.KEEP_NOTHING, 1, false, false, 0),
        other.library.monomials,
        400,
        2,
    )
    @test !is_exact(other)
end

@testset "a power law finds $name in one step" for (name, y) in (
        ("whole and half exponents", 0.37 .* x1.^3 .* sqrt.(x2) ./ x3.^2),
        (
            "a binomial whose constant is off the grid",
            0.37 .* x3.^2 ./ (1 .+ 0.61 .* x1 ./ x2),
        ),
        ("an exponential", x1.^2 .* exp.(-0.83 .* x2 ./ x3)),
    )
    explorer = aimed(y, START, START)
    S.try_power_laws!(explorer, false, 3200, 0, 8)
    @test is_exact(explorer)
end

@testset "fixing one exponent moves those that are correlated with it" begin
    means, covariance = [1.2, 2.0], [0.04 -0.02; -0.02 0.05]
    S.condition_on!(means, covariance, 1, 1.0)
    @test means ≈ [1.0, 2.1]
    @test covariance ≈ [0.0 0.0; 0.0 0.04]
end

const LINE = collect(range(1.0, 2.0; length = 80))

"The best fit of the opening runs that add only shaped parts and waves, on a curve along `LINE`."
function shaped_fit(y, without)
    data = S.Dataset(reshape(LINE, :, 1), y)
    settings = S.Settings("operators" => ["+", "-", "*", "/", "exp", "log", "sin"])
    problem = S.Problem(data, nothing, settings, "auto")
    library = S.Library(data, problem, S.column_forms(data), [0.0], true)
    library = S.with_new_banks(library, 400, [true], S.Form[])
    explorer = S.Explorer(library, S.Archive(), S.Monitor(Inf), without)
    runs = [S.Run(S.blank_form(), S.SHAPED, 1, S.RINGS.near, UInt64(seed)) for seed in 1:12]
    return minimum(fit.error for run in runs for fit in S.perform!(explorer, run).finds)
end

@testset "shaped parts add up to $name" for (name, y, move) in (
        (
            "two peaks",
            (@. exp(-((LINE - 1.31) / 0.07)^2) + 0.6 / (1 + ((LINE - 1.7) / 0.05)^2)),
            S.SHAPES,
        ),
        ("two waves", (@. sin(61.3 * LINE + 0.4) + 0.7 * sin(97.1 * LINE + 2.0)), S.WAVES),
    )
    @test shaped_fit(y, S.Move[]) < 1.0e-8
    @test shaped_fit(y, [move]) > 1.0e-4
end

@testset "least squares follows the bent valley of a steep law" begin
    T = collect(range(300.0, 360.0; length = 30))
    data = S.Dataset(reshape(T, :, 1), @. 1 / (1 + exp((T - 330) / 3)))
    rise = Tree(
        MULTIPLY,
        constant(exp(-328 / 5)),
        Tree(EXP, Tree(MULTIPLY, constant(0.2), variable(1))),
    )
    fitter = S.Fitter(S.Tape(Tree(DIVIDE, number(1.0), Tree(ADD, number(1.0), rise))))
    @test S.minimize!(fitter, data, ones(30), 12, 1.0e-12) < 1.0e-16
    @test fitter.tape.parameters ≈ [exp(-110), 1 / 3]
end

@testset "the exponential of the lanes is Julia's" begin
    @test all(x -> abs(S.lane_exp(x) - exp(x)) <= 2 * eps(exp(x)), -707.0:0.0137:709.78)
    @test S.lane_exp.([-Inf, -800.0, 0.0, 709.785, 710.0, Inf]) == [0, 0, 1, Inf, Inf, Inf]
    @test isnan(S.lane_exp(NaN))
end

@testset "a surrogate shows the parts through which columns act" begin
    generator = S.Generator(5)
    Z = [0.5 + 4 * S.uniform!(generator) for _ in 1:150, _ in 1:4]
    a, b, c, d = (Z[:, j] for j in 1:4)
    function has_part(y, values)
        data = S.Dataset(Z, y)
        return any(S.symmetric_parts(data, fill(true, 4))) do part
            found = S.render(
                part,
                S.Problem(data, nothing, S.Settings(), "auto").space,
                false,
            )(Z)
            return found ≈ values || found ≈ -values || found ≈ 1 ./ values
        end
    end
    @test has_part((@. a * (2 + sin(b - d)) / c), b - d)
    @test has_part((@. d * atan(a^2 * c / b)), @. a^2 * c / b)
    @test !has_part((@. a * (2 + sin(b) * sin(d)) / c), b - d)
end

"The patience of a search whose best formula for `y` is `tree`."
function patience(y, tree; time_limit = Inf)
    data = S.Dataset(X, y)
    selection = S.Selection(
        S.Problem(data, nothing, S.Settings(), "auto"),
        false,
        S.Generator(0),
    )
    form = S.form_of(tree, S.column_forms(data))
    S.nominate!(selection, form, form, zeros(3))
    return S.patience(selection, S.Monitor(time_limit))
end

@testset "patience grows with doubt, up to a cap that the time limit raises" begin
    wiggle = sin.(1000 .* x2)
    exact, close, loose = (
        patience(x1 .* (1 .+ size .* wiggle), START)
        for size in (0, 1.0e-4, 0.1)
    )
    @test 10 * exact < close < loose / 10
    @test patience(x1, START; time_limit = 600.0) == exact
    long = Tree(
        ADD,
        Tree(MULTIPLY, START, Tree(EXP, Tree(DIVIDE, variable(2), variable(3)))),
        Tree(SQRT, Tree(ADD, START, number(1.0))),
    )
    y = long(X) .* (1 .+ 0.1 .* wiggle)
    @test loose < patience(y, long) < patience(y, long; time_limit = 600.0)
end

end
