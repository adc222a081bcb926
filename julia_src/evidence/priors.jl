# Two priors over formulas, and the passage from one to the other.
#
# Data of four digits can tell 4π from a fitted number, and an odd formula from a plain one, so there
# a formula costs only its structure. On noisier data one of a million short formulas fits by luck:
# there it also pays a surcharge for being unlike those that scientists write.

"The noise, as a share of the targets, below which data are precise and above which they are measured."
const NOISE_SHARES = (precise = 2.0e-4, measured = 1.0e-3)
"Digits that all the targets share say nothing: their size counts up to this multiple of their scatter."
const SHARED_DIGITS = 20.0

"How far a fit with this `noise` is from precise data (0) towards measured data (1)."
function noisiness(likelihood::Likelihood, noise::Float64)::Float64
    share = noise / min(likelihood.magnitude, SHARED_DIGITS * likelihood.spread)
    isnan(share) && return noise == 0 ? 0.0 : 1.0
    return clamp(
        log(share / NOISE_SHARES.precise) /
            log(NOISE_SHARES.measured / NOISE_SHARES.precise),
        0.0,
        1.0,
    )
end

"""
A formula that holds only in the units, or from the origin, that the table happens to have, by the
number of its columns. Of one column that is a claim about its unit; of several, it mostly says that
their units agree, as they usually do.
"""
const EXACT_FEE_BITS = [14.0, 10.0, 4.0, 3.0]

exact_fee(columns::Int)::Float64 = EXACT_FEE_BITS[clamp(columns, 1, length(EXACT_FEE_BITS))]

"Of two ways to write one formula, the one with fewer nodes wins by this much for each."
const TIE_BITS = 0.02

"""
A formula of one input that is no named family pays `least` bits if its structure takes `size` bits.
A smaller one pays `below` more for each bit less, since the families have its share of the prior, and
a larger one `above` for each bit more.
"""
const UNNAMED = (size = 10.0, least = 3.0, below = 0.5, above = 0.8)
"A pole or an undefined stretch among the rows."
const POLE_BITS = 12.0
"That there is no law at all is likelier beforehand than any one formula."
const NO_LAW_BITS = 5.0

"What is rare in scientists' formulas, in bits. A bend is a function, or a power of a sum."
const ODD_BITS = (
    nested_function = 5.0,  # log(1 + exp(x)), exp(exp(x))
    powered_function = 4.0, # log(x)^2, 1/log(x)
    root_of_function = 4.0, # sqrt(log(x)), on top of that; (1 + exp(x))^n
    fractional_power = 3.0, # x^2.5, x^(1/4); not a square root, a cube root or x^1.5
    high_power = 1.5,       # for each unit beyond a cube
    powered_sum = 3.0,      # (1 + x)^3, (1 + x)^n; not a square, a root or their inverses
    powered_argument = 1.5, # exp(x^2), log(1 + x^3)
    deep_bend = 4.0,        # a bend in a bend in a bend
    bent_term = 2.0,        # each term of a sum in a bend beyond its second
    repeated_column = 2.0,  # x*(1 + x)/(2 + x): each factor of a column beyond its second
    further_term = 2.0,     # each term of a sum beyond its third, as in a Taylor series
)

"The odd traits of `form`, which lies within this many `bends`."
function oddness(form::Form, bends::Int = 0, in_function::Bool = false)::Float64
    bits, count = 0.0, length(form.parts)
    if is_function(form)
        bits += ODD_BITS.nested_function * in_function + ODD_BITS.deep_bend * (bends >= 2)
        bends, in_function = bends + 1, true
    elseif form.op == ADD
        bits += ODD_BITS.further_term * max(count - 3, 0)
        bends > 0 && (bits += ODD_BITS.bent_term * max(count - 2, 0))
    elseif form.op == MULTIPLY && count > 2
        bits += ODD_BITS.repeated_column * max(count - 1 - distinct_columns(form), 0)
    end
    for part in form.parts
        powered = form.op == MULTIPLY && (part.free || part.number != 1)
        bent = powered && has_sum(part.form)
        powered && (bits += power_oddness(part, in_function))
        bits += ODD_BITS.deep_bend * (bent && bends >= 2)
        bits += oddness(part.form, bends + bent, in_function)
    end
    return bits
end

has_function(form::Form)::Bool = is_function(form) ||
    any(part -> has_function(part.form), form.parts)

"Whether `form` is a sum, or a product that has one among its factors."
has_sum(form::Form)::Bool = form.op == ADD ||
    form.op == MULTIPLY && any(part -> has_sum(part.form), form.parts)

function power_oddness(factor::Part{Form}, in_function::Bool)::Float64
    size, base = abs(factor.number), factor.form
    bits = ODD_BITS.high_power * max(size - 3, 0.0)
    plain = factor.free || isinteger(size) || size in (0.5, 1.5, 1 / 3, 2 / 3)
    plain || (bits += ODD_BITS.fractional_power)
    if is_function(base)
        bits += ODD_BITS.powered_function + ODD_BITS.root_of_function * !isinteger(size)
    elseif has_sum(base) || has_function(base)
        size in (0.5, 1.0, 2.0) || (bits += ODD_BITS.powered_sum)
        isinteger(size) || !has_function(base) || (bits += ODD_BITS.root_of_function)
    elseif in_function && size != 1
        bits += ODD_BITS.powered_argument
    end
    return bits
end

function form_columns!(found::Vector{Int}, form::Form)::Vector{Int}
    form.op == VARIABLE && !(form.column in found) && push!(found, form.column)
    for part in form.parts
        form_columns!(found, part.form)
    end
    return found
end

distinct_columns(form::Form)::Int = length(form_columns!(Int[], form))

"""
How much of the prior for curves applies to a formula of this many `columns`. Curves of one input all
look alike; with each further input, a fit by luck must hold in one more direction.
"""
curve_share(columns::Int)::Float64 = columns <= 1 ? 1.0 : columns == 2 ? 0.25 : 0.0

"What `form` pays on measured data for its shape."
function shape_surcharge(form::Form)::Float64
    form.leaves == 0 && return 0.0
    excess = form.bits - UNNAMED.size
    unnamed = UNNAMED.least + max(-UNNAMED.below * excess, UNNAMED.above * excess)
    return oddness(form) + unnamed * curve_share(distinct_columns(form))
end
