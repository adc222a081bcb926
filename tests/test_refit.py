"""Fitting the constants of a given formula."""

import numpy as np
import pytest

import pystrech

P = np.linspace(0.5, 10, 15)
WOBBLE = 0.01 * np.random.default_rng(0).standard_normal(15)


def test_a_weighted_line_matches_numpy():
    y, weights = 3 * P - 2 + WOBBLE * P, P**-2
    result = pystrech.refit("slope*p + offset", {"p": P}, y, weights=weights)
    values, covariance = np.polyfit(P, y, 1, w=np.sqrt(weights), cov=True)
    assert result.constants.index.tolist() == ["slope", "offset"]
    np.testing.assert_allclose(result.constants, np.c_[values, np.diag(covariance) ** 0.5], 1e-6)


def test_a_known_noise_sets_the_standard_error():
    result = pystrech.refit("level", P, 5 + WOBBLE, noise=0.3)
    assert result.constants.loc["level", "standard_error"] == pytest.approx(0.3 / 15**0.5)


def test_a_parameter_used_twice_is_one_parameter(tmp_path):
    y = 4 * 0.6 * P / (1 + 0.6 * P) + WOBBLE
    tied = pystrech.refit("q*K*p/(1 + K*p)", {"p": P}, y)
    free = pystrech.refit("a*p/(1 + K*p)", {"p": P}, y)
    assert tied.constants.index.tolist() == ["q", "K"]
    np.testing.assert_allclose(tied.constants.loc["K"], free.constants.loc["K"], rtol=1e-5)
    tied.save(tmp_path / "model.json")
    again = pystrech.refit(tmp_path / "model.json", {"p": P}, 2 * y)
    np.testing.assert_allclose(again.constants["value"], tied.constants["value"] * [2, 1], 1e-6)


def test_without_names_the_decimals_are_fitted():
    result = pystrech.refit("1.0*x1^1.4 + 2", P, 3 * P**1.25 + 2)
    assert result.constants["value"].to_dict() == pytest.approx({"c1": 3, "c2": 1.25})
    assert result.expression.endswith(" + 2")


def test_a_formula_without_constants_is_scored():
    result = pystrech.refit("2*x1", P, 2 * P + 1, validation=(P, 2 * P + 3))
    assert (result.expression, result.train_mse) == ("2*x1", pytest.approx(1))
    assert result.validation_mse == pytest.approx(9)
