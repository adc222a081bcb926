"""STreCH's progress, iteration by iteration, as in the paper's worked example."""

import re
from typing import Any

import pandas as pd

from pystrech._reproduce import figures
from pystrech._reproduce.experiment import Experiment, markdown
from pystrech._reproduce.journal import Record
from pystrech._reproduce.judge import Verdict, judge
from pystrech._reproduce.laws import Law
from pystrech._reproduce.problems import Problem
from pystrech._reproduce.runner import FAILED
from pystrech._reproduce.solve import describe, fit_problem

WORKED_EXAMPLE = "96"
# The paper's table, with x1, x2, x3 for its h, E_n, d: each incumbent and the time spent.
PUBLISHED = (
    ("c1*x1/x3", 75.33),
    ("c2*x1/(x2*x3)", 2.82),
    ("c3*x1/(x2*x3**2)", 68.39),
    ("c4*x1/(x2*x3**2)", 1.73),
    ("c5*x1**2/(x2*x3**2)", 26.24),
    ("c6*x1**2/(x2*x3**2)", 161.77),
)

_SHOWN = ["iteration", "expression", "train_mse", "seconds_spent", "nodes", "verdict"]
_COLUMNS = [
    "problem",
    *_SHOWN,
    "seconds",
    "distance_min",
    "distance_max",
    "fix_level",
    "node_limit",
]


def run(experiment: Experiment, laws: list[Law]) -> str:
    """Run STreCH at depth 3 on each law, and return the report."""
    plan = [experiment.plan(_solve, law, {"method": "strech", "max_depth": 3}) for law in laws]
    runs = experiment.execute(plan, ["steps"])
    finished = runs[runs["status"] != FAILED]
    steps = pd.DataFrame([step for trace in finished["steps"] for step in trace], columns=_COLUMNS)
    experiment.write_table("", runs.drop(columns="steps"))
    experiment.write_table("-steps", steps)

    sections = []
    for law, row in zip(laws, runs.to_dict("records"), strict=True):
        if row["status"] == FAILED:
            continue
        own = steps[steps["problem"] == row["problem"]]
        sections += [
            f"## Problem {law.name}: `{law.formula}`",
            markdown(own[_SHOWN].assign(expression=own["expression"].map(_rounded))),
            f"Returned {_rounded(row['expression'])} (verdict: {row['verdict']}) "
            f"after {row['seconds']:.1f} s, with status {row['status']}.",
        ]
        if law.name == WORKED_EXAMPLE:
            rows = [(k, f"`{text}`", f"{s:.2f}") for k, (text, s) in enumerate(PUBLISHED, 1)]
            table = pd.DataFrame(rows, columns=["iteration", "expression", "seconds_spent"])
            sections += ["In the paper:", markdown(table)]
    sections.append(_draw(experiment, steps))
    return experiment.report("STreCH's progress", sections, runs)


def _solve(problem: Problem, test: object, **options: Any) -> Record:
    result = fit_problem(problem, **options)
    steps, before = result.to_dict()["trace"], 0.0
    for step in steps:
        step["problem"] = int(problem.name)
        step["seconds_spent"], before = step["seconds"] - before, step["seconds"]
        step["verdict"] = judge(step["expression"], problem.law, problem.points).value
    return describe(result, problem) | {"steps": steps}


def _rounded(expression: str) -> str:
    short = re.sub(r"\d+\.\d+(e[-+]?\d+)?", lambda number: f"{float(number[0]):.5g}", expression)
    return f"`{short}`"


def _draw(experiment: Experiment, steps: pd.DataFrame) -> str:
    figure, [panel] = figures.panels("Training error of STreCH's incumbent", 1)
    for problem, rows in steps.groupby("problem", sort=False):
        panel.step(rows["seconds"], rows["train_mse"], "o-", where="post", label=f"law {problem}")
    found = steps[steps["verdict"] == Verdict.LAW.value]
    if len(found):
        panel.plot(found["seconds"], found["train_mse"], "k*", markersize=12, label="discovered")
    panel.set(xlabel="seconds", ylabel="mean squared error", yscale="log", xlim=(0, None))
    return figures.save(figure, experiment.path(".png"))
