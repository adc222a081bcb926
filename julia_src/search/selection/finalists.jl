# From the archive to the answer: polishing, the pool, the refit on all rows, and the verdict.

"A candidate, the `form` that it renders, and that form with all constants still fitted."
struct Finalist
    candidate::Candidate
    form::Form
    loose::Form
end

"`problem` is the whole table's, and `pool` has at most `POOL_ROWS` of its rows."
struct Selection
    problem::Problem
    pool::Pool
    finalists::Vector{Finalist}
    polished::Set{UInt64}
end

function Selection(problem::Problem, generator::Generator)
    train, validation = sample_rows(problem.train, POOL_ROWS, generator), problem.validation
    validation === nothing || (validation = sample_rows(validation, POOL_ROWS, generator))
    sampled = Problem(
        train,
        validation,
        problem.space,
        problem.noise,
        problem.seed,
        problem.initial,
    )
    return Selection(problem, Pool(sampled, false), Finalist[], Set{UInt64}())
end

function nominate!(selection::Selection, form::Form, loose::Form)::Nothing
    pool = selection.pool
    tree = admitted_tree(form, pool.problem.space)

    bits = form.leaves == 0 ? form.bits - NO_LAW_BITS : form.bits
    candidate = tree === nothing ?
        nothing :
        assess(pool, tree, bits, pool.likelihoods, POLISH_FIT.iterations)
    (candidate === nothing || !admits(pool.problem.space, candidate.tree)) && return nothing
    keep!(pool, candidate)
    push!(selection.finalists, Finalist(candidate, form, loose))
    return nothing
end

"Polish `form` and put it in the pool. The unsnapped form goes too, for more rows to judge."
function nominate_polished!(
    selection::Selection,
    polisher::Polisher,
    form::Form,
    cutting::Bool,
)::Nothing
    snapped, loose = polish(polisher, form, cutting)
    snapped.score == Inf && return nothing
    nominate!(selection, snapped.form, loose.form)
    snapped === loose || nominate!(selection, loose.form, loose.form)
    return nothing
end

"Polish a solution of the search, unless that has been done."
function nominate_solution!(
    selection::Selection,
    solution::Fit,
    library::Library,
    sample::Dataset,
    cutting::Bool,
    monitor::Monitor,
)::Nothing
    mark = mix(mix(solution.form.key, Int(cutting)), row_count(sample))
    mark in selection.polished && return nothing
    push!(selection.polished, mark)
    kind = library.likelihoods[solution.likelihood].kind
    form = rescaled(solution.form, library)
    for likelihood in selection.pool.likelihoods
        # The blend serves the search alone: the answer is under one kind of noise or the other.
        kind == likelihood.kind || kind == BLENDED || continue
        nominate_polished!(
            selection,
            Polisher(sample, likelihood.kind, selection.problem, monitor),
            form,
            cutting,
        )
    end
    return nothing
end

"Fill the front from the archive: the rivals of the best fit, and the simpler formulas."
function nominate_front!(
    selection::Selection,
    archive::Archive,
    library::Library,
    sample::Dataset,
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
        is_over(monitor) ||
            nominate_solution!(selection, fit, library, sample, false, monitor)
    end
    return nothing
end

"Where the limits bar most sums of products, the bank's own trees are sure to keep to them."
function nominate_bank!(selection::Selection, library::Library)::Nothing
    bank, data, space = library.expressions, library.data, library.space
    any(scale -> scale != 1, library.scales) && return nothing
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
        candidate = assess(selection.pool, tree, form.bits)
        candidate === nothing && continue
        keep!(selection.pool, candidate)
        push!(selection.finalists, Finalist(candidate, form, form))
    end
    return nothing
end

function leader(selection::Selection)::Union{Nothing, Finalist}
    isempty(selection.finalists) && return nothing
    chosen = best(selection.pool.candidates)
    return selection.finalists[
        findfirst(finalist -> finalist.candidate === chosen, selection.finalists)::Int,
    ]
end

"The bits by which `chosen` beats the best formula that is not the same with other constants."
function lead_of(selection::Selection, chosen::Finalist, monitor::Monitor)::Float64
    data, finalists = selection.pool.problem.train, selection.finalists
    polisher = Polisher(data, chosen.candidate.noise_kind, selection.problem, monitor)
    floor = row_count(data) * (10 * polisher.likelihood.floor)^2
    # Formulas are one if they reach the same error, snapped or with their constants set free.
    own = Float64[]
    for index in order_of(Float64[finalist.candidate.score for finalist in finalists])
        rival = finalists[index]
        forms = [rival.form, rival.loose, loosen(scaled(rival.loose, 1.0, true))]
        errors = Float64[refitted(polisher, form).error + floor for form in forms]
        same = isempty(own)
        for error in errors, other in own
            same |= abs(error / other - 1) < 1.0e-4
        end
        same || return rival.candidate.score - chosen.candidate.score
        append!(own, errors)
    end
    return NaN
end

function is_convincing(selection::Selection, chosen::Finalist)::Bool
    pool = selection.pool
    data = pool.problem.train
    has_variable(chosen.candidate.tree) ||
        return row_count(data) > 2 && all(y -> y == data.y[1], data.y)
    mean = assess(pool, constant(1.0), 0.0)
    return mean !== nothing && mean.score - chosen.candidate.score >= CONVINCING_BITS
end

"An estimate of the seconds that the refit on all rows needs."
function refit_seconds(selection::Selection)::Float64
    rows = row_count(selection.problem.train)
    return rows > POOL_ROWS ? FINAL_FIT.row_seconds * rows : 0.0
end

"""
Refit on all rows: the chosen formula whatever the time, then as time allows the same before
snapping, which more rows may prefer, and the rest of the front.
"""
function refit_on_all_rows(selection::Selection, chosen::Finalist, monitor::Monitor)::Pool
    pool = Pool(selection.problem, false)
    likelihoods = Likelihood[
        likelihood
        for likelihood in pool.likelihoods
        if likelihood.kind == chosen.candidate.noise_kind
    ]
    queue = [chosen]
    for finalist in selection.finalists
        finalist.form === chosen.loose !== chosen.form && push!(queue, finalist)
    end
    for candidate in front(selection.pool), finalist in selection.finalists
        finalist.candidate === candidate && !(finalist in queue) && push!(queue, finalist)
    end
    for finalist in queue
        !isempty(pool.candidates) && should_stop(monitor) && break
        candidate = assess(
            pool,
            finalist.candidate.tree,
            finalist.form.bits,
            likelihoods,
            FINAL_ITERATIONS,
        )
        candidate === nothing || keep!(pool, candidate)
    end
    return pool
end

function conclude(selection::Selection, status::Status, monitor::Monitor)::Outcome
    chosen = leader(selection)
    chosen === nothing &&
        return Outcome(status == CONVERGED ? INFEASIBLE : status, Candidate[])
    problem, pool = selection.problem, selection.pool
    lead, convincing = lead_of(selection, chosen, monitor), is_convincing(selection, chosen)
    if pool.problem.train !== problem.train ||
            pool.problem.validation !== problem.validation
        pool = refit_on_all_rows(selection, chosen, monitor)
    end
    candidates = front(pool)
    larger = count(candidate -> candidate.size > best(candidates).size, candidates)
    outcome = Outcome(
        status,
        resize!(candidates, length(candidates) - max(larger - MAX_LARGER, 0)),
    )
    isnan(lead) || (outcome.diagnostics["lead"] = lead)
    outcome.diagnostics["convincing"] = convincing
    return outcome
end
