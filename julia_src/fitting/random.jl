# The search's own random numbers: Julia's default stream differs from version to version.

"SplitMix64."
mutable struct Generator
    state::UInt64
end

function next!(generator::Generator)::UInt64
    generator.state += 0x9e3779b97f4a7c15
    return scramble(generator.state)
end

"A number in [0, 1)."
uniform!(generator::Generator)::Float64 = (next!(generator) >> 11) * 2.0^-53

"One of `1:count`."
pick!(generator::Generator, count::Int)::Int = 1 +
    unsafe_trunc(Int, uniform!(generator) * count)

"One of `1:count`, the early ones far more often."
function pick_early!(generator::Generator, count::Int)::Int
    return 1 + unsafe_trunc(Int, uniform!(generator)^3 * count)
end

chance!(generator::Generator, probability::Float64)::Bool = uniform!(generator) <
    probability

coin!(generator::Generator)::Bool = chance!(generator, 0.5)

"At most `count` rows of `data`: all of them, or one from each of `count` equal runs of rows."
function sample_rows(data::Dataset, count::Int, generator::Generator)::Dataset
    rows = row_count(data)
    rows <= count && return data
    chosen = Vector{Int}(undef, count)
    for i in 1:count
        before = (i - 1) * rows ÷ count
        chosen[i] = before + pick!(generator, i * rows ÷ count - before)
    end
    return select_rows(data, chosen)
end
