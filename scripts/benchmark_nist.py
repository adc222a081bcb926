"""Refit NIST's 27 nonlinear regression problems from both published starts, and from none.

    python scripts/benchmark_nist.py [--data FOLDER] [--problems NAME,NAME]

The folder holds the .dat files of NIST's Statistical Reference Datasets. A fit counts if it
says "converged" and has the certified residual sum. The exit status is 1 if one from a
published start does not.
"""

import argparse
import re
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

# The checkout's own package is the one measured, installed or not.
sys.path.insert(1, str(Path(__file__).resolve().parent.parent))

import pystrech
from pystrech._formula.tree import Array
from pystrech._reproduce.machine import hardware, versions

DATA = Path(__file__).resolve().parents[2] / "shared/data/measured/nist"
PROBLEM_COUNT = 27
STARTS = ("start 1", "start 2", "no start")
TOLERANCE = 1e-8
CERTIFIED_DIGITS = 11


class Problem(NamedTuple):
    """One file. Each row of ``table`` has two starts, the certified value and its error."""

    formula: str
    X: dict[str, Array]
    y: Array
    table: dict[str, list[float]]
    residual_sum: float


def read_problem(path: Path) -> Problem:
    """Read a file, with its model in pystrech's spelling."""
    text = path.read_text()
    head, _, body = text.rpartition("Data:")
    names, *rows = body.splitlines()
    columns = dict(zip(names.split(), np.loadtxt(rows, unpack=True), strict=True))
    [(target, model)] = re.findall(r"\n +(y|log\[y\]) += (.*?)\+ +e\s", head, re.DOTALL)
    formula = " ".join(model.split()).translate(str.maketrans("[]", "()")).replace("arctan", "atan")
    table = {b: list(map(float, row.split())) for b, row in re.findall(r"\n +(b\d) =(.*)", head)}
    [residual_sum] = re.findall(r"Residual Sum of Squares: +(\S+)", head)
    y = columns.pop("y")
    return Problem(formula, columns, y if target == "y" else np.log(y), table, float(residual_sum))


def fit(problem: Problem, start: str) -> pystrech.Result:
    """Refit the problem from one of `STARTS`."""
    column = STARTS.index(start)
    values = {b: row[column] for b, row in problem.table.items() if start != "no start"}
    return pystrech.refit(problem.formula, problem.X, problem.y, start=values)


def is_reached(problem: Problem, result: pystrech.Result) -> bool:
    """Tell whether the result, evaluated afresh, has the certified residual sum."""
    distance = np.linalg.norm(result.predict(problem.X) - problem.y)
    # Lanczos1 has no noise: its residuals are only a few hundred times the rounding of a float.
    rounding = np.finfo(float).eps * np.linalg.norm(problem.y)
    certified = problem.residual_sum**0.5
    close = abs(distance - certified) <= TOLERANCE / 2 * certified + rounding
    return result.status == "converged" and bool(close)


def correct_digits(problem: Problem, result: pystrech.Result) -> tuple[float, float]:
    """Return the fewest correct digits among the values, and among the standard errors."""
    found = result.constants.loc[list(problem.table), ["value", "standard_error"]].to_numpy(float)
    certified = np.array(list(problem.table.values()))[:, 2:]
    worst = np.abs(found / certified - 1).max(axis=0)
    values, errors = -np.log10(np.maximum(worst, 10.0**-CERTIFIED_DIGITS))
    return values, errors


def main() -> int:
    """Print a row for each fit, and the summary."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--problems", help="names, separated by commas")
    arguments = parser.parse_args()
    paths = {path.stem: path for path in sorted(arguments.data.glob("*.dat"))}
    names = arguments.problems.split(",") if arguments.problems else list(paths)
    if not arguments.problems and len(paths) != PROBLEM_COUNT:
        parser.error(f"{arguments.data} has {len(paths)} .dat files, not {PROBLEM_COUNT}")
    if unknown := [name for name in names if name not in paths]:
        parser.error(f"{arguments.data} has no {unknown[0]}.dat")

    print(f"{hardware()}\n{versions()}\n")
    print("| Problem | From | Reached | Sum / certified | Digits: values | errors | Seconds |")
    print("|---|---|---|---|---|---|---|")
    reached = dict.fromkeys(STARTS, 0)
    for name in names:
        problem = read_problem(paths[name])
        for start in STARTS:
            result = fit(problem, start)
            success = is_reached(problem, result)
            reached[start] += success
            ratio = result.train_mse * len(problem.y) / problem.residual_sum
            values, errors = correct_digits(problem, result)
            print(
                f"| {name} | {start} | {'yes' if success else f'no ({result.status})'} "
                f"| {ratio:.9f} | {values:.1f} | {errors:.1f} | {result.seconds:.2f} |",
                flush=True,
            )
    print()
    for start, count in reached.items():
        print(f"{start}: {count} of {len(names)} reach the certified residual sum")
    return int(min(reached["start 1"], reached["start 2"]) < len(names))


if __name__ == "__main__":
    sys.exit(main())
