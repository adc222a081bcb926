"""
Every setting of the search, with its reason. The prior over formulas is in expressions/costs.jl.
A "chance" is a probability, "bits" are description length, and "effort" is in nominal
nanoseconds, which are counted and not measured, so that a run repeats on any machine.
"""
module Tuning

## Families of moves. The option `without_moves` switches them off, to measure what each earns.

@enum Move begin
    REDUCTIONS      # cut a part
    VARIATIONS      # change an exponent or a function
    OFFSETS         # add a constant
    REARRANGEMENTS  # factor, or multiply out
    TERMS           # add a bank entry
    GRAFTS          # multiply by, or replace with, a + b*entry
    INVERSE_GRAFTS  # the same under a fraction bar or a root
    PAIRS           # two entries at once, matched by direction
    SWEEPS          # two entries at once, by trying every partner
    POWER_LAWS      # solve for all the exponents of a product
    POWER_LAW_PAIRS # the same with two factors from the bank
    INVERSION       # carry the targets down to a subformula exactly
    SHAKING         # start from a good fit with one part changed
    FOCUSING        # build banks on the parts of a good fit
    SHAPES          # bring in a peak, a step or a bend
    WAVES           # bring in a sine, from a periodogram
    SYMMETRIES      # build banks on the sums and products that the data show
end

## Rows

"A table of up to this many rows is searched whole."
const WHOLE_TABLE_ROWS = 100
"Of a larger one, a few rows find a clean law fastest: this many for each column, within limits."
const FIRST_SAMPLE_ROWS = (per_column = 3, least = 48, most = 200)
"More rows then tell small terms from noise."
const SECOND_SAMPLE_ROWS = 256
"The effort after which a search that leaves more than `NOISY_SHARE` unexplained takes more rows."
const FIRST_SAMPLE_EFFORT = 3_000_000_000
const NOISY_SHARE = 0.01
"The most rows on which candidates are compared. Only the answers see more."
const POOL_ROWS = 2048
"Columns of a mean size within this range are left as they are, so that `1 + x` stays short."
const UNSCALED_SIZES = (0.1, 30.0)

"The low bits of a rescaled value, which differ from unit to unit and are dropped."
const UNIT_DEPENDENT_BITS = 16
"The most sets of stray rows that are tried, each of which takes runs from the others."
const MAX_STRAY_SETS = 8
"A fit that follows a row this closely, wherever it lies, has spent a constant on it."
const LONE_LEVERAGE = 0.99

## The two campaigns

"Among several inputs, the effort in which a precise law is usually found on the columns as they are."
const HEAD_START_EFFORT = 150_000_000
"The scale-free campaign's share of the effort. Only along one input can noise be told from misfit."
const SCALE_FREE_SHARES = (one_input = 0.6, several = 0.2)
"What is found on the columns as they are might not be in other units, so it must win by this much."
const UNIT_BOUND_BITS = 3.0

## Named families

"""
The rows that they are fitted on, the best points of the grid that are tried, and each fit's limits. In
an odd unit, the factor of a power must follow its exponent along a long, bent valley.
"""
const FAMILY_FIT = (
    rows = 400,
    starts = 3,
    iterations = 60,
    power_iterations = 1000,
    tolerance = 1.0e-9,
)
"Their grids. Rates are in turns over the input's range, and least squares bridges a `ratio`."
const FAMILY_STARTS = (
    ratio = 3.0,
    most_steps = 12,
    slowest = 0.3,
    fastest = 30.0,
    damping = 1.5,
    places = [0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9],
    exponents = [-2.0, -1.0, -0.4, 0.4, 1.3, 2.0, 4.0],
    steepnesses = [0.6, 1.3, 2.5, 5.0],
    phases = [0.0, pi / 3, 2pi / 3],
    cycle_step = 0.25,
    most_cycles = 50.0,
)
"Beyond these a curve has become a limit of its family, which is another family or none."
const FAMILY_LIMITS = (
    slowest = 0.05,         # rate times range
    fastest = 5.0,          # rate times the spacing of the rows
    size = 30.0,            # a size over the largest input, or the smallest over it
    beyond = 0.25,          # a location outside the range
    location_spread = 0.25, # and its usual distance from the middle
    narrowest = 0.2,        # a width over the spacing of the rows
    widest = 1.5,           # a width over the range
    exponent = 10.0,
    least_cycles = 0.4,
)

## Banks

"The banks grow once the effort spent makes their cost small: entries, and the effort at which."
const BANK_STAGES = [(3200, 0), (25_600, 150_000_000), (204_800, 1_200_000_000)]
"Seconds that must be left for each stage, or growing would use them up."
const BANK_STAGE_SECONDS = 0.6
"Entries times rows, which holds a bank to 24 MB."
const MAX_BANK_VALUES = 6_000_000
"The highest cost of an entry, in symbols. Banks fill long before."
const MAX_COST = 24
"Costs in symbols. A column that the best fits do not use costs more, and so comes later."
const SYMBOL_COSTS = (
    one = 1,
    two = 2,
    pi = 3,
    column = 2,
    unused_column = 4,
    square = 1,
    call = 2,
)
"The cost of a function of a scaled entry, and of a scaled and shifted one, beyond the entry's."
const BEND_COSTS = (scaled = 3, shifted = 4)
"Where in an entry's range a function's centre is put. A kink must be nearer than a smooth bend."
const BEND_CENTRES = (smooth = [0.25, 0.5, 0.75], kinked = [0.15, 0.3, 0.5, 0.7, 0.85])
"The cost of a factor `1 + c m`, and of `1 ± exp(c m)`, beyond that of the monomial `m`."
const BINOMIAL_COSTS = (linear = 2, exponential = 4)
"`c m` at the largest `m` in `1 + c m`: near the pole, and half way. Newton's method does the rest."
const BINOMIAL_FALLS = (0.9, 0.5)
"`c m` at the middle `m`, for factors that rise."
const BINOMIAL_RISES = (0.3, 1.0)
"`c m` at the largest size of an `m` that changes sign."
const BINOMIAL_SWINGS = (0.9, 0.4)
"`c m` at the typical `m` in `1 ± exp(c m)`."
const EXPONENTIAL_BENDS = (-2.0, -0.7, 0.7, 2.0)
"A sine of more than a dozen turns is noise to a search on a few rows."
const MAX_ANGLE = 80.0
"Among more columns than this, the banks favour those that the leading fits use."
const FEW_COLUMNS = 10
"A function of a fragment is most telling where that is about 1 in size."
const FRAGMENT_SIZES = (0.3, 3.0)
"The bits that a symbol is taken to cost while screening, before there is a form to price."
const SYMBOL_BITS = 1.5
"The forms of the cheapest entries are kept, since they come up again and again."
const CACHED_ENTRIES = 3200

## Shaped parts and waves

"""
Their grid, for up to so many `columns`. Least squares bridges a `ratio` of rates, which are in units of
the argument's size and range. A column whose ends are in a `wide` ratio has places along its logarithm
too, and bends down to `1/widest` of its size. `poles` lie at these ratios to its ends.
"""
const SHAPE_GRID = (
    columns = 3,
    arguments = [1.0, 2.0, -1.0],
    powers = [1.0, 2.0, 3.0, -1.0, -2.0, 0.5, -0.5, 0.3, 0.7, 1.4, 2.5, -1.4, -3.5],
    fewest_places = 3,
    most_places = 48,
    wide = 30.0,
    widest = 1000.0,
    slowest = 0.7,
    fastest = 40.0,
    ratio = 2.2,
    poles = [0.7, 0.95],
)
"The cost of a shaped part, in symbols."
const SHAPE_COST = 8
"The bank is screened in up to this many slices, and the best of each is tried."
const SHAPE_SLICES = 5
"""
Periodograms need these `rows`, and run along up to so many monomials. Least squares bridges a quarter of
a turn. A wave of less than one is a bend, which the banks have.
"""
const WAVES_GRID = (
    rows = 16,
    arguments = 128,
    most_turns = 128,
    steps_a_turn = 4,
    first_step = 3,
)
"The moves of a run of shaped parts."
const SHAPING_MOVES = [SHAPES, WAVES, REDUCTIONS, OFFSETS, INVERSION, SHAKING]

## Symmetries

"""
They are looked for in tables of these `rows` and `columns`, at this bank `stage`, and start so many
`runs`. The surrogate's kernel falls at this `rate`, and its metric takes so many steps. Slopes are
parallel from this `correlation`, if each has its `least_share`, and equal within a ratio.
"""
const SYMMETRY = (
    rows = 30:200,
    columns = 3:12,
    stage = 2,
    seconds = 1.0,
    runs = 8,
    raised = 2,
    rate = 0.7,
    ridge = 1.0e-3,
    iterations = 8,
    step = 0.4,
    correlation = 0.95,
    least_share = 0.003,
    equal_ratio = 1.4,
)

## What is worth fitting

"Beyond these a formula is no law, and fitting it is slow."
const MAX_CONSTANTS = 14
const MAX_FORM_BITS = 170.0
"Constants for each row: more would fit anything."
const MAX_CONSTANT_SHARE = (2, 3)
"Constants that snapping may yet remove from a form that has more than `max_constants`."
const SNAPPABLE_CONSTANTS = 3
"A candidate is fitted if the screen puts it within these bits of the incumbent."
const PROMISE_BITS = 10.0
"That margin shrinks by this share of what the best neighbour so far has gained."
const PROMISE_DECAY = 0.5
"A trial fit need only rank candidates, and starts near its optimum."
const TRIAL_FIT = (iterations = 14, tolerance = 1.0e-5)
"Polishing must settle constants well enough to recognise them."
const POLISH_FIT = (iterations = 30, tolerance = 1.0e-9)
"On all the rows of a large table, the sample's constants are a few steps from the optimum."
const FINAL_ITERATIONS = 4
"Under weights from the targets, predicting zero has an error of 1. This bounds the charge for it."
const LEAST_EXPLAINED_SHARE = 0.05

## The archive

"The archive keeps `SHELF_SIZE` fits for each `SHELF_BITS` of complexity, so simple ones survive."
const SHELVES = 48
const SHELF_SIZE = 4
const SHELF_BITS = 4.0
"Fits whose errors agree this closely are one formula written twice."
const TWIN_TOLERANCE = 1.0e-3
"A shelf leads if it fits within these bits of every simpler one."
const LEADING_SHELF_BITS = 4.0
"Each run from a fit counts against it, so that others get their turn."
const FATIGUE_BITS = 3.0

## Runs

"Rounds lengthen with the search: short ones stop sooner, and long ones share out better."
const ROUND_RUNS = (effort_each = 10_000_000, least = 8, most = 96)
"Runs from nothing that use the whole of new banks."
const OPENING_RUNS = 4
"The near ring is cheap and usually enough; each step outwards reaches eight times as many entries."
const RINGS = (near = 3, step = 2, far = 5, farthest = 7, focused = 4)
"The entries that the near ring screens."
const NEAR_REACH = 400

"The chances that decide where a run starts, and how."
const RUN_CHANCES = (
    blended_noise = 0.8, # the blend sees both large and small targets
    best_noise = 0.4,    # unless the best fit's kind of noise is taken
    other_strays = 0.3,  # rather than the rows that the best fit sets aside
    near_ring = 0.85,
    plain_blank = 0.5, # a start from nothing is shaken otherwise
    from_archive = 0.6,
    by_shelf = 0.5,             # any complexity, rather than the best fits
    shaped = 0.4,               # of shaped parts alone, where there are such
    focused = 0.12,             # such a run costs as much as dozens of others
    narrow = 0.6,               # small steps, in which a large entry cannot win by chance
    stop_on_beaten_path = 0.15, # many laws lie beyond one common start
    shake_by_entry = 0.4,       # rather than by cutting
    focus_on_symmetries = 0.5,
    keep_symmetry = 0.85,
    focus_on_all_columns = 0.3,
    focus_on_own_columns = 0.7,
)
"Starts are drawn from this many of the best fits."
const RANKED_STARTS = 40
"A fit starts this many plain runs, then a thorough one, and another in every `THOROUGH_EVERY`."
const PLAIN_VISITS = 2
const THOROUGH_EVERY = 12
"Runs charge up to this multiple for size: some laws lie beyond a ridge of larger formulas."
const MAX_PARSIMONY = 1.2
"The most parts changed by shaking, halvings beyond the first of a narrow reach, and fragments."
const MAX_SHAKES = 2
const MAX_NARROWING = 3
const MAX_FRAGMENTS = 3
"A fragment with more constants than this is a fit, not a building block."
const FRAGMENT_CONSTANTS = 2
"The entries of a focused run's banks, which are built anew each time."
const FOCUSED_CAPACITY = 1600
"A step must gain this much, or rounding would keep a run going."
const LEAST_GAIN_BITS = 0.5
"Early termination, as in the paper: a gain of this much a row needs no rival."
const DECISIVE_ROW_BITS = 3.0

## Moves at a site

"The chance of each move at a site. Drawing them makes the runs differ."
const MOVE_CHANCES = (
    inversion = 0.75, # otherwise the present values are linearised, which suits small terms
    shape = 0.1,
    shaping = 0.8, # the same in a run of shaped parts
    rearrangement = 0.5,
    graft = 0.8,
    reciprocal_graft = 0.4,
    root_graft = 0.2,
    power_law = 0.7,
    power_law_pair = 0.3,
    term_pair = 0.5,
    loosened_entry = 0.5,  # with its own numbers fitted
    fitted_exponent = 0.2, # in a variation
    real_exponents = 0.3,  # in a power law, where the fit refuses round ones
)
"The costly moves' chances, as multiples of the graft's, from nothing, in far rings and near ones."
const PAIR_CHANCES = (blank = 0.5, far = 0.15, near = 0.04, rational = 0.5)
const SWEEP_CHANCES = (blank = 0.7, other = 0.01, rational = 0.3)
"A constant incumbent has one site, and deserves more there: factors on chances, and matches tried."
const SHARES = (ordinary = 1.0, blank = 1.5, thorough = 3.0)
const MATCHES = (ordinary = 2, blank = 4, blank_power_laws = 8, sweep = 4, waves = 3)
"From nothing, the reach is doubled a random number of times, fewer than this."
const BLANK_DOUBLINGS = 4
"Pairs cost more than single entries, and factors less: the reach is divided or multiplied by this."
const REACH_FACTOR = 4
"The neighbours in the order of direction with which each entry is paired."
const PAIR_WINDOW = 8
"A sweep takes one block of first entries, from among the first few blocks, and bounds its partners."
const SWEEP = (block = 32, blank_blocks = 16, blocks = 3, partners = 25_600)
"""
Every three of so many `entries` take milliseconds. On more `rows`, terms stand out one by one.
A lone product is the likeliest to lack such a sum.
"""
const TRIPLES = (entries = 96, rows = 40, in_product = 0.3, elsewhere = 0.005)
"A screening of more entries than this first looks at the clock."
const LONG_SCREEN = 5000
"Changes of an exponent; whole steps are twice as likely as half ones."
const EXPONENT_STEPS = (1.0, -1.0, 0.5, -0.5, 1.0, -1.0)
"A new constant starts small, but not at zero, where it would have no effect on the others."
const FIRST_OFFSET = (relative = 1.0e-3, in_argument = 0.1)
"The octaves over which an argument's scale is drawn, in an old function and in a new one."
const SCALE_OCTAVES = (old = 4.0, new = 3.0)
"A rearrangement may be this much more complex, on the way to something simpler."
const REARRANGEMENT_BITS = 5.0

## Power laws

"Gauss–Newton steps on a binomial's constant, which end once one is small."
const BINOMIAL_STEPS = (most = 4, small = 0.01)
"Towards a pole, a step on that constant keeps within these fractions of it."
const POLE_STEPS = (-0.6, 0.09)
"The prior variance of an exponent, for those that the rows cannot tell apart."
const EXPONENT_VARIANCE = 4.0
"An exponent stays real if it is this many errors, and this far, from a round one."
const REAL_EXPONENT = (errors = 5.0, gap = 0.01)
"A column takes a half power only if that is nearer by this many variances, and this much."
const HALF_EXPONENT = (variances = 4.0, gap = 0.05)

## Polishing and the front

"A rewriting is snapped if it is within these bits, since snapping may save as many."
const SNAP_HOPE_BITS = 15.0
"A number needs the data to give more bits than it costs: a few fewer if whole or half, never under 3."
const SNAP_MARGINS = (round = -3.0, other = 1.0, least = 3.0)
"The best fits that are polished each round, that pick the columns, fill the front, and start the next sample."
const LEADING_FITS = (polished = 2, columns = 6, front = 6, carried = 8)
"The front takes every leading fit below the first complexity, and one a shelf to this far above the best."
const FRONT_BITS = (simple = 40.0, above = 25.0)
"Formulas larger than the chosen one fit the noise ever more closely; the front shows only a few."
const MAX_LARGER = 5
"A formula on the front whose error agrees this closely with a named answer's is that answer."
const RESPELLING_TOLERANCE = 1.0e-6

## Stopping

"A gain of fewer bits does not renew the search's patience."
const RENEWING_BITS = 1.0
"Patience for the simplest formula, and the bits of complexity that double it."
const PATIENCE = (effort = 4.0e7, doubling_bits = 5.0, without_formula = 2.0e9)
"Factors on patience: for an exact fit, and for each unit of the scatter left unexplained."
const DOUBT = (exact = 0.03, unexplained = 300.0)
"With more rows than this, a missed term would have stood out from the noise sooner."
const HIDING_ROWS = 20
"The cap on patience: an effort, or as much for each second offered, times factors as in `DOUBT`."
const MAX_PATIENCE = (
    effort = 1.2e10,
    per_second = 0.25e9,
    exact = 0.05,
    unexplained = 10.0,
)
"""
The cap on a noisy curve of one input: named; settled, which its odd traits double up to `odd`; or with
drift or over this share unexplained.
"""
const CURVE_PATIENCE = (
    named = 1.5e8,
    settled = 6.0e8,
    doubling_bits = 3.0,
    odd = 3.0e9,
    unsettled = 2.0e9,
    sparse_share = 0.15,
)
"Noise within this multiple of the least that can be believed is none."
const EXACT_NOISE = 1.5
"The unexplained share that is assumed of a fit with no rows to spare."
const UNKNOWN_SHARE = 0.1
"Finishing touches may run this far past the limit."
const GRACE_SECONDS = 0.12
"Seconds kept back for each row of a large table, but never more than leaves the search this share."
const FINAL_FIT = (row_seconds = 1.5e-6, search_share = 0.3)

## Effort: what each piece of work takes on a typical core, fitted to timings.

fit_effort(rows::Int, steps::Int)::Int = 6000 + 12 * rows * steps
aim_effort(rows::Int, steps::Int)::Int = 1000 + 4 * rows * steps
bank_effort(rows::Int, entries::Int)::Int = entries * (1000 + 50 * rows)
rounding_effort(exponents::Int)::Int = 2000 + 10 * exponents^3
periodogram_effort(rows::Int, steps::Int)::Int = 40 * rows + steps * (10 + rows ÷ 2)
symmetry_effort(rows::Int)::Int = rows^2 * (500 + 3 * rows)
const BINOMIAL_EFFORT = 1500
const RUN_EFFORT = 10_000

function singles_effort(rows::Int, entries::Int, columns::Int)::Int
    return 1500 + entries * (40 + rows * (columns + 4)) ÷ 60
end

function pairs_effort(rows::Int, entries::Int, window::Int)::Int
    return 4000 + entries * (30 + rows ÷ 2 + 5 * window)
end

end
