"""How a verdict, rivals, rows set aside and notes are told, on replies made without an engine."""

# ruff: noqa: F401, F811 (fixtures are imported)
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from command_line import cli, write_table
from formulas import linear_fit, reply_of, result_of

import pystrech
from pystrech import InputError, StrechRegressor
from pystrech._asking.data import check_data
from pystrech._asking.outcome import build_result

X = np.linspace(1, 5, 9)
Y = 2 * X + 1 + np.random.default_rng(0).normal(0, 0.3, 9) + 40 * (X == 3)
DATA = check_data({"slope": X}, {"height": Y})
LINE = linear_fit(DATA, "slope", "1", without=[4], family="line", parameters=["slope", "base"])
ROOT = linear_fit(DATA, "sqrt(slope)", "1", without=[4], parameters=["a", "b"])
REPLY = reply_of(LINE | {"probability": 0.7}, ROOT | {"probability": 0.3}, verdict="ambiguous")


@pytest.fixture
def result():
    return build_result(REPLY, DATA, "auto")


@pytest.fixture
def asked(monkeypatch):
    """Have the engine give REPLY, and record the options."""
    seen = []
    monkeypatch.setattr(
        "pystrech._engine.run", lambda request, **_: seen.append(request["options"]) or REPLY
    )
    return seen


def test_every_view_leads_with_the_verdict(result, tmp_path):
    assert repr(result).startswith("Verdict: ambiguous. This formula fits, but")
    assert re.search("<strong>(.*?)<", result._repr_html_())[1] == "Verdict: ambiguous"
    assert next(iter(result.to_dict().items())) == ("verdict", "ambiguous")
    assert result.plot(path=tmp_path / "fit.svg").get_suptitle().startswith("Verdict: ambiguous")
    for view in (repr(result), result._repr_html_()):
        assert result.select(rival=1).text() in view
        assert "Row 4 (counted from 0)" in view


def test_a_family_names_the_constants_apart_from_the_columns(result):
    assert (result.family, list(result.constants.index)) == ("line", ["slope_", "base"])
    assert "line: slope_*slope + base" in repr(result)


def test_a_rival_can_be_chosen(result, tmp_path):
    assert list(result.rivals) == ["expression", "probability", "family", "size", "train_mse"]
    assert result.rivals["probability"].tolist() == [0.7, 0.3]
    assert result.select(rival=0) is result
    result.select(rival=1).save(tmp_path / "rival.json")
    rival = pystrech.load(tmp_path / "rival.json")
    assert [result.expression, rival.expression] == result.rivals["expression"].tolist()
    assert rival.front["chosen"].tolist() == [False, True]
    assert (rival.verdict, rival.family, list(rival.constants.index)) == (None, None, ["a", "b"])
    assert rival.rivals["expression"].tolist() == [rival.expression]
    assert rival.select(0).constants.equals(result.constants)
    for arguments in ({"rival": 2}, {"rival": 0, "size": 5}):
        with pytest.raises(InputError, match="rival"):
            result.select(**arguments)


def test_outliers_are_positions_among_the_users_rows(asked):
    result = pystrech.fit(np.r_[9, 9, X], np.r_[0, 0, Y], weights=np.r_[0, 0, np.ones(9)])
    assert result.outliers == result.select(rival=1).outliers == [6]
    assert result.plot().axes[1].collections[1].get_offsets().tolist() == [[3, Y[4]]]


def test_families_and_robust_are_sent_only_when_off(asked):
    pystrech.fit(X, Y)
    pystrech.fit(X, Y, method="minlp", robust=False)
    pystrech.fit(X, Y, families=False, robust=False)
    StrechRegressor(robust=False).fit(X[:, None], Y)
    StrechRegressor(options={"families": False}).fit(X[:, None], Y)
    sent = [(options.get("families"), options.get("robust")) for options in asked]
    assert sent == [(None, None), (None, None), (False, False), (None, False), (False, None)]


def test_a_rival_replaces_its_twin_on_the_front():
    twin = linear_fit(check_data({"slope": X}, Y + 1e-11), "sqrt(slope)", "1", without=[4])
    assert twin["tree"] != ROOT["tree"]
    chosen = build_result(REPLY | {"candidates": [LINE, twin]}, DATA, "auto").select(rival=1)
    assert chosen.front["chosen"].tolist() == [False, True]


@pytest.mark.parametrize(
    ("verdict", "chances", "shown"),
    [
        ("ambiguous", [0.3] + [0.1] * 7, ["30%", *["10%"] * 5, "20%"]),
        ("ambiguous", [0.9996, 0.0002, 0.0002], [">99.9%", "<0.1%", "<0.1%"]),
        ("law", [0.9996, 0.0002, 0.0002], []),
    ],
)
def test_the_screen_sums_up_unlikely_rivals(cli, verdict, chances, shown):
    rivals = [(ROOT if k else LINE) | {"probability": p} for k, p in enumerate(chances)]
    result = build_result(reply_of(*rivals, verdict=verdict), DATA, "auto")
    result.save("model.json")
    assert re.findall(r"\S+%", cli("show", "model.json").out) == shown
    assert result.rivals["probability"].tolist() == chances


def test_the_noise_of_weighted_rows_is_told_for_a_typical_one(cli):
    data = check_data({"slope": X}, Y, np.full(9, 400.0))
    build_result(reply_of(LINE, noise=6.0, noise_kind="absolute"), data, "auto").save("model.json")
    assert "about 0.3 at the median weight, or 6 at a weight of 1" in cli("show", "model.json").out


def test_a_result_without_a_verdict_says_why(result):
    unjudged = reply_of(LINE)
    for other, why in (
        (build_result(unjudged, DATA, "strech"), "strech weighs no rivals"),
        (build_result(unjudged | {"status": "running"}, DATA, "auto"), "did not reach its end"),
        (build_result(reply_of(LINE, convincing=True), DATA, "auto"), "no rivals were weighed"),
        (result.select(rival=1), "not the fit's own choice"),
    ):
        assert other.verdict is None
        assert re.search(f"verdict +not judged: .*{why}", repr(other))
    assert "not judged" not in repr(result)


def test_the_screen_counts_rows_as_the_file_does(cli, asked):
    rows = "".join(f"{x},{y}\n" for x, y in zip(X, Y, strict=True))
    Path("data.csv").write_text(f"# A title\nslope,height\n7,\n{rows}")
    flags = ("--drop-missing", "--no-families", "--no-robust", "-o", "model.json")
    screen = cli("fit", "data.csv", *flags).out
    assert (asked[0]["families"], asked[0]["robust"]) == (False, False)
    assert screen.startswith("Verdict: ambiguous.")
    for told in ("Row 8 of the file", "row 8: slope = 3, height = 46", "--no-robust", "measure at"):
        assert told in screen
    assert cli("show", "model.json").out == screen
    shown = cli("show", "model.json", "--json").json
    assert (shown["outliers"], shown["outlier_rows"]) == ([5], [8])
    assert "sqrt" in cli("show", "model.json", "--rival", 1, "--json").json["expression"]
    cli("show", "model.json", "--rival", 2).assert_refused("the rivals are 0 to 1")
    cli("show", "model.json", "--rival", 1, "--select", 0).assert_refused("give one of them")


def test_predict_with_an_interval(cli, tmp_path):
    data = check_data({"x": X, "z": X**2}, {"q": Y})
    result = build_result(reply_of(linear_fit(data, "x"), linear_fit(data, "z")), data, "auto")
    result.save("model.json")
    new = {"x": [2.0, 7.0], "z": [4.0, 49.0]}
    write_table(tmp_path / "new.csv", new)
    header, *rows = cli("predict", "model.json", "new.csv", "--interval").rows
    assert header == ["q", "q low", "q high"]
    np.testing.assert_array_equal(np.array(rows, float).T[1:], result.interval(new))
    flags = ("--level", 0.5, "--kind", "observation", "--json")
    printed = cli("predict", "model.json", "new.csv", *flags).json
    assert printed["high"] == result.interval(new, 0.5, "observation")[1].tolist()
    cli("predict", "model.json", "new.csv", "--level", 95).assert_refused("--level must be")
    write_table(tmp_path / "new.csv", {"x": new["x"]})
    assert "that need ['z']" in cli("predict", "model.json", "new.csv", "--interval").err
    result_of({"x": X}, Y, "x").save("model.json")
    cli("predict", "model.json", "new.csv", "--interval").assert_refused("no error band")


@pytest.mark.parametrize(
    ("finding", "words"),
    [
        ({"kind": "pattern", "column": None}, "follow a pattern, so"),
        ({"kind": "pattern", "column": 0}, "a pattern along slope"),
        ({"kind": "oscillation", "column": 0, "period": 1.5, "allowed": False}, "1.5: add 'sin'"),
        ({"kind": "oscillation", "column": 0, "period": 1.5, "allowed": True}, "refit with a sine"),
        ({"kind": "drift", "column": 0}, "height wanders along slope like a random walk"),
        ({"kind": "excess_noise", "ratio": 3.21}, "3.21 times the stated noise"),
        ({"kind": "copies", "count": 16}, "16 rows are exact copies"),
        ({"kind": "few_levels", "column": 0, "levels": 3}, "slope takes only 3"),
        ({"kind": "pole", "column": 0, "position": 2.25}, "near slope = 2.25"),
        ({"kind": "pole", "column": None, "position": None}, "between the rows."),
        ({"kind": "few_rows"}, "too few rows"),
        ({"kind": "inseparable", "constants": [0, 1]}, "cannot separate slope_ and base"),
        ({"kind": "inseparable", "constants": [1]}, "do not determine base"),
        ({"kind": "no_minimum"}, "start="),
    ],
)
def test_findings_become_notes(finding, words):
    findings = [finding, {"kind": "of a later engine", "what": 1}]
    reply = reply_of(LINE | {"outliers": []}, findings=findings)
    (note,) = build_result(reply, DATA, "auto").notes
    assert words in note


def test_an_unfinished_search_and_many_strays_are_noted():
    reply = reply_of(LINE | {"outliers": [1, 4, 6]}, verdict="none") | {"status": "time_limit"}
    strays, unfinished = build_result(reply, DATA, "auto").notes
    assert strays.startswith("Rows 1, 4 and 6 ")
    assert "raise time_limit" in unfinished


def test_plots_draw_the_band_the_rivals_and_the_rows_set_aside(result, tmp_path):
    for data in ((), ({"slope": X[::-1]}, Y[::-1])):
        axes = result.plot(*data, path=tmp_path / "fit.png").axes[1]
        _, strays, band = axes.collections
        assert strays.get_offsets().tolist() == [[3, Y[4]]]
        grid, values = axes.lines[1].get_data()
        np.testing.assert_allclose(values, result.select(rival=1).predict({"slope": grid}))
        top = result.interval({"slope": grid})[1].max()
        assert band.get_paths()[0].vertices[:, 1].max() == pytest.approx(top)


def test_a_constant_is_drawn_against_the_only_column(tmp_path):
    result = build_result(reply_of(linear_fit(DATA, "1"), LINE), DATA, "auto")
    assert result.plot(path=tmp_path / "fit.png").axes[1].get_xlabel() == "slope"


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("lorentz", f"1.0 - 0.7/({1 + (5.2007e9 / 6e5) ** 2} + x1*(x1 - 1.04014e10)*{6e5**-2})"),
        ("refit", "0.009984351234567*x1 - 16973377.0234567"),
    ],
)
def test_the_printed_formula_has_the_fitted_error(name, formula, cli, repository):
    table = pd.read_csv(repository / "tests" / "fixtures" / "faults" / f"printed_digits_{name}.csv")
    x, y = table.to_numpy().T
    result = result_of(x, y, formula)
    assert result_of(x, y, result.text()).train_mse == pytest.approx(result.train_mse, rel=0.011)
    assert len(result.text(6)) < len(result.text()) <= len(result.text(None))
    result.save("model.json", sample=False)
    assert f"y = {result.text()}\n" in cli("show", "model.json").out
    assert cli("show", "model.json", "--format", "latex").out.strip() == result.latex()
    assert result.latex() != result.latex(6)
    assert result.text() in result.plot().get_suptitle()
    assert f"y = {result.text(4)}\n" in cli("show", "model.json", "--digits", 4).out


def test_six_digits_are_the_rule_and_an_origin_prints_in_full():
    assert result_of(X, Y, "2.123456789*x1").text() == "2.12346*x1"
    assert result_of(X, 2.5 * X, "2.5000000000000004*x1").text() == "2.5*x1"
    shifted = ["-", ["x", 0], ["number", 2459000.5]]
    tree = ["*", ["number", 0.123456789], shifted]
    result = build_result(reply_of({"tree": tree, "train_mse": 1.0}), DATA, "auto")
    assert result.text() == "0.123456789*(slope - 2459000.5)"
    assert result.text(3) == "0.123*(slope - 2459000.5)"
