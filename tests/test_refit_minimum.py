"""`refit` finds the least squares, and says so only when it has."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pystrech

FAULTS = Path(__file__).parent / "fixtures" / "faults"
X = np.linspace(1, 10, 50)
NOISE = 0.01 * np.random.default_rng(0).standard_normal(50)
WAVE = 3 * np.sin(2 * X + 0.5) + NOISE
PEAKS = np.exp(-((X - 3) ** 2)) + 2 * np.exp(-4 * (X - 7) ** 2) + NOISE
TWO_PEAKS = "a*exp(-(x - m)**2/s**2) + b*exp(-(x - n)**2/t**2)"


def values(formula, y, x=X, **options):
    result = pystrech.refit(formula, {"x": x}, y, **options)
    assert result.status == "converged"
    return result.constants["value"].to_dict()


@pytest.mark.parametrize(
    ("name", "formula", "start", "rms", "expected"),
    [
        ("year_exp", "a*exp(b*year)", {}, 1.9, {"b": 0.070}),
        ("year_exp", "a*exp(b*year)", {"b": 0.05}, 1.9, {"b": 0.070}),
        ("offset_quadratic", "a+b*t+c*t**2", {}, 0.0731, {"c": 8.0e-9}),
        ("stuck_gaussian", "c+a*exp(-(nm-mu)**2/(2*s**2))", {}, 0.84, {"a": 80, "s": 0.7}),
        ("stuck_decay", "(a-c)*exp(-x/b)+c", {}, 0.25, {"a": 95, "b": 450, "c": 25}),
    ],
)
def test_faults(name, formula, start, rms, expected):
    table = pd.read_csv(FAULTS / f"refit_{name}.csv")
    result = pystrech.refit(formula, table.drop(columns="y"), table["y"], start=start)
    assert result.status == "converged"
    assert result.train_mse < rms**2
    found = result.constants["value"][list(expected)].to_dict()
    assert found == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("degree", "span"), [(1, 60), (2, 900), (2, 1e5), (3, 1e5), (4, 3e7)])
def test_a_polynomial_in_unix_time_has_the_right_errors(degree, span):
    t, u = 1.7e9 + np.linspace(0, span, 50), np.linspace(-1, 1, 50)
    y = u + 0.1 * u**degree + 5 * NOISE
    formula = " + ".join(f"c{k}*t**{k}" for k in range(degree + 1))
    result = pystrech.refit(formula, {"t": t}, y)
    centred, covariance = np.polyfit(u, y, degree, cov=True)
    # Each column holds the coefficients in t of one power of u.
    line = np.polynomial.Polynomial([-t.mean(), 1]) / (span / 2)
    change = np.array([np.pad((line**k).coef, (0, degree - k)) for k in range(degree, -1, -1)]).T
    assert result.status == "converged"
    np.testing.assert_allclose(result.constants["value"], change @ centred, rtol=1e-3)
    errors = np.diag(change @ covariance @ change.T) ** 0.5
    np.testing.assert_allclose(result.constants["standard_error"], errors, rtol=0.01)


@pytest.mark.parametrize(
    ("formula", "x", "y"),
    [
        ("a*x/(K + x)", X, 2 * X),
        ("a/(1 + exp(-k*(x - m)))", X, np.exp(0.02 * X**2) + NOISE),
        ("a*exp(-k*x) + b*exp(-m*x)", X, X * np.exp(-X)),
        ("a*sqrt(x - c)", X, np.sqrt(X - 1) - 0.1),
        ("a*exp(b*x)", X + 2000, np.exp(X / 2)),
        ("a*exp(b*x)", X + 2000, np.exp(-X / 2)),
        ("a + b*x + c*x**2", X + 1.7e9, (X - 5) ** 2 + NOISE),
    ],
    ids=["infinite", "tail", "merging", "edge", "overflow", "underflow", "digits"],
)
def test_no_minimum_is_not_converged(formula, x, y):
    result = pystrech.refit(formula, {"x": x}, y)
    assert result.status == "work_limit"
    assert result.notes[0].startswith("The fit reached no minimum")
    assert not any("search was stopped" in note for note in result.notes)
    origin = re.search(r"Write (\(x - \d+\)) in its place", " ".join(result.notes))
    assert bool(origin) == (x[0] > 1000)
    if origin:
        mended = pystrech.refit(re.sub(r"\bx\b", origin[1], formula), {"x": x}, y)
        assert mended.status == "converged"


def test_a_kink_and_a_fold_are_minima():
    notched = abs(X - X[20]) - 0.3 * (np.arange(50) == 20)
    assert values("a*abs(x - c) + b", notched + NOISE)["c"] == pytest.approx(X[20])
    assert values("a**2*x", -X)["a"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("formula", "x", "groups"),
    [
        ("a*b*x + c", X, ["a and b"]),
        ("a*x + b + c*x + d", X, ["a and c", "b and d"]),
        ("a*exp(b*x + c)", X, ["a and c"]),
        ("a*b*x + c*x**2 + a*b", X, ["a and b"]),
        ("a + b*x + c*x**2", np.repeat([1.0, 2.0], 25), ["a, b and c"]),
        ("a + b*x + c*x**2", X, []),
    ],
)
def test_inseparable_constants_are_named(formula, x, groups):
    result = pystrech.refit(formula, {"x": x}, np.exp(x / 5) + NOISE)
    assert result.status == "converged"
    assert re.findall("cannot separate (.*?):", " ".join(result.notes)) == groups
    unknown = result.constants.index[result.constants["standard_error"].isna()]
    assert set(unknown) == set(re.findall(r"\b\w\b", " ".join(groups)))


@pytest.mark.parametrize("span", [300, 2000, 1e5])
@pytest.mark.parametrize("noise", [0.01, 10])
def test_a_phase_in_unix_time_is_within_one_turn(span, noise):
    t = 1.7e9 + span * X / 10
    found = values("a*sin(w*x + p)", 3 * np.sin(2 * X + 0.5) + noise * NOISE, t)
    assert (found["a"], found["w"]) == pytest.approx((3, 20 / span), rel=0.02)
    assert abs(found["p"]) <= np.pi


def test_the_time_of_a_crest_is_near_the_rows():
    found = values("a*cos(2*pi*(x - t)/T)", WAVE, 1.7e9 + 1000 * X)
    assert abs(found["t"] - (1.7e9 + 1000)) <= found["T"] / 2


def test_uneven_rows_show_a_wave_faster_than_their_spacing():
    days = np.random.default_rng(1).uniform(0, 1000, 50)
    found = values("a*sin(2*pi*x/P + p)", np.sin(2 * np.pi * days / 3.7) + 10 * NOISE, days)
    assert found["P"] == pytest.approx(3.7, rel=1e-3)


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ({}, (3, 2, 0.5)),
        ({"w": 9}, (3, 2, 0.5)),
        ({"a": -1}, (-3, 2, 0.5 - np.pi)),
        ({"w": -2}, (3, -2, np.pi - 0.5)),
        ({"p": 7}, (3, 2, 0.5 + 2 * np.pi)),
        ({"w": 36.2}, (3, 36.21, -2.29)),  # an alias, which fits as well
    ],
)
def test_a_start_chooses_among_equal_fits(start, expected):
    found = values("a*sin(w*x + p)", WAVE, start=start)
    assert tuple(found.values()) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    ("start", "expected"),
    [({}, (3, 1, 7, 0.5)), ({"m": 8}, (7, 0.5, 3, 1)), ({"s": -1}, (3, -1, 7, 0.5))],
)
def test_peaks_are_in_order_and_widths_positive_unless_started(start, expected):
    found = values(TWO_PEAKS, PEAKS, start=start)
    assert [found[name] for name in "msnt"] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("height", "centre"), [(1.005, 3), (1.5, 8)])
def test_a_started_minimum_yields_only_to_a_clearly_better_one(height, centre):
    y = np.exp(-4 * (X - 3) ** 2) + height * np.exp(-4 * (X - 8) ** 2)
    formula = "a*exp(-4*(x - m)**2)"
    assert values(formula, y)["m"] == pytest.approx(8)
    assert values(formula, y, start={"m": 2.8})["m"] == pytest.approx(centre)


def test_a_formula_need_not_be_defined_at_one():
    assert values("log(a - x)", np.log(12 - X)) == pytest.approx({"a": 12})
    assert values("asin(a*x)", np.arcsin(0.09 * X)) == pytest.approx({"a": 0.09})
    with pytest.raises(pystrech.InputError, match=r"undefined on row 0 .* no others were found"):
        pystrech.refit("log(-a**2 - x)", {"x": X}, X)


def test_a_model_is_refitted_where_its_values_are_undefined():
    model = pystrech.refit("log(a - x)", {"x": X}, np.log(12 - X))
    assert values(model, np.log(120 - 10 * X), 10 * X) == pytest.approx({"a": 120})


def test_a_parameter_on_both_sides_of_a_sum():
    r = np.linspace(3.2e-10, 9e-10, 50)
    y = 6.4e-21 * ((3.4e-10 / r) ** 12 - (3.4e-10 / r) ** 6)
    found = values("4*e*((s/x)**12 - (s/x)**6)", y, r)
    assert found == pytest.approx({"e": 1.6e-21, "s": 3.4e-10}, rel=1e-6, abs=0)


def test_starts_are_drawn_inside_a_users_function():
    found = values("a*wave(w*x, p)", WAVE, X * 1e4, functions=["wave(u, v) = sin(u + v)"])
    assert found == pytest.approx({"a": 3, "w": 2e-4, "p": 0.5}, rel=0.01)


def test_a_large_table_keeps_its_narrow_peak_and_its_fast_wave():
    x, noise = np.linspace(0, 1000, 20_000), np.random.default_rng(0).standard_normal(20_000)
    y = 0.05 * x + 8 * np.exp(-((x - 612) ** 2)) + noise
    assert values("b*x + a*exp(-((x - m)/s)**2)", y, x)["m"] == pytest.approx(612, abs=0.1)
    wave = values("a*sin(w*x + p)", np.sin(7.3 * x) + noise, x)
    assert wave["w"] == pytest.approx(7.3, abs=1e-3)


def test_the_same_table_gives_the_same_fit():
    assert values(TWO_PEAKS, PEAKS) == values(TWO_PEAKS, PEAKS)


def test_targets_too_small_to_square_are_refused():
    with pytest.raises(pystrech.InputError, match="too small"):
        pystrech.refit("a*exp(b*x)", {"x": X}, 1e-200 * X)
