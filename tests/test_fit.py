"""`fit` on the real engine, as a user calls it."""

import importlib.util
import os
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from formulas import trees, values_of
from hypothesis import assume, given, settings

import pystrech
from pystrech import _engine

QUICK = {"work_limit": 200_000, "time_limit": None, "seed": 0}
RANDOM = np.random.default_rng(0)
FRAME = pd.DataFrame(RANDOM.uniform(1, 5, (20, 3)), columns=["mass (kg)", "lambda", "idle"])
LAW = (2.718 * FRAME["mass (kg)"] / FRAME["lambda"] ** 2).rename("g")
NOISY = LAW * (1 + 1e-4 * RANDOM.standard_normal(20))
NOISE = RANDOM.standard_normal(20)
POINTS = np.r_[RANDOM.uniform(-3, 3, (9, 3)), [[0, 1, -1]]]


@settings(max_examples=300)
@given(trees(3))
def test_julia_and_numpy_evaluate_random_trees_alike(tree):
    # The last bit of a large argument decides its sine, and libraries differ in that bit.
    for node in tree.walk():
        assume(not np.any(np.abs(values_of(node, POINTS)) > 1e4))
    values = _engine.run({"task": "evaluate", "tree": tree.to_data(), "X": POINTS})["values"]
    np.testing.assert_allclose(values, values_of(tree, POINTS), rtol=1e-7, atol=1e-9)


def test_a_law_in_the_users_names_with_its_uncertainty(tmp_path):
    seen = []
    result = pystrech.fit(FRAME, NOISY, callback=seen.append, **QUICK)
    assert {str(symbol) for symbol in result.sympy().free_symbols} == {"mass (kg)", "lambda"}
    np.testing.assert_allclose(result.predict(FRAME * 3), LAW / 3, rtol=1e-3)
    assert result.train_mse == pytest.approx(np.mean((result.predict(FRAME) - NOISY) ** 2))
    ((value, error),) = result.constants.to_numpy()
    assert 0 < abs(value - 2.718) < 4 * error < 1e-3
    assert (result.convincing, result.noise_kind) == (True, "relative")
    assert result.noise == pytest.approx(1e-4, rel=0.6)
    assert result.status != "optimal"
    assert {partial.status for partial in seen} == {"running"}
    result.save(tmp_path / "model.json")
    assert pystrech.load(tmp_path / "model.json").to_dict() == result.to_dict()


def test_a_work_limit_makes_the_result_repeatable_and_noise_is_no_law():
    first, second = (pystrech.fit(FRAME, NOISE, jobs=jobs, **QUICK) for jobs in (1, 2))
    pd.testing.assert_frame_equal(first.front, second.front)
    assert first.convincing is False


def test_weights_silence_an_outlier():
    spoilt = LAW.where(LAW.index != 3, 100.0)
    result = pystrech.fit(FRAME, spoilt, weights=np.where(spoilt == 100, 1e-20, 1), **QUICK)
    np.testing.assert_allclose(result.predict(FRAME), LAW, rtol=1e-6)


def test_initial_takes_text_a_result_or_a_file_and_matches_columns_by_name(tmp_path):
    y = 1.3 * np.exp(-FRAME["lambda"] / (FRAME["mass (kg)"] + 0.7)) + np.log(FRAME["idle"])
    text = "1.0*exp(-lambda/(`mass (kg)` + 1.0)) + log(idle)"
    options = QUICK | {"work_limit": 1}
    assert pystrech.fit(FRAME, y, **options).train_mse > 1e-9
    result = pystrech.fit(FRAME, y, initial=text, **options)
    result.save(tmp_path / "model.json")
    for initial in (result, result.expression, result.text(None), str(tmp_path / "model.json")):
        assert pystrech.fit(FRAME.iloc[:, ::-1], y, initial=initial, **options).train_mse < 1e-18


@pytest.mark.parametrize("constant", [0.0, 4.25])
def test_a_constant_target_is_its_own_formula(constant):
    result = pystrech.fit(FRAME, np.full(20, constant), **QUICK)
    assert float(result.expression) == pytest.approx(constant)


def test_more_columns_than_rows():
    X = np.random.default_rng(1).uniform(1, 5, (6, 12))
    assert pystrech.fit(X, X[:, 10] / X[:, 1], **QUICK).expression == "x11/x2"


def test_certify_reports_a_bound_and_what_it_covers():
    X, y = FRAME[:8], (FRAME["lambda"] * FRAME["idle"] + 0.01 * NOISE)[:8]
    result = pystrech.fit(X, y, certify=True, max_depth=1, work_limit=10_000)
    assert result.status == "optimal"
    assert result.lower_bound <= result.train_mse * 1.001
    assert result.certified_space


def test_ctrl_c_returns_the_best_so_far_and_the_next_fit_works():
    pending = [signal.SIGINT]

    def interrupt_once(result):
        if pending:
            os.kill(os.getpid(), pending.pop())

    result = pystrech.fit(FRAME, NOISE, time_limit=300, callback=interrupt_once)
    assert result.status == "interrupted"
    assert np.isfinite(result.predict(FRAME)).all()
    assert pystrech.fit(FRAME, LAW, **QUICK).train_mse < 1e-20


NEIGHBOURS = {
    "torch": "import torch; assert torch.ones(64, 64).mm(torch.ones(64, 1)).sum() == 4096",
    "numba": "import numba; assert numba.njit(lambda x: x + 1)(1) == 2",
}


@pytest.mark.parametrize("order", [1, -1], ids=["torch-first", "numba-first"])
def test_torch_and_numba_can_be_imported_before_or_after_a_fit(order):
    uses = [use for name, use in NEIGHBOURS.items() if importlib.util.find_spec(name)]
    if not uses:
        pytest.skip("neither torch nor numba is installed")
    fit = "assert pystrech.fit([1, 2, 3, 5], [2, 4, 6, 10], work_limit=10**4).train_mse < 1e-20"
    steps = [uses[0], fit, *uses[1:]][::order]
    subprocess.run([sys.executable, "-c", "\n".join(["import pystrech", *steps, fit])], check=True)
