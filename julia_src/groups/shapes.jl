# Shapes: formulas whose constants are yet to be fitted to each group.

"""
A `proposal` with typical constants, which in a named curve have `roles`. It counts its columns from
`origins`. `starts` has trees of the same shape that suit some groups, by their number. `finder(data, kind)`
fits one to any rows from no start, or gives `nothing`; a shape may have no finder.
"""
struct Shape
    proposal::Proposal
    roles::Vector{Role}
    origins::Vector{Float64}
    starts::Dict{Int, Tree}
    finder::Any
end

function Shape(proposal::Proposal, origins::Vector{Float64})
    return Shape(proposal, Role[], origins, Dict{Int, Tree}(), nothing)
end

"A number for the structure of `shape` and the ties among its constants."
function shape_key(shape::Shape)::UInt
    key, names = shape_hash(shape.proposal.tree), shape.proposal.parameters
    for (place, name) in enumerate(names)
        first = findfirst(==(name), names)::Int
        first < place && (key = hash(first + 64 * place, key))
    end
    return hash(shape.proposal.family, key)
end

"Each constant of `tree` once, given the parameter at each of its `positions`."
function parameters_of(tree::Tree, positions::Vector{Int})::Vector{Float64}
    values = zeros(isempty(positions) ? 0 : maximum(positions))
    values[positions] = constants(tree)
    return values
end

"The normal form of `tree`, of the table's columns counted from `origins`."
function form_from(tree::Tree, table::Table, origins::Vector{Float64})::Form
    leaves = column_forms(shifted_data(rows_of(table), origins))
    return form_of(with_origins(tree, Float64[-origin for origin in origins]), leaves)
end

"The shape of `form`, priced as the search would; `nothing` if it is not allowed."
function shape_of(form::Form, table::Table, origins::Vector{Float64})::Union{Nothing, Shape}
    known = known_of(space_of(table))
    known === nothing || (form = Base.invokelatest(conforming, known, form)::Form)
    is_expressible(form, space_of(table)) || return nothing
    tree = admitted_tree(form, space_of(table))
    tree === nothing && return nothing
    holds = is_scale_free(form)
    for column in form_columns!(Int[], form)
        holds &= origins[column] == table.origins[column]
    end
    bits = form.leaves == 0 ? form.bits - NO_LAW_BITS : form.bits
    surcharge = shape_surcharge(form) + (holds ? 0.0 : exact_fee(distinct_columns(form)))
    proposal = Proposal(with_origins(tree, origins), bits, surcharge, holds)
    known === nothing && return Shape(proposal, origins)
    offered = Base.invokelatest(priced, known, proposal, form)::Union{Nothing, Proposal}
    return offered === nothing ? nothing : Shape(offered, origins)
end

"`tree` as it is, and with the numbers set free that one group may have had by chance."
function loosened_shapes(tree::Tree, table::Table)::Vector{Shape}
    shapes, plain = Shape[], zeros(length(table.origins))
    for origins in (table.origins == plain ? [plain] : [plain, table.origins])
        form = form_from(tree, table, origins)
        forms = has_free_constants(space_of(table)) ?
            [scale_free(form), scale_free(loosen(form)), form] :
            [form]
        for loose in forms
            shape = shape_of(loose, table, origins)
            shape === nothing || push!(shapes, shape)
        end
    end
    return shapes
end

"A tree that must stay as it is written, with these names for its constants."
function verbatim_shape(tree::Tree, names::Vector{String}, table::Table)::Shape
    origins = zeros(length(table.origins))
    form = form_from(tree, table, origins)
    holds = !is_templated(space_of(table)) || is_scale_free(form)
    surcharge = shape_surcharge(form) + (holds ? 0.0 : exact_fee(distinct_columns(form)))
    return Shape(
        with_price(
            Proposal(tree, form.bits, surcharge, holds, "", names, Float64[]),
            space_of(table),
        ),
        origins,
    )
end

"""
Named curves in other constants. On one group each is a family of the search's again, but here it matters
which constants there are: curves may share their start or their top while the distance to it differs.
"""
const RESPELLINGS = Family[
    Family("line", 5, :(slope * (x - centre))),
    Family("quadratic", 5, :(a * (x - centre)^2 + c)),
    Family("decay to a level", 4, :((start - c) * exp(-k * x) + c)),
    Family("decay to a level", 5, :(A * (1 - exp(-k * x)) + start)),
    Family("decay to a level", 6, :(A * (1 - exp(-k * (x - centre))))),
    Family("saturation with offset", 8, :((top - c) * x / (K + x) + c)),
    Family("dose-response", 7, :((top - c) / (1 + (x / K)^h) + c)),
    Family(
        "logistic with offset",
        6,
        :((top - c) / (1 + exp(-(x - midpoint) / width)) + c),
    ),
]

const POSITIVE_ROLES = (RATE, SIZE, BARRIER, BREADTH, STEEPNESS, FREQUENCY)

is_positive(shape::Shape, j::Int)::Bool = get(shape.roles, j, LINEAR) in POSITIVE_ROLES

"Whether a named curve with the constants `values` is still of its family, and not a limit of it."
function is_of_family(shape::Shape, values::Vector{Float64}, table::Table)::Bool
    isempty(shape.roles) && return true
    column, data = table.observations.axis, rows_of(table)
    origin = LOCATION in shape.roles || BARRIER in shape.roles ? 0.0 : table.origins[column]
    axis = Axis(Float64[x - origin for x in column_values(data, column)], data.y)
    return all(j -> is_within(shape.roles[j], values[j], axis), eachindex(values))
end

"`family` fitted to `data` along the table's axis, if these rows show it."
function family_proposal(
    family::Family,
    data::Dataset,
    kind::NoiseKind,
    table::Table,
)::Union{Nothing, Proposal}
    axis = table.observations.axis
    data = sample_rows(data, FAMILY_FIT.rows, Generator(0))
    low, high = extrema(column_values(data, axis))
    low < high && row_count(data) > length(family.roles) + 1 || return nothing
    found = family_proposals(
        [family],
        data,
        axis,
        table.origins[axis],
        Likelihood(data, kind),
        space_of(table),
        Monitor(Inf),
    )
    return isempty(found) ? nothing : found[1]
end

"The shape of `family`, if one of the largest groups or all the rows together show it."
function family_shape(family::Family, table::Table)::Union{Nothing, Shape}
    largest, found = by_size(table.parts), Proposal[]
    sets = push!(
        table.parts[resize!(largest, min(length(largest), ANCHORS.count))],
        rows_of(table),
    )
    for data in sets, likelihood in table.observations.likelihoods
        proposal = family_proposal(family, data, likelihood.kind, table)
        proposal === nothing || push!(found, proposal)
    end
    isempty(found) && return nothing
    function finder(data::Dataset, kind::NoiseKind)::Union{Nothing, Tree}
        own = family_proposal(family, data, kind, table)
        return own === nothing ? nothing : own.tree
    end
    # Its bits include how far its features lie from the rows, for which the middle one stands.
    typical = found[order_of(
        Float64[proposal.bits for proposal in found]
    )[(length(found) + 1) ÷ 2]]
    return Shape(
        with_price(typical, space_of(table)),
        family.roles,
        table.origins,
        Dict{Int, Tree}(),
        finder,
    )
end

"The shapes that a formula from an ordinary search suggests."
function shapes_from(candidate::Candidate, table::Table)::Vector{Shape}
    is_templated(space_of(table)) || return loosened_shapes(candidate.tree, table)
    return [verbatim_shape(candidate.tree, candidate.parameters, table)]
end
