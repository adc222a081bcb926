"The paper's MINLP: its formulation, the back ends that solve it, and the methods built on it."
module Minlp

using ..Expressions: ACOS, ADD, ASIN, ATAN, CIRCLE, CONSTANT, COS, DIVIDE, EVEN, EXP
using ..Expressions: Inputs, LOG, MULTIPLY, NUMBER, OPERATORS, Operator, PI, POWER, SIN
using ..Expressions: SINH, SQRT, SUBTRACT, Space, TAN, Tape, Tree, UNLIMITED, VARIABLE
using ..Expressions: admits, allows, apply, arity, clear!, constant, constants, evaluate
using ..Expressions: has_variable, is_user_function, map_leaves, node_depth, number
using ..Expressions: numbered_nodes, operator_name, order_of, pi_leaf, record!
using ..Expressions: record_leaf!, record_operator!, shape_hash, subtrees, tree_depth
using ..Expressions: tree_size, variable, with_constants
using ..Fitting: ABSOLUTE, CONVERGED, Candidate, Dataset, Fitter, Generator, INFEASIBLE
using ..Fitting: INTERRUPTED, Iteration, Likelihood, Monitor, NODE_LIMIT, OPTIMAL, Outcome
using ..Fitting: Pool, Problem, Settings, Status, TIME_LIMIT, assess, banded_front, best
using ..Fitting: column_count, elapsed, front, is_interrupted, keep!, mean_squared_error
using ..Fitting: minimize!, offer!, pick!, prunings, publish!, reject_setting, remaining
using ..Fitting: revised, row_count, row_weight, should_stop, stop_status, take_integer!
using ..Fitting: take_real!, take_setting!, take_text!
using ..Heuristic: Neighborhood, RestrictedSolver, Schedule, capped, construct_tree!
using ..Heuristic: ends_run
import ..Heuristic: accept!, improves, solve_restricted!

include("program.jl")
include("backend.jl")
include("scip.jl")
include("branching.jl")
include("direct.jl")
include("options.jl")
include("presets.jl")
include("formulation.jl")
include("ranges.jl")
include("tree_constraints.jl")
include("value_constraints.jl")
include("operator_constraints.jl")
include("cuts.jl")
include("encoding.jl")
include("rescaling.jl")
include("solution.jl")
include("linear_bound.jl")
include("guide.jl")
include("solver.jl")
include("sieve/intervals.jl")
include("sieve/slots.jl")
include("sieve/boxes.jl")
include("sieve/state.jl")
include("sieve/labels.jl")
include("sieve/leaves.jl")
include("sieve/passes.jl")
include("restricted.jl")
include("restarts.jl")
include("methods.jl")
include("certificate.jl")
include("portfolio.jl")

end
