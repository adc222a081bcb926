# The sieve against the formulation that it stands for: its intervals, its trees, and SCIP's part.

using Random: MersenneTwister
using .STreCH: Minlp
using .Internals: ADD, DIVIDE, MULTIPLY, Tree, UNLIMITED, arity, constant, variable

function sieve_setting(X, z; options...)
    settings = Dict{String, Any}(String(name) => value for (name, value) in options)
    problem = Internals.Problem(Internals.Dataset(X, z), nothing, settings, "minlp")
    solver = Minlp.MinlpSolver(
        problem,
        Minlp.MinlpOptions(settings),
        Internals.Monitor(Inf),
    )
    return solver, Minlp.formulate(problem, solver.options)
end

"The sieve of `f` after all its passes."
function sifted(solver, f)
    sieve = Minlp.Sieve(solver, f, Inf, UNLIMITED, Int[])
    Minlp.run_passes!(sieve, -Inf)
    Minlp.settle_open_trees!(sieve)
    return sieve
end

function is_feasible(f, tree)
    values = Minlp.tree_values(f, tree)
    return all(isfinite, values) && isempty(Minlp.violations(f.program, values))
end

function drawn_tree(rng, operators, depth)
    if depth == 0 || rand(rng) < 0.15
        return rand(rng) < 0.3 ? constant(4 * rand(rng) - 2) : variable(rand(rng, 1:2))
    end
    op = rand(rng, operators)
    return Tree(op, [drawn_tree(rng, operators, depth - 1) for _ in 1:arity(op)]...)
end

within(value, range) = range[1] <= value <= range[2]

@testset "the intervals of $op lose no value" for op in filter(
        op -> arity(op) > 0 && Minlp.can_state(op),
        Internals.OPERATORS,
    )
    rng, limits = MersenneTwister(1), Minlp.RowLimits((-1.0e3, 1.0e3), 0.0, 1.0e-4)
    around(value) = (value - 4 * rand(rng)^3, value + 4 * rand(rng)^3)
    kept = Bool[]
    for _ in 1:2000
        a, b = 2 * randn(rng), 2 * randn(rng)
        value = Internals.apply(op, a, b)
        abs(value) < 1.0e3 || continue
        left, right, wanted = around(a), around(b), around(value)
        push!(kept, within(value, Minlp.value_range(op, left, right, limits, false)))
        push!(kept, within(a, Minlp.left_operands(op, wanted, right)))
        push!(kept, within(b, Minlp.right_operands(op, wanted, left)))
    end
    @test length(kept) > 1000 && all(kept)
end

@testset "$name: the sieve's best is feasible, and as good as any feasible tree" for name in [
        "$family-$cuts"
        for family in ("imp", "coz")
        for cuts in "frsn"
    ]
    rng, tried = MersenneTwister(2), 0
    options = (formulation = name, operators = ["+", "-", "*", "/", "sqrt", "exp"])
    while tried < 6
        X = 4 * rand(rng, 6, 2) .- (isodd(tried) ? 1.0 : -0.5)
        tree = drawn_tree(
            rng,
            filter(op -> op.name in options.operators, Internals.OPERATORS),
            2,
        )
        z = Internals.evaluate(tree, Internals.Inputs(X)) + 0.05 * randn(rng, 6)
        all(isfinite, z) || continue
        solver, f = sieve_setting(X, z; options...)
        is_feasible(f, tree) || continue
        tried += 1
        best = sifted(solver, f).best
        @test is_feasible(f, best.tree)
        @test best.objective ≈ Internals.mean_squared_error(best.tree, f.data)
        @test best.objective <= 1.002 * Internals.mean_squared_error(tree, f.data)
    end
end

const SIEVE_X = [1.0 2.0; 2.5 1.5; 3.0 4.5; 4.0 1.25; 1.5 3.5]

@testset "equal operands pass the symmetry cut" begin
    z = (SIEVE_X[:, 1] ./ SIEVE_X[:, 2]).^2
    solver, f = sieve_setting(SIEVE_X, z; max_constants = 0, formulation = "imp-s")
    Minlp.require!(f, "fix", Minlp.:≐(Minlp.y(f, 1, MULTIPLY), 1))
    Minlp.add_range!(f.program, "size", 7.0, Minlp.node_count(f), 7.0)
    @test sifted(solver, f).best.objective < 1.0e-20
end

@testset "the ring $ring and the fixed top hold" for ring in ((0, 1), (2, 3), (4, 5))
    solver, f = sieve_setting(SIEVE_X, SIEVE_X[:, 1] .* SIEVE_X[:, 2] .+ 1)
    incumbent = Tree(DIVIDE, variable(1), variable(2))
    Minlp.add_distance_ring!(f, incumbent, ring...)
    Minlp.fix_top!(f, incumbent, 1)
    tree = sifted(solver, f).best.tree
    distance = Minlp.value_at(Minlp.distance(f, incumbent), Minlp.tree_values(f, tree))
    @test tree.op == DIVIDE && within(distance, ring)
end

@testset "SCIP decides a tree that is left to it" begin
    z = 1.4 ./ (SIEVE_X[:, 1] .+ 0.6) + [0.01, -0.02, 0.0, 0.015, -0.01]
    solver, f = sieve_setting(SIEVE_X, z)
    sieve = Minlp.Sieve(solver, f, Inf, UNLIMITED, Int[])
    tree = Tree(DIVIDE, constant(1.0), Tree(ADD, variable(1), constant(1.0)))
    least = Minlp.refitted(tree, f.data, f.space, f.options).objective
    @test Minlp.solve_hard_tree!(sieve, tree) ≈ least rtol = 3.0e-3
    @test sieve.best.objective ≈ least rtol = 1.0e-6
    # With that to beat, a worse tree is cut off.
    worse = Tree(DIVIDE, constant(1.0), Tree(ADD, variable(2), constant(1.0)))
    @test Minlp.solve_hard_tree!(sieve, worse) == Minlp.threshold(sieve)
    @test !Minlp.is_stopped(sieve)
end

@testset "a subtree of constants is bounded as one constant" begin
    data = Internals.Dataset(SIEVE_X, SIEVE_X[:, 2])
    spelt = Tree(DIVIDE, variable(1), Tree(ADD, constant(1.0), constant(1.0)))
    plain = Tree(MULTIPLY, variable(1), constant(1.0))
    @test Minlp.linear_bound(spelt, data) ≈ Minlp.linear_bound(plain, data)
    @test Minlp.linear_bound(plain, data) > 1
end
