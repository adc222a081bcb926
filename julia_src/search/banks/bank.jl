# Banks: small subexpressions as vectors of values on the search's rows, cheapest first.

"Entries of a bank that are screened together, one to a SIMD lane."
const WIDTH = 16

"""
`values` holds each entry divided by its `scales`, in blocks of `WIDTH` entries, row by row. An
entry's cost is a rough count of symbols.
"""
struct Bank
    rows::Int
    capacity::Int
    trees::Vector{Tree}
    costs::Vector{Int}
    scales::Vector{Float64}
    values::Vector{Float32}
    probe::Vector{Float64}
    seen::Set{UInt64}
end

"An empty bank. Two vectors count as one if their products with `probe` agree."
function Bank(rows::Int, capacity::Int, probe::Vector{Float64})
    values = zeros(Float32, rows * (capacity + WIDTH))
    return Bank(
        rows,
        capacity,
        Tree[],
        Int[],
        Float64[],
        values,
        probe,
        sizehint!(Set{UInt64}(), capacity),
    )
end

entry_count(bank::Bank)::Int = length(bank.trees)
is_full(bank::Bank)::Bool = entry_count(bank) >= bank.capacity

@inline function value_index(bank::Bank, entry::Int, row::Int)::Int
    return (((entry - 1) ÷ WIDTH) * bank.rows + row - 1) * WIDTH + (entry - 1) % WIDTH + 1
end

@inline function entry_value(bank::Bank, entry::Int, row::Int)::Float64
    return @inbounds bank.scales[entry] * bank.values[value_index(bank, entry, row)]
end

"Whether `seen` lacked `value`, up to its sign and to rounding."
function is_new!(seen::Set{UInt64}, value::Float64)::Bool
    count = length(seen)
    return length(push!(seen, (reinterpret(UInt64, abs(value)) + 0x00155555) >> 22)) > count
end

"The root mean square of `values`, or NaN if they are constant, undefined or too large to use."
function usable_size(values::Vector{Float64}, rows::Int)::Float64
    total, squares = 0.0, 0.0
    @inbounds @simd for i in 1:rows
        total += values[i]
        squares += values[i]^2
    end
    usable = 1.0e-40 < squares < 1.0e40 &&
        squares * rows - total^2 > 1.0e-10 * squares * rows
    return usable ? sqrt(squares / rows) : NaN
end

"Add an entry, unless the bank has a multiple of it."
function deposit!(
    bank::Bank,
    tree::Tree,
    cost::Int,
    values::Vector{Float64},
    size::Float64,
)::Nothing
    is_full(bank) && return nothing
    mark = inner(values, 0, bank.probe, 0, length(bank.probe)) / size
    abs(mark) > 1.0e-9 && is_new!(bank.seen, mark) || return nothing
    return append_entry!(bank, tree, cost, values, size)
end

function append_entry!(
    bank::Bank,
    tree::Tree,
    cost::Int,
    values::Vector{Float64},
    size::Float64,
)::Nothing
    push!(bank.trees, tree)
    push!(bank.costs, cost)
    push!(bank.scales, size)
    first = value_index(bank, entry_count(bank), 1)
    @inbounds for row in 1:(bank.rows)
        value = values[row] / size
        # Subnormal products would slow the kernels down.
        bank.values[first + (row - 1) * WIDTH] = abs(value) < 1.0e-9 ?
            0.0f0 :
            Float32(value)
    end
    return nothing
end
