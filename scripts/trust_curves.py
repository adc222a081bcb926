"""Everyday curves: the right form, an honest verdict, and error bars that hold."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from everyday_curves import UNCOMMON_FORMS, Curve, draw_curve
from forms import Form, judge_form
from search_suites import DEFAULT_OPERATORS
from trust_parts import (
    Case,
    Figure,
    Part,
    at_least,
    describe,
    family_of,
    fit,
    search_options,
    tally,
)

import pystrech
from pystrech._reproduce.journal import Record

CURVES = 200
UNCOMMON_CURVES = 60
UNAIDED_CURVES = 63
COVERAGE = 0.9
WIDTH = 1.6


def band(result: pystrech.Result, curve: Curve) -> tuple[float, float]:
    """The share of the true curve in the band, and its width over that of the true form's."""
    points = curve.points
    low, high = result.interval(points, level=0.95, kind="curve")
    truth = curve.law(points)
    informed = curve.law.fitted(curve.X, curve.y, curve.scale)
    width = np.mean(high - low) / np.mean(
        2 * informed.half_band(curve.X, curve.y, curve.scale, points)
    )
    covered = np.mean((low <= truth) & (truth <= high))
    return float(covered), float(width) if np.isfinite(width) else np.inf


def constants_that_hold(result: pystrech.Result, curve: Curve) -> list[bool]:
    """For each constant, whether it is within two standard errors of its value without noise."""
    truth = curve.law(curve.X)
    scale = np.abs(truth) if result.noise_kind == "relative" else np.full_like(truth, truth.std())
    ideal = np.array(family_of(result).fitted(curve.X, truth, scale).constants)
    constants = result.constants
    return ((constants["value"] - ideal).abs() <= 2 * constants["standard_error"]).tolist()


def measure(curve: Curve, options: dict[str, Any]) -> Record:
    operators = (*DEFAULT_OPERATORS, "sin") if curve.oscillates else None
    result = fit(curve.X, curve.y, operators=operators, **options)
    form = judge_form(family_of(result), curve.law, curve.points)
    covered, width = band(result, curve)
    held = constants_that_hold(result, curve)
    return describe(result, str(curve.law)) | {
        "form": form.value,
        "covered": covered,
        "width": width,
        "constants_held": held,
        "remark": f"{form}; {len(curve.y)} rows, {curve.noise}; band covers {covered:.0%} at "
        f"{width:.2f} times the width; {sum(held)} of {len(held)} constants hold",
    }


def cases(settings: Namespace) -> Iterator[Case]:
    for index in range(CURVES):
        curve = draw_curve(index, settings.seed)
        yield curve.name, partial(measure, curve, search_options(settings))


def uncommon_cases(settings: Namespace) -> Iterator[Case]:
    for index in range(UNCOMMON_CURVES):
        curve = draw_curve(index, settings.seed, UNCOMMON_FORMS)
        yield curve.name, partial(measure, curve, search_options(settings))


def unaided_cases(settings: Namespace) -> Iterator[Case]:
    options = search_options(settings) | {"families": False}
    for index in range(UNAIDED_CURVES):
        curve = draw_curve(index, settings.seed)
        yield f"unaided-{curve.name}", partial(measure, curve, options)


def figures(records: list[Record]) -> list[Figure]:
    laws = [r for r in records if r["verdict"] == "law"]
    covered = float(np.mean([r["covered"] for r in records]))
    median, high = np.quantile([r["width"] for r in records], [0.5, 0.9], method="higher")
    return [
        at_least("The right form", [r["form"] != Form.OTHER for r in records], 0.9),
        Figure("With a constant rounded", tally([r["form"] == Form.ROUNDED for r in records])),
        at_least("Called a law", [r["verdict"] == "law" for r in records], 0.4),
        at_least("Rightly so", [r["form"] != Form.OTHER for r in laws], 0.95),
        Figure(
            "The 95% band covers the true curve",
            f"{covered:.1%} of the points",
            f"at least {COVERAGE:.0%}",
            covered >= COVERAGE,
        ),
        Figure(
            "Its width, over that of a fit of the true form",
            f"{median:.2f} in the median; nine in ten under {high:.2f}",
            f"a median of at most {WIDTH}",
            bool(median <= WIDTH),
        ),
        at_least(
            "Constants within two standard errors",
            [held for r in records for held in r["constants_held"]],
            0.9,
        ),
    ]


def figures_without_targets(records: list[Record]) -> list[Figure]:
    return [Figure(figure.title, figure.value) for figure in figures(records)]


EVERYDAY = Part(cases, figures)
UNCOMMON = Part(uncommon_cases, figures_without_targets)
UNAIDED = Part(unaided_cases, figures_without_targets)
