"""Bad data and options are refused in one line, before any engine starts."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import pystrech
from pystrech import InputError
from pystrech._asking.data import check_data

X = pd.DataFrame({"a": [1.0, 2.0, 3.0], "b": [4, 5, 7]})
Y = [1.0, 2.0, 4.0]


@pytest.fixture(autouse=True)
def no_engine(monkeypatch):
    monkeypatch.setattr("pystrech._engine.run", lambda *_, **__: pytest.fail("the engine ran"))


def assert_refused(function, arguments, message):
    with pytest.raises(InputError) as caught:
        function(**{"X": X, "y": Y, **arguments})
    assert message in str(caught.value)
    assert "\n" not in str(caught.value)


def huge(rows, columns):
    return np.broadcast_to(1.0, (rows, columns))


BAD_DATA = [
    ({"X": X.assign(b=[4, None, 7])}, "X, row 1 (counted from 0), column 'b': the value is miss"),
    ({"X": X.assign(b=pd.array([4, 5, None]))}, "row 2 (counted from 0), column 'b'"),
    ({"X": [[1, 2], [3, np.inf], [4, 5]]}, "column 'x2': the value is infinite"),
    ({"X": np.ma.masked_equal([1, 2, 3], 2)}, "row 1 (counted from 0): the value is missing"),
    ({"X": X.assign(b=["4", "n/a", "7"])}, "column 'b': 'n/a' is not a real number"),
    ({"y": pd.date_range("2020", periods=3)}, "is not a real number"),
    ({"X": X.assign(b=pd.to_datetime(["2020", None, "2021"]))}, "row 1 (counted from 0), column"),
    ({"X": X.assign(b=["yes", "4", "no"])}, "'yes' is not a real number"),
    ({"X": X * 1j}, "is not a real number"),
    ({"X": X.set_axis(["a", "a"], axis=1)}, "2 columns named 'a'"),
    ({"X": [[1, 2], [3], [4, 5]]}, "differ in length"),
    ({"X": {"a": [1, 2, 3], "b": [1]}}, "differ in length"),
    ({"X": "data.csv"}, "must be an array or a data frame"),
    ({"X": np.ones((3, 2, 2))}, "3 dimensions"),
    ({"X": scipy.sparse.eye(3)}, "sparse"),
    ({"X": X[[]]}, "no columns"),
    ({"X": X[:1], "y": Y[:1]}, "only one row"),
    ({"X": X[:0], "y": []}, "no rows"),
    ({"X": huge(10**7 + 1, 1)}, "10,000,001 rows; the limit is 10,000,000"),
    ({"X": huge(3, 1001)}, "1,001 columns; the limit is 1,000"),
    ({"X": huge(10**6, 201)}, "cells; the limit"),
    ({"y": [1, 2]}, "X has 3 rows but y has 2"),
    ({"y": [1, 2, -1e200]}, "y reaches 1e+200 in size; the limit is 1e+150"),
    ({"y": X}, "y must be one column"),
    ({"y": [1, np.nan, 2]}, "y, row 1"),
    ({"weights": [1, 1, -1]}, "weights, row 2 (counted from 0): the value is negative"),
    ({"weights": [1, 0, 0]}, "at least 2 weights"),
    ({"validation": X}, "a pair"),
    ({"validation": (X[["a"]], Y)}, "validation X has no column 'b'"),
    ({"validation": (X, Y[:2])}, "validation y has 2"),
]
BAD_OPTIONS = [
    ({"method": "best"}, "method must be one of auto, minlp, strech"),
    ({"operators": ["+", "cot"]}, "unknown operator 'cot'"),
    ({"operators": "+-"}, "a list such as"),
    ({"max_dept": 2}, "did you mean 'max_depth'"),
    ({"max_depth": 2.5}, "whole number"),
    ({"max_depth": 30, "method": "minlp"}, "the limit for method 'minlp'"),
    ({"X": huge(5000, 1), "y": huge(5000, 1), "method": "strech"}, "5,000 rows; the limit"),
    ({"time_limit": 0}, "time_limit must be"),
    ({"time_limit": float("nan")}, "time_limit must be"),
    ({"seed": -1}, "seed must be"),
    ({"noise": X}, "noise must be"),
    ({"jobs": 0}, "jobs must be"),
    ({"constant_bounds": (2, 1)}, "low <= high"),
    ({"formulation": "imp-f"}, "formulation is for methods 'minlp' and 'strech'"),
    ({"formulation": "imp", "method": "minlp"}, "one of imp-f"),
    ({"work_limit": 10, "method": "minlp"}, "work_limit is for method 'auto'"),
    ({"distance_max": 3, "method": "minlp"}, "is for method 'strech'"),
    ({"write_model": "no/such/folder.lp", "method": "minlp"}, "there is no folder"),
    ({"bridge": "pipe"}, "bridge must be one of"),
    ({"callback": 3}, "callback must be"),
    ({"initial": "a*k"}, "'k' in the formula is not one of the columns"),
    ({"initial": "absent.json"}, "cannot read 'absent.json'"),
    ({"initial": 3}, "initial must be"),
    ({"portfolio": True}, "standard portfolio is for"),
    ({"portfolio": []}, "portfolio must be"),
    ({"portfolio": [{}, {"seed": "1"}]}, "seed must be"),
    ({"portfolio": [{"time_limit": 1}]}, "share the time_limit"),
    ({"method": "minlp", "jobs": 2, "bridge": "juliacall"}, "needs the worker bridge"),
    ({"executor": "a cluster"}, "executor must be"),
]
BAD_REFITS = [
    ({"formula": "k*a", "start": {"K": 1}}, "start names 'K'"),
    ({"formula": "k*a", "start": {"k": np.nan}}, "start['k'] must be a finite number"),
    ({"formula": "k*a", "start": [1]}, "start must be"),
    ({"formula": "log(k - a)", "start": {"k": 2.5}}, "undefined or infinite on row 2"),
    ({"formula": "p + q*a + r*b + s*a*b"}, "3 rows cannot determine 4 constants"),
]


@pytest.mark.parametrize(("arguments", "message"), BAD_DATA + BAD_OPTIONS)
def test_fit_refuses(arguments, message):
    assert_refused(pystrech.fit, arguments, message)


@pytest.mark.parametrize(("arguments", "message"), BAD_REFITS)
def test_refit_refuses(arguments, message):
    assert_refused(pystrech.refit, arguments, message)


@pytest.mark.parametrize("order", "CF")
def test_float_data_are_not_copied(order):
    values, y = np.ones((100, 3), order=order), np.ones(100)
    for source in (values, pd.DataFrame(values, columns=list("abc"), copy=False)):
        data = check_data(source, y)
        assert np.shares_memory(data.X, values)
        assert np.shares_memory(data.y, y)


def test_other_kinds_of_table_give_the_same_data():
    for source in (X.to_dict("list"), X.to_records(index=False), X.convert_dtypes(), X.astype(str)):
        data = check_data(source, np.c_[Y], validation=(X[["b", "a"]], Y))
        assert data.columns.names == ("a", "b")
        np.testing.assert_array_equal(data.X, X)
        np.testing.assert_array_equal(data.validation[0], X)


def test_rows_of_weight_zero_are_left_out():
    data = check_data(X, Y, weights=[2, 0, 1])
    assert (data.X[:, 0].tolist(), data.y.tolist()) == ([1, 3], [1, 4])
    assert data.weights.tolist() == [2, 1]


def test_the_target_never_takes_a_columns_name():
    assert check_data(X, X["a"] ** 2).target_name == "y"
    assert check_data({"y": Y}, Y).target_name == "y_"
