"""The judge of "discovered": laws in other forms pass, and near misses do not."""

import numpy as np
import pytest

from pystrech import InputError
from pystrech._reproduce.formula import Formula, written_out
from pystrech._reproduce.judge import Verdict, judge

RELATIVITY = "x1/sqrt(1 - (x2/(x3 + 10))**2)"


def points(low=1.0, high=5.0):
    return np.random.default_rng(0).uniform(low, high, (300, 3))


@pytest.mark.parametrize(
    ("formula", "law"),
    [
        ("x2*x1", "x1*x2"),
        ("1.0003*x1*x2", "x1*x2"),
        ("0.0796*x1/(x2*x2)", "x1/(4*pi*x2**2)"),
        ("2*0.1592*x1/(4.001*x2)", "x1/(4*pi*x2)"),
        ("22/7*x1", "pi*x1"),
        ("pi*x1", "3.15*x1"),
        ("x1**1.5002", "x1*sqrt(x1)"),
        ("exp(0.5001*log(x1))", "sqrt(x1)"),
        ("1.0001*x1**2 + 1.9998*x1*x2 + x2*x2", "(x1 + x2)**2"),
        ("x1*(x3 + 10.01)/sqrt((x3 + 9.99)**2 - 1.001*x2**2)", RELATIVITY),
        ("sin(x1 + 1.5707)*x2", "cos(x1)*x2"),
        ("x1*x3/(x2*x3)", "x1/x2"),
        ("1 - 2/(1 + exp(2.0001*x1/x2))", "tanh(x1/x2)"),
        ("sinh(x1)/cosh(x1)", "tanh(x1)"),
        ("1.5708 - asin(0.1701*x1)", "acos(0.17*x1)"),
        ("atan(tan(0.2*x1))", "x1/5"),
        ("-erf(-0.5001*x1)", "erf(x1/2)"),
        ("1.6101*x2*max(x1 - 2.13, 0)", "1.61*x2*(max(x1, 2.13) - 2.13)"),
        ("(x1 + x2 - abs(x1 - x2))/2", "min(x1, x2)"),
    ],
)
def test_the_law_in_another_form_is_the_law(formula, law):
    assert judge(formula, law, points()) == Verdict.LAW


@pytest.mark.parametrize(
    ("formula", "law"),
    [
        ("x1*(1 + (x2/(x3 + 10))**2/2 + 3/8*(x2/(x3 + 10))**4)", RELATIVITY),
        ("x1/5 - (x1/5)**3/6 + (x1/5)**5/120", "sin(x1/5)"),
        ("(1 + x1/20)/(1 - x1/20)", "exp(x1/10)"),
        ("x1*x2", "x1*x2 + 0.001*x3"),
        ("tanh(2.0*x1)", "erf(1.6*x1)"),
        ("x1*x2", "1.004*x1*x2"),
        ("1000*sin(0.001*x1)*x2", "x1*x2"),
    ],
)
def test_an_approximation_is_not_the_law(formula, law):
    assert judge(formula, law, points()) == Verdict.APPROXIMATION


@pytest.mark.parametrize(
    "formula",
    [
        "x1*x2 + 0.0001",
        "x1*x2 + 1e-4*x1**3",
        "x1*x2 + 1e-14*x1",
        "x1*x2 + x1/1e4",
        "(x1 - 0.0007)*x2*1.0002",
        "x1*x2*x3**0.0001",
        "x1*x2*exp(1e-4*x1)",
        "x1*x2/(1 + 1e-4*x2)",
        "x1*x2*cos(0.001*x1)",
        "x1*min(x2, 7.3)",
        "x1*x2 + 0",
        "x1*x2*(x3 + 2.001)/(x3 + 2.002)",
    ],
)
def test_a_stray_term_fails_although_a_refit_could_remove_it(formula):
    assert judge(formula, "x1*x2", points()) == Verdict.STRAY_TERM


@pytest.mark.parametrize("formula", ["1.02*x1*x2", "x1 + x2", "sqrt(x1 - 3)**2*x2", "3.0"])
def test_a_formula_that_is_far_or_undefined_is_wrong(formula):
    assert judge(formula, "x1*x2", points()) == Verdict.WRONG


def test_poles_zeros_and_negative_bases_do_not_sway_the_verdict():
    law, signed = "(x1**2 - 1.7*x3)/(x2 - 0.6)", points(-3, 3)
    signed[0, 1], signed[1] = 0.60005, (1.7, 2.0, 1.7)
    assert judge("(x1**2 - 1.7002*x3)/(x2 - 0.6001)", law, signed) == Verdict.LAW
    assert judge(f"{law} + 1e-4*x1", law, signed) == Verdict.STRAY_TERM


def test_agreement_on_most_of_the_domain_is_not_enough():
    assert judge("sqrt(x1**2)", "x1", points(-0.1, 5)) == Verdict.APPROXIMATION


@pytest.mark.parametrize("unit", [1e-30, 1e30])
def test_the_verdict_is_the_same_at_any_scale(unit):
    law, scaled = f"x1*x2/(x3 + {2 * unit})", points() * unit
    assert judge(f"1.0001*x1*x2/(x3 + {2.001 * unit})", law, scaled) == Verdict.LAW
    assert judge(f"{law} + {1e-4 * unit}", law, scaled) == Verdict.STRAY_TERM
    assert judge(f"x1*x2/(x3 + {2.2 * unit})", law, scaled) == Verdict.WRONG


def test_a_users_functions_are_written_out():
    definitions = ["sat(u) = u/(1 + u)", "gap(u, v) = sat(v) - u"]
    X = points()
    x1, x2, _ = X.T
    inner = (x1 - x2 + 9) / (x1 - x2 + 10)
    formula = Formula(written_out("2*gap(x2 + 1, sat(x1 - x2 + 9))", definitions))
    assert formula(X) == pytest.approx(2 * (inner / (1 + inner) - x2 - 1))


@pytest.mark.parametrize("text", ["x1 +", "mass*x1", "x1.real", "print(x1)", "x0", "min(x1)"])
def test_text_that_is_no_formula_is_refused(text):
    with pytest.raises(InputError, match="cannot read"):
        Formula(text)
