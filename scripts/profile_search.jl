# Where one thread of the search spends its time, and how near the screening kernel comes to the
# processor's peak. Usage: julia scripts/profile_search.jl

using Profile

include(joinpath(@__DIR__, "..", "julia_src", "STreCH.jl"))
using .STreCH.Fitting: Dataset, Generator, Problem, Regression, Settings, add_column!
using .STreCH.Fitting: column_forms, leftover!, padded_ones, uniform!
using .STreCH.Search.Banks: Library, WIDTH, entry_count, with_new_banks
using .STreCH.Search.Screening: Pack, Screen, pack, pack_add, pack_fma, screen_singles!

"The first of these functions in a sample's stack says what the sample was doing."
const ACTIVITIES = [
    "collecting garbage" => r"gc_collect",
    "building banks" => r"^with_new_banks",
    "polishing and judging" => r"^(nominate|conclude|suspect_rows)",
    "screening single entries" => r"^screen_singles",
    "screening pairs" => r"^screen_pairs",
    "fitting constants" => r"^minimize",
    "power laws" => r"^try_power_laws",
    "building formulas and setting up screens" => r"^perform",
]

"Twelve independent chains of multiply-adds, which touch no memory."
function multiply_adds(count::Int, a::Pack, b::Pack)::Pack
    Base.Cartesian.@nexprs 12 i -> (sum_i = pack(Float32(i)))
    for _ in 1:count
        Base.Cartesian.@nexprs 12 i -> (sum_i = pack_fma(sum_i, a, b))
    end
    return reduce(pack_add, Base.Cartesian.@ntuple 12 sum)
end

least_seconds(work::Function)::Float64 = minimum(@elapsed(work()) for _ in 1:5)

"Floating-point operations a second while a bank of `capacity` is screened against six columns."
function kernel_rate(data::Dataset, capacity::Int)::Float64
    problem, (rows, columns) = Problem(data, nothing, Settings(), "auto"), size(data.X)
    library = Library(data, problem, column_forms(data), zeros(columns), false)
    bank = with_new_banks(
        library,
        capacity,
        fill(true, columns),
        library.leaves[1:0],
    ).expressions
    regression, screen, weights = Regression(rows), Screen(), padded_ones(rows)
    for j in 1:6
        add_column!(regression, weights .* sin.(j .* eachindex(weights)), 0, j)
    end
    leftover!(regression, weights .* eachindex(weights))
    entries = 1:entry_count(bank)
    seconds = least_seconds() do
        foreach(_ -> screen_singles!(screen, bank, entries, regression, weights, 2), 1:100)
    end
    # Eight products with each value, and its square.
    return 100 * length(entries) * rows * 17 / seconds
end

function shares(data::Dataset)::Vector{Pair{String, Float64}}
    search(seconds::Float64) = STreCH.Api.solve(
        "auto",
        data,
        nothing,
        Settings("time_limit" => seconds, "threads" => 1),
    )
    search(2.0)
    Profile.init(; n = 10^7, delay = 0.002)
    @profile search(10.0)
    samples, lines = Profile.retrieve()
    counts, names, total = zeros(length(ACTIVITIES)), String[], 0
    for pointer in samples
        pointer == 0 ||
            (
                append!(names, [String(frame.func) for frame in get(lines, pointer, [])]);
                continue
            )
        place = findfirst(
            activity -> any(name -> occursin(activity[2], name), names),
            ACTIVITIES,
        )
        place === nothing || (counts[place] += 1)
        total += "run_search" in names || place !== nothing
        empty!(names)
    end
    return first.(ACTIVITIES) .=> counts ./ total
end

function main()::Nothing
    generator = Generator(0)
    X = [1 + uniform!(generator) for _ in 1:20, _ in 1:4]
    # Its operators are withheld, so that the search does not end early.
    data = Dataset(
        X,
        @. X[:, 1] * sin(X[:, 2] * X[:, 3]) + cos(X[:, 4])^3 / X[:, 1] + X[:, 2] * X[:, 4]
    )
    a, b = pack(Float32(X[1] / 4)), pack(Float32(X[2]))
    kept = Ref(a)
    peak = 2 * 12 * WIDTH * 10^7 / least_seconds(() -> kept[] = multiply_adds(10^7, a, b))
    println("Peak: ", round(peak / 1.0e9; digits = 1), " GFLOP/s in single precision")
    for capacity in (3200, 204_800)
        println(
            "Screening $capacity entries: ",
            round(Int, 100 * kernel_rate(data, capacity) / peak),
            "% of it",
        )
    end
    for (activity, share) in shares(data)
        println(lpad(round(Int, 100 * share), 3), "% ", activity)
    end
    return nothing
end

main()
