# Functions of forms, with whatever can leave the argument taken outside.

"The value of a form that has no variable."
constant_value(form::Form)::Float64 = form === ONE ? 1.0 : form.parts[1].number

is_function(form::Form)::Bool = form.op.arity > 0 && form.op != ADD && form.op != MULTIPLY

"""
Whether `op(a, b)` is `b + op(a - b, 0)`, as for `min` and `max`. A form holds only the second term,
with one part, because its constants are then independent.
"""
is_hinge(op::Operator)::Bool = op.arity == 2 &&
    op.dimensions == ALIKE &&
    op != ADD &&
    op != SUBTRACT

"`op(argument)` for an operator through which a positive scale passes, with that scale outside."
function without_inner_scale(op::Operator, argument::Form)::Form
    scalable = argument.op == ADD &&
        (length(argument.parts) == 1 || exact_count(argument) == 0)
    scalable || return assemble(op, [exact(argument)])
    lead = argument.parts[findfirst(part -> part.form !== ONE, argument.parts)::Int]
    scale = op.parity == EVEN ? lead.number : abs(lead.number)
    return scaled(
        assemble(op, [exact(divide_sum(argument, lead, scale))]),
        abs(scale),
        lead.free,
    )
end

function function_of(op::Operator, left::Form, right::Form)::Form
    if left.leaves + right.leaves == 0
        return scaled(ONE, apply(op, constant_value(left), constant_value(right)), true)
    end
    is_hinge(op) || return assemble(op, [exact(left), exact(right)])
    same_form(left, right) && return right
    # The operand that is written twice should be the one with fewer constants.
    right.constants > left.constants && ((left, right) = (right, left))
    return plus(right, function_of(op, sum_of([exact(left), exact(right, -1.0)])))
end

function function_of(op::Operator, argument::Form)::Form
    argument.leaves == 0 &&
        return scaled(ONE, apply(op, 0.0, constant_value(argument)), true)
    op.dimensions == ALIKE && return without_inner_scale(op, argument)
    op == LOG && argument.op == EXP && return argument.parts[1].form
    op == EXP || return assemble(op, [exact(argument)])
    # exp(c + p log(x) + rest) is exp(c) x^p exp(rest).
    factors, rest = Parts(), Parts()
    for term in terms_of(argument)
        if term.form === ONE
            push!(factors, exact(scaled(ONE, exp(term.number), true)))
        elseif term.form.op == LOG
            push!(factors, Part(term.form.parts[1].form, term.number, term.free))
        else
            push!(rest, term)
        end
    end
    isempty(rest) || push!(factors, exact(assemble(EXP, [exact(sum_of(rest))])))
    return product_of(factors)
end
