"""`pystrech predict` and `pystrech show`, which need no engine."""

# ruff: noqa: F401, F811 (fixtures are imported)
import runpy
from pathlib import Path

import numpy as np
import pytest
from command_line import cli, no_engine, write_table
from formulas import result_of

from pystrech._cli.screen import with_error

pytestmark = pytest.mark.usefixtures("no_engine")
X2, X1 = np.array([[6.0, 8.0, 3.0], [2.0, 4.0, 6.0]])


@pytest.fixture
def model(tmp_path):
    inputs = {"x2": X2, "x1": X1, "mass (kg)": X1 + X2}
    result = result_of(inputs, {"ratio": X2 / X1}, "x2/x1", "1.5", "2.5*`mass (kg)` + x1")
    result.save(tmp_path / "model.json")
    return "model.json"


def test_predict_matches_columns_by_name(cli, model):
    Path("new.csv").write_text("x1;who;x2;spare\n2,0;A;1,0;\n4,0;B;10,0;3\n")
    outcome = cli("predict", model, "new.csv")
    assert (outcome.out, outcome.err) == ("ratio\n0.5\n2.5\n", "")
    assert cli("predict", model, "new.csv", "--with-input").rows == [
        ["x1", "who", "x2", "spare", "predicted ratio"],
        ["2", "A", "1", "", "0.5"],
        ["4", "B", "10", "3", "2.5"],
    ]
    assert cli("predict", model, "new.csv", "--select", 0).out == "ratio\n1.5\n1.5\n"
    assert cli("predict", model, "new.csv", "--output", "out.csv").out == ""
    assert Path("out.csv").read_text() == outcome.out
    cli("predict", model, "new.csv", "--select", 2).assert_refused("no column 'mass (kg)'")
    cli("predict", model, "new.csv", "--select", 3).assert_refused("rows 0 to 2")
    cli("predict", model, "new.csv", "-o", "new.csv").assert_refused("would overwrite")
    cli("predict", "new.csv", model).assert_refused("not a saved model")


def test_predict_without_a_header_goes_by_the_order_of_training(cli, model):
    Path("new.txt").write_text("6 2 0\n")
    outcome = cli("predict", model, "new.txt")
    assert outcome.out == "ratio\n3.0\n"
    assert "in order" in outcome.err
    Path("new.txt").write_text("6 2\n")
    cli("predict", model, "new.txt").assert_refused("give it a header")


def test_predict_from_one_column(cli):
    result_of({"t": X1}, {"s": 2 * X1}, "2*t").save("model.json")
    for content in ("t\n1.5\n2\n", "1.5\n2\n", '"t"\n"1,5"\n"2"\n'):
        Path("new.csv").write_text(content)
        assert cli("predict", "model.json", "new.csv").out == "s\n3.0\n4.0\n"
    Path("new.csv").write_text("t\n1,5\n2,5\n")
    cli("predict", "model.json", "new.csv").assert_refused("--delimiter")
    Path("new.csv").write_text("T\n1\n2\n")
    cli("predict", "model.json", "new.csv").assert_refused("no column 't'")


def test_predict_reports_missing_and_undefined_rows(cli, model):
    Path("new.csv").write_text("x1,x2\n1,2\n,3\n0,4\n")
    cli("predict", model, "new.csv").assert_refused("row 3, column 'x1'")
    outcome = cli("predict", model, "new.csv", "--drop-missing", "--json")
    assert outcome.json == {"target_name": "ratio", "rows": [2, 4], "predictions": [2, None]}
    assert "first on row 4" in outcome.err


def test_text_stays_text_in_csv(cli, tmp_path):
    result_of({"-x": X1}, {"=1+1": X1}, "`-x`").save("model.json")
    data = write_table(tmp_path / "new.csv", {'a,"b"': ["@SUM(A1)", "\x1b[2J"], "-x": [-1, 2]})
    assert cli("predict", "model.json", data).rows[0] == ["'=1+1"]
    assert cli("predict", "model.json", data, "--with-input").rows == [
        ['a,"b"', "'-x", "predicted =1+1"],
        ["'@SUM(A1)", "-1", "-1.0"],
        [r"\x1b[2J", "2", "2.0"],
    ]


def test_show(cli, model):
    text = cli("show", model).out
    assert "\nratio = x2/x1\n" in text
    assert [line.split()[1] for line in text.splitlines() if ">" in line] == ["1"]
    assert "2.5*`mass (kg)` + x1" in text
    assert cli("show", model, "--format", "latex").out.startswith(r"\frac{")
    assert "return x2/x1" in cli("show", model, "--format", "julia").out
    assert cli("show", model, "--json", "--select", 0).json["expression"] == "1.5"

    Path("law.py").write_text(cli("show", model, "--format", "python", "--select", 2).out)
    assert runpy.run_path("law.py")["formula"](0, 1, 2) == 6

    assert cli("show", model, "--plot", "fit.svg", "--plot-tree", "tree.pdf").code == 0
    assert "<svg" in Path("fit.svg").read_text()
    assert Path("tree.pdf").read_bytes().startswith(b"%PDF")
    cli("show", model, "--format", "fortran").assert_refused("--format")


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.999431, 0.000123, "0.99943 ± 0.00012"),
        (238.94, 2.707, "238.9 ± 2.7"),
        (-6.6743e-11, 1.5e-15, "(-6.67430 ± 0.00015)e-11"),
        (0.858, 0.0998, "0.86 ± 0.10"),
        (3.0, 0.0, "3 ± 0"),
        (0.0, 0.25, "0 ± 0.25"),
        (2.5, None, "2.5 (no standard error)"),
    ],
)
def test_constants_are_rounded_to_their_errors(capsys, value, error, text):
    assert with_error(value, error) == text
