# From a good fit to the law itself: stray parts cut, constants snapped, the shortest way of writing.

"Fits forms, in the table's own units, under one kind of noise."
struct Polisher
    data::Dataset
    model::NoiseModel
    space::Space
    fitter::Fitter
    monitor::Monitor
end

function Polisher(data::Dataset, kind::NoiseKind, problem::Problem, monitor::Monitor)
    return Polisher(
        data,
        NoiseModel(data, kind, problem.noise),
        problem.space,
        Fitter(Tape()),
        monitor,
    )
end

function refitted(polisher::Polisher, form::Form)::Fit
    record_form!(clear!(polisher.fitter.tape), form, nothing)
    error = minimize!(polisher.fitter, polisher.data, polisher.model.precision, 30, 1.0e-9)
    error == Inf && return NO_FIT
    form = rewrite(form, polisher.fitter.tape.parameters)
    return Fit(form, 1, error, form_score(polisher.model, form, error))
end

# A formula outside the limits is a step on the way at best, so any other is preferred.
const BARRED = 1.0e9

function polished_score(polisher::Polisher, solution::Fit)::Float64
    solution.score == Inf && return Inf
    is_restricted(polisher.space) || return solution.score
    admitted = admitted_tree(solution.form, polisher.space) !== nothing
    return admitted ?
        solution.score :
        solution.score + BARRED * (1 + solution.form.constants / 1000)
end

"Whether `space` bars some sums of products."
function is_restricted(space::Space)::Bool
    limited = min(space.max_depth, space.max_size, space.max_constants) < UNLIMITED
    return limited ||
        !has_free_constants(space) ||
        !all(op -> allows(space, op), (ADD, SUBTRACT, DIVIDE))
end

"Make constants exact, the likeliest first, while that shortens the description."
function snap(polisher::Polisher, solution::Fit)::Fit
    fitter, model = polisher.fitter, polisher.model
    while solution.form.constants > 0 && solution.score < Inf
        form = solution.form
        record_form!(clear!(fitter.tape), form, nothing)
        noise = max(deviation(model, solution.error, form.constants), model.floor)
        errors = standard_errors!(fitter, polisher.data, model.precision, noise)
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
            needed = max(costs[j] + (isinteger(2 * targets[j]) ? -3 : 1), 3)
            known_bits > needed || bar > BARRED / 2 || continue
            parameters = copy(values)
            parameters[j] = targets[j]
            trial = refitted(polisher, freeze(form, parameters, j))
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

"The forms that differ from `form` by one rearrangement or, with `cutting`, by one reduction."
function rewritings(form::Form, cutting::Bool)::Vector{Form}
    tape, sites, found = Tape(), Site[], Form[]
    record_form!(tape, form, sites)
    for (index, site) in enumerate(sites)
        changes = rearrangements(site.form)
        cutting && append!(changes, reductions(site.form))
        for change in changes
            new = rewrite(form, tape.parameters, index, change)
            complexity(new) < complexity(form) + 12 && push!(found, new)
        end
    end
    return found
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
            (change.key in tried || !is_expressible(change, polisher.space)) && continue
            is_over(polisher.monitor) && break
            push!(tried, change.key)
            trial = refitted(polisher, change)
            trial.score < start.score + 15 || least > BARRED / 2 || continue
            result = snap(polisher, trial)
            if polished_score(polisher, result) < least - 1.0e-3
                loose, snapped, least = trial, result, polished_score(polisher, result)
            end
        end
        loose === start && break
    end
    return snapped, loose
end
