# The tuned preset's branching. Left alone, SCIP splits the ranges of `v` as soon as an LP solution
# is integral, and then searches all the trees again in each half. This constraint handler has no
# constraints: it settles the tree first, from the root down, and follows a `Guide`.

const SCIP_FEASIBLE = Cint(4)
const SCIP_CUTOFF = Cint(7)
const SCIP_BRANCHED = Cint(13)

# Ahead of SCIP's handlers for nonlinear constraints (50) and for integrality (0).
const ENFORCEMENT_PRIORITY = 100

"Branch on the likeliest unfixed integer variable of the highest positive priority, if there is one."
function branch_on_tree!(s::Scip)::Bool
    p = s.pointer
    candidates, count = Ref{Ptr{Handle}}(), Ref{Cint}()
    @checked s SCIPgetPseudoBranchCands(
        p::Handle,
        candidates::Ref{Ptr{Handle}},
        C_NULL::Handle,
        count::Ref{Cint},
    )
    chosen, largest = C_NULL, -Inf
    for i in 1:count[]
        # fatou-ignore discouraged-function: SCIP owns the array during the callback
        candidate = unsafe_load(candidates[], i)
        @scip(s, SCIPvarGetBranchPriority(candidate::Handle)::Cint) > 0 || break
        value = @scip s SCIPgetSolVal(p::Handle, C_NULL::Handle, candidate::Handle)::Cdouble
        value > largest && ((chosen, largest) = (candidate, value))
    end
    chosen == C_NULL && return false
    @checked s SCIPbranchVar(
        p::Handle,
        chosen::Handle,
        C_NULL::Handle,
        C_NULL::Handle,
        C_NULL::Handle,
    )
    return true
end

function enforce(scip::Handle, result::Ptr{Cint})::Cint
    watch = find_watch(scip)
    watch === nothing && return answer!(result, SCIP_FEASIBLE)
    try
        return answer!(result, follow_guide!(watch.scip, watch.watcher.guide::Guide))
    catch failure
        watch.failure = failure
        return answer!(result, SCIP_FEASIBLE)
    end
end

primal_bound(s::Scip)::Float64 = @scip s SCIPgetPrimalbound(s.pointer::Handle)::Cdouble

function follow_guide!(s::Scip, guide::Guide)::Cint
    x = solution_values(s, C_NULL)
    proposal = guide.propose(x, primal_bound(s))::Vector{Float64}
    !isempty(proposal) && all(isfinite, proposal) && try_solution!(s, proposal)
    branch_on_tree!(s) && return SCIP_BRANCHED
    return guide.is_exhausted(x, primal_bound(s))::Bool ? SCIP_CUTOFF : SCIP_FEASIBLE
end

function try_solution!(s::Scip, x::Vector{Float64})::Nothing
    @checked s SCIPtrySolFree(
        s.pointer::Handle,
        create_solution(s, x)::Ref{Handle},
        0::Cuint, # print no reason,
        0::Cuint, # stop at the first violation, and check
        1::Cuint, # bounds,
        1::Cuint, # integrality
        1::Cuint, # and rows
        Ref{Cuint}()::Ref{Cuint},
    )
    return nothing
end

function answer!(result::Ptr{Cint}, outcome::Cint)::Cint
    # fatou-ignore discouraged-function: SCIP's callbacks answer through a pointer
    unsafe_store!(result, outcome)
    return SCIP_OKAY
end

function on_lp(
    scip::Handle,
    ::Handle,
    ::Handle,
    ::Cint,
    ::Cint,
    ::Cuint,
    result::Ptr{Cint},
)::Cint
    return enforce(scip, result)
end

function on_pseudo(
    scip::Handle,
    ::Handle,
    ::Handle,
    ::Cint,
    ::Cint,
    ::Cuint,
    ::Cuint,
    result::Ptr{Cint},
)::Cint
    return enforce(scip, result)
end

function on_check(
    ::Handle,
    ::Handle,
    ::Handle,
    ::Cint,
    ::Handle,
    ::Cuint,
    ::Cuint,
    ::Cuint,
    ::Cuint,
    result::Ptr{Cint},
)::Cint
    return answer!(result, SCIP_FEASIBLE)
end

on_lock(::Handle, ::Handle, ::Handle, ::Cint, ::Cint, ::Cint)::Cint = SCIP_OKAY

function include_tree_branching!(s::Scip)::Nothing
    lp = @cfunction(on_lp, Cint, (Handle, Handle, Handle, Cint, Cint, Cuint, Ptr{Cint}))
    pseudo = @cfunction(
        on_pseudo,
        Cint,
        (Handle, Handle, Handle, Cint, Cint, Cuint, Cuint, Ptr{Cint}),
    )
    check = @cfunction(
        on_check,
        Cint,
        (Handle, Handle, Handle, Cint, Handle, Cuint, Cuint, Cuint, Cuint, Ptr{Cint}),
    )
    locks = @cfunction(on_lock, Cint, (Handle, Handle, Handle, Cint, Cint, Cint))
    @checked s SCIPincludeConshdlrBasic(
        s.pointer::Handle,
        Ref{Handle}()::Ref{Handle},
        "tree"::Cstring,
        "settles the expression tree before its values"::Cstring,
        ENFORCEMENT_PRIORITY::Cint,
        0::Cint,
        (-1)::Cint,
        0::Cuint,
        lp::Handle,
        pseudo::Handle,
        check::Handle,
        locks::Handle,
        C_NULL::Handle,
    )
    return nothing
end
