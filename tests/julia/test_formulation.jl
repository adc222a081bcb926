# The paper's lemmas and examples, checked on the constraints as they are built. Nothing is solved.

using Random: MersenneTwister
using .Internals: ADD, DIVIDE, EXP, LOG, MULTIPLY, SQRT, SUBTRACT, Tree
using .Internals: canonical, constant, position_of, tree_values, variable, violations

function formulation_of(X, z = ones(size(X, 1)); options...)
    settings = Dict{String, Any}(String(name) => value for (name, value) in options)
    problem = Internals.Problem(Internals.Dataset(X, z), nothing, settings, "minlp")
    return Internals.formulate(problem, Internals.MinlpOptions(settings))
end

"Whether `x` satisfies every constraint whose family's name matches `families`."
function satisfies(f, families, x)
    return all(f.program.constraints) do row
        row.lower - 1.0e-9 <= STreCH.Minlp.value_at(row.body, x) <= row.upper + 1.0e-9 ||
            !occursin(families, row.family)
    end
end

"The point with the given values of named variables, and zero elsewhere."
function point(f, values)
    x = zeros(length(f.program.variables))
    for (name, value) in values
        x[findfirst(variable -> variable.name == name, f.program.variables)] = value
    end
    return x
end

"For each node, the positions of its `y`."
label_positions(f) = [first.(Internals.y(f, n).linear) for n in f.N]

"Every way to give each node one label or none."
function assignments(f)
    points = [zeros(length(f.program.variables))]
    for positions in label_positions(f)
        points = [points; [setindex!(copy(x), 1.0, i) for x in points for i in positions]]
    end
    return points
end

"Random values of `v`, and of `y` with at most one label in all to a node."
function relaxed_point(f, rng)
    x = [2 * randn(rng) for _ in f.program.variables]
    for positions in label_positions(f)
        shares = rand(rng, length(positions) + 1).^3
        x[positions] = shares[2:end] / sum(shares)
    end
    return x
end

function random_tree(rng, depth, operators)
    if depth == 0 || rand(rng) < 0.2
        return rand(rng) < 0.3 ?
            constant(rand(rng, [-1, 1]) * (0.8 + 0.4rand(rng))) :
            variable(rand(rng, 1:2))
    end
    op, right = rand(rng, operators), random_tree(rng, depth - 1, operators)
    Internals.arity(op) == 1 && return Tree(op, right)
    return Tree(op, random_tree(rng, depth - 1, operators), right)
end

@testset "the model has the authors' binary variables" begin
    for (inputs, binaries) in (2 => 36, 3 => 43)
        variables = formulation_of(ones(10, inputs)).program.variables
        @test count(variable -> variable.kind == Internals.BINARY_VARIABLE, variables) ==
            binaries
    end
end

@testset "lem:grammer" begin
    imp, coz = (
        formulation_of(ones(1, 1); formulation = name, operators = ["+", "sqrt"])
        for name in ("imp-n", "coz-n")
    )
    points = assignments(imp)
    improved = filter(x -> satisfies(imp, r"grammar", x), points)
    cozad = filter(x -> satisfies(coz, r"grammar", x), points)
    @test improved ⊊ cozad
    # With k kinds of leaf there are T(d) = k + T(d-1) + T(d-1)² trees: 74, less 13 with no input.
    @test length(improved) == 74 - 13
    @test allunique(string(Internals.read_tree(imp, x)) for x in improved)

    orphans = point(coz, ["y_1_x1" => 1, "y_4_x1" => 1, "y_7_x1" => 1])
    @test satisfies(coz, r"grammar", orphans) && !satisfies(imp, r"grammar", orphans)
    @test Internals.read_tree(coz, orphans) == variable(1)
end

@testset "lem:valuedef and lem:multichoice" begin
    options = (max_depth = 1, operators = ["+"], scip_preset = "stock", value_bound = 4)
    imp, coz = (
        formulation_of([1.0 -2.0]; formulation = name, options...)
        for name in ("imp-n", "coz-n")
    )
    improved(x) = satisfies(imp, r"^var_", x)
    cozad(x) = satisfies(coz, r"^(none|indep)_", x)
    values = [position_of(Internals.v(imp, 1, n)) for n in 1:3]
    grid = [[a, b, c] for a in (-2, 0, 1, 3) for b in (-2, 0, 1, 3) for c in (-2, 0, 1, 3)]
    binary = [setindex!(copy(x), v, values) for x in assignments(imp) for v in grid]
    @test improved.(binary) == cozad.(binary)
    @test 0 < count(improved, binary) < length(binary)

    rng = MersenneTwister(1)
    relaxed = [relaxed_point(imp, rng) for _ in 1:2000]
    @test any(improved, relaxed)
    @test filter(improved, relaxed) ⊊ filter(cozad, relaxed)
end

@testset "lem:redundancy" begin
    imp, coz = (
        formulation_of(ones(1, 1); formulation = name, max_depth = 1)
        for name in ("imp-r", "coz-r")
    )
    improved(x) = satisfies(imp, r"^redun1", x)
    cozad(x) = satisfies(coz, r"^cozad_redun[123]", x)
    trees = filter(x -> satisfies(imp, r"grammar", x), assignments(imp))
    @test improved.(trees) == cozad.(trees)
    @test count(!improved, trees) == 2 # x1 - c and x1 / c

    rng = MersenneTwister(2)
    mixtures = [(rand(rng, trees) + rand(rng, trees) + rand(rng, trees)) / 3 for _ in 1:500]
    @test filter(improved, mixtures) ⊊ filter(cozad, mixtures)
end

@testset "exam:implication" begin
    options = (max_depth = 1, operators = ["sqrt"], max_constants = 0, value_bound = 10)
    f = formulation_of(fill(-1.0, 1, 1), [5.0]; scip_preset = "stock", options...)
    x = point(f, ["y_1_sqrt" => 0.9, "y_1_x1" => 0.1, "y_3_x1" => 0.9, "v_1_3" => -0.9])
    @test setdiff(violations(f.program, x), ["residual"]) == ["impl"]
    @test only(row.upper for row in f.program.constraints if row.family == "sqrt_ub") == 110
end

@testset "a depth-two implication cut needs one row that leaves the domain" begin
    root = Tree(SQRT, Tree(MULTIPLY, variable(1), variable(2)))
    for (X, is_cut) in ([2.0 1.0; -1.0 -2.0] => false, [2.0 1.0; -1.0 2.0] => true)
        f = formulation_of(X)
        @test satisfies(f, r"^impl", tree_values(f, root)) == !is_cut
    end
end

@testset "the distance-three example, rings and fix levels" begin
    near = Tree(DIVIDE, constant(2.0), variable(1))
    far = Tree(DIVIDE, constant(1.5), Tree(MULTIPLY, variable(1), variable(2)))
    f = formulation_of([2.0 1.5])
    δ(from, to) = STreCH.Minlp.value_at(Internals.distance(f, from), tree_values(f, to))
    @test δ(near, far) == δ(far, near) == 3
    @test δ(near, Tree(DIVIDE, constant(0.3), variable(1))) == 0

    for (k1, k2, inside) in ((0, 2, false), (0, 3, true), (3, 5, true), (4, 5, false))
        g = formulation_of([2.0 1.5])
        Internals.add_distance_ring!(g, near, k1, k2)
        @test satisfies(g, r"^distance", tree_values(g, far)) == inside
    end
    for (β, fixed) in (1 => ["y_1_divide", "y_3_multiply"], 2 => ["y_1_divide"], 3 => [])
        g = formulation_of([2.0 1.5])
        Internals.fix_top!(g, far, β)
        fixes = filter(row -> row.family == "fix", g.program.constraints)
        @test sort([g.program.variables[position_of(row.body)].name for row in fixes]) ==
            fixed
    end
end

@testset "every tree has a form that each formulation admits" begin
    rng = MersenneTwister(3)
    X = [1.3 0.7; 0.6 1.9; 2.1 1.2]
    operators = [ADD, SUBTRACT, MULTIPLY, DIVIDE, SQRT, EXP, LOG]
    options = (
        max_depth = 3,
        operators = Internals.operator_name.(operators),
        value_bound = 100,
    )
    moderate(tree) = all(
        t -> all(value -> 0.1 < abs(value) < 10, t(X)),
        Internals.subtrees(tree),
    )
    trees = [random_tree(rng, 3, operators) for _ in 1:400]
    filter!(tree -> Internals.has_variable(tree) && moderate(tree), trees)
    @test length(trees) > 100
    for family in ("imp", "coz"), variant in "frsn"
        f = formulation_of(
            X;
            formulation = "$family-$variant",
            constant_bounds = [-10, 10],
            options...,
        )
        forms = [canonical(f, tree) for tree in trees]
        points = [tree_values(f, form) for form in forms]
        @test all(tree(X) ≈ form(X) for (tree, form) in zip(trees, forms))
        @test all(isempty(violations(f.program, x)) for x in points)
        @test [Internals.read_tree(f, x) for x in points] == forms
        @test (forms == trees) == (variant == 'n')
    end
end

@testset "a change of scale keeps a formula's values" begin
    rng = MersenneTwister(4)
    X, scaling = [1.3 0.7; 0.6 1.9], Internals.Scaling([1.0e5, 3.0e-4], 2.0e7)
    trees = [
        random_tree(rng, 3, [ADD, SUBTRACT, MULTIPLY, DIVIDE, SQRT, LOG])
        for _ in 1:200
    ]
    filter!(tree -> all(value -> 1.0e-3 < abs(value) < 1.0e3, tree(X)), trees)
    @test length(trees) > 50
    @test all(
        Internals.unscaled_tree(t, scaling)(X .* scaling.inputs') ≈ 2.0e7 * t(X)
        for t in trees
    )
end
