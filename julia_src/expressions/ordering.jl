# Sorting, with less to compile than `sortperm`.

"The positions of `keys` from least to greatest; equal keys keep their order."
function order_of(keys::Vector{Float64})::Vector{Int}
    n = length(keys)
    order, merged, width = collect(1:n), Vector{Int}(undef, n), 1
    while width < n
        for start in 1:(2 * width):n
            middle, stop = min(start + width, n + 1), min(start + 2 * width, n + 1)
            i, j = start, middle
            for place in start:(stop - 1)
                second = i == middle || j < stop && keys[order[j]] < keys[order[i]]
                merged[place] = order[second ? j : i]
                second ? (j += 1) : (i += 1)
            end
        end
        order, merged, width = merged, order, 2 * width
    end
    return order
end

# The median of a longer list is taken from this many evenly spaced items.
const MEDIAN_ITEMS = 4096

function median_of(values::Vector{Float64})::Float64
    step = cld(length(values), MEDIAN_ITEMS)
    some = Float64[values[i] for i in 1:step:length(values)]
    return some[order_of(some)[(length(some) + 1) ÷ 2]]
end
