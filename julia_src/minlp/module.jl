"The paper's MINLP: its formulation, the back ends that solve it, and the methods built on it."
module Minlp

using ..Expressions: ACOS, ADD, ASIN, ATAN, CIRCLE, CONSTANT, COS, DIVIDE, EXP, Inputs
using ..Expressions: LOG, MULTIPLY, NUMBER, OPERATORS, Operator, PI, POWER, SIN, SINH
using ..Expressions: SQRT, SUBTRACT, Space, Tape, Tree, UNLIMITED, VARIABLE, admits
using ..Expressions: allows, apply, arity, constant, constants, evaluate, has_variable
using ..Expressions: is_user_function, node_depth, number, numbered_nodes, operator_name
using ..Expressions: pi_leaf, shape_hash, subtrees, tree_depth, tree_size, variable
using ..Expressions: with_constants
using ..Fitting: ABSOLUTE, CONVERGED, Candidate, Dataset, Fitter, INFEASIBLE, INTERRUPTED
using ..Fitting: Iteration, Likelihood, Monitor, NODE_LIMIT, OPTIMAL, Outcome, Pool
using ..Fitting: Problem, Settings, Status, TIME_LIMIT, assess, banded_front, best
using ..Fitting: column_count, elapsed, front, is_interrupted, keep!, mean_squared_error
using ..Fitting: minimize!, offer!, prunings, publish!, reject_setting, remaining
using ..Fitting: revised, row_count, row_weight, should_stop, stop_status, take_integer!
using ..Fitting: take_real!, take_setting!, take_text!
using ..Heuristic: Neighborhood, RestrictedSolver, Schedule, construct_tree!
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
include("restricted.jl")
include("methods.jl")
include("certificate.jl")
include("portfolio.jl")

end
