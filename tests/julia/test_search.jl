# The parts of the native search. tests/test_search.py tests it as a whole.

module TestSearch

using Test
using ..STreCH
using ..Internals
using ..Internals: ADD, COS, DIVIDE, EXP, LOG, MULTIPLY, SIN, SQRT, SUBTRACT
using ..Internals:
    Dataset,
    Generator,
    Inputs,
    Library,
    Problem,
    Regression,
    Screen,
    Settings
using ..Internals: chance!, constant, number, pick!, uniform!, variable

const S = Internals
const OPERATORS = [
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    MULTIPLY,
    SQRT,
    EXP,
    LOG,
    SIN,
    COS,
    S.TANH,
    S.ABS,
    S.MIN,
    S.MAX,
]
const ROWS = 22

# The first column is positive, and the others take either sign.
const X = let generator = Generator(5)
    [
        j == 1 ? 0.5 + uniform!(generator) : 4 * uniform!(generator) - 2
        for _ in 1:ROWS, j in 1:3
    ]
end
const DATA = Dataset(X, X[:, 1])
const LEAVES = S.column_forms(DATA)
const PROBLEM = Problem(
    DATA,
    nothing,
    Settings("operators" => S.operator_name.(OPERATORS)),
    "auto",
)

function random_tree(generator, depth)
    if depth == 0 || chance!(generator, 0.15)
        chance!(generator, 0.7) && return variable(pick!(generator, 3))
        return chance!(generator, 0.5) ? constant(4 * uniform!(generator) - 2) : number(2.0)
    end
    op = OPERATORS[pick!(generator, length(OPERATORS))]
    children = [random_tree(generator, depth - 1) for _ in 1:S.arity(op)]
    return Tree(op, children...)
end

function form_values(form)
    tape = S.Tape()
    S.record_form!(tape, form, nothing)
    S.forward!(tape, Inputs(X), 1, ROWS)
    return tape.values[S.root_offset(tape) .+ (1:ROWS)]
end

has_zero(form) = any(iszero, form_values(form)) ||
    any(part -> has_zero(part.form), form.parts)

agree(a, b) = all(abs.(a - b) .<= 1.0e-7 .* (1 .+ abs.(b)))

@testset "normal forms, rewritings and renderings keep a tree's values" begin
    generator, checked, wrong = Generator(11), 0, String[]
    while checked < 1500
        tree = random_tree(generator, 4)
        values = tree(X)
        all(node -> all(value -> 0 < abs(value) < 1.0e4, node(X)), S.subtrees(tree)) ||
            continue
        checked += 1
        form = S.form_of(tree, LEAVES)
        # Dividing a sum through by a term is undefined where the term is zero, and only there.
        rewritten = has_zero(form) ? S.Form[] : S.rewritings(form, false)
        for other in [form; S.loosen(form); S.tidy(form); rewritten]

            same = agree(form_values(other), values) &&
                all((false, true)) do compact
                    agree(S.render(other, PROBLEM.space, compact)(X), values)
                end
            same || push!(wrong, "$tree as $(S.render(other, PROBLEM.space, false))")
        end
    end
    @test unique(wrong) == String[]
end

@testset "a formula has one form, with no spare constant" begin
    a, b = variable(1), variable(2)
    key(tree) = S.form_of(tree, LEAVES).key
    @test key(Tree(DIVIDE, Tree(MULTIPLY, a, b), a)) == key(b)
    @test key(Tree(ADD, a, b)) == key(Tree(ADD, b, a))
    line(leaf) = Tree(ADD, Tree(MULTIPLY, constant(2.0), leaf), constant(3.0))
    @test S.form_of(Tree(DIVIDE, line(a), line(b)), LEAVES).constants == 3
end

@testset "constants snap to the simplest number within their error" begin
    @test S.nearest_exact(0.012665, 1.0e-6, false) ≈ 1 / (8 * pi^2)
    @test S.nearest_exact(-1.4999, 1.0e-3, false) == -1.5
    @test S.nearest_exact(9.81 + 1.0e-14, 1.0e-13, false) == 9.81
    @test S.nearest_exact(2.4, 1.0e-3, true) == 2.0
    @test S.nearest_exponent(0.3334, 1.0e-3) == 1 / 3
end

@testset "screening finds what a search of every entry would" begin
    library = S.with_new_banks(
        Library(DATA, PROBLEM, LEAVES, zeros(3), false),
        3000,
        fill(true, 3),
        S.Form[],
    )
    bank, ones = library.expressions, S.padded_ones(ROWS)
    column(entry) = bank.trees[entry](X)
    @test S.entry_count(bank) == 3000
    @test issorted(bank.costs)
    for entry in (1, 500, 3000)
        stored = [S.entry_value(bank, entry, row) for row in 1:ROWS]
        @test stored ≈ column(entry) rtol = 1.0e-6
    end
    misfit(target, entries) = begin
        design = hcat(fill(1.0, ROWS), column.(entries)...)
        sum(abs2, target - design * (design \ target)) / sum(abs2, target)
    end
    regression = Regression(ROWS)
    S.add_column!(regression, ones, 0, 0)
    for (a, b) in ((40, 700), (1234, 2999), (333, 334))
        single = 2 .* column(b) .+ 5
        S.leftover!(regression, [single; zeros(2)])
        match = S.screen_singles!(Screen(), bank, 1:3000, regression, ones, 1)[1]
        @test misfit(single, [match.first]) < 1.0e-20
        pair = column(a) ./ bank.scales[a] .- 0.7 .* column(b) ./ bank.scales[b] .+ 1
        S.leftover!(regression, [pair; zeros(2)])
        match = S.screen_pairs!(
            Screen(),
            bank,
            3000,
            regression,
            [ones],
            8,
            1,
            Generator(1),
        )[1]
        @test misfit(pair, [match.first, match.second]) < 1.0e-20
    end
end

@testset "positions come in the order of their keys" begin
    keys = [3.0, 1.0, 4.0, 1.0, 5.0, 9.0, 2.0, 6.0]
    @test S.order_of(keys) == sortperm(keys)
end

end
