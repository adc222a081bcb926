# Forms that mean the same in any units: each change of a column's scale, or of the target's, is
# taken up by a fitted constant.

"A subform is a plain number, has a dimension, can take any by its constants, or mixes unlike ones."
@enum Dimension PLAIN_NUMBER FIXED_DIMENSION ANY_DIMENSION MIXED_DIMENSIONS

"Whether `form` holds in any units, and has no exact number but exponents and ±1."
is_scale_free(form::Form)::Bool = dimension_of(form, false) == ANY_DIMENSION

has_constant_term(form::Form)::Bool = any(
    term -> term.form === ONE && term.free,
    form.parts,
)

"With `beside_constant`, `form` is a term of a sum whose constant takes up a logarithm's scale."
function dimension_of(form::Form, beside_constant::Bool)::Dimension
    isempty(form.parts) && form.leaves > 0 && return FIXED_DIMENSION
    form.op == ADD && return sum_dimension(form)
    # A template's own constants may take up the scale of what fills a gap.
    result = is_frame(form) ? ANY_DIMENSION : PLAIN_NUMBER
    for part in form.parts
        inside = dimension_of(part.form, false)
        if form.op == MULTIPLY || form.op.dimensions == ALIKE
            result = max(result, inside)
        elseif inside == MIXED_DIMENSIONS ||
                inside == FIXED_DIMENSION && !(form.op == LOG && beside_constant)
            return MIXED_DIMENSIONS
        end
    end
    return result
end

function sum_dimension(form::Form)::Dimension
    result, offset = ANY_DIMENSION, has_constant_term(form)
    for term in form.parts
        inside = dimension_of(term.form, offset)
        (inside == MIXED_DIMENSIONS || !term.free && abs(term.number) != 1) &&
            return MIXED_DIMENSIONS
        (term.free || inside == ANY_DIMENSION) && continue
        result == ANY_DIMENSION ||
            result == inside == PLAIN_NUMBER ||
            return MIXED_DIMENSIONS
        result = inside
    end
    return result
end

"`form` with as many more fitted constants as make it scale-free."
function scale_free(form::Form)::Form
    return is_scale_free(form) ? form : with_free_scale(with_free_scales(form, false))
end

function with_free_scales(form::Form, beside_constant::Bool)::Form
    isempty(form.parts) && return form
    parts, offset = similar(form.parts),
        form.op == ADD && any(term -> term.form === ONE, form.parts)
    for (i, part) in enumerate(form.parts)
        inside = with_free_scales(part.form, offset)
        if form.op == LOG && beside_constant
            # The constant beside the logarithm makes one inside it redundant.
            if inside.op == ADD && exact_count(inside) == 0
                lead = leading_term(inside)
                inside = divide_sum(inside, lead, abs(lead.number))
            end
        elseif is_function(form)
            inside = scaled(inside, 1.0, true)
        end
        parts[i] = Part(inside, part.number, part.free || form.op == ADD)
    end
    return with_parts(form, parts)
end
