# Moves in logarithms, where all the exponents of a product are linear unknowns.

"The factors of a product in the making, and their logarithms on the search's rows."
struct PowerLaw
    factors::Vector{Form}
    logarithms::Vector{Vector{Float64}}
end

function weighted_column!(explorer::Explorer, values::Vector{Float64}, label::Int)::Bool
    column = explorer.column
    combine!(*, column, 0, values, 0, explorer.multipliers[1], 0, length(column))
    return add_column!(explorer.regression, column, 0, label)
end

function form_logarithm!(explorer::Explorer, form::Form)::Vector{Float64}
    o, result = evaluate_form!(explorer, form), zeros(explorer.regression.stride)
    for i in 1:(explorer.regression.rows)
        result[i] = safe_log(abs(explorer.fitter.tape.values[o + i]))
    end
    return result
end

"""
Try, at the current site, products of powers of the columns, of the site's other factors if `keep`,
and of one more factor from the bank, or of two with `window > 0`.
"""
function try_power_laws!(
    explorer::Explorer,
    keep::Bool,
    reach::Int,
    window::Int,
    wanted::Int,
)::Nothing
    aim, regression, library = explorer.aim, explorer.regression, explorer.library
    weight, goal = explorer.multipliers[1], explorer.goal
    for i in 1:(regression.rows)
        weight[i] = aim.gain[i] * aim.target[i]
        goal[i] = aim.target[i] == 0 ?
            0.0 :
            weight[i] * log(abs(aim.target[i])) + aim.miss[i]
    end
    regression.count = explorer.outer_columns
    add_column!(regression, weight, 0, OFFSET) || return nothing
    start = regression.count
    law = PowerLaw(Form[], Vector{Float64}[])
    for column in power_law_columns(explorer)
        add_logarithm!(law, explorer, library.leaves[column], library.logarithms[column])
    end
    for part in factors_of(explorer.sites[explorer.site].form)
        keep && part.form.op != VARIABLE || continue
        add_logarithm!(law, explorer, part.form, form_logarithm!(explorer, part.form))
    end
    bank, count = library.factors, min(reach, entry_count(library.factors))
    matches = if window > 0
        best_pairs!(explorer, bank, count, false, window, wanted)
    else
        best_singles!(explorer, bank, 1:count, wanted)
    end
    base, known = regression.count, length(law.factors)
    for m in (window > 0 ? 1 : 0):length(matches)
        regression.count = base
        resize!(law.factors, known)
        resize!(law.logarithms, known)
        m == 0 || add_match!(law, explorer, matches[m]) || continue
        bits = explorer.incumbent.form.bits -
            (keep ? 0.0 : explorer.sites[explorer.site].form.bits)
        leftover!(regression, goal) <
            worthwhile_error(explorer, bits, explorer.incumbent.form.constants) ||
            continue
        try_rounded_law!(explorer, law, start)
    end
    return nothing
end

"The columns with logarithms; where they would use up the rows, a random few beside the site's own."
function power_law_columns(explorer::Explorer)::Vector{Int}
    logarithms = explorer.library.logarithms
    columns = Int[j for j in eachindex(logarithms) if !isempty(logarithms[j])]
    room = freedom(explorer.regression) - 1
    length(columns) <= room && return columns
    own = mark_columns!(
        fill(false, max(length(logarithms), column_count(explorer.library.data))),
        explorer.sites[explorer.site].form,
    )
    order = order_of(Float64[uniform!(explorer.generator) - own[j] for j in columns])
    return columns[order[1:max(room - 2, 0)]]
end

function add_logarithm!(
    law::PowerLaw,
    explorer::Explorer,
    form::Form,
    logarithm::Vector{Float64},
)::Bool
    weighted_column!(explorer, logarithm, ENTRY - 1) || return false
    push!(law.factors, form)
    push!(law.logarithms, logarithm)
    return true
end

"Add the factors of a match, once the grid's constant `c` in each binomial has been refined."
function add_match!(law::PowerLaw, explorer::Explorer, match::Match)::Bool
    library, regression = explorer.library, explorer.regression
    trees = Tree[
        library.factors.trees[entry]
        for entry in (match.first, match.second)
        if entry > 0
    ]
    base = regression.count
    for _ in 1:(BINOMIAL_STEPS.most)
        on_grid(trees[1]) || on_grid(trees[end]) || break
        refined = refine_binomials!(trees, explorer)
        regression.count = base
        refined || break
    end
    for tree in trees
        form = form_of(tree, library.leaves)
        add_logarithm!(law, explorer, form, form_logarithm!(explorer, form)) || return false
    end
    return true
end

function on_grid(tree::Tree)::Bool
    tree.op == ADD || tree.op == SUBTRACT || return false
    term = tree.right.op == EXP ? tree.right.right : tree.right
    return term.op == MULTIPLY && term.left.op == CONSTANT
end

"One Gauss–Newton step on `log c`, with all the exponents projected out. Say if it was a large one."
function refine_binomials!(trees::Vector{Tree}, explorer::Explorer)::Bool
    regression, tape = explorer.regression, explorer.fitter.tape
    logarithm, slope = zeros(regression.stride), zeros(regression.stride)
    places = zeros(Int, length(trees))
    explorer.effort += BINOMIAL_EFFORT
    for (t, tree) in enumerate(trees)
        exponential = on_grid(tree) && tree.right.op == EXP
        record!(clear!(tape), tree)
        forward!(tape, explorer.library.leaf_values, 1, regression.rows)
        for i in 1:(regression.rows)
            value = tape.values[root_offset(tape) + i]
            logarithm[i], slope[i] = safe_log(abs(value)), (value - 1) / value
            # The derivative of exp(c m) by log c has a further factor c m.
            exponential && (slope[i] *= log(max(abs(value - 1), floatmin(Float64))))
        end
        weighted_column!(explorer, logarithm, 0) || return false
        on_grid(tree) &&
            weighted_column!(explorer, slope, 0) &&
            (places[t] = regression.count)
    end
    leftover!(regression, explorer.goal)
    coefficients, large = back_substitute!(regression), false
    for (t, tree) in enumerate(trees)
        places[t] == 0 && continue
        step = clamp(coefficients[places[t]] / coefficients[places[t] - 1], -1.0, 1.0)
        c = constants(tree)[1]
        # Towards a pole, go by halves.
        c < 0 &&
            tree.right.op != EXP &&
            (step = log1p(clamp(step, POLE_STEPS[1], POLE_STEPS[2])))
        isnan(step) && return false
        trees[t] = with_constants(tree, [c * exp(step)])
        large |= abs(step) > BINOMIAL_STEPS.small
    end
    return large
end

"Round the exponents, the surest first and each given the ones before, and try the product."
function try_rounded_law!(explorer::Explorer, law::PowerLaw, start::Int)::Nothing
    regression, space, k = explorer.regression, explorer.library.space, length(law.factors)
    k == 0 && return nothing
    noise = leftover!(regression, explorer.goal) / max(freedom(regression), 1)
    # The trailing block of R gives the normal equations of the exponents, to which a weak prior
    # near zero is added for those that the rows cannot tell apart.
    normal, right = zeros(k * k), zeros(k)
    for j in 1:k, m in (start + 1):(start + j)
        right[j] += regression.triangle[m, start + j] * regression.solution[m]
        for i in (m - start):j
            normal[(j - 1) * k + i] += regression.triangle[m, start + i] *
                regression.triangle[m, start + j]
        end
    end
    for j in 1:k
        law.factors[j].op == EXP || (normal[(j - 1) * k + j] += noise / EXPONENT_VARIANCE)
    end
    covariance = symmetric_inverse(normal, k)
    exponents = zeros(k)
    for j in 1:k, i in 1:k
        exponents[i] += covariance[i, j] * right[j]
    end
    real = allows_real_powers(space) &&
        chance!(explorer.generator, MOVE_CHANCES.real_exponents)
    free = Bool[form.op == EXP for form in law.factors]
    pending = .!free
    while true
        j = 0
        for i in 1:k
            pending[i] && (j == 0 || covariance[i, i] < covariance[j, j]) && (j = i)
        end
        j == 0 && break
        pending[j] = false
        error = sqrt(max(noise * covariance[j, j], 0.0))
        rounded = round_exponent(exponents[j], error, law.factors[j], space)
        free[j] = real &&
            abs(rounded - exponents[j]) >
                max(REAL_EXPONENT.errors * error, REAL_EXPONENT.gap)
        free[j] || condition_on!(exponents, covariance, j, rounded)
    end
    explorer.effort += rounding_effort(k)
    all(isfinite, exponents) || return nothing
    parts = Part{Form}[
        Part(law.factors[j], exponents[j], free[j])
        for j in 1:k
        if exponents[j] != 0
    ]
    for (j, part) in enumerate(parts)
        # A root needs a positive base, and the logarithm has lost the sign.
        if part.form.op == ADD && !isinteger(part.number)
            o = evaluate_form!(explorer, part.form)
            sign = copysign(1.0, explorer.fitter.tape.values[o + 1])
            parts[j] = Part(scaled(part.form, sign, false), part.number, part.free)
        end
    end
    product = product_of(parts)
    consider_rescaled!(explorer, product, explorer.tape.parameters)
    chance!(explorer.generator, MOVE_CHANCES.loosened_entry) &&
        consider_rescaled!(explorer, loosen(product), explorer.tape.parameters)
    return nothing
end

function round_exponent(value::Float64, error::Float64, base::Form, space::Space)::Float64
    whole, half = round(value), round(2 * value) / 2
    allows_power(space, 0.5) && (base.positive || base.op != VARIABLE) || return whole
    closer = (value - whole)^2 - (value - half)^2
    return closer >
        (
            base.op == VARIABLE ?
                HALF_EXPONENT.variances * error^2 + HALF_EXPONENT.gap :
                0.0
        ) ?
        half :
        whole
end

"Fix unknown `j` of a Gaussian at `value`."
function condition_on!(
    means::Vector{Float64},
    covariance::Matrix{Float64},
    j::Int,
    value::Float64,
)::Nothing
    variance, shift = covariance[j, j], value - means[j]
    for b in eachindex(means)
        (b == j || variance <= 0) && continue
        share = covariance[b, j] / variance
        means[b] += share * shift
        for a in eachindex(means)
            a == j || (covariance[a, b] -= share * covariance[a, j])
        end
    end
    means[j] = value
    for a in eachindex(means)
        covariance[a, j] = covariance[j, a] = 0.0
    end
    return nothing
end
