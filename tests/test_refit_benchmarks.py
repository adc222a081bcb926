"""`refit` on the problems of its two benchmarks."""

import sys
from importlib import import_module

import pytest


@pytest.fixture
def script(repository, monkeypatch):
    """Import a script, and give it its flags."""
    monkeypatch.syspath_prepend(repository / "scripts")

    def load(name, *flags):
        monkeypatch.setattr(sys, "argv", [name, *map(str, flags)])
        return import_module(name)

    return load


@pytest.mark.parametrize("start", ["start 1", "start 2", "no start"])
def test_nist_certified_values(script, shared_data, start):
    nist = script("benchmark_nist")
    paths = sorted((shared_data / "measured" / "nist").glob("*.dat"))
    assert len(paths) == nist.PROBLEM_COUNT
    for path in paths:
        problem = nist.read_problem(path)
        result = nist.fit(problem, start)
        assert nist.is_reached(problem, result), path.stem
        # With no start, like terms may come in another order.
        if start != "no start":
            values, errors = nist.correct_digits(problem, result)
            assert values > 5.5, path.stem
            assert errors > (2 if path.stem == "Lanczos1" else 5), path.stem


def test_the_nist_benchmark_fails_when_short(script, shared_data, tmp_path):
    text = (shared_data / "measured" / "nist" / "DanWood.dat").read_text()
    nist = script("benchmark_nist", "--data", tmp_path, "--problems", "DanWood")
    (tmp_path / "DanWood.dat").write_text(text)
    assert nist.main() == 0
    (tmp_path / "DanWood.dat").write_text(text.replace("4.3173084083E-03", "4.3173E-03"))
    assert nist.main() == 1


def test_random_curves_need_no_start(script, capsys):
    assert script("benchmark_refit", "--cases", 2, "--seed", 7).main() == 0
    assert "54 of 54 solved, 0 false claims" in capsys.readouterr().out
