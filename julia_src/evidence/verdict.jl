# What the data say of the chosen formula: its verdict, and the findings that Python words as notes.

"A formula convinces if it beats a plain constant by odds of about four thousand to one."
const CONVINCING_BITS = 12.0
"""
A law has this `probability`, and `spare_levels` distinct inputs beyond its constants. It leads by
`margin` bits each rival that has no more constants, or whose further ones each save `gain` bits of
residual. On measured data it has at most this `surcharge` and these `constants`: an intricate
formula has more rivals than any search meets.
"""
const LAW = (
    probability = 0.7,
    spare_levels = 3,
    margin = 7.0,
    gain = 2.5,
    surcharge = 14.0,
    constants = 8,
)
"Multiples of its own values that a law, and any formula, may miss by, however badly a constant does."
const SCATTER = (law = 0.5, none = 10.0)
"A pattern counts from this many standard deviations, which chance gives about once in 700 tables."
const PATTERN_DEVIATIONS = 3.0
"The tables that are searched for patches. Most pairs of neighbours are `mutual`, which raises the variance."
const PATCHES = (rows = 30:400, columns = 12, mutual = 1.62)
"A column with no more values than this says little about a curve."
const FEW_LEVELS = 4

const Finding = Dict{String, Any}

function finding(kind::String, column::Int = 0)::Finding
    entry = Finding()
    entry["kind"] = kind
    column > 0 && (entry["column"] = column - 1)
    return entry
end

function finding(kind::String, column::Int, key::String, @nospecialize(value::Any))::Finding
    entry = finding(kind, column)
    entry[key] = value
    return entry
end

function oscillation(observations::Observations, period::Float64)::Finding
    entry, space = finding("oscillation", observations.axis, "period", period),
        observations.problem.space
    entry["allowed"] = allows(space, SIN) || allows(space, COS)
    return entry
end

"The finding of a pole at `point`, in a formula of these `columns`."
function pole_finding(point::Vector{Float64}, columns::Vector{Int})::Finding
    length(columns) == 1 || return finding("pole")
    return finding("pole", columns[1], "position", point[columns[1]])
end

"""
What the constant `mean` loses further if a known `noise` is taken at its word, as it is once `answer`
has come down to it.
"""
function refutation_bits(noise::Float64, answer::Appraisal, mean::Appraisal)::Float64
    rows, ratio = counted_rows(answer.likelihood), mean.candidate.noise / noise
    freedom = Float64(rows - answer.constants)
    noise > 0 && ratio > 1 && freedom > 0 || return 0.0
    is_borne_out = variance_excess((answer.candidate.noise / noise)^2, freedom, Inf) <
        PATTERN_DEVIATIONS / 2
    return is_borne_out * (rows - 1) * (0.5 * log2(ℯ) * (ratio^2 - 1) - log2(ratio))
end

"The bits by which `answer` beats a plain constant, and a constant about which the targets may drift."
function lead_over_constant(
    observations::Observations,
    answer::Appraisal,
    iterations::Int,
)::Tuple{Float64, Float64}
    data = observations.problem.train
    if !has_variable(answer.candidate.tree)
        y = observations.all.y
        return length(y) > 2 && all(value -> value == y[1], y) ? (Inf, Inf) : (0.0, 0.0)
    end
    mean = appraise(observations, Proposal(constant(data.y[1]), 0.0, 0.0, true), iterations)
    mean === nothing && return Inf, Inf
    lead = mean.candidate.score - answer.candidate.score
    # An unusual shape casts doubt on the formula, but not on there being a trend.
    over_constant = lead +
        answer.noisiness * answer.proposal.surcharge +
        refutation_bits(observations.problem.noise, answer, mean)
    mean.correlation == 0 && return over_constant, lead
    residuals = residuals_of(mean.likelihood, data, evaluate(mean.candidate.tree, data.X))
    return over_constant + drift_saving(residuals, mean.likelihood, observations.order)[1],
        lead
end

"Whether the first of `rivals` beats the others clearly enough for a law."
function beats_rivals(rivals::Vector{Contender})::Bool
    answer = rivals[1].appraisal
    for contender in rivals[2:end]
        rival = contender.appraisal
        further, margin = rival.constants - answer.constants, LAW.margin
        if further > 0
            # The answer with a constant that does nothing is no alternative to it. One that does
            # something may have lost only by the price of a constant, which is a matter of prior.
            answer.residual_bits - rival.residual_bits > LAW.gain * further || continue
            margin += LAW.gain * further
        end
        rival.candidate.score - answer.candidate.score < margin && return false
    end
    return probabilities(rivals)[1] >= LAW.probability
end

function is_intricate(appraisal::Appraisal)::Bool
    proposal = appraisal.proposal
    fee = proposal.scale_free ? 0.0 : exact_fee(length(tree_columns(proposal.tree)))
    # A constant that differs by group counts once.
    written = min(appraisal.constants, length(constants(appraisal.candidate.tree)))
    appraisal.noisiness == 1 && written > LAW.constants && return true
    return appraisal.noisiness * (proposal.surcharge - fee) > LAW.surcharge
end

"Whether a fit leaves no more than floating point does."
function is_exact(appraisal::Appraisal)::Bool
    return appraisal.candidate.noise <= 10 * MACHINE_NOISE * appraisal.likelihood.magnitude
end

"The ways in which the residuals of `answer` are not noise."
function misfits(observations::Observations, answer::Appraisal, convincing::Bool)::Vector{
    Finding,
}
    data = observations.problem.train
    residuals = residuals_of(
        answer.likelihood,
        data,
        evaluate(answer.candidate.tree, data.X),
    )
    sets = replicates(data, collect(1:column_count(data)))
    return misfits(observations, answer, convincing, residuals, sets)
end

"The same for given `residuals`, and `sets` of rows that are replicates."
function misfits(
    observations::Observations,
    answer::Appraisal,
    convincing::Bool,
    residuals::Vector{Float64},
    sets::Vector{Vector{Int}},
)::Vector{Finding}
    problem, likelihood, found = observations.problem, answer.likelihood, Finding[]
    is_exact(answer) && return found
    data, axis = problem.train, observations.axis
    period = axis == 0 ? NaN : oscillation_period(residuals, column_values(data, axis))
    column = answer.correlation > 0 ? axis : patterned_column(residuals, likelihood, data)
    if !isnan(period)
        push!(found, oscillation(observations, period))
    elseif column > 0
        push!(found, finding(convincing ? "pattern" : "drift", column))
    elseif replicate_misfit(residuals, likelihood, sets, answer.constants) >
            PATTERN_DEVIATIONS
        push!(found, finding("pattern", observations.sole ? axis : 0))
    elseif !observations.sole && has_patches(residuals, data)
        push!(found, finding("pattern"))
    elseif follows_row_order(residuals, likelihood, data)
        push!(found, finding("row_order"))
    end
    ratio, freedom = answer.candidate.noise / problem.noise,
        Float64(counted_rows(likelihood) - answer.constants)
    if problem.noise > 0 &&
            freedom > 0 &&
            variance_excess(ratio^2, freedom, Inf) > PATTERN_DEVIATIONS
        push!(found, finding("excess_noise", 0, "ratio", ratio))
    end
    return found
end

"The column along which neighbouring residuals agree most, if chance would not do that; or 0."
function patterned_column(
    residuals::Vector{Float64},
    likelihood::Likelihood,
    data::Dataset,
)::Int
    chosen, most = 0, sqrt(PATTERN_DEVIATIONS^2 + 2 * log(column_count(data)))
    for column in 1:column_count(data)
        x = column_values(data, column)
        order = order_of(x)
        x[order[1]] < x[order[end]] || continue
        ρ, _ = neighbour_correlation(residuals, likelihood.precision, order)
        deviations = ρ * sqrt(counted_rows(likelihood))
        deviations > most && ((chosen, most) = (column, deviations))
    end
    return chosen
end

"""
Whether rows that are neighbours in some pair of columns miss to the same side. A misfit such as
`cos(x1 - x2)` shows along neither column alone.
"""
function has_patches(residuals::Vector{Float64}, data::Dataset)::Bool
    rows, columns = min(row_count(data), last(PATCHES.rows)), column_count(data)
    rows in PATCHES.rows && columns <= PATCHES.columns || return false
    # Roots, so that a few large misses do not decide.
    stride, ranks = row_count(data) ÷ rows, zeros(Int, rows, columns)
    misses = Float64[sign(r) * sqrt(abs(r)) for r in residuals[1:stride:(stride * rows)]]
    for j in 1:columns, (rank, row) in enumerate(order_of(column_values(
            data,
            j,
        )[1:stride:(stride * rows)]))
        ranks[row, j] = rank
    end
    for j in 1:columns, k in 1:(j - 1)
        total, squares = 0.0, 0.0
        for a in 1:rows
            nearest, least = a, typemax(Int)
            for b in 1:rows
                distance = (ranks[a, j] - ranks[b, j])^2 + (ranks[a, k] - ranks[b, k])^2
                0 < distance < least && ((nearest, least) = (b, distance))
            end
            total += misses[a] * misses[nearest]
            squares += (misses[a] * misses[nearest])^2
        end
        bar = PATTERN_DEVIATIONS^2 + 4 * log(columns)
        total > sqrt(bar * PATCHES.mutual * squares) && return true
    end
    return false
end

"Whether rows that stand together in the table miss together, as those of one run or sample do."
function follows_row_order(
    residuals::Vector{Float64},
    likelihood::Likelihood,
    data::Dataset,
)::Bool
    rows, y = row_count(data), data.y
    # In a table sorted by its targets, neighbours share their noise anyway.
    rises, falls = count(i -> y[i] > y[i - 1], 2:rows), count(i -> y[i] < y[i - 1], 2:rows)
    min(rises, falls) > 0 || return false
    ρ, _ = neighbour_correlation(residuals, likelihood.precision, collect(1:rows))
    return ρ * sqrt(counted_rows(likelihood)) > PATTERN_DEVIATIONS + 1
end

"What else a reader should know of the rows and of the formula, and whether it has rows to test it."
function cautions(observations::Observations, answer::Appraisal)::Tuple{
    Vector{Finding},
    Bool,
}
    data, tree, found = observations.problem.train, answer.candidate.tree, Finding[]
    copies, columns = row_count(observations.all) - row_count(data), tree_columns(tree)
    copies > 0 && push!(found, finding("copies", 0, "count", copies))
    isempty(columns) && return found, true
    levels = length(replicates(data, columns))
    tested = levels - answer.constants >= LAW.spare_levels
    for column in columns
        count = length(replicates(data, [column]))
        few = count <= FEW_LEVELS || !tested && length(columns) == 1
        few &&
            count < row_count(data) &&
            !is_switch(data, column) &&
            push!(found, finding("few_levels", column, "levels", count))
    end
    tested || levels < row_count(data) || push!(found, finding("few_rows"))
    point = singular_point(tree, data)
    isempty(point) || push!(found, pole_finding(point, columns))
    return found, tested
end

"""
    judge!(diagnostics, observations, answer, rivals, doubts, iterations)

Enter the verdict on `answer`, the first of `rivals`, and the findings. `doubts` are findings of the
search's own that rule a law out.
"""
function judge!(
    diagnostics::Dict{String, Any},
    observations::Observations,
    answer::Appraisal,
    rivals::Vector{Contender},
    doubts::Vector{Finding},
    iterations::Int,
)::Nothing
    over_constant, over_drift = lead_over_constant(observations, answer, iterations)
    misfit = misfits(observations, answer, over_constant >= CONVINCING_BITS)
    others, tested = cautions(observations, answer)
    examination = Examination(over_constant, over_drift, misfit, others, tested)
    return enter_verdict!(diagnostics, examination, answer, rivals, doubts)
end

"What `lead_over_constant`, `misfits` and `cautions` say of an answer."
struct Examination
    over_constant::Float64
    over_drift::Float64
    misfits::Vector{Finding}
    cautions::Vector{Finding}
    tested::Bool
end

function enter_verdict!(
    diagnostics::Dict{String, Any},
    examination::Examination,
    answer::Appraisal,
    rivals::Vector{Contender},
    doubts::Vector{Finding},
)::Nothing
    scatter = answer.likelihood.kind == RELATIVE ? answer.candidate.noise : 0.0
    convincing = examination.over_constant >= CONVINCING_BITS && !(scatter > SCATTER.none)
    misfit, others = examination.misfits, copy(examination.cautions)
    intricate = is_intricate(answer)
    intricate && convincing && push!(others, finding("intricate"))
    clear = examination.tested &&
        !intricate &&
        !(scatter > SCATTER.law) &&
        isempty(doubts) &&
        examination.over_drift >= CONVINCING_BITS &&
        beats_rivals(rivals)
    diagnostics["convincing"] = convincing
    diagnostics["verdict"] = !convincing ?
        "none" :
        !isempty(misfit) ? "approximation" : clear ? "law" : "ambiguous"
    said(doubt::Finding) = any(entry -> entry["kind"] == doubt["kind"], misfit)
    diagnostics["findings"] = append!(
        append!(append!(Any[], misfit), filter(!said, doubts)),
        others,
    )
    return nothing
end
