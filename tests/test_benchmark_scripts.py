"""The benchmark scripts, each on one easy problem."""

import runpy
import subprocess
import sys
from contextlib import closing
from importlib import import_module
from importlib.util import find_spec

import numpy as np
import pandas as pd
import pytest

from pystrech._reproduce.judge import judge


@pytest.fixture(autouse=True)
def _scripts(repository, monkeypatch):
    monkeypatch.syspath_prepend(repository / "scripts")


@pytest.fixture
def run_script(repository, tmp_path, monkeypatch):
    """Run a script in this process, so that it shares the engine."""

    def run(name, *flags):
        script = str(repository / "scripts" / name)
        monkeypatch.setattr(sys, "argv", [script, *flags, "--output", str(tmp_path)])
        runpy.run_path(script, run_name="__main__")

    return run


def test_the_search_benchmark_scores_a_suite_and_resumes(run_script, tmp_path, capsys):
    flags = ["--suites", "textbook", "--limit", "1", "--time-limit", "3", "--jobs", "1"]
    for _ in range(2):
        run_script("benchmark_search.py", *flags)
        assert "| 1/1 (100%) | 1 (96%): met |" in capsys.readouterr().out
    assert len((tmp_path / "runs.jsonl").read_text().splitlines()) == 1


def test_the_search_benchmark_fails_when_a_suite_is_short(run_script, capsys):
    # The second of the paper's laws has nine inputs, which a millisecond cannot sort out.
    flags = ["--suites", "shuffled", "--limit", "2", "--time-limit", "0.001", "--jobs", "1"]
    with pytest.raises(SystemExit, match="Short of the target: shuffled"):
        run_script("benchmark_search.py", *flags)
    assert "SHORT" in capsys.readouterr().out


def test_a_function_counts_only_where_the_answer_calls_it():
    miss = import_module("benchmark_search").miss
    record = {"suite": "operators", "problem": "abs-1", "verdict": "law"}
    assert miss(record | {"expression": "2*abs(x1)"}) is None
    assert miss(record | {"expression": "2*sqrt(x1**2)"}) == "abs-1 (found without abs)"


def test_each_law_of_the_operators_is_defined_and_is_given_its_function():
    for problem in import_module("search_suites").problems("operators"):
        defined = [text.partition("(")[0] for text in problem.functions]
        assert problem.name.partition("-")[0] in [*problem.operators, *defined]
        assert np.isfinite(problem.y).all()
        assert judge(problem.law, problem.law, problem.points) == "law"


def test_another_checkout_answers_with_its_own_package(tmp_path):
    (tmp_path / "pystrech").mkdir()
    (tmp_path / "pystrech" / "__init__.py").write_text(
        "from types import SimpleNamespace as Result\n"
        "def fit(X, y, seed):\n"
        "    return Result(expression=__file__, status='converged', seconds=0, work=X + y + seed)\n"
    )
    with closing(import_module("checkouts").Checkout(tmp_path)) as checkout:
        replies = [checkout.fit(1, 2, seed=seed) for seed in (3, 4)]
    assert [reply["work"] for reply in replies] == [6, 7]
    assert replies[0]["expression"].startswith(str(tmp_path.resolve()))


@pytest.mark.parametrize(
    ("here", "there", "met"),
    [("LL-", "LLL", True), ("L--", "LLL", False), ("--L", "LL-", True), ("LLL", "LLF", False)],
)
def test_beside_another_checkout_a_suite_may_lose_one_law_and_no_run(here, there, met):
    outcomes = {
        "L": {"status": "converged", "verdict": "law"},
        "-": {"status": "converged", "verdict": "wrong"},
        "F": {"status": "failed"},
    }
    records = [
        {"side": side, "problem": str(problem), **outcomes[letter]}
        for side, letters in (("here", here), ("there", there))
        for problem, letter in enumerate(letters)
    ]
    assert import_module("benchmark_beside").suite_line("paper", records)[1] == met


@pytest.mark.parametrize(
    ("timing", "here", "met"),
    [("speed", 9.5, True), ("speed", 8.5, False), ("start", 10.5, True), ("start", 11.5, False)],
)
def test_beside_another_checkout_a_timing_may_be_a_tenth_worse(timing, here, met):
    records = [{"status": "done", "here": here, "there": 10.0}]
    assert import_module("benchmark_beside").timing_line(timing, records)[1] == met


@pytest.mark.skipif(
    not (find_spec("pyoperon") and find_spec("HROCH")), reason="needs the peers extra"
)
def test_the_peers_recover_an_easy_law_and_get_no_longer_limit(repository, tmp_path):
    script = repository / "scripts" / "compare_peers.py"
    flags = ["--tools", "operon,hroch", "--problems", "8", "--time-limits", "1,5,6"]
    subprocess.run([sys.executable, script, *flags, "--output", tmp_path], check=True)
    counts = pd.read_csv(tmp_path / "peers-summary.csv")
    assert not counts["failed"].any()
    last = counts[counts["time_limit"] == 6]
    assert last[["recovered", "runs"]].to_numpy().tolist() == [[1, 0], [1, 0]]
