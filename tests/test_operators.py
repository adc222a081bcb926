"""Every row of the table of operators, and users' functions, in every form. No engine runs."""

import math
import pickle
import subprocess

import numpy as np
import pandas as pd
import pytest
import sympy
from formulas import result_of
from matplotlib.mathtext import MathTextParser

import pystrech
from pystrech import InputError
from pystrech._formula.functions import read_functions
from pystrech._formula.operators import NAMED, OPERATORS
from pystrech._formula.parser import parse
from pystrech._runtime.julia import ensure_julia

A, B = np.array([0.2, 0.55, 0.9]), np.array([0.7, 0.3, 0.8])
ELSEWHERE = {"abs": abs, "min": min, "max": max, "circle": lambda a: math.sqrt(1 - a * a)}
SAT = "sat(u) = u/(1 + u)"


def operator_case(name):
    """The operator applied to a column of its own name."""
    operands = [-A if name == "abs" else A, B][: OPERATORS[name].arity]
    y = 2.5 * np.array(list(map(ELSEWHERE.get(name) or getattr(math, name), *operands)))
    text = f"2.5*{name}({', '.join([f'`{name}`', 'Base'][: len(operands)])})"
    X = pd.DataFrame({name: operands[0], "Base": B})
    return result_of(X, y, text), X, y


def function_case(text, y, *functions):
    X = pd.DataFrame({"u": A, "tanh": B})
    return result_of(X, y, text, functions=functions), X, y


CASES = {name: operator_case(name) for name in NAMED} | {
    "function": function_case("3.0*sat(2.0*u)", 6 * A / (1 + 2 * A), SAT),
    "nested": function_case(
        "mix(tanh, u)",
        np.pi * np.tanh(B) - 0.25 * A / (1 + A),
        SAT,
        "unused(u) = 2*u",
        "mix(u, sat) = pi*tanh(u) - 0.25*sat(sat)",
    ),
    "keywords": function_case(
        "end(u) + formula(u, 2) + float64(u) + sum(u)",
        A**2 + (A - 2) + np.sqrt(1 - A**2) + 1 / A,
        "end(lambda) = lambda^2",
        "formula(in, θ) = in - θ",
        "float64(x) = circle(x)",
        "sum(x) = x^-1",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_values_exports_and_files_agree(case, tmp_path):
    result, X, y = CASES[case]
    result.save(tmp_path / "model.json")
    for again in (pystrech.load(tmp_path / "model.json"), pickle.loads(pickle.dumps(result))):
        np.testing.assert_allclose(again.predict(X), y)
        assert again.to_dict() == result.to_dict()
    exec(result.python(), module := {})
    np.testing.assert_allclose(module["formula"](*X.to_numpy().T), y)
    point = {sympy.Symbol(name): value for name, value in X.iloc[0].items()}
    assert float(result.sympy().subs(point)) == pytest.approx(y[0])
    for text in (result.expression, result.text()):
        reread = result_of(X, y, text, functions=result.functions)
        np.testing.assert_allclose(reread.predict(X), y)
    assert MathTextParser("path").parse(f"${result.latex()}$").width > 0


def test_julia_exports_run_without_packages(tmp_path):
    calls = (
        f"{r.julia()}println(formula({X.iloc[0].tolist()}...))\n" for r, X, _ in CASES.values()
    )
    (script := tmp_path / "exports.jl").write_text("".join(calls), encoding="utf-8")
    julia = ensure_julia()
    command = [julia.executable, "--startup-file=no", "--compile=min", script]
    printed = subprocess.check_output(command, env=julia.environment(), text=True)
    np.testing.assert_allclose(np.array(printed.split(), float), [c[2][0] for c in CASES.values()])


@pytest.mark.parametrize("name", OPERATORS)
def test_slopes_are_the_derivatives(name):
    operator, step = OPERATORS[name], 1e-6
    operands = np.array([A, B][: operator.arity])
    for slope, unit in zip(operator.slopes(*operands), np.eye(operator.arity), strict=True):
        shift = step * unit[:, np.newaxis]
        rise = operator(*(operands + shift)) - operator(*(operands - shift))
        np.testing.assert_allclose(rise / (2 * step), 1.0 * slope, rtol=1e-6)


def test_a_column_gives_way_only_beside_the_function_of_its_name():
    X = {"abs": A, "min": B}
    assert result_of(X, A, "abs*min").expression == "abs*min"
    result = result_of(X, A, "abs*min", "abs(abs)")
    assert (result.expression, result.text()) == ("abs_*min", "abs*min")
    assert result.symbols == {"abs": "abs_", "min": "min"}
    assert [leaf.name for leaf in parse("max*max(tan, a)", ["a"], {}).constants] == ["max", "tan"]


def test_functions_print_by_name():
    result = CASES["function"][0]
    assert (result.expression, result.size, result.functions) == ("3.0*sat(2.0*u)", 6, [SAT])
    assert r"\operatorname{sat}\left(" in result.latex()
    assert SAT in repr(result)
    assert "sat" in [text.get_text() for text in result.plot_tree().axes[0].texts]
    assert "unused" not in repr(CASES["nested"][0]) + CASES["nested"][0].python()


DOUBLING = ["f0(u) = u + u", *(f"f{k + 1}(u) = f{k}(f{k}(u))" for k in range(20))]


@pytest.mark.parametrize(
    ("functions", "message"),
    [
        (SAT, "must be a list"),
        ([math.tanh], "must be written like"),
        (["u/(1 + u)"], "must be written like"),
        (["f(u) ="], "function 'f': the formula is empty"),
        (["f() = 1"], "one or two arguments"),
        (["f(a, b, c) = a*b*c"], "one or two arguments"),
        (["f(a, a) = a"], "two arguments of one name"),
        (["f(2) = 2"], "cannot name an argument"),
        (["f(a, b) = a"], "does not use its argument 'b'"),
        (["f(u) = k*u"], "'k' in the formula is not one of the arguments"),
        (["f(u) = f(u)"], "unknown function 'f'"),
        (["f(u) = __import__('os')"], "unknown function"),
        (["tanh(u) = u"], "built in"),
        (["my f(u) = u"], "one word"),
        (["x1(u) = u"], "has a column's name"),
        ([SAT, "sat(u) = u"], "defined in two ways"),
        ([SAT, "f(u) = sat(u, u)"], "takes one argument, not 2"),
        (DOUBLING, "more than 200 nodes"),
        ([f"f{k}(u) = u" for k in range(33)], "more than 32 functions"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_functions_are_refused(functions, message):
    with pytest.raises(InputError, match=message):
        pystrech.fit(A, B, functions=functions)


def test_functions_reach_the_engine_and_come_with_an_earlier_result(monkeypatch):
    class Asked(Exception):
        pass

    def run(request, **_):
        raise Asked([function["name"] for function in request["options"]["functions"]])

    monkeypatch.setattr("pystrech._engine.run", run)
    result, X, y = CASES["nested"]
    for ask, names in (
        (lambda: pystrech.fit(X, y, initial=result, functions=["g(u) = -u"]), "g sat mix"),
        (lambda: pystrech.refit(result, X, y, functions=[SAT]), "sat mix"),
        (lambda: pystrech.StrechRegressor(functions=[SAT]).fit(X, y), "sat"),
    ):
        with pytest.raises(Asked) as asked:
            ask()
        assert asked.value.args[0] == names.split()
    with pytest.raises(InputError, match="defined in two ways"):
        pystrech.refit(result, X, y, functions=["sat(u) = 2*u"])
    body = ["*", ["number", 0.5], ["x", 1]]
    assert read_functions(["f(a, b) = a + 0.5*b"])["f"].to_data() == {
        "name": "f",
        "arity": 2,
        "body": ["+", ["x", 0], body],
    }
