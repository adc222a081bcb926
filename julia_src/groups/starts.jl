# From a shape to a first fit in which every constant differs by group.

"""
Fits of one shape to single groups. `linear` marks the constants in which it is jointly linear, and `donors`
are the solutions so far, from which other groups start.
"""
struct Starter
    shape::Shape
    fitter::Fitter
    positions::Vector{Int}
    linear::Vector{Bool}
    kind::NoiseKind
    donors::Vector{Vector{Float64}}
end

function Starter(shape::Shape, space::Space, kind::NoiseKind)
    fitter, positions = tied_fitter(shape.proposal.tree, shape.proposal.parameters, space)
    donors = [copy(fitter.tape.parameters)]
    return Starter(shape, fitter, positions, linear_parameters(fitter.tape), kind, donors)
end

"Values of the constants, and their squared error on some rows."
struct Solution
    values::Vector{Float64}
    error::Float64
end

better(a::Solution, b::Solution)::Solution = b.error < a.error ? b : a

"`start` with its linear constants solved for."
function with_linear_solved(
    starter::Starter,
    start::Vector{Float64},
    data::Dataset,
    precision::Vector{Float64},
)::Solution
    fitter, k, values = starter.fitter, length(start), copy(start)
    copyto!(fitter.tape.parameters, start)
    error = squared_error!(fitter, data, precision, false)
    error < Inf || return Solution(values, Inf)
    linearize!(fitter, data, precision)
    for j in 1:k, i in 1:j
        starter.linear[i] && starter.linear[j] || (fitter.normal[(j - 1) * k + i] = 0.0)
    end
    step = Float64[starter.linear[j] ? fitter.gradient[j] : 0.0 for j in 1:k]
    factorize!(fitter.factor, fitter.normal, k, 0.0, zeros(k))
    substitute!(step, fitter.factor, k)
    for j in 1:k
        values[j] = fitter.tape.parameters[j] = clamp(
            values[j] + step[j],
            fitter.lower,
            fitter.upper,
        )
    end
    return Solution(values, squared_error!(fitter, data, precision, true))
end

"The least squares near `start`, unless that leaves the shape."
function descended(
    starter::Starter,
    start::Solution,
    data::Dataset,
    precision::Vector{Float64},
)::Solution
    values = copyto!(starter.fitter.tape.parameters, start.values)
    error = minimize!(starter.fitter, data, precision, STARTS.steps, 1.0e-6)
    any(j -> is_positive(starter.shape, j) && !(values[j] > 0), eachindex(values)) &&
        return start
    return Solution(copy(values), error)
end

function from_tree(
    starter::Starter,
    tree::Union{Nothing, Tree},
    data::Dataset,
    precision::Vector{Float64},
)::Solution
    tree === nothing && return Solution(starter.donors[1], Inf)
    start = with_linear_solved(
        starter,
        parameters_of(tree, starter.positions),
        data,
        precision,
    )
    return descended(starter, start, data, precision)
end

function from_donors(starter::Starter, data::Dataset, precision::Vector{Float64})::Solution
    best, donors = Solution(starter.donors[1], Inf), starter.donors
    for place in 1:cld(length(donors), STARTS.donors):length(donors)
        best = better(best, with_linear_solved(starter, donors[place], data, precision))
    end
    return descended(starter, best, data, precision)
end

"A fit that owes little to `start`: the finder's, or else from a scan of each nonlinear constant."
function from_afar(
    starter::Starter,
    start::Vector{Float64},
    data::Dataset,
    precision::Vector{Float64},
)::Solution
    finder = starter.shape.finder
    finder === nothing ||
        return from_tree(
            starter,
            finder(data, starter.kind)::Union{Nothing, Tree},
            data,
            precision,
        )
    best = with_linear_solved(starter, start, data, precision)
    for j in eachindex(start)
        starter.linear[j] && continue
        values, middle = copy(best.values), best.values[j]
        for power in (-STARTS.scan):(STARTS.scan)
            values[j] = power == 0 ? -middle : middle * STARTS.ratio^power
            best = better(best, with_linear_solved(starter, values, data, precision))
        end
    end
    return descended(starter, best, data, precision)
end

"Each group's own solution, with an infinite error where it has none or too few rows for one."
function own_solutions(
    starter::Starter,
    table::Table,
    precisions::Vector{Vector{Float64}},
    monitor::Monitor,
)::Vector{Solution}
    shape, k = starter.shape, length(starter.linear)
    solutions = Solution[Solution(starter.donors[1], Inf) for _ in table.parts]
    able = filter!(group -> row_count(table.parts[group]) > k, by_size(table.parts))
    afar = fill(false, length(solutions))
    for (turn, group) in enumerate(able)
        data, precision = table.parts[group], precisions[group]
        given = get(shape.starts, table.groups[group], nothing)
        best = better(
            from_tree(starter, given, data, precision),
            from_donors(starter, data, precision),
        )
        afar[group] = given === nothing && shape.finder !== nothing && turn <= ANCHORS.count
        afar[group] &&
            (best = better(best, from_afar(starter, best.values, data, precision)))
        best.error < Inf && push!(starter.donors, best.values)
        solutions[group] = best
    end
    isempty(able) && return solutions
    variances = Float64[
        solutions[group].error / (row_count(table.parts[group]) - k)
        for group in able
    ]
    usual = median_of(variances)
    for (group, variance) in zip(able, variances)
        (variance > STARTS.poor * usual || variance == Inf) && !is_over(monitor) || continue
        data, precision = table.parts[group], precisions[group]
        best = better(solutions[group], from_donors(starter, data, precision))
        afar[group] ||
            (best = better(best, from_afar(starter, starter.donors[1], data, precision)))
        solutions[group] = best
    end
    return solutions
end

"Whether `values` span a wide range of one sign, and are likelier if their logarithms are normal."
function differs_by_ratios(values::Vector{Float64})::Bool
    low, high = extrema(values)
    low * high > 0 && max(high / low, low / high) > LOGARITHMIC_RATIO || return false
    logarithms = Float64[log(abs(value)) for value in values]
    return scatter_of(logarithms) * exp(sum(logarithms) / length(values)) <
        scatter_of(values)
end

"Let every constant of `fit` vary, about the middle of these `solutions`. Return the one nearest to it."
function spread_over!(fit::GroupFit, solutions::Vector{Solution}, shape::Shape)::Vector{
    Float64,
}
    remoteness, widths = zeros(length(solutions)), shape.proposal.widths
    for j in 1:constant_count(fit)
        values = Float64[solution.values[j] for solution in solutions]
        located = !isempty(widths) && widths[j] > 0
        fit.logarithmic[j] = is_positive(shape, j) || !located && differs_by_ratios(values)
        fit.varies[j], fit.centre[j] = true, median_of(values)
        distances = Float64[abs(distance(fit, j, value)) for value in values]
        spread = distances[order_of(
            distances,
        )[ceil(Int, FIRST_SPREAD.quantile * length(values))]]
        size = fit.logarithmic[j] || fit.centre[j] == 0 ? 1.0 : abs(fit.centre[j])
        fit.spread[j] = spread > 0 ? spread : FIRST_SPREAD.share * size
        for (place, gap) in enumerate(distances)
            remoteness[place] += gap / fit.spread[j]
        end
    end
    return solutions[order_of(remoteness)[1]].values
end

split_rows(values::Vector{Float64}, table::Table)::Vector{Vector{Float64}} = Vector{
    Float64,
}[values[span] for span in table.spans]

"Starts for `shape` with every constant varying: from the groups' own fits, and from one fit to all rows."
function first_fits(
    shape::Shape,
    table::Table,
    likelihood::Likelihood,
    monitor::Monitor,
)::Vector{GroupFit}
    starter, data = Starter(shape, space_of(table), likelihood.kind), rows_of(table)
    precisions, k = split_rows(likelihood.precision, table), length(starter.linear)
    solutions, fits = own_solutions(starter, table, precisions, monitor), GroupFit[]
    solved, error, spare = filter(solution -> solution.error < Inf, solutions), 0.0, 0
    for (solution, part) in zip(solutions, table.parts)
        solution.error < Inf &&
            ((error, spare) = (error + solution.error, spare + row_count(part) - k))
    end
    noise = credible_noise(likelihood, sqrt(error / max(spare, 1)))
    if !isempty(solved)
        fit = GroupFit(starter.fitter, table.parts, precisions, solved[1].values, noise)
        typical = spread_over!(fit, solved, shape)
        for (group, solution) in enumerate(solutions)
            solution.error < Inf && settle!(fit, group, solution.values, ROUGH_FIT)
            # Of equal solutions, as with two decays in either order, the prior picks the usual one.
            restart!(fit, group, typical, ROUGH_FIT)
        end
        push!(fits, fit)
    end
    # Groups with few rows, or with a short stretch of the curve each, show it only together.
    thin = 2 * spare < row_count(data)
    pooled = from_donors(starter, data, likelihood.precision)
    thin &&
        (
            pooled = better(
                pooled,
                from_afar(starter, pooled.values, data, likelihood.precision),
            )
        )
    together = credible_noise(likelihood, deviation(likelihood, pooled.error, k))
    if pooled.error < Inf && (thin || together < STARTS.pooled * noise)
        fit = GroupFit(starter.fitter, table.parts, precisions, pooled.values, together)
        spread_over!(fit, [pooled], shape)
        push!(fits, fit)
    end
    return fits
end
