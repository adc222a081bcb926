# The bank of shaped parts: peaks, steps, bends and powers of one column, with the constants inside them
# on a grid. A screen solves for the linear constants, and the fit that follows moves the others.

const SHAPE_TREES = let u = variable(1), one = number(1.0)
    minus(tree::Tree) = Tree(MULTIPLY, number(-1.0), tree)
    inverse(tree::Tree) = Tree(DIVIDE, one, tree)
    square, raised = Tree(POWER, u, number(2.0)), Tree(ADD, one, u)
    (
        # Of `(argument - centre)/width`.
        placed = Tree[
            Tree(EXP, minus(square)),
            inverse(Tree(ADD, one, square)),
            inverse(Tree(ADD, one, Tree(EXP, u))),
            inverse(Tree(ADD, one, Tree(EXP, minus(u)))),
        ],
        # Of `rate*argument`.
        scaled = Tree[
            Tree(EXP, minus(u)),
            Tree(EXP, u),
            Tree(SUBTRACT, one, Tree(EXP, minus(u))),
            inverse(raised),
            Tree(DIVIDE, u, raised),
            Tree(LOG, raised),
            Tree(SQRT, raised),
            inverse(Tree(SQRT, raised)),
        ],
    )
end

"The shaped parts of each `useful` column, those of a kind together. Many columns get none."
function shape_bank(data::Dataset, useful::Vector{Bool}, space::Space)::Bank
    rows, columns = row_count(data), Int[j for j in eachindex(useful) if useful[j]]
    length(columns) <= SHAPE_GRID.columns || empty!(columns)
    trees, placed, scaled = Tree[], Tree[], Tree[]
    for column in columns
        x, values = variable(column), column_values(data, column)
        append_places!(placed, x, values)
        if 0 < SHAPE_GRID.wide * minimum(values) < maximum(values)
            append_places!(placed, Tree(LOG, x), Float64[log(value) for value in values])
        end
        for power in SHAPE_GRID.arguments
            argument = Tree(POWER, x, number(power))
            append_rates!(scaled, argument, evaluate(argument, data.X))
        end
        for power in SHAPE_GRID.powers
            push!(
                trees,
                Tree(POWER, x, isinteger(2 * power) ? number(power) : constant(power)),
            )
        end
    end
    for (shapes, arguments) in ((SHAPE_TREES.scaled, scaled), (SHAPE_TREES.placed, placed))
        for shape in shapes, argument in arguments
            push!(trees, with_argument(shape, argument))
        end
    end
    bank, leaves = Bank(rows, length(trees), Float64[]), column_forms(data)
    for tree in trees
        is_expressible(form_of(tree, leaves), space) && append_tree!(bank, tree, data.X)
    end
    return bank
end

function with_argument(shape::Tree, argument::Tree)::Tree
    arity(shape.op) == 0 && return shape.op == VARIABLE ? argument : shape
    right = with_argument(shape.right, argument)
    arity(shape.op) == 1 && return Tree(shape.op, right)
    return Tree(shape.op, with_argument(shape.left, argument), right)
end

"Add `tree` as a shaped part, if it is defined and varies."
function append_tree!(bank::Bank, tree::Tree, X::Inputs)::Nothing
    values = evaluate(tree, X)
    size = usable_size(values, bank.rows)
    return isnan(size) ? nothing : append_entry!(bank, tree, SHAPE_COST, values, size)
end

"Add `(argument - centre)/width` for widths that halve, and centres a width apart."
function append_places!(
    trees::Vector{Tree},
    argument::Tree,
    values::Vector{Float64},
)::Nothing
    low, span = minimum(values), maximum(values) - minimum(values)
    parts = SHAPE_GRID.fewest_places
    while parts <= min(SHAPE_GRID.most_places, length(values))
        for place in 1:parts
            shifted = Tree(
                SUBTRACT,
                argument,
                constant(low + (place - 0.45) * span / parts),
            )
            push!(trees, Tree(MULTIPLY, constant(parts / span), shifted))
        end
        parts *= 2
    end
    return nothing
end

"Add `rate*argument` for the rates that bend among the `values`, and those that put a pole beside them."
function append_rates!(
    trees::Vector{Tree},
    argument::Tree,
    values::Vector{Float64},
)::Nothing
    low, high, g = minimum(values), maximum(values), SHAPE_GRID
    largest = max(high, -low)
    high > low && largest < Inf || return nothing
    rate = g.slowest / largest
    while rate < max(g.fastest / (high - low), 1 / max(low, largest / g.widest))
        push!(trees, Tree(MULTIPLY, constant(rate), argument))
        rate *= g.ratio
    end
    for share in g.poles, end_value in (high / share, low * share)
        end_value > 0 && push!(trees, Tree(MULTIPLY, constant(-1 / end_value), argument))
    end
    return nothing
end
