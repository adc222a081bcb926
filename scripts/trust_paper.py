"""The paper's 71 problems: a clean law must still be called one."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from typing import Any

from search_suites import problems
from trust_parts import Case, Figure, Part, at_least, describe, search_options, tally

from pystrech._reproduce.journal import Record
from pystrech._reproduce.judge import Verdict, judge
from pystrech._reproduce.problems import Problem
from pystrech._reproduce.solve import fit_problem


def discover(problem: Problem, options: dict[str, Any]) -> Record:
    """Fit as the benchmarks of discovery do, without families."""
    result = fit_problem(problem, **options)
    found = judge(result.expression, problem.law, problem.points) == Verdict.LAW
    remark = "recovered" if found else "not recovered"
    return describe(result, problem.law) | {"found": found, "remark": remark}


def cases(settings: Namespace) -> Iterator[Case]:
    folder = settings.data / "paper71"
    source = "authors" if folder.is_dir() else "drawn"
    for problem in problems("paper", settings.seed, folder if folder.is_dir() else None):
        yield f"{source}-{problem.name}", partial(discover, problem, search_options(settings))


def figures(records: list[Record]) -> list[Figure]:
    rightly = [r["verdict"] == "law" and r["found"] for r in records]
    wrongly = [r["verdict"] == "law" and not r["found"] for r in records]
    return [
        at_least("Recovered, and called a law", rightly, 60 / 71),
        Figure("Another formula is called a law", tally(wrongly)),
    ]


PAPER = Part(cases, figures)
