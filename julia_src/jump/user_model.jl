# The MINLP as a JuMP model that the user changes and solves.

"`parameters`, checked, in the types that SCIP.jl insists on: each is set once and read back."
function typed_parameters(parameters::Vector{Pair{String, Any}})::Vector{Pair{String, Any}}
    empty = load_program(JumpBackend(), Program())
    try
        return map(parameters) do (name, value)
            without_scip_errors(() -> set_parameter!(empty.scip, name, value))
            return Pair{String, Any}(name, JuMP.get_optimizer_attribute(empty.model, name))
        end
    finally
        free_model!(empty)
    end
end

function jump_model(
    X::AbstractMatrix{<:Real},
    y::AbstractVector{<:Real};
    options...,
)::JuMP.Model
    settings = Settings(String(name) => value for (name, value) in pairs(options))
    train = Dataset(X, y, take_setting!(settings, "weights"))
    problem = Problem(train, nothing, settings, "minlp")
    seconds = take_real!(settings, "time_limit", Inf)
    minlp_options = MinlpOptions(settings)
    reject_unused(settings, "jump_model")
    if problem.initial !== nothing || !isempty(minlp_options.model_path)
        throw(ArgumentError(
            "jump_model takes neither initial nor write_model; JuMP does both",
        ))
    end
    formulation = formulate(problem, minlp_options)
    # Given with the optimizer, SCIP's parameters do not follow the model to another solver.
    parameters = scip_parameters(minlp_options, problem.seed)
    seconds < Inf && pushfirst!(parameters, "limits/time" => seconds)
    nodes = minlp_options.node_limit
    nodes < UNLIMITED && pushfirst!(parameters, "limits/totalnodes" => nodes)
    model = JuMP.Model(JuMP.optimizer_with_attributes(
        SCIP.Optimizer,
        typed_parameters(parameters)...,
    ))
    x = add_program!(model, formulation.program)
    for (name, positions) in zip((:y, :c, :v), named_variables(formulation))
        model[name] = Dict(key => x[i] for (key, i) in positions)
    end
    model[:mse] = jump_expression(formulation.objective_scale * formulation.loss, x)
    model.ext[:STreCH] = (formulation, x)
    return model
end

function jump_tree(model::JuMP.Model; result::Int = 1)::Tree
    haskey(model.ext, :STreCH) || throw(ArgumentError("the model is not from jump_model"))
    formulation, x = model.ext[:STreCH]
    solved = JuMP.termination_status(model) != MOI.OPTIMIZE_NOT_CALLED
    count = solved ? JuMP.result_count(model) : 0
    1 <= result <= count ||
        throw(ArgumentError("there is no solution $result; there are $count"))
    values = Float64[JuMP.value(variable; result = result) for variable in x]
    tree = read_tree(formulation, values)
    tree === nothing && throw(ArgumentError("solution $result is the empty tree"))
    return tree
end
