# The leaves of the sieve's search: whole trees, whose constants are still to be found.

# The boxes spent on a tree when it is met, and in each later round if it is still open.
const FIRST_BOXES = 16
const LATER_BOXES = (64, 256, 1024, 2048)

# Open trees wait, since a better tree makes them cheap to close. This bounds their memory.
const MAX_OPEN_TREES = 2000

"Put the subtree at slot `p` on the tape, and the ranges of its constants in the queue."
function tape_slot!(s::Sieve, p::Int)::Int
    slot, b = s.slots[p], s.boxes
    op = slot.op
    step = if arity(op) == 0
        op === CONSTANT && push!(b.queue, s.known[1, p])
        record_leaf!(b.tape, op, slot.column, op === PI ? Float64(pi) : 0.0)
    else
        left = arity(op) == 2 ? tape_slot!(s, slot.left) : 0
        right = tape_slot!(s, slot.right)
        record_operator!(b.tape, op, left == 0 ? right : left, right)
    end
    push!(b.ordered, slot.ordered)
    return step
end

"Decide the tree in the slots, or leave it open. STreCH, which proves nothing, makes do with a refit."
function examine_tree!(s::Sieve)::Nothing
    b = s.boxes
    start_tree!(b)
    size = tape_slot!(s, 1)
    resize!(b.box, constant_count(b))
    if constant_count(b) == 0
        s.work += size
        return record_tree!(s, bound_box!(b, error_limit(s, size), false))
    end
    search_boxes!(s, FIRST_BOXES) && return nothing
    try_constants!(s)
    s.solver.proves && !is_stopped(s) || return nothing
    tree = taped_tree(b)
    linear_bound(tree, b.data) >= error_limit(s, size) && return nothing
    push!(s.open, OpenTree(tree, copy(b.ordered)))
    length(s.open) >= MAX_OPEN_TREES && settle_open_trees!(s)
    return nothing
end

"Bound and split at most `count` boxes, widest first. Say whether none is left."
function search_boxes!(s::Sieve, count::Int)::Bool
    b = s.boxes
    size = length(b.tape.steps)
    for _ in 1:count
        has_boxes(b) && enter_node!(s, size * length(b.rows) ÷ 4) || break
        take_box!(b)
        bound_box!(b, error_limit(s, size), true) < Inf && !split_box!(b) || continue
        for j in eachindex(b.box)
            b.tape.parameters[j] = b.box[j][1]
        end
        record_tree!(s, allowed_error!(b, Inf))
    end
    return !has_boxes(b)
end

"Look for good constants: the best centre of a box, and a refit from there."
function try_constants!(s::Sieve)::Nothing
    b = s.boxes
    record_tree!(s, choose_centre!(b))
    b.integers && return nothing
    limit = error_limit(s, length(b.tape.steps))
    s.work += 10 * length(b.tape.steps) * length(b.rows)
    minimize!(s.fitter, b.data, s.precision, 20, 1.0e-4, 0.0, limit) < limit ||
        return nothing
    error = minimize!(s.fitter, b.data, s.precision, 200, 1.0e-12)
    # A proof is about the formulation's own trees, which keep to the limits on sizes.
    return record_tree!(s, s.solver.proves ? allowed_error!(b, Inf) : error)
end

"Close the open trees with more boxes, or else mark them as hard."
function settle_open_trees!(s::Sieve)::Nothing
    while !isempty(s.open) && !is_stopped(s)
        open = pop!(s.open)
        is_settled!(s, open) || push!(s.hard, open)
    end
    return nothing
end

function is_settled!(s::Sieve, open::OpenTree)::Bool
    b = s.boxes
    tree = map_leaves(leaf -> leaf.op === NUMBER ? constant(leaf.value) : leaf, open.tree)
    linear_bound(tree, b.data) >= error_limit(s, tree_size(tree)) && return true
    start_tree!(b)
    record!(b.tape, tree)
    append!(b.ordered, open.ordered)
    resize!(b.box, constant_count(b))
    for _ in b.box
        push!(b.queue, allowed_constants(b, WHOLE_LINE))
    end
    for count in LATER_BOXES
        search_boxes!(s, count) && return true
        try_constants!(s)
    end
    return !b.integers && s.best.objective <= REFIT_TOLERANCE * s.power
end
