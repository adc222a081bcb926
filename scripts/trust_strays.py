"""Mistyped rows must be set aside and named, and no others."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, zip_longest
from typing import Any

import numpy as np
from search_suites import DEFAULT_OPERATORS
from trust_curves import EVERYDAY
from trust_lines import LINES
from trust_paper import PAPER, discover
from trust_parts import Case, Figure, Part, at_least, search_options, tally

from pystrech._reproduce.formula import Formula
from pystrech._reproduce.journal import Record
from pystrech._reproduce.laws import LAWS, Law
from pystrech._reproduce.problems import Problem, draw_problem, generator_for

ROWS = 30
BAD_ROWS = 2
# A slip that moves a row less than this from the law is drawn again.
LEAST_SLIP = 0.01
CLEAN_SHARE = 0.02


def _retyped(value: float, change: Callable[[str, str], str]) -> float:
    """The number with its first two digits changed."""
    text = f"{abs(value):.15e}"
    first, second = change(text[0], text[2])
    return float(np.copysign(float(f"{first}.{second}{text[3:]}"), value))


TYPOS: dict[str, Callable[[float], float]] = {
    "point too far right": lambda value: value * 10,
    "point too far left": lambda value: value / 10,
    "wrong sign": lambda value: -value,
    "digits swapped": lambda value: _retyped(value, lambda a, b: b + a),
    "wrong digit": lambda value: _retyped(value, lambda a, b: f"{int(a) % 9 + 1}{b}"),
    "zero for a gap": lambda value: 0.0,
}


def clean_problem(law: Law, seed: int) -> Problem:
    generator = generator_for(seed, "thirty rows", law.name)
    return draw_problem(law, generator, rows=ROWS, operators=DEFAULT_OPERATORS)


def mistyped(problem: Problem, seed: int) -> tuple[Problem, dict[int, str]]:
    """The problem with slips in `BAD_ROWS` rows, and what each was. One in six is in an input."""
    generator = generator_for(seed, "typos", problem.name)
    table, law, slips = np.column_stack([problem.X, problem.y]), Formula(problem.law), {}
    inputs = problem.X.shape[1]
    for row in generator.choice(len(table), BAD_ROWS, replace=False).tolist():
        while row not in slips:
            kind, cells = str(generator.choice(list(TYPOS))), table[row].copy()
            column = int(generator.integers(inputs)) if generator.random() < 1 / 6 else inputs
            cells[column] = TYPOS[kind](cells[column])
            [expected] = law(cells[None, :-1])
            if np.isfinite(expected) and abs(cells[-1] - expected) > LEAST_SLIP * abs(expected):
                table[row] = cells
                slips[row] = f"{kind} in {'y' if column == inputs else f'x{column + 1}'}"
    return problem._replace(X=table[:, :-1], y=table[:, -1]), slips


def measure(law: Law, options: dict[str, Any]) -> Record:
    problem, slips = mistyped(clean_problem(law, options["seed"]), options["seed"])
    record = discover(problem, options)
    listed = "; ".join(f"row {row}: {slip}" for row, slip in sorted(slips.items()))
    named = sorted(record["outliers"]) == sorted(slips)
    return record | {"named": named, "remark": f"{record['remark']}; {listed}"}


def typo_cases(settings: Namespace) -> Iterator[Case]:
    for law in LAWS.values():
        yield f"mistyped-{law.name}", partial(measure, law, search_options(settings))


def typo_figures(records: list[Record]) -> list[Figure]:
    both = [r["found"] and r["named"] for r in records]
    return [
        at_least("Recovered, with just the two bad rows named", both, 0.9),
        Figure("Recovered", tally([r["found"] for r in records])),
    ]


def clean_cases(settings: Namespace) -> Iterator[Case]:
    """The same tables without their slips, and in turn those of the other parts, run once."""
    options = search_options(settings)
    own = (
        (f"clean-{law.name}", partial(discover, clean_problem(law, settings.seed), options))
        for law in LAWS.values()
    )
    others = (part.cases(settings) for part in (EVERYDAY, LINES, PAPER))
    return filter(None, chain.from_iterable(zip_longest(own, *others)))


def clean_figures(records: list[Record]) -> list[Figure]:
    flags = [bool(record["outliers"]) for record in records]
    met = sum(flags) < CLEAN_SHARE * len(flags)
    return [Figure("Tables with a row set aside", tally(flags), f"under {CLEAN_SHARE:.0%}", met)]


MISTYPED = Part(typo_cases, typo_figures)
CLEAN = Part(clean_cases, clean_figures)
