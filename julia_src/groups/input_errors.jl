# A search or a refit with errors in the inputs: a first one that ignores them, and then others on rows that
# are adjusted to the answer before.

"The option `x_errors`, taken from `options`, as a standard deviation for each cell of `data`; or `nothing`."
function take_input_errors!(options::Settings, data::Dataset)::Union{
    Nothing,
    Matrix{Float64},
}
    given = take_list!(options, "x_errors", Union{Nothing, AbstractVector})
    given === nothing && return nothing
    length(given) == column_count(data) ||
        reject_setting("x_errors", "a list with an item for each column")
    errors = zeros(row_count(data), column_count(data))
    for (column, item) in enumerate(given)
        item === nothing && continue
        values = Vector{Float64}(item)::Vector{Float64}
        length(values) == row_count(data) && all(value -> 0 <= value < Inf, values) ||
            reject_setting("x_errors", "a finite number of at least 0 for each row")
        copyto!(errors, (column - 1) * row_count(data) + 1, values, 1, length(values))
    end
    return errors
end

"The rows of `question`, adjusted to the chosen formula of `answer`. A refit's constants are tied by `ties`."
function adjustment_to(
    answer::Answer,
    question::Question,
    errors::Matrix{Float64},
)::Adjustment
    chosen, ties = best(answer.outcome), get(question.options, "ties", nothing)
    names = ties === nothing ? chosen.parameters : String[string(tie) for tie in ties]
    proposal = Proposal(chosen.tree, 0.0, 0.0, true, "", names, Float64[])
    fitter, positions = tied_fitter(chosen.tree, names, question.problem.space)
    trees, data = trees_of(answer, chosen), question.train.data
    fit = GroupFit(
        fitter,
        fill(data, length(trees)),
        Vector{Float64}[],
        copy(fitter.tape.parameters),
        1.0,
    )
    grouped = answer.fit
    if grouped !== nothing
        # The reported tree may have turned the sign of a constant.
        fit.varies, fit.logarithmic, fit.spread, fit.held = grouped.varies,
            grouped.logarithmic,
            grouped.spread,
            grouped.held
        for (group, tree) in enumerate(trees)
            fit.values[:, group] = parameters_of(tree, positions)
        end
        for j in 1:constant_count(fit)
            fit.centre[j] = fit.values[j, 1] == grouped.values[j, 1] ?
                grouped.centre[j] :
                -grouped.centre[j]
        end
    end
    return adjust(Mover(question, errors, chosen.outliers), fit, proposal)
end

scaled_by(values::Vector{Float64}, factor::Float64)::Vector{Float64} = Float64[
    factor * value
    for value in values
]
scaled_by(lists::Vector{T}, factor::Float64) where {T <: Vector} = T[
    scaled_by(list, factor)
    for list in lists
]

"`candidate`, which was fitted to the rows of `adjustment`, in terms of the rows as they were given."
function restated(
    candidate::Candidate,
    trees::Vector{Tree},
    question::Question,
    adjustment::Adjustment,
)::Candidate
    c, band, inflation = candidate, candidate.band, adjustment.inflation
    level, kind = is_stated(question.problem) ? 1.0 : adjustment.noise.level,
        adjustment.noise.kind
    if band !== nothing
        band = Band(
            band.tree,
            scaled_by(band.factor, inflation),
            band.freedom,
            level * band.noise,
            kind,
            level * band.drift,
        )
    end
    mse = mean_squared_error(predictions(trees, question.train), question.train.data)
    return Candidate(
        c.tree,
        c.size,
        mse,
        c.validation_mse,
        scaled_by(c.standard_errors, inflation),
        level * c.noise,
        kind,
        c.score,
        band,
        c.family,
        c.parameters,
        c.outliers,
    )
end

"The same for every formula of `answer`. Those that are undefined on the rows as given are left out."
function restated(answer::Answer, question::Question, adjustment::Adjustment)::Answer
    outcome, inflation = answer.outcome, adjustment.inflation
    anew(candidates::Vector{Candidate}) = Candidate[
        restated(c, trees_of(answer, c), question, adjustment)
        for c in candidates
    ]
    outcome.candidates = filter!(
        candidate -> isfinite(candidate.train_mse),
        anew(outcome.candidates),
    )
    rivals = anew(outcome.rivals)
    kept = findall(rival -> isfinite(rival.train_mse), rivals)
    odds = outcome.probabilities[kept]
    outcome.rivals, outcome.probabilities = rivals[kept], scaled_by(odds, 1 / sum(odds))
    variations = IdDict{Tree, Variation}()
    for (tree, v) in answer.variations
        variations[tree] = Variation(
            v.trees,
            v.varies,
            scaled_by(v.errors, inflation),
            scaled_by(v.factors, inflation),
            v.noises,
        )
    end
    return Answer(outcome, variations, answer.fit)
end

"Whether `answer` has a formula, and it is defined on the rows of `question`."
function is_usable(answer::Answer, question::Question)::Bool
    isempty(answer.outcome.candidates) && return false
    return all(
        isfinite,
        predictions(trees_of(answer, best(answer.outcome)), question.train),
    )
end

"Answer `question`, whose inputs have these `errors`. `respond(question)` answers one whose inputs have none."
function with_input_errors(
    @nospecialize(respond::Function),
    method::String,
    question::Question,
    errors::Matrix{Float64},
)::Answer
    monitor, limit = question.monitor, work_limit_of(question.options)
    function pass(
        rows::Grouped,
        share::Float64,
        seconds::Float64,
        @nospecialize(tell::Any),
    )::Answer
        clock = Monitor(seconds, monitor.interrupted)
        return respond(Question(
            method,
            rows,
            question.validation,
            with_work_share(question.options, share),
            clock,
            tell,
        ))::Answer
    end
    answer = pass(
        question.train,
        PASSES.share,
        PASSES.share * monitor.time_limit,
        question.tell,
    )
    isempty(answer.outcome.candidates) && return answer
    work = work_of(answer.outcome)
    for turn in 2:(PASSES.searches)
        answer.outcome.status == INTERRUPTED && break
        started = elapsed(monitor)
        adjustment = adjustment_to(answer, question, errors)
        turn > 2 && adjustment.moved < PASSES.tolerance && break
        tell(latest::Answer) = is_usable(latest, question) &&
            question.tell(restated(latest, question, adjustment))
        # A search that starts again needs the time that the first one had, even if that ran over.
        seconds = max(remaining(monitor), PASSES.share * monitor.time_limit)
        next = pass(adjustment.rows, max(1 - work / limit, PASSES.share), seconds, tell)
        work += work_of(next.outcome)
        if next.outcome.status == INTERRUPTED
            answer.outcome.status = INTERRUPTED
            break
        end
        is_usable(next, question) ||
            (turn > 2 ? break : throw(ArgumentError(UNDEFINED_AS_GIVEN)))
        answer = restated(next, question, adjustment)
        ample = method == "refit" ||
            remaining(monitor) > 2 * (elapsed(monitor) - started) &&
                limit - work > work_of(next.outcome)
        answer.outcome.status == CONVERGED && ample || break
    end
    method == "refit" || (answer.outcome.diagnostics["work"] = work)
    return answer
end

const UNDEFINED_AS_GIVEN = "with x_errors, the best formula is undefined on some of the inputs as they were measured"
