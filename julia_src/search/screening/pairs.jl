# Finding two bank entries that explain a residual together, without trying all pairs.
#
# Project the regression's columns and the residual itself out of every entry. Two entries span the
# residual just when what is left of them is parallel, so sorting by direction brings them together.

"The coordinates kept of an entry: `WIDTH - 1` across the residual, then its slope along it."
const ACROSS = WIDTH - 1

"""
Shortlist pairs among the first `count` entries times each of `multipliers`. A match numbers the
entries of the second multiplier from `count + 1`. Each is compared with `window` neighbours.
"""
function screen_pairs!(
    screen::Screen,
    bank::Bank,
    count::Int,
    regression::Regression,
    multipliers::Vector{Vector{Float64}},
    window::Int,
    wanted::Int,
    generator::Generator,
)::Vector{Match}
    begin_screen!(screen, freedom(regression) - 2)
    draw_directions!(screen, regression, generator)
    reserve!(screen.coordinates, WIDTH * count * length(multipliers))
    empty!(screen.keys)
    for (i, multiplier) in enumerate(multipliers)
        locate_entries!(screen, bank, count, regression.stride, multiplier, (i - 1) * count)
    end
    keys, points, threshold = sort_keys!(screen), screen.coordinates, Inf32
    @inbounds for i in 2:length(keys)
        a = Int(keys[i] & 0xffffffff)
        here = load_pack(points, (a - 1) * WIDTH)
        charge = screen.charges[bank.costs[a > count ? a - count : a]]
        for j in max(1, i - window):(i - 1)
            b = Int(keys[j] & 0xffffffff)
            gap = pack_subtract(here, load_pack(points, (b - 1) * WIDTH))
            squares = pack_multiply(gap, gap)
            across, along = sum_across(squares) + 1.0f-9, squares[WIDTH].value
            across * charge < threshold * along || continue
            # Slopes too alike to tell from rounding belong to one function written twice.
            along > 1.0f-5 * here[WIDTH].value^2 || continue
            merit = across /
                along *
                charge *
                screen.charges[bank.costs[b > count ? b - count : b]]
            merit < threshold &&
                (threshold = shortlist!(screen.matches, Match(merit, a, b), wanted))
        end
    end
    return screen.matches
end

@inline function sum_across(p::Pack)::Float32
    @inline quarter(i::Int) = (p[i].value + p[i + 8].value) +
        (p[i + 4].value + (i == 4 ? 0.0f0 : p[i + 12].value))
    return (quarter(1) + quarter(3)) + (quarter(2) + quarter(4))
end

"Fill `scratch` with random directions across the columns and the residual, then the residual's."
function draw_directions!(
    screen::Screen,
    regression::Regression,
    generator::Generator,
)::Nothing
    n, count = regression.stride, regression.count
    vectors = fill!(resize!(screen.scratch, WIDTH * n), 0.0)
    add_column!(regression, regression.residual, 0, 0)
    copyto!(vectors, ACROSS * n + 1, regression.basis, count * n + 1, n)
    for j in 1:ACROSS
        for i in 1:(regression.rows)
            vectors[(j - 1) * n + i] = uniform!(generator) - 0.5
        end
        scale = 1 / sqrt(project!(vectors, (j - 1) * n, regression))
        combine!(
            (x, _) -> x * scale,
            vectors,
            (j - 1) * n,
            vectors,
            (j - 1) * n,
            vectors,
            0,
            n,
        )
    end
    regression.count = count
    return nothing
end

"Store each entry's unit direction and slope, and a key that is alike for like directions."
function locate_entries!(
    screen::Screen,
    bank::Bank,
    count::Int,
    stride::Int,
    multiplier::Vector{Float64},
    skipped::Int,
)::Nothing
    rows, points = bank.rows, screen.coordinates
    directions = resize!(screen.directions, WIDTH * rows)
    scale = 1 / sqrt(inner(multiplier, 0, multiplier, 0, stride))
    for j in 1:WIDTH
        set_direction!(screen, j, screen.scratch, (j - 1) * stride, multiplier, scale, rows)
    end
    results = reserve!(screen.results, WIDTH * (WIDTH + 1))
    @inbounds for block in 0:(cld(count, WIDTH) - 1)
        squares = pack(0.0f0)
        for group in 0:3
            products = four_products(bank.values, block, directions, group, rows, false)
            for j in 1:4
                store_pack!(results, (4 * group + j - 1) * WIDTH, products[j])
                4 * group + j < WIDTH &&
                    (squares = pack_fma(products[j], products[j], squares))
            end
        end
        store_pack!(results, WIDTH * WIDTH, squares)
        for lane in 1:min(WIDTH, count - block * WIDTH)
            results[WIDTH * WIDTH + lane] > 1.0f-11 || continue
            entry = skipped + block * WIDTH + lane
            unit = copysign(1 / sqrt(results[WIDTH * WIDTH + lane]), results[lane])
            signs = UInt64(0)
            for j in 1:WIDTH
                coordinate = unit * results[(j - 1) * WIDTH + lane]
                points[(entry - 1) * WIDTH + j] = coordinate
                2 <= j <= 11 && (signs = 2 * signs + (coordinate > 0))
            end
            fine = unsafe_trunc(UInt64, (points[(entry - 1) * WIDTH + 12] + 1) * 8191)
            push!(screen.keys, (signs << 14 | fine) << 32 | entry % UInt64)
        end
    end
    return nothing
end

"Radix sort on the three bytes above the entry's number."
function sort_keys!(screen::Screen)::Vector{UInt64}
    from, to, counts = screen.keys,
        resize!(screen.sorted, length(screen.keys)),
        screen.counts
    @inbounds for shift in (32, 40, 48)
        fill!(counts, 0)
        for key in from
            counts[(key >> shift) & 0xff + 2] += 1
        end
        for digit in 2:257
            counts[digit] += counts[digit - 1]
        end
        for key in from
            to[counts[(key >> shift) & 0xff + 1] += 1] = key
        end
        from, to = to, from
    end
    return from
end
