"STreCH's loop: Algorithms 2 and 3 of the paper, over any restricted solver."
module Heuristic

using ..Expressions: UNLIMITED
using ..Fitting: CONVERGED, INTERRUPTED, NODE_LIMIT, Settings, Status, TIME_LIMIT
using ..Fitting: WORK_LIMIT, take_integer!

"""
    RestrictedSolver

Algorithm 1. A subtype defines

- `solve_restricted!(solver, incumbent, neighborhood) -> (solution, status)`: look in the
  `Neighborhood` of `incumbent`, and return the best solution found there, or `incumbent`. The
  status is `NODE_LIMIT` if the node limit cut the look short, and `TIME_LIMIT`, `WORK_LIMIT` or
  `INTERRUPTED` if the whole run must end;
- `improves(solver, solution, incumbent) -> Bool`: the paper's ω < ω̄;
- `accept!(solver, solution, neighborhood) -> Bool`: take note of a new incumbent, and say whether
  it is good enough to stop.
"""
abstract type RestrictedSolver end

function solve_restricted! end
function improves end
function accept! end

"The trees at a distance in `distance_min:distance_max` (k₁, k₂), with fix level β and node limit γ."
struct Neighborhood
    distance_min::Int
    distance_max::Int
    fix_level::Int
    node_limit::Int
end

"The parameters of Algorithm 2: k_init, its step and k_max; β_init and β_max; γ_init and γ_max."
struct Schedule
    distance_init::Int
    distance_step::Int
    distance_max::Int
    fix_level_init::Int
    fix_level_max::Int
    node_limit_init::Int
    node_limit_max::Int
end

"Take the options of a `Schedule`. `node_limit` is γ_max, or `UNLIMITED` for its default."
function Schedule(settings::Settings, node_limit::Int)
    node_limit_max = node_limit == UNLIMITED ? 10^7 : node_limit
    return Schedule(
        take_integer!(settings, "distance_init", 3),
        take_integer!(settings, "distance_step", 2, 1),
        take_integer!(settings, "distance_max", 7),
        take_integer!(settings, "fix_level_init", 1, 1),
        take_integer!(settings, "fix_level_max", 2, 1),
        min(take_integer!(settings, "node_limit_init", 10^4, 1), node_limit_max),
        node_limit_max,
    )
end

"`s` with γ_max lowered to `node_limit`, which is no less than its γ_init."
function capped(s::Schedule, node_limit::Int)::Schedule
    return Schedule(
        s.distance_init,
        s.distance_step,
        s.distance_max,
        s.fix_level_init,
        s.fix_level_max,
        s.node_limit_init,
        node_limit,
    )
end

ends_run(status::Status)::Bool = status == TIME_LIMIT ||
    status == WORK_LIMIT ||
    status == INTERRUPTED

"Algorithm 2. Return a better solution or `incumbent`, its neighborhood, and the last status."
function improve!(solver::RestrictedSolver, incumbent::S, schedule::Schedule)::Tuple{
    S,
    Neighborhood,
    Status,
} where {S}
    k1, k2 = 0, schedule.distance_init
    β, γ = schedule.fix_level_init, schedule.node_limit_init
    while true
        neighborhood = Neighborhood(k1, k2, β, γ)
        solution, status = solve_restricted!(solver, incumbent, neighborhood)
        if improves(solver, solution, incumbent)
            return solution, neighborhood, status
        elseif ends_run(status)
            return incumbent, neighborhood, status
        elseif status == NODE_LIMIT && γ <= schedule.node_limit_max ÷ 10
            γ *= 10
        else
            k1, k2 = k2 + 1, k2 + schedule.distance_step
            if k2 > schedule.distance_max
                k1, k2 = 0, schedule.distance_init
                β += 1
                β > schedule.fix_level_max && return incumbent, neighborhood, CONVERGED
            end
        end
    end
end

"Algorithm 3 from line 2: improve `incumbent` until that fails. Return it, and why the loop ended."
function construct_tree!(solver::RestrictedSolver, incumbent::S, schedule::Schedule)::Tuple{
    S,
    Status,
} where {S}
    while true
        solution, neighborhood, status = improve!(solver, incumbent, schedule)
        improves(solver, solution, incumbent) || return incumbent, status
        incumbent = solution
        accept!(solver, incumbent, neighborhood) && return incumbent, CONVERGED
        ends_run(status) && return incumbent, status
    end
end

end
