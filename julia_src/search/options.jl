# The options of the search.

"""
`work_limit` counts candidates examined, and `threads` is how many tasks examine them. `families`
allows the named curves, and `robust` the setting aside of stray rows.
"""
struct SearchOptions
    work_limit::Int
    threads::Int
    families::Bool
    robust::Bool
    without::Vector{Move}
end

function SearchOptions(settings::Settings)
    work_limit = take_integer!(settings, "work_limit", UNLIMITED, 1)
    threads = take_integer!(settings, "threads", Threads.nthreads(), 1)
    names = take_list!(settings, "without_moves", AbstractString)
    return SearchOptions(
        work_limit,
        min(threads, Threads.nthreads()),
        take_flag!(settings, "families", true),
        take_flag!(settings, "robust", true),
        names === nothing ? Move[] : Base.invokelatest(moves_named, names)::Vector{Move},
    )
end

function moves_named(names::Vector{Any})::Vector{Move}
    moves = Move[move for move in instances(Move) if lowercase(string(move)) in names]
    length(moves) == length(names) || reject_setting("without_moves", "names of moves")
    return moves
end
