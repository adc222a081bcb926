# The direct back end: a program handed to SCIP's C library.

using Libdl: dlopen

struct DirectBackend <: Backend end

BACKENDS["direct"] = DirectBackend()

struct DirectModel <: BackendModel
    scip::Scip
end

const SCIP_MAJOR_VERSION = 10

"The library that the environment variable `PYSTRECH_LIBSCIP` names, with no instance yet."
function open_scip()::Scip
    remedy = "set PYSTRECH_LIBSCIP to the shared library of SCIP $SCIP_MAJOR_VERSION " *
        "(`pip install pyscipopt` brings one, as pyscipopt.libs/libscip-*)"
    path = get(ENV, "PYSTRECH_LIBSCIP", "")
    isempty(path) && error("the direct back end needs SCIP: $remedy")
    library = dlopen(path; throw_error = false)
    if library === nothing ||
            dlsym(library, :SCIPmajorVersion; throw_error = false) === nothing
        error("$path cannot be loaded as SCIP: $remedy")
    end
    s = Scip(library, C_NULL, Handle[])
    major = @scip s SCIPmajorVersion()::Cint
    major == SCIP_MAJOR_VERSION || error("$path is SCIP $major: $remedy")
    return s
end

"The version of the direct back end's SCIP, such as `\"10.0.2\"`."
function scip_version()::String
    s = open_scip()
    minor = @scip s SCIPminorVersion()::Cint
    patch = @scip s SCIPtechVersion()::Cint
    return "$SCIP_MAJOR_VERSION.$minor.$patch"
end

function create_scip()::Scip
    s = open_scip()
    created = Ref{Handle}()
    # Failures reach the caller as exceptions, so SCIP need not print them as well.
    @scip s SCIPmessageSetErrorPrinting(C_NULL::Handle, C_NULL::Handle)::Cvoid
    @checked s SCIPcreate(created::Ref{Handle})
    p = created[]
    @scip s SCIPsetMessagehdlrQuiet(p::Handle, 1::Cuint)::Cvoid
    @checked s SCIPincludeDefaultPlugins(p::Handle)
    @checked s SCIPcreateProbBasic(p::Handle, "symbolic_regression"::Cstring)
    return Scip(s.library, p, Handle[])
end

finite_side(side::Float64)::Float64 = clamp(side, -SCIP_INFINITY, SCIP_INFINITY)

function load_variable!(s::Scip, variable::Variable, cost::Float64)::Nothing
    created = Ref{Handle}()
    @checked s SCIPcreateVarBasic(
        s.pointer::Handle,
        created::Ref{Handle},
        variable.name::Cstring,
        finite_side(variable.lower)::Cdouble,
        finite_side(variable.upper)::Cdouble,
        cost::Cdouble,
        Cint(variable.kind)::Cint,
    )
    @checked s SCIPaddVar(s.pointer::Handle, created[]::Handle)
    push!(s.variables, created[])
    @checked s SCIPreleaseVar(s.pointer::Handle, created::Ref{Handle})
    return nothing
end

function keep_constraint!(s::Scip, created::Base.RefValue{Handle})::Nothing
    @checked s SCIPaddCons(s.pointer::Handle, created[]::Handle)
    @checked s SCIPreleaseCons(s.pointer::Handle, created::Ref{Handle})
    return nothing
end

function load_constraint!(s::Scip, constraint::Constraint, name::String)::Nothing
    variables, lefts, rights = Handle[], Handle[], Handle[]
    slopes, curvatures = Float64[], Float64[]
    for (i, a) in constraint.body.linear
        push!(variables, s.variables[i])
        push!(slopes, a)
    end
    for (j, k, q) in constraint.body.quadratic
        push!(lefts, s.variables[j])
        push!(rights, s.variables[k])
        push!(curvatures, q)
    end
    lower, upper = finite_side(constraint.lower), finite_side(constraint.upper)
    created = Ref{Handle}()
    if isempty(curvatures)
        @checked s SCIPcreateConsBasicLinear(
            s.pointer::Handle,
            created::Ref{Handle},
            name::Cstring,
            length(slopes)::Cint,
            variables::Ptr{Handle},
            slopes::Ptr{Cdouble},
            lower::Cdouble,
            upper::Cdouble,
        )
    else
        @checked s SCIPcreateConsBasicQuadraticNonlinear(
            s.pointer::Handle,
            created::Ref{Handle},
            name::Cstring,
            length(slopes)::Cint,
            variables::Ptr{Handle},
            slopes::Ptr{Cdouble},
            length(curvatures)::Cint,
            lefts::Ptr{Handle},
            rights::Ptr{Handle},
            curvatures::Ptr{Cdouble},
            lower::Cdouble,
            upper::Cdouble,
        )
    end
    return keep_constraint!(s, created)
end

function load_link!(s::Scip, link::Link, name::String)::Nothing
    p = s.pointer
    argument, value, created = Ref{Handle}(), Ref{Handle}(), Ref{Handle}()
    @checked s SCIPcreateExprVar(
        p::Handle,
        argument::Ref{Handle},
        s.variables[link.argument]::Handle,
        C_NULL::Handle,
        C_NULL::Handle,
    )
    creator = Symbol("SCIPcreateExpr", uppercasefirst(String(link.f)))
    code = ccall(
        dlsym(s.library, creator),
        Cint,
        (Handle, Ref{Handle}, Handle, Handle, Handle),
        p,
        value,
        argument[],
        C_NULL,
        C_NULL,
    )
    check_code(code, creator)
    @checked s SCIPcreateConsBasicNonlinear(
        p::Handle,
        created::Ref{Handle},
        name::Cstring,
        value[]::Handle,
        0.0::Cdouble,
        0.0::Cdouble,
    )
    result = s.variables[link.result]
    @checked s SCIPaddLinearVarNonlinear(
        p::Handle,
        created[]::Handle,
        result::Handle,
        (-1)::Cdouble,
    )
    @checked s SCIPreleaseExpr(p::Handle, value::Ref{Handle})
    @checked s SCIPreleaseExpr(p::Handle, argument::Ref{Handle})
    return keep_constraint!(s, created)
end

function load_start!(s::Scip, start::Vector{Float64})::Nothing
    solution, stored = create_solution(s, start), Ref{Cuint}()
    @checked s SCIPaddSolFree(s.pointer::Handle, solution::Ref{Handle}, stored::Ref{Cuint})
    return nothing
end

function load_program(::DirectBackend, program::Program)::DirectModel
    s = create_scip()
    costs = zeros(length(program.variables))
    for (i, a) in program.objective.linear
        costs[i] += a
    end
    for i in eachindex(costs)
        load_variable!(s, program.variables[i], costs[i])
    end
    for (i, constraint) in enumerate(program.constraints)
        load_constraint!(s, constraint, "$(constraint.family)_$i")
    end
    for (i, link) in enumerate(program.links)
        load_link!(s, link, "link_$i")
    end
    set_priorities!(s, program)
    isempty(program.start) || load_start!(s, program.start)
    return DirectModel(s)
end

function model_counts(model::DirectModel)::Dict{String, Int}
    s = model.scip
    counts = Dict{String, Int}()
    counts["variables"] = @scip s SCIPgetNOrigVars(s.pointer::Handle)::Cint
    counts["binary"] = @scip s SCIPgetNOrigBinVars(s.pointer::Handle)::Cint
    counts["integer"] = @scip s SCIPgetNOrigIntVars(s.pointer::Handle)::Cint
    counts["constraints"] = @scip s SCIPgetNOrigConss(s.pointer::Handle)::Cint
    return counts
end

write_model(model::DirectModel, path::String)::Nothing = write_problem(model.scip, path)

function solve_model!(model::DirectModel, limits::Limits, watcher::Watcher)::Report
    s = model.scip
    set_limits!(s, limits)
    # After numerical trouble SCIPsolve returns an error but keeps its solutions, and the status
    # stays unknown, which `read_report` passes on.
    watching(() -> @scip(s, SCIPsolve(s.pointer::Handle)::Cint), s, watcher)
    return read_report(s)
end

function free_model!(model::DirectModel)::Nothing
    s = model.scip
    @scip s SCIPfree(Ref(s.pointer)::Ref{Handle})::Cint
    return nothing
end
