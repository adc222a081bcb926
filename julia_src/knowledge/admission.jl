# The answers to the questions that polishing and selection ask.

allows_origins(known::Known)::Bool = known.units === nothing && known.template === nothing

known_starts(known::Known)::Vector{Form} = known.starts

function tape_price(known::Known, balance::Balance, tape::Tape)::Float64
    bits = isempty(known.required) ?
        0.0 :
        MISSING_COLUMN_BITS * length(missing_columns(known, tape))
    return known.units === nothing ?
        bits :
        bits + dimension_price(known.units, balance, tape, true)
end

form_price(known::Known, form::Form)::Float64 = tape_price(known, Balance(), tape_of(form))

# A required column that the data have no use for comes as a term whose constant says so.
function conforming(known::Known, form::Form)::Form
    if has_template(known)
        is_template(form) && (form = with_fixed_scales(known.template, form))
    else
        for column in missing_columns(known, tape_of(form))
            form = plus(form, scaled(known.columns[column], 0.0, true))
        end
    end
    units = known.units
    (units === nothing || balance!(Balance(), tape_of(form), units.codes) >= 0) &&
        return form
    return with_plain_logarithms(form, units.codes)
end

function priced(known::Known, proposal::Proposal, form::Form)::Union{Nothing, Proposal}
    p, template, units = proposal, known.template, known.units
    template === nothing || is_template(form) || return nothing
    tree, family, widths = p.tree, p.family, p.widths
    names = template === nothing ? p.parameters : parameter_names(template, tree)
    # The names have taken the place of the marks on the constants.
    template === nothing || (tree = with_constants(tree, constants(tree)))
    bits = price(known, tree, names)
    if bits == Inf && !isempty(family) && units !== nothing && allunique(names)
        # A family with a bare logarithm holds in other constants, which have no names.
        written = admitted_tree(
            with_plain_logarithms(form_of(tree, known.columns), units.codes),
            known.space,
        )
        written === nothing && return nothing
        tree, family, names, widths = written, "", String[], Float64[]
        bits = price(known, tree)
    end
    bits == Inf && return nothing
    surcharge, columns = p.surcharge, tree_columns(tree)
    if units !== nothing &&
            !p.scale_free &&
            form !== ONE &&
            all(j -> !is_nought(units.codes[j]), columns)
        surcharge -= max(exact_fee(distinct_columns(form)) - BALANCED_FEE_BITS, 0.0)
    end
    return Proposal(tree, p.bits + bits, surcharge, p.scale_free, family, names, widths)
end

function appraise_within(
    known::Known,
    observations::Observations,
    proposal::Proposal,
    iterations::Int,
    likelihoods::Vector{Likelihood},
)::Union{Nothing, Appraisal}
    appraisal, test = appraise(observations, proposal, iterations, likelihoods), known.test
    (appraisal === nothing || test === nothing) && return appraisal
    breach, _ = examine(test, appraisal.candidate.tree)
    breach === NO_BREACH && return appraisal
    tree = projected(
        test,
        appraisal.proposal,
        breach,
        observations.problem,
        appraisal.likelihood.precision,
    )
    tree === nothing && return nothing
    held = appraise(observations, with_tree(proposal, tree), 0, likelihoods)
    return held !== nothing && examine(test, held.candidate.tree)[1] === NO_BREACH ?
        held :
        nothing
end
