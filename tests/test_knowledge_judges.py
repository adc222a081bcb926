"""The judges and the tables of the benchmark of knowledge, on known cases. No search is run."""

import math
import re
from importlib import import_module
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from pystrech._formula.template import parse_template
from pystrech._reproduce.formula import Formula
from pystrech._reproduce.judge import judge
from pystrech._reproduce.laws import LAWS

UNITS = {"m": "g", "v": "km/h", "t": "s", "k": "1/min", "n": "1"}


@pytest.fixture
def script(repository, monkeypatch):
    monkeypatch.syspath_prepend(repository / "scripts")
    return lambda name: import_module(f"knowledge_{name}")


def test_each_of_the_papers_laws_is_sound_in_its_units(script):
    table = script("units").UNITS
    assert list(table) == list(LAWS)
    for name, law in LAWS.items():
        units, target = table[name].values()
        assert len(units) == len(law.ranges)
        script("dimensions").check_dimensions(law.formula, units, target)


@pytest.mark.parametrize(
    ("formula", "target"),
    [
        ("m*v**2/2", "J"),
        ("-sqrt(t/k) + abs(t)", "h"),
        ("v*exp(-k*t)*n**n", "m/s"),
        ("max(t, 1/k)**(-1/3)*t**(4/3)", "s"),
        ("pi*log(k*t)", "1"),
    ],
)
def test_sound_dimensions_pass_and_fail_for_another_target(script, formula, target):
    dimensions = script("dimensions")
    dimensions.check_dimensions(formula, UNITS, target)
    with pytest.raises(dimensions.DimensionError):
        dimensions.check_dimensions(formula, UNITS, f"{target}*K")


@pytest.mark.parametrize(
    "formula", ["t + 1", "t - k", "t*exp(t)", "t*log(v)", "t*n**t", "t**n", "min(t, m)", "t**1.01"]
)
def test_unsound_dimensions_fail(script, formula):
    dimensions = script("dimensions")
    with pytest.raises(dimensions.DimensionError):
        dimensions.check_dimensions(formula, UNITS, "s")


@pytest.mark.parametrize(
    ("expression", "rows", "sound"),
    [
        ("2.5*t - 0.7", [("c1", 2.5, "m/s", None), ("c2", -0.7, "m", None)], True),
        ("2.5*t - 0.7", [("c1", 2.5, "m", None), ("c2", -0.7, "m/s", None)], False),
        ("2.5*t - 1", [("c1", 2.5, "m/s", None)], False),
        ("2.5*t**1.3", [("c1", 2.5, "m/s**1.3", None), ("c2", 1.3, "1", None)], True),
        ("2.5*t**1.3", [("c1", 2.5, "m/s**1.5", None), ("c2", 1.3, "1", None)], False),
        ("c1*t", [("c1", 2.5, "m/s", "a"), ("c1", 3.5, "m/s", "b")], True),
        ("c1*t", [("c1", 2.5, "m/s", "a"), ("c1", 3.5, "m", "b")], False),
    ],
)
def test_a_constant_has_the_unit_that_is_printed_for_it(script, expression, rows, sound):
    constants = pd.DataFrame(rows, columns=["name", "value", "unit", "group"]).set_index("name")
    groups = [group for *_, group in rows if group]
    result = SimpleNamespace(expression=expression, constants=constants, groups=groups)
    assert (script("dimensions").dimension_fault(result, UNITS, "m") is None) == sound


@pytest.mark.parametrize(
    ("formula", "fault"),
    [
        ("x1/(1 + x1 + x2)", None),
        ("min(x1, 0.5)/(1 + x2)", None),
        ("sqrt(x1 - 0.01)/(9 + x2)", "is not finite"),
        ("x1/(3.9 + x2)", "leaves the bounds"),
        ("x1*exp(-x1/3.9)/(2 + x2)", "turns along x1"),
        ("x1/(5 + (x2 - 0.1)**2)", "turns along x2"),
        ("x1/5 + 0*x2", "ignores x2"),
    ],
)
def test_the_grid_shows_each_breach_of_a_shape(script, formula, fault):
    shape = script("shape").Shape([(0, 4), (0, 2)], {"x1": 1, "x2": -1}, (0, 1), ["x2"])
    assert shape.fault(Formula(formula)) == fault


def test_each_curve_has_the_shape_that_is_stated_for_it(script):
    for law, shape in script("shape").CURVES:
        assert shape.fault(Formula(law.formula)) is None, law.name


def test_each_template_is_valid_and_can_be_filled_to_give_its_law(script):
    for name, (law, text) in script("templates").LAWS.items():
        columns = [f"x{j + 1}" for j in range(len(law.ranges))]
        template = parse_template(text, columns, "y", {})
        assert template.columns == Formula(law.formula).columns == set(range(len(columns))), name
        points = law.draw(300, np.random.default_rng(0))
        assert np.isfinite(Formula(law.formula)(points)).all(), name
        assert judge(law.formula, law.formula, points) == "law", name


def test_no_part_of_a_template_needs_a_column_that_it_is_not_given(script):
    templates = script("templates")
    lines = templates.TABLE.strip().splitlines()
    for template, parts in zip(lines[1::3], lines[2::3], strict=True):
        unknowns = re.findall(templates.UNKNOWN, template)
        for unknown, part in zip(unknowns, parts.split(";"), strict=True):
            assert set(re.findall(r"x\d", part)) == set(re.findall(r"x\d", unknown)), template


@pytest.mark.parametrize(
    ("formulas", "shared"),
    [
        (["1.1*x1/(0.2 + x1)", "1.9*x1/(0.2 + x1)"], [False, True]),
        (["5.5*x1/(1 + 5*x1)", "4.4*x1/(1 + 4*x1)"], [True, False]),
        (["5.5*x1/(1 + 5*x1)", "5.5*x1/(1 + 4*x1)"], [False, False]),
        (["1.1*x1/(0.2 + x1)", "1.1*x1/(0.2001 + x1)"], [True, False]),
        (["1.1*x1/(0.2 + x1)", "1.1*x1/(0.2 + x1) + 0.001"], None),
    ],
)
def test_sharing_is_read_off_the_curves_however_they_are_written(script, formulas, shared):
    sharing = script("sharing")
    table = sharing.draw_table("michaelis", [False, True], 2, 15, np.random.default_rng(0))
    curves = [Formula(formula)(table.points) for formula in formulas]
    assert sharing.shared_by(curves, table.laws, table.points) == shared


def test_the_true_curves_of_each_simulated_table_share_what_was_drawn(script):
    sharing, generator = script("sharing"), np.random.default_rng(0)
    for form, (*_, spans) in sharing.FORMS.items():
        shared = [k % 2 == 1 for k in range(len(spans.split()))]
        table = sharing.draw_table(form, shared, 3, 15, generator)
        curves = [law(table.points) for law in table.laws]
        # Each fit starts from another group's constants.
        assert sharing.shared_by(curves, table.laws[::-1], table.points) == shared, form


@pytest.mark.parametrize(
    ("rms", "constants", "good"),
    [(1.24, 10, True), (1.26, 10, False), (1.5, 4, True), (0.5, 11, False), (math.inf, 2, False)],
)
def test_scatter_allows_for_the_constants_used(script, rms, constants, good):
    measured = script("measured")
    assert measured.is_as_good(measured.Fitted(rms, constants), measured.Fitted(1, 10), 20) == good


def records(key, pairs):
    common = {"seconds": 1.0, "unsound": [False]}
    return [{"with": common | {key: a}, "without": common | {key: b}} for a, b in pairs]


@pytest.mark.parametrize(("gained", "met"), [(10, True), (9, False)])
def test_a_template_gains_only_a_law_that_the_plain_search_misses(script, gained, met):
    templates = script("templates")
    pairs = [(True, k >= gained) for k in range(len(templates.LAWS))]
    assert templates.figures(records("found", pairs))[0].met == met


@pytest.mark.parametrize(("lost", "met"), [(2, True), (3, False)])
def test_on_five_rows_the_laws_lost_count_against_those_gained(script, lost, met):
    pairs = [(True, False)] * 10 + [(False, True)] * lost + [(True, True)] * (61 - lost)
    assert script("units").five_row_figures(records("found", pairs))[0].met == met


@pytest.mark.parametrize(("bias", "met"), [(0.004, True), (-0.006, False)])
def test_bias_is_measured_against_the_scatter(script, bias, met):
    pairs = [([error, bias + error], [0.0, 0.0]) for error in (-0.01, 0.01)]
    assert script("errors").bias_figure("line", records("errors", pairs)).met == met
