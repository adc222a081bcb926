"""A result's attributes, predictions, exports and figures, none of which needs an engine."""

import json
import pickle
import re
import subprocess
import sys
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
import sympy
from formulas import AWKWARD_NAMES, result_of, trees, values_of
from hypothesis import given, settings

from pystrech import InputError
from pystrech._formula.infix import Printer
from pystrech._formula.names import quoted
from pystrech._formula.source import julia_source, python_source
from pystrech._formula.symbolic import to_sympy
from pystrech._runtime.julia import ensure_julia

FRAME = pd.DataFrame({"x2": [1, 2, 3, 4], "x1": [5, 7, 11, 13], "idle": [0, 1, 0, 1]})
TARGET = pd.Series(FRAME["x1"] / FRAME["x2"] ** 2, name="force")
POINTS = np.random.default_rng(1).uniform(0.1, 0.9, (5, len(AWKWARD_NAMES)))


@pytest.fixture
def result():
    diagnostics = {"noise": 0.01, "noise_kind": "relative", "lead": 31.5, "convincing": True}
    formulas = ["x1/x2^2", "2.25", "0.25*x1", "1.0*x1/x2^2 + 0.001"]
    return result_of(FRAME, TARGET, *formulas, diagnostics=diagnostics)


@pytest.fixture
def awkward():
    """A law in every awkward name, in which no two columns can be swapped."""
    terms = (f"{k + 1}.5*{quoted(name)}^-2" for k, name in enumerate(AWKWARD_NAMES))
    X = pd.DataFrame(POINTS, columns=AWKWARD_NAMES)
    y = pd.Series(POINTS**-2 @ (np.arange(len(AWKWARD_NAMES)) + 1.5), name="$\\oops{$ <i>")
    return result_of(X, y, "sin(pi) + " + " + ".join(terms)), y.to_numpy()


def test_attributes(result):
    assert (result.expression, result.size, result.train_mse) == ("x1/x2**2", 5, 0)
    assert list(result.front.columns) == ["expression", "size", "train_mse", "chosen"]
    assert result.front["size"].tolist() == [1, 3, 5, 9]
    assert result.front.query("chosen")["expression"].item() == result.expression
    assert repr(result).startswith("Result: force = x1/x2**2\n")
    assert "31.5 bits" in repr(result)
    document = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert document == result.to_dict()
    assert document["front"][2]["expression"] == document["expression"] == result.expression


def test_numbers_that_json_cannot_hold_become_none():
    reply = {"lower_bound": -np.inf, "diagnostics": {"lead": np.inf, "convincing": False}}
    with np.errstate(over="ignore"):
        result = result_of([1, 2], [1, 2], "1e200", **reply)
    assert (result.train_mse, result.lower_bound, result.lead) == (np.inf, None, None)
    assert "no convincing law" in repr(result)
    json.dumps(result.to_dict(), allow_nan=False)


def test_select(result):
    other = result.select(-1)
    assert other.expression == "1.0*x1/x2**2 + 0.001"
    assert other.constants["value"].to_dict() == {"c1": 1.0, "c2": 0.001}
    assert (other.lead, other.convincing, result.lead) == (None, None, 31.5)
    assert result.select(size=6).expression == result.expression
    np.testing.assert_array_equal(result.select(0).predict(FRAME), [2.25] * 4)
    for arguments in ({}, {"index": 4}, {"size": 0}, {"index": 1, "size": 3}):
        with pytest.raises(InputError):
            result.select(**arguments)


def test_predict_matches_columns_by_name(result):
    reordered = FRAME[["x1", "x2"]].assign(remark="text")
    for X in (FRAME, FRAME.to_numpy(), reordered, reordered.to_dict("list")):
        np.testing.assert_array_equal(result.predict(X), TARGET)
    np.testing.assert_array_equal(result.predict({"x1": 8, "x2": [2, 0, None]}), [2, *[np.nan] * 2])
    with pytest.raises(InputError, match="no column 'x2'"):
        result.predict(FRAME[["x1"]])
    with pytest.raises(InputError, match="2 columns, not 3"):
        result.predict(np.ones((4, 2)))


def test_a_model_of_unnamed_columns_never_confuses_x2_with_x1():
    result = result_of(np.eye(2), [1, 0], "x1")
    assert result.predict(pd.DataFrame({"x2": [2], "x1": [1]})) == [1]
    assert result.predict(pd.DataFrame({"u": [2], "v": [1]})) == [2]


def test_a_prediction_is_no_view_of_the_input():
    X = np.array([[1.0], [2.0]])
    assert not np.shares_memory(result_of(X, [1, 2], "x1").predict(X), X)


def run_python(source, X):
    namespace = {}
    exec(source, namespace)
    with np.errstate(all="ignore"):
        return namespace["formula"](*X.T)


def test_awkward_names_in_python_and_sympy(awkward):
    result, y = awkward
    np.testing.assert_allclose(run_python(result.python(), POINTS), y)
    columns = dict(zip(result.symbols.values(), POINTS.T, strict=True))
    np.testing.assert_allclose(eval(result.expression, {"sin": np.sin, "pi": np.pi}, columns), y)
    point = dict(zip(map(sympy.Symbol, AWKWARD_NAMES), POINTS[0], strict=True))
    assert float(result.sympy().xreplace(point)) == pytest.approx(y[0])


def test_the_python_export_takes_integers():
    result = result_of([1, 2], [1, 2], "x1^-2 + x1^30")
    X = np.array([[10], [20]])
    np.testing.assert_allclose(run_python(result.python(), X), [1e30, 20.0**30])


def random_defined_trees(count):
    found = []

    @settings(max_examples=count)
    @given(trees(3, max_leaves=6))
    def collect(tree):
        values = np.array([values_of(node, POINTS) for node in tree.walk()])
        if np.all((np.abs(values) < 1e6) & (np.abs(values) > 1e-6)):
            found.append(tree)

    collect()
    assert len(found) > count / 5
    return found


def test_exports_agree_with_the_tree_in_python_and_sympy():
    names = ["a", "b", "c"]
    point = dict(zip(sympy.symbols(names), POINTS[0], strict=False))
    for tree in random_defined_trees(150):
        expected, text = values_of(tree, POINTS), Printer(names).print(tree)
        exported = run_python(python_source(tree, names), POINTS[:, :3])
        np.testing.assert_allclose(exported, expected, rtol=1e-8, err_msg=text)
        assert float(to_sympy(tree, names).subs(point)) == pytest.approx(expected[0]), text


def test_the_julia_export_runs(awkward, tmp_path):
    result, y = awkward
    cases = [(result.julia(), POINTS[0], y[0])] + [
        (julia_source(tree, ["a", "b", "c"]), POINTS[0, :3], values_of(tree, POINTS)[0])
        for tree in random_defined_trees(150)
    ]
    script = tmp_path / "exports.jl"
    calls = (f"{source}println(float(formula({row.tolist()}...)))\n" for source, row, _ in cases)
    script.write_text("".join(calls), encoding="utf-8")
    julia = ensure_julia()
    command = [julia.executable, "--startup-file=no", "--compile=min", script]
    printed = subprocess.check_output(command, env=julia.environment(), text=True)
    np.testing.assert_allclose(np.array(printed.split(), float), [c[2] for c in cases], rtol=1e-8)


def test_names_stay_text_in_latex(awkward):
    latex = awkward[0].latex()
    assert r"\mathrm{temp\_\%}" in latex
    assert r"\mathrm{{\Delta}t}" in latex
    assert r"\input" not in latex
    assert not re.search(r"(?<!\\)[$%&#\n]", latex)
    braces = re.sub(r"\\[{}]", "", latex)
    assert braces.count("{") == braces.count("}")


def test_names_stay_text_in_html(awkward):
    tags, text, parser = set(), [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.add(tag)
    parser.handle_data = text.append
    parser.feed(awkward[0]._repr_html_())
    assert not tags & {"script", "input"}
    assert "<b>&" not in awkward[0]._repr_html_()
    assert "`<b>&`" in "".join(text)


def test_plots(result, tmp_path):
    front, fitted, residuals = result.select(1).plot(path=tmp_path / "fit.png").axes
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
    np.testing.assert_array_equal(front.lines[0].get_ydata(), result.front["train_mse"])
    np.testing.assert_array_equal(fitted.collections[0].get_offsets(), np.c_[FRAME["x1"], TARGET])
    relative = 1 - 0.25 * FRAME["x1"] / TARGET
    np.testing.assert_allclose(residuals.collections[0].get_offsets()[:, 1], relative)
    other = result.plot(FRAME[["x1", "x2"]][:2], TARGET[:2])
    assert len(other.axes[1].collections[0].get_offsets()) == 2
    labels = [text.get_text() for text in result.plot_tree().axes[0].texts]
    assert sorted(labels) == ["/", "2", "^", "x1", "x2"]
    with pytest.raises(InputError, match="cannot write"):
        result.plot_tree(path=tmp_path / "absent" / "tree.png")


def test_names_stay_text_in_plots(tmp_path):
    name = "$\\oops{$"
    result = result_of({name: [1, 2]}, {name + "!": [1, 2]}, quoted(name))
    assert result.plot(path=tmp_path / "fit.svg").axes[1].get_xlabel() == name
    assert result.plot_tree(path=tmp_path / "tree.svg").axes[0].texts[0].get_text() == name


def test_a_result_keeps_a_bounded_sample():
    X = np.random.default_rng(0).random((50_000, 20))
    assert len(pickle.dumps(result_of(X, X[:, 3], "x4"))) < 25_000


def test_an_unpickled_result_needs_nothing_heavy(result):
    code = (
        "import pickle, sys, pystrech\n"
        "result = pickle.load(sys.stdin.buffer)\n"
        "print(result.predict({'x1': 8, 'x2': 2}), result.latex())\n"
        "pystrech.fit, pystrech.refit, repr(result), result.to_dict()\n"
        "heavy = 'pystrech._engine juliacall pandas sklearn sympy matplotlib scipy dask'\n"
        "print(sys.modules.keys() & heavy.split())"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], input=pickle.dumps(result))
    assert printed.decode().splitlines() == [r"[2.] \frac{x_{1}}{x_{2}^{2}}", "set()"]
