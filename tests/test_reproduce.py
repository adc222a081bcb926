"""``pystrech reproduce``: resuming, failures, the analyses, and small real experiments."""

import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from pystrech import EngineError, InputError, SetupError
from pystrech._asking.options import FORMULATIONS
from pystrech._cli.reproduce import app
from pystrech._reproduce import discovery, formulations, solve
from pystrech._reproduce.journal import Journal
from pystrech._reproduce.laws import choose_laws, spread_over_depths
from pystrech._reproduce.runner import Run, execute


def reproduce(command, output):
    arguments = [*command.split(), "--output", str(output), "--jobs", "1"]
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result


def is_picture(path):
    return path.read_bytes().startswith(b"\x89PNG")


def squares(calls, broken=None, error=EngineError):
    def work(number):
        calls.append(number)
        if number == broken:
            raise error("the solver\ncrashed")
        return {"status": "optimal", "square": number**2}

    return [Run(str(n), {"number": n}, partial(work, n)) for n in range(4)]


def test_a_crash_is_recorded_and_repeated_only_on_request(tmp_path):
    path, calls = tmp_path / "runs.jsonl", []
    records = execute(squares(calls, broken=1), Journal(path), jobs=2)
    assert [record.get("square") for record in records] == [0, None, 4, 9]
    assert records[1]["error"] == "EngineError: the solver crashed"
    assert execute(squares(calls), Journal(path)) == records
    assert sorted(calls) == [0, 1, 2, 3]
    assert execute(squares(calls), Journal(path), retry_failed=True)[1]["square"] == 1
    assert calls[4:] == [1]
    assert Journal(path).find({"number": 1})["status"] == "optimal"


def test_runs_are_saved_as_they_end_and_a_torn_line_costs_one_run(tmp_path):
    path = tmp_path / "runs.jsonl"
    with pytest.raises(SetupError):
        execute(squares([], broken=2, error=SetupError), Journal(path))
    assert [json.loads(line)["run"]["number"] for line in path.read_text().splitlines()] == [0, 1]
    path.write_bytes(path.read_bytes()[:-9])
    calls = []
    records = execute(squares(calls), Journal(path))
    assert calls == [1, 2, 3]
    assert execute(squares(calls), Journal(path)) == records
    assert calls == [1, 2, 3]


def test_the_subset_covers_every_depth():
    laws = spread_over_depths(choose_laws("all"), 2)
    assert [law.depth for law in laws] == [1, 1, 2, 2, 3, 3, 4, 4, 5, 5]
    assert len(spread_over_depths(choose_laws("all"), 100)) == 71
    assert [law.name for law in choose_laws("96, depth1,8")] == ["96", "8", "12", "25", "28"]


def test_profiles_and_counts_match_a_worked_case():
    times = {1: [1, 2, 3, 4, 5, 6, 7, 8], 2: [700, 50, 60, 70, 25, 900, 900, 900], 3: [900] * 8}
    runs = pd.DataFrame(
        {
            "problem": problem,
            "formulation": name,
            "seconds": seconds,
            "status": "time_limit" if seconds == 900 else "optimal",
        }
        for problem, row in times.items()
        for name, seconds in zip(FORMULATIONS, row, strict=True)
    )
    seconds = formulations.solved(runs, "seconds")
    ratios = formulations.performance_ratios(formulations.best_of_four(seconds))
    np.testing.assert_array_equal(ratios, [[1, 5], [2, 1], [np.nan, np.nan]])
    counts = formulations.quoted_counts(seconds, 900)["Here"].str.split().str[0]
    assert list(counts) == ["2/3", "2/3", "1/3", "1/3", "1/3", "1/3"]
    summary = formulations.summarise(seconds, seconds, 900).set_index("formulation")
    assert list(summary["first"]) == [1, 0, 0, 0, 1, 0, 0, 0]
    assert summary.loc["imp-r", "mean_seconds"] == pytest.approx((2 * 50 * 900) ** (1 / 3))
    assert summary.loc["coz-n", "mean_nodes"] == pytest.approx(8)


def test_a_portfolio_chooses_on_validation_error_and_never_on_the_verdict():
    rows = [
        (8, 1, 1e-16, 7, "stray term"),
        (8, 2, 3e-16, 3, "law"),
        (9, 1, 1e-3, 5, "law"),
        (9, 2, 1e-4, 9, "approximation"),
        (10, 1, None, None, None),
        (10, 2, 0.5, 3, "wrong"),
        (11, 1, None, None, None),
    ]
    runs = pd.DataFrame(
        rows, columns=["problem", "setup", "validation_relative", "size", "verdict"]
    )
    runs = runs.assign(method="minlp", noise=0.0, depth=1, status="", expression="")
    chosen = discovery.choose(runs.assign(validation_mse=0, test_rmse=0, test_relative=0))
    assert list(chosen["setup"]) == [2, 2, 2, 1]
    assert discovery.count_discoveries(chosen)[["laws", "discovered"]].values.tolist() == [[4, 1]]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("discovery --problems 8,13", "unknown problem '13'"),
        ("discovery --methods auto,gp", "one of auto, minlp, strech"),
        ("formulations --scip-preset fast", "one of tuned, stock"),
        ("trace --time-limit 0", "--time-limit must be above zero"),
        ("trace --jobs 0", "jobs must be"),
        ("trace --data nowhere", "is missing"),
    ],
)
def test_bad_flags_are_refused_before_anything_is_written(command, message, tmp_path):
    result = CliRunner().invoke(app, [*command.split(), "--output", str(tmp_path / "new")])
    assert isinstance(result.exception, InputError)
    assert message in str(result.exception)
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize("name", ["formulations", "discovery", "trace"])
def test_a_report_is_written_even_if_every_solve_crashes(name, tmp_path, monkeypatch):
    def crash(*arguments, **options):
        raise EngineError("the engine died")

    monkeypatch.setattr(solve.pystrech, "fit", crash)
    reproduce(f"{name} --quick", tmp_path)
    assert set(pd.read_csv(tmp_path / f"{name}.csv")["status"]) == {"failed"}
    assert "EngineError: the engine died" in (tmp_path / f"{name}.md").read_text()


def test_formulations_for_real(tmp_path):
    reproduce("formulations --problems 25 --time-limit 0.5", tmp_path)
    runs = pd.read_csv(tmp_path / "formulations.csv")
    assert tuple(runs["formulation"]) == FORMULATIONS
    assert "failed" not in set(runs["status"])
    for figure in ("time-best", "time-all", "nodes"):
        assert is_picture(tmp_path / f"formulations-{figure}.png")
    report = (tmp_path / "formulations.md").read_text()
    assert all(fact in report for fact in ("36/71", "Seed: 0", "Julia 1.", "SCIP 1", "cores"))


def test_some_formulations_are_not_set_beside_the_papers_counts(tmp_path):
    reproduce("formulations --problems 25 --time-limit 0.5 --formulations coz-n,coz-f", tmp_path)
    summary = pd.read_csv(tmp_path / "formulations-summary.csv")
    assert list(summary["formulation"]) == ["coz-f", "coz-n"]
    assert "36/71" not in (tmp_path / "formulations.md").read_text()


def test_discovery_for_real_resumes_and_tells_settings_apart(tmp_path):
    command = "discovery --problems 25 --methods auto --time-limit 2"
    first = reproduce(command, tmp_path)
    chosen = pd.read_csv(tmp_path / "discovery-chosen.csv")
    assert list(chosen["verdict"]) == ["law", "law"]
    assert chosen["test_relative"].max() < 1e-3
    assert all(figure in first.stdout for figure in ("1/1 (100.0%)", "13/22 (59.1%)", "AI Feynman"))
    assert is_picture(tmp_path / "discovery-test-error.png")

    journal = tmp_path / "discovery.jsonl"
    saved = journal.read_text()
    assert reproduce(command, tmp_path).stdout == first.stdout
    assert journal.read_text() == saved
    reproduce(f"{command} --seed 1", tmp_path)
    assert len(journal.read_text().removeprefix(saved).splitlines()) == 2
    assert "Noiseless" in first.stdout
    assert "Noiseless" not in reproduce(f"{command} --noisy-only", tmp_path).stdout
    assert list(pd.read_csv(tmp_path / "discovery.csv")["noise"]) == [1e-4]


def test_trace_for_real(tmp_path):
    reproduce("trace --problems 25 --time-limit 2", tmp_path)
    steps = pd.read_csv(tmp_path / "trace-steps.csv")
    assert steps["train_mse"].is_monotonic_decreasing
    assert steps["seconds_spent"].sum() == pytest.approx(steps["seconds"].iloc[-1])
    assert is_picture(tmp_path / "trace.png")
