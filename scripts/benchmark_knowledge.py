"""Measure what units, groups, templates, shape and errors in the inputs add to a fit.

    python scripts/benchmark_knowledge.py
    python scripts/benchmark_knowledge.py --suites units,templates --limit 5

Each table is fitted with the knowledge and without, and both formulas are listed beside the
truth. A table is saved as it ends, and the same command resumes while the source stays the
same. The exit status is 1 if any figure is short of its target.
"""

import argparse
import sys
from itertools import islice
from pathlib import Path

# The checkout's own package is the one measured, installed or not.
sys.path.insert(1, str(Path(__file__).resolve().parent.parent))

from checkouts import source_fingerprint
from knowledge_errors import ERRORS_REFITTED, ERRORS_SEARCHED
from knowledge_measured import MEASURED
from knowledge_parts import ARMS
from knowledge_shape import SHAPE
from knowledge_sharing import MANY_GROUPS, SHARING_REFITTED, SHARING_SEARCHED
from knowledge_templates import TEMPLATES
from knowledge_units import FIVE_ROWS, PAPER
from search_measures import REPOSITORY
from targets import exit_if_short, standing
from trust_parts import Figure, at_most

from pystrech import PystrechError
from pystrech._asking.options import available_cores
from pystrech._reproduce.journal import Journal, Record
from pystrech._reproduce.machine import hardware, versions
from pystrech._reproduce.runner import FAILED, Run, execute

PARTS = {
    "units": PAPER,
    "five-rows": FIVE_ROWS,
    "grouped": MEASURED,
    "sharing": SHARING_SEARCHED,
    "sharing-refit": SHARING_REFITTED,
    "many-groups": MANY_GROUPS,
    "templates": TEMPLATES,
    "shape": SHAPE,
    "x-errors": ERRORS_SEARCHED,
    "x-errors-refit": ERRORS_REFITTED,
}


def suite_names(text: str) -> list[str]:
    names = text.split(",")
    if unknown := set(names) - set(PARTS):
        message = f"unknown suite {min(unknown)!r}; choose from {', '.join(PARTS)}"
        raise argparse.ArgumentTypeError(message)
    return names


def read_settings() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--suites", type=suite_names, default=",".join(PARTS), help="some of %(default)s")
    add("--seed", type=int, default=0, help="of the tables and of the search")
    add("--limit", type=int, help="only the first so many tables of each suite")
    add("--jobs", type=int, default=available_cores(), help="fits at once, each on one thread")
    add("--time-limit", type=float, help="seconds a fit (default: each suite's own, 2 to 30)")
    add("--output", type=Path, default=Path("results/knowledge"), help="default: %(default)s")
    add(
        "--data",
        type=Path,
        default=REPOSITORY.parent / "shared" / "data",
        help="a folder with measured/grouped/ and the authors' paper71/; "
        "without the latter the 71 are drawn from the seed",
    )
    return parser.parse_args()


def run_suite(name: str, settings: argparse.Namespace, journal: Journal) -> list[Record]:
    labels = {key: getattr(settings, key) for key in ("seed", "time_limit")}
    labels |= {"suite": name, "source": source_fingerprint(REPOSITORY)}
    cases = islice(PARTS[name].cases(settings), settings.limit)
    runs = [Run(f"{name} {table}", labels | {"table": table}, work) for table, work in cases]
    return execute(runs, journal, jobs=settings.jobs, retry_failed=True)


def answers(name: str, records: list[Record]) -> list[str]:
    lines = [f"## {name}", "", "| Table | | Formula | Seconds | Remark |", "|---" * 5 + "|"]
    for record in records:
        if record["status"] == FAILED:
            lines.append(f"| {record['table']} | failed | | | {record['error']} |")
            continue
        lines.append(f"| {record['table']} | truth | `{record['truth']}` | | {record['stated']} |")
        lines += [
            "| | {} | `{answer}` | {seconds:.1f} | {remark} |".format(arm, **record[arm])
            for arm in ARMS
        ]
    return [*lines, ""]


def figures(name: str, records: list[Record]) -> list[Figure]:
    done = [record for record in records if record["status"] != FAILED]
    found = PARTS[name].figures(done) if done else []
    if len(done) < len(records):
        failed = [record["status"] == FAILED for record in records]
        found.append(at_most("Tables that failed, and are not counted", failed, 0))
    return found


def main() -> None:
    settings = read_settings()
    journal = Journal(settings.output / "runs.jsonl")
    footer = f"\nSeed {settings.seed}, one thread a fit. {hardware()}. {versions()}.\n"
    listing, report, short = "", "| Suite | Figure | Result | Target |\n|---|---|---|---|\n", []
    for name in settings.suites:
        records = run_suite(name, settings, journal)
        section = "\n".join(answers(name, records))
        print(section, flush=True)
        listing += section + "\n"
        for title, value, target, met in figures(name, records):
            goal = f"{target}: {standing(met)}" if target else ""
            report += f"| {name} | {title} | {value} | {goal} |\n"
            short += [] if met else [f"{name}: {title.lower()}"]
        (settings.output / "answers.md").write_text(listing, encoding="utf-8")
        (settings.output / "report.md").write_text(report + footer, encoding="utf-8")
    print(report + footer, end="")
    exit_if_short(short)


if __name__ == "__main__":
    try:
        main()
    except PystrechError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command resumes.")
