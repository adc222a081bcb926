# Sixteen single-precision numbers at once.

const Pack = NTuple{WIDTH, VecElement{Float32}}

for (name, instruction) in (
        (:pack_add, "fadd"),
        (:pack_subtract, "fsub"),
        (:pack_multiply, "fmul"),
        (:pack_divide, "fdiv"),
    )
    code = "%3 = $instruction contract <$WIDTH x float> %0, %1\nret <$WIDTH x float> %3"
    @eval @inline $name(a::Pack, b::Pack)::Pack = Base.llvmcall(
        $code,
        Pack,
        Tuple{Pack, Pack},
        a,
        b,
    )
end

@inline pack(value::Float32)::Pack = ntuple(_ -> VecElement(value), Val(WIDTH))
@inline pack_fma(a::Pack, b::Pack, c::Pack)::Pack = pack_add(pack_multiply(a, b), c)

@inline function load_pack(values::Vector{Float32}, offset::Int)::Pack
    return GC.@preserve values unsafe_load(Ptr{Pack}(pointer(values, offset + 1)))
end

@inline function store_pack!(values::Vector{Float32}, offset::Int, lanes::Pack)::Nothing
    GC.@preserve values unsafe_store!(Ptr{Pack}(pointer(values, offset + 1)), lanes)
    return nothing
end
