"""STreCH on SCIP, and SCIP's certificate for the native search."""

import threading

import numpy as np
import pytest

import pystrech
from pystrech import _engine

X = np.random.default_rng(0).uniform(1, 5, (6, 3))


def strech(y, **options):
    return pystrech.fit(X, y, method="strech", time_limit=None, **options).to_dict()


@pytest.mark.parametrize(
    "search",
    [{}, {"scip_params": {"display/verblevel": 0}}, {"scip_preset": "stock", "max_constants": 0}],
    ids=["sieve", "scip", "stock"],
)
def test_a_tree_grows_beyond_the_initial_depth(search):
    y = X[:, 0] * X[:, 1] / X[:, 2]
    result = strech(y, operators=["*", "/"], initial_depth=1, max_depth=2, **search)
    errors = [iteration["train_mse"] for iteration in result["trace"]]
    assert result["status"] == "converged"
    assert result["lower_bound"] is None
    assert len(errors) > 1
    assert errors == sorted(errors, reverse=True)
    assert result["train_mse"] < 1e-20


def test_node_limits_give_the_same_result_twice():
    y = np.sqrt(X[:, 0] + X[:, 1] * X[:, 2]) + np.sin(X[:, 0])
    options = {"initial_depth": 1, "max_depth": 2, "node_limit": 60, "distance_max": 3}
    first, second = strech(y, **options), strech(y, **options)
    for result in (first, second):
        for record in (result, *result["trace"]):
            del record["seconds"]
    assert len(first["trace"]) > 1
    assert first == second


def test_a_time_limit_is_spent_on_new_starts():
    # The best tree of depth 1 is a product, and a run that keeps that root cannot reach the law.
    y = X[:, 0] * X[:, 1] + X[:, 2]
    options = {"operators": ["+", "*"], "max_constants": 0, "initial_depth": 1, "max_depth": 2}
    options["fix_level_max"] = 1
    assert strech(y, **options)["train_mse"] > 0.01
    result = pystrech.fit(X, y, method="strech", time_limit=600, **options).to_dict()
    errors = [iteration["train_mse"] for iteration in result["trace"]]
    assert result["status"] == "converged"
    assert errors == sorted(set(errors), reverse=True)
    assert errors[-1] < 1e-20


def test_a_start_outside_the_cuts_and_the_size_limits_is_improved():
    y = 0.01 * X[:, 0] ** 2 / (X[:, 1] * X[:, 2])
    result = strech(y, operators=["*", "/"], initial="0.02*(x1**2/x2)")
    assert result["trace"][0]["nodes"] == 0
    assert result["train_mse"] < 1e-20


@pytest.mark.parametrize("preset", ["tuned", "stock"])
def test_a_solve_stops_when_asked_and_keeps_what_it_has(preset):
    stop = threading.Event()
    options = {"max_depth": 4, "time_limit": 600.0, "scip_preset": preset}
    request = {"task": "fit", "method": "minlp", "X": X, "y": np.cos(X[:, 0]), "options": options}
    reply = _engine.run(request, on_event=lambda _: stop.set(), stop=stop)
    assert reply["status"] == "interrupted"
    assert reply["candidates"]


def test_a_certificate_bounds_the_error_over_a_stated_space():
    y = X[:, 0] * X[:, 1] + [0.02, -0.01, 0.03, -0.02, 0.01, -0.03]
    options = {"operators": ["+", "*"], "max_depth": 2, "work_limit": 10**6, "time_limit": None}
    assert pystrech.fit(X, y, **options).status != "optimal"
    result = pystrech.fit(X, y, certify=True, **options)
    assert (result.status, result.size) == ("optimal", 3)
    assert result.lower_bound == pytest.approx(result.train_mse, rel=1e-2)
    assert result.lower_bound <= result.train_mse
    assert "depth at most 2 over + *" in result.certified_space
    assert pystrech.fit(X, y, certify=True, node_limit=1, **options).status == "node_limit"


def test_a_certificate_refuses_a_bad_scip_parameter_before_the_search():
    streamed = []
    options = {"certify": True, "scip_params": {"no/such": 1}, "callback": streamed.append}
    with pytest.raises(pystrech.InputError, match="no/such"):
        pystrech.fit(X, X[:, 0] * X[:, 1], **options)
    assert not streamed
