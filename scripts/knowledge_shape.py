"""Curves measured over part of their domain: does a stated shape hold, and help beyond the rows?"""

import math
from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from knowledge_parts import Options, compare, every_formula, gather, limits, medians, outline, rms
from trust_parts import Case, Figure, Part, at_most, fit, tally

from pystrech._reproduce.formula import Array, Formula
from pystrech._reproduce.journal import Record
from pystrech._reproduce.laws import Law, read_laws
from pystrech._reproduce.problems import generator_for

GRID_POINTS = 40_000
# Rounding may break a demand by this share of a value, or of 1, which is the size of the targets.
ROUNDING = 1e-10
ROWS, NOISE, ROUNDS = 20, 0.05, 2
# The rows cover this share of each column's domain, from its low end.
MEASURED = 0.4

# law | formula | domain | the direction along each column | the target's bounds
_TABLE = """
toth | x1/(1 + sqrt(x1))**2 | 0.1:30 | 1 | 0:1
gompertz | exp(-4*exp(-0.9*x1)) | 0:10 | 1 | 0:1
weibull | exp(-(x1/3.1)**1.7) | 0:10 | -1 | 0:1
langevin | 1/tanh(x1) - 1/x1 | 0.1:12 | 1 | 0:1
error-function | erf(0.45*x1) | 0:8 | 1 | 0:1
carreau | 0.1 + 0.9/(1 + (1.7*x1)**2)**0.35 | 0:20 | -1 | 0:1
fin | tanh(x1)/x1 | 0.1:10 | -1 | 0:1
inhibition | x1/(x1 + 0.8*(1 + x2/1.5)) | 0.1:12 0:10 | 1 -1 | 0:1
conversion | 1 - exp(-9*x1*exp(-4/x2)) | 0.05:5 1:4 | 1 1 | 0:1
cross-flow | 1 - exp((exp(-x1*x2) - 1)/x2) | 0.1:8 0.1:1 | 1 -1 | 0:1
"""


@dataclass(frozen=True)
class Shape:
    """What is demanded of a formula in ``x1``, ``x2``, ..., with a pair for each in `domain`."""

    domain: Sequence[tuple[float, float]]
    monotone: Mapping[str, int]
    bounds: tuple[float, float] = (-math.inf, math.inf)
    required: Sequence[str] = ()

    @property
    def options(self) -> Options:
        return {
            "domain": {f"x{j}": pair for j, pair in enumerate(self.domain, start=1)},
            "monotone": dict(self.monotone),
            "target_bounds": self.bounds,
            "required": list(self.required),
        }

    def fault(self, predict: Callable[[Array], Array]) -> str | None:
        """The first demand that the function breaks on a dense grid over the domain."""
        steps = round(GRID_POINTS ** (1 / len(self.domain)))
        axes = np.meshgrid(*(np.linspace(*pair, steps) for pair in self.domain), indexing="ij")
        values = predict(np.column_stack([axis.ravel() for axis in axes])).reshape(axes[0].shape)
        if not np.isfinite(values).all():
            return "is not finite"
        slack = ROUNDING * np.maximum(np.abs(values), 1.0)
        if np.any((values + slack < self.bounds[0]) | (values - slack > self.bounds[1])):
            return "leaves the bounds"
        for name, sign in self.monotone.items():
            highest = np.maximum.accumulate(sign * values, axis=int(name[1:]) - 1)
            if np.any(sign * values + slack < highest):
                return f"turns along {name}"
        for name in self.required:
            if not np.ptp(values, axis=int(name[1:]) - 1).any():
                return f"ignores {name}"
        return None


def _read(line: str) -> tuple[Law, Shape]:
    head, signs, bounds = line.rsplit("|", 2)
    [law] = read_laws(head).values()
    low, high = map(float, bounds.split(":"))
    monotone = {f"x{j}": int(sign) for j, sign in enumerate(signs.split(), start=1)}
    return law, Shape(law.ranges, monotone, (low, high))


CURVES = list(map(_read, _TABLE.strip().splitlines()))


def measure(law: Law, shape: Shape, name: str, options: Options, known: Options) -> Record:
    generator, truth = generator_for(options["seed"], "shape", name), Formula(law.formula)
    low, high = np.transpose(law.ranges)
    edge = low + MEASURED * (high - low)
    X = generator.uniform(low, edge, (ROWS, len(low)))
    y = truth(X) + NOISE * rms(truth(X)) * generator.standard_normal(ROWS)
    result = fit(X, y, **options, **known)

    points = law.draw(2000, generator)
    beyond = points[(points > edge).any(axis=1)]
    error = rms(result.predict(beyond) - truth(beyond))
    faults = [shape.fault(each.predict) for each in (every_formula(result) if known else [result])]
    remarks = [f"error beyond the rows {error:.3f}", result.shape, faults[0]]
    remarks += [f"another formula {fault}" for fault in dict.fromkeys(faults[1:]) if fault]
    broken, proven = list(map(bool, faults)), result.shape == "proven"
    remark = "; ".join(filter(None, remarks))
    return outline(result, remark, error=error, broken=broken, proven=proven)


def cases(settings: Namespace) -> Iterator[Case]:
    for index, (law, shape) in enumerate(CURVES * ROUNDS):
        name = f"{law.name}-{index}"
        work = partial(measure, law, shape, name, limits(settings, 2))
        stated = f"monotone {shape.monotone}, within {shape.bounds}, over {shape.domain}"
        yield name, partial(compare, work, shape.options, law.formula, stated)


def figures(records: list[Record]) -> list[Figure]:
    broken = [flag for flags in gather(records, "with", "broken") for flag in flags]
    plain = [flags[0] for flags in gather(records, "without", "broken")]
    means = [np.mean(gather(records, arm, "error")) for arm in ("with", "without")]
    return [
        at_most("Formulas of fronts and rivals that break the stated shape", broken, 0),
        Figure("Answers that break it when it is not stated", tally(plain)),
        Figure("Answers whose shape is proven", tally(gather(records, "with", "proven"))),
        medians("Error beyond the rows, of a target from 0 to 1", records, "error", "{:.3f}"),
        Figure("The same: mean with, and without", "{:.3g}, {:.3g}".format(*means)),
    ]


SHAPE = Part(cases, figures)
