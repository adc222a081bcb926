# The best few solutions of each complexity, from which new runs start.

"A fitted form, its squared `error` under likelihood number `likelihood`, and its length in bits."
struct Fit
    form::Form
    likelihood::Int
    error::Float64
    score::Float64
end

const NO_FIT = Fit(ONE, 1, Inf, Inf)

shelf_of(form::Form)::Int = min(
    1 + unsafe_trunc(Int, complexity(form) / SHELF_BITS),
    SHELVES,
)

"Two forms with the same error are one formula, however they are written."
function fingerprint(solution::Fit)::UInt64
    return mix(reinterpret(UInt64, solution.error) >> 36, solution.likelihood)
end

"""
`shelves` holds solutions by complexity, best first. `visits` counts runs through each formula. `parts` are
the sums and products through which groups of columns seem to act.
"""
struct Archive
    shelves::Vector{Vector{Fit}}
    visits::Dict{UInt64, Int}
    parts::Vector{Form}
end

Archive() = Archive(Vector{Fit}[Fit[] for _ in 1:SHELVES], Dict{UInt64, Int}(), Form[])

visits(archive::Archive, solution::Fit)::Int = get(archive.visits, fingerprint(solution), 0)

function visit!(archive::Archive, mark::UInt64)::Nothing
    archive.visits[mark] = get(archive.visits, mark, 0) + 1
    return nothing
end

"The score that a newcomer to `shelf` must beat."
function entry_bar(archive::Archive, shelf::Int)::Float64
    solutions = archive.shelves[shelf]
    return length(solutions) < SHELF_SIZE ? Inf : solutions[end].score
end

function shelve!(archive::Archive, solution::Fit)::Nothing
    solution.score < entry_bar(archive, shelf_of(solution.form)) || return nothing
    shelf = archive.shelves[shelf_of(solution.form)]
    place = length(shelf) + 1
    for (i, other) in enumerate(shelf)
        twin = abs(other.error - solution.error) < TWIN_TOLERANCE * other.error
        if twin || other.form.key == solution.form.key
            solution.score < other.score || return nothing
            place = i
        end
    end
    place > length(shelf) && length(shelf) < SHELF_SIZE && push!(shelf, solution)
    place = min(place, length(shelf))
    while place > 1 && solution.score < shelf[place - 1].score
        shelf[place] = shelf[place - 1]
        place -= 1
    end
    shelf[place] = solution
    return nothing
end

"All the solutions, best first; each visit counts as `fatigue` bits against a solution."
function ranking(archive::Archive, fatigue::Float64)::Vector{Fit}
    solutions = Fit[solution for shelf in archive.shelves for solution in shelf]
    keys = Float64[s.score + fatigue * visits(archive, s) for s in solutions]
    return solutions[order_of(keys)]
end

function leading_fits(archive::Archive, count::Int)::Vector{Fit}
    ranked = ranking(archive, 0.0)
    return resize!(ranked, min(count, length(ranked)))
end

"The shelves that fit better than all simpler ones, or nearly."
function leading_shelves(archive::Archive)::Vector{Vector{Fit}}
    leading, least_misfit = Vector{Fit}[], Inf
    for shelf in archive.shelves
        isempty(shelf) && continue
        misfit = shelf[1].score - complexity(shelf[1].form)
        misfit < least_misfit + LEADING_SHELF_BITS && push!(leading, shelf)
        least_misfit = min(least_misfit, misfit)
    end
    return leading
end
