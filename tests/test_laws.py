"""The paper's 71 laws, their data, and the search benchmark's generators."""

import csv
from collections import Counter

import numpy as np
import pytest

from pystrech import InputError
from pystrech._reproduce.formula import Formula
from pystrech._reproduce.judge import Verdict, judge
from pystrech._reproduce.laws import LAWS
from pystrech._reproduce.problems import paper_problem


@pytest.fixture
def suites(repository, monkeypatch):
    monkeypatch.syspath_prepend(repository / "scripts")
    import search_suites

    return search_suites


def test_counts_by_depth_are_those_in_the_manual():
    assert Counter(law.depth for law in LAWS.values()) == {1: 4, 2: 25, 3: 24, 4: 14, 5: 4}


@pytest.mark.parametrize(
    ("formula", "depth"),
    [("4*pi", 0), ("x1/(4*pi)", 1), ("x1**2", 1), ("x1**3", 2), ("sqrt(x1*x2/x3)", 3)],
)
def test_depth_counts_powers_as_products_and_constants_as_leaves(formula, depth):
    assert Formula(formula).depth == depth


def test_laws_and_ranges_are_the_authors(shared_data):
    folder = shared_data / "paper71"
    with (folder / "laws.csv").open() as file:
        ranges = {row["id"]: row["ranges"] for row in csv.DictReader(file)}
    assert ranges == {
        name: " ".join(f"{low:g}:{high:g}" for low, high in law.ranges)
        for name, law in LAWS.items()
    }
    for law in LAWS.values():
        exact, test = paper_problem(law, 0, noisy=False, folder=folder)
        for X, y in ((exact.X, exact.y), exact.validation, test):
            np.testing.assert_allclose(Formula(law.formula)(X), y, rtol=1e-10)
        noisy, _ = paper_problem(law, 0, folder=folder)
        assert 0 < np.abs(noisy.y / exact.y - 1).max() < 1e-3


def test_data_are_seeded_and_only_training_targets_are_noisy():
    deviations = []
    for law in LAWS.values():
        (problem, test), formula = paper_problem(law, 1), Formula(law.formula)
        low, high = np.transpose(law.ranges)
        assert problem.X.shape == (10, len(low))
        assert np.all((low <= problem.X) & (high > problem.X))
        assert np.array_equal(problem.y, paper_problem(law, 1)[0].y)
        assert np.array_equal(formula(problem.X), paper_problem(law, 1, noisy=False)[0].y)
        assert not np.array_equal(problem.X, paper_problem(law, 2)[0].X)
        for X, y in (problem.validation, test):
            assert np.array_equal(formula(X), y)
            assert not np.isin(X, problem.X).any()
        deviations.extend(problem.y / formula(problem.X) - 1)
    assert np.std(deviations) == pytest.approx(1e-4, rel=0.1)


def test_a_folder_that_is_not_the_authors_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"trndata_with_noise\.txt is missing"):
        paper_problem(LAWS["8"], 0, folder=tmp_path)
    (tmp_path / "8").mkdir()
    (tmp_path / "8" / "trndata_with_noise.txt").write_text("1 2\n3 4\n")
    with pytest.raises(InputError, match="has 2 columns, but problem 8 has 2 inputs"):
        paper_problem(LAWS["8"], 0, folder=tmp_path)


def test_every_benchmark_problem_follows_its_law_and_can_be_won(suites):
    for name, suite in suites.SUITES.items():
        for problem in suites.problems(name, seed=1):
            assert len(problem.y) == suite.rows
            exact = Formula(problem.law)(problem.X)
            np.testing.assert_allclose(problem.y, exact, rtol=6 * suite.noise, equal_nan=False)
            if name != "trees":  # A random tree may have idle parts of its own.
                assert judge(f"1.001*({problem.law})", problem.law, problem.points) == Verdict.LAW


def test_shuffling_moves_the_ranges_with_the_columns(suites):
    law = suites.shuffled(LAWS["35"], np.random.default_rng(3), irrelevant=2)
    assert law.ranges[:3] != LAWS["35"].ranges
    lowest, highest = np.transpose(law.ranges)
    assert Formula(law.formula)(np.array([lowest, highest])) == pytest.approx([1.5, 6.25])
