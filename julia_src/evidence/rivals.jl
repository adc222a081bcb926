# The different formulas that the data cannot rule out.

"An appraised formula, and its tree from before any constant was rounded."
struct Contender
    appraisal::Appraisal
    unrounded::Tree
end

score_of(contender::Contender)::Float64 = contender.appraisal.candidate.score

"Rivals lie within these bits of the answer, and at most this many are kept."
const RIVALS = (bits = 16.0, count = 10)
"""
Curves that differ by less than this share of the noise, or of their values, are one. Fits of one family
differ by more where they set other rows aside.
"""
const SAME_CURVE = (noise = 0.1, in_family = 10.0, value = 1.0e-7)
"Curves are compared at this many points, on lines through pairs of rows and this far beyond them."
const PROBES = (count = 48, beyond = 0.5)
"Fits whose squared errors agree this closely have reached one optimum, within this many steps."
const SAME_OPTIMUM = (tolerance = 1.0e-4, iterations = 30)

function probe_points(data::Dataset)::Inputs
    generator, X = Generator(0), zeros(PROBES.count, column_count(data))
    switches = Bool[is_switch(data, j) for j in 1:column_count(data)]
    for point in 1:(PROBES.count)
        a, b = pick!(generator, row_count(data)), pick!(generator, row_count(data))
        along = (1 + PROBES.beyond) * uniform!(generator)
        for j in 1:column_count(data)
            X[point, j] = data.X[a, j] +
                !switches[j] * along * (data.X[b, j] - data.X[a, j])
        end
    end
    return Inputs(X)
end

"Whether two fits are one curve written twice."
function is_same_curve(a::Appraisal, b::Appraisal, probes::Inputs)::Bool
    kin = !isempty(a.candidate.family) && a.candidate.family == b.candidate.family
    share = kin ? SAME_CURVE.in_family : SAME_CURVE.noise
    noise = isnan(a.candidate.noise) ?
        0.0 :
        share * a.candidate.noise / a.likelihood.magnitude
    first, second = evaluate(a.candidate.tree, probes), evaluate(b.candidate.tree, probes)
    sizes = filter!(isfinite, Float64[abs(value) for value in first])
    typical = a.likelihood.kind == RELATIVE || isempty(sizes) ? 0.0 : median_of(sizes)
    for (p, q) in zip(first, second)
        abs(p - q) > max(noise, SAME_CURVE.value) * max(abs(p), typical) && return false
    end
    return true
end

"The squared errors that `contender` reaches as it is, unrounded, and with all its numbers free."
function optima(
    contender::Contender,
    observations::Observations,
    likelihood::Likelihood,
)::Vector{Float64}
    data, candidate = observations.problem.train, contender.appraisal.candidate
    floor, errors = row_count(data) * (10 * likelihood.floor)^2, Float64[]
    for tree in (candidate.tree, contender.unrounded, freed(contender.unrounded))
        names = tree === candidate.tree ? candidate.parameters : String[]
        fitter, _ = tied_fitter(tree, names, observations.problem.space)
        push!(
            errors,
            minimize!(fitter, data, likelihood.precision, SAME_OPTIMUM.iterations, 1.0e-9) +
                floor,
        )
    end
    return errors
end

function shares_optimum(a::Vector{Float64}, b::Vector{Float64})::Bool
    for p in a, q in b
        abs(p / q - 1) < SAME_OPTIMUM.tolerance && return true
    end
    return false
end

"""
    rank_rivals(contenders, answer, observations) -> (rivals, lead)

The different formulas among `contenders` that come near `answer`, which is first; and its `lead` in
bits over the best that is not the same with other constants, or NaN. A formula with rounded numbers is
no rival of the same with fitted ones.
"""
function rank_rivals(
    contenders::Vector{Contender},
    answer::Contender,
    observations::Observations,
    likelihood::Likelihood = answer.appraisal.likelihood,
)::Tuple{Vector{Contender}, Float64}
    order = order_of(Float64[score_of(contender) for contender in contenders])
    probes = probe_points(observations.problem.train)
    rivals, reached, lead = [answer], [optima(answer, observations, likelihood)], NaN
    kin = copy(reached[1])
    for contender in contenders[order]
        gap = max(score_of(contender) - score_of(answer), 0.0)
        wanted = gap < RIVALS.bits && length(rivals) < RIVALS.count
        wanted || isnan(lead) || break
        # Intricate formulas are legion, and one stands for all: more would crowd out the plain ones.
        if is_intricate(contender.appraisal) &&
                any(rival -> is_intricate(rival.appraisal), rivals[2:end])
            wanted = false
            isnan(lead) || continue
        end
        any(rival -> is_same_curve(rival.appraisal, contender.appraisal, probes), rivals) &&
            continue
        errors = optima(contender, observations, likelihood)
        isnan(lead) && (shares_optimum(errors, kin) ? append!(kin, errors) : (lead = gap))
        for (rival, theirs) in zip(rivals, reached)
            wanted &= is_measured(rival) && is_measured(contender) ||
                !shares_optimum(errors, theirs)
        end
        wanted && (push!(rivals, contender); push!(reached, errors))
    end
    return rivals, lead
end

"A plain formula stands in for an intricate one if it leaves at most this `share` of the scatter."
const STAND_IN = (share = 0.15, lead = 2.0)

"""
The bits that every intricate one of `appraisals` pays if the best, `leading`, is intricate and yet leaves
a pattern along its one input. No formula is then the law, and the best plain one is of more use.
"""
function intricacy_bits(appraisals::Vector{Appraisal}, leading::Appraisal)::Float64
    plain = leading
    for other in appraisals
        is_intricate(other) && continue
        (plain === leading || other.candidate.score < plain.candidate.score) &&
            (plain = other)
    end
    is_close = plain.candidate.noise <= STAND_IN.share * plain.likelihood.spread
    plain !== leading && is_close || return 0.0
    return plain.candidate.score - leading.candidate.score + STAND_IN.lead
end

"Whether a formula claims nothing of its numbers that measured data could not test."
function is_measured(contender::Contender)::Bool
    return contender.appraisal.proposal.scale_free && contender.appraisal.noisiness > 0
end

"Each rival's share of the probability: a bit halves the odds."
function probabilities(rivals::Vector{Contender})::Vector{Float64}
    odds = Float64[
        exp2(min(score_of(rivals[1]) - score_of(rival), 0.0))
        for rival in rivals
    ]
    total = sum(odds)
    return Float64[share / total for share in odds]
end
