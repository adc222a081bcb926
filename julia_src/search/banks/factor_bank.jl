# The bank of factors for power laws: the logarithms of what may multiply a monomial.

# Products, powers and exponentials are made by the power law itself.
const NO_NEW_FACTOR = (VARIABLE, MULTIPLY, DIVIDE, SQRT, CIRCLE, EXP)

"""
Sums and functions from `expressions`; their exponentials; and binomials `1 + c m` and
`1 ± exp(c m)` of the `monomials`, with `c` exactly ±1 or a `CONSTANT` on a grid. Factors that differ
only by a monomial count as one. With `dimensions`, only plain numbers are added to 1 or exponentiated.
"""
function factor_bank(
    expressions::Bank,
    monomials::Bank,
    logarithms::Vector{Vector{Float64}},
    dimensions::Vector{Float64},
    space::Space,
    capacity::Int,
)::Bank
    rows = expressions.rows
    bank = Bank(rows, capacity, probe_across(logarithms, rows))
    values, source = zeros(padded(rows)), zeros(rows)
    sums = allows(space, ADD) || allows(space, SUBTRACT)
    for cost in 2:MAX_COST
        for entry in entries_costing(monomials, sums ? cost : 0)
            may_be_plain(monomials.trees[entry], dimensions) || continue
            read_entry!(source, monomials, entry)
            for c in (number(1.0), number(-1.0))
                deposit_binomial!(bank, c, monomials.trees[entry], cost, source, values)
            end
        end
        for entry in entries_costing(monomials, sums ? cost - BINOMIAL_COSTS.linear : 0)
            may_be_plain(monomials.trees[entry], dimensions) || continue
            read_entry!(source, monomials, entry)
            for c in binomial_grid(source)
                deposit_binomial!(
                    bank,
                    constant(c),
                    monomials.trees[entry],
                    cost,
                    source,
                    values,
                )
            end
        end
        for entry in entries_costing(
                monomials,
                sums && allows(space, EXP) ? cost - BINOMIAL_COSTS.exponential : 0,
            )
            may_be_plain(monomials.trees[entry], dimensions) || continue
            read_entry!(source, monomials, entry)
            deposit_exponential_binomials!(
                bank,
                monomials.trees[entry],
                cost,
                source,
                values,
            )
        end
        for entry in entries_costing(expressions, cost)
            tree = expressions.trees[entry]
            fragment = tree.column > length(logarithms)
            (fragment || !(tree.op in NO_NEW_FACTOR)) && !is_full(bank) || continue
            read_entry!(values, expressions, entry)
            deposit_logarithm!(bank, tree, cost, values)
        end
        for from in (monomials, expressions)
            for entry in entries_costing(
                    from,
                    allows(space, EXP) ? cost - SYMBOL_COSTS.call : 0,
                )
                may_be_plain(from.trees[entry], dimensions) || continue
                read_entry!(values, from, entry)
                deposit_factor!(bank, Tree(EXP, from.trees[entry]), cost, values)
            end
        end
    end
    return bank
end

function entries_costing(bank::Bank, cost::Int)::UnitRange{Int}
    return searchsortedfirst(bank.costs, cost):(searchsortedfirst(bank.costs, cost + 1) - 1)
end

function read_entry!(values::Vector{Float64}, bank::Bank, entry::Int)::Nothing
    for row in 1:(bank.rows)
        values[row] = entry_value(bank, entry, row)
    end
    return nothing
end

"A random vector that is orthogonal to constants and, rows permitting, to the `logarithms`."
function probe_across(logarithms::Vector{Vector{Float64}}, rows::Int)::Vector{Float64}
    basis = Regression(rows)
    add_column!(basis, padded_ones(rows), 0, 0)
    for values in logarithms
        isempty(values) || basis.count + 2 > rows || add_column!(basis, values, 0, 0)
    end
    generator = Generator(0)
    probe = Float64[i <= rows ? uniform!(generator) : 0.0 for i in 1:padded(rows)]
    project!(probe, 0, basis)
    return probe
end

"Values of `c` for which `1 + c m` stays positive and bends over the range of `m`."
function binomial_grid(m::Vector{Float64})::NTuple{4, Float64}
    low, high = extrema(m)
    if low > 0
        falls, rises, middle = BINOMIAL_FALLS, BINOMIAL_RISES, sqrt(low * high)
        return (-falls[1] / high, -falls[2] / high, rises[1] / middle, rises[2] / middle)
    end
    wide, narrow = BINOMIAL_SWINGS[1] / max(-low, high),
        BINOMIAL_SWINGS[2] / max(-low, high)
    return (-wide, -narrow, narrow, wide)
end

function deposit_binomial!(
    bank::Bank,
    c::Tree,
    monomial::Tree,
    cost::Int,
    source::Vector{Float64},
    values::Vector{Float64},
)::Nothing
    is_full(bank) && return nothing
    for row in 1:(bank.rows)
        values[row] = 1 + c.value * source[row]
    end
    return deposit_logarithm!(
        bank,
        Tree(ADD, number(1.0), Tree(MULTIPLY, c, monomial)),
        cost,
        values,
    )
end

"The factors `1 ± exp(c m)`, for values of `c` at which they bend over the range of `m`."
function deposit_exponential_binomials!(
    bank::Bank,
    monomial::Tree,
    cost::Int,
    source::Vector{Float64},
    values::Vector{Float64},
)::Nothing
    size = usable_size(source, bank.rows)
    for bend in EXPONENTIAL_BENDS, op in (ADD, SUBTRACT)
        c = bend / size
        is_full(bank) && break
        for row in 1:(bank.rows)
            values[row] = apply(op, 1.0, exp(c * source[row]))
        end
        exponential = Tree(EXP, Tree(MULTIPLY, constant(c), monomial))
        deposit_logarithm!(bank, Tree(op, number(1.0), exponential), cost, values)
    end
    return nothing
end

function deposit_logarithm!(
    bank::Bank,
    tree::Tree,
    cost::Int,
    values::Vector{Float64},
)::Nothing
    for row in 1:(bank.rows)
        values[row] = safe_log(abs(values[row]))
    end
    return deposit_factor!(bank, tree, cost, values)
end

function deposit_factor!(
    bank::Bank,
    tree::Tree,
    cost::Int,
    values::Vector{Float64},
)::Nothing
    (is_full(bank) || isnan(usable_size(values, bank.rows))) && return nothing
    # The values come from single precision, so they are compared to fewer digits.
    mark = abs(inner(values, 0, bank.probe, 0, length(values)))
    mark > 1.0e-5 && is_new!(bank.seen, Float64(Float32(mark + 8))) || return nothing
    return append_entry!(bank, tree, cost, values, usable_size(values, bank.rows))
end
