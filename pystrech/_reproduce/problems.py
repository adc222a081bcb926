"""Data for a law: seeded in the paper's manner, or read from the authors' files."""

import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pystrech._errors import InputError
from pystrech._reproduce.formula import Array, Formula
from pystrech._reproduce.laws import Law

PAPER_OPERATORS = ("+", "-", "*", "/", "sqrt")
PAPER_ROWS = 10
PAPER_NOISE = 1e-4
JUDGED_POINTS = 300


class Problem(NamedTuple):
    """What a method is given, and the law and the new points that it is judged by."""

    name: str
    law: str
    X: Array
    y: Array
    validation: tuple[Array, Array] | None
    operators: tuple[str, ...]
    points: Array
    functions: tuple[str, ...] = ()


def generator_for(seed: int, *labels: str) -> np.random.Generator:
    """A stream of its own for each problem, whichever others are run."""
    return np.random.default_rng([seed, *(zlib.crc32(s.encode()) for s in labels)])


def draw_problem(
    law: Law,
    generator: np.random.Generator,
    *,
    rows: int = PAPER_ROWS,
    noise: float = PAPER_NOISE,
    operators: tuple[str, ...] = PAPER_OPERATORS,
) -> Problem:
    """Uniform points, each target times ``1 + noise * N(0, 1)``; no validation set."""
    X = law.draw(rows, generator)
    y = Formula(law.formula)(X) * (1 + noise * generator.standard_normal(rows))
    points = law.draw(JUDGED_POINTS, generator)
    return Problem(law.name, law.formula, X, y, None, operators, points)


def paper_problem(
    law: Law, seed: int, *, noisy: bool = True, folder: Path | None = None
) -> tuple[Problem, tuple[Array, Array]]:
    """Ten training rows with ten exact validation rows, and ten exact test rows.

    The rows are drawn from `seed`, or read from the authors' `folder` of problems.
    """
    generator = generator_for(seed, "paper", law.name)
    problem = draw_problem(law, generator, noise=PAPER_NOISE if noisy else 0.0)
    if folder is None:
        draws = [law.draw(PAPER_ROWS, generator) for _ in range(2)]
        validation, test = ((X, Formula(law.formula)(X)) for X in draws)
        return problem._replace(validation=validation), test
    names = ("trndata_with_noise" if noisy else "trndata", "valdata", "tstdata")
    (X, y), validation, test = (
        _read_rows(folder / law.name / f"{name}.txt", law) for name in names
    )
    return problem._replace(X=X, y=y, validation=validation), test


def _read_rows(path: Path, law: Law) -> tuple[Array, Array]:
    if not path.is_file():
        raise InputError(f"{path} is missing: expected the authors' problem folders")
    try:
        table = np.loadtxt(path, ndmin=2)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {error}") from error
    if table.shape[1] != len(law.ranges) + 1:
        raise InputError(
            f"{path} has {table.shape[1]} columns, but problem {law.name} has "
            f"{len(law.ranges)} inputs and a target"
        )
    return table[:, :-1], table[:, -1]
