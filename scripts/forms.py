"""Families of curves, fitted by SciPy, and the judge of whether a formula has a law's form."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np
from scipy import stats
from scipy.optimize import least_squares

from pystrech._reproduce.formula import Array, Formula

# Two curves are one if they differ by less than this, relative to their values.
EQUAL = 1e-8
# Values below this share of the largest count as that large.
FLOOR = 1e-2

_NUMBER = r"(?<![\w.])(?:pi\b|\d+\.?\d*(?:e[+-]?\d+)?)"
_STEP = 1e-6
_UNDEFINED = 1e6


@dataclass(frozen=True)
class Family:
    """The curves of a formula in ``x1``, ``x2``, ... as its ``p1``, ``p2``, ... vary.

    `constants` pick one of them, from which fits start.
    """

    text: str
    constants: tuple[float, ...]

    @classmethod
    def of(cls, expression: str, constants: Sequence[float]) -> "Family":
        """The family of a printed formula. Its numbers other than `constants` are exact."""
        names = {
            abs(value): f"p{k}" if value >= 0 else f"(-p{k})"
            for k, value in enumerate(constants, start=1)
        }
        text = re.sub(_NUMBER, lambda number: names.get(_value(number[0]), number[0]), expression)
        return cls(text, tuple(map(float, constants)))

    def __call__(self, X: Array, constants: Array | None = None) -> Array:
        chosen = self.constants if constants is None else constants
        return self._formula(np.hstack([np.tile(chosen, (len(X), 1)), X]))

    def __reduce__(self) -> tuple[type["Family"], tuple[str, tuple[float, ...]]]:
        # The cached formula holds closures.
        return Family, (self.text, self.constants)

    def __str__(self) -> str:
        return self.written("{:.4g}")

    @cached_property
    def _formula(self) -> Formula:
        # The constants are read as the first columns.
        offsets = {"p": 0, "x": len(self.constants)}
        return Formula(
            re.sub(r"\b([px])(\d+)", lambda m: f"x{int(m[2]) + offsets[m[1]]}", self.text)
        )

    def written(self, style: str = "{!r}") -> str:
        """The formula with the values of its constants."""
        texts = [(style if c >= 0 else f"({style})").format(c) for c in self.constants]
        return re.sub(r"\bp(\d+)", lambda name: texts[int(name[1]) - 1], self.text)

    def gradient(self, X: Array, constants: Array | None = None) -> Array:
        """The derivative at each point (a row) by each constant (a column)."""
        at = np.array(self.constants if constants is None else constants)
        steps = np.diag(_STEP * np.maximum(np.abs(at), self._sizes))
        with np.errstate(all="ignore"):
            slopes = [(self(X, at + s) - self(X, at - s)) / (2 * s.sum()) for s in steps]
        return np.reshape(slopes, (len(at), len(X))).T

    @property
    def _sizes(self) -> Array:
        return np.array([abs(c) or 1.0 for c in self.constants])

    def fitted(self, X: Array, y: Array, scale: Array) -> "Family":
        """The nearest least squares of the residuals over `scale`."""
        if not self.constants:
            return self
        sizes = self._sizes

        def residuals(ratios: Array) -> Array:
            values = np.nan_to_num((self(X, ratios * sizes) - y) / scale, nan=_UNDEFINED)
            return np.clip(values, -_UNDEFINED, _UNDEFINED)

        def jacobian(ratios: Array) -> Array:
            slopes = self.gradient(X, ratios * sizes) * sizes / scale[:, None]
            return np.where(np.isfinite(slopes), slopes, 0.0)

        with np.errstate(all="ignore"):
            fit = least_squares(
                residuals,
                self.constants / sizes,
                jacobian,
                ftol=1e-12,
                xtol=1e-14,
                gtol=None,
                max_nfev=300,
            )
        return replace(self, constants=tuple((fit.x * sizes).tolist()))

    def half_band(self, X: Array, y: Array, scale: Array, points: Array) -> Array:
        """Half the width of the textbook 95% band at `points`, for a family fitted to `y`."""
        freedom = len(y) - len(self.constants)
        noise = np.linalg.norm((self(X) - y) / scale) / np.sqrt(freedom)
        factor = np.linalg.pinv(self.gradient(X) * self._sizes / scale[:, None])
        spread = np.linalg.norm(self.gradient(points) * self._sizes @ factor, axis=1)
        return stats.t.ppf(0.975, freedom) * noise * spread

    def loosened(self, points: Array) -> "Family":
        """The family with its exact numbers free too, but for exponents of negative bases."""
        family = self
        for number in reversed(list(re.finditer(_NUMBER, self.text))):
            name = f"p{len(family.constants) + 1}"
            text = family.text[: number.start()] + name + family.text[number.end() :]
            trial = Family(text, (*family.constants, _value(number[0])))
            if np.isfinite(trial.gradient(points)[:, -1]).all():
                family = trial
        return family

    def in_any_units(self, columns: int) -> "Family":
        """The family with a free scale on each column and on its value."""
        count = len(self.constants)
        text = re.sub(r"\bx(\d+)", lambda x: f"(p{count + int(x[1])}*{x[0]})", self.text)
        return Family(f"p{count + columns + 1}*({text})", self.constants + (1.0,) * (columns + 1))

    def holds(self, curve: Array, points: Array) -> bool:
        """Whether some constants give the values `curve` at `points`."""
        scale = np.maximum(np.abs(curve), FLOOR * np.abs(curve).max()) + np.finfo(float).tiny
        nearest = self.fitted(points, curve, scale)
        return bool(np.all(np.abs(nearest(points) - curve) <= EQUAL * scale))


class Form(StrEnum):
    """How a formula's family stands to a law's."""

    SAME = "same form"
    ROUNDED = "same form, rounded"  # the law with some of its constants made exact
    OTHER = "other form"


def judge_form(answer: Family, law: Family, points: Array, widest: Family | None = None) -> Form:
    """Whether two families are one, however each is written.

    The law must be able to draw the answer's curve, which rules out an answer with a further
    term or a freed exponent, and the answer the law's, which rules out one that lacks a term.
    `widest` stands in for the law in the first test, where more is free than the law says.
    """
    curve, truth = answer(points), law(points)
    if not np.isfinite(curve).all() or not (widest or law).holds(curve, points):
        return Form.OTHER
    if answer.holds(truth, points):
        return Form.SAME
    return Form.ROUNDED if answer.loosened(points).holds(truth, points) else Form.OTHER


def _value(number: str) -> float:
    return np.pi if number == "pi" else float(number)
