# Sorting short lists, with less to compile than `sortperm`.

"The positions of `keys` from least to greatest; equal keys keep their order."
function order_of(keys::Vector{Float64})::Vector{Int}
    order = collect(1:length(keys))
    for i in 2:length(keys)
        j = i
        while j > 1 && keys[order[j]] < keys[order[j - 1]]
            order[j], order[j - 1] = order[j - 1], order[j]
            j -= 1
        end
    end
    return order
end
