"""The suites on which the search runs against the clock and beside its peers."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import fastsrb
import strogatz
from forms import Family, Form, judge_form
from laboratory_curves import curves
from search_suites import DEFAULT_OPERATORS
from trust_parts import family_of

import pystrech
from pystrech._reproduce.judge import Verdict, judge
from pystrech._reproduce.laws import LAWS
from pystrech._reproduce.problems import Problem, paper_problem


class Entry(NamedTuple):
    """A problem, and the test of whether the one formula that pystrech returns is its law."""

    problem: Problem
    accepts: Callable[[pystrech.Result, Problem], bool]


class Race(NamedTuple):
    """`entries` takes a seed and the authors' folder. `misses` are allowed, by seconds."""

    title: str
    entries: Callable[[int, Path | None], Iterator[Entry]]
    misses: dict[int, int]


def is_law(result: pystrech.Result, problem: Problem, within: float = 0.01) -> bool:
    return judge(result.expression, problem.law, problem.points, within=within) == Verdict.LAW


def has_form(law: Family, result: pystrech.Result, problem: Problem) -> bool:
    return judge_form(family_of(result), law, problem.points) != Form.OTHER


def _paper(seed: int, folder: Path | None) -> Iterator[Entry]:
    for law in LAWS.values():
        yield Entry(paper_problem(law, seed, folder=folder)[0]._replace(validation=None), is_law)


def _fastsrb(seed: int, folder: Path | None) -> Iterator[Entry]:
    return (Entry(problem, fastsrb.is_law) for problem in fastsrb.problems(seed))


def _strogatz(noise: float, seed: int, folder: Path | None) -> Iterator[Entry]:
    # Rates near zero are known only roughly, so it is the refit that decides.
    accepts = partial(is_law, within=float("inf") if noise else 0.01)
    return (Entry(problem, accepts) for problem in strogatz.problems(seed, noise))


def _curves(held_out: bool, seed: int, folder: Path | None) -> Iterator[Entry]:
    for curve in curves(seed, held_out=held_out):
        operators = (*DEFAULT_OPERATORS, "sin") if curve.oscillates else DEFAULT_OPERATORS
        law, points = curve.law.written(), curve.points[::3]
        problem = Problem(curve.name, law, curve.X, curve.y, None, operators, points)
        yield Entry(problem, partial(has_form, curve.law))


RACES = {
    "paper": Race("The paper's 71", _paper, {1: 1}),
    "fastsrb": Race("FastSRB", _fastsrb, {1: 13, 10: 6}),
    "strogatz-0": Race("Strogatz, exact", partial(_strogatz, 0.0), {1: 1, 10: 0}),
    "strogatz-0.1": Race("Strogatz, 0.1% noise", partial(_strogatz, 0.001), {1: 0}),
    "strogatz-1": Race("Strogatz, 1% noise", partial(_strogatz, 0.01), {1: 3, 10: 1}),
    "strogatz-10": Race("Strogatz, 10% noise", partial(_strogatz, 0.1), {1: 7, 10: 3}),
    "curves": Race("Laboratory curves", partial(_curves, False), {1: 7, 10: 5}),
    "curves-held-out": Race("Laboratory curves, held out", partial(_curves, True), {1: 5, 10: 1}),
}
