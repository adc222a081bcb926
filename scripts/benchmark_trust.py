"""Measure how far an answer on measured data can be trusted, beside the targets.

    python scripts/benchmark_trust.py
    python scripts/benchmark_trust.py --suites curves,walks --seed 3 --limit 20

It lists each formula returned beside the truth, and then the figures. Each table is saved as
it ends, and the same command resumes while the source stays the same. The exit status is 1 if
any figure is short of its target.
"""

import argparse
import sys
from itertools import islice
from pathlib import Path

# The checkout's own package is the one measured, installed or not.
sys.path.insert(1, str(Path(__file__).resolve().parent.parent))

from checkouts import source_fingerprint
from search_measures import REPOSITORY
from targets import exit_if_short, standing
from trust_accepted import ACCEPTED
from trust_curves import EVERYDAY, UNAIDED, UNCOMMON
from trust_lines import LINES
from trust_paper import PAPER
from trust_parts import TIME_LIMIT, Figure, at_most
from trust_strays import CLEAN, MISTYPED
from trust_walks import WALKS

from pystrech import PystrechError
from pystrech._asking.options import available_cores
from pystrech._reproduce.journal import Journal, Record
from pystrech._reproduce.machine import hardware, versions
from pystrech._reproduce.runner import FAILED, Run, execute

PARTS = {
    "accepted": ACCEPTED,
    "curves": EVERYDAY,
    "uncommon": UNCOMMON,
    "unaided": UNAIDED,
    "walks": WALKS,
    "lines": LINES,
    "typos": MISTYPED,
    "paper": PAPER,
    "clean": CLEAN,
}


def read_settings() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--suites", default=",".join(PARTS), help="some of %(default)s")
    add("--seed", type=int, default=0, help="of the tables and of the search")
    add("--limit", type=int, help="only the first so many tables of each suite")
    add("--jobs", type=int, default=available_cores(), help="fits at once, each on one thread")
    add(
        "--time-limit",
        type=float,
        help=f"seconds a fit (default: {TIME_LIMIT:g}; for the accepted tables, that of fit)",
    )
    add("--output", type=Path, default=Path("results/trust"), help="default: %(default)s")
    add(
        "--data",
        type=Path,
        default=REPOSITORY.parent / "shared" / "data",
        help="a folder with measured/accepted/ and the authors' paper71/; "
        "without the latter the 71 are drawn from the seed",
    )
    settings = parser.parse_args()
    settings.suites = settings.suites.split(",")
    if unknown := set(settings.suites) - set(PARTS):
        parser.error(f"unknown suite {min(unknown)!r}; choose from {', '.join(PARTS)}")
    return settings


def suite_runs(name: str, settings: argparse.Namespace) -> list[Run]:
    # The suite is no label, so a table that two suites share is fitted once.
    common = {
        "seed": settings.seed,
        "time_limit": settings.time_limit,
        "source": source_fingerprint(REPOSITORY),
    }
    return [
        Run(table, common | {"table": table}, work)
        for table, work in islice(PARTS[name].cases(settings), settings.limit)
    ]


def answer_line(record: Record) -> str:
    if record["status"] == FAILED:
        return f"| {record['table']} | | | failed | | {record['error']} |"
    return (
        f"| {record['table']} | `{record['truth']}` | `{record['answer']}` | {record['verdict']} "
        f"| {' '.join(map(str, record['outliers']))} | {record['remark']} |"
    )


def answers(name: str, records: list[Record]) -> list[str]:
    if name == "clean":
        records = [r for r in records if r["status"] == FAILED or r["outliers"]]
    header = ["| Table | Truth | Answer | Verdict | Set aside | Remark |", "|---" * 6 + "|"]
    return [f"## {name}", "", *header, *map(answer_line, records), ""]


def figures(name: str, records: list[Record]) -> list[Figure]:
    failed = [record["status"] == FAILED for record in records]
    done = [record for record in records if record["status"] != FAILED]
    trouble = [at_most("Runs that failed, and are not counted", failed, 0)] if any(failed) else []
    return trouble + (PARTS[name].figures(done) if done else [])


def main() -> None:
    settings = read_settings()
    journal = Journal(settings.output / "runs.jsonl")
    listing, summary, short = [], ["| Suite | Figure | Result | Target |", "|---" * 4 + "|"], []
    for name in settings.suites:
        runs = suite_runs(name, settings)
        records = execute(runs, journal, jobs=settings.jobs, retry_failed=True)
        lines = answers(name, records)
        print("\n".join(lines), flush=True)
        listing += lines
        for figure in figures(name, records):
            target = f"{figure.target}: {standing(figure.met)}" if figure.target else ""
            summary.append(f"| {name} | {figure.title} | {figure.value} | {target} |")
            short += [] if figure.met else [f"{name}: {figure.title.lower()}"]
        (settings.output / "answers.md").write_text("\n".join(listing))
        (settings.output / "report.md").write_text("\n".join(summary) + "\n")
    summary += ["", f"Seed {settings.seed}, one thread a fit. {hardware()}. {versions()}."]
    (settings.output / "report.md").write_text("\n".join(summary) + "\n")
    print("\n".join(summary))
    exit_if_short(short)


if __name__ == "__main__":
    try:
        main()
    except PystrechError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command resumes.")
