"""What the parts of the benchmark of trust have in common."""

import math
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from forms import Family

import pystrech
from pystrech._reproduce.formula import Array
from pystrech._reproduce.journal import Record

# Seconds for a made-up table, unless the command line gives a limit.
TIME_LIMIT = 10.0

# A table's name, which no other part's has, and the work that fits and judges it.
Case = tuple[str, Callable[[], Record]]


class Figure(NamedTuple):
    """A row of the report. One that is only for information has no target."""

    title: str
    value: str
    target: str = ""
    met: bool = True


class Part(NamedTuple):
    cases: Callable[[Namespace], Iterator[Case]]
    figures: Callable[[list[Record]], list[Figure]]


def tally(flags: Sequence[bool]) -> str:
    return f"{sum(flags)} of {len(flags)}" + (f" ({sum(flags) / len(flags):.1%})" if flags else "")


def at_least(title: str, flags: Sequence[bool], share: float) -> Figure:
    needed = math.ceil(share * len(flags) - 1e-9)
    met = bool(flags) and sum(flags) >= needed
    return Figure(title, tally(flags), f"at least {needed} ({share:.0%})", met)


def at_most(title: str, flags: Sequence[bool], count: int) -> Figure:
    return Figure(title, tally(flags), f"at most {count}", sum(flags) <= count)


def search_options(settings: Namespace) -> dict[str, Any]:
    return {"jobs": 1, "seed": settings.seed, "time_limit": settings.time_limit or TIME_LIMIT}


def fit(X: Array, y: Array, **options: Any) -> pystrech.Result:
    """A fit as a user makes it. One that was cut short is no measurement."""
    result = pystrech.fit(X, y, **options)
    if result.status in ("engine_failed", "interrupted"):
        raise pystrech.EngineError(f"the solve ended early, with status {result.status}")
    return result


def family_of(result: pystrech.Result) -> Family:
    return Family.of(result.expression, result.constants["value"].tolist())


def describe(result: pystrech.Result, truth: str) -> Record:
    """What every part keeps of a result. Each adds a ``remark`` of its own."""
    return {
        "status": result.status,
        "seconds": result.seconds,
        "truth": truth,
        "answer": result.text(),
        "expression": result.expression,
        "verdict": result.verdict,
        "outliers": [int(row) for row in result.outliers],
        "notes": list(result.notes),
    }
