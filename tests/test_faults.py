"""Small tables of the kinds that mislead a search, and their right answers, on the real engine."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from formulas import result_of

import pystrech

FOLDER = Path(__file__).parent / "fixtures" / "faults"
WAVES = ["+", "-", "*", "/", "sqrt", "exp", "log", "sin", "cos"]


def table(name):
    frame = pd.read_csv(FOLDER / f"{name}.csv")
    return frame.iloc[:, 0].astype(float), frame.iloc[:, 1]


def fit(x, y, **options):
    return pystrech.fit(x, y, jobs=1, time_limit=None, work_limit=5_000_000, **options)


def assert_constants(result, **truths):
    """Each true value lies within three standard errors."""
    assert set(result.constants.index) == set(truths), result
    for name, (value, error) in result.constants.iterrows():
        assert abs(value - truths[name]) < 3 * error, (name, result)


def assert_noted(result, words):
    assert any(words in note for note in result.notes), result


def test_a_noisy_line_is_a_line():
    result = fit(*table("line_as_pi_log"))
    assert result.family == "line"
    assert result.constants["value"].tolist() == pytest.approx([2.197, 7.41], abs=0.03)


def test_a_slope_has_its_true_standard_error():
    result = fit(*table("snapped_se_line"))
    slope, intercept = (result.constants.loc[name].tolist() for name in ("slope", "intercept"))
    # Relative noise suits these rows as well as absolute, and moves the fit a little.
    assert slope == [pytest.approx(3.538, abs=0.01), pytest.approx(0.019, rel=0.15)]
    assert intercept == [pytest.approx(4.51, abs=0.15), pytest.approx(0.29, rel=0.15)]


def test_a_rate_has_its_true_standard_error():
    result = fit(*table("snapped_se_cooling"))
    assert result.constants.loc["k"].tolist() == pytest.approx([0.002853, 0.000024], abs=1e-6)


@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("offset_million", lambda t: 2 * t - 1999999),
        ("offset_unix_line", lambda t: 20 + (t - 1700000000) / 120),
    ],
)
def test_an_exact_line_far_from_the_origin(name, law):
    t, y = table(name)
    result, later = fit(t, y), t + 100 * np.ptp(t)
    assert result.verdict == "law"
    np.testing.assert_allclose(result.predict(later), law(later), rtol=1e-10)


def test_a_decay_in_unix_time_is_that_in_elapsed_time():
    t, y = table("offset_unix_cooling")
    result = fit(t, y)
    assert (result.verdict, result.noise) == ("law", pytest.approx(0.1, rel=0.2))
    assert_constants(result, A=60, k=1 / 150, c=21)
    for shift in (-1_700_000_000, 86_400 * 365):
        moved = fit(t + shift, y)
        assert (moved.verdict, moved.family) == (result.verdict, result.family)
        np.testing.assert_allclose(moved.predict(t + 300 + shift), result.predict(t + 300), 1e-6)


def test_growth_in_calendar_years():
    result = fit(*table("year_doubling"))
    assert "(year - 1990)" in result.text()
    assert_constants(result, A=1e6, k=np.log(2) / 1.5)


@pytest.mark.parametrize("name", ["line_as_pi_log", "logistic", "outlier_pole"])
def test_the_answer_is_the_same_in_other_units(name):
    x, y = table(name)
    result, other = fit(x, y), fit(x / 25.4, y * 4184)
    for attribute in ("verdict", "family", "outliers"):
        assert getattr(other, attribute) == getattr(result, attribute)
    beyond = 1.5 * x
    np.testing.assert_allclose(other.predict(beyond / 25.4) / 4184, result.predict(beyond), 1e-5)
    band = np.divide(other.interval(x / 25.4), 4184)
    np.testing.assert_allclose(np.ptp(band, axis=0), np.ptp(result.interval(x), axis=0), 0.1)


def test_a_mistyped_row_is_named_and_still_counts_in_the_error():
    x, y = table("outlier_pole")
    result = fit(x, y)
    assert x[result.outliers].tolist() == [5.875]
    assert_noted(result, f"Row {result.outliers[0]} ")
    assert_constants(result, slope=2.5, intercept=1)
    assert result.train_mse == pytest.approx(np.mean((result.predict(x) - y) ** 2))
    assert result.noise < 0.1 < result.train_mse
    assert fit(x, y, robust=False).outliers == []


def test_a_mistyped_row_among_exact_ones():
    x, y = table("outlier_exact")
    result = fit(x, y)
    assert (result.expression, x[result.outliers].tolist()) == ("3*x**2", [10])


@pytest.mark.parametrize("seed", range(3))
def test_a_narrow_peak_is_no_outlier(seed):
    x = np.linspace(0, 10, 51)
    noise = np.random.default_rng(seed).normal(0, 0.03, x.size)
    result = fit(x, 1.3 + 4.7 * np.exp(-((x - 6.13) ** 2) / (2 * 0.17**2)) + noise)
    assert result.outliers == []
    assert_constants(result, A=4.7, centre=6.13, sigma=0.17, c=1.3)


def test_copied_rows_buy_no_constants():
    x, y = table("duplicate_rows")
    result, once = fit(x, y), fit(x[~x.duplicated()], y[~x.duplicated()])
    assert_constants(result, slope=2.3, intercept=1)
    assert_noted(result, "8 rows are exact copies")
    np.testing.assert_allclose(result.constants, once.constants, 1e-6)


def test_three_levels_are_no_law():
    x, y = table("three_levels")
    result = fit(x, y)
    assert result.verdict == "ambiguous"
    assert_noted(result, "x takes only 3 different values")
    between = np.array([15.0, 25.0])
    low, high = result.interval(between)
    assert np.all(
        np.abs(5 + 0.3 * between + 0.02 * between**2 - (low + high) / 2) < (high - low) / 2
    )


def test_a_sine_is_asked_for_and_then_found():
    t, y = table("sine_default_operators")
    without = fit(t, y)
    assert without.verdict != "law"
    assert_noted(without, "add 'sin'")
    assert_constants(fit(t, y, operators=WAVES), A=3, omega=2 * np.pi, phase=0.6, c=1)


def test_a_random_walk_is_no_law():
    result = fit(*table("random_walk"))
    assert (result.verdict, result.convincing) == ("none", False)
    assert_noted(result, "random walk")


def test_a_logistic_has_its_usual_constants_and_is_found_without_its_name():
    x, y = table("logistic")
    result, unnamed = fit(x, y), pystrech.fit(x, y, families=False, jobs=1, time_limit=None)
    assert result.verdict == "law"
    assert_constants(result, A=2.4, midpoint=9, width=1 / 0.8, c=0.3)
    assert unnamed.rivals["family"].isna().all()
    assert unnamed.train_mse == pytest.approx(3.64e-4, rel=0.01)


def test_a_tanh_is_found_without_its_operator():
    x, y = table("tanh")
    np.testing.assert_allclose(fit(x, y).predict(3 * x), 2.5 * np.tanh(1.3 * 3 * x), atol=0.01)


def test_a_resonance_is_printed_as_it_was_fitted():
    f, y = table("printed_digits_lorentz")
    result = fit(f, y)
    assert_constants(result, A=-0.7, centre=5.2007e9, width=6e5, c=1)
    assert result_of(f, y, result.text()).train_mse == pytest.approx(result.train_mse, rel=0.011)


def test_a_tiny_proportion_is_a_proportion():
    result = fit(*table("proportional_tiny"), operators=WAVES)
    assert result.size == 3
    assert result.constants["value"].tolist() == pytest.approx([1.05456e-34], rel=1e-5, abs=0)


def test_errors_follow_the_scatter_where_it_belies_the_stated_noise():
    result = fit(*table("snapped_se_line"), noise=0.02)
    assert result.verdict == "approximation"
    low, high = result.interval([[15.0]])
    assert high - low > 0.1


@pytest.mark.parametrize("law", [lambda x: 3 * np.log(x) + 1, lambda x: 2 * x**0.6 + 1])
def test_rivals_and_their_odds_are_the_same_in_other_units(law):
    x = np.geomspace(1, 20, 12)
    y = law(x) + 0.15 * np.random.default_rng(0).normal(size=12)
    first, second = (fit(x * unit, y / unit).rivals.head(3) for unit in (1, 731))
    assert first["family"].tolist() == second["family"].tolist()
    assert first["probability"].tolist() == pytest.approx(second["probability"].tolist(), abs=0.02)


def test_a_misfit_that_shows_only_in_a_pair_of_columns_is_a_pattern():
    X = np.random.default_rng(0).uniform(0, 6, (200, 3))
    y = (1 + X[:, 0]) * (1 + 0.1 * np.sin(2 * X[:, 1]) * np.sin(2 * X[:, 2]))
    result = pystrech.fit(X, y, operators=["+", "*"], max_size=7, time_limit=None, work_limit=10**5)
    assert result.verdict == "approximation"
    assert "x2" not in result.expression


def test_a_formula_that_misses_by_orders_of_magnitude_is_no_law():
    generator = np.random.default_rng(0)
    X = 10 ** generator.uniform(-20, 20, (100, 2))
    y = X[:, 0] * 10 ** generator.uniform(-3, 3, 100)
    assert pystrech.fit(X, y, time_limit=None, work_limit=10**5).verdict != "law"


def test_error_bars_that_a_constant_misses_show_a_trend(repository):
    x, dx, y, dy = np.loadtxt(repository / "examples" / "pearson.csv", delimiter=",", skiprows=3).T
    known = {"weights": dy**-2, "noise": 1, "x_errors": {"x": dx}}
    result = pystrech.fit({"x": x}, y, time_limit=None, work_limit=10**6, **known)
    assert (result.family, result.convincing) == ("line", True)
