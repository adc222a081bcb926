# Searching without stray rows. Least squares spends a pole on each, so they are looked for among the
# residuals of the simple fits, and further runs then give them no weight.

"Find the strays of the new leading fits. If the best set is new, plan runs without those rows."
function suspect_rows!(campaign::Campaign, selection::Selection)::Nothing
    library = campaign.library
    length(library.likelihoods) <= MAX_STRAY_SETS * library.kinds || return nothing
    fitter, data, noise = Fitter(Tape()), library.data, library.noise
    chosen, start, least = Int[], ONE, Inf
    for shelf in leading_shelves(campaign.archive)
        form, mark = shelf[1].form, mix(shelf[1].form.key, shelf[1].likelihood)
        mark in campaign.examined && continue
        push!(campaign.examined, mark)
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
            score < min(least, shelf[1].score) || continue
            chosen, start, least = strays, rewrite(form, fitter.tape.parameters), score
        end
    end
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
