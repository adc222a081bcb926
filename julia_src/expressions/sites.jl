# Forms on a tape, and the places in them where the search can change something.

"""
A subform and its `slot` on the tape. `first_parameter:last_parameter` are the constants inside it,
and `scale` is the one outside that could absorb a factor on it, or 0. Sites are in preorder.
"""
struct Site
    form::Form
    parent::Operator
    slot::Int
    first_parameter::Int
    last_parameter::Int
    scale::Int
end

"Put `form` on `tape`, and list its `sites` unless that is `nothing`."
function record_form!(
    tape::Tape,
    form::Form,
    sites::Union{Nothing, Vector{Site}},
    parent::Operator = NUMBER,
    scale::Int = 0,
)::Int
    first, place = length(tape.parameters) + 1, 0
    sites === nothing || (place = length(push!(sites, Site(form, parent, 0, 0, 0, 0))))
    slot = if form.op == VARIABLE
        record_leaf!(tape, VARIABLE, form.column, 0.0)
    elseif form.op == ADD
        record_sum!(tape, form, sites, scale)
    elseif form.op == MULTIPLY
        record_product!(tape, form, sites, scale)
    elseif is_frame(form)
        Base.invokelatest(record_frame!, form.op.body, tape, form, sites)::Int
    else
        left = right = record_form!(tape, form.parts[1].form, sites, form.op, 0)
        if length(form.parts) == 2
            right = record_form!(tape, form.parts[2].form, sites, form.op, 0)
        elseif is_hinge(form.op)
            right = record_leaf!(tape, NUMBER, 0, 0.0)
        end
        record_operator!(tape, form.op, left, right)
    end
    if sites !== nothing
        sites[place] = Site(form, parent, slot, first, length(tape.parameters), scale)
    end
    return slot
end

function record_sum!(
    tape::Tape,
    form::Form,
    sites::Union{Nothing, Vector{Site}},
    scale::Int,
)::Int
    total = 0
    for part in form.parts
        plain = !part.free && (part.number == 1 || part.number == -1 && total > 0)
        slot = plain ? 0 : record_leaf!(tape, part.free ? CONSTANT : NUMBER, 0, part.number)
        if plain || part.form !== ONE || sites !== nothing
            inside = record_form!(
                tape,
                part.form,
                sites,
                ADD,
                part.free ? length(tape.parameters) : scale,
            )
            slot = plain ? inside : record_operator!(tape, MULTIPLY, slot, inside)
        end
        op = plain && part.number == -1 ? SUBTRACT : ADD
        total = total == 0 ? slot : record_operator!(tape, op, total, slot)
    end
    return total
end

function record_product!(
    tape::Tape,
    form::Form,
    sites::Union{Nothing, Vector{Site}},
    scale::Int,
)::Int
    total = 0
    for part in form.parts
        divide = !part.free && part.number < 0
        power = divide ? -part.number : part.number
        exponent = part.free ? record_leaf!(tape, CONSTANT, 0, power) : 0
        slot = record_form!(tape, part.form, sites, MULTIPLY, scale)
        if !part.free && power == 0.5
            slot = record_operator!(tape, SQRT, slot, slot)
        elseif part.free || power != 1
            part.free || (exponent = record_leaf!(tape, NUMBER, 0, power))
            slot = record_operator!(tape, POWER, slot, exponent)
        end
        divide && total == 0 && (total = record_leaf!(tape, NUMBER, 0, 1.0))
        total = total == 0 ?
            slot :
            record_operator!(tape, divide ? DIVIDE : MULTIPLY, total, slot)
    end
    return total == 0 ? record_leaf!(tape, NUMBER, 0, 1.0) : total
end

"""
A copy of a form in the making. Its constants come from `parameters`, of which number `frozen`
becomes exact, and `replacement` stands at site number `site`.
"""
mutable struct Rewrite
    parameters::Vector{Float64}
    frozen::Int
    site::Int
    replacement::Form
    parameters_passed::Int
    sites_passed::Int
end

function rewrite(
    form::Form,
    parameters::Vector{Float64},
    site::Int = 0,
    replacement::Form = ONE,
)::Form
    return rewrite!(Rewrite(parameters, 0, site, replacement, 0, 0), form)
end

"`form` with these `parameters`, of which number `frozen` becomes exact."
function freeze(form::Form, parameters::Vector{Float64}, frozen::Int)::Form
    return rewrite!(Rewrite(parameters, frozen, 0, ONE, 0, 0), form)
end

function rewrite!(state::Rewrite, form::Form)::Form
    here = state.sites_passed + 1
    holds_site = here < state.site < here + form.sites
    if here == state.site || form.constants == 0 && !holds_site
        state.sites_passed += form.sites
        state.parameters_passed += form.constants
        return here == state.site ? state.replacement : form
    end
    state.sites_passed += 1
    parts = similar(form.parts)
    for (i, part) in enumerate(form.parts)
        number = part.free ? state.parameters[state.parameters_passed += 1] : part.number
        free = part.free && state.parameters_passed != state.frozen
        parts[i] = Part(rewrite!(state, part.form), number, free)
    end
    return holds_site || state.frozen > 0 ?
        with_parts(form, parts) :
        with_numbers(form, parts)
end
