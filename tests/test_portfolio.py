"""Pooling, time sharing and failures, against a scripted engine and then the real one."""

import _thread
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pystrech
from pystrech import EngineError, InputError, _engine

X = np.array([[1.0, 2.0], [2.0, 5.0], [3.0, 3.0], [4.0, 7.0], [5.0, 1.5], [1.5, 2.5]])
Y = X[:, 0] * X[:, 1]
PRODUCT = {"tree": ["*", ["x", 0], ["x", 1]], "size": 3, "train_mse": 0.0, "score": 1.0}
SUM = {"tree": ["+", ["x", 0], ["x", 1]], "size": 3, "train_mse": 9.0, "score": 5.0}
COLUMN = {"tree": ["x", 0], "size": 1, "train_mse": 20.0, "score": 7.0}


def reply(*candidates, status="optimal", seconds=1.0, **rest):
    return event(*candidates) | {"status": status, "seconds": seconds, **rest}


@pytest.fixture
def script(monkeypatch):
    """Make the engine act out, for each seed, a list of events, a reply or an error.

    The real engine merges the set-ups, unless `merge` stands in for it.
    """
    real = _engine.run

    def install(*acts, merge=real):
        seen = []

        def run(request, *, on_event, stop, **route):
            if request["task"] == "merge":
                return merge(request, stop=stop, **route)
            seen.append(request["options"])
            for act in acts[request["options"].get("seed", 0)]:
                if isinstance(act, BaseException):
                    raise act
                if callable(act):
                    act(stop)
                elif "status" in act:
                    return act
                else:
                    on_event(act)
            return pytest.fail("the script has no ending")

        monkeypatch.setattr("pystrech._engine.run", run)
        return seen

    return install


def event(*candidates):
    """A front whose last formula is chosen."""
    return {"seconds": 0.5, "candidates": list(candidates), "chosen": len(candidates) - 1}


def fit_seeds(count, **options):
    seeds = [{"seed": seed} for seed in range(count)]
    return pystrech.fit(X, Y, method="minlp", portfolio=seeds, **options)


def test_candidates_are_pooled_and_the_claims_hold_for_every_set_up(script):
    first = reply(COLUMN, SUM, lower_bound=9.0, nodes=10)
    script([first], [reply(PRODUCT, lower_bound=0.0, nodes=5)], [reply(status="infeasible")])
    result = fit_seeds(3, jobs=2)
    assert result.front["expression"].tolist() == ["x1", "x1*x2"]
    assert (result.status, result.lower_bound, result.nodes) == ("optimal", 0.0, 15)
    assert result.setups["options"].tolist() == ["seed=0", "seed=1", "seed=2"]

    script([first], [reply(PRODUCT, status="time_limit")])
    result = fit_seeds(2)
    assert (result.expression, result.status, result.lower_bound) == ("x1*x2", "time_limit", None)


def test_the_front_holds_the_chosen_formula_even_if_another_fits_better(script):
    script([reply(PRODUCT)], [reply(SUM | {"score": 0.0})])
    assert fit_seeds(2).front.query("chosen")["expression"].item() == "x1 + x2"


def test_a_poor_set_ups_short_formula_does_not_beat_a_much_better_fit(script):
    poor = reply(COLUMN | {"score": 0.0}, diagnostics={"eligible_mse": 21.0})
    script([poor], [reply(SUM, diagnostics={"eligible_mse": 10.0})])
    assert fit_seeds(2).expression == "x1 + x2"
    script([poor], [reply(SUM, diagnostics={"eligible_mse": 20.5})])
    assert fit_seeds(2).expression == "x1"


def test_with_a_validation_set_the_standard_is_the_validation_error(script):
    poor = reply(COLUMN | {"score": 0.0, "validation_mse": 3.0}, diagnostics={"eligible_mse": 4.0})
    script([poor], [reply(SUM | {"validation_mse": 1.0}, diagnostics={"eligible_mse": 2.0})])
    assert fit_seeds(2).expression == "x1 + x2"


def test_set_ups_share_the_time_limit_and_pass_on_what_they_save(script):
    seen = script([reply(SUM, seconds=2.0)], [reply(SUM, seconds=14.0)], [reply(SUM, seconds=3.0)])
    assert fit_seeds(3, jobs=1, time_limit=30).seconds == 19
    assert [options["time_limit"] for options in seen] == [10, 14, 14]


def test_jobs_run_the_standard_set_ups_side_by_side(script):
    together = threading.Barrier(2, timeout=60)
    seen = script([lambda stop: together.wait(), reply(SUM)])
    pystrech.fit(X, Y, method="strech", jobs=2, time_limit=50)
    assert sorted(options["time_limit"] for options in seen[:2]) == [10, 50]
    for varied in ("formulation", "max_depth", "integer_constants", "constant_bounds"):
        assert len({str(options.get(varied)) for options in seen}) > 1

    seen = script([reply(SUM)])
    pystrech.fit(X, Y, method="minlp", portfolio=True, formulation="coz-n", max_depth=2)
    assert {options["formulation"] for options in seen} == {"coz-n"}
    assert {options["max_depth"] for options in seen} == {1, 2}


@pytest.mark.parametrize("elsewhere", [False, True])
def test_a_crashed_set_up_loses_neither_the_others_nor_its_own_finds(script, elsewhere):
    died = EngineError("the Julia engine died")
    script([died], [reply(COLUMN, lower_bound=20.0)], [event(PRODUCT), died])
    with ThreadPoolExecutor(2) as executor, pytest.warns(RuntimeWarning, match="2 of 3 set-ups"):
        result = fit_seeds(3, executor=executor if elsewhere else None)
    assert (result.expression, result.lower_bound) == ("x1*x2", None)
    assert result.status == "engine_failed"
    assert result.setups["status"].tolist() == ["engine_failed", "optimal", "engine_failed"]


def test_when_every_set_up_fails_the_cause_is_raised(script):
    script(*[[InputError("SCIP has no such parameter")]] * 2)
    with pytest.raises(InputError, match="no such parameter"):
        fit_seeds(2)
    executor = ThreadPoolExecutor()
    executor.shutdown()
    with pytest.raises(EngineError, match="the executor failed"):
        fit_seeds(2, executor=executor)


def test_ctrl_c_stops_a_portfolio_with_the_best_so_far(script):
    script([event(SUM), lambda stop: stop.wait(60), reply(SUM, status="interrupted")], [])
    result = fit_seeds(2, jobs=1, callback=lambda result: _thread.interrupt_main())
    assert (result.expression, result.status) == ("x1 + x2", "interrupted")


def test_a_portfolio_that_was_cut_short_does_not_wait_for_a_slow_merge(script):
    def slow(request, stop, **route):
        assert stop.wait(60)
        raise EngineError("the engine was stopped before it could reply")

    script([reply(COLUMN)], [reply(PRODUCT, status="interrupted")], [reply(SUM)], merge=slow)
    result = fit_seeds(3, jobs=1)
    assert (result.expression, result.status) == ("x1*x2", "interrupted")


def test_a_failed_merge_leaves_the_most_accurate_set_up(script):
    def dead(request, **_):
        raise EngineError("the Julia engine died")

    script([reply(COLUMN, PRODUCT)], [reply(SUM)], merge=dead)
    with pytest.warns(RuntimeWarning, match="not merged"):
        assert fit_seeds(2).front["expression"].tolist() == ["x1", "x1*x2"]


def test_a_callbacks_error_stops_a_portfolio(script):
    stopped = []
    script([event(SUM), lambda stop: stopped.append(stop.wait(60)), reply(SUM)], [])
    with pytest.raises(ZeroDivisionError):
        fit_seeds(2, jobs=1, callback=lambda result: 1 / 0)
    assert stopped == [True]


def test_a_single_run_falls_back_on_its_last_event(script):
    killed = EngineError("the engine was interrupted before it could reply")
    killed.__cause__ = KeyboardInterrupt()
    for ending in (KeyboardInterrupt(), killed):
        script([event(COLUMN), event(COLUMN, SUM), ending])
        result = pystrech.fit(X, Y)
        assert (result.expression, result.status) == ("x1 + x2", "interrupted")
        script([ending])
        with pytest.raises(KeyboardInterrupt):
            pystrech.fit(X, Y)

    script([event(SUM), EngineError("the Julia engine died")])
    with pytest.warns(RuntimeWarning, match="died"):
        assert pystrech.fit(X, Y).status == "engine_failed"
    script([EngineError("the Julia engine died")])
    with pytest.raises(EngineError, match="died"):
        pystrech.fit(X, Y)


def test_a_real_portfolio_finds_what_one_set_up_cannot():
    setups = [{"operators": ["+", "-"]}, {"operators": ["*", "/"]}]
    options = {"method": "minlp", "max_depth": 1, "portfolio": setups, "jobs": 2}
    result = pystrech.fit(X, Y, validation=(X + 1, (X + 1).prod(axis=1)), **options)
    assert result.expression in ("x1*x2", "x2*x1")
    assert (result.status, result.validation_mse) == ("optimal", 0)
    assert result.setups["train_mse"][0] > 1


def test_a_portfolio_runs_on_a_dask_client():
    distributed = pytest.importorskip("distributed")
    # Threads of this process, so that the set-ups reuse its engine.
    cluster = {"processes": False, "n_workers": 1, "threads_per_worker": 1}
    loopback = {"protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.Client(**cluster, **loopback) as client:
        result = pystrech.fit(X, Y, method="minlp", max_depth=1, executor=client)
    assert result.expression in ("x1*x2", "x2*x1")
    assert set(result.setups["status"]) == {"optimal"}
    assert len(result.setups) == 5
