"""Inputs measured with error: are the constants unbiased, and do their error bars hold?"""

from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from forms import Family, Form, judge_form
from knowledge_parts import ARMS, Options, compare, gather, limits, medians, outline, rms
from scipy import stats
from trust_parts import Case, Figure, Part, at_least, family_of, fit, tally

import pystrech
from pystrech._reproduce.formula import Array
from pystrech._reproduce.journal import Record
from pystrech._reproduce.problems import generator_for

ROWS = 60
# A constant's mean error may be this share of its scatter from table to table.
BIAS = 0.5


class Setup(NamedTuple):
    """`x_error` gives the standard deviation of the input at its true values."""

    law: Family
    places: Array
    x_error: Callable[[Array], Array]
    noise: float


SETUPS = {
    "line": Setup(
        Family("p1 + p2*x1", (3.7, 1.63)),
        np.linspace(0, 10, ROWS),
        lambda x: np.resize([0.3, 0.8, 1.3], len(x)),
        0.5,
    ),
    "decay": Setup(
        Family("p1*exp(-p2*x1)", (8.3, 0.57)),
        np.linspace(0.5, 8, ROWS),
        lambda x: np.full(len(x), 0.15),
        0.05,
    ),
    "saturation": Setup(
        Family("p1*x1/(p2 + x1)", (4.6, 1.37)),
        np.linspace(0.4, 12, ROWS),
        lambda x: np.full(len(x), 0.1),
        0.02,
    ),
}


def search(setup: Setup, X: Array, y: Array, options: Options, known: Options) -> Record:
    result, points = fit(X, y, **options, **known), setup.places[:, None]
    form = judge_form(family_of(result), setup.law, points)
    error = rms(result.predict(points) - setup.law(points)) / setup.noise
    remark = f"{form}; {result.verdict}; {len(result.outliers)} rows set aside"
    return outline(result, remark, found=form != Form.OTHER, error=error)


def refit(setup: Setup, X: Array, y: Array, options: Options, known: Options) -> Record:
    result = pystrech.refit(setup.law.text, X, y, **known)
    constants = result.constants.sort_index()
    errors = constants["value"].to_numpy() - setup.law.constants
    reach = stats.t.ppf(0.975, len(y) - len(errors)) * constants["standard_error"].to_numpy()
    held = (np.abs(errors) <= reach).tolist()
    remark = f"{sum(held)} of {len(held)} intervals hold the truth"
    return outline(result, remark, errors=(errors / setup.law.constants).tolist(), held=held)


def cases(measure: Callable[..., Record], rounds: int, settings: Namespace) -> Iterator[Case]:
    """The laws in turn. Every other table also states the noise of the target."""
    for index, (name, setup) in enumerate([*SETUPS.items()] * rounds):
        generator = generator_for(settings.seed, "x errors", str(index))
        deviations = setup.x_error(setup.places)
        X = generator.normal(setup.places, deviations)[:, None]
        y = generator.normal(setup.law(setup.places[:, None]), setup.noise)
        known = {"x_errors": {"x1": deviations}} | ({"noise": setup.noise} if index % 2 else {})
        work, stated = partial(measure, setup, X, y, limits(settings, 2)), ", ".join(known)
        yield f"{name}-{index}", partial(compare, work, known, str(setup.law), stated)


def search_figures(records: list[Record]) -> list[Figure]:
    found = [
        Figure(f"The law is the answer, {arm} x_errors", tally(gather(records, arm, "found")))
        for arm in ARMS
    ]
    return [*found, medians("The curve's error over the target's noise", records, "error")]


def bias_figure(name: str, records: list[Record]) -> Figure:
    known, plain = (np.array(gather(records, arm, "errors")) for arm in ARMS)
    summaries = (
        ", ".join(f"{own.mean():+.1%} ± {own.std():.1%}" for own in errors.T)
        for errors in (known, plain)
    )
    return Figure(
        f"{name.capitalize()}: each constant's bias ± scatter, with x_errors (and without)",
        "{} ({})".format(*summaries),
        f"bias at most {BIAS} of the scatter",
        bool(np.all(np.abs(known.mean(axis=0)) <= BIAS * known.std(axis=0))),
    )


def refit_figures(records: list[Record]) -> list[Figure]:
    known, plain = ([f for held in gather(records, arm, "held") for f in held] for arm in ARMS)
    by_law = {n: [r for r in records if r["table"].startswith(f"{n}-")] for n in SETUPS}
    return [
        at_least("95% intervals that hold the true constant, with x_errors", known, 0.9),
        Figure("The same without", tally(plain)),
        *(bias_figure(name, own) for name, own in by_law.items() if len(own) > 1),
    ]


ERRORS_SEARCHED = Part(partial(cases, search, 6), search_figures)
ERRORS_REFITTED = Part(partial(cases, refit, 60), refit_figures)
