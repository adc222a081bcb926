# Functions of scaled and shifted entries. A screen solves only for linear constants, so those inside
# a function are put on a grid here, and left to the fit that follows.

"Enter each of the `bending_functions` on the operands that bring it to `cost`."
function derive_bends!(state::Enumeration, space::Space, cost::Int)::Nothing
    for op in bending_functions(space), shifted in (false, true)
        below = cost - (shifted ? BEND_COSTS.shifted : BEND_COSTS.scaled)
        kinked = op.dimensions == ALIKE
        below >= SYMBOL_COSTS.column && (shifted || !kinked) || continue
        for operand in state.levels[below]
            is_full(state.bank) && return nothing
            has_variable(operand.tree) && isempty(constants(operand.tree)) || continue
            low, high = extrema(operand.values)
            for place in (
                    !shifted ? [NaN] : kinked ? BEND_CENTRES.kinked : BEND_CENTRES.smooth
                )
                centre = shifted ? low + place * (high - low) : 0.0
                argument = shifted ? combined(SUBTRACT, operand, centre) : operand
                derive_scaled!(state, op, argument, max(high - centre, centre - low), cost)
            end
        end
    end
    return nothing
end

"Enter `op` on the multiples of `argument`, which reaches `size`, that reach each of its bends."
function derive_scaled!(
    state::Enumeration,
    op::Operator,
    argument::Operand,
    size::Float64,
    cost::Int,
)::Nothing
    op.dimensions == ALIKE && return derive_function!(state, op, argument, cost)
    for bend in op.bends, sign in (op.parity == NO_PARITY ? [1.0, -1.0] : [1.0])
        derive_function!(state, op, combined(MULTIPLY, argument, sign * bend / size), cost)
    end
    return nothing
end

"`op` of `operand` and a fitted constant of this `value`."
function combined(op::Operator, operand::Operand, value::Float64)::Operand
    values = Float64[apply(op, entry, value) for entry in operand.values]
    return Operand(
        Tree(op, operand.tree, constant(value)),
        values,
        op == MULTIPLY ? NaN : operand.dimension,
    )
end
