"""Compare ``method="auto"`` with Operon and HROCH on the paper's 71 laws.

    pip install ".[peers]"
    python scripts/compare_peers.py

Every tool gets the same ten noisy rows, the same time limits and one core. A peer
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
from peers import PEERS, solve_with_peer
from targets import exit_if_short

from pystrech import InputError, PystrechError
from pystrech._asking.options import available_cores
from pystrech._reproduce import figures
from pystrech._reproduce.experiment import markdown
from pystrech._reproduce.journal import Journal, Record
from pystrech._reproduce.judge import Verdict
from pystrech._reproduce.laws import choose_laws
from pystrech._reproduce.machine import engine_fingerprint, hardware
from pystrech._reproduce.problems import Problem, paper_problem
from pystrech._reproduce.runner import FAILED, Run, execute
from pystrech._reproduce.solve import solve

COLOURS = {"auto": figures.GREEN, "operon": figures.BLUE, "hroch": figures.ORANGE}
MODULES = {"auto": "pystrech", "operon": "pyoperon", "hroch": "HROCH"}
COLUMNS = ["status", "seconds", "recovered", "verdict", "expression", "error", "versions"]
# The laws that "auto" may miss, by the limit in seconds.
ALLOWED_MISSES = {1: 2, 5: 1, 20: 1}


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
    add("--problems", default="all", help="such as 8,15,96 or depth3 (default: all)")
    add("--time-limits", type=whole_seconds, default="1,5,20", help="default: %(default)s")
    add("--jobs", type=int, default=available_cores(), help="runs at once (default: all cores)")
    add("--seed", type=int, default=0, help="of the data and of the tools")
    add("--data", type=Path, help="the authors' problem folders, in place of seeded data")
    add("--output", type=Path, default=Path("results"), help="default: %(default)s")
    add("--retry-failed", action="store_true", help="repeat the runs saved as failures")
    settings = parser.parse_args()
    settings.tools = list(dict.fromkeys(settings.tools.split(",")))
    for tool in settings.tools:
        if tool not in MODULES:
            raise InputError(f"unknown tool {tool!r}; choose from {', '.join(MODULES)}")
        if find_spec(MODULES[tool]) is None:
            raise InputError(f'{tool} is not installed: pip install ".[peers]"')
    return settings


def solve_with_auto(problem: Problem, seconds: int, seed: int) -> Record:
    record = solve(problem._replace(validation=None), time_limit=seconds, seed=seed, jobs=1)
    return record | {"recovered": record["verdict"] == Verdict.LAW}


def plan(tool: str, problem: Problem, seconds: int, settings: argparse.Namespace) -> Run:
    solver = partial(solve_with_peer, tool) if tool in PEERS else solve_with_auto
    labels = {
        "tool": tool,
        "problem": problem.name,
        "time_limit": seconds,
        "seed": settings.seed,
        "data": "authors" if settings.data else "drawn",
        "engine": None if tool in PEERS else engine_fingerprint(),
    }
    title = f"{tool}, problem {problem.name}, {seconds} s"
    return Run(title, labels, partial(solver, problem, seconds, settings.seed))


def allowed_misses(seconds: int) -> int:
    return min(misses for limit, misses in ALLOWED_MISSES.items() if limit <= seconds)


def draw(counts: pd.DataFrame, total: int, path: Path) -> str:
    figure, [panel] = figures.panels(f"Laws recovered, of {total}, on one core", 1)
    for tool, rows in counts.groupby("tool", sort=False):
        panel.plot(rows["time_limit"], rows["recovered"], "o-", color=COLOURS[tool], label=tool)
    panel.axhline(total, color="grey", linewidth=0.8, linestyle=":")
    figures.plain_log_axis(panel)
    panel.yaxis.get_major_locator().set_params(integer=True)
    panel.set(xlabel="time limit (s)", ylabel="laws", ylim=(0, total * 1.05))
    return figures.save(figure, path)


def main() -> None:
    settings = read_settings()
    laws = choose_laws(settings.problems)
    problems = [paper_problem(law, settings.seed, folder=settings.data)[0] for law in laws]
    journal = Journal(settings.output / "peers.jsonl")
    unsolved = dict.fromkeys(settings.tools, problems)
    records, rows = [], []
    for seconds in settings.time_limits:
        for tool, left in unsolved.items():
            runs = [plan(tool, problem, seconds, settings) for problem in left]
            made = execute(runs, journal, jobs=settings.jobs, retry_failed=settings.retry_failed)
            records += made
            unsolved[tool] = [p for p, r in zip(left, made, strict=True) if not r.get("recovered")]
            rows.append(
                {
                    "tool": tool,
                    "time_limit": seconds,
                    "recovered": len(problems) - len(unsolved[tool]),
                    "runs": len(made),
                    "failed": sum(record["status"] == FAILED for record in made),
                    "median_seconds": pd.Series([r.get("seconds") for r in made]).dropna().median(),
                }
            )

    table = pd.DataFrame(records, columns=["tool", "problem", "time_limit", "seed", *COLUMNS])
    counts = pd.DataFrame(rows).sort_values("tool", kind="stable")
    table.to_csv(settings.output / "peers.csv", index=False)
    counts.to_csv(settings.output / "peers-summary.csv", index=False)
    source = "the authors' files" if settings.data else "drawn from the seed"
    facts = [
        *(
            f"{t} missed: {' '.join(p.name for p in left) or 'none'}"
            for t, left in unsolved.items()
        ),
        f"Seed: {settings.seed}; data: {source}; runs at once: {settings.jobs}",
        f"Hardware: {hardware()}",
        f"Versions: {'; '.join(table['versions'].dropna().unique())}",
    ]
    parts = [
        f"# Laws recovered, of {len(problems)}",
        markdown(counts),
        draw(counts, len(problems), settings.output / "peers.png"),
        "\n".join(f"- {fact}" for fact in facts),
    ]
    report = "\n\n".join(parts)
    (settings.output / "peers.md").write_text(report + "\n")
    print(report)
    exit_if_short(
        [
            f"auto within {row['time_limit']} s"
            for row in rows
            if row["tool"] == "auto"
            and len(problems) - row["recovered"] > allowed_misses(row["time_limit"])
        ]
    )


if __name__ == "__main__":
    try:
        main()
    except PystrechError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command resumes.")
