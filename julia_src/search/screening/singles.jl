# The SIMD kernel that screens a whole bank against a regression, each entry alone.

"A bank entry, or two, and what they leave unexplained times a charge for their cost."
struct Match
    merit::Float32
    first::Int
    second::Int
end

"Work space for screening. `matches` holds the best so far, best first."
struct Screen
    directions::Vector{Float32}
    results::Vector{Float32}
    coordinates::Vector{Float32}
    charges::Vector{Float32}
    keys::Vector{UInt64}
    sorted::Vector{UInt64}
    counts::Vector{Int}
    scratch::Vector{Float64}
    matches::Vector{Match}
end

function Screen()
    room() = Float32[]
    charges = zeros(Float32, MAX_COST)
    return Screen(
        room(),
        room(),
        room(),
        charges,
        UInt64[],
        UInt64[],
        zeros(Int, 257),
        Float64[],
        Match[],
    )
end

"Keep `match` among the best `wanted`, and return the merit that the next must beat."
@noinline function shortlist!(matches::Vector{Match}, match::Match, wanted::Int)::Float32
    length(matches) < wanted ? push!(matches, match) : (matches[end] = match)
    for i in length(matches):-1:2
        matches[i].merit < matches[i - 1].merit || break
        matches[i], matches[i - 1] = matches[i - 1], matches[i]
    end
    return length(matches) < wanted ? Inf32 : matches[end].merit
end

"Start a screening. A symbol's bits are worth a factor on the squared error, given the `freedom`."
function begin_screen!(screen::Screen, freedom::Int)::Nothing
    empty!(screen.matches)
    step, charge = Float32(exp2(2 * SYMBOL_BITS / max(freedom, 2))), 1.0f0
    for cost in 1:MAX_COST
        screen.charges[cost] = (charge *= step)
    end
    return nothing
end

"Set direction `j` to `scale * vector * multiplier`. Directions are interleaved in fours."
function set_direction!(
    screen::Screen,
    j::Int,
    vector::Vector{Float64},
    o::Int,
    multiplier::Vector{Float64},
    scale::Float64,
    rows::Int,
)::Nothing
    first = ((j - 1) ÷ 4) * 4 * rows + (j - 1) % 4 - 3
    @inbounds for i in 1:rows
        value = scale * vector[o + i] * multiplier[i]
        screen.directions[first + 4 * i] = abs(value) < 1.0e-15 ? 0.0f0 : Float32(value)
    end
    return nothing
end

"The products of a block of entries with four directions; with `squared`, the first takes squares."
@inline function four_products(
    values::Vector{Float32},
    block::Int,
    directions::Vector{Float32},
    group::Int,
    rows::Int,
    squared::Bool,
)::NTuple{4, Pack}
    a = b = c = d = pack(0.0f0)
    @inbounds for i in 0:(rows - 1)
        entries, k = load_pack(values, (block * rows + i) * WIDTH), 4 * (group * rows + i)
        a = pack_fma(
            squared ? pack_multiply(entries, entries) : entries,
            pack(directions[k + 1]),
            a,
        )
        b = pack_fma(entries, pack(directions[k + 2]), b)
        c = pack_fma(entries, pack(directions[k + 3]), c)
        d = pack_fma(entries, pack(directions[k + 4]), d)
    end
    return (a, b, c, d)
end

"""
Shortlist the `entries` which, times `multiplier`, best explain the regression's `residual` once
its columns are projected out. Single precision ranks them; the caller solves again in double.
"""
function screen_singles!(
    screen::Screen,
    bank::Bank,
    entries::UnitRange{Int},
    regression::Regression,
    multiplier::Vector{Float64},
    wanted::Int,
)::Vector{Match}
    rows, n, residual = bank.rows, regression.stride, regression.residual
    begin_screen!(screen, freedom(regression) - 1)
    groups = (regression.count + 5) ÷ 4
    directions = fill!(resize!(screen.directions, 4 * groups * rows), 0.0f0)
    scale = 1 / sqrt(inner(multiplier, 0, multiplier, 0, n))
    set_direction!(screen, 1, multiplier, 0, multiplier, scale^2, rows)
    set_direction!(
        screen,
        2,
        residual,
        0,
        multiplier,
        scale / sqrt(inner(residual, 0, residual, 0, n)),
        rows,
    )
    for j in 1:(regression.count)
        set_direction!(
            screen,
            j + 2,
            regression.basis,
            (j - 1) * n,
            multiplier,
            scale,
            rows,
        )
    end
    results, threshold = reserve!(screen.results, WIDTH), Inf32
    @inbounds for block in ((first(entries) - 1) ÷ WIDTH):(cld(last(entries), WIDTH) - 1)
        whole, along, c, d = four_products(bank.values, block, directions, 0, rows, true)
        inside = pack_fma(c, c, pack_multiply(d, d))
        for group in 1:(groups - 1)
            a, b, c, d = four_products(bank.values, block, directions, group, rows, false)
            inside = pack_fma(a, a, pack_fma(b, b, pack_fma(c, c, pack_fma(d, d, inside))))
        end
        # The margin keeps rounding from flattering an entry that the columns already span.
        outside = pack_subtract(pack_multiply(whole, pack(1.000002f0)), inside)
        store_pack!(
            results,
            0,
            pack_subtract(
                pack(1.00001f0),
                pack_divide(pack_multiply(along, along), outside),
            ),
        )
        charge = screen.charges[bank.costs[block * WIDTH + 1]]
        hits, bar = 0, threshold / charge
        @simd for lane in 1:WIDTH
            hits += results[lane] < bar
        end
        hits == 0 && continue
        for entry in (block * WIDTH + 1):min(block * WIDTH + WIDTH, last(entries))
            merit = max(results[entry - block * WIDTH], 1.0f-6) *
                screen.charges[bank.costs[entry]]
            merit < threshold &&
                (threshold = shortlist!(screen.matches, Match(merit, entry, 0), wanted))
        end
    end
    return screen.matches
end
