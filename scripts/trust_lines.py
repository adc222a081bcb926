"""Noisy straight lines, far enough from the origin that a curve through it nearly fits."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from forms import Family
from trust_parts import (
    Case,
    Figure,
    Part,
    at_least,
    describe,
    family_of,
    fit,
    search_options,
    tally,
)

import pystrech
from pystrech._reproduce.formula import Array
from pystrech._reproduce.journal import Record
from pystrech._reproduce.problems import generator_for

TABLES = 40
ROWS = (12, 20, 30)


def slope_miss(result: pystrech.Result, X: Array, truth: float) -> float:
    """The slope's distance from `truth` in its standard errors; infinite if it has none."""
    answer, ends = family_of(result), X[[0, -1]]
    first, middle, last = answer(np.array([ends[0], ends.mean(axis=0), ends[1]]))
    if not abs(first + last - 2 * middle) <= 1e-9 * abs(last - first):
        return np.inf
    run = ends[1, 0] - ends[0, 0]
    effects = np.diff(answer.gradient(ends), axis=0)[0] / run
    error = np.linalg.norm(effects * result.constants["standard_error"].to_numpy())
    return float(abs((last - first) / run - truth) / error) if error > 0 else np.inf


def measure(index: int, options: dict[str, Any]) -> Record:
    generator = generator_for(options["seed"], "line", str(index))
    X = np.linspace(10, 20, ROWS[index % len(ROWS)])[:, None]
    slope = generator.uniform(0.5, 5)
    law = Family("p1*x1 + p2", (slope, slope * generator.uniform(0.7, 6) * (-1) ** index))
    y = law(X) + slope * generator.uniform(0.03, 0.15) * generator.standard_normal(len(X))
    result = fit(X, y, **options)
    miss = slope_miss(result, X, slope)
    remark = f"slope {miss:.1f} standard errors off" if miss < np.inf else "no slope with an error"
    return describe(result, str(law)) | {"miss": miss, "remark": remark}


def cases(settings: Namespace) -> Iterator[Case]:
    for index in range(TABLES):
        yield f"slope-{index}", partial(measure, index, search_options(settings))


def figures(records: list[Record]) -> list[Figure]:
    misses = [record["miss"] for record in records]
    return [
        at_least("A line, its slope within three standard errors", [m <= 3 for m in misses], 0.95),
        Figure("Within two", tally([miss <= 2 for miss in misses])),
    ]


LINES = Part(cases, figures)
