"""Measure how many laws ``method="auto"`` returns, and how fast, beside the targets.

    python scripts/benchmark_search.py
    python scripts/benchmark_search.py --suites trees,physics --seed 3 --limit 10

Each problem is saved as it ends, and the same command resumes. Results are reused only
while the settings and the engine's source stay the same. The exit status is 1 if any
figure is short of its target.
"""

import argparse
import math
import statistics
import sys
from functools import partial
from itertools import islice
from pathlib import Path

# The checkout's own package is the one measured, installed or not.
sys.path.insert(1, str(Path(__file__).resolve().parent.parent))

import pandas as pd
from search_measures import MEASURES, REPOSITORY
from search_suites import SUITES, problems
from targets import exit_if_short, standing

from pystrech._asking.options import available_cores
from pystrech._reproduce.formula import called
from pystrech._reproduce.journal import Journal, Record
from pystrech._reproduce.judge import Verdict
from pystrech._reproduce.machine import engine_fingerprint, hardware, versions
from pystrech._reproduce.runner import Run, execute
from pystrech._reproduce.solve import solve


def read_settings() -> argparse.Namespace:
    names = [*SUITES, *MEASURES]
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--suites", default=",".join(names), help="some of %(default)s")
    add("--seed", type=int, default=0, help="of the problems and of the search")
    add("--time-limit", type=float, default=10.0, help="seconds a problem (default: 10)")
    add("--jobs", type=int, default=min(2, available_cores()), help="threads (default: 2)")
    add("--limit", type=int, help="only the first so many problems of each suite")
    add("--output", type=Path, default=Path("results/search"), help="default: %(default)s")
    add(
        "--data",
        type=Path,
        default=REPOSITORY.parent / "shared" / "data",
        help="a folder with the authors' paper71/ and measured/ai_descartes/; "
        "without them the 71 are drawn from the seed and 'measured' is left out",
    )
    settings = parser.parse_args()
    settings.suites = settings.suites.split(",")
    if unknown := set(settings.suites) - set(names):
        parser.error(f"unknown suite {min(unknown)!r}; choose from {', '.join(names)}")
    return settings


def suite_runs(name: str, settings: argparse.Namespace) -> list[Run]:
    authors = settings.data / "paper71"
    folder = authors if name.startswith("paper") and authors.is_dir() else None
    options = {
        "seed": settings.seed,
        "jobs": settings.jobs,
        "time_limit": min(settings.time_limit, SUITES[name].time_limit),
    }
    common = {"data": "authors" if folder else "drawn", "engine": engine_fingerprint(), **options}
    return [
        Run(
            f"{name} {problem.name}",
            {"suite": name, "problem": problem.name, "law": problem.law, **common},
            partial(solve, problem, **options),
        )
        for problem in islice(problems(name, settings.seed, folder), settings.limit)
    ]


def miss(record: Record) -> str | None:
    """How to list a problem among those missed, or None if its law was found."""
    problem = record["problem"]
    if record.get("verdict") != Verdict.LAW:
        return problem
    # Many functions can be spelt with the default operators, which would prove nothing.
    function = problem.partition("-")[0]
    if record["suite"] == "operators" and function not in called(record["expression"]):
        return f"{problem} (found without {function})"
    return None


def suite_line(name: str, records: list[Record]) -> tuple[str, bool]:
    """A row of the table, and whether the suite met its target."""
    suite, total = SUITES[name], len(records)
    missed = list(filter(None, map(miss, records)))
    found = total - len(missed)
    needed = math.ceil(suite.target * total - 1e-9)
    target = f"{needed} ({suite.target:.0%}): {standing(found >= needed)}"
    seconds = [r["seconds"] for r in records if "seconds" in r] or [math.nan]
    return (
        f"| {name}: {suite.title}, {suite.rows} rows, {records[0]['data']} "
        f"| {found}/{total} ({found / total:.0%}) | {target} "
        f"| {statistics.median(seconds):.2f} | {max(seconds):.2f} | {' '.join(missed)} |"
    ), found >= needed


def take_measure(name: str, settings: argparse.Namespace) -> Record:
    figure, met = MEASURES[name][0](settings)
    return {"status": "done", "figure": figure, "met": bool(met)}


def measure_line(name: str, settings: argparse.Namespace, journal: Journal) -> tuple[str, bool]:
    """A row of the table, and whether the measure met its target."""
    if name == "measured" and not (settings.data / "measured").is_dir():
        return f"| {name} | not run: there is no {settings.data / 'measured'} | |", True
    labels = {key: getattr(settings, key) for key in ("seed", "jobs", "time_limit", "limit")}
    labels |= {"measure": name, "target": MEASURES[name][1], "engine": engine_fingerprint()}
    run = Run(name, labels, partial(take_measure, name, settings))
    if name == "start":  # It depends on the cache as it is now, so it is never reused.
        record = run.work()
    else:
        [record] = execute([run], journal, retry_failed=True)
    figure, met = record.get("figure") or record["error"], record.get("met", False)
    return f"| {name} | {figure} | {MEASURES[name][1]}: {standing(met)} |", met


def main() -> None:
    settings = read_settings()
    journal = Journal(settings.output / "runs.jsonl")
    lines, records, short = [], [], []
    if suites := [name for name in settings.suites if name in SUITES]:
        lines += ["| Suite | Laws | Target | Median s | Longest s | Missed |", "|---" * 6 + "|"]
        for name in suites:
            outcomes = execute(suite_runs(name, settings), journal, retry_failed=True)
            line, met = suite_line(name, outcomes)
            lines.append(line)
            short += [] if met else [name]
            records += outcomes
        pd.DataFrame(records).to_csv(settings.output / "problems.csv", index=False)
        lines.append("")
    if measures := [name for name in settings.suites if name in MEASURES]:
        lines += ["| Measure | Result | Target |", "|---" * 3 + "|"]
        for name in measures:
            line, met = measure_line(name, settings, journal)
            lines.append(line)
            short += [] if met else [name]
        lines.append("")
    lines.append(
        f"Seed {settings.seed}, {settings.time_limit:g} s a problem, {settings.jobs} threads. "
        f"{hardware()}. {versions()}."
    )
    report = "\n".join(lines)
    (settings.output / "report.md").write_text(report + "\n")
    print(report)
    exit_if_short(short)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command resumes.")
