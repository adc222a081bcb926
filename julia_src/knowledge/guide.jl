# The answers to the questions that the explorers ask: which banks suit a site, and what a form costs.

"Banks for some sites, with the forms of the entries that an explorer has used."
struct Outlook
    library::Library
    forms::Dict{Int, Form}
end

Outlook(library::Library) = Outlook(library, Dict{Int, Form}())

"""
One explorer's view of what is `known`. `gaps` has banks over the arguments of each unknown function of a
template, and `fitting` those of the entries that suit a pair of dimensions. `entry_dimensions` are those
of the library's expressions and monomials. `shape` and `probe` are in the library's scales.
"""
struct Guide
    known::Known
    library::Library
    gaps::Vector{Outlook}
    entry_dimensions::Vector{Vector{Float64}}
    fitting::Dict{Tuple{Int, Int}, Outlook}
    shape::Union{Nothing, Shape}
    probe::Union{Nothing, Probe}
    prices::Dict{UInt64, Float64}
    balance::Balance
    tape::Tape
end

"Whether a library's banks hold only what balances. The scale-free one is for dimensional constants."
function is_typed(known::Known, scale_free::Bool)::Bool
    return known.units !== nothing && (!scale_free || known.units.most == 0)
end

function arrange!(known::Known, layout::Layout, ::Dataset, scale_free::Bool)::Space
    units, count = known.units, length(layout.wanted)
    if has_template(known)
        # The template is written in the table's own numbers, and its gaps have their own banks.
        fill!(layout.scales, 1.0)
        fill!(layout.wanted, false)
    elseif is_typed(known, scale_free)
        append!(layout.dimensions, units.codes[1:count])
        scale_free || copyto!(layout.scales, balanced_scales(units, layout.scales[1:count]))
    end
    return known.space
end

"`library` with the banks of `other`, whose trees number these `leaves`."
function with_banks(
    library::Library,
    other::Library,
    leaves::Vector{Form},
    expressions::Bank,
    monomials::Bank,
)::Library
    l = library
    return Library(
        l.sample,
        l.origins,
        l.scale_free,
        l.data,
        l.space,
        l.scales,
        l.target_scale,
        l.noise,
        l.useful,
        l.likelihoods,
        l.kinds,
        other.logarithms,
        leaves,
        other.leaf_values,
        other.dimensions,
        expressions,
        monomials,
        other.factors,
        other.shapes,
    )
end

"`library` with banks over the `arguments` of an unknown function alone."
function gap_library(known::Known, library::Library, arguments::Vector{Form})::Library
    data, count = library.data, length(arguments)
    table = Dataset(form_table(arguments, data.X), data.y, data.weights)
    layout = Layout(table, known.space, library.scale_free)
    if is_typed(known, library.scale_free)
        for argument in arguments
            push!(layout.dimensions, tape_dimension(tape_of(argument), known.units.codes))
        end
    end
    own = Library(
        table,
        known.space,
        0.0,
        layout,
        column_forms(table),
        zeros(count),
        library.scale_free,
    )
    own = with_new_banks(own, library.expressions.capacity, fill(true, count), Form[])
    leaves = Form[
        scaled(leaf, 1 / scale, scale != 1)
        for (leaf, scale) in zip(arguments, own.scales)
    ]
    return with_banks(library, own, leaves, own.expressions, own.monomials)
end

function guides_for(known::Known, library::Library, count::Int)::Vector{Any}
    template, test, shape, probe = known.template, known.test, nothing, nothing
    gaps = template === nothing ?
        Library[] :
        Library[gap_library(known, library, leaves) for leaves in template.leaves]
    dimensions = Vector{Float64}[
        Float64[entry_dimension(tree, library.dimensions) for tree in bank.trees]
        for bank in (
            isempty(library.dimensions) ? Bank[] : [library.expressions, library.monomials]
        )
    ]
    if test !== nothing
        s, X, size = test.shape, test.coarse.X, library.target_scale
        shape = Shape(
            s.lows,
            s.highs,
            s.signs,
            s.least / size,
            s.most / size,
            s.tolerance / size,
        )
        values = Float64[
            (X[i, j] - library.origins[j]) / library.scales[j]
            for i in 1:(X.rows), j in 1:(X.columns)
        ]
        probe = Probe(Inputs(values), test.coarse.signs)
    end
    return Any[
        Guide(
            known,
            library,
            Outlook[Outlook(gap) for gap in gaps],
            dimensions,
            Dict{Tuple{Int, Int}, Outlook}(),
            shape,
            probe,
            Dict{UInt64, Float64}(),
            Balance(),
            Tape(),
        )
        for _ in 1:count
    ]
end

function blank_start(guide::Guide, generator::Generator)::Form
    starts, products = guide.known.starts, guide.known.products
    has_template(guide.known) && return starts[pick!(generator, length(starts))]
    !isempty(products) && chance!(generator, BALANCED_STARTS.chance) || return blank_form()
    return products[pick_early!(generator, length(products))]
end

function form_price(guide::Guide, form::Form)::Float64
    known = guide.known
    known.units === nothing && isempty(known.required) && return 0.0
    length(guide.prices) > CACHED_PRICES && empty!(guide.prices)
    return get!(
        () -> tape_price(known, guide.balance, tape_of(form, guide.tape)),
        guide.prices,
        form.key,
    )
end

function shaped_error(guide::Guide, explorer::Explorer, error::Float64)::Float64
    shape, probe = guide.shape, guide.probe
    (shape === nothing || probe === nothing) && return error
    tape, likelihood = explorer.fitter.tape, likelihood_of(explorer)
    explorer.effort += fit_effort(probe.X.rows, length(tape.steps)) ÷ TRIAL_FIT.iterations
    size, _, _ = worst_rows(shape, probe.signs, evaluate!(tape, probe.X))
    size <= shape.tolerance && return error
    rows = counted_rows(likelihood)
    return error +
        max(BREACH_ROW_SHARE * rows, 1.0) * (size * sum(likelihood.precision) / rows)^2
end

function look!(explorer::Explorer, outlook::Outlook)::Bool
    explorer.library, explorer.forms = outlook.library, outlook.forms
    return true
end

function focus!(guide::Guide, explorer::Explorer, index::Int)::Bool
    template = guide.known.template
    template === nothing || return focus_on_gap!(guide, template, explorer, index)
    # A focused run has banks of its own.
    (isempty(guide.entry_dimensions) || explorer.library !== guide.library) && return true
    units = guide.known.units::Units
    units.most == 0 || chance!(explorer.generator, FITTING_ENTRIES_CHANCE) || return true
    site, balance = explorer.sites[index], guide.balance
    balance!(balance, explorer.tape, units.codes; open = site.slot, lenient = true) >= 0 ||
        return true
    present = form_dimension(site.form, guide.library.dimensions)
    return look!(
        explorer,
        fitting_outlook!(guide, balance.found[end], isnan(present) ? 0.0 : present),
    )
end

function focus_on_gap!(
    guide::Guide,
    template::Template,
    explorer::Explorer,
    index::Int,
)::Bool
    first = 2
    for (place, part) in enumerate(explorer.sites[1].form.parts)
        if first <= index < first + part.form.sites
            explorer.blank = part.form.leaves == 0
            # A constant in a gap is changed at its term, as the constant formula is.
            (part.free || explorer.blank && index == first && part.form !== ONE) &&
                return false
            return look!(explorer, guide.gaps[findfirst(==(place), template.gaps)::Int])
        end
        first += part.form.sites
    end
    return false
end
