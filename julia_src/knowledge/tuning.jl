# The knobs of the search with knowledge, each with its reason.

"""
The bits for constants that carry a dimension. Where the columns could do without one, the `first` says
that a quantity is missing from the table, and lets in a thousand formulas for each that balances
alone. Along one input every curve needs its constants' dimensions, so `further` ones are free there.
"""
const DIMENSION_BITS = (first = 10.0, further = 1.5)
"What is left of the fee for exact numbers when the formula is known to hold in any units."
const BALANCED_FEE_BITS = 3.0
"How often a site sees only the entries whose dimension fits. The others may come with a constant."
const FITTING_ENTRIES_CHANCE = 0.75
"Entries kept for one dimension, and the dimensions kept at once: a few megabytes an explorer."
const SUB_BANKS = (entries = 3200, count = 48)
"Sums of three like terms are tried where so many `columns` share a dimension, from a bank of these `entries`."
const LIKE_TERMS = (columns = 3, entries = 3200)
"How often a run from nothing starts from one of so many products with the target's dimension."
const BALANCED_STARTS = (chance = 0.3, count = 128)
"The share of the time and of the work that the search in dimensionless groups may have."
const GROUPS_SHARE = 0.25
"The choices of base columns compared, and the formulas in groups that go on to the main search."
const GROUP_SEARCH = (bases = 2000, starts = 8)

"A formula without a required column is a step on the way, and should lose to any near it with one."
const MISSING_COLUMN_BITS = 60.0

"Rows on which a template's first constants are fitted, and the share of the time for each fit."
const TEMPLATE_STARTS = (rows = 200, share = 0.05, iterations = 100)

"Points at which each promising fit is looked at, and those for a formula that eludes proof."
const PROBES = (coarse = 96, fine = 8192)
"Mending a breach moves a curve on about this share of its rows."
const BREACH_ROW_SHARE = 0.125
"A breach below this share of the targets' size is rounding."
const ROUNDING_SHARE = 1.0e-12
"Boxes that one proof may look at, and halvings of a column after which a box counts as a point."
const PROOF = (boxes = 800, halvings = 30)
"Steps of the fit under constraints, sweeps of its dual, and the share of a breach by which it overshoots."
const PROJECTION = (steps = 25, sweeps = 60, overshoot = 0.02)
"Prices that an explorer remembers, since a run meets the same forms again and again."
const CACHED_PRICES = 100_000
