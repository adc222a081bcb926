"""Run the search benchmark for this checkout beside another, such as the last release.

    git worktree add ../released COMMIT
    python scripts/benchmark_beside.py ../released

The two solve the same problems at the same time, on one thread each, and one judge scores
both. Timings alternate on an otherwise idle machine, and each side's best counts. Give both a
system image or neither. The exit status is 1 if a suite loses more than one law, a timing is
over 10% worse, or a run fails. Each run is saved as it ends, and the same command resumes.
"""

import argparse
import statistics
import sys
from contextlib import closing
from functools import partial
from itertools import islice
from pathlib import Path

# This checkout's own package draws the problems and judges the answers, installed or not.
sys.path.insert(1, str(Path(__file__).resolve().parent.parent))

from checkouts import Checkout
from search_measures import ELUSIVE_LAW, REPOSITORY
from search_suites import SUITES, problems
from targets import ALLOWANCE, exit_if_short, standing
from trust_accepted import read_tables

from pystrech import PystrechError
from pystrech._reproduce.journal import Journal, Record
from pystrech._reproduce.judge import Verdict, judge
from pystrech._reproduce.machine import hardware
from pystrech._reproduce.problems import Problem, draw_problem, generator_for
from pystrech._reproduce.runner import FAILED, Run, execute

LAWS_THAT_MAY_BE_LOST = 1
SIDES = ("here", "there")
Sides = dict[str, Checkout]


def read_settings() -> argparse.Namespace:
    # The other checkout may lack the further operators.
    names = [*(name for name in SUITES if name != "operators"), *TIMINGS]
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folder", type=Path, help="the other checkout")
    add("--suites", default=",".join(names), help="some of %(default)s")
    add("--seed", type=int, default=0, help="of the problems and of the search")
    add("--time-limit", type=float, default=10.0, help="seconds a problem (default: 10)")
    add("--limit", type=int, help="only the first so many problems of each suite")
    add("--rounds", type=int, default=3, help="of each timing (default: 3)")
    add("--output", type=Path, default=Path("results/beside"), help="default: %(default)s")
    add(
        "--data",
        type=Path,
        default=REPOSITORY.parent / "shared" / "data",
        help="a folder with measured/accepted/ and the authors' paper71/; "
        "without the latter the 71 are drawn from the seed",
    )
    settings = parser.parse_args()
    settings.suites = settings.suites.split(",")
    if unknown := set(settings.suites) - set(names):
        parser.error(f"unknown suite {min(unknown)!r}; choose from {', '.join(names)}")
    if settings.rounds < 1:
        parser.error("--rounds must be at least 1")
    return settings


def solve(checkout: Checkout, problem: Problem, **options: float) -> Record:
    given = {"validation": problem.validation, "operators": problem.operators, "jobs": 1}
    reply = checkout.fit(problem.X, problem.y, **given, **options)
    return reply | {"verdict": judge(reply["expression"], problem.law, problem.points).value}


def suite_runs(name: str, sides: Sides, settings: argparse.Namespace) -> list[Run]:
    """The two sides' runs in turn, so that two lanes keep them abreast."""
    authors = settings.data / "paper71"
    folder = authors if name.startswith("paper") and authors.is_dir() else None
    time_limit = min(settings.time_limit, SUITES[name].time_limit)
    options = {"seed": settings.seed, "time_limit": time_limit}
    common = {"suite": name, "data": "authors" if folder else "drawn", **options}
    return [
        Run(
            f"{name} {problem.name} {side}",
            common | {"problem": problem.name, "side": side, "source": checkout.fingerprint},
            partial(solve, checkout, problem, **options),
        )
        for problem in islice(problems(name, settings.seed, folder), settings.limit)
        for side, checkout in sides.items()
    ]


def suite_line(name: str, records: list[Record]) -> tuple[str, bool]:
    """A row of the table, and whether this checkout has kept up."""
    by_side = [[r for r in records if r["side"] == side] for side in SIDES]
    here, there = ({r["problem"] for r in rs if r.get("verdict") == Verdict.LAW} for rs in by_side)
    medians = (statistics.median(r.get("seconds", 0.0) for r in rs) for rs in by_side)
    failed = sum(record["status"] == FAILED for record in records)
    met = len(there) - len(here) <= LAWS_THAT_MAY_BE_LOST and not failed
    return (
        f"| {name}, of {len(by_side[0])} | {len(here)} | {len(there)} "
        f"| {standing(met)}{f': {failed} runs failed' if failed else ''} "
        f"| {', '.join(f'{median:.2f}' for median in medians)} "
        f"| {' '.join(sorted(there - here))} | {' '.join(sorted(here - there))} |"
    ), met


def candidates_a_second(checkout: Checkout, settings: argparse.Namespace) -> float:
    problem = draw_problem(ELUSIVE_LAW, generator_for(settings.seed, "speed"), rows=20)
    fit = partial(checkout.fit, problem.X, problem.y, jobs=1, seed=settings.seed)
    fit(time_limit=0.5)  # Whatever is compiled on first use is no part of the rate.
    reply = fit(time_limit=settings.time_limit)
    return reply["work"] / reply["seconds"]


def median_answer_seconds(checkout: Checkout, settings: argparse.Namespace) -> float:
    """On the measured tables, with the default options but for the limit."""
    tables = islice(read_tables(settings.data / "measured" / "accepted"), settings.limit)
    fit = partial(checkout.fit, jobs=1, families=True, time_limit=settings.time_limit)
    return statistics.median(fit(table.X, table.y)["seconds"] for table in tables)


# The title of each timing, how to take it, and which of two figures is the better.
TIMINGS = {
    "speed": ("Candidates a second", candidates_a_second, max),
    "start": ("Cold start, seconds", lambda checkout, settings: checkout.start_seconds(), min),
    "answers": ("Median seconds on the measured tables", median_answer_seconds, min),
}


def time_both(name: str, sides: Sides, settings: argparse.Namespace, turn: int) -> Record:
    order = SIDES[::-1] if turn % 2 else SIDES
    return {"status": "done", **{side: TIMINGS[name][1](sides[side], settings) for side in order}}


def timing_line(name: str, records: list[Record]) -> tuple[str, bool]:
    """A row of the table, and whether this checkout has kept up."""
    title, _, better = TIMINGS[name]
    if errors := [record["error"] for record in records if record["status"] == FAILED]:
        return f"| {title} | | | {standing(False)}: {errors[0]} |", False
    here, there = (better(record[side] for record in records) for side in SIDES)
    met = (here / there if better is min else there / here) <= ALLOWANCE
    return f"| {title} | {here:.3g} | {there:.3g} | {here / there - 1:+.1%}: {standing(met)} |", met


def timing_runs(name: str, sides: Sides, settings: argparse.Namespace) -> list[Run]:
    labels = {"timing": name, "seed": settings.seed, "time_limit": settings.time_limit}
    labels["sources"] = [checkout.fingerprint for checkout in sides.values()]
    return [
        Run(name, labels | {"round": turn}, partial(time_both, name, sides, settings, turn))
        for turn in range(settings.rounds)
    ]


def compare(sides: Sides, settings: argparse.Namespace) -> None:
    journal = Journal(settings.output / "runs.jsonl")
    rows = {}
    for name in settings.suites:
        if name in SUITES:
            runs = suite_runs(name, sides, settings)
            rows[name] = suite_line(name, execute(runs, journal, jobs=2, retry_failed=True))
        else:
            runs = timing_runs(name, sides, settings)
            rows[name] = timing_line(name, execute(runs, journal, retry_failed=True))
        print(rows[name][0], file=sys.stderr)
    lines = []
    for header, group in (
        ("| Laws | Here | There | Target | Median s | Lost | Gained |", SUITES),
        ("| Timing | Here | There | Target |", TIMINGS),
    ):
        if body := [line for name, (line, _) in rows.items() if name in group]:
            lines += [header, "|---" * (header.count("|") - 1) + "|", *body, ""]
    lines += [f"{side.title()}: {c.folder} ({c.fingerprint})." for side, c in sides.items()]
    lines.append(f"Seed {settings.seed}, {settings.time_limit:g} s a problem. {hardware()}.")
    report = "\n".join(lines)
    (settings.output / "report.md").write_text(report + "\n")
    print(report)
    exit_if_short([name for name, (_, met) in rows.items() if not met])


def main() -> None:
    settings = read_settings()
    with closing(Checkout(REPOSITORY)) as here, closing(Checkout(settings.folder)) as there:
        compare({"here": here, "there": there}, settings)


if __name__ == "__main__":
    try:
        main()
    except PystrechError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command resumes.")
