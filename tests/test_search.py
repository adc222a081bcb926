"""The native search, method "auto", as a whole. Work limits keep these tests off the clock."""

import re

import numpy as np
import pytest

import pystrech
from pystrech._reproduce.formula import Formula
from pystrech._reproduce.judge import judge

TRIGONOMETRY = ["+", "-", "*", "/", "sqrt", "exp", "log", "sin", "cos"]


def table(law, rows=20, columns=3, noise=1e-4, span=(1, 5), seed=0):
    generator = np.random.default_rng(seed)
    X = generator.uniform(*span, (rows, columns))
    return X, Formula(law)(X) * (1 + noise * generator.normal(size=rows))


def search(X, y, **options):
    return pystrech.fit(X, y, **{"time_limit": None, "work_limit": 20_000_000, **options})


@pytest.mark.parametrize(
    ("law", "expression"),
    [
        ("x1/(4*pi*x2**2)", "x1/(4*pi*x2**2)"),
        ("2*pi*sqrt(x1/x2)", "2*pi*sqrt(x1/x2)"),
        ("x1*x2**2/2 + x1*x3**2/2", "x1*(x2**2 + x3**2)/2"),
        ("x1*x2*log(x3)", "x1*x2*log(x3)"),
        ("-1/(1 + 3/x1)*(x2 - x3)", "x1*(x3 - x2)/(x1 + 3)"),
    ],
)
def test_returns_the_law_snapped_and_readable(law, expression):
    result = search(*table(law))
    assert result.expression == expression
    assert result.convincing
    assert result.lead > 0
    assert result.noise_kind == "relative"
    assert result.noise == pytest.approx(1e-4, rel=0.5)
    assert result.verdict == "law"


@pytest.mark.parametrize(
    ("law", "span", "operators"),
    [
        ("(x1 - 0.73)/(x2 + 1.41*x3)", (-3, 3), None),
        ("2.3*x1**1.37/x2", (1, 5), None),
        ("3.1*x1*exp(-0.47*x2/x3)", (1, 5), None),
        ("x1*(1 - exp(-0.9*x2/x3))**2", (1, 3), None),
        ("1.7*x1*sin(x2 - x3)", (-3, 3), TRIGONOMETRY),
    ],
)
def test_finds_laws_with_real_constants(law, span, operators):
    result = search(*table(law, span=span), operators=operators)
    assert judge(result.expression, law, table(law, 200, span=span, seed=1)[0]) == "law"
    assert (result.constants["standard_error"] > 0).all()


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_any_scale_and_useless_columns(scale):
    X, y = table("x1*x2/(x1 + x3)")
    useless = [X[:, 0], np.ones(20), np.zeros(20), table("x1", seed=3)[1]]
    result = search(np.column_stack([X, *useless]) * scale, y * scale)
    assert set(re.findall(r"x\d", result.expression)) == {"x1", "x2", "x3"}
    assert result.predict(np.full((1, 7), 9 * scale))[0] == pytest.approx(4.5 * scale, rel=1e-12)


def test_zeros_among_inputs_and_targets():
    X = np.random.default_rng(0).integers(-3, 4, (25, 2)).astype(float)
    result = search(X, X[:, 0] / (1 + X[:, 1] ** 2))
    assert result.expression == "x1/(1 + x2**2)"
    assert result.status == "converged"


@pytest.mark.parametrize("seed", range(3))
def test_pure_noise_does_not_convince(seed):
    X, _ = table("x1", seed=seed)
    result = search(X, np.random.default_rng(seed + 10).normal(size=20), work_limit=5_000_000)
    assert not result.convincing
    assert result.status == "work_limit"


def test_absolute_noise_is_told_from_relative():
    X, y = table("x1**2 - 3*x2", rows=40, noise=0)
    result = search(X, y + 0.05 * np.random.default_rng(1).normal(size=40))
    assert (result.expression, result.noise_kind) == ("x1**2 - 3*x2", "absolute")
    assert result.noise == pytest.approx(0.05, rel=0.3)


def test_keeps_to_operators_and_limits():
    X, y = table("x1*x2 + x3/x1")
    quick = {"work_limit": 2_000_000}
    for expression in search(X, y, operators=["+", "*"], **quick).front["expression"]:
        assert not re.search(r"/|[a-w]{3}|\*\*\(?-|\*\*\d+\.", expression)
    assert search(X, y, max_size=5, **quick).front["size"].max() <= 5
    for limit in ({"max_constants": 0}, {"max_depth": 2}):
        assert search(X, y, **limit, **quick).expression == "x3/x1 + x1*x2"
    for expression in search(X, 2.7 * y, max_constants=0, **quick).front["expression"]:
        assert not re.search(r"(?<![x*])\b\d|(?<!\*)\*\d", re.sub(r"\*\*[\d.]+", "", expression))
    whole = search(X, 2.6 * X[:, 0], integer_constants=True, **quick)
    assert not re.search(r"\d\.\d", whole.expression.replace(".5", ""))


def test_same_result_on_any_number_of_threads():
    X, y = table("sin(x1*x2) + x3")
    one, two = (search(X, y, jobs=jobs, seed=4, work_limit=8_000_000) for jobs in (1, 2))
    assert one.status == "work_limit"
    assert one.front.equals(two.front)


def test_large_table_is_refitted_on_all_rows():
    X, y = table("2.003*x1*x2", rows=50_000, noise=0.01)
    result = search(X, y, work_limit=5_000_000)
    (value, error), *others = result.constants[["value", "standard_error"]].to_numpy()
    assert not others
    assert error == pytest.approx(2.003 * 0.01 / np.sqrt(50_000), rel=0.1)
    assert value == pytest.approx(2.003, abs=5 * error)
    assert result.train_mse == pytest.approx(np.mean((result.predict(X) - y) ** 2))


def test_few_columns_among_many():
    law = "x3*x17/(x22 + x29)"
    result = search(*table(law, rows=200, columns=30))
    assert judge(result.expression, law, table(law, 200, 30, seed=1)[0]) == "law"


def test_results_stream_as_they_improve():
    seen = []
    result = search(*table("x1*x2/x3"), callback=seen.append)
    assert seen
    assert seen[-1].expression == result.expression


def test_start_must_keep_to_the_operators():
    with pytest.raises(pystrech.InputError, match="operator"):
        search(*table("x1"), initial="sin(x1)")
