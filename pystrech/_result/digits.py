"""How many digits a formula needs, so that what is printed is what was fitted."""

from dataclasses import replace

import numpy as np

from pystrech._formula.tree import Array, Tree
from pystrech._result.record import Sample

FEWEST, ALL = 6, 17
# Rounding may move the values by this share of the median residual, and the RMS by this factor.
_SHARE, _GROWTH = 0.1, 1.005
# Differences of this relative size come from computing the values at all.
_ROUNDING = 1e-14


def digits_needed(tree: Tree, sample: Sample, relative: bool) -> int:
    """Return the fewest digits, from six, at which the constants reproduce the error."""
    columns, y = sample.arrays()
    with np.errstate(all="ignore"):
        fitted = tree.evaluate(columns, len(y))
        scale = np.abs(y) if relative else np.ones(len(y))
        rows = np.isfinite(fitted) & (scale > 0)
        if not rows.any():
            return ALL

        def size(values: Array) -> float:
            return float(np.hypot.reduce((values / scale)[rows]) / np.sqrt(rows.sum()))

        floor = _ROUNDING * size(y)
        allowed = max(_SHARE * float(np.median(np.abs((y - fitted) / scale)[rows])), floor)
        for digits in range(FEWEST, ALL):
            printed = _rounded(tree, digits).evaluate(columns, len(y))
            error = size(printed - y)
            close = (
                size(printed - fitted) <= allowed and error <= _GROWTH * size(fitted - y) + floor
            )
            if close or error <= floor:
                return digits
    return ALL


def _rounded(tree: Tree, digits: int) -> Tree:
    return tree.map_leaves("const", lambda c: replace(c, value=float(f"{c.value:.{digits}g}")))
