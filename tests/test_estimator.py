"""The scikit-learn estimator."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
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
