"""Search with some families of moves switched off, which no public option does."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

from pystrech import _engine
from pystrech._reproduce.journal import Record
from pystrech._reproduce.judge import Verdict, judge
from pystrech._reproduce.problems import Problem
from pystrech._reproduce.solve import fit_problem

MOVES = (
    "reductions",
    "variations",
    "offsets",
    "rearrangements",
    "terms",
    "grafts",
    "inverse_grafts",
    "pairs",
    "sweeps",
    "power_laws",
    "power_law_pairs",
    "inversion",
    "shaking",
    "focusing",
    "shapes",
    "waves",
    "symmetries",
)


@contextmanager
def without_moves(moves: Sequence[str]) -> Iterator[None]:
    """Within this block, every fit asks the engine to leave out `moves`."""
    run = _engine.run

    def run_without(request: dict[str, Any], **route: Any) -> dict[str, Any]:
        if "options" in request:
            request = request | {"options": request["options"] | {"without_moves": list(moves)}}
        return run(request, **route)

    with patch.object(_engine, "run", run_without if moves else run):
        yield


def search_without(moves: Sequence[str], problem: Problem, most: int, seed: int) -> Record:
    """Whether the law is found within `most` candidates, and after how much work.

    A search tells its work only as it ends, but it repeats exactly. So it is made again with
    twice the work until it returns the law.
    """
    limit = 1
    while True:
        with without_moves(moves):
            result = fit_problem(problem, jobs=1, time_limit=None, work_limit=limit, seed=seed)
        found = judge(result.expression, problem.law, problem.points) == Verdict.LAW
        if found or result.status == "converged" or result.work >= most:
            return {
                "status": result.status,
                "found": found,
                "work": result.work,
                "seconds": result.seconds,
                "expression": result.expression,
            }
        limit = min(2 * result.work, most)
