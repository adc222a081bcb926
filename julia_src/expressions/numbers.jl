# The numbers that a fitted constant may be snapped to, and the bits that each takes to state.

"`numerator / denominator * π^pi_power`, or with `root` its square root."
struct SimpleNumber
    value::Float64
    bits::Float64
    numerator::Int
    denominator::Int
    pi_power::Int
    root::Bool
end

"Whether `n` has no prime factor above 5, like nearly every coefficient that a derivation gives."
is_smooth(n::Int)::Bool = 30^6 % n == 0

function simple_numbers()::Vector{SimpleNumber}
    found = SimpleNumber[]
    for root in (false, true), power in -2:2, p in 1:64, q in 1:(64 ÷ p)
        gcd(p, q) == 1 && (is_smooth(p * q) || power == 0 && min(p, q) == 1) || continue
        root && (p * q > 3 || abs(power) > 1 || p * q == 1 && power == 0) && continue
        bits = 2.0 + 1.5 * log2(p * q) + (power == 0 ? 0 : 1 + 1.5 * abs(power)) + 4 * root
        value = p / q * Float64(pi)^power
        push!(found, SimpleNumber(root ? sqrt(value) : value, bits, p, q, power, root))
    end
    return sort!(found; by = entry -> entry.value)
end

const SIMPLE_NUMBERS = simple_numbers()
const SIMPLE_VALUES = Float64[entry.value for entry in SIMPLE_NUMBERS]

"The simple number of size `abs(value)`, if there is one."
function simple_number(value::Float64)::Union{Nothing, SimpleNumber}
    index = searchsortedfirst(SIMPLE_VALUES, abs(value) * (1 - 1.0e-14))
    found = index <= length(SIMPLE_VALUES) &&
        SIMPLE_VALUES[index] <= abs(value) * (1 + 1.0e-14)
    return found ? SIMPLE_NUMBERS[index] : nothing
end

# A decimal has at most this many digits, and any other number all those of a float.
const MAX_DIGITS = 8
const ALL_DIGITS = 17

to_digits(value::Float64, digits::Int)::Float64 = round(value; sigdigits = digits)

function number_bits(value::Float64)::Float64
    abs(value) == 1.0 && return 0.5
    simple = simple_number(value)
    simple === nothing || return simple.bits
    isinteger(value) && abs(value) < 1000 && return 2.0 + 2 * log2(1 + abs(value))
    # Any number is near some decimal, so it counts only when far more digits than its own agree.
    digits = 1
    while digits <= MAX_DIGITS &&
            abs(to_digits(value, digits) - value) > 1.0e-14 * abs(value)
        digits += 1
    end
    return 14.0 + log2(10) * (digits <= MAX_DIGITS ? digits : ALL_DIGITS)
end

function exponent_bits(exponent::Float64)::Float64
    exponent == 1.0 && return 0.0
    bits = (exponent < 0) +
        (abs(exponent) == 1.0 ? 0.0 : 0.5 + 1.5 * abs(log2(abs(exponent))))
    return isinteger(exponent) ?
        bits :
        bits + (isinteger(2 * exponent) ? 1.5 : 2 + number_bits(exponent))
end

"The fraction with a denominator up to 4 to try for an exponent fitted as `value ± error`."
function nearest_exponent(value::Float64, error::Float64)::Float64
    for denominator in (1, 2, 3)
        fraction = round(denominator * value) / denominator
        abs(fraction - value) < 4 * error && return fraction
    end
    return round(4 * value) / 4
end

"""
The exact number to try for a constant fitted as `value ± error`: the one that costs the fewest
bits, its misfit included. With `whole`, only integers are considered.
"""
function nearest_exact(value::Float64, error::Float64, whole::Bool)::Float64
    chosen = round(value) == 0 ? copysign(1.0, value) : round(value)
    whole && return chosen
    cost(exact::Float64) = number_bits(exact) + 0.5 * log2(ℯ) * ((exact - value) / error)^2
    least = cost(chosen)
    low = searchsortedfirst(SIMPLE_VALUES, abs(value) - 5 * error)
    high = searchsortedfirst(SIMPLE_VALUES, abs(value) + 5 * error) - 1
    for i in (low - MAX_DIGITS):high
        exact = i < low ? to_digits(value, low - i) : copysign(SIMPLE_VALUES[i], value)
        if exact != 0 && cost(exact) < least
            chosen, least = exact, cost(exact)
        end
    end
    return chosen
end
