# Trees, the tape, least squares and the pool.

module TestCore

using Test
using ..STreCH
using ..Internals
using ..Internals: ADD, DIVIDE, EXP, LOG, MULTIPLY, POWER, SQRT, SUBTRACT
using ..Internals: Dataset, Generator, Inputs, Pool, Problem, Settings
using ..Internals: admits, constant, number, uniform!, variable

const S = Internals
const x1, x2 = variable(1), variable(2)

function table(rows, columns, seed = 1)
    generator = Generator(seed)
    return [1 + 4 * uniform!(generator) for _ in 1:rows, _ in 1:columns]
end

@testset "trees survive the trip as data" begin
    tree = Tree(DIVIDE, Tree(MULTIPLY, constant(1.5), S.pi_leaf()), Tree(SQRT, x2))
    data = S.tree_to_data(tree, [0.25])
    @test data == ["/", ["*", ["const", 1.5, 0.25], ["pi"]], ["sqrt", ["x", 1]]]
    @test S.tree_from_data(data) == tree
    @test (S.tree_size(tree), S.tree_depth(tree)) == (6, 2)
    @test sort(collect(keys(S.numbered_nodes(tree)))) == [1, 2, 3, 4, 5, 7]
end

@testset "operators give NaN outside their domain" begin
    X = [-1.0 0.0]
    for tree in (
            Tree(SQRT, x1),
            Tree(LOG, x2),
            Tree(DIVIDE, x1, x2),
            Tree(POWER, x1, number(1.5)),
        )
        @test isnan(tree(X)[1])
    end
    @test Tree(POWER, x1, number(3.0))(X) == [-1.0]
end

@testset "row-major and column-major tables evaluate alike, across blocks" begin
    X = table(1100, 2)
    tree = Tree(SUBTRACT, Tree(EXP, x1), x2)
    by_rows = Inputs(vec(permutedims(X)), 1100, 2, 2, 1)
    @test tree(X) == S.evaluate(tree, by_rows) ≈ exp.(X[:, 1]) .- X[:, 2]
end

@testset "refit" begin
    X = table(700, 2)
    line = Tree(ADD, Tree(MULTIPLY, constant(1.0), x1), constant(0.0))
    y = 2 .* X[:, 1] .+ X[:, 2]
    design = [X[:, 1] ones(700)]
    expected = design \ y
    fitted = best(refit(line, X, y))
    variance = sum(abs2, y - design * expected) / 698
    @test S.constants(fitted.tree) ≈ expected
    @test fitted.standard_errors[1] ≈ sqrt(variance * inv(design' * design)[1, 1])
    bounded = best(refit(line, X, y; constant_bounds = (-2.5, 2.5)))
    @test S.constants(bounded.tree) ≈ [X[:, 1] \ (y .- 2.5), 2.5]
    tied = best(refit(line, X, 3 .* X[:, 1] .+ 3; ties = [1, 1]))
    @test S.constants(tied.tree) ≈ [3.0, 3.0]
    redundant = Tree(MULTIPLY, constant(1.0), Tree(MULTIPLY, constant(1.0), x1))
    @test all(isnan, best(refit(redundant, X, y)).standard_errors)
    @test_throws ArgumentError refit(Tree(LOG, Tree(SUBTRACT, x1, constant(3.0))), X, y)
end

@testset "a space admits only its own trees" begin
    space(; options...) = Internals.take_space!(
        Settings(String(k) => v for (k, v) in options),
        "auto",
    )
    cube, root = Tree(POWER, x1, number(3.0)), Tree(POWER, x1, number(1.5))
    @test admits(space(operators = ["*"], max_constants = 0), cube)
    @test !admits(space(operators = ["+"]), cube)
    @test !admits(space(operators = ["*"]), root)
    @test admits(space(operators = ["*", "sqrt"]), root)
    @test !admits(space(operators = ["*", "sqrt"]), Tree(POWER, x1, constant(1.37)))
    @test !admits(space(max_size = 2), cube)
    @test !admits(space(constant_bounds = (-2, 2)), Tree(ADD, x1, constant(2.5)))
    @test_throws ArgumentError space(operators = ["gamma"])
    @test_throws ArgumentError space(nodes = [1, 2, 3, 4])
end

@testset "on exact data, a round constant beats a longer way to write it" begin
    X = table(5, 2)
    pool = Pool(Problem(Dataset(X, X[:, 2] .- 1), nothing, Settings(), "minlp"))
    S.offer!(pool, Tree(SUBTRACT, x2, Tree(DIVIDE, x1, x1)))
    S.offer!(pool, Tree(ADD, x2, constant(0.5)))
    chosen = best(S.front(pool)).tree
    @test (chosen.op, chosen.left) == (SUBTRACT, x2)
    @test S.constants(chosen) ≈ [1.0]
end

@testset "the pool cuts stray terms from an overfit" begin
    X = table(10, 2)
    y = X[:, 1] .* X[:, 2] .* (1 .+ 1.0e-4 .* (table(10, 1, 7)[:, 1] .- 3))
    pool = Pool(Problem(Dataset(X, y), nothing, Settings(), "minlp"))
    shifted = Tree(ADD, x1, constant(-0.0007))
    overfit = S.offer!(pool, Tree(MULTIPLY, shifted, Tree(MULTIPLY, x2, constant(1.0002))))
    chosen = best(S.front(pool))
    @test chosen.tree == Tree(MULTIPLY, x1, x2)
    @test overfit.train_mse < chosen.train_mse
    @test chosen.train_mse ≈ sum(abs2, chosen.tree(X) - y) / 10
end

end
