# The search for one formula for all groups. Ordinary searches propose shapes, and so do the named curves
# and edits of the best so far; the evidence of all groups chooses.

"""
Shapes are judged on the `sample` of the `whole` table. `least` is the best that a rough fit has promised.
`status` is how the inner searches have ended, if a limit has cut one short.
"""
mutable struct Contest
    question::Question
    whole::Table
    sample::Table
    standings::Vector{Standing}
    tried::Set{UInt}
    edited::Set{UInt}
    least::Float64
    work::Int
    status::Status
end

leader(contest::Contest)::Union{Nothing, Standing} = isempty(contest.standings) ?
    nothing :
    contest.standings[1]
leading_bits(contest::Contest)::Float64 = isempty(contest.standings) ?
    Inf :
    bits_of(contest.standings[1])

"Fit `shape` unless that has been done, and keep it if it is allowed and has any hope."
function enter!(contest::Contest, shape::Shape)::Nothing
    question, table, key = contest.question, contest.sample, shape_key(shape)
    key in contest.tried && return nothing
    shape.proposal.bits < Inf && admits(space_of(table), shape.proposal.tree) ||
        return nothing
    !is_templated(space_of(table)) && is_redundant(shape.proposal, table) && return nothing
    push!(contest.tried, key)
    contest.work += 1
    rough = rough_account(shape, table, table.observations.likelihoods, question.monitor)
    rough === nothing && return nothing
    promise = rough.bits - VARYING_BITS * constant_count(rough.fit)
    smallest = all(
        other -> tree_size(shape.proposal.tree) < other.appraisal.candidate.size ||
            rough.bits < other.account.bits,
        contest.standings,
    )
    promise < contest.least + RIVALS.bits + HOPE.bits + HOPE.per_row * length(table.rows) ||
        smallest ||
        return nothing
    standing = standing_of(
        shape,
        table,
        rough,
        table === contest.whole ? question.validation : nothing,
    )
    standing === nothing && return nothing
    contest.least = min(contest.least, promise)
    contest.standings = in_order(push!(contest.standings, standing))
    return nothing
end

function enter_all!(contest::Contest, shapes::Vector{Shape})::Nothing
    for shape in shapes
        should_stop(contest.question.monitor) || enter!(contest, shape)
    end
    return nothing
end

"Edit the best shapes until none of them is new, and tell of the leader if it is better than `before`."
function improve!(contest::Contest, before::Float64)::Nothing
    question = contest.question
    for _ in 1:(is_templated(question.problem.space) ? 0 : EDITS.most)
        place = findfirst(
            standing -> !(shape_key(standing.shape) in contest.edited),
            contest.standings,
        )
        place !== nothing && place <= EDITS.count && !should_stop(question.monitor) || break
        standing = contest.standings[place]
        bits_of(standing) < leading_bits(contest) + EDITS.bits || break
        push!(contest.edited, shape_key(standing.shape))
        enter_all!(contest, neighbours(standing))
    end
    if leading_bits(contest) < before && contest.sample === contest.whole
        question.tell(answer_of(question, contest.standings[1:1], Standing[], CONVERGED))
    end
    return nothing
end

function enter_families!(contest::Contest)::Nothing
    table, before = contest.sample, leading_bits(contest)
    table.observations.axis > 0 && has_free_constants(space_of(table)) || return nothing
    for family in [FAMILIES; RESPELLINGS]
        should_stop(contest.question.monitor) && break
        shape = family_shape(family, table)
        shape === nothing || enter!(contest, shape)
    end
    return improve!(contest, before)
end

"The formulas that an ordinary search finds in `data`, with this `share` of the limits."
function formulas_in!(
    contest::Contest,
    data::Dataset,
    options::Settings,
    share::Float64,
)::Vector{Candidate}
    monitor = contest.question.monitor
    should_stop(monitor) && return Candidate[]
    outcome = solve_within(
        "auto",
        data,
        nothing,
        with_work_share(options, share),
        share * monitor.time_limit,
        monitor,
    )
    contest.work += work_of(outcome)
    outcome.status in (TIME_LIMIT, WORK_LIMIT) && (contest.status = outcome.status)
    return [outcome.rivals; outcome.candidates]
end

"Search `data`, enter what is found, and return whether the leader has improved."
function search_in!(
    contest::Contest,
    data::Union{Nothing, Dataset},
    share::Float64 = SHARES.search,
)::Bool
    data === nothing && return false
    before = leading_bits(contest)
    for candidate in formulas_in!(contest, data, contest.question.options, share)
        for shape in shapes_from(candidate, contest.sample)
            # What a search has paid for is fitted even as time runs out, if there is nothing else.
            (length(contest.standings) < 2 || !should_stop(contest.question.monitor)) &&
                enter!(contest, shape)
        end
    end
    improve!(contest, before)
    return leading_bits(contest) < before - 1
end

"Search each varying constant of the leader as a function of the `columns` that differ only between groups."
function explain_constants!(contest::Contest, columns::Vector{Int})::Nothing
    options = Settings()
    for name in ("operators", "functions", "seed", "threads", "work_limit", "families")
        haskey(contest.question.options, name) &&
            (options[name] = contest.question.options[name])
    end
    standing, before = leader(contest)::Standing, leading_bits(contest)
    positions = positions_of(standing.shape.proposal)

    for j in findall(standing.account.fit.varies)
        found = formulas_in!(
            contest,
            constants_table(standing, j, columns),
            options,
            SHARES.search / 2,
        )
        for candidate in found
            law = map_leaves(
                leaf -> leaf.op == VARIABLE ? variable(columns[leaf.column]) : leaf,
                candidate.tree,
            )
            enter_all!(
                contest,
                loosened_shapes(
                    with_constant(typical_tree(standing), positions, j, law),
                    contest.sample,
                ),
            )
        end
    end
    return improve!(contest, before)
end

is_solved(contest::Contest)::Bool = !isempty(contest.standings) &&
    is_exact(contest.standings[1].appraisal)

"Whether the leader leaves nothing but noise."
function is_adequate(contest::Contest)::Bool
    return !isempty(contest.standings) && isempty(misfits_of(contest.standings[1], true))
end

"Whether the leader is also a named curve of the only input, or a mere level."
function is_settled(contest::Contest)::Bool
    is_adequate(contest) && contest.sample.observations.sole || return false
    proposal = contest.standings[1].shape.proposal
    return !isempty(proposal.family) || !has_variable(proposal.tree)
end

function search_collapsed!(contest::Contest, share::Float64 = SHARES.search)::Bool
    standing = leader(contest)
    return standing !== nothing &&
        !is_solved(contest) &&
        search_in!(contest, collapsed(standing), share)
end

"Run the inner searches, in the order in which they usually pay."
function search_views!(contest::Contest)::Nothing
    table, whole, monitor = contest.sample, contest.whole, contest.question.monitor
    # An anchor has all the rows of its group, even where the sample has not.
    alone = Dataset[whole.parts[table.groups[group]] for group in anchors(table)]
    for (turn, data) in enumerate(alone)
        improved = search_in!(contest, data)
        if turn == 1 && is_templated(space_of(table)) && !is_adequate(contest)
            search_in!(contest, jittered(data))
        end

        (
            is_solved(contest) ||
                is_settled(contest) ||
                turn > 1 && !improved && is_adequate(contest)
        ) &&
            break
    end
    between = group_columns(table)
    seen = !isempty(alone) && isempty(between) && is_adequate(contest)
    seen || search_in!(contest, rows_of(table))
    for _ in 1:COLLAPSES
        search_collapsed!(contest) || break
    end
    if !isempty(between) &&
            length(table.parts) >= LEAST_EXPLAINED_GROUPS &&
            !is_templated(space_of(table))
        for _ in 1:COLLAPSES
            before = leading_bits(contest)
            before < Inf && explain_constants!(contest, between)
            leading_bits(contest) < before - 1 || break
        end
    end
    plain = is_adequate(contest) && !is_intricate(contest.standings[1].appraisal)
    (is_solved(contest) || plain) && (contest.status = CONVERGED)
    contest.status == CONVERGED && return nothing
    # A hard law needs one long search rather than many short ones.
    spent = contest.status == TIME_LIMIT ?
        elapsed(monitor) / monitor.time_limit :
        contest.work / work_limit_of(contest.question.options)
    rest = SHARES.all - spent
    rest > SHARES.search || return nothing
    rich = !isempty(alone) && row_count(alone[1]) >= RICH_ANCHOR_ROWS
    rich ? search_in!(contest, alone[1], rest) : search_collapsed!(contest, rest)
    return nothing
end

function search_groups(question::Question)::Answer
    problem, monitor = question.problem, question.monitor
    options = SearchOptions(copy(question.options))
    distinct, _ = without_copies(question.train)
    whole = Table(problem, distinct, collect(eachindex(distinct.members)), options.robust)
    sample = sample_of(whole, distinct, Generator(scramble(problem.seed % UInt64)))
    contest = Contest(
        question,
        whole,
        sample,
        Standing[],
        Set{UInt}(),
        Set{UInt}(),
        Inf,
        0,
        CONVERGED,
    )
    time_limit = monitor.time_limit
    reserved = sample === whole ?
        0.0 :
        LEAST_FINALISTS * FINAL_ROW_SECONDS * length(whole.rows)
    monitor.time_limit = max(time_limit - reserved, time_limit / 2)
    templated = is_templated(problem.space)
    templated || enter!(contest, level_shape(sample))
    if !isempty(initial_forms(problem, column_forms(problem.train)))
        enter_all!(contest, loosened_shapes(problem.initial::Tree, sample))
    end
    options.families && !templated && enter_families!(contest)
    search_views!(contest)
    status = should_stop(monitor) ? stop_status(monitor) : contest.status
    monitor.time_limit = time_limit
    answer = conclude(question, contest.standings, whole, status)
    answer.outcome.diagnostics["work"] = contest.work
    return answer
end
