# The settings of the fits by group and with errors in the inputs, each with its reason.

## Shared or by group

"That a constant differs by group. Chance then passes a shared one off as differing about once in 70."
const VARYING_BITS = 3.5
"A constant that differs by a smaller lead than this is reported as doubtful."
const DOUBTFUL_BITS = 3.0
"Sharing a constant only gets dearer as others are shared, so past this cost it is not tried again."
const SETTLED_BITS = 20.0
"Values of one sign that differ by this factor are compared by their ratios, not their differences."
const LOGARITHMIC_RATIO = 3.0
"A spread is never taken as less than this share of the error that the constant would have if shared."
const LEAST_SPREAD = 0.02
"""
A group's constants are its own least squares, unless one of them would be uncertain by this many
`spreads` of the groups and this `share` of its size, or would move by this many `errors`.
"""
const UNDETERMINED = (spreads = 3.0, share = 0.5, errors = 5.0)
"That each group has a noise of its own costs these `bits`, and needs this much `freedom` in a group."
const GROUP_NOISE = (bits = 5.0, freedom = 2.0)

## Least squares

"""
A fit takes at most these `steps` in the shared constants, and after each `own_steps` in every group.
It ends once a step promises less than `tolerance` times the variance of one row.
"""
const Effort = NamedTuple{(:steps, :own_steps, :tolerance), Tuple{Int, Int, Float64}}
const ROUGH_FIT = (steps = 12, own_steps = 3, tolerance = 5.0e-2)
const CAREFUL_FIT = (steps = 40, own_steps = 4, tolerance = 1.0e-2)
const FINAL_FIT = (steps = 300, own_steps = 20, tolerance = 1.0e-10)
const NO_FIT = (steps = 0, own_steps = 0, tolerance = 0.0)
"The shared constants are moved at most so often for groups that break a demanded shape."
const SHARED_MOVES = 6
"The damping after a first failed step, its factors after a failure and a success, and its limit."
const DAMPING = (first = 1.0e-3, failure = 8.0, success = 0.2, most = 1.0e8)
"No step changes the logarithm of a constant by more."
const LONGEST_LOG_STEP = 3.0
"Spreads have settled when their logarithms change by less."
const SPREAD_TOLERANCE = 0.03
"A shared constant is left alone if the others can do all but this share of its work."
const DEPENDENT_SHARE = 1.0e-12

## Starts

"""
A group fitted alone takes these `steps` from the best of so many `donors`, which are other groups'
solutions. One that is left with `poor` times the usual variance then scans each constant over `scan`
ratios of `ratio` either way. The fit to all rows together is a start too if its noise is at most
`pooled` times theirs.
"""
const STARTS = (steps = 40, donors = 8, poor = 3.0, scan = 10, ratio = 1.25, pooled = 3.0)
"The first spread of a constant: this `quantile` of the groups' distances, or else a `share` of its size."
const FIRST_SPREAD = (quantile = 0.75, share = 0.3)

## The search

"""
Formulas are compared on at least this many `groups`, and on more until they have `least_rows`; but on
no more than `most_rows` in all. Beyond that, more rows seldom change the order of the best few.
"""
const SAMPLE = (groups = 16, least_rows = 320, most_rows = 1200)
"Searches take so many single groups, each with at least these `rows`; fewer show no shape."
const ANCHORS = (count = 3, rows = 6)
"With this many rows, one group shows a hard law better than all of them moved onto a wrong curve."
const RICH_ANCHOR_ROWS = 24
"Noise of this share makes a search leave free the numbers that are round in one group by chance."
const JITTER = 3.0e-3
"The rows of all groups, moved onto one curve, are searched again at most so often."
const COLLAPSES = 3
"Groups whose sizes agree within this factor are moved onto one curve without being scaled."
const LIKE_SIZES = 1.5
"The shares of the time and the work that each inner `search` may take, and `all` of them."
const SHARES = (search = 0.12, all = 0.9)
"A rough fit is followed up within these `bits` of the best, and `per_row` more, which strays can make up."
const HOPE = (bits = 12.0, per_row = 0.05)
"The `count` best shapes are edited if within these `bits` of the leader, and at `most` so many in a turn."
const EDITS = (count = 3, bits = 12.0, most = 10)
"What a named curve pays for an added offset or shift, which is what the catalogue's own pay."
const EXTENSION_BITS = 4.0
"A shift starts at this share of its column's range, since a zero would vanish from the form."
const FIRST_SHIFT = 1.0e-3
"A shared constant is tried as an exact number if it is known to this share of its size."
const SNAP_SHARE = 0.1
"So many of the best shapes are refitted on all groups, however far behind they were on the sample."
const LEAST_FINALISTS = 4
"An estimate of the seconds for each row that one shape takes on all groups."
const FINAL_ROW_SECONDS = 4.0e-5
"""
Shapes are compared on so many `rows`. One holds another if it follows its curve to this `share`, and has a
constant to spare if the others leave it less than this share of its `work`.
"""
const PROBE = (rows = 64, share = 1.0e-5, work = 1.0e-11)
"Two ways to write a law are one fit if their curves differ by less than this share of the noise."
const SAME_FIT_SHARE = 0.2
"A constant is searched as a function of the columns that differ only between groups, from this many groups."
const LEAST_EXPLAINED_GROUPS = 5

## Errors in the inputs

"""
At most so many `searches`, each on rows adjusted to the answer before, until adjusting moves the answer by
less than a χ² of `tolerance`. The first takes this `share` of the time and the work.
"""
const PASSES = (searches = 4, tolerance = 0.01, share = 0.25)
"Rounds of moving the inputs and refitting, until the curve moves by less than this χ²."
const ADJUSTMENT = (rounds = 60, tolerance = 1.0e-8, halvings = 6)
"An unknown noise of the targets is sought down to this `share` of the residuals, in so many `halvings`."
const TARGET_NOISE = (share = 1.0e-2, halvings = 24)
"Noise in proportion to the targets must save this many bits."
const RELATIVE_BITS = 3.0
"Equal inputs are settings, not rounded readings, if different ones lie this many errors apart."
const SETTING_GAP = 2.0
"Errors are taken to make up at most this share of a column's variance; beyond it no formula holds."
const MOST_UNRELIABILITY = 0.5
