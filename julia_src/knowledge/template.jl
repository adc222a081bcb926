# A template as a frame of the normal form: the search changes only what fills its gaps.

"""
In `body`, column `columns + i` stands for call `i` of the unknown function `callees[i]` on
`arguments[i]`, and a constant's `column` is its place in `names`. The frame's parts are in the order
in which they first appear: `gaps` and `places` give the part of each function and of each name. What
fills a gap is a form of the function's `leaves`, the arguments of its first call.
"""
struct Template
    body::Tree
    columns::Int
    names::Vector{String}
    callees::Vector{Int}
    arguments::Vector{Vector{Tree}}
    call_leaves::Vector{Vector{Form}}
    leaves::Vector{Vector{Form}}
    gaps::Vector{Int}
    places::Vector{Int}
end

# Frames' codes come after those of all operators, users' functions too.
const FIRST_FRAME_CODE = 10_000

function frame_operator(code::Int, @nospecialize(body::Any))::Operator
    return Operator(
        "frame",
        FIRST_FRAME_CODE + code,
        FRAME_ARITY,
        nothing,
        nothing,
        nothing,
        (-Inf, Inf),
        0.0,
        ALIKE,
        NO_PARITY,
        Float64[],
        body,
    )
end

"An argument as a leaf that the search cannot take apart: a frame with this `code`, or for 0 a column."
function argument_leaf(argument::Tree, code::Int, data::Dataset, choices::Int)::Form
    values = evaluate(argument, data.X)
    row = findfirst(!isfinite, values)
    row === nothing ||
        throw(ArgumentError(
            "an argument in the template is undefined on row $(row - 1) (counted from 0)",
        ))
    positive = all(>(0), values)
    code == 0 && return variable_form(argument.column, positive, choices)
    leaf = variable_form(FIRST_FRAME_CODE + code, positive, choices)
    return Form(
        frame_operator(code, argument),
        positive,
        0,
        1,
        1,
        0,
        leaf.bits,
        leaf.key,
        Parts(),
    )
end

function Template(given::Dict{String, Any}, functions::Vector{Operator}, data::Dataset)
    columns, written = column_count(data), String[name for name in given["names"]]
    names, calls = unique(written), given["calls"]::Vector{Any}
    callees = Int[call["function"] + 1 for call in calls]
    arguments = Vector{Tree}[
        Tree[tree_from_data(argument, functions) for argument in call["arguments"]]
        for call in calls
    ]
    gaps, places, parts = zeros(Int, maximum(callees)), zeros(Int, length(names)), Ref(0)
    body = map_leaves(tree_from_data(given["body"]::Vector{Any}, functions)) do leaf
        if leaf.op == CONSTANT
            j = findfirst(==(popfirst!(written)), names)::Int
            places[j] == 0 && (places[j] = parts[] += 1)
            return Tree(CONSTANT, j, leaf.value)
        elseif leaf.op == VARIABLE && leaf.column > columns
            callee = callees[leaf.column - columns]
            gaps[callee] == 0 && (gaps[callee] = parts[] += 1)
        end
        return leaf
    end
    call_leaves, code = Vector{Form}[], 0
    for own in arguments
        push!(call_leaves, Form[])
        for argument in own
            # The search could not tell two equal columns apart, but another call may.
            plain = argument.op == VARIABLE && count(==(argument), own) == 1
            push!(
                call_leaves[end],
                argument_leaf(argument, plain ? 0 : code += 1, data, length(own)),
            )
        end
    end
    leaves = Vector{Form}[
        call_leaves[findfirst(==(callee), callees)::Int]
        for callee in eachindex(gaps)
    ]
    return Template(
        body,
        columns,
        names,
        callees,
        arguments,
        call_leaves,
        leaves,
        gaps,
        places,
    )
end

"The template with these `fillings` in its gaps, and each of its constants at 1."
function filled(template::Template, fillings::Vector{Form})::Form
    parts = fill(fitted(ONE, 1.0), length(template.gaps) + length(template.places))
    for (gap, filling) in zip(template.gaps, fillings)
        parts[gap] = exact(filling)
    end
    return framed(frame_operator(0, template), parts)
end

"The operators that the template and its arguments are written with."
function template_operators(template::Template)::Vector{Operator}
    trees = reduce(vcat, template.arguments; init = [template.body])
    return Operator[
        node.op
        for tree in trees
        for node in subtrees(tree)
        if arity(node.op) > 0
    ]
end

record_frame!(
    argument::Tree,
    tape::Tape,
    ::Form,
    ::Union{Nothing, Vector{Site}},
)::Int = record!(tape, argument)

function record_frame!(
    template::Template,
    tape::Tape,
    form::Form,
    sites::Union{Nothing, Vector{Site}},
)::Int
    return record_body!(
        tape,
        template.body,
        template,
        form.parts,
        fill(-1, length(form.parts)),
        sites,
    )
end

"`before` gets, for each part, the number of parameters on the tape when it first appears."
function record_body!(
    tape::Tape,
    node::Tree,
    template::Template,
    parts::Parts,
    before::Vector{Int},
    sites::Union{Nothing, Vector{Site}},
)::Int
    if arity(node.op) > 0
        left = arity(node.op) == 2 ?
            record_body!(tape, node.left, template, parts, before, sites) :
            0
        right = record_body!(tape, node.right, template, parts, before, sites)
        return record_operator!(tape, node.op, left == 0 ? right : left, right)
    end
    call = node.op == VARIABLE ? node.column - template.columns : 0
    call > 0 || node.op == CONSTANT || return record!(tape, node)
    place = call > 0 ? template.gaps[template.callees[call]] : template.places[node.column]
    part, count = parts[place], length(tape.parameters)
    again = before[place] >= 0
    again || (before[place] = count)
    if call == 0
        slot = record_leaf!(tape, CONSTANT, 0, part.number)
        # A site without a slot keeps the numbering, and is never changed.
        again ||
            sites === nothing ||
            push!(sites, Site(ONE, NUMBER, 0, count + 1, count, 0))
    elseif again
        old = template.leaves[template.callees[call]]
        slot = record_form!(
            tape,
            with_other_leaves(part.form, old, template.call_leaves[call]),
            nothing,
        )
    else
        slot = record_form!(tape, part.form, sites)
    end
    again && repeat_parameters!(tape, count, before[place])
    return slot
end

"Make the parameters after the first `count` repeats of those after the first `before`."
function repeat_parameters!(tape::Tape, count::Int, before::Int)::Nothing
    for j in (count + 1):length(tape.parameters)
        slot = tape.slots[j]
        tape.steps[slot] = Step(CONSTANT, true, before + j - count, 0, tape.parameters[j])
        push!(tape.repeats, slot)
    end
    resize!(tape.parameters, count)
    resize!(tape.slots, count)
    return nothing
end

"`form` with `new` leaves for the `old`, and all its parts in their order. It serves only to be recorded."
function with_other_leaves(form::Form, old::Vector{Form}, new::Vector{Form})::Form
    form.leaves == 0 && return form
    isempty(form.parts) && return new[findfirst(leaf -> leaf.key == form.key, old)::Int]
    return with_numbers(
        form,
        Part{Form}[
            Part(with_other_leaves(p.form, old, new), p.number, p.free)
            for p in form.parts
        ]
    )
end

# In the tree of a template, a constant's `column` says which it is: those of the gaps come after the names.
function render_frame(template::Template, form::Form, space::Space, compact::Bool)::Tree
    fillings, count = Tree[], Ref(length(template.names))
    for gap in template.gaps
        tree = with_positive_terms(render_filling(form.parts[gap].form, space, compact))
        push!(
            fillings,
            map_leaves(
                leaf -> leaf.op == CONSTANT ?
                    Tree(CONSTANT, count[] += 1, leaf.value) :
                    leaf,
                tree,
            ),
        )
    end
    return map_leaves(template.body) do leaf
        leaf.op == CONSTANT &&
            return Tree(
                CONSTANT,
                leaf.column,
                form.parts[template.places[leaf.column]].number,
            )
        call = leaf.op == VARIABLE ? leaf.column - template.columns : 0
        call > 0 || return leaf
        own = template.leaves[template.callees[call]]
        return map_leaves(fillings[template.callees[call]]) do inner
            inner.op == VARIABLE || return inner
            return template.arguments[
                call,
            ][findfirst(leaf -> leaf_column(leaf) == inner.column, own)::Int]
        end
    end
end

leaf_column(leaf::Form)::Int = is_frame(leaf) ? leaf.op.code : leaf.column

"The tree of what fills a gap, with `leaf_column` for each argument."
function render_filling(form::Form, space::Space, compact::Bool)::Tree
    function as_columns(part::Form)::Form
        is_frame(part) && return variable_form(leaf_column(part), part.positive, 1)
        isempty(part.parts) && return part
        return with_numbers(
            part,
            Part{Form}[Part(as_columns(p.form), p.number, p.free) for p in part.parts]
        )
    end
    return render(as_columns(form), space, compact)
end

"A name for each constant of a template's `tree`. Those in the gaps are numbered."
function parameter_names(template::Template, tree::Tree)::Vector{String}
    names, marks, n = copy(template.names),
        Int[node.column for node in subtrees(tree) if node.op == CONSTANT],
        0
    while length(names) < maximum([0; marks])
        name = "c$(n += 1)"
        name in names || push!(names, name)
    end
    return names[marks]
end
