# Trees as values of the MINLP's variables, and back.

"""
    read_tree(f, x) -> Union{Nothing,Tree}

The tree that the values `x` describe, read from the root down because the Cozad formulations
admit stray nodes. They also admit an empty root, which is `nothing`.
"""
function read_tree(f::Formulation, x::Vector{Float64})::Union{Nothing, Tree}
    return value_at(y(f, 1), x) < 0.5 ? nothing : round_to_tree(f, x, 1)
end

"The tree below node `n` that has at each node the label with the largest `y`, whole or not."
function round_to_tree(f::Formulation, x::Vector{Float64}, n::Int)::Tree
    op, column, largest = VARIABLE, 0, -Inf
    for j in columns(f)
        share = value_at(y(f, n, j), x)
        share > largest && ((column, largest) = (j, share))
    end
    for other in labels(f, n)
        share = value_at(y(f, n, other), x)
        share > largest && ((op, largest) = (other, share))
    end
    op == VARIABLE && return variable(column)
    op == PI && return pi_leaf()
    op == CONSTANT && return constant_leaf(f.space, value_at(c(f, n), x))
    right = round_to_tree(f, x, 2n + 1)
    return arity(op) == 1 ? Tree(op, right) : Tree(op, round_to_tree(f, x, 2n), right)
end

"The constant of `space` nearest to `value`. An integer is exact, so that no refit moves it."
function constant_leaf(space::Space, value::Float64)::Tree
    lower, upper = constant_range(space)
    value = clamp(value, lower, upper)
    return space.integer_constants ? number(round(value)) : constant(value)
end

"The value of every variable for `tree`, whose nodes and labels must be the formulation's."
function tree_values(f::Formulation, tree::Tree)::Vector{Float64}
    x = Float64[
        clamp(0.0, variable.lower, variable.upper)
        for variable in f.program.variables
    ]
    for (n, subtree) in numbered_nodes(tree)
        x[position_of(y(f, n, subtree))] = 1.0
        label(subtree) == CONSTANT && (x[position_of(c(f, n))] = subtree.value)
        for (i, value) in enumerate(evaluate(subtree, f.data.X))
            x[position_of(v(f, i, n))] = value
        end
    end
    for auxiliary in f.auxiliaries
        argument = value_at(auxiliary.chosen, x) * value_at(auxiliary.source, x)
        x[auxiliary.link.argument] = argument
        x[auxiliary.link.result] = apply(auxiliary.op, 0.0, argument)
    end
    for i in rows(f)
        residual = value_at(scaled_residual(f, i), x)
        x[position_of(f.residuals[i])] = residual
        x[position_of(f.loss)] += residual^2
    end
    return x
end

"The families of constraints that `x` violates, with `\"bounds\"` for the variables' own."
function violations(program::Program, x::Vector{Float64})::Vector{String}
    found = String[]
    for (i, variable) in enumerate(program.variables)
        variable.lower - 1.0e-7 <= x[i] <= variable.upper + 1.0e-7 || push!(found, "bounds")
    end
    for constraint in program.constraints
        value = value_at(constraint.body, x)
        constraint.lower - 1.0e-7 <= value <= constraint.upper + 1.0e-7 && continue
        constraint.family in found || push!(found, constraint.family)
    end
    return found
end

"A tree with the values of `tree` that satisfies the formulation's optional cuts at node `n`."
function canonical(f::Formulation, tree::Tree, n::Int = 1)::Tree
    op, options = tree.op, f.options
    arity(op) == 0 && return tree
    right = canonical(f, tree.right, 2n + 1)
    folds = options.redundancy && !f.space.integer_constants && right.op == CONSTANT
    if arity(op) == 1
        folds && return constant(apply(op, 0.0, right.value))
        inverse = (op, right.op) in ((EXP, LOG), (LOG, EXP))
        return options.redundancy && inverse ?
            canonical(f, right.right, n) :
            Tree(op, right)
    end
    left = canonical(f, tree.left, 2n)
    folds && left.op == CONSTANT && return constant(apply(op, left.value, right.value))
    if folds && has_constant_twin(f, op)
        twin = op == SUBTRACT ? constant(-right.value) : constant(1 / right.value)
        return canonical(f, Tree(op == SUBTRACT ? ADD : MULTIPLY, left, twin), n)
    end
    op == ADD || op == MULTIPLY || return Tree(op, left, right)
    ordered = options.symmetry && perfect_height(f, n) >= 1
    if ordered && evaluate(left, f.data.X)[1] < evaluate(right, f.data.X)[1]
        left, right = right, left
    end
    inverse_op = op == ADD ? SUBTRACT : DIVIDE
    if options.improved &&
            options.redundancy &&
            can_reassociate(f, n) &&
            right.op == inverse_op
        return canonical(
            f,
            Tree(inverse_op, left, Tree(inverse_op, right.right, right.left)),
            n,
        )
    end
    return Tree(op, left, right)
end

"`tree` in the MINLP's labels: powers written out, and numbers as constants."
function spell_out(tree::Tree, space::Space)::Tree
    op = tree.op
    (op == VARIABLE || op == PI && allows(space, PI)) && return tree
    arity(op) == 0 && return constant_leaf(space, tree.value)
    arity(op) == 1 && return Tree(op, spell_out(tree.right, space))
    left = spell_out(tree.left, space)
    op == POWER || return Tree(op, left, spell_out(tree.right, space))
    exponent = tree.right.value
    if tree.right.op == NUMBER && isinteger(2 * exponent) && 0 < abs(exponent) <= 32
        power = repeated_product(left, Int(2 * abs(exponent)))
        return exponent > 0 ? power : Tree(DIVIDE, constant_leaf(space, 1.0), power)
    end
    return Tree(EXP, Tree(MULTIPLY, spell_out(tree.right, space), Tree(LOG, left)))
end

"`base` to the power `halves / 2`, as shallow as can be."
function repeated_product(base::Tree, halves::Int)::Tree
    halves == 1 && return Tree(SQRT, base)
    halves == 2 && return base
    left = 2 * cld(halves, 4)
    return Tree(
        MULTIPLY,
        repeated_product(base, left),
        repeated_product(base, halves - left),
    )
end

"δ(ȳ, y) of `eqn:dist`: the number of nodes whose label differs from that in `tree`."
function distance(f::Formulation, tree::Tree)::Polynomial
    active = numbered_nodes(tree)
    δ = Polynomial()
    for n in f.N
        δ += haskey(active, n) ? 1 - y(f, n, active[n]) : y(f, n)
    end
    return δ
end
