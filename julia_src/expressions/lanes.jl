# SIMD on short vectors. Tables have as few as ten rows, where a `@simd` loop would spend its
# time in the scalar remainder. Vectors are padded to whole lanes instead, and a lane is a tuple,
# which the compiler keeps in one register.

const LANE = 4

const Lane = NTuple{LANE, Float64}

padded(count::Int)::Int = (count + LANE - 1) & -LANE

"The `LANE` values after the first `offset`."
@inline function load(values::Vector{Float64}, offset::Int)::Lane
    return GC.@preserve values unsafe_load(Ptr{Lane}(pointer(values, offset + 1)))
end

@inline function store!(values::Vector{Float64}, offset::Int, lane::Lane)::Nothing
    GC.@preserve values unsafe_store!(Ptr{Lane}(pointer(values, offset + 1)), lane)
    return nothing
end

@inline function lanewise(f::F, a::Lane, b::Lane)::Lane where {F}
    return (f(a[1], b[1]), f(a[2], b[2]), f(a[3], b[3]), f(a[4], b[4]))
end

"`out[o + i] = f(a[p + i], b[q + i])` for `i` in `1:count`, which is a whole number of lanes."
@inline function combine!(
    f::F,
    out::Vector{Float64},
    o::Int,
    a::Vector{Float64},
    p::Int,
    b::Vector{Float64},
    q::Int,
    count::Int,
)::Nothing where {F}
    i = 0
    while i < count
        store!(out, o + i, lanewise(f, load(a, p + i), load(b, q + i)))
        i += LANE
    end
    return nothing
end

"The sum of `a[p + i] * b[q + i]` for `i` in `1:count`, which is a whole number of lanes."
@inline function inner(
    a::Vector{Float64},
    p::Int,
    b::Vector{Float64},
    q::Int,
    count::Int,
)::Float64
    total = (0.0, 0.0, 0.0, 0.0)
    i = 0
    while i < count
        total = lanewise(+, total, lanewise(*, load(a, p + i), load(b, q + i)))
        i += LANE
    end
    return (total[1] + total[3]) + (total[2] + total[4])
end

"""
`exp(x)` to within two units in the last place, without a branch or a call, so that a lane takes no
longer than one value. Results below 1e-307 are 0.
"""
@inline function lane_exp(x::Float64)::Float64
    # Adding this rounds to a whole number, which then stands in the low bits.
    rounder = 0x1.8p52
    shifted = x * 1.4426950408889634 + rounder
    twos = shifted - rounder
    # log(2) in two parts, of which the first has bits to spare.
    r = (x - twos * 0x1.62e42feep-1) - twos * 0x1.a39ef35793c76p-33
    series = Base.Math.@horner(
        r,
        1.0,
        1.0,
        1 / 2,
        1 / 6,
        1 / 24,
        1 / 120,
        1 / 720,
        1 / 5040,
        1 / 40320,
        1 / 362880,
        1 / 3628800,
        1 / 39916800,
        1 / 479001600,
        1 / 6227020800,
    )
    half_power = reinterpret(Float64, (reinterpret(UInt64, shifted) + 0x03fe) << 52)
    return ifelse(x > 709.79, Inf, ifelse(x < -707.0, 0.0, 2 * series * half_power))
end

"Grow `values` to at least `count` items."
@inline function reserve!(values::Vector{T}, count::Int)::Vector{T} where {T}
    return length(values) < count ? resize!(values, count) : values
end
