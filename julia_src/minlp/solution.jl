# Trees judged by their own values, not by SCIP's.

"A refitted tree and its true objective: the training error plus the penalty on size."
struct Solution
    tree::Tree
    objective::Float64
end

no_solution()::Solution = Solution(variable(1), Inf)

"`tree` with its constants refitted from their present values."
function refitted(tree::Tree, data::Dataset, space::Space, options::MinlpOptions)::Solution
    fitter = Fitter(Tape(tree), space.constant_lower, space.constant_upper)
    minimize!(fitter, data, Likelihood(data, ABSOLUTE).precision, 200, 1.0e-12)
    fitted = with_constants(tree, fitter.tape.parameters)
    error = mean_squared_error(fitted, data)
    return Solution(fitted, error + options.size_penalty * tree_size(tree))
end

better(a::Solution, b::Solution)::Solution = b.objective < a.objective ? b : a
