# When further search is unlikely to pay.

"The chosen formula's residual as a fraction of the targets' scatter; 0 if it cannot be less."
function unexplained(pool::Pool, chosen::Candidate)::Float64
    # A validation set without noise can confirm a formula to the last digit.
    for held_out in pool.validation_models
        held_out.kind == ABSOLUTE && chosen.validation_mse < held_out.floor^2 && return 0.0
    end
    model = pool.models[1 + (chosen.noise_kind == RELATIVE)]
    isnan(chosen.noise) && return 0.1
    return chosen.noise < 1.5 * model.floor ? 0.0 : min(chosen.noise / model.spread, 1.0)
end

function is_noisy(selection::Selection)::Bool
    chosen = leader(selection)
    return chosen !== nothing && unexplained(selection.pool, chosen.candidate) > 0.01
end

"The complexity of `form` beyond that of a monomial factor, which is found at once whatever its size."
function intricacy(form::Form)::Float64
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
    chosen === nothing && return 2.0e9
    residual = unexplained(selection.pool, chosen.candidate)
    # With many rows, a missed term would have stood out from the noise at once.
    hiding = min(max(residual, sqrt(20 / row_count(selection.pool.problem.train))), 1.0)
    doubt = residual == 0 ? 0.03 : 1 + 300 * residual * hiding
    offered = isfinite(monitor.time_limit) ? 0.25e9 * monitor.time_limit : 0.0
    most = max(1.2e10, offered) * (residual == 0 ? 0.05 : 1 + 10 * residual)
    return min(4.0e7 * doubt * exp2(intricacy(chosen.form) / 5), most)
end
