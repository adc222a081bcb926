# Filling the banks of expressions and of monomials, cheapest entries first.

"A subexpression from which larger ones are built."
struct Operand
    tree::Tree
    values::Vector{Float64}
    dimension::Float64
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

function number_operand(value::Float64, rows::Int)::Operand
    return Operand(number(value), fill(value, padded(rows)), 0.0)
end

function column_operand(data::Dataset, column::Int, dimension::Float64)::Operand
    rows = row_count(data)
    return Operand(
        variable(column),
        Float64[data.X[min(i, rows), column] for i in 1:padded(rows)],
        dimension,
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
    op::Operator,
    left::Operand,
    right::Operand,
    cost::Int,
)::Nothing
    bank, values, a, b = state.bank, state.scratch, left.values, right.values
    dimension = result_dimension(op, left.dimension, right.dimension)
    (is_full(bank) || dimension == Inf) && return nothing
    if op == MULTIPLY
        combine!(*, values, 0, a, 0, b, 0, length(values))
    elseif op == DIVIDE
        combine!(safe_divide, values, 0, a, 0, b, 0, length(values))
    else
        @inbounds for i in eachindex(values)
            # A sine of more than a few turns is noise to a search on a few rows.
            wild = (op == SIN || op == COS) && abs(b[i]) > MAX_ANGLE
            values[i] = op == ADD ? a[i] + b[i] : wild ? NaN : apply(op, a[i], b[i])
            isnan(values[i]) && return nothing
        end
    end
    isnan(usable_size(values, bank.rows)) && return nothing
    is_new!(state.seen, inner(values, 0, bank.probe, 0, length(values))) || return nothing
    tree = arity(op) == 1 ? Tree(op, right.tree) : Tree(op, left.tree, right.tree)
    return enter!(state, Operand(tree, copy(values), dimension), cost)
end

"Apply `op` to one operand: to it and zero for a hinge, and to it twice for a square."
function derive_function!(
    state::Enumeration,
    op::Operator,
    operand::Operand,
    cost::Int,
)::Nothing
    right = is_hinge(op) ? number_operand(0.0, state.bank.rows) : operand
    return derive!(state, op, operand, right, cost)
end

"The allowed operators that take one entry, and those that take two. `MULTIPLY` is in both."
function bank_operators(space::Space)::Tuple{Vector{Operator}, Vector{Operator}}
    functions, pairings = [MULTIPLY], [MULTIPLY, DIVIDE, ADD, SUBTRACT]
    # The order of the records, so that the order in which the user lists them does not matter.
    for op in [OPERATORS; filter(is_user_function, space.operators)]
        (arity(op) == 1 || is_hinge(op)) && push!(functions, op)
        arity(op) == 2 && is_user_function(op) && push!(pairings, op)
    end
    allowed(op::Operator) = allows(space, op)
    return filter!(allowed, functions), filter!(allowed, pairings)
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
    functions, pairings = bank_operators(space)
    if space.max_constants > 0
        enter!(state, number_operand(1.0, rows), SYMBOL_COSTS.one)
        enter!(state, number_operand(2.0, rows), SYMBOL_COSTS.two)
        angles = allows(space, SIN) || allows(space, COS)
        angles && enter!(state, number_operand(Float64(pi), rows), SYMBOL_COSTS.pi)
    end
    for cost in 2:MAX_COST
        for (column, operand) in enumerate(columns)
            column_costs[column] == cost || continue
            is_new!(state.seen, inner(operand.values, 0, state.bank.probe, 0, padded(rows)))
            enter!(state, operand, cost)
        end
        for op in functions
            below = cost - (op == MULTIPLY ? SYMBOL_COSTS.square : SYMBOL_COSTS.call)
            below >= SYMBOL_COSTS.column || continue
            for operand in levels[below]
                derive_function!(state, op, operand, cost)
            end
        end
        has_free_constants(space) && derive_bends!(state, space, cost)
        for op in pairings, left_cost in 1:(cost - 2)
            right_cost = cost - 1 - left_cost
            op == DIVIDE || is_user_function(op) || left_cost <= right_cost || continue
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
    enter!(state, number_operand(1.0, rows), SYMBOL_COSTS.one)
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
