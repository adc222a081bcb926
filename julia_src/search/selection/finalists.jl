# From the archive to the formulas that contend for the answer.

"A contender, with the forms that it was polished to and from; `ONE` for a named family."
struct Finalist
    contender::Contender
    form::Form
    loose::Form
    origins::Vector{Float64}
end

"""
`problem` is the whole table's. `observations` and `pool` have at most `POOL_ROWS` of its rows, and
`origins` are those of its columns that lie far from zero.
"""
struct Selection
    problem::Problem
    observations::Observations
    origins::Vector{Float64}
    pool::Pool
    finalists::Vector{Finalist}
    polished::Set{UInt64}
end

function Selection(problem::Problem, robust::Bool, generator::Generator)
    train, validation = sample_rows(problem.train, POOL_ROWS, generator), problem.validation
    validation === nothing || (validation = sample_rows(validation, POOL_ROWS, generator))
    observations = Observations(
        with_data(problem, train, validation),
        robust,
        train === problem.train,
    )
    demands = problem.space.demands
    origins = has_free_constants(problem.space) &&
        (demands === nothing || ask(allows_origins, demands)::Bool) ?
        column_origins(problem.train) :
        zeros(column_count(train))
    return Selection(
        problem,
        observations,
        origins,
        Pool(observations.problem),
        Finalist[],
        Set{UInt64}(),
    )
end

appraisal_of(finalist::Finalist)::Appraisal = finalist.contender.appraisal

"As `appraise`, but keeping to any shape that is demanded."
function appraised(
    observations::Observations,
    proposal::Proposal,
    iterations::Int,
    likelihoods::Vector{Likelihood} = observations.likelihoods,
)::Union{Nothing, Appraisal}
    demands = observations.problem.space.demands
    demands === nothing && return appraise(observations, proposal, iterations, likelihoods)
    return ask(
        appraise_within,
        demands,
        observations,
        proposal,
        iterations,
        likelihoods,
    )::Union{Nothing, Appraisal}
end

"Appraise `proposal`, and keep it."
function admit!(
    selection::Selection,
    proposal::Proposal,
    unrounded::Tree,
    form::Form,
    loose::Form,
    origins::Vector{Float64},
)::Nothing
    demands = selection.problem.space.demands
    if demands !== nothing
        offered = ask(priced, demands, proposal, form)::Union{Nothing, Proposal}
        offered === nothing && return nothing
        proposal = offered
    end
    appraisal = appraised(selection.observations, proposal, POLISH_FIT.iterations)
    appraisal === nothing && return nothing
    keep!(selection.pool, appraisal.candidate)
    push!(
        selection.finalists,
        Finalist(Contender(appraisal, unrounded), form, loose, origins),
    )
    return nothing
end

function nominate_family!(selection::Selection, proposal::Proposal)::Nothing
    return admit!(selection, proposal, proposal.tree, ONE, ONE, Float64[])
end

"""
Nominate `form`, of columns that are counted from `origins`. It was `loose` before its constants were
snapped. With `handicap`, a scale-free form pays that many bits more on measured data, or at `Inf` is left out.
"""
function nominate!(
    selection::Selection,
    form::Form,
    loose::Form,
    origins::Vector{Float64},
    handicap::Float64 = 0.0,
)::Nothing
    space = selection.problem.space
    if space.demands !== nothing
        changed = ask(conforming, space.demands, form)::Form
        form, loose = changed, loose === form ? changed : loose
    end
    tree = admitted_tree(form, space)
    tree === nothing && return nothing
    scale_free = is_scale_free(form)
    for column in form_columns!(Int[], form)
        scale_free &= origins[column] == selection.origins[column]
    end
    scale_free && handicap == Inf && return nothing
    bits = form.leaves == 0 ? form.bits - NO_LAW_BITS : form.bits
    surcharge = shape_surcharge(form) +
        (scale_free ? handicap : exact_fee(distinct_columns(form)))
    proposal = Proposal(with_origins(tree, origins), bits, surcharge, scale_free)
    unrounded = loose === form ?
        proposal.tree :
        with_origins(render(loose, space, false), origins)
    return admit!(selection, proposal, unrounded, form, loose, origins)
end

"Polish `form` and nominate it, and return it polished. The unsnapped form goes too, for more rows to judge."
function nominate_polished!(
    selection::Selection,
    polisher::Polisher,
    form::Form,
    origins::Vector{Float64},
    cutting::Bool,
    handicap::Float64 = 0.0,
)::Fit
    snapped, loose = polish(polisher, form, cutting)
    snapped.score == Inf && return snapped
    nominate!(selection, snapped.form, loose.form, origins, handicap)
    snapped === loose || nominate!(selection, loose.form, loose.form, origins, handicap)
    return snapped
end

"""
Polish a solution of the search, unless that has been done: with exact numbers, scale-free, or both,
as its noise warrants.
"""
function nominate_solution!(
    selection::Selection,
    solution::Fit,
    library::Library,
    cutting::Bool,
    monitor::Monitor,
)::Nothing
    sample, found = library.sample, library.likelihoods[solution.likelihood]
    mark = mix(
        mix(solution.form.key, Int(cutting) + 2 * library.scale_free),
        row_count(sample),
    )
    for row in found.strays
        mark = mix(mark, row)
    end
    mark in selection.polished && return nothing
    push!(selection.polished, mark)
    problem, form, origins = selection.problem,
        rescaled(solution.form, library),
        library.origins
    is_template(form) && (form = ask(conforming, problem.space.demands, form)::Form)
    measured = has_free_constants(problem.space) ?
        noisiness(found, deviation(found, solution.error, form.constants)) :
        0.0
    # Along one noisy input, what holds in any units is left to the search that is the same in all.
    leaves_it = measured == 1 && selection.observations.sole
    handicap = library.scale_free ? 0.0 : leaves_it ? Inf : UNIT_BOUND_BITS
    for kind in noise_kinds(sample, problem.noise)
        # The blend serves the search alone: the answer is under one kind of noise or the other.
        found.kind == kind || found.kind == BLENDED || continue
        likelihood = Likelihood(
            sample,
            kind,
            problem.noise,
            selection.observations.step,
            found.strays,
        )
        if !library.scale_free || measured < 1
            nominate_polished!(
                selection,
                Polisher(sample, likelihood, false, problem.space, monitor),
                form,
                origins,
                cutting,
                handicap,
            )
        end
        if library.scale_free || measured > 0 && !selection.observations.sole
            nominate_polished!(
                selection,
                Polisher(sample, likelihood, true, problem.space, monitor),
                scale_free(form),
                origins,
                cutting,
                handicap,
            )
        end
    end
    return nothing
end

"Fill the front from the archive: the rivals of the best fit, and the simpler formulas."
function nominate_front!(
    selection::Selection,
    archive::Archive,
    library::Library,
    monitor::Monitor,
)::Nothing
    fits = leading_fits(archive, LEADING_FITS.front)
    isempty(fits) && return nothing
    limit = complexity(fits[1].form) + FRONT_BITS.above
    for shelf in leading_shelves(archive), fit in shelf
        size = complexity(fit.form)
        (size < FRONT_BITS.simple || fit === shelf[1] && size < limit) && push!(fits, fit)
    end
    for fit in fits
        is_over(monitor) || nominate_solution!(selection, fit, library, false, monitor)
    end
    return nothing
end

"Where the limits bar most sums of products, the bank's own trees are sure to keep to them."
function nominate_bank!(selection::Selection, library::Library)::Nothing
    bank, data, space = library.expressions, library.data, library.space
    (library.scale_free || any(scale -> scale != 1, library.scales)) && return nothing
    least = Inf
    for entry in 1:entry_count(bank)
        error = 0.0
        for row in 1:(bank.rows)
            error += row_weight(data, row) * (entry_value(bank, entry, row) - data.y[row])^2
        end
        tree = bank.trees[entry]
        error < least && admits(space, tree) || continue
        least = error
        form = form_of(tree, library.leaves)
        surcharge = shape_surcharge(form) + exact_fee(distinct_columns(form))
        proposal = Proposal(tree, form.bits, surcharge, false)
        admit!(selection, proposal, tree, form, form, library.origins)
    end
    return nothing
end

function leader(selection::Selection)::Union{Nothing, Finalist}
    isempty(selection.finalists) && return nothing
    chosen = best(selection.pool.candidates)
    place = findfirst(
        finalist -> appraisal_of(finalist).candidate === chosen,
        selection.finalists,
    )
    return selection.finalists[place::Int]
end

"Polish the leader again on all the pool's rows, if it was found on fewer."
function repolish_leader!(selection::Selection, monitor::Monitor)::Nothing
    chosen = leader(selection)
    (chosen === nothing || chosen.loose === ONE) && return nothing
    appraisal, data = appraisal_of(chosen),
        shifted_data(selection.observations.problem.train, chosen.origins)
    polisher = Polisher(
        data,
        appraisal.likelihood,
        is_measured(chosen.contender),
        selection.problem.space,
        monitor,
    )
    nominate_polished!(selection, polisher, chosen.loose, chosen.origins, true)
    return nothing
end
