"""The paper's second experiment: which laws each method discovers, and its test error."""

from typing import Any

import numpy as np
import pandas as pd

from pystrech._asking.options import METHODS
from pystrech._asking.portfolio import choose_setups
from pystrech._checks import one_of
from pystrech._reproduce import figures
from pystrech._reproduce.experiment import Experiment, markdown, out_of
from pystrech._reproduce.formula import Array, Formula
from pystrech._reproduce.journal import Record
from pystrech._reproduce.judge import Verdict
from pystrech._reproduce.laws import Law, spread_over_depths
from pystrech._reproduce.problems import PAPER_NOISE, Problem
from pystrech._reproduce.solve import solve

DEPTH_GROUPS = {"<= 2": (1, 2), "3": (3,), ">= 4": (4, 5)}
# The paper's table, on noisy data: its percentages as counts of each group's laws.
PUBLISHED_LAWS = (29, 22, 20)
PUBLISHED = {"STreCH": (29, 13, 0), "MINLP": (29, 12, 0), "AI Feynman": (29, 6, 2)}
NOISES = {"Noise of 0.01%": PAPER_NOISE, "Noiseless": 0.0}
# Relative errors below this differ by rounding alone.
ROUNDING = 1e-12

_STYLES = {
    "auto": {"color": figures.GREEN},
    "strech": {"color": figures.BLUE, "linestyle": "--"},
    "minlp": {"color": figures.ORANGE, "linestyle": "-."},
}
_ERRORS = ["validation_mse", "validation_relative", "test_rmse", "test_relative"]


def run(
    experiment: Experiment,
    laws: list[Law],
    methods: list[str],
    *,
    per_depth: int | None,
    setups: int | None,
    noisy_only: bool,
) -> str:
    """Run each method's set-ups on each law, with noise and without; return the report."""
    methods = [one_of(METHODS)("each of --methods", name) for name in dict.fromkeys(methods)]
    subset = spread_over_depths(laws, per_depth)
    noises = {title: noise for title, noise in NOISES.items() if noise or not noisy_only}
    plan = [
        experiment.plan(
            _solve, law, {"method": method, **setup}, noisy=noisy, method=method, setup=number
        )
        for method in methods
        for noisy in map(bool, noises.values())
        for law in (laws if method == "auto" else subset)
        for number, setup in enumerate(portfolio(method)[:setups], start=1)
    ]
    runs = experiment.execute(plan, _ERRORS)
    chosen = choose(runs)
    counts = count_discoveries(chosen)
    experiment.write_table("", runs)
    experiment.write_table("-chosen", chosen)
    experiment.write_table("-summary", counts)

    sizes = ", ".join(f"{len(portfolio(method)[:setups])} for {method}" for method in methods)
    sections = [
        "Laws discovered, by required depth, from ten rows. Of a portfolio's formulas, "
        f"the one of least validation error is judged. Set-ups: {sizes}."
    ]
    if len(subset) < len(laws):
        sections.append(f"SCIP's methods ran on problems {', '.join(law.name for law in subset)}.")
    for title, noise in noises.items():
        sections += [f"## {title}", markdown(_discovery_table(counts, noise))]
    sections += ["## Test error", markdown(_error_table(chosen)), _draw(experiment, chosen, noises)]
    return experiment.report("Discovery of the laws", sections, runs)


def portfolio(method: str) -> list[Record]:
    """The standard portfolio's set-ups, the default one first and the deeper one second."""
    setups = [{}] if method == "auto" else choose_setups(True, method, {})
    return sorted(setups, key=lambda setup: (bool(setup), "max_depth" not in setup))


def _solve(problem: Problem, test: tuple[Array, Array], **options: Any) -> Record:
    record = solve(problem, **options)
    assert problem.validation is not None
    formula = Formula(record["expression"])

    def errors(X: Array, y: Array) -> tuple[float, float]:
        rmse = np.sqrt(np.mean((formula(X) - y) ** 2))
        return float(rmse), float(rmse / np.sqrt(np.mean(y**2)))

    record["test_rmse"], record["test_relative"] = errors(*test)
    _, record["validation_relative"] = errors(*problem.validation)
    return record


def choose(runs: pd.DataFrame) -> pd.DataFrame:
    """Of each portfolio, the run of least validation error; of equals, the smallest formula."""
    keys = ["method", "noise", "problem"]
    ranked = runs.astype(dict.fromkeys([*_ERRORS, "size"], float))
    ranked["rank"] = ranked["validation_relative"].clip(lower=ROUNDING)
    best = ranked.sort_values(["rank", "size"], kind="stable").drop_duplicates(keys).sort_index()
    return best[[*keys, "depth", "setup", "status", "verdict", "expression", *_ERRORS]]


def count_discoveries(chosen: pd.DataFrame) -> pd.DataFrame:
    """Laws tried and discovered, for each method, noise and depth. A failure is a miss."""
    marked = chosen.assign(found=chosen["verdict"] == Verdict.LAW.value)
    groups = marked.groupby(["method", "noise", "depth"], sort=False)["found"]
    return groups.agg(laws="size", discovered="sum").reset_index()


def _discovery_table(counts: pd.DataFrame, noise: float) -> pd.DataFrame:
    table: dict[str, list[str]] = {"Depth": [*DEPTH_GROUPS, "all"]}
    for method, rows in counts[counts["noise"] == noise].groupby("method", sort=False):
        groups = [rows[rows["depth"].isin(depths)] for depths in DEPTH_GROUPS.values()]
        table[str(method)] = [
            out_of(group["discovered"].sum(), group["laws"].sum()) for group in (*groups, rows)
        ]
    if noise == PAPER_NOISE:
        for name, found in PUBLISHED.items():
            totals = (*PUBLISHED_LAWS, sum(PUBLISHED_LAWS))
            table[f"Paper: {name}"] = list(map(out_of, (*found, sum(found)), totals))
    return pd.DataFrame(table)


def _error_table(chosen: pd.DataFrame) -> pd.DataFrame:
    # A failed run, or a formula that is undefined on a test row, ranks below all others.
    errors = chosen.fillna({"test_rmse": np.inf}).groupby(["noise", "method"], sort=False)
    shares = {"lower quartile": 0.25, "median RMSE": 0.5, "upper quartile": 0.75}
    quartiles = {
        name: errors["test_rmse"].quantile(share, interpolation="nearest")
        for name, share in shares.items()
    }
    return pd.DataFrame({"laws": errors.size(), **quartiles}).reset_index()


def _draw(experiment: Experiment, chosen: pd.DataFrame, noises: dict[str, float]) -> str:
    figure, panels = figures.panels("Distribution of the test error", len(noises))
    for panel, (title, noise) in zip(panels, noises.items(), strict=True):
        methods = chosen[chosen["noise"] == noise].groupby("method", sort=False)
        errors = {str(method): rows["test_rmse"] for method, rows in methods}
        figures.draw_shares(panel, errors, _STYLES, (1e-17, 1e3), "root mean square test error")
        panel.set_title(title)
    for line in panels[0].lines:
        line.set_label(f"{line.get_label()} ({len(errors[str(line.get_label())])} laws)")
    panels[0].set_ylabel("laws with at most this error")
    return figures.save(figure, experiment.path("-test-error.png"))
