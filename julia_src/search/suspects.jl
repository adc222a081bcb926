# Searching without stray rows. Least squares spends a pole on each, so they are looked for among the
# residuals of the simple fits, and further runs then give them no weight.

"""
The leading fits that are new, each with the score that it must beat without its strays. The best fit
comes with each of its parts cut too, since a part may serve one row alone.
"""
function unexamined_forms!(campaign::Campaign)::Vector{Tuple{Form, Float64}}
    forms = Tuple{Form, Float64}[]
    function is_new(mark::UInt64)::Bool
        mark in campaign.examined && return false
        push!(campaign.examined, mark)
        return true
    end
    for shelf in leading_shelves(campaign.archive)
        fit = shelf[1]
        is_new(mix(fit.form.key, fit.likelihood)) && push!(forms, (fit.form, fit.score))
    end
    for fit in leading_fits(campaign.archive, 1)
        is_new(mix(fit.form.key, -fit.likelihood)) || continue
        for form in rewritings(fit.form, true)
            form.constants < fit.form.constants &&
                is_expressible(form, campaign.library.space) &&
                push!(forms, (form, fit.score))
        end
    end
    return forms
end

"The rows on each of which a constant of the best fit rests alone, if that fit is otherwise precise."
function lone_rows!(campaign::Campaign, fitter::Fitter)::Vector{Int}
    library, fits = campaign.library, leading_fits(campaign.archive, 1)
    isempty(fits) && return Int[]
    form, likelihood = fits[1].form, library.likelihoods[fits[1].likelihood]
    noise, rows = deviation(likelihood, fits[1].error, form.constants),
        row_count(library.data)
    likelihood.kind != ABSOLUTE && noisiness(likelihood, noise) == 0 || return Int[]
    record_form!(clear!(fitter.tape), form, nothing)
    squared_error!(fitter, library.data, likelihood.precision, false)
    backward!(fitter.tape, false)
    regression = Regression(rows)
    for slot in fitter.tape.slots
        add_column!(regression, fitter.tape.adjoints, offset(fitter.tape, slot), 0)
    end
    strays = Int[
        row
        for row in 1:rows
        if row in likelihood.strays || leverage(regression, row) > LONE_LEVERAGE
    ]
    is_new = !any(known -> known.strays == strays, library.likelihoods)
    return is_new && length(strays) <= most_strays(rows, 0) ? strays : Int[]
end

"Find the strays of the new leading fits. If the best set is new, plan runs without those rows."
function suspect_rows!(campaign::Campaign, selection::Selection)::Nothing
    library = campaign.library
    length(library.likelihoods) <= MAX_STRAY_SETS * library.kinds || return nothing
    fitter, data, noise = Fitter(Tape()), library.data, library.noise
    chosen, start, least = Int[], ONE, Inf
    for (form, bar) in unexamined_forms!(campaign)
        for likelihood in library.likelihoods[1:(library.kinds)]
            record_form!(clear!(fitter.tape), form, nothing)
            strays = find_strays!(fitter, data, likelihood, TRIAL_FIT.iterations)
            (
                isempty(strays) || any(known -> known.strays == strays, library.likelihoods)
            ) &&
                continue
            without = Likelihood(data, likelihood.kind, noise, 0.0, strays)
            error = minimize!(
                fitter,
                data,
                without.precision,
                TRIAL_FIT.iterations,
                TRIAL_FIT.tolerance,
            )
            score = form_score(without, form, error)
            score < min(least, bar) || continue
            chosen, start, least = strays, rewrite(form, fitter.tape.parameters), score
        end
    end
    isempty(chosen) && (chosen = lone_rows!(campaign, fitter))
    isempty(chosen) && return nothing
    group, generator = add_likelihoods!(library, chosen), campaign.generator
    append!(campaign.runs, opening_runs(library, group, generator))
    for form in [
            start
            Form[fit.form for fit in leading_fits(campaign.archive, LEADING_FITS.polished)]
        ]
        push!(
            campaign.runs,
            Run(form, PLAIN, group + library.kinds, RINGS.near, next!(generator)),
        )
    end
    return nothing
end
