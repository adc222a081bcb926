# The sieve: the tuned preset's branch and bound on the tree, with no LP.
#
# The LP bound stays at zero until a tree is fixed, so SCIP pays for an LP at every tree and learns
# nothing. The sieve goes through the same trees with interval arithmetic alone (labels.jl), bounds
# the constants of those that pass (leaves.jl), and leaves to SCIP the few that it cannot decide.

# Labels are tested on this many rows. A whole tree that passes is tested on all.
const PROBES = 4

# As SCIP's limits/gap in the tuned preset: a tree must promise to gain this much to be followed.
const SIEVE_GAP = 1.0e-3

"A tree whose constants are not yet decided, and at which of its steps `eqn:main:sym` applies."
struct OpenTree
    tree::Tree
    ordered::Vector{Bool}
end

"""
One solve of `f`. On probe `r`, slot `p` must have a value within `wanted[r, p]` for the tree to beat
`best`, and once its subtree is filled it has one within `known[r, p]`. `inputs[r, j]` are the data.

Trees of the present pass have at least `least_size` nodes. `open` trees wait for a better `best`,
and `hard` ones for SCIP. `is_pooled` says that `best` is in the solver's pool, whose best
`refit` may leave the limits on sizes. `status` is `nothing` until a limit or an exact fit stops the
search, and `work` counts towards the next look at the clock.
"""
mutable struct Sieve
    solver::MinlpSolver
    f::Formulation
    slots::Vector{Slot}
    slacks::Vector{Float64}
    probes::Vector{Int}
    limits::Vector{RowLimits}
    inputs::Matrix{Float64}
    wanted::Matrix{Range}
    known::Matrix{Range}
    boxes::Boxes
    fitter::Fitter
    precision::Vector{Float64}
    power::Float64
    best::Solution
    is_pooled::Bool
    refit::Solution
    least_size::Int
    open::Vector{OpenTree}
    hard::Vector{OpenTree}
    deadline::Float64
    last_node::Int
    work::Int
    status::Union{Nothing, Status}
end

function Sieve(
    solver::MinlpSolver,
    f::Formulation,
    deadline::Float64,
    node_limit::Int,
    unordered::Vector{Int},
)::Sieve
    slots, slacks = arrange_slots(f, unordered)
    boxes = Boxes(f)
    probes = Int[boxes.rows[min(r, end)] for r in 1:PROBES]
    inputs = zeros(PROBES, column_count(f.data))
    for j in columns(f), r in 1:PROBES
        inputs[r, j] = f.data.X[probes[r], j]
    end
    return Sieve(
        solver,
        f,
        slots,
        slacks,
        probes,
        RowLimits[boxes.limits[i] for i in probes],
        inputs,
        fill(WHOLE_LINE, PROBES, length(slots)),
        fill(WHOLE_LINE, PROBES, length(slots)),
        boxes,
        Fitter(boxes.tape, f.space.constant_lower, f.space.constant_upper),
        Float64[sqrt(weight) for weight in boxes.weights],
        target_power(f.data),
        no_solution(),
        true,
        no_solution(),
        1,
        OpenTree[],
        OpenTree[],
        deadline,
        node_limit == UNLIMITED ? UNLIMITED : solver.nodes + node_limit,
        0,
        nothing,
    )
end

@inline is_stopped(s::Sieve)::Bool = s.status !== nothing

"The objective that a tree must get below."
threshold(s::Sieve)::Float64 = (1 - SIEVE_GAP) * lesser(s.best.objective, s.f.cutoff)

"The error that a tree of `size` nodes must get below."
error_limit(s::Sieve, size::Int)::Float64 = threshold(s) - s.f.options.size_penalty * size

"Set what the root must be worth: no single row may use up more than the whole error."
function aim_root!(s::Sieve)::Nothing
    limit = greater(error_limit(s, s.least_size), 0.0)
    for r in 1:PROBES
        i = s.probes[r]
        z, radius = s.f.data.y[i], sqrt(limit / s.boxes.weights[i])
        s.wanted[r, 1] = padded(meet((z - radius, z + radius), s.limits[r].values))
    end
    return nothing
end

"Take the tree on the tape, which has this `error`, if it is the best so far."
function record_tree!(s::Sieve, error::Float64)::Nothing
    objective = error + s.f.options.size_penalty * length(s.boxes.tape.steps)
    objective < (1 - 1.0e-6) * lesser(s.best.objective, s.f.cutoff) || return nothing
    s.best, s.is_pooled = Solution(taped_tree(s.boxes), objective), false
    objective <= EXACT_FIT * s.power && (s.status = OPTIMAL)
    return aim_root!(s)
end

function pool_best!(s::Sieve)::Nothing
    s.is_pooled && return nothing
    s.is_pooled = true
    s.refit = better(s.refit, consider!(s.solver, s.best.tree))
    return publish!(s.solver.pool, s.solver.monitor)
end

# About a millisecond of work, in labels and rows. Counting work, not time, keeps runs repeatable.
const POLL_WORK = 50_000

"Count a branch-and-bound node that takes `work`, and say whether the search may go on to it."
@inline function enter_node!(s::Sieve, work::Int)::Bool
    (s.work += work) >= POLL_WORK && poll!(s)
    is_stopped(s) && return false
    s.solver.nodes < s.last_node || (s.status = NODE_LIMIT; return false)
    s.solver.nodes += 1
    return true
end

@noinline function poll!(s::Sieve)::Nothing
    s.work = 0
    pool_best!(s)
    is_stopped(s) && return nothing
    monitor = s.solver.monitor
    if is_interrupted(monitor)
        s.status = INTERRUPTED
    elseif elapsed(monitor) >= s.deadline
        s.status = TIME_LIMIT
    end
    return nothing
end
