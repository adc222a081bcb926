"""The search benchmark and the comparison with peers, each on one easy problem."""

import runpy
import subprocess
import sys
from importlib.util import find_spec

import pandas as pd
import pytest


def test_the_search_benchmark_scores_a_suite_and_resumes(repository, tmp_path, monkeypatch, capsys):
    script = str(repository / "scripts" / "benchmark_search.py")
    flags = ["--suites", "textbook", "--limit", "1", "--time-limit", "3", "--output", str(tmp_path)]
    monkeypatch.syspath_prepend(repository / "scripts")
    monkeypatch.setattr(sys, "argv", [script, *flags])
    for _ in range(2):
        runpy.run_path(script, run_name="__main__")
        assert "| 1/1 (100%) | 1 (80%): met |" in capsys.readouterr().out
    assert len((tmp_path / "runs.jsonl").read_text().splitlines()) == 1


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
