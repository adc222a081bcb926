# All that the user knows of the formula, read from the options.

"""
`space` is the one that the user gave, without the template's own operators. A search fills in its
`starts`, and the `products` of the columns that have the target's dimension.
"""
struct Known
    units::Union{Nothing, Units}
    template::Union{Nothing, Template}
    test::Union{Nothing, ShapeTest}
    required::Vector{Int}
    space::Space
    columns::Vector{Form}
    starts::Vector{Form}
    products::Vector{Form}
end

"What `options` say is known of a formula for `data`. They are left as they are."
function Known(data::Dataset, options::Settings)
    settings = copy(options)
    return take_known!(settings, data, take_space!(settings, "auto"))
end

function take_known!(settings::Settings, data::Dataset, space::Space)::Known
    columns = column_count(data)
    vectors = take_list!(settings, "dimensions", Union{AbstractVector, Tuple})
    most = take_integer!(settings, "dimensional_constants", UNLIMITED)
    vectors === nothing &&
        most < UNLIMITED &&
        reject_setting("dimensional_constants", "given with dimensions")
    given = take_setting!(settings, "template")
    given isa Union{Nothing, Settings} ||
        reject_setting("template", "a body, its names and its calls")
    required = Int[
        j + 1
        for j in something(take_list!(settings, "required", Integer), Any[])
    ]
    all(j -> 1 <= j <= columns, required) ||
        reject_setting("required", "columns, counted from 0")
    shape = take_shape!(settings, data)
    known = Known(
        vectors === nothing ? nothing : Units(vectors, most, columns),
        given === nothing ?
            nothing :
            Template(given, filter(is_user_function, space.operators), data),
        shape === nothing ? nothing : ShapeTest(shape),
        required,
        space,
        column_forms(data),
        Form[],
        Form[],
    )
    check_template_units(known)
    return known
end

function take_shape!(settings::Settings, data::Dataset)::Union{Nothing, Shape}
    count = column_count(data)
    signs, bounds = take_list!(settings, "monotone", Real),
        take_list!(settings, "target_bounds", Real)
    domain = take_list!(settings, "domain", Union{AbstractVector, Tuple})
    signs === nothing && bounds === nothing && domain === nothing && return nothing
    signs = something(signs, zeros(count))
    bounds = something(bounds, [-Inf, Inf])
    domain = something(domain, [extrema(column_values(data, j)) for j in 1:count])
    length(signs) == count && all(in((-1, 0, 1)), signs) ||
        reject_setting("monotone", "-1, 0 or 1 for each column")
    length(bounds) == 2 && bounds[1] < bounds[2] ||
        reject_setting("target_bounds", "a lower and an upper bound, in that order")
    is_range(ends::Any) = length(ends) == 2 && -Inf < ends[1] <= ends[2] < Inf
    length(domain) == count && all(is_range, domain) ||
        reject_setting("domain", "a finite range for each column")
    return Shape(
        Float64[ends[1] for ends in domain],
        Float64[ends[2] for ends in domain],
        Int[sign for sign in signs],
        bounds[1],
        bounds[2],
        ROUNDING_SHARE * maximum(abs, data.y),
    )
end

"Refuse a template that cannot balance, whatever fills its gaps."
function check_template_units(known::Known)::Nothing
    units, template = known.units, known.template
    (units === nothing || template === nothing) && return nothing
    # A constant times the arguments can have any dimension, or another at each call.
    fillings = Form[
        scaled(product_of(Part{Form}[exact(leaf) for leaf in leaves]), 1.0, true)
        for leaves in template.leaves
    ]
    tape, balance = tape_of(filled(template, fillings)), Balance()
    length(template.callees) > length(template.gaps) ||
        balance!(balance, tape, units.codes) >= 0 ||
        throw(ArgumentError(
            "the template contradicts the units: its sums and the arguments of its functions cannot all agree in dimension",
        ))
    return nothing
end

has_template(known::Known)::Bool = known.template !== nothing

function tied_tape(tree::Tree, names::Vector{String})::Tuple{Tape, Vector{Int}}
    tape = Tape(tree)
    isempty(names) && return tape, collect(1:length(tape.parameters))
    return tape, tie!(tape, Int[findfirst(==(name), names)::Int for name in names])
end

function missing_columns(known::Known, tape::Tape)::Vector{Int}
    return filter(
        j -> !any(step -> step.op == VARIABLE && step.left == j, tape.steps),
        known.required,
    )
end

"""
The bits for the dimensional constants of `tree`, in which those with equal `names` are one; `Inf` if it
does not balance, or lacks a required column.
"""
function price(known::Known, tree::Tree, names::Vector{String} = String[])::Float64
    tape, _ = tied_tape(tree, names)
    isempty(missing_columns(known, tape)) || return Inf
    return known.units === nothing ?
        0.0 :
        dimension_price(known.units, Balance(), tape, false)
end

"Whether `tree` has the units, the columns and the shape that are demanded."
function admits(known::Known, tree::Tree, names::Vector{String} = String[])::Bool
    return price(known, tree, names) < Inf &&
        (known.test === nothing || examine(known.test, tree)[1] === NO_BREACH)
end

"Add to a formula's `message` its constants' dimensions and how its shape is known, from a tree for each group."
function describe!(
    message::Dict{String, Any},
    known::Known,
    trees::Vector{Tree},
    names::Vector{String} = String[],
)::Nothing
    if known.test !== nothing
        message["shape"] = all(tree -> examine(known.test, tree)[2], trees) ?
            "proven" :
            "checked"
    end
    known.units === nothing && return nothing
    listed = Vector{Any}[Any[] for _ in constants(trees[1])]
    for tree in trees
        tape, positions = tied_tape(tree, names)
        for (own, vector) in zip(listed, parameter_dimensions(known.units, tape)[positions])
            push!(own, Vector{Any}(vector))
        end
    end
    message["dimensions"] = Any[all(==(own[1]), own) ? own[1:1] : own for own in listed]
    return nothing
end
