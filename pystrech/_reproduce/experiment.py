"""What the three experiments share: their settings, their runs and their report."""

import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from pystrech._asking.options import available_cores, check_jobs
from pystrech._errors import InputError
from pystrech._reproduce.journal import Journal, Record
from pystrech._reproduce.laws import LAWS, Law
from pystrech._reproduce.problems import PAPER_NOISE, paper_problem
from pystrech._reproduce.runner import FAILED, Run, execute
from pystrech._result.storage import write_atomically

_COMMON_COLUMNS = ("status", "seconds", "verdict", "expression", "size", "train_mse")
_LAST_COLUMNS = ("error", "backend", "hardware", "versions")


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """One command's settings. Its files in `output` all begin with its `name`."""

    name: str
    time_limit: float
    output: Path
    seed: int
    data: Path | None
    jobs: int
    scheduler: str | None
    retry_failed: bool

    def __post_init__(self) -> None:
        if not 0 < self.time_limit < math.inf:
            raise InputError(f"--time-limit must be above zero and finite, not {self.time_limit}")

    @property
    def lanes(self) -> int:
        """How many runs are made at once on this machine."""
        return check_jobs(self.jobs) or available_cores()

    def path(self, suffix: str) -> Path:
        """The experiment's file that ends in `suffix`."""
        return self.output / f"{self.name}{suffix}"

    def plan(
        self,
        solver: Callable[..., Record],
        law: Law,
        options: Record,
        *,
        noisy: bool = True,
        **labels: Any,
    ) -> Run:
        """A run of ``solver(problem, test, **options)`` on one core."""
        problem, test = paper_problem(law, self.seed, noisy=noisy, folder=self.data)
        limits = {"time_limit": self.time_limit, "seed": self.seed}
        return Run(
            " ".join(["problem", law.name, *map(str, labels.values())])
            + ("" if noisy else ", noiseless"),
            {
                "problem": int(law.name),
                "depth": law.depth,
                "noise": PAPER_NOISE if noisy else 0.0,
                **labels,
                "options": ", ".join(f"{key}={value}" for key, value in options.items()),
                **limits,
                "data": "authors" if self.data else "drawn",
            },
            partial(solver, problem, test, **options, **limits, jobs=1),
        )

    def execute(self, runs: Sequence[Run], columns: Sequence[str]) -> pd.DataFrame:
        """Make or recall the runs: a row for each, with `columns` besides the usual ones."""
        lanes, journal = self.lanes, Journal(self.path(".jsonl"))
        cost = len(runs) * self.time_limit
        worst = f"{cost / 3600:.1f} core-hours" if cost >= 3600 else f"{cost / 60:.1f} core-minutes"
        print(
            f"Runs: {len(runs)}, of up to {self.time_limit:g} s; {worst} at most.", file=sys.stderr
        )
        records = execute(
            runs, journal, jobs=lanes, scheduler=self.scheduler, retry_failed=self.retry_failed
        )
        names = [*runs[0].labels, *_COMMON_COLUMNS, *columns, *_LAST_COLUMNS]
        return pd.DataFrame(records, columns=names)

    def write_table(self, suffix: str, table: pd.DataFrame) -> None:
        """Write a CSV file."""
        write_atomically(self.path(f"{suffix}.csv"), table.to_csv(index=False))

    def report(self, title: str, sections: Sequence[str], runs: pd.DataFrame) -> str:
        """Write the report, with failures, settings, hardware and versions, and return it."""
        failed = runs[runs["status"] == FAILED]
        parts = [f"# {title}", *sections]
        if len(failed):
            parts += [
                f"## Failed runs\n\n{len(failed)} of {len(runs)}; `--retry-failed` repeats them.",
                markdown(failed[["problem", "noise", "options", "error"]]),
            ]
        source = "the authors' files" if self.data else "drawn from the seed"
        problems = sorted(set(runs["problem"]))
        listed = ", ".join(map(str, problems)) if len(problems) < len(LAWS) else f"all {len(LAWS)}"
        facts = [
            f"Problems: {listed}",
            f"Seed: {self.seed}; data: {source}",
            f"Runs: {len(runs)}, on one core each, with a limit of {self.time_limit:g} s; "
            f"{runs['seconds'].sum():.0f} s in all",
            *(
                f"{name}: {value}"
                for name, column in (
                    ("Hardware", "hardware"),
                    ("Versions", "versions"),
                    ("Back end", "backend"),
                )
                for value in runs[column].dropna().unique()
            ),
        ]
        parts += ["## Conditions", "\n".join(f"- {fact}" for fact in facts)]
        text = "\n\n".join(parts) + "\n"
        write_atomically(self.path(".md"), text)
        return text


def markdown(table: pd.DataFrame) -> str:
    """The table in Markdown, aligned so that it also reads as plain text."""

    def cell(value: Any) -> str:
        if pd.isna(value):
            return "-"
        if isinstance(value, float):
            return f"{value:.0f}" if 100 <= value < 1e9 else f"{value:.3g}"
        return str(value).replace("|", r"\|")

    rows = [list(map(cell, row)) for row in (tuple(table.columns), *table.itertuples(index=False))]
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows)


def out_of(count: int, total: int) -> str:
    """A count with its share, as in ``13/22 (59.1%)``."""
    return f"{count}/{total} ({count / total:.1%})" if total else "-"
