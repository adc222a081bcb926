"""What holds of every formula that a search returns under knowledge: answer, front and rivals.

The tables are seeded, and often at odds with what is stated, so that the best fit is forbidden.
"""

from importlib import import_module

import numpy as np
import pint
import pytest

import pystrech
from pystrech._reproduce.formula import Formula
from pystrech._reproduce.laws import LAWS

QUICK = {"time_limit": None, "work_limit": 300_000, "jobs": 1}
UNITS = ["1", "m", "km", "s", "1/min", "g", "km/h", "J", "K", "mol/L"]
FORMULAS = [
    "2.3*x1/(0.7 + x2)",
    "1.4 + x1*exp(-0.8*x2)",
    "sqrt(x1 + 3.1*x2)",
    "0.6*x1**1.37*x2",
    "log(x1) - 0.4*x2**2",
    "x1*(3.4 - x1) + x2",
    "1/(3.2 - x1) + 0.3*x2",
    "x1/x2 + x2",
]


@pytest.fixture
def script(repository, monkeypatch):
    monkeypatch.syspath_prepend(repository / "scripts")
    return lambda name: import_module(f"knowledge_{name}")


@pytest.fixture
def faults(script):
    """All that a result's formulas break of the units, and of the shape, in any group."""

    def find(result, units=None, target_unit=None, shape=None):
        found = []
        for each in script("parts").every_formula(result):
            if units:
                found.append(script("dimensions").dimension_fault(each, units, target_unit))
            for group in (result.groups or [None]) if shape else []:
                fault = shape.fault(lambda X, each=each, group=group: each.predict(X, groups=group))
                found.append(fault and f"{each.expression} {fault}")
        return list(filter(None, found))

    return find


def draw(seed, rows=30, noise=0.02):
    generator = np.random.default_rng(seed)
    X = generator.uniform(0.5, 3, (rows, 2))
    y = Formula(FORMULAS[seed % len(FORMULAS)])(X)
    return X, y + noise * y.std() * generator.standard_normal(rows), generator


def draw_units(generator):
    first, second, target = map(str, generator.choice(UNITS, 3))
    return {"units": {"x1": first, "x2": second}, "target_unit": target}


def draw_shape(script, generator, y):
    """A domain beyond the rows, and bounds that the extreme rows may break."""
    domain = [(generator.choice([0.0, 0.3]), generator.choice([3.0, 8.0])) for _ in range(2)]
    monotone = {"x1": 1} | ({"x2": int(generator.choice([-1, 1]))} if generator.integers(2) else {})
    low, high = np.quantile(y, [0.05, 0.95]) + generator.choice([0, 3], 2) * y.std() * [-1, 1]
    bounds = (low, high if generator.integers(2) else np.inf)
    return script("shape").Shape(domain, monotone, bounds, ["x1"] * generator.integers(2))


@pytest.mark.parametrize("seed", range(16))
def test_every_formula_is_sound_in_any_units(faults, seed):
    X, y, generator = draw(seed)
    known = draw_units(generator)
    assert not faults(pystrech.fit(X, y, **known, **QUICK), **known)


@pytest.mark.parametrize("most", [0, 1])
@pytest.mark.parametrize("name", ["14", "18", "27", "47", "61", "72"])
def test_no_formula_has_more_dimensional_constants_than_allowed(script, faults, name, most):
    law, known, generator = LAWS[name], script("units").UNITS[name], np.random.default_rng(most)
    X = law.draw(20, generator)
    # The added term has the wrong dimension, and no constant need be spent on the law itself.
    y = Formula(law.formula)(X) + 0.3 * np.sqrt(X[:, 0])
    result = pystrech.fit(X, y, dimensional_constants=most, **known, **QUICK)
    assert not faults(result, **known)
    for each in script("parts").every_formula(result):
        dimensional = [not pint.Unit(unit).dimensionless for unit in each.constants["unit"]]
        assert sum(dimensional) <= most, each.expression


@pytest.mark.parametrize(
    ("unit", "factor", "offset"), [("mK", 1e3, 0), ("°C", 1, -273.15), ("degF", 1.8, -459.67)]
)
def test_the_answer_is_one_curve_in_any_unit_of_a_column(unit, factor, offset):
    generator = np.random.default_rng(0)
    T, V = generator.uniform(250, 600, 25), generator.uniform(1, 5, 25)
    p = 8.314 * T / V * generator.normal(1, 0.001, 25)
    X = {"T": T * factor + offset, "V": 1000 * V}
    result = pystrech.fit(X, p / 1000, units={"T": unit, "V": "L"}, target_unit="kPa", **QUICK)
    far = result.predict({"T": [20 * factor + offset], "V": [100]})
    assert far == pytest.approx(8.314 * 20 / 0.1 / 1000, rel=0.002)


@pytest.mark.parametrize("seed", range(16))
def test_no_formula_breaks_a_stated_shape(script, faults, seed):
    X, y, generator = draw(seed)
    shape = draw_shape(script, generator, y)
    result = pystrech.fit(X, y, **shape.options, **QUICK)
    assert not faults(result, shape=shape)
    assert result.shape in ("proven", "checked")


@pytest.mark.parametrize("seed", [5, 6])
def test_without_the_shape_these_tables_give_formulas_that_break_it(script, faults, seed):
    X, y, generator = draw(seed)
    assert faults(pystrech.fit(X, y, **QUICK), shape=draw_shape(script, generator, y))


@pytest.mark.parametrize("seed", range(4))
def test_every_formula_keeps_its_template(script, seed):
    X, y, _ = draw(seed)
    result = pystrech.fit(X, y, template="f(x1)/x2 + g(x2)", **QUICK)
    for each in script("parts").every_formula(result):
        f, g = (Formula(each.parts[call]) for call in ("f(x1)", "g(x2)"))
        assert f.columns <= {0}
        assert g.columns <= {1}
        assert each.predict(X) == pytest.approx(f(X) / X[:, 1] + g(X))


KINDS = ["units", "groups", "template", "shape", "x_errors"]
PAIRS = [(first, second) for k, first in enumerate(KINDS) for second in KINDS[k + 1 :]]


@pytest.mark.parametrize("kinds", [*PAIRS, KINDS], ids="+".join)
def test_kinds_of_knowledge_combine_and_survive_saving(script, faults, kinds, tmp_path):
    generator = np.random.default_rng(0)
    X, labels = generator.uniform(0.5, 3, (45, 2)), np.repeat(["a", "b", "c"], 15)
    heights = np.repeat([1.3, 2.1, 3.4], 15) if "groups" in kinds else 2.1
    truth = heights * X[:, 0] * np.exp(-0.83 * X[:, 1])
    y = truth + generator.normal(0, 0.02, 45)
    shape = script("shape").Shape([(0, 6), (0, 6)], {"x1": 1, "x2": -1}, (0, np.inf), ["x2"])
    options = {
        "units": {"units": {"x1": "mV", "x2": "min"}, "target_unit": "mA"},
        "groups": {"groups": labels},
        "template": {"template": "f(x1)*exp(-g(x2))"},
        "shape": shape.options,
        "x_errors": {"x_errors": {"x2": 0.005}},
    }
    known = {key: value for kind in kinds for key, value in options[kind].items()}
    pystrech.fit(X, y, **known, **QUICK | {"work_limit": 3_000_000}).save(tmp_path / "model.json")
    result, groups = pystrech.load(tmp_path / "model.json"), known.get("groups")

    demands = (known.get("units"), known.get("target_unit"), shape if "shape" in kinds else None)
    assert not faults(result, *demands)
    assert result.predict(X, groups=groups) == pytest.approx(truth, abs=0.05)
    assert list(result.parts) == (["f(x1)", "g(x2)"] if "template" in kinds else [])
    low, high = result.interval(X, kind="observation", groups=groups)
    assert np.mean((low <= y) & (y <= high)) >= 0.8
    assert np.median(high - low) < 0.2
