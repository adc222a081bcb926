"""One fit of one problem, as a record for the journal."""

from typing import Any

import pystrech
from pystrech._errors import EngineError
from pystrech._reproduce.formula import written_out
from pystrech._reproduce.journal import Record
from pystrech._reproduce.judge import judge
from pystrech._reproduce.machine import hardware, versions
from pystrech._reproduce.problems import Problem


def fit_problem(problem: Problem, **options: Any) -> "pystrech.Result":
    """Fit through the public interface. A fit that was cut short is no measurement."""
    if options.get("method", "auto") == "auto":
        options["families"] = False  # A law taken from a list is not discovered.
    if problem.functions:
        options["functions"] = problem.functions
    result = pystrech.fit(
        problem.X,
        problem.y,
        validation=problem.validation,
        operators=problem.operators,
        **options,
    )
    if result.status in ("engine_failed", "interrupted"):
        raise EngineError(f"the solve ended early, with status {result.status}")
    return result


def describe(result: "pystrech.Result", problem: Problem) -> Record:
    """What every experiment keeps of a result."""
    formula = written_out(result.expression, problem.functions)
    return {
        "status": result.status,
        "seconds": result.seconds,
        "verdict": judge(formula, problem.law, problem.points).value,
        "expression": result.expression,
        "size": result.size,
        "train_mse": result.train_mse,
        "validation_mse": result.validation_mse,
        "backend": result.backend,
        "hardware": hardware(),
        "versions": versions(),
    }


def solve(problem: Problem, **options: Any) -> Record:
    """Fit, and judge the formula that is returned."""
    return describe(fit_problem(problem, **options), problem)
