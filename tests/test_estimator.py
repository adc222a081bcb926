"""The scikit-learn estimator."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import parametrize_with_checks

from pystrech import StrechRegressor

X = pd.DataFrame(np.random.default_rng(0).uniform(1, 5, (24, 2)), columns=["lambda", "v (m/s)"])
Y = (X["v (m/s)"] / X["lambda"]).rename("f")


def quick(**parameters):
    return StrechRegressor(work_limit=5_000, time_limit=None, random_state=0, **parameters)


@parametrize_with_checks([quick()])
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_a_parallel_grid_search_over_a_pipeline():
    pipeline = make_pipeline(FunctionTransformer(np.sqrt), quick())
    grid = {"strechregressor__operators": [["+", "-"], ["*", "/"]]}
    search = GridSearchCV(pipeline, grid, cv=2, n_jobs=2, error_score="raise").fit(X, Y)
    assert search.best_params_ == {"strechregressor__operators": ["*", "/"]}
    assert search.best_score_ > 1 - 1e-12
    assert search.best_estimator_[-1].feature_names_in_.tolist() == list(X)


def test_an_unpickled_estimator_predicts_with_no_julia(tmp_path):
    model = quick(n_jobs=-1).set_params(random_state=np.random.RandomState(0)).fit(X, Y)
    assert (model.result_.expression, model.result_.target_name) == ("v_m_s/lambda_", "f")
    np.testing.assert_allclose(model.predict(X.iloc[:, ::-1]), Y)
    code = (
        "import pickle, sys\n"
        "model, X = pickle.load(sys.stdin.buffer)\n"
        "print(*model.predict(X))\n"
        "assert 'pystrech._engine' not in sys.modules"
    )
    bare = os.environ | {"PATH": "", "HOME": str(tmp_path)}
    command, pickled = [sys.executable, "-c", code], pickle.dumps((model, X))
    printed = subprocess.check_output(command, input=pickled, env=bare)
    np.testing.assert_allclose(np.array(printed.split(), float), Y)


def test_each_column_of_y_gets_a_formula():
    both = pd.DataFrame({"f": Y, "product": X.prod(axis=1)})
    model = quick(options={"validation": (X[:5], both[:5])}).fit(X, both)
    assert [result.target_name for result in model.results_] == ["f", "product"]
    assert all(result.validation_mse < 1e-20 for result in model.results_)
    values, spreads = model.predict(X, return_std=True)
    np.testing.assert_allclose(values, both)
    assert spreads.shape == both.shape
    assert not hasattr(model, "result_")
    assert model.set_params(options=None).fit(X, both[["f"]]).predict(X).shape == (len(X),)
    assert model.result_.target_name == "f"


def test_a_sample_weight_counts_a_row_as_often_as_copies_of_it_do():
    noisy = Y + np.random.default_rng(1).normal(0, 0.05, len(Y))
    counts = np.random.default_rng(2).integers(0, 6, len(Y))
    rows = np.repeat(np.arange(len(Y)), counts)
    line = quick(operators=["+"], families=False, robust=False, max_size=1)
    flat = X.assign(**dict.fromkeys(X, 1000.0))
    counted = line.fit(flat, noisy, sample_weight=counts).predict(X)
    np.testing.assert_allclose(counted, np.average(noisy, weights=counts), rtol=1e-6)
    counted = quick().fit(X, 2.3 * noisy, sample_weight=counts).predict(X, return_std=True)
    copied = quick().fit(X.iloc[rows], 2.3 * noisy.iloc[rows]).predict(X, return_std=True)
    np.testing.assert_allclose(counted, copied)


def test_the_standard_deviation_is_that_of_a_new_measurement():
    x = np.linspace(1, 5, 200)[:, np.newaxis]
    y = 2.3 * x[:, 0] - 7.1 + np.random.default_rng(0).normal(0, 0.2, len(x))
    _, spreads = quick().set_params(work_limit=10**6).fit(x, y).predict(x, return_std=True)
    np.testing.assert_allclose(spreads, 0.2, rtol=0.15)


def test_dates_answers_and_arrow_tables_are_not_refused():
    table = pd.DataFrame({"day": pd.date_range("2024-03-01", periods=12), "on": ["yes", "no"] * 6})
    y = np.arange(12) + np.arange(1, 13) % 2
    for source in (table, pa.table(table)):
        model = quick().fit(source, y)
        assert model.n_features_in_ == 2
        np.testing.assert_allclose(model.predict(source), y, atol=1e-9)
