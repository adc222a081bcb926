"""Real tables with an accepted law: is it offered, in any units, and does the band hold?"""

import json
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from forms import Family, Form, judge_form
from trust_parts import Case, Figure, Part, at_least, at_most, describe, family_of, fit, tally

from pystrech import InputError
from pystrech._reproduce.formula import Array
from pystrech._reproduce.journal import Record
from pystrech._reproduce.problems import generator_for

FIRST_RIVALS = 5
# Two answers are one curve if they differ by less than this share of the residuals.
SAME_CURVE = 0.02
BAND_SHARE = 0.8
# Temperatures that a law takes as known, but that its table does not tell.
KNOWN_TEMPERATURES = {"rumford_cooling": "60", "mercury_vapour": "273.15"}


class Table(NamedTuple):
    """`widest` is the law in any units, with its known temperature free."""

    name: str
    X: Array
    y: Array
    law: Family
    widest: Family

    @property
    def points(self) -> Array:
        """Points between the rows, so that even a column of two values varies freely."""
        generator = generator_for(0, "accepted", self.name)
        first, second = generator.integers(len(self.X), size=(2, 200))
        share = generator.random((200, 1))
        return share * self.X[first] + (1 - share) * self.X[second]


def read_tables(folder: Path) -> Iterator[Table]:
    if not (folder / "index.json").is_file():
        raise InputError(f"there is no {folder / 'index.json'}; give --data, or other --suites")
    for entry in json.loads((folder / "index.json").read_text()):
        name = entry["name"]
        rows = np.loadtxt(folder / f"{name}.csv", delimiter=",", skiprows=1)
        law = widest = Family(entry["law"].replace("arctan", "atan"), tuple(entry["params"]))
        if known := KNOWN_TEMPERATURES.get(name):
            text = law.text.replace(known, f"p{len(law.constants) + 1}")
            widest = Family(text, (*law.constants, float(known)))
        yield Table(name, rows[:, :-1], rows[:, -1], law, widest.in_any_units(rows.shape[1] - 1))


def is_same_curve(first: Array, second: Array, y: Array) -> bool:
    allowed = SAME_CURVE * np.linalg.norm(first - y) + 1e-9 * np.linalg.norm(y)
    return bool(np.linalg.norm(first - second) <= allowed)


def measure(table: Table, options: dict[str, Any]) -> Record:
    """Three fits: of the table, of it in other units, and of it without its top fifth."""
    X, y = table.X, table.y
    result = fit(X, y, **options)
    rivals = [result.select(rival=row) for row in range(len(result.rivals))]
    forms = [judge_form(family_of(r), table.law, table.points, table.widest) for r in rivals]
    rank = next((row for row, form in enumerate(forms) if form != Form.OTHER), None)

    generator = generator_for(options["seed"], "other units", table.name)
    target, *scales = 10 ** generator.uniform(-3, 3, X.shape[1] + 1)
    rescaled = fit(X * scales, y * target, **options)
    same = is_same_curve(result.predict(X), rescaled.predict(X * scales) / target, y)

    is_top = np.zeros(len(y), dtype=bool)
    is_top[np.argsort(X[:, 0], kind="stable")[-round(len(y) / 5) :]] = True
    shortened = fit(X[~is_top], y[~is_top], **options)
    low, high = shortened.interval(X[is_top], level=0.95, kind="observation")
    held = ((low <= y[is_top]) & (y[is_top] <= high)).tolist()

    remarks = (
        "law not offered" if rank is None else f"law is rival {rank} ({forms[rank]})",
        "same in other units" if same else f"in other units {rescaled.text()}",
        f"top fifth: {sum(held)} of {len(held)} in the band of {shortened.text()}",
    )
    return describe(result, str(table.law)) | {
        "rivals": [rival.text() for rival in rivals],
        "rank": rank,
        "same": same,
        "held": held,
        "remark": "; ".join(remarks),
    }


def cases(settings: Namespace) -> Iterator[Case]:
    options = {"jobs": 1, "seed": settings.seed}
    if settings.time_limit:
        options["time_limit"] = settings.time_limit
    for table in read_tables(settings.data / "measured" / "accepted"):
        yield table.name, partial(measure, table, options)


def figures(records: list[Record]) -> list[Figure]:
    offered = [r["rank"] is not None and r["rank"] < FIRST_RIVALS for r in records]
    false_laws = [r["verdict"] == "law" and r["rank"] != 0 for r in records]
    # The rows are very unevenly shared among the tables, so both ways to count must pass.
    mean = float(np.mean([np.mean(r["held"]) for r in records]))
    return [
        at_least("The accepted law is among the first five rivals", offered, 15 / 25),
        Figure("It is the answer", tally([r["rank"] == 0 for r in records])),
        at_least("The same curve in other units", [r["same"] for r in records], 22 / 25),
        at_most("Another formula is called a law", false_laws, 1),
        Figure(
            "The held-out top fifth lies in the band: mean of the tables",
            f"{mean:.1%}",
            f"at least {BAND_SHARE:.0%}",
            mean >= BAND_SHARE,
        ),
        at_least("The same, by rows", [row for r in records for row in r["held"]], BAND_SHARE),
    ]


ACCEPTED = Part(cases, figures)
