# Proving a shape by branch and bound on boxes, or finding where it breaks.

struct Box
    lows::Vector{Float64}
    highs::Vector{Float64}
    depth::Int
end

"Whether intervals show that `tree`, which is finite on `box`, has the shape there."
function is_settled(shape::Shape, tree::Tree, columns::Vector{Int}, box::Box)::Bool
    bounded = isfinite(shape.least) || isfinite(shape.most)
    # Along a column in which the formula is monotone, its extremes lie on faces of the box.
    bottom, top = Box(copy(box.lows), copy(box.highs), 0),
        Box(copy(box.lows), copy(box.highs), 0)
    for j in columns
        bounded || shape.signs[j] != 0 || continue
        _, slope = enclose(tree, box.lows, box.highs, j)
        slack = shape.tolerance / (shape.highs[j] - shape.lows[j])
        shape.signs[j] == 0 ||
            (shape.signs[j] > 0 ? slope[1] : -slope[2]) >= -slack ||
            return false
        if slope[1] >= 0
            bottom.highs[j], top.lows[j] = box.lows[j], box.highs[j]
        elseif slope[2] <= 0
            bottom.lows[j], top.highs[j] = box.highs[j], box.lows[j]
        end
    end
    return !bounded ||
        enclose(tree, bottom.lows, bottom.highs, 0)[1][1] >=
            shape.least - shape.tolerance &&
            enclose(tree, top.lows, top.highs, 0)[1][2] <= shape.most + shape.tolerance
end

"The centre of `box`, and the line through it along each column that has a sign."
function probe_of(shape::Shape, box::Box)::Probe
    centre = Float64[(low + high) / 2 for (low, high) in zip(box.lows, box.highs)]
    values, signs, count = copy(centre), [0], length(centre)
    for j in 1:count, (i, place) in enumerate((box.lows[j], centre[j], box.highs[j]))
        shape.signs[j] == 0 && continue
        append!(values, centre)[end - count + j] = place
        push!(signs, i == 1 ? 0 : shape.signs[j])
    end
    return Probe(Inputs(values, length(signs), count, count, 1), signs)
end

function halves(box::Box, column::Int)::Tuple{Box, Box}
    lower, upper = Box(box.lows, copy(box.highs), box.depth + 1),
        Box(copy(box.lows), box.highs, box.depth + 1)
    lower.highs[column] = upper.lows[column] = (box.lows[column] + box.highs[column]) / 2
    return lower, upper
end

"A breach of `shape` by `tree`, if the boxes show one, and whether they prove that there is none."
function prove(shape::Shape, tree::Tree, tape::Tape)::Tuple{Breach, Bool}
    bounding, pending = for_intervals(tree), [Box(shape.lows, shape.highs, 0)]
    columns = filter!(j -> shape.lows[j] < shape.highs[j], tree_columns(tree))
    proven = true
    for _ in 1:(PROOF.boxes)
        isempty(pending) && break
        box = popfirst!(pending)
        finite = is_bounded(enclose(bounding, box.lows, box.highs, 0)[1])
        finite && is_settled(shape, bounding, columns, box) && continue
        breach = breach_on(shape, probe_of(shape, box), tape)
        breach === NO_BREACH || return breach, false
        if box.depth >= PROOF.halvings * length(columns)
            finite || return UNDEFINED, false
            proven = false
        else
            # A possible pole is followed down at once, since no probe would meet it.
            parts = halves(box, columns[mod1(box.depth + 1, length(columns))])
            finite ? push!(pending, parts...) : pushfirst!(pending, parts...)
        end
    end
    return NO_BREACH, proven && isempty(pending)
end

"A shape with its two probes."
struct ShapeTest
    shape::Shape
    coarse::Probe
    fine::Probe
end

ShapeTest(shape::Shape) = ShapeTest(
    shape,
    Probe(shape, PROBES.coarse),
    Probe(shape, PROBES.fine),
)

"A breach by `tree`, or `NO_BREACH`, and whether that there is none is proven."
function examine(test::ShapeTest, tree::Tree)::Tuple{Breach, Bool}
    tape = Tape(tree)
    breach = breach_on(test.shape, test.coarse, tape)
    breach === NO_BREACH || return breach, false
    breach, proven = prove(test.shape, tree, tape)
    (proven || breach !== NO_BREACH) && return breach, proven
    return breach_on(test.shape, test.fine, tape), false
end
