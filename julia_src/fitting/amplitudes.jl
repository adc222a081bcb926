# Steps for the `A` of `A*exp(k*x)` or `A*x^k`. Where the rows lie far from the point at which the
# factor is 1, `A` must follow `k` along a narrow, bent valley, which straight steps leave at once.

"""
Set `exponents[j]` to the parameters, as bits, in the exponents of the product that has parameter `j`
as a factor. `room` is work space. Return whether there are any.
"""
function find_amplitudes!(exponents::Vector{UInt64}, room::Vector{UInt64}, tape::Tape)::Bool
    steps, k, found = tape.steps, length(tape.parameters), false
    k <= 64 && isempty(tape.repeats) || return false
    n = length(steps)
    fill!(reserve!(exponents, k), 0)
    # For each slot: its parameters, those in its product's exponents, and that product's factor.
    reserve!(room, 3n)
    @inbounds for slot in 1:n
        step, inside, steep, factor = steps[slot], UInt64(0), UInt64(0), UInt64(0)
        op, l, r = step.op, step.left, step.right
        if op == CONSTANT
            inside, factor = UInt64(1) << (l - 1), l % UInt64
        elseif step.varies
            inside = room[l] | room[r]
            if op == EXP || op == POWER
                steep = room[r]
            elseif op == MULTIPLY || op == DIVIDE
                steep, factor = room[n + l] | room[n + r], room[2n + l]
                factor == 0 && op == MULTIPLY && (factor = room[2n + r])
                factor == 0 || (found |= (exponents[factor % Int] = steep) != 0)
            end
        end
        room[slot], room[n + slot], room[2n + slot] = inside, steep, factor
    end
    return found
end

"""
Where `step` takes the amplitude `value`, parameter number `j` of `k`, if the product changes in a
straight line at the rows' centre rather than where its exponents vanish.
"""
function stepped_amplitude(
    value::Float64,
    j::Int,
    k::Int,
    exponents::UInt64,
    normal::Vector{Float64},
    step::Vector{Float64},
)::Float64
    shift = 0.0
    @inbounds for i in 1:k
        isodd(exponents >> (i - 1)) &&
            (shift += step[i] * normal[(max(i, j) - 1) * k + min(i, j)])
    end
    shift /= normal[(j - 1) * k + j]
    moved = (value + step[j] + shift) * exp(-shift / value)
    return isfinite(moved) && moved != 0 ? moved : value + step[j]
end
