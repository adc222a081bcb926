# Frames: formulas that the user wrote, which the normal form leaves as they are. A frame's parts are
# its gaps and, as numbers on `ONE`, its constants. A frame without parts is a leaf, like a column.

const FRAME_ARITY = -1

is_frame(form::Form)::Bool = form.op.arity == FRAME_ARITY

"Whether `form` is a frame with gaps to fill."
is_template(form::Form)::Bool = is_frame(form) && !isempty(form.parts)

"`record_frame!(body, tape, form, sites)` is `record_form!` for the frame with this `body`."
function record_frame! end

"`render_frame(body, form, space, compact)` is `render` for the frame with this `body`."
function render_frame end

"The frame `op` with these `parts`. Its constants stay fitted, since the user named them."
function framed(op::Operator, parts::Parts)::Form
    form = assemble(op, parts)
    form.leaves += 1
    return form
end

function with_frame_parts(form::Form, parts::Parts)::Form
    isempty(parts) && return form
    kept = similar(parts)
    for (i, part) in enumerate(parts)
        kept[i] = Part(part.form, part.number, form.parts[i].free)
    end
    return framed(form.op, kept)
end

"`form` with a fitted factor on the whole or, for a template, on what fills each gap."
function with_free_scale(form::Form)::Form
    is_template(form) || return scaled(form, 1.0, true)
    parts = copy(form.parts)
    for (i, part) in enumerate(parts)
        part.free || (parts[i] = exact(scaled(part.form, 1.0, true)))
    end
    return framed(form.op, parts)
end
