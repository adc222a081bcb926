"""Measure what each family of the search's moves earns, by switching it off.

    python scripts/ablate_moves.py
    python scripts/ablate_moves.py --moves pairs,sweeps --seeds 3

Every search has a limit on its work and none on its time, so the figures repeat. The laws are
a spread of the development suites; the held-out ones must not steer the search. The row
"(other seeds)" switches nothing off, and shows how large a difference is mere chance. Each
run is saved as it ends, and the same command resumes.
"""

import argparse
import sys
from functools import partial
from itertools import islice
from pathlib import Path
from statistics import geometric_mean

# The checkout's own package is the one measured, installed or not.
sys.path.insert(1, str(Path(__file__).resolve().parent.parent))

from ablation import MOVES, search_without
from search_suites import problems

from pystrech._reproduce.journal import Journal, Record
from pystrech._reproduce.machine import engine_fingerprint, hardware
from pystrech._reproduce.problems import Problem
from pystrech._reproduce.runner import FAILED, Run, execute

# By suite. Those that any search finds at once would tell nothing.
LAWS = {
    "shuffled": "4 7 14 17 20 21 33 36 56 61 64 65 71 72 82 91",
    "units": "6 21 56 61",
    "noisy": "21 27 35 91",
    "physics": "I.6.2b I.12.11 I.29.16 I.30.3 I.37.4 I.40.1 I.50.26 II.11.17 III.4.32 III.14.14 "
    "rutherford compton doppler damped nernst rocket charging fermi maxwell pipe",
    "textbook": "nguyen-4 nguyen-5 nguyen-6 nguyen-7 nguyen-12 keijzer-1 keijzer-5 keijzer-11 "
    "keijzer-15 constant-3 livermore-4 jin-1 pagie-1",
    "trees": "depth3-4 depth3-6 depth4-7 depth4-9 depth4-11 depth4-13 depth4-15 depth4-17 "
    "depth3-18 depth4-19",
}
BASELINE, CONTROL = "(nothing)", "(other seeds)"


def read_settings() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--moves", default=",".join(MOVES), help="some of %(default)s; a+b is both at once")
    add("--work-limit", type=float, default=4e7, help="candidates a search (default: 4e7)")
    add("--seeds", type=int, default=1, help="searches of each law (default: 1)")
    add("--limit", type=int, help="only the first so many laws of each suite")
    add("--output", type=Path, default=Path("results/ablation"), help="default: %(default)s")
    settings = parser.parse_args()
    if unknown := set(settings.moves.replace("+", ",").split(",")) - set(MOVES):
        parser.error(f"unknown moves {min(unknown)!r}; choose from {', '.join(MOVES)}")
    return settings


def chosen_problems(limit: int | None) -> dict[str, Problem]:
    return {
        f"{suite}/{problem.name}": problem
        for suite, names in LAWS.items()
        for problem in islice((p for p in problems(suite) if p.name in names.split()), limit)
    }


def plan(row: str, laws: dict[str, Problem], settings: argparse.Namespace) -> list[Run]:
    moves = [] if row in (BASELINE, CONTROL) else row.split("+")
    first, work = settings.seeds * (row == CONTROL), int(settings.work_limit)
    common = {"without": moves, "work_limit": work, "engine": engine_fingerprint()}
    return [
        Run(
            f"without {row}: {name}",
            common | {"problem": name, "seed": seed},
            partial(search_without, moves, problem, work, seed),
        )
        for name, problem in laws.items()
        for seed in range(first, first + settings.seeds)
    ]


def line(row: str, records: list[Record], baseline: list[Record]) -> str:
    pairs = list(zip(records, baseline, strict=True))
    both = [(ours, base) for ours, base in pairs if ours["found"] and base["found"]]
    lost = [ours["problem"] for ours, base in pairs if base["found"] and not ours["found"]]
    gained = [ours["problem"] for ours, base in pairs if ours["found"] and not base["found"]]
    ratios = (
        f"{geometric_mean(ours[key] / base[key] for ours, base in both):.2f}" if both else ""
        for key in ("work", "seconds")
    )
    return (
        f"| {row} | {len(both) + len(gained)} | {' | '.join(ratios)} "
        f"| {' '.join(lost)} | {' '.join(gained)} |"
    )


def main() -> None:
    settings = read_settings()
    journal, laws = Journal(settings.output / "runs.jsonl"), chosen_problems(settings.limit)
    records: dict[str, list[Record]] = {}
    for row in (BASELINE, CONTROL, *settings.moves.split(",")):
        runs = plan(row, laws, settings)
        records[row] = execute(runs, journal, retry_failed=True)
        if errors := [r["error"] for r in records[row] if r["status"] == FAILED]:
            sys.exit(f"error: without {row}: {errors[0]}")
    lines = [
        f"| Without | Laws of {len(records[BASELINE])} | Work | Time | Lost | Gained |",
        "|---" * 6 + "|",
        *(line(row, found, records[BASELINE]) for row, found in records.items()),
        "",
        "Work and time are those until the law first leads, as a ratio to the first row's: the",
        "geometric mean over the laws that both find.",
        f"{settings.work_limit:g} candidates a search, on one thread. {hardware()}.",
    ]
    report = "\n".join(lines)
    (settings.output / "report.md").write_text(report + "\n")
    print(report)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command resumes.")
