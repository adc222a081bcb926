"""Time SCIP's tuned preset against its stock settings on ten of the paper's problems.

    python scripts/benchmark_presets.py [--data FOLDER] [--output FILE]

Each solve is the MINLP in formulation imp-f at depth 2. It is saved as it ends, so a second
run resumes. A solve that the time limit stops counts as that limit, which flatters `stock`.
`guided` is the tuned preset with a parameter of SCIP's, which has SCIP do all the branching.
With the default problems and limit, the exit status is 1 if `tuned` is short of its targets.
"""

import argparse
import math
import sys
from pathlib import Path
from statistics import geometric_mean

# The checkout's own package is the one measured, installed or not.
sys.path.insert(1, str(Path(__file__).resolve().parent.parent))

from targets import ALLOWANCE, exit_if_short

from pystrech._reproduce.formula import Formula
from pystrech._reproduce.journal import Journal, Record
from pystrech._reproduce.laws import Law, choose_laws
from pystrech._reproduce.machine import hardware, versions
from pystrech._reproduce.problems import paper_problem
from pystrech._reproduce.solve import describe, fit_problem

PROBLEMS = "8,15,16,25,27,37,40,49,53,85"
PRESETS: dict[str, Record] = {
    "tuned": {"scip_preset": "tuned"},
    "guided": {"scip_preset": "tuned", "scip_params": {"display/verblevel": 0}},
    "stock": {"scip_preset": "stock"},
}
TIME_LIMIT = 60.0
MIN_CONSTANT = 1 / (4 * math.pi)
TARGET_LAWS = 8
TARGET_SPEED_UP = 50


def has_allowed_constants(expression: str) -> bool:
    """Whether a formula keeps to the MINLP's least size of a constant, as a refit need not."""
    formula = Formula(expression)
    return bool((abs(formula.parameters[formula.is_constant]) >= MIN_CONSTANT).all())


def measure(law: Law, preset: str, arguments: argparse.Namespace, journal: Journal) -> Record:
    """Solve one problem with one preset, unless the journal has that solve."""
    options = PRESETS[preset] | {"time_limit": arguments.time_limit}
    source = {"data": str(arguments.data), "seed": arguments.seed}
    labels = {"problem": law.name, "versions": versions(), **source, **options}
    record = journal.find(labels)
    if record is None:
        problem, _ = paper_problem(law, arguments.seed, folder=arguments.data)
        problem = problem._replace(validation=None)
        result = fit_problem(problem, method="minlp", formulation="imp-f", max_depth=2, **options)
        front = result.front
        allowed = front[front["expression"].map(has_allowed_constants)]
        record = describe(result, problem) | {
            "nodes": result.nodes,
            "lower_bound": result.lower_bound,
            "least_mse": float(front["train_mse"].min()),
            "least_allowed_mse": float(allowed["train_mse"].min()),
            "target_rms": math.sqrt((problem.y**2).mean()),
        }
        journal.save(labels, record)
    return record


def agrees(tuned: Record, other: Record) -> bool:
    """Whether `other` has the optimum of `tuned`, or, if it was stopped, does not beat its bound.

    The tolerance is that of the status "optimal", on the root mean square error.
    """
    if tuned["status"] != "optimal":
        return False
    bound = math.sqrt(tuned["lower_bound"])
    tolerance = 1e-3 * bound + 1e-5 * tuned["target_rms"]
    if other["status"] == "optimal":
        return abs(math.sqrt(other["least_mse"]) - math.sqrt(tuned["least_mse"])) <= tolerance
    return math.sqrt(other["least_allowed_mse"]) >= bound - tolerance


def main() -> None:
    """Print a row for each solve, and the summary."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--problems", default=PROBLEMS, help="numbers, separated by commas")
    parser.add_argument("--data", type=Path, help="the authors' problems, instead of new draws")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--time-limit", type=float, default=TIME_LIMIT)
    parser.add_argument("--output", type=Path, default=Path("results/presets.jsonl"))
    arguments = parser.parse_args()

    journal, laws = Journal(arguments.output), choose_laws(arguments.problems)
    records: dict[str, list[Record]] = {preset: [] for preset in PRESETS}
    print(f"{hardware()}\n{versions()}\n")
    print("| Problem | Law's depth | Preset | Status | Seconds | Nodes | Least MSE | Verdict |")
    print("|---|---|---|---|---|---|---|---|")
    for law in laws:
        for preset in PRESETS:
            record = measure(law, preset, arguments, journal)
            records[preset].append(record)
            print(
                f"| {law.name} | {law.depth} | {preset} | {record['status']} "
                f"| {record['seconds']:.3g} | {record['nodes']} | {record['least_mse']:.4g} "
                f"| {record['verdict']} |",
                flush=True,
            )
    print()
    means = {preset: geometric_mean(r["seconds"] for r in records[preset]) for preset in PRESETS}
    found = {preset: sum(r["verdict"] == "law" for r in records[preset]) for preset in PRESETS}
    for preset, count in found.items():
        print(f"{preset}: {count} of {len(laws)} laws, geometric mean {means[preset]:.3g} s")
    speed_up = means["stock"] / means["tuned"]
    print(f"tuned is {speed_up:.0f} times as fast as stock")
    same = sum(map(agrees, records["tuned"], records["stock"]))
    print(f"its optimum agrees with stock's result on {same} of {len(laws)}")
    if (arguments.problems, arguments.time_limit) == (PROBLEMS, TIME_LIMIT):
        targets = {
            "the same optima": same == len(laws),
            f"{TARGET_LAWS} laws": found["tuned"] >= TARGET_LAWS,
            f"{TARGET_SPEED_UP} times as fast": speed_up * ALLOWANCE >= TARGET_SPEED_UP,
        }
        exit_if_short([target for target, met in targets.items() if not met])


if __name__ == "__main__":
    main()
