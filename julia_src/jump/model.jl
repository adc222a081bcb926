# A `Program` written as a JuMP model. Nothing here depends on the solver.

function add_jump_variable!(model::JuMP.Model, variable::Variable)::JuMP.VariableRef
    lower, upper = variable.lower, variable.upper
    bounds = (isfinite(lower), lower, isfinite(upper), upper)
    absent = (false, NaN) # For both the fixed value and the start.
    kinds = (variable.kind == BINARY_VARIABLE, variable.kind == INTEGER_VARIABLE)
    info = JuMP.VariableInfo(bounds..., absent..., absent..., kinds...)
    return JuMP.add_variable(model, JuMP.ScalarVariable(info), variable.name)
end

"`p` in the variables `x`. It is affine where it can be, so that the solver sees a linear row."
function jump_expression(p::Polynomial, x::Vector{JuMP.VariableRef})::Union{
    JuMP.AffExpr,
    JuMP.QuadExpr,
}
    expression = isempty(p.quadratic) ? zero(JuMP.AffExpr) : zero(JuMP.QuadExpr)
    JuMP.add_to_expression!(expression, p.constant)
    for (i, a) in p.linear
        JuMP.add_to_expression!(expression, a, x[i])
    end
    for (j, k, q) in p.quadratic
        JuMP.add_to_expression!(expression, q, x[j], x[k])
    end
    return expression
end

function jump_set(constraint::Constraint)::MOI.AbstractScalarSet
    lower, upper = constraint.lower, constraint.upper
    lower == upper && return MOI.EqualTo(lower)
    lower == -Inf && return MOI.LessThan(upper)
    upper == Inf && return MOI.GreaterThan(lower)
    return MOI.Interval(lower, upper)
end

function add_jump_link!(model::JuMP.Model, link::Link, x::Vector{JuMP.VariableRef})::Nothing
    argument, result = x[link.argument], x[link.result]
    if link.f == :exp
        JuMP.@NLconstraint(model, exp(argument) - result == 0)
    elseif link.f == :sin
        JuMP.@NLconstraint(model, sin(argument) - result == 0)
    elseif link.f == :cos
        JuMP.@NLconstraint(model, cos(argument) - result == 0)
    else
        error("the jump back end has no constraint for $(link.f)")
    end
    return nothing
end

constraint_name(program::Program, i::Int)::String = "$(program.constraints[i].family)_$i"

"Add all of `program` but its start to `model`, and return the variables in the program's order."
function add_program!(model::JuMP.Model, program::Program)::Vector{JuMP.VariableRef}
    x = JuMP.VariableRef[
        add_jump_variable!(model, variable)
        for variable in program.variables
    ]
    for (i, constraint) in enumerate(program.constraints)
        row = JuMP.ScalarConstraint(
            jump_expression(constraint.body, x),
            jump_set(constraint),
        )
        JuMP.add_constraint(model, row, constraint_name(program, i))
    end
    for link in program.links
        add_jump_link!(model, link, x)
    end
    JuMP.set_objective(model, MOI.MIN_SENSE, jump_expression(program.objective, x))
    return x
end
