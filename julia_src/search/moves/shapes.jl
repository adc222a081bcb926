# Moves that bring in a shaped part or a wave, whose inner constants no linear screen could solve for.

"Try a shaped part and a wave as a new term, as a factor, and in place of the site."
function try_shaped_parts!(explorer::Explorer, budget::Budget)::Nothing
    site, library = explorer.sites[explorer.site], explorer.library
    shapes, space = entry_count(library.shapes), library.space
    waves = (allows(space, SIN) || allows(space, COS)) &&
        has_free_constants(space) &&
        row_count(library.data) >= WAVES_GRID.rows
    # A run of shaped parts builds sums and products of them, and leaves their insides alone.
    explorer.shaping && explorer.site > 1 && site.form.op == ADD && return nothing
    explorer.shaping && site.form.op == VARIABLE && site.scale == 0 && return nothing
    for keeping in (KEEP_AS_TERM, KEEP_AS_FACTOR, KEEP_NOTHING)
        keeping == KEEP_AS_TERM && site.parent == ADD && continue
        keeping == KEEP_AS_FACTOR &&
            (site.form === ONE || site.parent == MULTIPLY) &&
            continue
        rate = explorer.shaping ? MOVE_CHANCES.shaping : MOVE_CHANCES.shape
        if shapes > 0 && draw!(explorer, budget, SHAPES, rate)
            graft = Graft(keeping, 1, coin!(explorer.generator), false, 0)
            # The best of all would be one part over and over, and seldom of the right kind.
            slices = pick!(explorer.generator, SHAPE_SLICES)
            for slice in 1:slices
                first, last = shapes * (slice - 1) ÷ slices + 1, shapes * slice ÷ slices
                try_grafts!(explorer, graft, library.shapes, last, 1, first)
            end
        end
        if waves && draw!(explorer, budget, WAVES, explorer.thorough ? 1.0 : rate)
            try_waves!(explorer, Graft(keeping, 1, coin!(explorer.generator), false, 0))
        end
    end
    return nothing
end

"Try the wave that stands out most in the periodograms of the residual along the first monomials."
function try_waves!(explorer::Explorer, graft::Graft)::Nothing
    library, regression = explorer.library, explorer.regression
    prepare_graft!(explorer, graft) != 0 && can_screen!(explorer, 2, 3) || return nothing
    monomials, rows = library.monomials, regression.rows
    count = min(
        3 * column_count(library.data)^3 + 1,
        WAVES_GRID.arguments,
        entry_count(monomials),
    )
    explorer.thorough || count == 0 || (count = pick_early!(explorer.generator, count))
    signal = Float64[regression.residual[i] * explorer.multipliers[1][i] for i in 1:rows]
    steps = min(rows ÷ 2, WAVES_GRID.most_turns) * WAVES_GRID.steps_a_turn
    values, room, best, chosen = zeros(rows), zeros(4 * rows), Wave(0.0, 0.0, 0.0), 0
    for entry in 1:count
        read_entry!(values, monomials, entry)
        wave = strongest_wave(signal, values, steps, room)
        wave.power > best.power && ((best, chosen) = (wave, entry))
    end
    explorer.work += count * steps
    explorer.effort += count * periodogram_effort(rows, steps)
    chosen == 0 && return nothing
    bank = wave_bank(best, monomials.trees[chosen], library)
    return try_grafts!(explorer, graft, bank, entry_count(bank), MATCHES.waves)
end

"`sin(frequency*x + phase)`, and the `power` with which it shows."
struct Wave
    frequency::Float64
    phase::Float64
    power::Float64
end

"The peak of the periodogram of `signal` along `x`, among `steps` frequencies. `room` is work space."
function strongest_wave(
    signal::Vector{Float64},
    x::Vector{Float64},
    steps::Int,
    room::Vector{Float64},
)::Wave
    n, low, best = length(x), minimum(x), Wave(0.0, 0.0, 0.0)
    spacing = 2pi / (WAVES_GRID.steps_a_turn * (maximum(x) - low))
    # Each row's term turns by its own angle from one frequency to the next.
    for i in 1:n
        angle = spacing * (x[i] - low)
        room[i], room[n + i] = signal[i], 0.0
        room[2n + i], room[3n + i] = apply(COS, 0.0, angle), apply(SIN, 0.0, angle)
    end
    for step in 1:steps
        along_cosine = along_sine = 0.0
        @inbounds @simd ivdep for i in 1:n
            a, b, cosine, sine = room[i], room[n + i], room[2n + i], room[3n + i]
            along_cosine += (room[i] = a * cosine - b * sine)
            along_sine += (room[n + i] = a * sine + b * cosine)
        end
        power = along_cosine^2 + along_sine^2
        power > best.power && step >= WAVES_GRID.first_step || continue
        phase = apply(ATAN, 0.0, along_cosine / along_sine) - step * spacing * low
        best = Wave(step * spacing, phase, power)
    end
    return best
end

"The `wave` of `argument` with its phase, and the simpler ones that have none."
function wave_bank(wave::Wave, argument::Tree, library::Library)::Bank
    sine = allows(library.space, SIN)
    angle = Tree(MULTIPLY, constant(wave.frequency), argument)
    half = Tree(MULTIPLY, constant(wave.frequency / 2), argument)
    phase = constant(within_one_turn(sine ? wave.phase : wave.phase - pi / 2))
    trees = [Tree(sine ? SIN : COS, Tree(ADD, angle, phase))]
    for op in (SIN, COS)
        allows(library.space, op) &&
            push!(trees, Tree(op, angle), Tree(POWER, Tree(op, half), number(2.0)))
    end
    bank = Bank(row_count(library.data), length(trees), Float64[])
    for tree in trees
        append_tree!(bank, tree, library.leaf_values)
    end
    return bank
end
