"""Refit everyday curves with random constants, units and origins, with no start given.

    python scripts/benchmark_refit.py [--cases 20] [--seed 0] [--rows N] [--curves NAME,NAME]

A case is solved if its error is as low as SciPy's from the true constants. A claim is false if
the fit says "converged" and SciPy goes further downhill from it. Every formula is the true one, so
any verdict is a false alarm. The exit status is 1 if under 98% are solved, if a claim is false,
if over 5% raise an alarm, or if the 95% band covers the true curve at under 90% of the rows.
"""

import argparse
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

# The checkout's own package is the one measured, installed or not.
sys.path.insert(1, str(Path(__file__).resolve().parent.parent))

import pystrech
from pystrech._formula.parser import parse
from pystrech._formula.tree import Array
from pystrech._reproduce.machine import hardware, versions

LEAST_SOLVED, MOST_ALARMS, LEAST_COVERED = 0.98, 0.05, 0.9
TOLERANCE = 1e-4

Constants = dict[str, float]


class Scales:
    """The random units of one case: x runs from ``low`` over ``span``, and y is about ``size``."""

    def __init__(self, rng: np.random.Generator, origin: str) -> None:
        self.rng = rng
        self.span, self.size = self.log(1e-4, 1e5), self.log(1e-6, 1e6)
        self.low = self.span * self.log(0.005, 0.1)
        if origin == "any":
            self.low = self.span * rng.choice([0, -0.5, self.log(0.1, 1e4)])
        elif origin == "years":
            self.low, self.span = rng.uniform(1900, 2000), rng.uniform(20, 80)
        elif origin == "unix":
            self.low, self.span = 1.7e9, self.log(3e3, 3e7)

    def log(self, low: float, high: float) -> float:
        """Draw a number that is even in its logarithm."""
        return float(np.exp(self.rng.uniform(np.log(low), np.log(high))))

    def signed(self, low: float = 0.3, high: float = 3) -> float:
        """Draw a number of either sign."""
        return self.log(low, high) * float(self.rng.choice([-1, 1]))

    def y(self) -> float:
        """Draw an amplitude or a baseline."""
        return self.size * self.signed()

    def at(self, low: float = 0.15, high: float = 0.85) -> float:
        """Draw a position among the rows."""
        return self.low + self.span * self.rng.uniform(low, high)

    def width(self, low: float, high: float) -> float:
        """Draw a share of the span."""
        return self.span * self.log(low, high)

    def rate(self, low: float, high: float) -> float:
        """Draw a multiple of one over the span."""
        return self.log(low, high) / self.span

    def phase(self) -> float:
        """Draw an angle."""
        return self.rng.uniform(-np.pi, np.pi)


def _growth(s: Scales) -> Constants:
    rate = s.signed(0.01, 0.2)
    return {"a": s.size * np.exp(-rate * s.low), "b": rate}


def _parabola(s: Scales) -> Constants:
    top, c = s.at(), s.y() / s.span**2
    return {"a": s.y() + c * top**2, "b": -2 * c * top, "c": c}


def _peaks(s: Scales, count: int) -> Constants:
    constants = {"c": s.y()}
    for k in range(count):
        constants[f"a{k}"] = s.size * s.log(0.5, 2)
        constants[f"m{k}"] = s.at((k + 0.25) / count, (k + 0.75) / count)
        constants[f"s{k}"] = s.width(0.02, 0.2 / count)
    return constants


def _gaussians(count: int) -> str:
    return "c" + "".join(f" + a{k}*exp(-(x - m{k})**2/(2*s{k}**2))" for k in range(count))


# The formula, the origin of x, and the true constants.
CURVES: dict[str, tuple[str, str, Callable[[Scales], Constants]]] = {
    "peak": (_gaussians(1), "any", lambda s: _peaks(s, 1)),
    "two peaks": (_gaussians(2), "any", lambda s: _peaks(s, 2)),
    "three peaks": (_gaussians(3), "any", lambda s: _peaks(s, 3)),
    "lorentzian": (
        "c + b*x + a*g**2/((x - m)**2 + g**2)",
        "any",
        lambda s: Constants(c=s.y(), b=s.y() / s.span / 3, a=s.y(), g=s.width(0.01, 0.2), m=s.at()),
    ),
    "log-normal": (
        "a/x*exp(-(log(x) - m)**2/(2*s**2))",
        "zero",
        lambda s: Constants(a=s.y(), m=np.log(s.at(0.1, 0.5)), s=s.log(0.1, 0.8)),
    ),
    "decay": (
        "(a - c)*exp(-x/b) + c",
        "zero",
        lambda s: Constants(a=s.y(), c=s.y(), b=s.width(0.05, 1)),
    ),
    "two decays": (
        "a*exp(-k*x) + b*exp(-m*x) + c",
        "zero",
        lambda s: Constants(a=s.y(), k=s.rate(10, 25), b=s.y(), m=s.rate(1, 4), c=s.y()),
    ),
    "stretched decay": (
        "a*exp(-(x/t)**b)",
        "zero",
        lambda s: Constants(a=s.y(), t=s.width(0.1, 0.8), b=s.log(0.4, 4)),
    ),
    "growth in years": ("a*exp(b*x)", "years", _growth),
    "log growth in years": (
        "exp(a + b*x)",
        "years",
        lambda s: {"a": np.log((growth := _growth(s))["a"]), "b": growth["b"]},
    ),
    "interest": (
        "a*(1 + r)**(x - 1900)",
        "years",
        lambda s: Constants(a=s.y(), r=s.signed(0.01, 0.2)),
    ),
    "doubling": ("2**((x - t)/d)", "years", lambda s: Constants(t=s.at(-1, 1), d=s.width(0.1, 1))),
    "logistic": (
        "c + a/(1 + exp(-k*(x - m)))",
        "any",
        lambda s: Constants(c=s.y(), a=s.y(), k=s.rate(5, 40), m=s.at()),
    ),
    "gompertz": (
        "a*exp(-b*exp(-k*x))",
        "zero",
        lambda s: Constants(a=s.y(), b=s.log(2, 30), k=s.rate(4, 12)),
    ),
    "hill": (
        "c + a*x**n/(K**n + x**n)",
        "zero",
        lambda s: Constants(c=s.y(), a=s.y(), n=s.log(0.8, 6), K=s.width(0.1, 0.6)),
    ),
    "power": ("a*x**b + c", "zero", lambda s: Constants(a=s.y(), b=s.signed(), c=0.0)),
    "threshold": (
        "a*(x - t)**b",
        "any",
        lambda s: Constants(a=s.y(), t=s.at(-0.5, -0.02), b=s.signed(0.3, 0.8)),
    ),
    "logarithm": (
        "a*log(t - x) + c",
        "any",
        lambda s: Constants(a=s.y(), t=s.at(1.02, 2), c=s.y()),
    ),
    "planck": ("a/x**5/(exp(b/x) - 1)", "zero", lambda s: Constants(a=s.y(), b=s.width(0.5, 3))),
    "resonance": (
        "a/sqrt((w**2 - x**2)**2 + (g*x)**2)",
        "zero",
        lambda s: Constants(a=s.y(), w=s.at(), g=s.width(0.02, 0.3)),
    ),
    "hinge": (
        "c + a*x + b*max(x - t, 0)",
        "any",
        lambda s: Constants(c=s.y(), a=s.y() / s.span, b=3 * s.y() / s.span, t=s.at()),
    ),
    "sine": (
        "a*sin(w*x + p) + c",
        "any",
        lambda s: Constants(a=s.y(), w=s.rate(3, 90), p=s.phase(), c=s.y()),
    ),
    "sine in Unix time": (
        "a*sin(w*x + p) + c",
        "unix",
        lambda s: Constants(a=s.y(), w=s.rate(3, 90), p=s.phase(), c=s.y()),
    ),
    "season in Unix time": (
        "a*cos(2*pi*(x - t)/T) + b*x + c",
        "unix",
        lambda s: Constants(a=s.y(), t=s.at(), T=s.width(0.07, 1), b=s.y() / s.span, c=s.y()),
    ),
    "two sines": (
        "a*sin(w*x + p) + b*sin(v*x + q)",
        "any",
        lambda s: Constants(
            a=s.y(), w=s.rate(5, 30), p=s.phase(), b=s.y(), v=s.rate(35, 90), q=s.phase()
        ),
    ),
    "ringing": (
        "a*exp(-x/t)*cos(2*pi*f*x + p) + c",
        "zero",
        lambda s: Constants(a=s.y(), t=s.width(0.15, 2), f=s.rate(2, 14), p=s.phase(), c=s.y()),
    ),
    "parabola in Unix time": ("a + b*x + c*x**2", "unix", _parabola),
}


class Case(NamedTuple):
    """A formula, its true constants, and a noisy table."""

    formula: str
    truth: Constants
    x: Array
    y: Array


def values(formula: str, constants: Constants, x: Array) -> Array:
    """Evaluate a formula."""
    return parse(formula, ["x"], constants).evaluate({0: x}, len(x))


def draw_case(name: str, seed: int, number: int, rows: int | None = None) -> Case:
    """Draw 40 to 300 rows, evenly spaced or not, with noise of 0.1% to 10% of their scatter."""
    formula, origin, constants = CURVES[name]
    rng = np.random.default_rng([seed, number, *name.encode()])
    scales = Scales(rng, origin)
    truth, rows = constants(scales), rows or round(scales.log(40, 300))
    places = np.linspace(0, 1, rows) if rng.random() < 0.5 else rng.random(rows)
    x = scales.low + scales.span * places
    curve = values(formula, truth, x)
    return Case(formula, truth, x, curve + rng.normal(0, scales.log(1e-3, 0.1) * curve.std(), rows))


def rounding(case: Case) -> float:
    """Return how far the true curve moves with the last bit of x: far, for powers of Unix time."""
    moved = values(case.formula, case.truth, np.nextafter(case.x, np.inf))
    return float(np.std(moved - values(case.formula, case.truth, case.x)))


def error_downhill(case: Case, start: Constants) -> float:
    """Return the mean squared error that SciPy reaches from ``start``."""
    tree, scatter = parse(case.formula, ["x"], start), case.y.std()

    def residuals(factors: Array) -> Array:
        factor = dict(zip(start, factors, strict=True))
        moved = tree.map_leaves("const", lambda c: replace(c, value=c.value * factor[c.name or ""]))
        misfit = (moved.evaluate({0: case.x}, len(case.x)) - case.y) / scatter
        return np.clip(np.nan_to_num(misfit, nan=1e9), -1e9, 1e9)

    found = least_squares(residuals, np.ones(len(start)), method="lm", max_nfev=300)
    return float(np.mean(found.fun**2) * scatter**2)


class Score(NamedTuple):
    """How one case went. ``covered`` is the share of rows at which the band holds the truth."""

    missed: bool
    false_claim: bool
    no_minimum: bool
    alarm: bool
    covered: float
    seconds: float


def score(case: Case) -> Score:
    """Refit a case with no start."""
    result = pystrech.refit(case.formula, {"x": case.x}, case.y)
    found, converged = result.constants["value"].to_dict(), result.status == "converged"
    floor = max(result.train_mse**0.5 * (1 - TOLERANCE) - rounding(case), 0) ** 2
    low, high = result.interval({"x": case.x})
    truth = values(case.formula, case.truth, case.x)
    return Score(
        missed=error_downhill(case, case.truth) < floor,
        false_claim=converged and error_downhill(case, found) < floor,
        no_minimum=not converged,
        alarm=result.verdict is not None,
        covered=float(np.mean((low <= truth) & (truth <= high))),
        seconds=result.seconds,
    )


def main() -> int:
    """Print a row for each curve, with the numbers of the cases at fault, and the summary."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", type=int, default=20, help="for each curve")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rows", type=int)
    parser.add_argument("--curves", default=",".join(CURVES), help="names, separated by commas")
    arguments = parser.parse_args()
    names = arguments.curves.split(",")
    if unknown := [name for name in names if name not in CURVES]:
        parser.error(f"there is no curve {unknown[0]!r}")

    print(f"{hardware()}\n{versions()}\n")
    print("| Curve | Missed | False claims | No minimum | Alarms | Covered | Median s | Most |")
    print("|---|---|---|---|---|---|---|---|")
    scores: list[Score] = []
    for name in names:
        cases = [draw_case(name, arguments.seed, k, arguments.rows) for k in range(arguments.cases)]
        scores += map(score, cases)
        *faults, covered, seconds = np.transpose(scores[-len(cases) :])
        listed = " | ".join(", ".join(map(str, np.flatnonzero(fault))) for fault in faults)
        print(
            f"| {name} | {listed} | {covered.mean():.0%} "
            f"| {np.median(seconds):.2f} | {seconds.max():.2f} |",
            flush=True,
        )
    *faults, covered, seconds = np.transpose(scores)
    count, (misses, claims, stops, alarms) = len(scores), (int(fault.sum()) for fault in faults)
    print(
        f"\n{count - misses} of {count} solved, {claims} false claims, {stops} with no minimum, "
        f"{alarms} false alarms; the band covers {covered.mean():.1%}; "
        f"median {np.median(seconds):.2f} s, at most {seconds.max():.2f} s"
    )
    solved = misses <= (1 - LEAST_SOLVED) * count and claims == 0
    return int(not solved or alarms > MOST_ALARMS * count or covered.mean() < LEAST_COVERED)


if __name__ == "__main__":
    sys.exit(main())
