"""What `refit` says of a formula's residuals, and its band."""

import numpy as np
import pytest
from scipy import stats

import pystrech

X = np.linspace(1, 10, 50)
NOISE = 0.1 * np.random.default_rng(0).standard_normal(50)
LINE = 2 * X + 1 + NOISE


def refit(y, formula="a*x + b", x=X, **options):
    return pystrech.refit(formula, {"x": x}, y, **options)


@pytest.mark.parametrize("y", [LINE, 2 * X + 1, np.round(LINE), np.full(50, 3.0)])
def test_a_right_formula_has_no_verdict_and_no_notes(y):
    result = refit(y)
    assert (result.verdict, result.notes) == (None, [])


@pytest.mark.parametrize(
    ("y", "options", "verdict", "words"),
    [
        (LINE + 0.1 * X**2, {}, "approximation", "follow a pattern along x"),
        (LINE + np.sin(np.pi * X), {}, "approximation", "period of about 2"),
        (LINE, {"noise": 0.03}, "approximation", "times the stated noise"),
        (NOISE, {}, "none", "no better than the mean of y"),
        (LINE + 5 * (X == 10), {}, None, "A row at x = 10 lies far"),
    ],
)
def test_what_is_amiss_is_said(y, options, verdict, words):
    result = refit(y, **options)
    assert (result.status, result.verdict, result.outliers) == ("converged", verdict, [])
    [note] = result.notes
    assert words in note
    np.testing.assert_allclose(result.constants["value"], np.polyfit(X, y, 1), atol=1e-9)


@pytest.mark.parametrize("formula", ["a*sin(w*x + p)", "c + a*exp(-((x - m)/s)**2)"])
def test_a_fit_to_pure_noise_has_the_verdict_none(formula):
    assert refit(NOISE, formula).verdict == "none"


def test_a_formula_that_misses_all_of_a_pattern_has_the_verdict_none():
    for formula in ("a*x + b", "a"):
        result = refit((X - 5.5) ** 2 + NOISE, formula)
        assert result.verdict == "none"
        assert "follow a pattern along x" in result.notes[0]
    assert refit(NOISE, "a").verdict is None


def test_a_curve_through_zero_is_examined_too():
    assert refit((X - 1) ** 1.2 + NOISE, "a*x", X - 1).verdict == "approximation"


def test_copied_rows_are_said_and_are_no_pattern():
    result = refit(np.tile(LINE, 2), x=np.tile(X, 2))
    assert result.verdict is None
    assert result.notes[0].startswith("50 of the rows repeat others")


def test_growing_scatter_asks_for_weights_and_is_no_pattern():
    y = np.exp(0.7 * X) * (1 + NOISE / 3)
    result = refit(y, "a*exp(b*x)")
    assert result.verdict is None
    assert "scatter grows" in result.notes[0]
    assert refit(y, "a*exp(b*x)", weights=y**-2).notes == []


def test_a_pole_and_too_few_rows_are_said():
    assert "near x = 5.5" in refit(1 / (X - 5.5), "a/(x - b)").notes[0]
    assert "too few rows" in refit(LINE[:3], x=X[:3]).notes[0]


def test_a_large_table_shows_its_pattern():
    x, noise = np.linspace(0, 1, 10_000), np.random.default_rng(0).standard_normal(10_000)
    assert refit(x + 0.01 * noise, x=x).verdict is None
    assert refit(x + 0.1 * x**2 + 0.01 * noise, x=x).verdict == "approximation"


@pytest.mark.parametrize("origin", [0, 1.7e9])
@pytest.mark.parametrize("kind", ["curve", "observation"])
def test_the_band_of_a_line_is_the_textbook_one(origin, kind):
    result, new = refit(LINE, x=X + origin), np.array([-5.0, 4.0, 20.0])
    low, high = result.interval({"x": new + origin}, kind=kind)
    share = 1 / 50 + (new - X.mean()) ** 2 / (50 * X.var()) + (kind == "observation")
    expected = stats.t.ppf(0.975, 48) * result.noise * share**0.5
    np.testing.assert_allclose((high - low) / 2, expected, rtol=1e-4)


def test_the_band_of_an_approximation_allows_for_its_misfit():
    truth = 2 * X + 0.1 * X**2
    low, high = refit(truth + NOISE).interval({"x": X})
    assert np.mean((low <= truth) & (truth <= high)) > 0.9
