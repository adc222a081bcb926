# What the user knows of the formula holds for every group's tree.

known_of(space::Space)::Union{Nothing, Known} = space.demands::Union{Nothing, Known}

function is_templated(space::Space)::Bool
    known = known_of(space)
    return known !== nothing && has_template(known)
end

"`problem` with the knowledge among `options` as the demands of its space."
function with_knowledge(problem::Problem, options::Settings)::Problem
    states_knowledge(options) || return problem
    p, known = problem, Known(problem.train, options)
    operators = has_template(known) ?
        union(p.space.operators, template_operators(known.template)) :
        p.space.operators
    return Problem(
        p.train,
        p.validation,
        with_operators(p.space, operators, known),
        p.noise,
        p.seed,
        p.initial,
    )
end

"`proposal` with the price of its dimensional constants, which is infinite if it is barred."
function with_price(proposal::Proposal, space::Space)::Proposal
    p, known = proposal, known_of(space)
    known === nothing && return p
    bits = p.bits + Base.invokelatest(price, known, p.tree, p.parameters)::Float64
    return Proposal(
        p.tree,
        bits,
        p.surcharge,
        p.scale_free,
        p.family,
        p.parameters,
        p.widths,
    )
end

"Whether each of `trees`, whose constants have these `names`, keeps to the limits and to what is known."
function is_allowed(space::Space, trees::Vector{Tree}, names::Vector{String})::Bool
    known = known_of(space)
    all(tree -> admits(space, tree), trees) || return false
    return known === nothing ||
        all(tree -> Base.invokelatest(Knowledge.admits, known, tree, names)::Bool, trees)
end

"""
The constants nearest to those of `group` with which its curve keeps the shape, changing only the `free` ones;
`nothing` if none are found.
"""
function shaped_values(
    fit::GroupFit,
    group::Int,
    free::Vector{Bool},
    proposal::Proposal,
    problem::Problem,
)::Union{Nothing, Vector{Float64}}
    test, values, positions = (known_of(problem.space)::Known).test,
        values_of(fit, group),
        positions_of(proposal)
    tree = with_constants(proposal.tree, values[positions])
    breach, _ = Knowledge.examine(test, tree)
    breach === NO_BREACH && return values
    left, moving = reverse(positions), filter(j -> free[j], positions)
    partial = map_leaves(
        leaf -> leaf.op == CONSTANT && !free[pop!(left)] ? number(leaf.value) : leaf,
        tree,
    )
    # The curve's own values stand for the rows, so that it moves only as far as it must.
    part = fit.parts[group]
    own = with_data(problem, Dataset(part.X, evaluate(tree, part.X), Float64[]), nothing)
    named = Proposal(
        partial,
        0.0,
        0.0,
        true,
        "",
        String[string(j) for j in moving],
        Float64[],
    )
    shaped = projected(test, named, breach, own, fit.precisions[group])
    shaped === nothing && return nothing
    values[moving] = constants(shaped)
    return values
end

"`fit` with each group's own constants moved until its curve keeps the shape; `nothing` if one cannot be."
function with_own_shaped(fit::GroupFit, proposal::Proposal, problem::Problem)::Union{
    Nothing,
    GroupFit,
}
    fit = branch(fit)
    for group in 1:group_count(fit)
        values = shaped_values(fit, group, fit.varies, proposal, problem)
        values === nothing && return nothing
        settle!(fit, group, values, NO_FIT)
    end
    return fit
end

"`fit` with its shared constants moved as the first few groups that break the shape need."
function with_shared_shaped(fit::GroupFit, proposal::Proposal, problem::Problem)::GroupFit
    fit, moves, every = branch(fit), 0, fill(true, constant_count(fit))
    for group in 1:group_count(fit)
        values = shaped_values(fit, group, every, proposal, problem)
        values === nothing && break
        values == values_of(fit, group) && continue
        for j in eachindex(values)
            fit.varies[j] || (fit.centre[j] = values[j])
        end
        settle_all!(fit, CAREFUL_FIT)
        (moves += 1) < SHARED_MOVES || break
    end
    return fit
end

"The best fit near `fit` in which every group keeps the demanded shape; `nothing` if none is found."
function shaped_fit(fit::GroupFit, proposal::Proposal, problem::Problem)::Union{
    Nothing,
    GroupFit,
}
    own = with_own_shaped(fit, proposal, problem)
    (all(fit.varies) || own !== nothing && own.values == fit.values) && return own
    shared = with_own_shaped(with_shared_shaped(fit, proposal, problem), proposal, problem)
    return own === nothing || shared !== nothing && objective(shared) < objective(own) ?
        shared :
        own
end

"`fit`, or the best near it, that is allowed; `nothing` if none is found."
function allowed_fit(fit::GroupFit, proposal::Proposal, problem::Problem)::Union{
    Nothing,
    GroupFit,
}
    known, allowed = known_of(problem.space), objective(fit) < Inf ? fit : nothing
    if allowed !== nothing && known !== nothing && known.test !== nothing
        allowed = Base.invokelatest(shaped_fit, fit, proposal, problem)::Union{
            Nothing,
            GroupFit,
        }
    end
    allowed === nothing && return nothing
    return is_allowed(problem.space, trees_of(allowed, proposal), proposal.parameters) ?
        allowed :
        nothing
end

"`problem` with no limit on formulas but the bounds of their constants."
function with_any_tree(problem::Problem)::Problem
    p = problem
    return Problem(p.train, p.validation, any_tree(p.space), p.noise, p.seed, p.initial)
end

function without_demands(table::Table)::Table
    t, o = table, table.observations
    observations = Observations(
        with_any_tree(o.problem),
        o.all,
        o.distinct,
        o.step,
        o.likelihoods,
        o.validation_likelihoods,
        o.axis,
        o.sole,
        o.order,
        o.may_drift,
        o.robust,
    )
    return Table(observations, t.parts, t.spans, t.groups, t.rows, t.origins)
end
