# Hashes that are the same in every version of Julia.

function scramble(x::UInt64)::UInt64
    x = xor(x, x >> 30) * 0xbf58476d1ce4e5b9
    x = xor(x, x >> 27) * 0x94d049bb133111eb
    return xor(x, x >> 31)
end

"A hash of `code` followed by `more`, the same in every version of Julia."
mix(code::UInt64, more::UInt64)::UInt64 = scramble(code * 0x9e3779b97f4a7c15 + more + 1)
mix(code::UInt64, more::Int)::UInt64 = mix(code, more % UInt64)
mix(code::UInt64, more::Float64)::UInt64 = mix(code, reinterpret(UInt64, more))
