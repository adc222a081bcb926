# The search with knowledge, from the options to the reply.

"Take what is known out of `settings`, and search within it."
function run_known(
    problem::Problem,
    options::SearchOptions,
    settings::Settings,
    monitor::Monitor,
)::Outcome
    known, p, work = take_known!(settings, problem.train, problem.space), problem, 0
    reject_unused(settings, "auto")
    units, template, operators = known.units, known.template, p.space.operators
    if template !== nothing
        p.initial === nothing ||
            throw(ArgumentError("a template cannot be combined with initial"))
        operators = union(operators, template_operators(template))
        append!(known.starts, template_starts(template, p, monitor))
    elseif units !== nothing && !units.must && has_free_constants(p.space)
        groups = group_forms(units, p)
        if !isempty(groups)
            scale, usable = popfirst!(groups), form::Form -> is_expressible(form, p.space)
            starts, work = search_groups(scale, groups, p, options, monitor)
            append!(known.starts, filter!(usable, starts))
            append!(known.products, filter!(usable, balanced_products(scale, groups)))
        end
    end
    limit = options.work_limit == UNLIMITED ? UNLIMITED : max(options.work_limit - work, 1)
    outcome = run_search(
        Problem(
            p.train,
            p.validation,
            with_operators(p.space, operators, known),
            p.noise,
            p.seed,
            p.initial,
        ),
        with_limits(options, limit, options.families && template === nothing),
        monitor,
    )
    outcome.diagnostics["work"] += work
    return outcome
end

const WARMED_UP = Set{Vector{Bool}}()
const WARM_UP_ROWS = 24

"Compile what `options` need by a short search on a few rows, so that time limits exclude compilation."
function warm_up(data::Dataset, options::Settings)::Nothing
    kinds = Bool[haskey(options, name) for name in KNOWLEDGE]
    (!any(kinds) || kinds in WARMED_UP) && return nothing
    # Mistakes are reported for the whole table, and by its rows.
    Known(data, options)
    short = merge(options, Settings("work_limit" => 1, "time_limit" => 600.0))
    solve("auto", sample_rows(data, WARM_UP_ROWS, Generator(0)), nothing, short)
    push!(WARMED_UP, kinds)
    return nothing
end

"Describe each formula of the `reply` that was made from `outcome`."
function describe_reply!(
    reply::Dict{String, Any},
    outcome::Outcome,
    data::Dataset,
    options::Settings,
)::Nothing
    known = Known(data, options)
    for (key, candidates) in (
            ("candidates", outcome.candidates),
            ("rivals", outcome.rivals),
        )
        for (message, candidate) in zip(get(reply, key, Any[]), candidates)
            describe!(message, known, [candidate.tree], candidate.parameters)
        end
    end
    return nothing
end
