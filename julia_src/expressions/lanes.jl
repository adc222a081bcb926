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

"Grow `values` to at least `count` items."
@inline function reserve!(values::Vector{T}, count::Int)::Vector{T} where {T}
    return length(values) < count ? resize!(values, count) : values
end
