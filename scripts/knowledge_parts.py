"""What the parts of the benchmark of knowledge have in common."""

import statistics
from argparse import Namespace
from collections.abc import Callable
from typing import Any

import numpy as np
from trust_parts import Figure

import pystrech
from pystrech._reproduce.formula import Array
from pystrech._reproduce.journal import Record

ARMS = ("with", "without")

Options = dict[str, Any]


def limits(settings: Namespace, seconds: float) -> Options:
    """The options of a search of `seconds`, unless the command line gives a limit."""
    return {"jobs": 1, "seed": settings.seed, "time_limit": settings.time_limit or seconds}


def compare(
    measure: Callable[[Options], Record], knowledge: Options, truth: str, stated: str
) -> Record:
    """Measure with the `knowledge`, which `stated` puts in words, and without."""
    arms = {"with": measure(knowledge), "without": measure({})}
    seconds = sum(arm["seconds"] for arm in arms.values())
    return {"status": "done", "seconds": seconds, "truth": truth, "stated": stated} | arms


def outline(result: pystrech.Result, remark: str, **measures: Any) -> Record:
    """What every part keeps of one fit."""
    kept = {key: getattr(result, key) for key in ("status", "seconds", "expression", "verdict")}
    return kept | {"answer": result.text(), "remark": remark} | measures


def gather(records: list[Record], arm: str, key: str) -> list[Any]:
    return [record[arm][key] for record in records]


def medians(title: str, records: list[Record], key: str, style: str = "{:.2f}") -> Figure:
    values = (statistics.median(gather(records, arm, key)) for arm in ARMS)
    return Figure(f"{title}: median with, and without", ", ".join(map(style.format, values)))


def rms(values: Array) -> float:
    """The root mean square, which is infinite if a value is undefined."""
    with np.errstate(over="ignore"):
        return float(np.sqrt(np.mean(np.where(np.isnan(values), np.inf, values) ** 2)))


def every_formula(result: pystrech.Result) -> list[pystrech.Result]:
    """The answer, its front and its rivals."""
    front = [result.select(row) for row in range(len(result.front))]
    return [result, *front, *(result.select(rival=row) for row in range(len(result.rivals)))]
