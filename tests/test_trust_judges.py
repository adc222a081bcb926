"""The judges of the benchmark of trust, on cases whose answer is known. No search is run."""

import re
from importlib import import_module
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from pystrech._reproduce.formula import Formula
from pystrech._reproduce.laws import LAWS

POINTS = np.linspace(0.5, 10, 100)[:, None]
LINE = ("p1*x1 + p2", (3.49, 4.7))
POWER = ("p1*x1**p2", (0.77, 3.96))
SATURATION = ("p1*x1/(p2 + x1)", (212.7, 2.64))
LOGISTIC = ("p1/(1 + exp(-p2*(x1 - p3)))", (2.4, 0.8, 5.1))
PEAK = ("p1*exp(-(x1 - p2)**2/(2*p3**2))", (2.4, 4.8, 1.3))
SINE = ("p1*sin(p2*x1 + p3)", (3.0, 1.3, 0.6))


@pytest.fixture(autouse=True)
def _scripts(repository, monkeypatch):
    monkeypatch.syspath_prepend(repository / "scripts")


def family(expression):
    """Numbers with a point are the fitted ones."""
    constants = dict.fromkeys(map(float, re.findall(r"\d+\.\d+(?:e-?\d+)?", expression)))
    return import_module("forms").Family.of(expression, list(constants))


@pytest.mark.parametrize(
    ("law", "expression", "form"),
    [
        (LINE, "3.51*(x1 + 1.29)", "SAME"),
        (LINE, "3.6*(1 + x1)", "ROUNDED"),
        (LINE, "4.2*x1", "OTHER"),
        (LINE, "3.5*x1 + 4.6 + 1.1e-5*x1**2", "OTHER"),
        (LINE, "3.5*x1**1.001 + 4.6", "OTHER"),
        (POWER, "exp(3.95*log(x1) - 0.25)", "SAME"),
        (POWER, "0.71*x1**4", "ROUNDED"),
        (("p1*x1**1.5", (0.36,)), "0.361*x1*sqrt(x1)", "SAME"),
        (("p1*x1**1.5", (0.36,)), "0.361*x1**1.4997", "OTHER"),
        (SATURATION, "1/(0.0047 + 0.0125/x1)", "SAME"),
        (SATURATION, "210.1 - 560.3/(2.6 + x1)", "OTHER"),
        (SATURATION, "170.3*(1 - exp(-0.33*x1))", "OTHER"),
        (SATURATION, "21.3*x1", "OTHER"),
        (("p1*x1", (2.0,)), "2000.1*x1/(1000.3 + x1)", "OTHER"),
        (LOGISTIC, "0.0411/(exp(-0.79*x1) + 0.0172)", "SAME"),
        (LOGISTIC, "1.21*(1 + tanh(0.41*x1 - 2.05))", "SAME"),
        (LOGISTIC, "1.19 + 1.21*tanh(0.41*x1 - 2.05)", "OTHER"),
        (PEAK, "0.0026*exp(2.84*x1 - 0.296*x1**2)", "SAME"),
        (PEAK, "2.39*exp(-0.3*(x1 - 5)**2)", "ROUNDED"),
        (SINE, "2.47*sin(1.31*x1) + 1.7*cos(1.31*x1)", "SAME"),
        (SINE, "-3.01*sin(1.29*x1 - 2.5)", "SAME"),
        (SINE, "sqrt(x1 - 3.3)", "OTHER"),
        (SINE, "0.13", "OTHER"),
    ],
)
def test_a_form_is_judged_by_its_curves(law, expression, form):
    forms = import_module("forms")
    assert forms.judge_form(family(expression), forms.Family(*law), POINTS).name == form


def test_each_accepted_law_has_its_own_form_and_loses_it_with_a_further_term(shared_data):
    forms = import_module("forms")
    for table in import_module("trust_accepted").read_tables(shared_data / "measured/accepted"):
        # A fit with other weights ends at other constants than the index has.
        refitted = table.law.fitted(table.X, table.y, np.abs(table.y) + table.y.std())
        further = f"{refitted.written()} + {1e-4 * table.y.std()}*sin(x1/{table.X[:, 0].std()})"
        for text, form in ((refitted.written(), "SAME"), (further, "OTHER")):
            answer = forms.Family.of(text, refitted.constants)
            judged = forms.judge_form(answer, table.law, table.points, table.widest)
            assert judged.name == form, table.name


@pytest.mark.parametrize(
    ("name", "expression", "accepted"),
    [
        ("rumford_cooling", "106.19 + 23.13*exp(-0.0485*x1)", True),
        ("mercury_vapour", "exp(17.4 - 6543.2/(x1 + 251.3))", True),
        ("balmer", "1/(0.00027428 - 0.0010972/x1**2)", True),
        ("kepler_solar", "0.3641*x1**1.4993", False),
        ("misra_adsorption", "238.94*(1 - exp(-0.00055*x1))", False),
        ("langmuir_two_site", "1.52*x1/(0.13 + x1)", False),
    ],
)
def test_an_accepted_law_may_have_its_units_fitted(shared_data, name, expression, accepted):
    forms = import_module("forms")
    tables = import_module("trust_accepted").read_tables(shared_data / "measured/accepted")
    [table] = [table for table in tables if table.name == name]
    form = forms.judge_form(family(expression), table.law, table.points, table.widest)
    assert (form != forms.Form.OTHER) == accepted


def informed_result(curve, boldness):
    """What one who knew the form would answer, with error bars `boldness` times too short."""
    law = curve.law.fitted(curve.X, curve.y, curve.scale)
    freedom = len(curve.y) - len(law.constants)
    noise = np.linalg.norm((law(curve.X) - curve.y) / curve.scale) / np.sqrt(freedom)
    errors = noise * np.linalg.norm(
        np.linalg.pinv(law.gradient(curve.X) / curve.scale[:, None]), axis=1
    )

    def interval(points, level, kind):
        half = law.half_band(curve.X, curve.y, curve.scale, points) / boldness
        return law(points) - half, law(points) + half

    return SimpleNamespace(
        expression=law.written(),
        text=law.written,
        constants=pd.DataFrame({"value": law.constants, "standard_error": errors / boldness}),
        noise_kind=curve.noise.split()[1],
        interval=interval,
        status="converged",
        seconds=0.0,
        verdict="law",
        outliers=[],
        notes=[],
    )


@pytest.mark.parametrize(("boldness", "short"), [(1, []), (3, [4, 6]), (0.5, [5])])
def test_the_true_form_meets_the_curves_targets_only_with_honest_errors(
    monkeypatch, boldness, short
):
    part, records = import_module("trust_curves"), []
    for index in range(84):
        curve = import_module("everyday_curves").draw_curve(index, 0)
        result = informed_result(curve, boldness)
        monkeypatch.setattr(part, "fit", lambda X, y, result=result, **options: result)
        records.append(part.measure(curve, {}))
    assert {record["form"] for record in records} == {"same form"}
    assert [record["width"] for record in records] == pytest.approx([1 / boldness] * 84)
    assert [row for row, figure in enumerate(part.figures(records)) if not figure.met] == short


@pytest.mark.parametrize(
    ("expression", "errors", "miss"),
    [
        ("3.6*x1 + 4.5", [0.02, 0.3], 5),
        ("3.6*(1 + x1)", [0.005], 20),
        ("4.5 + x1/0.25", [0.3, 0.01], 3.125),
        ("3.5*x1**1.01", [1.0, 1.0], np.inf),
        ("7*x1/2", [], np.inf),
    ],
)
def test_a_slope_is_measured_in_its_own_standard_errors(expression, errors, miss):
    constants = pd.DataFrame({"value": family(expression).constants, "standard_error": errors})
    result = SimpleNamespace(expression=expression, constants=constants)
    assert import_module("trust_lines").slope_miss(result, POINTS, 3.5) == pytest.approx(miss)


def test_curves_are_the_same_only_well_within_the_noise():
    is_same_curve, curve = import_module("trust_accepted").is_same_curve, POINTS[:, 0]
    y = curve + 0.1 * np.random.default_rng(0).standard_normal(len(curve))
    assert is_same_curve(curve, curve + 1e-4, y)
    assert not is_same_curve(curve, curve + 1e-2, y)
    assert not is_same_curve(curve, curve * np.nan, y)


def test_just_the_rows_listed_are_mistyped():
    strays, kinds = import_module("trust_strays"), set()
    for law in LAWS.values():
        problem, slips = strays.mistyped(strays.clean_problem(law, 0), 0)
        is_off = ~np.isclose(problem.y, Formula(law.formula)(problem.X), rtol=0.005, atol=0)
        assert np.flatnonzero(is_off).tolist() == sorted(slips)
        assert len(slips) == 2
        kinds |= {slip.rpartition(" in ")[0] for slip in slips.values()}
    assert kinds == set(strays.TYPOS)
