"""Compare ``method="auto"`` with Operon and HROCH against the clock.

    pip install ".[peers]"
    python scripts/compare_peers.py
    python scripts/compare_peers.py --suites curves,fastsrb --tools auto,operon --time-limits 1,10

Every tool gets the same rows, the same time limits and one core. A peer
recovers a law if any formula on its front is the law, even with stray terms; "auto"
must return the law itself. A tool that has recovered a law is not given the longer
limits for it. Each run is saved as it ends, and the same command resumes. The exit
status is 1 if "auto" misses more laws than its target allows.
"""

import argparse
import sys
from functools import partial
from importlib.util import find_spec
from pathlib import Path

# The checkout's own package is the one measured, installed or not.
sys.path.insert(1, str(Path(__file__).resolve().parent.parent))

import pandas as pd
from ablation import MOVES, without_moves
from peers import PEERS, solve_with_peer
from race_suites import RACES, Entry
from targets import exit_if_short

from pystrech import InputError, PystrechError
from pystrech._asking.options import available_cores
from pystrech._reproduce import figures
from pystrech._reproduce.experiment import markdown
from pystrech._reproduce.journal import Journal, Record
from pystrech._reproduce.laws import choose_laws
from pystrech._reproduce.machine import engine_fingerprint, hardware, versions
from pystrech._reproduce.runner import FAILED, Run, execute
from pystrech._reproduce.solve import fit_problem

COLOURS = {"auto": figures.GREEN, "operon": figures.BLUE, "hroch": figures.ORANGE}
MODULES = {"auto": "pystrech", "operon": "pyoperon", "hroch": "HROCH"}
COLUMNS = ["status", "seconds", "recovered", "verdict", "expression", "error", "versions"]


def whole_seconds(text: str) -> list[int]:
    limits = sorted({int(word) for word in text.split(",")})
    if limits[0] < 1:
        raise ValueError(text)
    return limits


def read_settings() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--tools", default=",".join(MODULES), help="default: %(default)s")
    add("--suites", default="paper", help=f"some of {', '.join(RACES)} (default: paper)")
    add("--problems", default="all", help="of the paper's, such as 8,15,96 or depth3")
    add("--every", type=int, default=1, help="take only every so many problems of a suite")
    add("--without", default="", help=f"moves that auto leaves out, of {', '.join(MOVES)}")
    add("--time-limits", type=whole_seconds, default="1,5,20", help="default: %(default)s")
    add("--jobs", type=int, default=available_cores(), help="runs at once (default: all cores)")
    add("--seed", type=int, default=0, help="of the data and of the tools")
    add("--data", type=Path, help="the authors' problem folders, in place of seeded data")
    add("--output", type=Path, default=Path("results"), help="default: %(default)s")
    add("--retry-failed", action="store_true", help="repeat the runs saved as failures")
    settings = parser.parse_args()
    settings.tools = list(dict.fromkeys(settings.tools.split(",")))
    settings.suites = settings.suites.split(",")
    if unknown := set(settings.suites) - set(RACES):
        raise InputError(f"unknown suite {min(unknown)!r}; choose from {', '.join(RACES)}")
    for tool in settings.tools:
        if tool not in MODULES:
            raise InputError(f"unknown tool {tool!r}; choose from {', '.join(MODULES)}")
        if find_spec(MODULES[tool]) is None:
            raise InputError(f'{tool} is not installed: pip install ".[peers]"')
    return settings


def solve_with_auto(entry: Entry, seconds: int, seed: int) -> Record:
    result = fit_problem(entry.problem, time_limit=seconds, seed=seed, jobs=1)
    return {
        "status": result.status,
        "seconds": result.seconds,
        "expression": result.expression,
        "verdict": result.verdict,
        "recovered": entry.accepts(result, entry.problem),
        "versions": versions(),
    }


def plan(suite: str, tool: str, entry: Entry, seconds: int, settings: argparse.Namespace) -> Run:
    if tool in PEERS:
        solver = partial(solve_with_peer, tool, entry.problem)
    else:
        solver = partial(solve_with_auto, entry)
    labels = {
        "suite": suite,
        "tool": tool,
        "problem": entry.problem.name,
        "time_limit": seconds,
        "seed": settings.seed,
        "data": "authors" if settings.data and suite == "paper" else "drawn",
        "engine": None if tool in PEERS else engine_fingerprint() + settings.without,
    }
    title = f"{tool}, {suite} {entry.problem.name}, {seconds} s"
    return Run(title, labels, partial(solver, seconds, settings.seed))


def race(
    suite: str, settings: argparse.Namespace, journal: Journal
) -> tuple[list[Record], list[Record]]:
    """The runs of a suite, and a row of counts for each tool and limit."""
    entries = list(RACES[suite].entries(settings.seed, settings.data))[:: settings.every]
    if suite == "paper":
        names = {law.name for law in choose_laws(settings.problems)}
        entries = [entry for entry in entries if entry.problem.name in names]
    records, rows = [], []
    for tool in settings.tools:
        left = entries
        for seconds in settings.time_limits:
            runs = [plan(suite, tool, entry, seconds, settings) for entry in left]
            made = execute(runs, journal, jobs=settings.jobs, retry_failed=settings.retry_failed)
            records += made
            left = [e for e, r in zip(left, made, strict=True) if not r.get("recovered")]
            rows.append(
                {
                    "suite": suite,
                    "tool": tool,
                    "time_limit": seconds,
                    "recovered": len(entries) - len(left),
                    "of": len(entries),
                    "runs": len(made),
                    "failed": sum(record["status"] == FAILED for record in made),
                    "median_seconds": pd.Series([r.get("seconds") for r in made]).dropna().median(),
                }
            )
    return records, rows


def is_short(row: Record) -> bool:
    allowed = [n for limit, n in RACES[row["suite"]].misses.items() if limit <= row["time_limit"]]
    return row["tool"] == "auto" and row["of"] - row["recovered"] > min(allowed, default=row["of"])


def draw(counts: pd.DataFrame, path: Path) -> str:
    suites = counts.groupby("suite", sort=False)
    figure, panels = figures.panels("Laws recovered on one core", len(suites))
    for panel, (suite, own) in zip(panels, suites, strict=True):
        for tool, rows in own.groupby("tool", sort=False):
            shares = 100 * rows["recovered"] / rows["of"]
            panel.plot(rows["time_limit"], shares, "o-", color=COLOURS[tool], label=tool)
        figures.plain_log_axis(panel)
        panel.set(title=RACES[suite].title, xlabel="time limit (s)", ylim=(-3, 103))
    panels[0].set_ylabel("% of the laws")
    return figures.save(figure, path)


def main() -> None:
    settings = read_settings()
    journal = Journal(settings.output / "peers.jsonl")
    with without_moves(list(filter(None, settings.without.split(",")))):
        races = [race(suite, settings, journal) for suite in settings.suites]
    records, rows = ([item for pair in races for item in pair[side]] for side in (0, 1))

    keys = ["suite", "tool", "problem"]
    table = pd.DataFrame(records, columns=[*keys, "time_limit", "seed", *COLUMNS])
    counts = pd.DataFrame(rows)
    table.to_csv(settings.output / "peers.csv", index=False)
    counts.to_csv(settings.output / "peers-summary.csv", index=False)
    last = table.drop_duplicates(keys, keep="last")
    missed = last[last["recovered"].ne(True)].groupby(keys[:2], sort=False)["problem"]
    source = "the authors' files" if settings.data else "drawn from the seed"
    facts = [
        *(f"{tool} missed, of {suite}: {' '.join(names)}" for (suite, tool), names in missed),
        f"Seed: {settings.seed}; the paper's data: {source}; runs at once: {settings.jobs}",
        f"Hardware: {hardware()}",
        f"Versions: {'; '.join(table['versions'].dropna().unique())}",
    ]
    parts = [
        "# Laws recovered",
        markdown(counts),
        draw(counts, settings.output / "peers.png"),
        "\n".join(f"- {fact}" for fact in facts),
    ]
    report = "\n\n".join(parts)
    (settings.output / "peers.md").write_text(report + "\n")
    print(report)
    exit_if_short([f"{row['suite']} in {row['time_limit']} s" for row in rows if is_short(row)])


if __name__ == "__main__":
    try:
        main()
    except PystrechError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command resumes.")
