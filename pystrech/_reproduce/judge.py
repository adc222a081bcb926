"""Decide whether a formula is a given law, from its text and its values alone."""

from enum import StrEnum

import numpy as np

from pystrech._reproduce.formula import Array, Formula

# Beside a pole or a zero, the least error in a constant is an unbounded relative error.
# So a tolerance binds this share of the points, and the smallest values count as larger.
SHARE = 0.95
FLOOR_QUANTILE = 0.1
# After the refit only rounding may remain: EQUAL on that share, NEGLIGIBLE everywhere.
EQUAL = 1e-9
NEGLIGIBLE = 1e-6
# A constant that must shrink or grow by this factor is being removed, not adjusted.
COLLAPSE = 10.0

_STEP = 1e-6
_ITERATIONS = 60
_DAMPINGS = np.array([1e-9, 1e-7, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1.0, 10.0])


class Verdict(StrEnum):
    """How a formula stands to a law. Only `LAW` is a discovery."""

    LAW = "law"
    STRAY_TERM = "stray term"  # equal only once the refit has removed a part of it
    APPROXIMATION = "approximation"  # within 1%, but no constants make it equal
    WRONG = "wrong"


def judge(formula: str, law: str, points: Array, *, within: float = 0.01) -> Verdict:
    """Compare `formula` with `law` on `points`, a few hundred rows that no fit has seen.

    The formula is the law if it is `within` 1% of it as it stands, equals it once its
    numbers are refitted to the law's exact values, and has no part that then does nothing.
    """
    candidate, truth = Formula(formula), Formula(law)
    target = truth(points)
    points, target = points[np.isfinite(target)], target[np.isfinite(target)]
    floor = np.quantile(np.abs(target[target != 0]), FLOOR_QUANTILE)
    scale = np.maximum(np.abs(target), floor)

    close = np.abs(candidate(points) - target) <= within * scale
    if close.mean() < SHARE:
        return Verdict.WRONG

    refitted = _refit(candidate, points[close], target[close], scale[close])
    errors = np.abs(candidate(points, refitted) - target) / scale
    if np.mean(errors <= EQUAL) < SHARE or not np.all(errors <= NEGLIGIBLE):
        return Verdict.APPROXIMATION

    if (
        _has_collapsed(candidate.parameters, refitted)
        or _has_idle_part(candidate, refitted, points, scale)
        or _feels(candidate, candidate.columns - truth.columns, points, scale)
    ):
        return Verdict.STRAY_TERM
    return Verdict.LAW


def _sensitivities(formula: Formula, parameters: Array, units: Array, points: Array) -> Array:
    """The change of the values for each parameter (a row), per one of its `units`."""
    steps = np.diag(_STEP * units)
    above, below = (formula(points, parameters + s) for s in (steps, -steps))
    with np.errstate(all="ignore"):
        return (above - below) / (2 * _STEP)


def _refit(formula: Formula, points: Array, target: Array, scale: Array) -> Array:
    """Levenberg-Marquardt on relative changes of the constants.

    Its steps are of least norm, which SciPy's are not: redundant constants, as in
    ``2*x/(4*pi)``, stay where they are, so one that moves far was made to.
    """
    units = np.abs(formula.parameters) * formula.is_constant
    parameters = formula.parameters
    residual = (formula(points) - target) / scale
    for _ in range(_ITERATIONS):
        jacobian = _sensitivities(formula, parameters, units, points) / scale
        # The exponent of a negative base cannot vary, and shows as NaN.
        free = np.isfinite(jacobian).all(axis=1) & jacobian.any(axis=1)
        if not free.any() or np.abs(residual).max() < 1e-14:
            break
        left, singular, right = np.linalg.svd(jacobian[free].T, full_matrices=False)
        gains = singular / (singular**2 + (_DAMPINGS[:, None] * singular[0]) ** 2)
        gains[:, singular < 1e-9 * singular[0]] = 0
        trials = np.tile(parameters, (len(_DAMPINGS), 1))
        trials[:, free] -= (gains * (residual @ left)) @ right * units[free]
        with np.errstate(all="ignore"):
            residuals = (formula(points, trials) - target) / scale
            losses = np.nan_to_num((residuals**2).sum(axis=1), nan=np.inf)
        # Of steps that do about as well, take the shortest.
        best = np.flatnonzero(losses <= 1.001 * losses.min())[-1]
        if losses[best] >= 0.999 * (residual @ residual):
            break
        parameters, residual = trials[best], residuals[best]
        units = np.maximum(units, np.abs(parameters) * formula.is_constant)
    return parameters


def _has_collapsed(before: Array, after: Array) -> bool:
    ratios = after[before != 0] / before[before != 0]
    return bool(np.any((ratios < 1 / COLLAPSE) | (ratios > COLLAPSE)))


def _has_idle_part(formula: Formula, parameters: Array, points: Array, scale: Array) -> bool:
    """Whether some constant, or some term of a sum, has no effect at any point."""
    effects = _sensitivities(formula, parameters, np.abs(parameters), points) / scale
    # A zero, as in max(x1, 0), has no size of which to take a small step.
    return bool(np.any(np.all(np.abs(effects[parameters != 0]) < NEGLIGIBLE, axis=1)))


def _feels(formula: Formula, columns: set[int], points: Array, scale: Array) -> bool:
    """Whether the formula as it stands depends on `columns`."""
    mixed = points.copy()
    mixed[:, list(columns)] = points[::-1, list(columns)]
    return bool(np.any(np.abs(formula(mixed) - formula(points)) > EQUAL * scale))
