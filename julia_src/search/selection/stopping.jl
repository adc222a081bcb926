# When further search is unlikely to pay.

"The chosen formula's residual as a fraction of the targets' scatter; 0 if it cannot be less."
function unexplained(observations::Observations, chosen::Appraisal)::Float64
    # A validation set without noise can confirm a formula to the last digit.
    for held_out in observations.validation_likelihoods
        held_out.kind == ABSOLUTE &&
            chosen.candidate.validation_mse < held_out.floor^2 &&
            return 0.0
    end
    noise, likelihood = chosen.candidate.noise, chosen.likelihood
    isnan(noise) && return UNKNOWN_SHARE
    return noise < EXACT_NOISE * likelihood.floor ?
        0.0 :
        min(noise / likelihood.spread, 1.0)
end

function is_noisy(selection::Selection)::Bool
    chosen = leader(selection)
    return chosen !== nothing &&
        unexplained(selection.observations, appraisal_of(chosen)) > NOISY_SHARE
end

"The complexity of `form` beyond that of a monomial factor, which is found at once whatever its size."
function complexity_beyond_monomial(form::Form)::Float64
    bits = complexity(form)
    length(terms_of(form)) == 1 || return bits
    for factor in factors_of(terms_of(form)[1].form)
        factor.form.op == VARIABLE && !factor.free || continue
        bits -= factor.form.bits + exponent_bits(factor.number)
    end
    return bits
end

"""
The effort to spend after the last improvement. An intricate formula may be an approximation to a
shorter one, and one that leaves much unexplained may have missed a term. The most that is spent on
such doubts grows with the time that the user has offered.
"""
function patience(selection::Selection, monitor::Monitor)::Float64
    chosen = leader(selection)
    chosen === nothing && return PATIENCE.without_formula
    appraisal = appraisal_of(chosen)
    residual = unexplained(selection.observations, appraisal)

    hiding = min(
        max(residual, sqrt(HIDING_ROWS / row_count(selection.pool.problem.train))),
        1.0,
    )
    doubt = residual == 0 ? DOUBT.exact : 1 + DOUBT.unexplained * residual * hiding
    offered = isfinite(monitor.time_limit) ?
        MAX_PATIENCE.per_second * monitor.time_limit :
        0.0
    most = max(MAX_PATIENCE.effort, offered) *
        (residual == 0 ? MAX_PATIENCE.exact : 1 + MAX_PATIENCE.unexplained * residual)
    named = chosen.form === ONE
    bits = named ?
        appraisal.proposal.bits + NOMINAL_CONSTANT_BITS * appraisal.constants :
        complexity_beyond_monomial(chosen.form)
    if selection.observations.sole && appraisal.noisiness > 0
        # Along one input, a missed term shows as drift, unless the rows are too sparse for it.
        settled = appraisal.correlation == 0 && residual < CURVE_PATIENCE.sparse_share
        # An odd formula may be mimicking a plain one.
        odd = exp2(oddness(chosen.form) / CURVE_PATIENCE.doubling_bits)
        cap = named ?
            CURVE_PATIENCE.named :
            min(odd * CURVE_PATIENCE.settled, CURVE_PATIENCE.odd)
        most = min(most, settled ? cap : CURVE_PATIENCE.unsettled)
    end
    return min(PATIENCE.effort * doubt * exp2(bits / PATIENCE.doubling_bits), most)
end
