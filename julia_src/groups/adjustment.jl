# Rows adjusted for errors in their inputs (Britt and Luecke, 1973). Each row's inputs move to where the curve
# makes them likeliest, its target moves along the tangent, and its weight is one over the effective variance.
# Least squares on such rows is then orthogonal distance regression. The weights alone would leave slopes too flat.

"The value of `tree` on each row of `X`, and its derivative by each column."
function tangents(tree::Tree, X::Inputs)::Tuple{Vector{Float64}, Matrix{Float64}}
    tape, values, slopes = Tape(tree), zeros(X.rows), zeros(X.rows, X.columns)
    for first in 1:BLOCK_ROWS:(X.rows)
        count = min(BLOCK_ROWS, X.rows - first + 1)
        forward!(tape, X, first, count)
        copyto!(values, first, tape.values, root_offset(tape) + 1, count)
        for i in 1:(tape.stride)
            tape.adjoints[root_offset(tape) + i] = 1.0
        end
        backward!(tape, true)
        for (slot, step) in enumerate(tape.steps), i in 1:count
            step.op == VARIABLE &&
                (slopes[first + i - 1, step.left] += tape.adjoints[offset(tape, slot) + i])
        end
    end
    return values, slopes
end

"""
The curves at the `places` to which the inputs have moved: their `values` and `slopes` there, the `targets` that
the rows would have had there, and the variance that the errors of the inputs have `added`.
"""
struct Tangents
    places::Matrix{Float64}
    values::Vector{Float64}
    slopes::Matrix{Float64}
    targets::Vector{Float64}
    added::Vector{Float64}
end

function Tangents(
    trees::Vector{Tree},
    grouped::Grouped,
    errors::Matrix{Float64},
    places::Matrix{Float64},
)
    data, (rows, columns) = grouped.data, size(places)
    values, slopes, targets, added = zeros(rows),
        zeros(rows, columns),
        copy(data.y),
        zeros(rows)
    for (tree, members) in zip(trees, grouped.members)
        X = Float64[places[row, column] for row in members, column in 1:columns]
        own, by_column = tangents(tree, Inputs(X))
        for (i, row) in enumerate(members)
            values[row] = own[i]
            for column in 1:columns
                # A curve may start upright, as a root does.
                slope = slopes[row, column] = abs(by_column[i, column]) < 1.0e100 ?
                    by_column[i, column] :
                    0.0
                targets[row] -= slope * (data.X[row, column] - places[row, column])
                added[row] += (slope * errors[row, column])^2
            end
        end
    end
    return Tangents(places, values, slopes, targets, added)
end

"The targets' own noise: each row's `variances`, which stand for this `level` under this `kind` of noise."
struct TargetNoise
    level::Float64
    kind::NoiseKind
    variances::Vector{Float64}
end

"""
The likeliest noise of this `kind` on the `kept` rows, of which a share is `spare`, and its bits. Where the errors
of the inputs could explain all the scatter that is nothing; a `wary` estimate is then what could hide beside them.
"""
function likeliest_noise(
    at::Tangents,
    kind::NoiseKind,
    kept::Vector{Int},
    spare::Float64,
    wary::Bool = false,
)::Tuple{TargetNoise, Float64}
    sizes = Float64[kind == RELATIVE ? value^2 : 1.0 for value in at.values]
    total, bits = floatmin(), 0.0
    for row in kept
        total += ((at.targets[row] - at.values[row])^2 + at.added[row]) /
            (sizes[row] * length(kept))
    end
    low, high = TARGET_NOISE.share^2 * total, total / (spare * TARGET_NOISE.share)
    for _ in 1:(TARGET_NOISE.halvings)
        middle = sqrt(low) * sqrt(high)
        slope = -wary / middle
        for row in kept
            variance = middle * sizes[row] + at.added[row]
            slope += sizes[row] /
                variance *
                (
                    spare +
                        wary / length(kept) -
                        (at.targets[row] - at.values[row])^2 / variance
                )
        end
        slope > 0 ? (high = middle) : (low = middle)
    end
    variances = Float64[high * size for size in sizes]
    for row in kept
        variance = variances[row] + at.added[row]
        bits += 0.5 *
            (
                spare * log2(variance) +
                    log2(ℯ) * (at.targets[row] - at.values[row])^2 / variance
            )
    end
    return TargetNoise(sqrt(high), kind, variances),
        all(variance -> 0 < variance < Inf, variances) ? bits : Inf
end

spare_share(kept::Vector{Int}, constants::Int)::Float64 = max(length(kept) - constants, 1) /
    length(kept)

is_stated(problem::Problem)::Bool = problem.noise > 0 || !isempty(problem.train.weights)

function target_noise(
    problem::Problem,
    at::Tangents,
    kept::Vector{Int},
    constants::Int,
)::TargetNoise
    if is_stated(problem)
        level = problem.noise > 0 ? problem.noise : 1.0
        return TargetNoise(
            level,
            ABSOLUTE,
            Float64[level^2 / row_weight(problem.train, row) for row in eachindex(at.added)]
        )
    end
    spare = spare_share(kept, constants)

    even, even_bits = likeliest_noise(at, ABSOLUTE, kept, spare)
    relative, relative_bits = likeliest_noise(at, RELATIVE, kept, spare)
    return relative_bits < even_bits - RELATIVE_BITS ? relative : even
end

"""
The sets of rows that share a setting of `column`: they have one true value, too. Readings that are equal
only by rounding have not, and they lie closer together than their `errors`.
"""
function shared_settings(grouped::Grouped, errors::Matrix{Float64}, column::Int)::Vector{
    Vector{Int},
}
    sets = Vector{Int}[]
    for members in grouped.members
        x = Float64[grouped.data.X[row, column] for row in members]
        order, gaps, own = order_of(x), Float64[], Vector{Int}[]
        for (i, place) in enumerate(order)
            gap = i == 1 ? Inf : x[place] - x[order[i - 1]]
            gap == 0 ? push!(own[end], members[place]) : push!(own, [members[place]])
            0 < gap < Inf && push!(gaps, gap / errors[members[place], column])
        end
        (isempty(gaps) || median_of(gaps) > SETTING_GAP) &&
            append!(sets, filter!(rows -> length(rows) > 1, own))
    end
    return sets
end

"""
The moving of the inputs of `question`, which have these `errors`. The rows that are not `kept` are strays, and
stay. Each row takes its share of a step that is its `pace`, which halves when it turns back on its `last` step.
"""
struct Mover
    question::Question
    errors::Matrix{Float64}
    kept::Vector{Int}
    settings::Vector{Vector{Vector{Int}}}
    pace::Matrix{Float64}
    last::Matrix{Float64}
end

function Mover(question::Question, errors::Matrix{Float64}, strays::Vector{Int})
    kept = fill(true, size(errors, 1))
    kept[strays] = fill(false, length(strays))
    settings = Vector{Vector{Int}}[
        shared_settings(question.train, errors, column)
        for column in axes(errors, 2)
    ]
    return Mover(
        question,
        errors,
        findall(kept),
        settings,
        ones(size(errors)),
        zeros(size(errors)),
    )
end

"The tangents of `trees` after one step of the inputs from where they are `at`."
function move!(
    mover::Mover,
    trees::Vector{Tree},
    at::Tangents,
    noise::TargetNoise,
)::Tangents
    grouped, places = mover.question.train, copy(at.places)
    for column in axes(places, 2)
        for row in mover.kept
            pulled = (at.targets[row] - at.values[row]) /
                (noise.variances[row] + at.added[row])
            goal = grouped.data.X[row, column] +
                mover.errors[row, column]^2 * at.slopes[row, column] * pulled
            places[row, column] = goal
        end
        for rows in mover.settings[column]
            mean = sum(row -> places[row, column] - at.places[row, column], rows) /
                length(rows)
            for row in rows
                places[row, column] = at.places[row, column] + mean
            end
        end
        for row in mover.kept
            step = places[row, column] - at.places[row, column]
            turned = step * mover.last[row, column] < 0 &&
                abs(step) > abs(mover.last[row, column]) / 2
            turned && (mover.pace[row, column] /= 2)
            mover.last[row, column] = step
            places[row, column] = at.places[row, column] + mover.pace[row, column] * step
        end
    end
    # A row that would leave the curve's domain goes part of the way, or stays.
    for halving in 1:(ADJUSTMENT.halvings + 1)
        next = Tangents(trees, grouped, mover.errors, places)
        all(isfinite, next.values) && return next
        for row in findall(!isfinite, next.values), column in axes(places, 2)
            before = at.places[row, column]
            places[row, column] = halving < ADJUSTMENT.halvings ?
                (places[row, column] + before) / 2 :
                before
        end
    end
    return at
end

"""
Adjusted `rows`, on which the targets have this `noise`. Adjusting has `moved` the curve by this χ², and errors
that are computed from the rows are too small by the factor `inflation`.
"""
struct Adjustment
    rows::Grouped
    noise::TargetNoise
    moved::Float64
    inflation::Float64
end

"""
The moved inputs still err along the curve, which makes them look more spread than they are; and a noise that is
not stated passes its own error to the slope. This is the factor for a straight line (Fuller, 1987, section 1.2).
"""
function error_inflation(mover::Mover, at::Tangents, noise::TargetNoise)::Float64
    inflation, members = 1.0, mover.question.train.members
    weights = Float64[
        1 / (variance + added)
        for (variance, added) in zip(noise.variances, at.added)
    ]
    for column in axes(at.places, 2)
        along, across = 0.0, 0.0
        for (row, weight) in enumerate(weights)
            variance, slope = mover.errors[row, column]^2, at.slopes[row, column]
            share = slope^2 * variance * weight
            slope == 0 ||
                (
                    (along, across) = (
                        along + weight * variance * (1 - share),
                        across + weight * variance * share,
                    )
                )
        end
        spread = weighted_scatter(at.places, column, weights, members)
        spread > along ||
            (
                spread = weighted_scatter(
                    at.places,
                    column,
                    weights,
                    [collect(eachindex(weights))],
                )
            )
        along + across > 0 || continue
        unstated = is_stated(mover.question.problem) ?
            0.0 :
            min(across / spread, MOST_UNRELIABILITY)
        inflation = max(
            inflation,
            sqrt(1 + 2 * unstated) / (1 - min(along / spread, MOST_UNRELIABILITY)),
        )
    end
    return inflation
end

"The weighted sum of squares of a `column` of `X` about its mean in each of the `sets` of rows."
function weighted_scatter(
    X::Matrix{Float64},
    column::Int,
    weights::Vector{Float64},
    sets::Vector{Vector{Int}},
)::Float64
    scatter = floatmin()
    for rows in sets
        mean = sum(row -> weights[row] * X[row, column], rows) /
            sum(row -> weights[row], rows)
        scatter += sum(row -> weights[row] * (X[row, column] - mean)^2, rows)
    end
    return scatter
end

"The rows as they are `at`, weighted so that their noise is the stated one, or else 1."
function adjusted_rows(question::Question, at::Tangents, noise::TargetNoise)::Grouped
    level = is_stated(question.problem) ? noise.level : 1.0
    weights = Float64[
        clamp(level^2 / (variance + added), 1.0e-300, 1.0e300)
        for (variance, added) in zip(noise.variances, at.added)
    ]
    return Grouped(Dataset(Inputs(at.places), at.targets, weights), question.train.members)
end

"The χ² between the curves `a` and `b` on the rows as they are `at`."
function distance_between(
    a::Vector{Float64},
    b::Vector{Float64},
    at::Tangents,
    noise::TargetNoise,
)::Float64
    return sum(
        row -> (a[row] - b[row])^2 / (noise.variances[row] + at.added[row]),
        eachindex(a),
    )
end

"`fit` on the adjusted `rows`, of which only those that are `kept` count."
function fit_on(fit::GroupFit, rows::Grouped, kept::Vector{Int}, level::Float64)::GroupFit
    start, precision = branch(fit), zeros(row_count(rows.data))
    precision[kept] = root_weights(rows.data)[kept]
    start.parts = Dataset[select_rows(rows.data, members) for members in rows.members]
    start.precisions, start.noise = Vector{Float64}[
        precision[members]
        for members in rows.members
    ],
        level
    return descend(start, nothing, FINAL_FIT)[1]
end

"Move the inputs and refit `fit`, whose shape is that of `proposal`, by turns until neither changes."
function adjust(mover::Mover, fit::GroupFit, proposal::Proposal)::Adjustment
    question, first = mover.question, trees_of(fit, proposal)
    problem, constants, trees = question.problem, fitted_count(fit), first
    at = Tangents(trees, question.train, mover.errors, Matrix(question.train.data.X))
    noise = target_noise(problem, at, mover.kept, constants)
    for round in 1:(ADJUSTMENT.rounds)
        at = move!(mover, trees, at, noise)
        noise = target_noise(problem, at, mover.kept, constants)
        fit = fit_on(
            fit,
            adjusted_rows(question, at, noise),
            mover.kept,
            is_stated(problem) ? noise.level : 1.0,
        )
        trees = trees_of(fit, proposal)
        next = Tangents(trees, question.train, mover.errors, at.places)
        all(isfinite, next.values) || break
        change, at = distance_between(next.values, at.values, at, noise), next
        (round > 1 && change < ADJUSTMENT.tolerance || is_interrupted(question.monitor)) &&
            break
    end
    rows = adjusted_rows(question, at, noise)
    moved = distance_between(predictions(first, rows), at.values, at, noise)
    inflation = error_inflation(mover, at, noise)
    if !is_stated(problem)
        noise, _ = likeliest_noise(
            at,
            noise.kind,
            mover.kept,
            spare_share(mover.kept, constants),
            true,
        )
    end
    return Adjustment(rows, noise, moved, inflation)
end
