"""Random walks, which look like curves and have no law."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from trust_parts import Case, Figure, Part, at_most, describe, fit, search_options, tally

from pystrech._reproduce.journal import Record
from pystrech._reproduce.problems import generator_for

TABLES = 20
ROWS = (20, 30, 50, 100, 200)


def measure(index: int, options: dict[str, Any]) -> Record:
    generator = generator_for(options["seed"], "walk", str(index))
    rows = ROWS[index % len(ROWS)]
    start = generator.uniform(10, 100) if index % 2 else 0.0
    y = start + np.cumsum(generator.standard_normal(rows))
    result = fit(np.arange(1.0, rows + 1)[:, None], y, **options)
    return describe(result, "a random walk") | {"remark": f"{rows} rows"}


def cases(settings: Namespace) -> Iterator[Case]:
    for index in range(TABLES):
        yield f"walk-{index}", partial(measure, index, search_options(settings))


def figures(records: list[Record]) -> list[Figure]:
    return [
        at_most("Called a law", [r["verdict"] == "law" for r in records], 0),
        Figure("With the verdict none", tally([r["verdict"] == "none" for r in records])),
    ]


WALKS = Part(cases, figures)
