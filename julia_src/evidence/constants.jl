# What measured data charge for a formula's constants. The charge is the same in any units.

"A constant's sign and order of magnitude, which could have been any of a few."
const MAGNITUDE_BITS = 0.7
"""
A constant that the data cannot tell from nothing costs up to these `bits` more, and half of them when
it is this many standard `errors` in size. Otherwise a formula would be cheapest just where it
degenerates into a simpler one.
"""
const IDLE = (bits = 5.0, errors = 2.5)

"An exponent has no unit, so a tiny one, which mimics a logarithm, could as well have been this large."
const LEAST_EXPONENT_WIDTH = 0.5

function idle_bits(width::Float64, error::Float64)::Float64
    return isnan(error) ? IDLE.bits : IDLE.bits / (1 + (width / (IDLE.errors * error))^2)
end

"""
The bits that the data spend on the constants: the Laplace approximation, for a Gaussian prior of the
given `widths` and the `normal` matrix of a fit with this `noise`.
"""
function laplace_bits(
    normal::Vector{Float64},
    widths::Vector{Float64},
    noise::Float64,
)::Float64
    k, factor = length(widths), Float64[]
    factorize!(factor, normal, k, 1.0, Float64[(noise / width)^2 for width in widths])
    bits = MAGNITUDE_BITS * k
    for j in 1:k
        reciprocal = factor[(j - 1) * k + j]
        reciprocal > 0 && (bits += log2(widths[j] / (noise * reciprocal)))
    end
    return bits
end

"Whether each parameter of `tape` is an exponent, and whether it takes up the unit inside a logarithm."
function unit_roles(tape::Tape)::Tuple{Vector{Bool}, Vector{Bool}}
    steps, k = tape.steps, length(tape.parameters)
    exponents, offsets = fill(false, k), fill(false, k)
    bare_logarithm = any(step -> step.op == LOG && !steps[step.right].varies, steps)
    for step in steps
        arity(step.op) == 2 || continue
        for slot in (step.left, step.right)
            steps[slot].op == CONSTANT || continue
            j = something(findfirst(==(slot), tape.slots), steps[slot].left)
            exponents[j] |= step.op == POWER && slot == step.right
            offsets[j] |= bare_logarithm && (step.op == ADD || step.op == SUBTRACT)
        end
    end
    return exponents, offsets
end

"""
The bits for the constants of a fit with this `noise`, whose normal matrix `fitter` holds. Each could
have had the range in `given`, or else its own size.
"""
function evidence_bits(
    fitter::Fitter,
    given::Vector{Float64},
    likelihood::Likelihood,
    noise::Float64,
)::Float64
    values, normal = fitter.tape.parameters, fitter.normal
    k, (exponents, offsets) = length(values), unit_roles(fitter.tape)
    # A factor's error depends on the unit, unless the exponents are held.
    held = copy(normal)
    for j in 1:k, i in 1:k
        i != j && (exponents[i] || exponents[j]) && (held[(j - 1) * k + i] = 0.0)
    end
    free_inverse, held_inverse = symmetric_inverse(normal, k), symmetric_inverse(held, k)
    widths, bits = zeros(k), 0.0
    for j in 1:k
        if offsets[j]
            # Its size means nothing, and it could have moved the curve by the targets' size.
            widths[j] = likelihood.magnitude *
                sqrt(counted_rows(likelihood) / normal[(j - 1) * k + j])
            continue
        end
        widths[j] = isempty(given) || given[j] == 0 ? abs(values[j]) : given[j]
        variance = (exponents[j] ? free_inverse : held_inverse)[j, j]
        bits += idle_bits(widths[j], variance > 0 ? noise * sqrt(variance) : NaN)
        exponents[j] && (widths[j] = max(widths[j], LEAST_EXPONENT_WIDTH))
    end
    return bits + laplace_bits(normal, widths, noise)
end
