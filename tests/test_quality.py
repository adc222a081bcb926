"""A net under the search's power: it must go on finding these laws with this much work.

The search finds each of them with nearly every seed, so a new random stream loses one or two
at most. A law that a change loses for good is a finding, not a reason to take it off the list.
"""

from importlib import import_module

import pytest

from pystrech._reproduce.judge import Verdict, judge
from pystrech._reproduce.laws import Law
from pystrech._reproduce.problems import draw_problem, generator_for
from pystrech._reproduce.solve import fit_problem

WORK_LIMIT = 15_000_000
ALLOWED_MISSES = 4

# By suite of scripts/search_suites.py. None may come from the held-out suites.
LAWS = {
    "shuffled": "6 14 17 20 21 24 36 61 64 65 71 72 91 99",
    "units": "6 14 21 56 61 91",
    "noisy": "10 21 27 35 60",
    "wide": "10",
    "physics": "I.6.2b I.12.11 I.29.16 I.30.3 I.37.4 I.44.4 II.6.15b III.15.12 rutherford "
    "compton damped arrhenius nernst yukawa coaxial pipe link",
    "textbook": "nguyen-4 nguyen-5 nguyen-6 nguyen-7 nguyen-11 nguyen-12 keijzer-1 keijzer-5 "
    "keijzer-14 keijzer-15 constant-3 constant-6 livermore-4 jin-4 pagie-1",
    "trees": "depth3-0 depth3-4 depth3-6 depth4-7 depth4-9 depth3-12 depth4-15 depth4-17 "
    "depth3-18 depth4-19",
}
# The moves can stand in for one another on most laws, but not on long products.
PRODUCTS = [
    "x1**3*sqrt(x2)*x4**2/(x3**2*x5*(1 + 0.61*x1/x6))",
    "x1**2*x2*x5**3*exp(-0.83*x2/x3)/(x4**1.5*x6)",
    "x1*x3**2*x6*(1 - exp(-0.4*x4/x5))/(x2**3*sqrt(x5))",
]


@pytest.fixture
def problems(repository, monkeypatch):
    monkeypatch.syspath_prepend(repository / "scripts")
    chosen, operators = {}, import_module("search_suites").DEFAULT_OPERATORS
    for index, formula in enumerate(PRODUCTS):
        law = Law(str(index), formula, ((1.0, 5.0),) * 6)
        generator = generator_for(0, "products", law.name)
        chosen[f"products/{index}"] = draw_problem(law, generator, rows=14, operators=operators)
    for suite, names in LAWS.items():
        drawn = {p.name: p for p in import_module("search_suites").problems(suite)}
        chosen |= {f"{suite}/{name}": drawn[name] for name in names.split()}
    return chosen


def check_recovery(problems, seed=0):
    """Fail as soon as too many laws are missed, or most of those of one suite."""
    missed = {}
    for name, problem in problems.items():
        result = fit_problem(problem, jobs=1, time_limit=None, work_limit=WORK_LIMIT, seed=seed)
        if judge(result.expression, problem.law, problem.points) != Verdict.LAW:
            missed[name] = result.expression
        suite = name.partition("/")[0]
        in_suite = [other in missed for other in problems if other.startswith(f"{suite}/")]
        assert len(missed) <= ALLOWED_MISSES, f"recovery has dropped: {missed}"
        assert sum(in_suite) <= len(in_suite) / 2, f"recovery has dropped: {missed}"


def test_the_search_recovers_laws_of_all_kinds(problems):
    assert len(problems) >= 40
    check_recovery(problems)


def test_the_net_fails_without_a_family_of_moves(problems):
    without_moves = import_module("ablation").without_moves
    with (
        without_moves(["power_laws", "power_law_pairs"]),
        pytest.raises(AssertionError, match="recovery has dropped"),
    ):
        check_recovery(problems)
