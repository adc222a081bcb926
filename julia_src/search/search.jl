# The native search.

"`work_limit` counts candidates examined; `threads` is how many tasks examine them."
struct SearchOptions
    work_limit::Int
    threads::Int
end

function SearchOptions(settings::Settings)
    work_limit = take_integer!(settings, "work_limit", UNLIMITED, 1)
    threads = take_integer!(settings, "threads", Threads.nthreads(), 1)
    return SearchOptions(work_limit, min(threads, Threads.nthreads()))
end
