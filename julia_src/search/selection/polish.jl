# From a good fit to the law itself: stray parts cut, constants snapped, the shortest way of writing.

"Fits forms to `data` under one `likelihood`. With `scale_free`, it snaps only what leaves them so."
struct Polisher
    data::Dataset
    likelihood::Likelihood
    scale_free::Bool
    space::Space
    monitor::Monitor
    fitter::Fitter
end

function Polisher(
    data::Dataset,
    likelihood::Likelihood,
    scale_free::Bool,
    space::Space,
    monitor::Monitor,
)
    return Polisher(data, likelihood, scale_free, space, monitor, Fitter(Tape()))
end

function refitted(polisher::Polisher, form::Form)::Fit
    record_form!(clear!(polisher.fitter.tape), form, nothing)
    error = minimize!(
        polisher.fitter,
        polisher.data,
        polisher.likelihood.precision,
        POLISH_FIT.iterations,
        POLISH_FIT.tolerance,
    )
    error == Inf && return NO_FIT
    form = rewrite(form, polisher.fitter.tape.parameters)
    return Fit(form, 1, error, form_score(polisher.likelihood, form, error))
end

# A formula outside the limits is a step on the way at best, so any other is preferred.
const BARRED = 1.0e9

"The fitted constants that multiply something. `V - b` has none, and reads better than `1 - c*V`."
function fitted_coefficients(form::Form)::Int
    total = 0
    for part in form.parts
        total += (form.op == ADD && part.free && part.form !== ONE) +
            fitted_coefficients(part.form)
    end
    return total
end

function polished_score(polisher::Polisher, solution::Fit)::Float64
    solution.score == Inf && return Inf
    score = solution.score + (polisher.scale_free ? shape_surcharge(solution.form) : 0.0)
    score += TIE_BITS * fitted_coefficients(solution.form)
    demands = polisher.space.demands
    demands === nothing ||
        (score += min(ask(form_price, demands, solution.form)::Float64, 2 * BARRED))
    is_restricted(polisher.space) || return score
    admitted = admitted_tree(solution.form, polisher.space) !== nothing
    return admitted ? score : score + BARRED * (1 + solution.form.constants / 1000)
end

"Make constants exact, the likeliest first, while that shortens the description."
function snap(polisher::Polisher, solution::Fit)::Fit
    fitter, likelihood = polisher.fitter, polisher.likelihood
    while solution.form.constants > 0 && solution.score < Inf
        form = solution.form
        record_form!(clear!(fitter.tape), form, nothing)
        noise = max(deviation(likelihood, solution.error, form.constants), likelihood.floor)
        errors = standard_errors!(fitter, polisher.data, likelihood.precision, noise)
        values, targets, costs = copy(fitter.tape.parameters), Float64[], Float64[]
        for (value, error, slot) in zip(values, errors, fitter.tape.slots)
            # A constant that the others can stand in for may as well be 1.
            error = isnan(error) ? 1.0e3 * abs(value) + 1 : error
            exponent = any(
                step -> step.op == POWER && step.right == slot,
                fitter.tape.steps,
            )
            whole = polisher.space.integer_constants
            push!(
                targets,
                exponent ?
                    nearest_exponent(value, error) :
                    polisher.scale_free ?
                        copysign(1.0, value) :
                        nearest_exact(value, error, whole),
            )
            push!(
                costs,
                number_bits(targets[end]) + 0.5 * ((targets[end] - value) / error)^2,
            )
        end
        before, bar = solution, polished_score(polisher, solution)
        for j in order_of(costs)
            # A loosely known constant is near some simple number by chance, so the number must be
            # shorter than the digits that the data give.
            known_bits = isnan(errors[j]) ? Inf : log2(abs(values[j]) / errors[j])
            needed = max(
                costs[j] +
                    (isinteger(2 * targets[j]) ? SNAP_MARGINS.round : SNAP_MARGINS.other),
                SNAP_MARGINS.least,
            )
            known_bits > needed || bar > BARRED / 2 || continue
            parameters = copy(values)
            parameters[j] = targets[j]
            frozen = freeze(form, parameters, j)
            polisher.scale_free && !is_scale_free(frozen) && continue
            trial = refitted(polisher, frozen)
            trial.form.constants < form.constants &&
                is_expressible(trial.form, polisher.space) ||
                continue
            polished_score(polisher, trial) < bar || continue
            solution = trial
            break
        end
        solution === before && break
    end
    return solution
end

"""
The shortest description near `form`, and the same form before its constants were snapped. Without
`cutting`, the formula keeps all its parts.
"""
function polish(polisher::Polisher, form::Form, cutting::Bool)::Tuple{Fit, Fit}
    loose = refitted(polisher, form)
    snapped = snap(polisher, loose)
    least, tried = polished_score(polisher, snapped), Set{UInt64}()
    while least < Inf
        start = loose
        for change in rewritings(loose.form, cutting)
            polisher.scale_free && (change = scale_free(change))
            (change.key in tried || !is_expressible(change, polisher.space)) && continue
            is_over(polisher.monitor) && break
            push!(tried, change.key)
            trial = refitted(polisher, change)
            trial.score < start.score + SNAP_HOPE_BITS || least > BARRED / 2 || continue
            result = snap(polisher, trial)
            if polished_score(polisher, result) < least - 1.0e-3
                loose, snapped, least = trial, result, polished_score(polisher, result)
            end
        end
        loose === start && break
    end
    return snapped, loose
end
