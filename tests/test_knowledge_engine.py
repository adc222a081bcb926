"""What a user knows, from a file through the real engine to a prediction."""

# ruff: noqa: F401, F811 (fixtures are imported)
import numpy as np
import pandas as pd
import pytest
from command_line import cli, write_table

import pystrech

LIMITS = {"time_limit": None, "work_limit": 5_000_000, "jobs": 1}


def test_mixed_units_in_a_header_give_a_constant_in_those_units(cli, tmp_path):
    random = np.random.default_rng(0)
    grams, centimetres = random.uniform(100, 900, 12), random.uniform(20, 200, 12)
    joules = 9.81 * grams / 1000 * centimetres / 100 * random.normal(1, 0.005, 12)
    data = write_table(
        tmp_path / "lift.csv", {"m (g)": grams, "h (cm)": centimetres, "E (J)": joules}
    )
    result = cli("fit", data, "--units", "header", "--work-limit", 5e6, "--json").json
    (constant,) = result["constants"]
    assert constant["unit"] == "J/(g*cm)"
    assert constant["value"] == pytest.approx(9.81e-5, rel=0.01)
    assert any("standard gravity" in note for note in result["notes"])


def test_a_template_with_groups_and_a_shape():
    random = np.random.default_rng(0)
    X = pd.DataFrame({"p": random.uniform(1, 9, 36), "T": random.uniform(250, 500, 36)})
    X["batch"] = ["a", "b", "c"] * 12
    truth = np.tile([2.3, 3.1, 5.7], 12) * np.sqrt(X["p"]) * np.exp(-730 / X["T"])
    y = truth * random.normal(1, 0.005, 36)
    known = {"template": "f(p)*exp(-E/T)", "groups": "batch", "monotone": {"p": 1}}
    result = pystrech.fit(X, y, **known, **LIMITS)
    assert result.constants.loc["E", "group"] is None
    assert result.constants.loc["E", "value"] == pytest.approx(730, rel=0.01)
    assert "sqrt(p)" in result.parts["f(p)"]
    assert result.shape in ("proven", "checked")
    np.testing.assert_allclose(result.predict(X), truth, rtol=0.01)


def test_errors_in_the_inputs_undo_the_flattening_of_a_line():
    random = np.random.default_rng(0)
    true = random.uniform(0, 10, 400)
    x, y = true + random.normal(0, 1, 400), 2 * true + random.normal(0, 0.2, 400)
    plain = pystrech.refit("a*x + b", {"x": x}, y)
    aware = pystrech.refit("a*x + b", {"x": x}, y, noise=0.2, x_errors={"x": 1.0})
    assert plain.constants.loc["a", "value"] < 1.85
    assert aware.constants.loc["a", "value"] == pytest.approx(2, abs=0.08)
