"""Where to measure next."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from pystrech._formula.tree import GROUP, Array
from pystrech._result.band import Curve
from pystrech._result.record import Range

# How far beyond the data a point may lie, as a share of their range.
_BEYOND = 0.25
_TRIALS = 4_000
# A positive column with a wider ratio than this is taken on a logarithmic scale.
_DECADES = 50
# A column of whole numbers that spans this much may be a count, and gets whole suggestions.
_COUNT_SPAN = 8


def suggest(curves: Sequence[Curve], ranges: Sequence[Range], count: int, groups: int = 0) -> Array:
    """Return a row for each of up to ``count`` points, the most telling first.

    A column that no curve uses stays in the middle of its range. With ``groups``, a last
    column has the position of the group to measure.
    """
    used = sorted({column for curve in curves for column in curve.tree.columns})
    used = used or list(range(len(ranges)))
    # Drawn a little past the edges and clipped, since the edges are often the best places.
    draws = np.random.default_rng(0).uniform(-0.05, 1.05, (_TRIALS, len(used))).clip(0, 1)
    trials = np.array([_placed(ranges[j], share) for j, share in zip(used, draws.T, strict=True)])
    keys = [*used, GROUP] if groups else used
    if groups:
        trials = np.vstack([trials, np.random.default_rng(1).integers(groups, size=_TRIALS)])
    trials, first = np.unique(trials.T, axis=0, return_index=True)
    switches = [ranges[column].switch for column in used]
    places = np.where(switches, draws[first].round(), draws[first])
    with np.errstate(all="ignore"):
        worth = _worth(curves, dict(zip(keys, trials.T, strict=True)), len(trials))
    picked = _spread_out(worth, places, count)
    middles = [_placed(span, np.array([0.5]), beyond=0.0)[0] for span in ranges]
    points = np.tile(middles + [0.0] * bool(groups), (len(picked), 1))
    points[:, keys] = trials[picked]
    return points


def _placed(span: Range, shares: Array, beyond: float = _BEYOND) -> Array:
    """Map 0 to 1 onto the widened range, in numbers that are short to write."""
    low, high = span.low, span.high
    if span.switch or low == high:
        return np.where(shares > 0.5, high, low)
    counts = span.whole and high - low >= _COUNT_SPAN
    if low > 0 and high > _DECADES * low:
        values = np.geomspace(low / (1 + 4 * beyond), high * (1 + 4 * beyond), 1001)
        values = np.array([float(f"{v:.3g}") for v in values[(1000 * shares).astype(int)]])
        return np.ceil(values) if counts else values
    margin = beyond * (high - low)
    # A column of one sign, such as a mass, keeps it.
    start = max(low - margin, low / 2) if low >= 0 else low - margin
    end = min(high + margin, high / 2) if high <= 0 else high + margin
    places = 2 - math.floor(math.log10(high - low))
    places = min(places, 0) if counts else places
    # Rounding must not take a point past the ends.
    nudge = 0.499 * 10.0**-places
    start, end = round(start + nudge, places), round(end - nudge, places)
    return np.array([round(v, places) for v in (start + shares * (end - start)).tolist()])


def _worth(curves: Sequence[Curve], columns: Mapping[int, Array], rows: int) -> Array:
    """Return what a measurement at each point would tell; NaN where the answer is undefined."""
    means = np.array([curve.tree.evaluate(columns, rows) for curve in curves])
    # Exact data have no noise to speak of, and their rivals differ by rounding everywhere.
    finite = np.abs(means[0][np.isfinite(means[0])])
    least = 1e-9 * (np.median(finite) if finite.size else 0.0) + 1e-300
    noise = np.maximum(curves[0].noise(columns, means[0]), least)
    if len(curves) == 1:
        worth = curves[0].deviation(columns, means[0]) / noise
    else:
        # The logarithm keeps the pole of one unlikely rival from deciding.
        gaps = np.log(np.hypot(1, (means[:, np.newaxis] - means) / noise))
        chances = np.array([curve.probability for curve in curves])
        worth = np.einsum("i,j,ijk->k", chances, chances, np.where(np.isfinite(gaps), gaps, 0))
    return np.where(np.isfinite(means[0]) & np.isfinite(worth), worth, np.nan)


def _spread_out(worth: Array, places: Array, count: int) -> list[int]:
    """Pick the best point again and again, each time discounting its surroundings."""
    open_ = ~np.isnan(worth)
    worth = np.where(open_, worth, 0)
    # The floor spreads the points evenly where nothing else tells them apart.
    worth = worth / (worth.max() or 1) + 1e-6
    radius = 0.5 / count ** (1 / places.shape[1])
    picked: list[int] = []
    while len(picked) < count and open_.any():
        picked.append(best := int(np.argmax(np.where(open_, worth, -1))))
        open_[best] = False
        worth *= -np.expm1(-((places - places[best]) ** 2).sum(axis=1) / radius**2)
    return picked
