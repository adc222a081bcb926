# The named families' part in the search.

"""
Fit the families, and again whenever the best formula sets other rows aside. `tried` has the sets of
strays that they have been fitted without.
"""
function nominate_families!(
    selection::Selection,
    tried::Vector{Vector{Int}},
    monitor::Monitor,
)::Nothing
    while length(tried) < MAX_STRAY_SETS && suits_families(selection)
        strays = isempty(tried) ?
            Int[] :
            appraisal_of(leader(selection)::Finalist).likelihood.strays
        strays in tried && break
        push!(tried, strays)
        clock = grace(monitor)
        for proposal in fit_families(
                selection,
                FAMILIES,
                strays,
                selection.problem.space,
                clock,
            )
            is_over(clock) || nominate_family!(selection, proposal)
        end
    end
    return nothing
end

function suits_families(selection::Selection)::Bool
    chosen = leader(selection)
    selection.observations.axis > 0 &&
        chosen !== nothing &&
        has_free_constants(selection.problem.space) ||
        return false
    # A family of one column cannot beat a precise formula of several.
    leading = appraisal_of(chosen)
    return leading.noisiness > 0 || length(tree_columns(leading.candidate.tree)) <= 1
end

function fit_families(
    selection::Selection,
    families::Vector{Family},
    strays::Vector{Int},
    space::Space,
    monitor::Monitor,
)::Vector{Proposal}
    data, axis = selection.observations.problem.train, selection.observations.axis
    kept = Int[row for row in 1:row_count(data) if !(row in strays)]
    sample, proposals = sample_rows(select_rows(data, kept), FAMILY_FIT.rows, Generator(0)),
        Proposal[]
    for likelihood in likelihoods_of(sample, selection.problem.noise)
        append!(
            proposals,
            family_proposals(
                families,
                sample,
                axis,
                selection.origins[axis],
                likelihood,
                space,
                monitor,
            ),
        )
    end
    return proposals
end

"The finding that an oscillation would beat the best formula, if sines are not allowed and it would."
function missing_oscillation(selection::Selection, monitor::Monitor)::Vector{Finding}
    space, observations = selection.problem.space, selection.observations
    suits_families(selection) && !allows(space, SIN) && !allows(space, COS) ||
        return Finding[]
    leading = appraisal_of(leader(selection)::Finalist)
    is_exact(leading) && return Finding[]
    wider = with_operators(space, push!(copy(space.operators), SIN))
    waves, least, period = filter(family -> PHASE in family.roles, FAMILIES),
        leading.candidate.score - CONVINCING_BITS,
        NaN
    for proposal in fit_families(
            selection,
            waves,
            leading.likelihood.strays,
            wider,
            monitor,
        )
        wave = appraise(
            observations,
            proposal,
            POLISH_FIT.iterations,
            observations.likelihoods,
            wider,
        )
        wave !== nothing && wave.candidate.score < least || continue
        frequency = constants(
            wave.candidate.tree,
        )[findfirst(==("omega"), proposal.parameters)::Int]
        least, period = wave.candidate.score, 2pi / frequency
    end
    return isnan(period) ? Finding[] : [oscillation(observations, period)]
end
