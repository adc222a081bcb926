# Branching on `y`, depth first from the root.
#
# Of two children, the one with fewer constants is filled first. Its values, and those wanted of the
# parent, then say what the other must be worth. So the last leaf is tested against a narrow range,
# and if it is the only constant, the rows must agree on its value.

"Try each label at slot `p`, and with it every way to finish the tree."
function branch!(s::Sieve, p::Int)::Nothing
    @inbounds slot = s.slots[p]
    @inbounds choices = slot.choices[min(slot.constants, 2) + 1]
    s.work += length(choices)
    for choice in choices
        is_leaf = arity(choice.op) == 0
        is_leaf && !suits_leaf!(s, p, choice) && continue
        if spend!(s.slacks, choice)
            slot.op, slot.column = choice.op, choice.column
            is_leaf ? ascend!(s, p) : descend!(s, p)
        end
        refund!(s.slacks, choice)
        is_stopped(s) && break
    end
    return nothing
end

"Whether the operand `choice` can have the values wanted at slot `p`. If so, they become known."
@inline function suits_leaf!(s::Sieve, p::Int, choice::Choice)::Bool
    wanted, known = s.wanted, s.known
    @inbounds if choice.op === CONSTANT
        range = WHOLE_LINE
        for r in 1:PROBES
            range = meet(range, wanted[r, p])
        end
        is_empty(range) && return false
        range = allowed_constants(s.boxes, range)
        for r in 1:PROBES
            known[r, p] = range
        end
        return !is_empty(range)
    end
    @inbounds for r in 1:PROBES
        value = choice.op === PI ? Float64(pi) : s.inputs[r, choice.column]
        wanted[r, p][1] <= value <= wanted[r, p][2] || return false
        known[r, p] = (value, value)
    end
    return true
end

"Slot `p` has an operator: share its constants between its children in each way, and fill the first."
function descend!(s::Sieve, p::Int)::Nothing
    enter_node!(s, 1) || return nothing
    @inbounds slot = s.slots[p]
    @inbounds left, right, k = s.slots[slot.left], s.slots[slot.right], slot.constants
    if arity(slot.op) == 1
        slot.last, right.constants = slot.right, k
        want_last!(s, p) && branch!(s, slot.right)
        return nothing
    end
    for on_left in max(0, k - right.capacity):min(k, left.capacity)
        left.constants, right.constants = on_left, k - on_left
        first = 2 * on_left <= k ? slot.left : slot.right
        slot.last = slot.left + slot.right - first
        @inbounds for r in 1:PROBES
            s.wanted[r, first] = padded(s.limits[r].values)
        end
        branch!(s, first)
        is_stopped(s) && break
    end
    return nothing
end

"Work out what the last child of slot `p` must be worth. Say whether anything would do."
@inline function want_last!(s::Sieve, p::Int)::Bool
    @inbounds slot = s.slots[p]
    op, last, wanted = slot.op, slot.last, s.wanted
    on_right = last == slot.right
    @inbounds for r in 1:PROBES
        limits = s.limits[r]
        free = limits.values
        other = arity(op) == 1 ? free : s.known[r, slot.left + slot.right - last]
        left, right = on_right ? (other, free) : (free, other)
        left, right = accepted_operands(op, left, right, limits, r == 1 && slot.ordered)
        (is_empty(left) || is_empty(right)) && return false
        range = on_right ?
            meet(right, right_operands(op, wanted[r, p], left)) :
            meet(left, left_operands(op, wanted[r, p], right))
        range = padded(range)
        is_empty(range) && return false
        wanted[r, last] = range
    end
    return true
end

"Find the values of slot `p` from those of its children. Say whether they can be as wanted."
@inline function join_children!(s::Sieve, p::Int)::Bool
    @inbounds slot = s.slots[p]
    known, first = s.known, arity(slot.op) == 1 ? slot.right : slot.left
    @inbounds for r in 1:PROBES
        left, right, ordered = known[r, first], known[r, slot.right], r == 1 && slot.ordered
        range = meet(
            value_range(slot.op, left, right, s.limits[r], ordered),
            s.wanted[r, p],
        )
        is_empty(range) && return false
        known[r, p] = range
    end
    return true
end

"The subtree at slot `p` is filled: go on to the next empty slot, or to the whole tree."
function ascend!(s::Sieve, p::Int)::Nothing
    @inbounds while p != 1
        parent = s.slots[p].parent
        last = s.slots[parent].last
        if p != last
            want_last!(s, parent) && branch!(s, last)
            return nothing
        end
        join_children!(s, parent) || return nothing
        p = parent
    end
    return examine_tree!(s)
end
