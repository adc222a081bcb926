"""Groups, templates, shape, errors in the inputs and dates, on their way to the engine and back."""

# ruff: noqa: F401, F811 (fixtures are imported)
import json
import pickle

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import sympy
from scripted import X0, X1, band, engine

import pystrech
from pystrech import InputError

X = pd.DataFrame({"p": [1.0, 2.0, 3.0, 4.0], "T": [280.0, 300.0, 320.0, 340.0]})
Y = pd.Series([0.2, 0.3, 0.5, 0.6], name="q")
LABELS = ["dry", "dry", "wet", "wet"]
GROUPED = ["+", ["*", ["grouped", [2.0, 3.0], [0.1, 0.2]], X0], ["const", 1.0, 0.1]]
DAYS = pd.date_range("2024-03-01", periods=4, freq="2D")

REFUSED = [
    ({"units": {"p": "barr"}}, "units of 'p': unknown unit 'barr'"),
    ({"units": {"z": "bar"}}, "units names 'z', which is not an input"),
    ({"units": {"p": "m**9**9**9"}}, "cannot read the unit"),
    ({"units": {"p": "dB"}}, "logarithmic"),
    ({"units": "header"}, "no column has a name like"),
    ({"units": ["bar", "K"]}, "units must be a dict"),
    ({"target_unit": 3}, "target_unit must be a unit"),
    ({"dimensional_constants": 1}, "needs units"),
    ({"units": {"p": "m", "T": "s"}, "target_unit": "N", "dimensional_constants": 0}, "of mass is"),
    ({"groups": LABELS[:3]}, "3 labels for 4 rows"),
    ({"groups": ["a", None, "b", "b"]}, "row 1 (counted from 0): the label is missing"),
    ({"groups": list("abcd")}, "a label of its own"),
    ({"groups": "sample"}, "groups names 'sample'"),
    ({"groups": LABELS, "validation": (X, Y)}, "(X, y, groups)"),
    ({"groups": LABELS, "validation": (X, Y, "damp")}, "unknown group 'damp'"),
    ({"groups": LABELS, "max_constants": 0}, "max_constants is 0"),
    ({"template": "f(p)*exp(-E/T"}, "template: expected"),
    ({"template": "a*p"}, "no unknown function"),
    ({"template": "f(g(p))"}, "cannot be an argument"),
    ({"template": "f(z)"}, "'z' is not one of the columns"),
    ({"template": "q*f(p)"}, "is the target"),
    ({"template": "ln(p) + f(T)"}, "write log for ln"),
    ({"template": "__import__('os').system('true')"}, "template: "),
    ({"template": "f(p)", "required": ["T"]}, "which the template never uses"),
    ({"template": "f(p)", "initial": "p"}, "cannot be combined with initial"),
    ({"monotone": {"p": 2}}, "1 (rising) or -1 (falling)"),
    ({"target_bounds": (1, 0)}, "nothing lies between"),
    ({"target_bounds": (5, None)}, "4 of the 4 rows lie outside"),
    ({"required": ["z"]}, "required names 'z'"),
    ({"domain": {"p": (0, np.inf)}}, "two finite numbers"),
    ({"x_errors": {"p": -1}}, "cannot be negative"),
    ({"x_errors": {"p": [1, 2]}}, "2 values for 4 rows"),
    ({"monotone": {"p": 1}, "certify": True}, "monotone cannot be combined with certify"),
    ({"X": X.assign(T=DAYS), "units": {"T": "kg"}}, "dates and times are counted in"),
    ({"X": pa.table([[1, 2, 3, 4]] * 2, names=["a", "a"])}, "2 columns named 'a'"),
    ({"X": pa.table({"a": [1, None, 3, 4]})}, "row 1 (counted from 0), column 'a': the value is m"),
    *(
        ({keyword: value, "method": method}, f"{keyword} is for method 'auto'")
        for method in ("minlp", "strech")
        for keyword, value in {
            "units": {"p": "bar"},
            "groups": LABELS,
            "template": "f(p)",
            "monotone": {"p": 1},
            "target_bounds": (0, 1),
            "required": ["p"],
            "domain": {"p": (0, 9)},
            "x_errors": {"p": 0.1},
        }.items()
    ),
]


@pytest.mark.parametrize(("keywords", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_bad_knowledge_is_refused_in_one_line(engine, keywords, cause):
    with pytest.raises(InputError) as caught:
        pystrech.fit(**{"X": X, "y": Y, **keywords})
    assert cause in str(caught.value)
    assert "\n" not in str(caught.value)
    assert engine.requests == []


def saved(result, path):
    result.save(path / "model.json")
    loaded = pystrech.load(path / "model.json")
    assert loaded.to_dict() == result.to_dict() == pickle.loads(pickle.dumps(result)).to_dict()
    return loaded, json.loads((path / "model.json").read_text())


def test_groups_have_constants_predictions_and_bands_of_their_own(engine, tmp_path):
    factors = [[[0.1, 0.0]], [[0.2, 0.0]]]
    spread = band(GROUPED, factors[0], group_factors=factors, group_noises=[1.0, 3.0])
    engine.answer(GROUPED, band=spread)
    fitted = pystrech.fit(X.assign(state=LABELS), Y, groups="state")
    assert (engine.options["groups"], engine.column(2).tolist()) == (2, [1, 1, 2, 2])
    result, document = saved(fitted, tmp_path)
    assert (document["version"], result.groups) == (2, ["dry", "wet"])
    assert result.expression == "c1*p + 1.0"
    assert result.constants["group"].tolist() == ["dry", "wet", None]
    assert result.predict({"p": [1, 1]}, groups=["wet", "dry"]).tolist() == [4, 3]
    assert result.predict({"p": [1], "state": ["wet"]}).tolist() == [4]
    both = {"p": [1, 1], "state": ["dry", "wet"]}
    for kind, widths in (("curve", [0.1, 0.2]), ("observation", np.hypot([0.1, 0.2], [0.1, 0.3]))):
        low, high = result.interval(both, kind=kind)
        np.testing.assert_allclose((high - low) / 2 / 1.959964, widths, rtol=1e-5)
    assert set(result.suggest(2)["state"]) <= {"dry", "wet"}
    c1, p = sympy.symbols("c1 p")
    assert (result.sympy(), result.sympy("wet")) == (c1 * p + 1.0, 3.0 * p + 1.0)
    with pytest.raises(InputError, match="unknown group 'damp'; the fit knows 'dry', 'wet'"):
        result.predict({"p": [1]}, groups="damp")
    with pytest.raises(InputError, match="differ by group: give groups="):
        result.predict({"p": [1]})
    assert pystrech.refit(result, X.assign(state=[7, 8, 7, 8]), Y).groups == [7, 8]


def test_a_model_stays_version_1_where_an_older_release_reads_it_right(engine, tmp_path):
    engine.answer(X0, {"findings": [{"kind": "all_shared"}]})
    result, document = saved(pystrech.fit(X, Y, groups=LABELS, monotone={"p": 1}), tmp_path)
    assert document["version"] == 1
    assert result.predict({"p": [5]}).tolist() == [5]
    assert result.notes == ["No constant differs clearly by group: one curve serves them all."]


def test_a_template_goes_out_whole_and_comes_back_in_parts(engine, tmp_path):
    decay = ["exp", ["/", ["const", 900.0], X1]]
    engine.answer(["*", ["*", ["const", 2.0], ["sqrt", X0]], decay], parameters=["c1", "E"])
    named = X.rename(columns={"T": "T (K)"})
    result, _ = saved(pystrech.fit(named, Y, template="f(p)*exp(E/T)"), tmp_path)
    assert engine.options["template"] == {
        "body": ["*", ["x", 2], ["exp", ["/", ["const", 1.0], X1]]],
        "names": ["E"],
        "calls": [{"function": 0, "arguments": [X0]}],
    }
    assert result.parts == {"f(p)": "2.0*sqrt(p)"}
    assert list(result.constants.index) == ["c1", "E"]


def test_shape_and_errors_reach_the_engine(engine, tmp_path):
    engine.answer(X0, shape="proven")
    shape = {"monotone": {"T": -1}, "target_bounds": (0, None), "domain": {"p": (0, 100)}}
    fitted = pystrech.fit(X, Y, **shape, required=["T"], x_errors={"T": 0.5})
    assert engine.options["x_errors"][0] is None
    assert engine.options["x_errors"][1].tolist() == [0.5] * 4
    assert [engine.options[key] for key in (*shape, "required")] == [
        [0, -1],
        [0, np.inf],
        [[0, 100], [280, 340]],
        [1],
    ]
    assert saved(fitted, tmp_path)[0].shape == "proven"


def test_demands_that_nothing_meets_are_named(engine):
    engine.reply = {"status": "infeasible", "seconds": 0.1, "candidates": []}
    with pytest.raises(InputError, match=r"meets what was stated \(required\)"):
        pystrech.fit(X, Y, required=["T"])


@pytest.mark.parametrize("table", [pd.DataFrame, pa.table])
def test_dates_are_elapsed_time_from_a_saved_origin(engine, tmp_path, table):
    engine.answer(X0, band=band(X0, []))
    rows = table({"t": DAYS, "on": [True, False] * 2, "wet": ["No", "no", "yes", "YES"]})
    later = table({"t": DAYS + pd.Timedelta(days=10), "on": [True] * 4, "wet": ["no"] * 4})
    span = {"t": ("2024-02-28", "2024-03-11")}
    errors = {"t": np.timedelta64(12, "h")}
    fitted = pystrech.fit(rows, Y, validation=(later, Y), domain=span, x_errors=errors)
    assert engine.requests[0]["X"].T.tolist() == [[0, 2, 4, 6], [1, 0, 1, 0], [0, 0, 1, 1]]
    assert engine.requests[0]["validation_X"][:, 0].tolist() == [10, 12, 14, 16]
    assert (engine.options["domain"][0], engine.options["x_errors"][0][0]) == ([-2, 10], 0.5)
    result, _ = saved(fitted, tmp_path)
    assert result.notes == ["In the formula, t is in days since 2024-03-01."]
    assert result.predict(later).tolist() == [10, 12, 14, 16]
    assert result.predict({"t": ["2024-03-02 12:00"]}).tolist() == [1.5]
    assert result.suggest()["t"].dtype.kind == "M"
    pystrech.refit(result, later, Y)
    assert engine.column(0).tolist() == [10, 12, 14, 16]


def test_a_stated_unit_counts_the_dates(engine):
    result = pystrech.fit({"t": DAYS}, Y, units={"t": "hour"}, target_unit="h")
    assert (engine.column(0).tolist(), result.units) == ([0, 48, 96, 144], {"t": "hour"})


def test_a_model_records_what_repeats_its_run(engine, tmp_path):
    keywords = {"time_limit": None, "work_limit": 50, "operators": ["+"], "initial": "2.0*p"}
    _, document = saved(pystrech.fit(X, Y, weights=[1, 2, 3, 4], **keywords), tmp_path)
    assert document["options"] == {**keywords, "seed": 0, "weights": True}
    assert document["versions"]["pystrech"] == pystrech.__version__
    assert document["sample"]["weights"] == [1, 2, 3, 4]


def test_numpys_names_for_inverse_functions_are_read(engine):
    pystrech.fit(X, Y, initial="arctan(p) + arcsin(1/T) + arccos(1/T)")
    spelled = engine.options["initial"]
    pystrech.fit(X, Y, initial="atan(p) + asin(1/T) + acos(1/T)")
    assert spelled == engine.options["initial"]
