"""Simulated groups of everyday curves: which constants do they share, and at what cost?"""

import re
import time
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil
from everyday_curves import EVERYDAY_FORMS
from forms import Family
from knowledge_parts import ARMS, Options, compare, gather, limits, medians, outline, rms
from trust_parts import Case, Figure, Part, at_least, fit, tally

import pystrech
from pystrech._reproduce.formula import Array
from pystrech._reproduce.journal import Record
from pystrech._reproduce.problems import generator_for

# Those that the default operators can write.
FORMS = {form[0]: form for form in EVERYDAY_FORMS if "sin(" not in form[1]}
# As a share of the table's root mean square.
NOISE = 0.01
# A constant that varies by less than this share is the same in every group.
SAME = 1e-6
JUDGED_GROUPS = 20
SECONDS, MEGABYTES = 60, 2000


class Table(NamedTuple):
    """`laws` has each group's curve, and `shared` a flag for each of its constants."""

    laws: list[Family]
    shared: list[bool]
    X: Array
    y: Array
    groups: Array
    truth: Array

    @property
    def points(self) -> Array:
        return np.quantile(self.X, np.linspace(0, 1, 60), axis=0)


def draw_table(
    form: str, shared: Sequence[bool], groups: int, rows: int, generator: np.random.Generator
) -> Table:
    """Each group has `rows` rows at places of its own, spread over the form's range."""
    _, text, span, spans = FORMS[form]
    low, high = np.array([word.split(":") for word in spans.split()], dtype=float).T
    constants = generator.uniform(low, high, (groups, len(low)))
    laws = [Family(text, tuple(np.where(shared, constants[0], own))) for own in constants]

    places = (np.arange(rows) + generator.random((groups, rows)))[..., None] / rows
    first, last = map(float, span.split()[0].split(":"))
    x = first * (last / first) ** places if "log" in span else first + (last - first) * places
    truth = np.concatenate([law(own) for law, own in zip(laws, x, strict=True)])
    y = truth + NOISE * rms(truth) * generator.standard_normal(len(truth))
    return Table(laws, list(shared), x.reshape(-1, 1), y, np.repeat(range(groups), rows), truth)


def shared_by(curves: Sequence[Array], laws: Sequence[Family], points: Array) -> list[bool] | None:
    """Which of the law's constants the groups' `curves` share, or None if one is not the law's.

    The constants are read off the curves, so it does not matter how the formula is written.
    """
    constants = []
    for curve, law in zip(curves, laws, strict=False):
        if not (np.isfinite(curve).all() and law.holds(curve, points)):
            return None
        constants.append(law.fitted(points, curve, np.full(len(curve), rms(curve))).constants)
    sizes = np.abs(laws[0].constants)
    return (np.ptp(constants, axis=0) <= SAME * sizes).tolist()


def in_words(shared: Sequence[bool] | None) -> str:
    if shared is None:
        return "another form"
    return "shared: " + (", ".join(f"p{k + 1}" for k in np.flatnonzero(shared)) or "none")


def assess(result: pystrech.Result, table: Table) -> Record:
    labels = result.groups[:JUDGED_GROUPS] or [None]
    curves = [result.predict(table.points, groups=label) for label in labels]
    shared = shared_by(curves, table.laws, table.points)
    predicted = result.predict(table.X, groups=table.groups if result.groups else None)
    error = rms(predicted - table.truth) / (NOISE * rms(table.truth))
    right = shared == table.shared
    remark = f"{in_words(shared)} ({'right' if right else 'wrong'}); error {error:.2f}"
    return outline(result, remark, right=right, form=shared is not None, error=error)


def search(table: Table, options: Options, known: Options) -> Record:
    return assess(fit(table.X, table.y, **options, **known), table)


def refit(table: Table, options: Options, known: Options) -> Record:
    return assess(pystrech.refit(table.laws[0].text, table.X, table.y, **known), table)


def search_and_weigh(table: Table, options: Options, known: Options) -> Record:
    begin = time.perf_counter()
    result = fit(table.X, table.y, **options, **known)
    wall = time.perf_counter() - begin
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    status = "".join(Path(f"/proc/{process.pid}/status").read_text() for process in processes)
    peak = sum(map(int, re.findall(r"VmHWM:\s*(\d+)", status))) * 1024 / 1e6
    return assess(result, table) | {"wall": wall, "peak": peak}


def search_apart(table: Table, options: Options, known: Options) -> Record:
    """Search in a new process, so that the engine's start and its memory count."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(search_and_weigh, table, options, known).result()


def work(measure: Callable[..., Record], table: Table, options: Options) -> Callable[[], Record]:
    fitting, known = partial(measure, table, options), {"groups": table.groups}
    return partial(compare, fitting, known, table.laws[0].text, in_words(table.shared))


def cases(measure: Callable[..., Record], rounds: int, settings: Namespace) -> Iterator[Case]:
    """The forms in turn, in six groups of 15 rows. A coin decides which constants are shared."""
    for index, form in enumerate([*FORMS] * rounds):
        generator = generator_for(settings.seed, "sharing", str(index))
        shared = (generator.random(len(FORMS[form][3].split())) < 0.5).tolist()
        table = draw_table(form, shared, 6, 15, generator)
        yield f"{form}-{index}", work(measure, table, limits(settings, 3))


def many_cases(settings: Namespace) -> Iterator[Case]:
    generator = generator_for(settings.seed, "many groups")
    table = draw_table("cooling", [False, False, True], 1000, 20, generator)
    yield "cooling", work(search_apart, table, limits(settings, 30))


def figures(records: list[Record]) -> list[Figure]:
    title = "The law, with just the right constants shared"
    return [
        at_least(title, gather(records, "with", "right"), 0.9),
        Figure("The law, however its constants are shared", tally(gather(records, "with", "form"))),
        medians("The curves' error over the noise", records, "error"),
    ]


def many_figures(records: list[Record]) -> list[Figure]:
    grouped, pooled = (records[0][arm] for arm in ARMS)
    return [
        at_least("1,000 groups of 20 rows: the law, rightly shared", [grouped["right"]], 1.0),
        *(
            Figure(
                f"{title}, with groups (and without)",
                f"{grouped[key]:.0f} ({pooled[key]:.0f})",
                f"under {most}",
                grouped[key] < most,
            )
            for title, key, most in (
                ("Seconds, the engine's start included", "wall", SECONDS),
                ("Peak MB of Python and the engine", "peak", MEGABYTES),
            )
        ),
    ]


SHARING_SEARCHED = Part(partial(cases, search, 2), figures)
SHARING_REFITTED = Part(partial(cases, refit, 5), figures)
MANY_GROUPS = Part(many_cases, many_figures)
