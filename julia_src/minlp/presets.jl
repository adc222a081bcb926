# SCIP's parameters for this model, from its profiles (scripts/benchmark_presets.py).
# The tuned preset also narrows the bounds on `v` (ranges.jl) and guides the search (guide.jl).

# The lower bound stays at zero until the tree is nearly fixed, so diving and the searches in
# sub-problems have nothing to go by, and rounding yields trees whose values have drifted.
const IDLE_HEURISTICS = """
    adaptivediving alns clique conflictdiving crossover distributiondiving farkasdiving feaspump
    fracdiving gins guideddiving intshifting linesearchdiving locks lpface mpec multistart nlpdiving
    objpscostdiving oneopt pscostdiving randrounding rens rins rootsoldiving rounding
    shiftandpropagate shifting simplerounding subnlp trysol undercover vbounds veclendiving
    zirounding
    """

function tuned_parameters()::Vector{Pair{String, Any}}
    parameters = Pair{String, Any}[]
    for name in split(IDLE_HEURISTICS)
        push!(parameters, Pair{String, Any}("heuristics/$name/freq", -1))
    end
    # Neither cuts nor bound tightening by LP lift that bound, and both slow down every node.
    push!(parameters, Pair{String, Any}("propagating/obbt/freq", -1))
    push!(parameters, Pair{String, Any}("separating/maxrounds", 0))
    push!(parameters, Pair{String, Any}("separating/maxroundsroot", 0))
    push!(parameters, Pair{String, Any}("presolving/maxrestarts", 0))
    # Probing fixes next to nothing, and takes many seconds on a deep tree.
    push!(parameters, Pair{String, Any}("propagating/probing/maxprerounds", 0))
    # SoPlex cannot go below 1e-10, and says so on standard error.
    push!(parameters, Pair{String, Any}("constraints/nonlinear/tightenlpfeastol", false))
    # SCIP relaxes a range in proportion to its width. Rounding then cuts off an exact fit, whose
    # values have no width, wherever `exp` or a large product magnifies it.
    push!(parameters, Pair{String, Any}("constraints/nonlinear/varboundrelax", "a"))
    push!(
        parameters,
        Pair{String, Any}("constraints/nonlinear/varboundrelaxamount", 1.0e-7),
    )
    # The last digits of a constant are the refit's work, not that of spatial branching.
    push!(parameters, Pair{String, Any}("limits/gap", 1.0e-3))
    push!(parameters, Pair{String, Any}("limits/absgap", 1.0e-6))
    return parameters
end

"The SCIP parameters of the preset, then the seed, then the user's own."
function scip_parameters(options::MinlpOptions, seed::Int = 0)::Vector{Pair{String, Any}}
    parameters = options.tuned ? tuned_parameters() : Pair{String, Any}[]
    push!(parameters, Pair{String, Any}("randomization/randomseedshift", mod(seed, 2^30)))
    return append!(parameters, options.parameters)
end
