# Requests with groups or errors in the inputs, for the tests of both.

using Test
using ..STreCH
using ..Internals

const S = Internals
const Groups = STreCH.Optional.optional_part(:Groups)

"Noise of unit variance."
function noise(count, seed)
    generator = S.Generator(seed)
    return [sum(S.uniform!(generator) for _ in 1:12) - 6 for _ in 1:count]
end

function reply(method, X, y; weights = nothing, interrupted = () -> false, options...)
    settings = S.Settings(String(name) => value for (name, value) in options)
    data = S.Dataset(reshape(X, length(y), :), y, weights)
    return Groups.fit_reply(
        method,
        data,
        nothing,
        settings,
        S.Channels(interrupted, identity),
    )
end

function refitted(formula, X, y; options...)
    names = String[]
    initial = S.read_formula!(names, formula)
    ties = [findfirst(==(name), unique(names)) for name in names]
    return reply(
        "refit",
        X,
        y;
        initial,
        ties,
        unstarted = collect(eachindex(names)),
        options...,
    )
end

searched(X, y; options...) = reply(
    "auto",
    X,
    y;
    work_limit = 1_000_000,
    time_limit = 600.0,
    options...,
)

chosen(answer) = answer["candidates"][answer["chosen"] + 1]
findings(answer) = [entry["kind"] for entry in answer["diagnostics"]["findings"]]

"The constants of a tree from the left, each as its kind, its values and their errors."
function leaves(tree)
    tree[1] in ("const", "grouped") && return Any[tree]
    return reduce(
        vcat,
        [leaves(item) for item in tree if item isa Vector{Any}];
        init = Any[],
    )
end

part(answer, place) = [leaf[place] for leaf in leaves(chosen(answer)["tree"])]
kinds(answer) = part(answer, 1)
estimates(answer) = part(answer, 2)
errors(answer) = part(answer, 3)
