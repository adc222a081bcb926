# The jump back end: JuMP builds the model and solves it through SCIP.jl.
#
# JuMP has no words for branching priorities, a callback at each solution, or a stop on request, and
# SCIP.jl gives no values after an interruption. For these the back end takes SCIP.jl's instance
# and uses minlp/scip.jl, as the direct back end does, so the two cannot drift apart.

struct JumpBackend <: Backend end

struct JumpModel <: BackendModel
    model::JuMP.Model
    scip::Scip
    program::Program
end

function load_program(::JumpBackend, program::Program)::JumpModel
    optimizer = SCIP.Optimizer()
    # Direct mode keeps no second copy, and SCIP sees the rows in the order they were written.
    model = JuMP.direct_model(optimizer)
    JuMP.set_silent(model)
    x = add_program!(model, program)
    scip = Scip(
        dlopen(SCIP.libscip),
        Base.unsafe_convert(Ptr{SCIP.SCIP_}, optimizer),
        Handle[SCIP.var(optimizer, JuMP.index(variable)) for variable in x]
    )
    set_priorities!(scip, program)
    # SCIP.jl would pass JuMP's start values as a partial solution, which costs a sub-problem.
    isempty(program.start) || load_start!(scip, program.start)
    return JumpModel(model, scip, program)
end

"Call `f()` without SCIP printing its errors, which reach the caller as exceptions."
function without_scip_errors(@nospecialize(f::Function))::Any
    SCIP.SCIPmessageSetErrorPrinting(C_NULL, C_NULL)
    try
        return f()
    finally
        SCIP.SCIPmessageSetErrorPrintingDefault()
    end
end

"SCIP.jl leaves constraints nameless, and other solvers cannot read a file of such."
function name_constraints!(model::JumpModel)::Nothing
    program, scip = model.program, model.scip.pointer
    names = String[constraint_name(program, i) for i in eachindex(program.constraints)]
    append!(names, ["link_$i" for i in eachindex(program.links)])
    constraints = SCIP.SCIPgetOrigConss(scip)
    @assert SCIP.SCIPgetNOrigConss(scip) == length(names)
    for (i, name) in enumerate(names)
        # fatou-ignore discouraged-function: SCIP owns the array, whose length was just checked
        SCIP.SCIPchgConsName(scip, unsafe_load(constraints, i), name)
    end
    return nothing
end

"""
Call `inspect` on a complete instance of `model`. JuMP hands over the nonlinear constraints only
when it solves, so this is a second instance, solved for no time at all.
"""
function inspect_instance(@nospecialize(inspect::Function), model::JumpModel)::Any
    copy = load_program(JumpBackend(), model.program)
    try
        JuMP.set_time_limit_sec(copy.model, 0.0)
        JuMP.optimize!(copy.model)
        # Names can be changed only in the original problem.
        SCIP.SCIPfreeTransform(copy.scip.pointer)
        name_constraints!(copy)
        return without_scip_errors(() -> inspect(DirectModel(copy.scip)))
    finally
        free_model!(copy)
    end
end

model_counts(model::JumpModel)::Dict{String, Int} = inspect_instance(model_counts, model)

function write_model(model::JumpModel, path::String)::Nothing
    return inspect_instance(instance -> write_model(instance, path), model)
end

function optimize_keeping_solutions!(model::JuMP.Model)::Nothing
    try
        JuMP.optimize!(model)
    catch failure
        # After numerical trouble SCIP keeps its solutions, and `read_report` says that it failed.
        failure isa ErrorException && startswith(failure.msg, "SCIPsolve") || rethrow()
    end
    return nothing
end

function solve_model!(model::JumpModel, limits::Limits, watcher::Watcher)::Report
    return without_scip_errors() do
        set_limits!(model.scip, limits)
        watching(() -> optimize_keeping_solutions!(model.model), model.scip, watcher)
        return read_report(model.scip)
    end
end

# Julia's collector does not see SCIP's memory, and STreCH builds many models.
function free_model!(model::JumpModel)::Nothing
    SCIP.free_scip(JuMP.backend(model.model).inner)
    return nothing
end
