"""Real tables of several subjects or runs, against the accepted law fitted to each alone."""

import json
import math
import re
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from knowledge_parts import Options, compare, gather, limits, outline, rms
from trust_parts import Case, Figure, Part, at_least, fit, tally

from pystrech import InputError
from pystrech._reproduce.journal import Record

# The most that the scatter may be, over the accepted law's.
SCATTER = 1.25


class Fitted(NamedTuple):
    """The root mean square of a fit's residuals, and its constants over all groups."""

    rms: float
    constants: int

    def scatter(self, rows: int) -> float:
        freedom = rows - self.constants
        return self.rms * math.sqrt(rows / freedom) if freedom > 0 else math.inf


def is_as_good(answer: Fitted, accepted: Fitted, rows: int) -> bool:
    close = answer.scatter(rows) <= SCATTER * accepted.scatter(rows)
    return close and answer.constants <= accepted.constants


def measure(table: pd.DataFrame, accepted: Fitted, options: Options, known: Options) -> Record:
    X, y, rows = table.iloc[:, 1:-1], table.iloc[:, -1], len(table)
    result = fit(X, y, **options, **known)
    answer = Fitted(rms(result.predict(X, **known) - y.to_numpy()), len(result.constants))
    ratio = answer.scatter(rows) / accepted.scatter(rows)
    remark = f"{ratio:.2f} times the accepted law's scatter, with {answer.constants} constants"
    return outline(result, remark, ratio=ratio, good=is_as_good(answer, accepted, rows))


def read_index(folder: Path) -> list[dict[str, Any]]:
    index = folder / "index.json"
    if not index.is_file():
        raise InputError(f"there is no {index}; give --data, or other --suites")
    return json.loads(index.read_text())


def cases(settings: Namespace) -> Iterator[Case]:
    folder = settings.data / "measured" / "grouped"
    for entry in read_index(folder):
        table = pd.read_csv(folder / f"{entry['name']}.csv")
        groups, each = table["group"].nunique(), len(set(re.findall(r"\bp\d+", entry["law"])))
        accepted = Fitted(entry["rms"], groups * each)
        work = partial(measure, table, accepted, limits(settings, 20))
        stated = f"{groups} groups, and so {accepted.constants} constants"
        known = {"groups": table["group"]}
        yield entry["name"], partial(compare, work, known, entry["law"], stated)


def figures(records: list[Record]) -> list[Figure]:
    title = "Scatter within 25% of the accepted law's, with no more constants"
    ratios = (
        f"{r['table']} {r['with']['ratio']:.2f} ({r['without']['ratio']:.2f})" for r in records
    )
    return [
        at_least(title, gather(records, "with", "good"), 4 / 5),
        Figure("The same without groups", tally(gather(records, "without", "good"))),
        Figure("Scatter over the accepted law's, with groups (and without)", ", ".join(ratios)),
    ]


MEASURED = Part(cases, figures)
