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

@inline function position(bank::Bank, entry::Int, row::Int)::Int
    return (((entry - 1) ÷ WIDTH) * bank.rows + row - 1) * WIDTH + (entry - 1) % WIDTH + 1
end

@inline function entry_value(bank::Bank, entry::Int, row::Int)::Float64
    return @inbounds bank.scales[entry] * bank.values[position(bank, entry, row)]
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
    first = position(bank, entry_count(bank), 1)
    @inbounds for row in 1:(bank.rows)
        value = values[row] / size
        # Subnormal products would slow the kernels down.
        bank.values[first + (row - 1) * WIDTH] = abs(value) < 1.0e-9 ?
            0.0f0 :
            Float32(value)
    end
    return nothing
end

"A subexpression from which larger ones are built."
struct Operand
    tree::Tree
    values::Vector{Float64}
end

"Enumeration in progress: `levels[cost]` holds the operands of that cost."
struct Enumeration
    bank::Bank
    levels::Vector{Vector{Operand}}
    seen::Set{UInt64}
    scratch::Vector{Float64}
end

function Enumeration(rows::Int, capacity::Int)
    generator = Generator(0)
    probe = Float64[i <= rows ? 0.5 + uniform!(generator) : 0.0 for i in 1:padded(rows)]
    levels = Vector{Operand}[Operand[] for _ in 1:MAX_COST]
    return Enumeration(
        Bank(rows, capacity, probe),
        levels,
        Set{UInt64}(),
        zeros(padded(rows)),
    )
end

const MAX_COST = 24

function number_operand(value::Float64, rows::Int)::Operand
    return Operand(number(value), fill(value, padded(rows)))
end

function column_operand(data::Dataset, column::Int)::Operand
    rows = row_count(data)
    return Operand(
        variable(column),
        Float64[data.X[min(i, rows), column] for i in 1:padded(rows)]
    )
end

function enter!(state::Enumeration, operand::Operand, cost::Int)::Nothing
    push!(state.levels[cost], operand)
    size = usable_size(operand.values, state.bank.rows)
    isnan(size) || deposit!(state.bank, operand.tree, cost, operand.values, size)
    return nothing
end

"Apply `op` (to `right` alone if it is unary), and keep the result if it is usable and new."
function derive!(
    state::Enumeration,
    op::Op,
    left::Operand,
    right::Operand,
    cost::Int,
)::Nothing
    bank, values, a, b = state.bank, state.scratch, left.values, right.values
    is_full(bank) && return nothing
    if op == MULTIPLY
        combine!(*, values, 0, a, 0, b, 0, length(values))
    elseif op == DIVIDE
        combine!(safe_divide, values, 0, a, 0, b, 0, length(values))
    else
        @inbounds for i in eachindex(values)
            # A sine of more than a few turns is noise to a search on a few rows.
            wild = (op == SIN || op == COS) && abs(b[i]) > 80
            values[i] = op == ADD ? a[i] + b[i] : wild ? NaN : apply(op, a[i], b[i])
            isnan(values[i]) && return nothing
        end
    end
    isnan(usable_size(values, bank.rows)) && return nothing
    is_new!(state.seen, inner(values, 0, bank.probe, 0, length(values))) || return nothing
    tree = arity(op) == 1 ? Tree(op, right.tree) : Tree(op, left.tree, right.tree)
    return enter!(state, Operand(tree, copy(values)), cost)
end

"The cheapest subexpressions. A column whose cost is 0 is left out."
function expression_bank(
    columns::Vector{Operand},
    column_costs::Vector{Int},
    rows::Int,
    space::Space,
    capacity::Int,
)::Bank
    state = Enumeration(rows, capacity)
    levels = state.levels
    if space.max_constants > 0
        enter!(state, number_operand(1.0, rows), 1)
        enter!(state, number_operand(2.0, rows), 2)
        angles = allows(space, SIN) || allows(space, COS)
        angles && enter!(state, number_operand(Float64(pi), rows), 3)
    end
    for cost in 2:MAX_COST
        for (column, operand) in enumerate(columns)
            column_costs[column] == cost || continue
            is_new!(state.seen, inner(operand.values, 0, state.bank.probe, 0, padded(rows)))
            enter!(state, operand, cost)
        end
        for op in (MULTIPLY, SQRT, EXP, LOG, SIN, COS, CIRCLE)
            # Multiplication stands for squaring here.
            below = cost - (op == MULTIPLY ? 1 : 2)
            allows(space, op) && below >= 2 || continue
            for operand in levels[below]
                derive!(state, op, operand, operand, cost)
            end
        end
        for op in (MULTIPLY, DIVIDE, ADD, SUBTRACT), left_cost in 1:(cost - 2)
            right_cost = cost - 1 - left_cost
            allows(space, op) && (op == DIVIDE || left_cost <= right_cost) || continue
            for left in levels[left_cost], right in levels[right_cost]
                is_full(state.bank) && return state.bank
                derive!(state, op, left, right, cost)
            end
        end
    end
    return state.bank
end

"Products of whole powers of the columns, by degree. They reach further than `expression_bank`."
function monomial_bank(
    columns::Vector{Operand},
    column_costs::Vector{Int},
    rows::Int,
    space::Space,
    capacity::Int,
)::Bank
    state = Enumeration(rows, capacity)
    enter!(state, number_operand(1.0, rows), 1)
    for cost in 3:MAX_COST, column in eachindex(columns)
        below = cost - column_costs[column]
        1 <= below < cost || continue
        for operand in state.levels[below], op in (MULTIPLY, DIVIDE)
            tree = operand.tree
            # Factors come in the order of their columns, so each monomial is made once.
            last = below == 1 ? 0 : tree.right.column
            (last < column || last == column && tree.op == op) && allows(space, op) ||
                continue
            derive!(state, op, operand, columns[column], cost)
        end
    end
    return state.bank
end
