"""On tables with no law: the test R² and the size of the one formula returned, beside Operon's.

    pip install ".[peers]"
    python scripts/benchmark_regression.py

Both get one core and the same time, on three quarters of the rows. Operon gets standardised
columns, and chooses by its own description length. The exit status is 1 if pystrech's mean R² is
lower, or its formulas are larger.
"""

import argparse
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

# The checkout's own package is the one measured, installed or not.
sys.path.insert(1, str(Path(__file__).resolve().parent.parent))

import numpy as np
import pandas as pd
from fastsrb import nodes
from peers import operon_model
from search_suites import TRIGONOMETRIC_OPERATORS
from sklearn import datasets
from sklearn.metrics import r2_score
from sklearn.model_selection import train_test_split
from sklearn.preprocessing import StandardScaler
from targets import exit_if_short

import pystrech
from pystrech._reproduce.experiment import markdown
from pystrech._reproduce.formula import Array
from pystrech._reproduce.journal import Journal, Record
from pystrech._reproduce.machine import engine_fingerprint, hardware
from pystrech._reproduce.runner import Run, execute

Table = tuple[Array, Array]


def first_column(X: Array) -> Table:
    return X[:, 1:], X[:, 0]


# Friedman's noise is his own: a third of the signal for the second and third functions.
TABLES: dict[str, Callable[[], Table]] = {
    "diabetes": partial(datasets.load_diabetes, return_X_y=True, scaled=False),
    "wine, alcohol": lambda: first_column(datasets.load_wine().data),
    "iris, sepal length": lambda: first_column(datasets.load_iris().data),
    "friedman-1": partial(datasets.make_friedman1, 400, noise=1.0, random_state=0),
    "friedman-2": partial(datasets.make_friedman2, 400, noise=125.0, random_state=0),
    "friedman-3": partial(datasets.make_friedman3, 400, noise=0.1, random_state=0),
}


def with_auto(train: Table, X: Array, seconds: int, seed: int) -> tuple[Array, str]:
    options = {"operators": TRIGONOMETRIC_OPERATORS, "time_limit": seconds, "seed": seed}
    result = pystrech.fit(*train, jobs=1, **options)
    return result.predict(X), result.expression


def with_operon(train: Table, X: Array, seconds: int, seed: int) -> tuple[Array, str]:
    inputs, (mean, scatter) = StandardScaler().fit(train[0]), (train[1].mean(), train[1].std())
    model = operon_model(TRIGONOMETRIC_OPERATORS, seconds, seed)
    model.fit(np.asfortranarray(inputs.transform(train[0])), (train[1] - mean) / scatter)
    names = [f"x{j + 1}" for j in range(X.shape[1])]
    formula = model.get_model_string(model.model_, 6, names).replace("^", "**")
    return mean + scatter * model.predict(np.asfortranarray(inputs.transform(X))), formula


TOOLS = {"auto": with_auto, "operon": with_operon}


def measure(tool: str, table: str, seconds: int, split: int) -> Record:
    X, new_X, y, new_y = train_test_split(*TABLES[table](), random_state=split)
    values, formula = TOOLS[tool]((X, y), new_X, seconds, split)
    r2 = r2_score(new_y, np.where(np.isfinite(values), values, y.mean()))
    return {"status": "done", "r2": r2, "nodes": nodes(formula), "expression": formula}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--time-limit", type=int, default=5, help="seconds (default: 5)")
    parser.add_argument("--splits", type=int, default=3, help="of each table (default: 3)")
    parser.add_argument("--output", type=Path, default=Path("results/regression"))
    settings = parser.parse_args()
    runs = [
        Run(
            f"{tool} {table} {split}",
            {"tool": tool, "table": table, "split": split, "time_limit": settings.time_limit}
            | {"engine": engine_fingerprint() if tool == "auto" else None},
            partial(measure, tool, table, settings.time_limit, split),
        )
        for table in TABLES
        for split in range(settings.splits)
        for tool in TOOLS
    ]
    records = pd.DataFrame(execute(runs, Journal(settings.output / "runs.jsonl")))
    medians = records.pivot_table(["r2", "nodes"], "table", "tool", "median", sort=False)
    medians.columns = [f"{figure}, {tool}" for figure, tool in medians.columns]
    mean = medians.loc["mean"] = medians.mean()
    report = f"{markdown(medians.reset_index())}\n\nMedians of the splits. {hardware()}."
    (settings.output / "report.md").write_text(report + "\n")
    print(report)
    exit_if_short(
        ["R²"] * bool(mean["r2, auto"] < mean["r2, operon"])
        + ["size"] * bool(mean["nodes, auto"] >= mean["nodes, operon"])
    )


if __name__ == "__main__":
    main()
