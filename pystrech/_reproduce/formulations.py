"""The paper's first experiment: the eight formulations at depth 2."""

from typing import Any

import numpy as np
import pandas as pd

from pystrech._asking.options import FORMULATIONS
from pystrech._checks import one_of
from pystrech._reproduce import figures
from pystrech._reproduce.experiment import Experiment, markdown, out_of
from pystrech._reproduce.journal import Record
from pystrech._reproduce.laws import Law, spread_over_depths
from pystrech._reproduce.problems import Problem
from pystrech._reproduce.solve import describe, fit_problem

TEN_MINUTES = 600
FAMILIES = ("imp", "coz")

_COLOURS = {"imp": figures.BLUE, "coz": figures.ORANGE}
_DASHES = {"": "-", "-f": "-", "-r": "--", "-s": "-.", "-n": ":"}
_STYLES = {
    family + cuts: {"color": colour, "linestyle": dashes}
    for family, colour in _COLOURS.items()
    for cuts, dashes in _DASHES.items()
}


def run(
    experiment: Experiment,
    laws: list[Law],
    *,
    formulations: list[str] | None,
    per_depth: int | None,
    scip_preset: str,
) -> str:
    """Solve each law with each formulation (by default all eight), and return the report."""
    check = one_of(FORMULATIONS)
    names = [check("each of --formulations", name) for name in formulations or FORMULATIONS]
    one_of(("tuned", "stock"))("--scip-preset", scip_preset)
    options = {"method": "minlp", "max_depth": 2, "scip_preset": scip_preset}
    plan = [
        experiment.plan(_solve, law, options | {"formulation": name}, formulation=name)
        for law in spread_over_depths(laws, per_depth)
        for name in dict.fromkeys(names)
    ]
    runs = experiment.execute(plan, ["nodes", "lower_bound"])
    experiment.write_table("", runs)

    seconds, nodes = solved(runs, "seconds"), solved(runs, "nodes").clip(lower=1)
    summary = summarise(seconds, nodes, experiment.time_limit)
    experiment.write_table("-summary", summary)
    sections = [
        f"Depth 2, ten noisy rows, SCIP's {scip_preset} settings. Solved means proven optimal. "
        "The paper had 71 problems, three hours a solve, and SCIP 7 with its stock settings.",
        "Means are geometric. In the time, an unsolved problem counts as the limit; "
        f"the nodes are over the {len(nodes.dropna())} problems that all solved.",
        markdown(summary),
        _draw(
            experiment, "-time-best", "Solution time, best of each family", best_of_four(seconds)
        ),
        _draw(experiment, "-time-all", "Solution time, each formulation", seconds),
        _draw(experiment, "-nodes", "Branch-and-bound nodes", nodes, unit="nodes"),
    ]
    # The paper's counts rank all eight, and mean nothing for fewer.
    if len(seconds.columns) == len(FORMULATIONS):
        sections.insert(1, markdown(quoted_counts(seconds, experiment.time_limit)))
    return experiment.report("The formulations", sections, runs)


def _solve(problem: Problem, test: object, **options: Any) -> Record:
    # The authors' bound on node values. Stating it keeps the engine to one solve in the
    # data's own units, where it would otherwise try rescaled ones too and prove nothing.
    bound = 10 * max(np.abs(problem.X).max(), np.abs(problem.y).max())
    result = fit_problem(problem._replace(validation=None), value_bound=bound, **options)
    return describe(result, problem) | {"nodes": result.nodes, "lower_bound": result.lower_bound}


def solved(runs: pd.DataFrame, measure: str) -> pd.DataFrame:
    """The `measure` by problem and formulation, NaN where no optimum was proven."""
    costs = runs.assign(cost=runs[measure].astype(float).where(runs["status"] == "optimal"))
    table = costs.pivot(index="problem", columns="formulation", values="cost")
    return table[[name for name in FORMULATIONS if name in table]]


def best_of_four(costs: pd.DataFrame) -> pd.DataFrame:
    """The least cost within each family of formulations that was run."""
    members = {family: costs.filter(like=family) for family in FAMILIES}
    return pd.DataFrame(
        {name: table.min(axis=1) for name, table in members.items() if not table.empty}
    )


def performance_ratios(costs: pd.DataFrame) -> pd.DataFrame:
    """Each cost over the least for its problem, whose distribution is Dolan and Moré's profile."""
    return costs.div(costs.min(axis=1), axis=0)


def summarise(seconds: pd.DataFrame, nodes: pd.DataFrame, time_limit: float) -> pd.DataFrame:
    """A row for each formulation."""
    places = seconds.rank(axis=1, method="min")
    columns = {
        "solved": seconds.count(),
        "first": (places == 1).sum(),
        "top_three": (places <= 3).sum(),
        "mean_seconds": seconds.fillna(time_limit).apply(np.log).mean().apply(np.exp),
        "mean_nodes": nodes.dropna().apply(np.log).mean().apply(np.exp),
    }
    return pd.DataFrame(columns).rename_axis("formulation").reset_index()


def quoted_counts(seconds: pd.DataFrame, time_limit: float) -> pd.DataFrame:
    """The counts that the paper quotes, beside this run's."""
    total, best = len(seconds), best_of_four(seconds)
    place = seconds.rank(axis=1, method="min")["imp-f"]

    def in_ten_minutes(family: str) -> str:
        unknown = time_limit < TEN_MINUTES and best[family].isna().any()
        return "at least " * int(unknown) + out_of((best[family] <= TEN_MINUTES).sum(), total)

    rows = [
        ("Best of imp: solved in ten minutes", in_ten_minutes("imp"), "70%"),
        ("Best of coz: solved in ten minutes", in_ten_minutes("coz"), "50%"),
        ("Best of imp: unsolved", out_of(best["imp"].isna().sum(), total), out_of(2, 71)),
        ("Best of coz: unsolved", out_of(best["coz"].isna().sum(), total), out_of(4, 71)),
        ("imp-f ends first", out_of((place == 1).sum(), total), out_of(36, 71)),
        ("imp-f is in the top three", out_of((place <= 3).sum(), total), out_of(58, 71)),
    ]
    return pd.DataFrame(rows, columns=["Count", "Here", "Paper"])


def _draw(
    experiment: Experiment, suffix: str, title: str, costs: pd.DataFrame, unit: str = "seconds"
) -> str:
    figure, (profile, absolute) = figures.panels(f"{title} (problems: {len(costs)})", 2)
    for panel, table, label in (
        (profile, performance_ratios(costs), "performance ratio: times the best on that problem"),
        (absolute, costs, unit),
    ):
        values = table.to_numpy()[table.notna().to_numpy()].tolist() or [1.0]
        low = 1.0 if panel is profile else min(values) / 1.3
        span = low, max(1.3 * max(values), 2.2 * low)
        figures.draw_shares(
            panel, {name: table[name] for name in table.columns}, _STYLES, span, label
        )
        figures.plain_log_axis(panel)
    profile.set_ylabel("problems solved")
    return figures.save(figure, experiment.path(f"{suffix}.png"))
