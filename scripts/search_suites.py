"""Seeded problems for the search benchmark: `problems(suite, seed)` yields them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from search_held_out import HELD_OUT_PHYSICS, HELD_OUT_TEXTBOOK
from search_laws import FUNCTIONS, OPERATORS, PHYSICS, TEXTBOOK

from pystrech._reproduce.formula import Formula, called, written_out
from pystrech._reproduce.laws import LAWS, Law
from pystrech._reproduce.problems import (
    PAPER_NOISE,
    PAPER_OPERATORS,
    Problem,
    draw_problem,
    generator_for,
    paper_problem,
)

# No suite tells the search that a law needs fewer operators than its default seven.
DEFAULT_OPERATORS = (*PAPER_OPERATORS, "exp", "log")
TRIGONOMETRIC_OPERATORS = (*DEFAULT_OPERATORS, "sin", "cos")
RANDOM_TREES = 60

Generator = np.random.Generator


def substitute(formula: str, columns: list[str]) -> str:
    """The formula with ``x1``, ``x2``, ... replaced by the texts in `columns`."""
    return re.sub(r"x([0-9]+)", lambda match: columns[int(match[1]) - 1], formula)


def shuffled(law: Law, generator: Generator, irrelevant: int = 0) -> Law:
    """The law with its columns, and some that it ignores, in a random order."""
    ranges = law.ranges + ((1.0, 5.0),) * irrelevant
    order = generator.permutation(len(ranges))
    formula = substitute(law.formula, [f"x{j + 1}" for j in np.argsort(order)])
    return Law(law.name, formula, tuple(ranges[j] for j in order))


def rescaled(law: Law, generator: Generator) -> Law:
    """The law with one more column, and each column and the target scaled by 1e±12."""
    law = shuffled(law, generator, irrelevant=1)
    target, *scales = (10 ** generator.uniform(-12, 12, len(law.ranges) + 1)).tolist()
    columns = [f"(x{j + 1}/{scale!r})" for j, scale in enumerate(scales)]
    ranges = tuple((a * s, b * s) for (a, b), s in zip(law.ranges, scales, strict=True))
    return Law(law.name, f"{target!r}*({substitute(law.formula, columns)})", ranges)


def _grow(depth: int, inputs: int, generator: Generator, *, leading: bool) -> str:
    """A random tree. One path, the leading one, has the full depth and ends in a column."""
    if depth == 0 or (not leading and generator.random() < 0.3):
        if leading or generator.random() < 0.7:
            return f"x{generator.integers(inputs) + 1}"
        return f"({generator.choice([-1, 1]) * generator.uniform(0.3, 3):.3f})"
    operator = generator.choice(PAPER_OPERATORS, p=[0.22, 0.22, 0.22, 0.22, 0.12])
    first = _grow(depth - 1, inputs, generator, leading=leading)
    if operator == "sqrt":
        return f"sqrt({first})"
    second = _grow(depth - 1, inputs, generator, leading=False)
    while second == first and operator in "-/":
        second = _grow(depth - 1, inputs, generator, leading=False)
    left, right = generator.permutation([first, second])
    return f"({left} {operator} {right})"


def random_law(index: int, generator: Generator) -> Law:
    """A tree of depth 3 or 4 that has a constant, varies with two columns and is finite.

    Each column is positive, negative or crosses zero. Poles may lie within the ranges.
    """
    depth, inputs = 3 + index % 2, int(generator.integers(2, 5))
    spans = ((-3.0, 3.0), (-3.0, 3.0), (0.5, 4.0), (-4.0, -0.5))
    ranges = tuple(spans[k] for k in generator.integers(len(spans), size=inputs))
    while True:
        text = _grow(depth, inputs, generator, leading=True)
        law, formula = Law(f"depth{depth}-{index}", text, ranges), Formula(text)
        X = law.draw(5000, generator)
        values = formula(X)
        if not (formula.is_constant.any() and np.isfinite(values).all()):
            continue
        mixed = (np.where(np.arange(inputs) == j, X[::-1], X) for j in range(inputs))
        if sum(not np.allclose(formula(other), values) for other in mixed) >= 2:
            return law


def _random_laws(seed: int) -> list[Law]:
    return [
        random_law(index, generator_for(seed, "tree", str(index))) for index in range(RANDOM_TREES)
    ]


def _four_input_laws(seed: int) -> list[Law]:
    return [law for law in LAWS.values() if len(law.ranges) == 4]


@dataclass(frozen=True)
class Suite:
    """One row of the benchmark's table. `target` is the least share of laws that passes."""

    title: str
    target: float
    rows: int
    laws: Callable[[int], list[Law]] = lambda seed: list(LAWS.values())
    disguise: Callable[[Law, Generator], Law] = lambda law, generator: law
    noise: float = PAPER_NOISE
    operators: tuple[str, ...] = DEFAULT_OPERATORS
    time_limit: float = float("inf")


_PHYSICS_SUITE = Suite(
    "Physics with exp, log, sin, cos",
    38 / 42,
    30,
    lambda seed: list(PHYSICS.values()),
    operators=TRIGONOMETRIC_OPERATORS,
)
_TEXTBOOK_SUITE = Suite(
    "Textbook benchmarks",
    48 / 50,
    30,
    lambda seed: list(TEXTBOOK.values()),
    operators=(*TRIGONOMETRIC_OPERATORS, "pow"),
)

SUITES = {
    "paper": Suite("The paper's 71, with validation", 70 / 71, 10),
    "paper-1s": Suite("The same, within 1 s", 70 / 71, 10, time_limit=1.0),
    "shuffled": Suite("Ten new points, shuffled", 69 / 71, 10, disguise=shuffled),
    "units": Suite("Columns rescaled at random, one spare", 70 / 71, 20, disguise=rescaled),
    "noisy": Suite("1% noise", 67 / 71, 50, noise=1e-2),
    "trees": Suite("Random trees of depth 3 and 4", 59 / 60, 20, _random_laws),
    "physics": _PHYSICS_SUITE,
    "textbook": _TEXTBOOK_SUITE,
    "physics-held-out": replace(
        _PHYSICS_SUITE,
        title="Physics, held out",
        target=38 / 40,
        laws=lambda seed: list(HELD_OUT_PHYSICS.values()),
    ),
    "textbook-held-out": replace(
        _TEXTBOOK_SUITE,
        title="Textbook benchmarks, held out",
        target=35 / 37,
        laws=lambda seed: list(HELD_OUT_TEXTBOOK.values()),
    ),
    "wide": Suite(
        "30 columns, of which 4 matter",
        1.0,
        200,
        _four_input_laws,
        partial(shuffled, irrelevant=26),
    ),
    "operators": Suite("Further functions, exact", 1.0, 40, lambda seed: list(OPERATORS.values())),
}


def _with_own_functions(law: Law, generator: Generator, suite: Suite) -> Problem:
    """Exact rows, and the functions that the law calls beside the suite's operators."""
    names = called(law.formula)
    functions = tuple(text for name, text in FUNCTIONS.items() if name in names)
    added = sorted(names - {*suite.operators, *FUNCTIONS})
    plain = replace(law, formula=written_out(law.formula, functions))
    problem = draw_problem(plain, generator, rows=suite.rows, noise=0.0)
    return problem._replace(operators=(*suite.operators, *added), functions=functions)


def problems(name: str, seed: int = 0, data: Path | None = None) -> Iterator[Problem]:
    """Yield the problems of one suite.

    `data` is the authors' folder of problems, which the two paper suites then read.
    """
    suite = SUITES[name]
    for law in suite.laws(seed):
        generator = generator_for(seed, name, law.name)
        if name == "operators":
            yield _with_own_functions(law, generator, suite)
            continue
        if name.startswith("paper"):
            problem, _ = paper_problem(law, seed, folder=data)
        else:
            disguised = suite.disguise(law, generator)
            problem = draw_problem(disguised, generator, rows=suite.rows, noise=suite.noise)
        yield problem._replace(operators=suite.operators)
