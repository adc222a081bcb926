"""Trees in Python: evaluation, printing, parsing and names."""

import ast
import math

import numpy as np
import pytest
from formulas import AWKWARD_NAMES, trees, values_of
from hypothesis import given, settings
from hypothesis import strategies as st

from pystrech import InputError
from pystrech._formula.infix import Printer
from pystrech._formula.latex import LatexPrinter
from pystrech._formula.names import identifiers, is_python_name, quoted
from pystrech._formula.parser import parse
from pystrech._formula.tree import tree_from_data

NAMES = ["a", "b", "c"]
POINTS = np.random.default_rng(0).uniform(-2, 2, (12, 3))


@settings(max_examples=200)
@given(trees(3))
def test_printed_text_parses_back_to_the_same_values(tree):
    text = Printer(NAMES).print(tree)
    ast.parse(text, mode="eval")
    again = parse(text, NAMES)
    np.testing.assert_allclose(values_of(again, POINTS), values_of(tree, POINTS), rtol=1e-12)
    assert again.columns == tree.columns
    assert tree_from_data(tree.to_data(), 3) == tree


@pytest.mark.parametrize(
    "text",
    ["-a**2", "2**-a**2", "a - b - c", "a/b/c", "a/b*c", "a - -b", "a*-b + +c", "(a + b)**2/.5e1"],
)
def test_precedence_is_pythons(text):
    expected = eval(text, dict(zip(NAMES, POINTS.T, strict=True)))
    for spelling in (text, text.replace("**", "^")):
        np.testing.assert_allclose(values_of(parse(spelling, NAMES), POINTS), expected)


@pytest.mark.parametrize(
    ("typed", "printed", "latex"),
    [
        ("((a*b))/(4*pi*c^2)", "a*b/(4*pi*c**2)", r"\frac{a \, b}{4 \, \pi \, c^{2}}"),
        ("a + -2.5*b", "a - 2.5*b", r"a - 2.5 \, b"),
        ("a - (b - c)", "a - (b - c)", r"a - \left(b - c\right)"),
        ("exp(-(a/2))", "exp(-a/2)", r"\exp\left(-\frac{a}{2}\right)"),
        ("(-a)^-2", "(-a)**(-2)", r"\left(-a\right)^{-2}"),
        ("2*3*(a/b)", "2*3*(a/b)", r"2 \cdot 3 \cdot \frac{a}{b}"),
        ("max(abs(a),2)", "max(abs(a), 2)", r"\max\left(\left|a\right|, 2\right)"),
        ("erf(a)", "erf(a)", r"\operatorname{erf}\left(a\right)"),
        ("atan(a)", "atan(a)", r"\arctan\left(a\right)"),
        ("circle(a)", "sqrt(1 - a**2)", r"\sqrt{1 - a^{2}}"),
        ("6.674e-11^a", "6.674e-11**a", r"\left(6.674 \times 10^{-11}\right)^{a}"),
    ],
)
def test_printing(typed, printed, latex):
    tree = parse(typed, NAMES)
    assert Printer(NAMES).print(tree) == printed
    assert LatexPrinter(NAMES).print(tree) == latex


@pytest.mark.parametrize(
    "text",
    [
        "a/0",
        "log(0)",
        "log(-1)",
        "sqrt(-1)",
        "(-2)^0.5",
        "0^-1",
        "log(-1)^0",
        "circle(2)",
        "asin(2)",
        "min(a, log(-1))",
    ],
)
def test_operators_give_nan_outside_their_domain(text):
    assert np.isnan(values_of(parse(text, NAMES), POINTS)).all()


def test_which_numbers_are_fitted():
    def fitted(text, start=None):
        return [(leaf.name, leaf.value) for leaf in parse(text, NAMES, start).constants]

    assert fitted("2*a^1.5 - 3.0*b^1.4 + 1e3") == [(None, 3.0), (None, 1.4), (None, 1000.0)]
    assert fitted("0.5*k*a^2 - n", {"k": 7}) == [("k", 7), ("n", 1)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("  ", "is empty"),
        ("a +", "found its end"),
        ("2 a", "expected an operator but found 'a' at character 3"),
        ("(a", r"expected an operator or '\)'"),
        ("a*`b", "found '`'"),
        ("cot(a)", "unknown function 'cot'"),
        ("min(a)", "min in the formula takes two arguments, not 1"),
        ("tanh(a, b)", "takes one argument, not 2"),
        ("a, b", "expected an operator but found ','"),
        ("sqrt*a", r"'\(' after sqrt"),
        ("k*mas", "did you mean 'mass'"),
        ("k*x1", "'x1' in the formula is not one of the columns"),
        ("1e999*a", "too large"),
        ("a.real", "not one of the columns"),
        ("__import__('os').getcwd()", "unknown function"),
        ("(" * 2000 + "a" + ")" * 2000, "nested more than 100"),
        ("-" * 2000 + "a", "nested more than 100"),
        ("a" + "+a" * 2000, "nested more than 100"),
        ("a" + "^a" * 2000, "nested more than 100"),
        ("a" + " " * 10_000, "the limit is 10,000"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_formulas_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse(text, ["a", "b", "mass"], {})


@given(st.text("ab1.e+-*/^(),` \n_π²", max_size=12))
def test_any_text_parses_or_is_refused_in_one_line(text):
    try:
        tree = parse(text, NAMES, {})
    except InputError as error:
        message = str(error)
    else:
        message = Printer(NAMES).print(tree)
    assert len(message.splitlines()) == 1


def test_the_deepest_formula_allowed_works():
    tree = parse("sin(" * 100 + "a" + ")" * 100, NAMES)
    assert tree.depth == 100
    assert parse(Printer(NAMES).print(tree), NAMES) == tree
    assert math.isfinite(values_of(tree, POINTS)[0])


def test_the_rule_for_identifiers():
    names = ["lambda", "mass (kg)", "temp_%", "pi", "2θ", "Δt", "x2", "x1", "a b", "a_b", "%"]
    assert identifiers(names) == (
        *("lambda_", "mass_kg", "temp", "pi_", "column_2θ", "Δt", "x2", "x1"),
        *("a_b_", "a_b", "column"),
    )


@given(st.lists(st.sampled_from(AWKWARD_NAMES) | st.text(max_size=4), min_size=1, unique=True))
def test_every_column_parses_back_under_both_of_its_spellings(names):
    symbols = identifiers(names)
    assert all(map(is_python_name, symbols))
    for column, (name, symbol) in enumerate(zip(names, symbols, strict=True)):
        assert ast.parse(symbol, mode="eval").body.id == symbol
        assert parse(symbol, names).to_data() == ["x", column]
        assert parse(quoted(name), names).to_data() == ["x", column]
