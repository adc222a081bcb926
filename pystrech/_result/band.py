"""Evaluate the bands that the engine fitted, and mix those of the rivals."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pystrech._formula.slopes import slopes_along
from pystrech._formula.tree import GROUP, Array, Tree
from pystrech._result.record import Band, Range

# A formula's misfit is taken to grow by its own size in each tenth of the data's range beyond them.
REACH = 10.0
_ROWS_AT_ONCE = 20_000
# The search for a quantile ends at this relative error in its probability, or at this bracket.
_TOLERANCE, _NARROWEST = 1e-9, 1e-13
_MOST_STEPS = 60


@dataclass(frozen=True)
class Curve:
    """A rival and its band. ``free`` is the band's tree, which has the rival's values."""

    tree: Tree
    free: Tree
    band: Band
    probability: float
    ranges: Sequence[Range]
    # The band states its noise and drift for a weight of 1.
    weight: float

    def noise(self, columns: Mapping[int, Array], values: Array) -> Array:
        """Return the standard deviation of a typical new measurement of these values."""
        return self.band.noise * self._scale(columns, values)

    def deviation(self, columns: Mapping[int, Array], values: Array) -> Array:
        """Return the standard deviation of the curve itself, where it has these values."""
        scale = self._scale(columns, values)
        if not self.band.group_factors or GROUP not in columns:
            # Without groups the formula has only shared constants, which any group's factor covers.
            columns, directions = {GROUP: np.zeros(1), **columns}, self._factors[:, :, 0]
        else:
            directions = self._factors[:, :, columns[GROUP].astype(np.intp)]
        slopes = slopes_along(self.free, directions, columns, len(values))
        beyond = np.zeros(len(values))
        for column in self.tree.columns:
            span, x = self.ranges[column], columns[column]
            if span.high > span.low:
                outside = np.maximum(span.low - x, x - span.high)
                beyond = np.maximum(beyond, outside / (span.high - span.low))
        drift = self.band.drift * scale * np.hypot(1, REACH * beyond)
        deviation: Array = np.hypot.reduce([drift, *slopes])
        return deviation

    @cached_property
    def _factors(self) -> Array:
        """The band's factor by direction, constant and group."""
        own, width = self.band.group_factors or [self.band.factor], len(self.free.constants)
        factors = np.zeros((max(map(len, own)), width, len(own)))
        for group, factor in enumerate(own):
            factors[: len(factor), :, group] = np.reshape(factor, (len(factor), width))
        return factors

    def _scale(self, columns: Mapping[int, Array], values: Array) -> Array:
        relative = self.band.noise_kind == "relative"
        scale: Array = (np.abs(values) if relative else np.ones(len(values))) / self.weight**0.5
        if self.band.group_noises and GROUP in columns:
            scale = scale * np.array(self.band.group_noises)[columns[GROUP].astype(np.intp)]
        return scale


def interval(
    curves: Sequence[Curve], columns: Mapping[int, Array], rows: int, level: float, observed: bool
) -> tuple[Array, Array]:
    """Return the central quantiles of the curves' mixture, widened to hold the first curve.

    Where a curve is undefined the others share its probability; where the first is, so is the band.
    """
    low, high = np.empty(rows), np.empty(rows)
    for start in range(0, rows, _ROWS_AT_ONCE):
        part = slice(start, start + _ROWS_AT_ONCE)
        some = {column: values[part] for column, values in columns.items()}
        with np.errstate(all="ignore"):
            low[part], high[part] = _interval(curves, some, len(low[part]), level, observed)
    return low, high


def _interval(
    curves: Sequence[Curve], columns: Mapping[int, Array], rows: int, level: float, observed: bool
) -> tuple[Array, Array]:
    means = np.array([curve.tree.evaluate(columns, rows) for curve in curves])
    spreads = np.array([c.deviation(columns, mean) for c, mean in zip(curves, means, strict=True)])
    if observed:
        noises = [c.noise(columns, mean) for c, mean in zip(curves, means, strict=True)]
        spreads = np.hypot(spreads, noises)
    usable = np.isfinite(means) & np.isfinite(spreads)
    shares = usable * np.array([[curve.probability] for curve in curves])
    shares /= shares.sum(axis=0)
    freedom = np.array([[curve.band.freedom or np.inf] for curve in curves])
    answer = means[0]
    offsets, spreads = np.where(usable, means - answer, 0), np.where(usable, spreads, 0)
    below, above = (
        np.minimum(_lower_quantile(sign * offsets, spreads, freedom, shares, (1 - level) / 2), 0)
        for sign in (1, -1)
    )
    below, above = (np.where(usable[0], reach, -np.inf) for reach in (below, above))
    defined = np.isfinite(answer)
    return np.where(defined, answer + below, np.nan), np.where(defined, answer - above, np.nan)


def _lower_quantile(
    means: Array, spreads: Array, freedom: Array, shares: Array, tail: float
) -> Array:
    """Return the quantile of a mixture of Student's t, which has a row for each component."""
    from scipy.special import stdtr, stdtrit

    # So many degrees make the normal distribution, to the last digits.
    freedom = np.minimum(freedom, 1e12)
    own: Array = means + spreads * stdtrit(freedom, tail)
    if len(own) == 1:
        return own.reshape(-1)
    # It lies among the components' own, which may be orders of magnitude apart: search on asinh.
    unit = np.where(own != 0, np.abs(own), np.inf).min(axis=0).clip(1e-300, 1e300)
    ends = np.arcsinh(np.clip(own / unit, -1e300, 1e300))

    def excess(points: Array, rows: NDArray[np.intp]) -> Array:
        gaps = unit[rows] * np.sinh(points) - means[:, rows]
        below = stdtr(freedom, gaps / np.maximum(spreads[:, rows], 1e-300))
        surplus: Array = (shares[:, rows] * below).sum(axis=0) / tail - 1
        return surplus

    quantile: Array = unit * np.sinh(_roots(excess, ends.min(axis=0), ends.max(axis=0)))
    return quantile


def _roots(rising: Callable[[Array, NDArray[np.intp]], Array], low: Array, high: Array) -> Array:
    """Find each row's root by Ridders' method, which at least halves the bracket in each step."""
    roots = np.empty(len(low))
    rows: NDArray[np.intp] = np.arange(len(low))
    under, over = np.minimum(rising(low, rows), 0), np.maximum(rising(high, rows), 0)
    for _ in range(_MOST_STEPS):
        middle = (low + high) / 2
        centre = rising(middle, rows)
        step = np.nan_to_num(centre / np.sqrt(centre**2 - under * over))
        roots[rows] = guess = middle - (middle - low) * step
        value = rising(guess, rows)
        for point, found in ((middle, centre), (guess, value)):
            short = found < 0
            low, under = np.where(short, point, low), np.where(short, found, under)
            high, over = np.where(short, high, point), np.where(short, over, found)
        open_ = (np.abs(value) > _TOLERANCE) & (high - low > _NARROWEST)
        rows = rows[open_]
        low, high, under, over = (part[open_] for part in (low, high, under, over))
        if not rows.size:
            break
    return roots
