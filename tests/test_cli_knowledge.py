"""Knowledge and several targets on the command line."""

# ruff: noqa: F401, F811 (fixtures are imported)
import json
import shlex
from pathlib import Path

import pytest
from command_line import cli, write_table
from scripted import X0, X1, engine

import pystrech

COLUMNS = {
    "state": ["dry", "dry", "wet", "wet"],
    "p (bar)": [1.0, 2.5, 3.0, 4.5],
    "T (K)": [280.0, 310.0, 320.0, 345.0],
    "dq": [0.1, 0.2, 0.1, 0.5],
    "q (mol/kg)": [0.2, 0.3, 0.5, 0.6],
}


@pytest.fixture
def data(tmp_path):
    return write_table(tmp_path / "data.csv", COLUMNS)


REFUSED = [
    ("--units p=barr", "unknown unit 'barr'"),
    ("--units z=bar", "no column 'z'"),
    ("--target-unit furlongs/fortnite", "--target-unit: unknown unit 'fortnite'"),
    ("--dimensional-constants 0", "--dimensional-constants needs units"),
    ("--units header --dimensional-constants 0", "the dimension of"),
    ("--template f(p", "--template: expected"),
    ("--template f(p)*T --features p", "--template names the column 'T (K)', which is not an"),
    ("--template f(p)*a --max-constants 0", "but --max-constants is 0"),
    ("--monotone p", "--monotone takes COLUMN=1"),
    ("--monotone p=2", "--monotone of 'p (bar)' must be 1"),
    ("--target-bounds 1", "a low and a high end"),
    ("--target-bounds 1,0", "--target-bounds: nothing lies between"),
    ("--domain p=0,x", "--domain: 'x' is not a number"),
    ("--required q", "--required names 'q (mol/kg)', which is not an input"),
    ("--groups state --method minlp", "--groups is for method 'auto'"),
    ("--x-sigma p=0.1 --certify", "--x-sigma cannot be combined with --certify"),
    ("--target q,q", "names a column twice"),
    ("--target q,z", "no column 'z'"),
    ("--target q,T --target-unit m,m,m", "3 entries for 2 targets"),
    ("--target q,T --target-bounds 0,1", "rows lie outside"),
    ("--report fit.pdf", "must end in .html"),
]


@pytest.mark.parametrize(("flags", "cause"), REFUSED, ids=[flags for flags, _ in REFUSED])
def test_bad_knowledge_is_refused_before_any_fit(cli, engine, data, flags, cause):
    cli("fit", data, *flags.split()).assert_refused(cause)
    assert engine.requests == []


def test_what_is_stated_reaches_the_engine_the_screen_and_json(cli, engine, data):
    tree = ["*", ["*", ["grouped", [2.0, 3.0], [0.1, 0.2]], X0], ["/", X1, ["const", 9.0, 0.5]]]
    dimensions = [[[-2, 1, 2, 0, 1]], [[0, 0, 0, 1, 0]]]
    engine.answer(tree, parameters=["c1", "T0"], dimensions=dimensions, shape="checked")
    flags = shlex.split(
        "--units header --groups state --template f(p)*(T/T0) --monotone p=up,T=-1 --sigma dq "
        "--target-bounds 0, --required p,T --domain p=0,100 --x-sigma T=0.5 -o model.json"
    )
    outcome = cli("fit", data, *flags)
    assert outcome.code == 0, outcome.err
    assert {"dimensions", "groups", "template", "x_errors"} <= engine.options.keys()
    assert (engine.options["monotone"], engine.options["required"]) == ([1, -1], [0, 1])
    assert engine.options["domain"] == [[0, 100], [280, 345]]
    screen = " ".join(outcome.out.split())
    for line in (
        "c1 differs by group, from 2 to 3 mol/(kg*bar)",
        "T0 = 9.00 ± 0.50 K",
        "f(p) = c1*`p (bar)`",
        "checked on points",
        "state c1 dry 2.00 ± 0.10 wet 3.00 ± 0.20",
    ):
        assert line in screen
    assert cli("show", "model.json").out == outcome.out
    printed = cli("show", "model.json", "--json").json
    assert (printed["groups"], printed["target_bounds"]) == (["dry", "wet"], [0, None])
    assert printed["constants"][1] == {
        "name": "c1",
        "value": 3.0,
        "standard_error": 0.2,
        "unit": "mol/(kg*bar)",
        "group": "wet",
    }
    assert json.loads(Path("model.json").read_text())["command"] == ["fit", str(data), *flags]


def test_several_targets_share_the_inputs_and_get_files_of_their_own(cli, engine, data):
    outcome = cli("fit", data, "--target", "q,T", "--sigma", "dq", "-o", "model.json", "--json")
    results = outcome.json["results"]
    assert [result["target_name"] for result in results] == ["q (mol/kg)", "T (K)"]
    assert [result["feature_names"] for result in results] == [["p (bar)"]] * 2
    assert pystrech.load("model.T_K.json").target_name == "T (K)"
    assert Path("model.q_mol_kg.json").exists()
    assert outcome.err.count("left out") == 1
    printed = cli("refit", "a*p_bar", data, "--target", "q,T").out
    assert printed.index("`q (mol/kg)` = ") < printed.index("\n\n`T (K)` = ")


def test_ctrl_c_skips_the_targets_that_are_left(cli, engine, data):
    engine.reply["status"] = "interrupted"
    outcome = cli("fit", data, "--target", "q,T", "--json")
    assert len(outcome.json["results"]) == len(engine.requests) == 1
    assert "interrupted before fitting 'T (K)'" in outcome.err


def test_fit_refit_show_and_python_write_a_report(cli, engine, data):
    assert cli("fit", data, "--report", "fit.html", "-o", "model.json").code == 0
    assert cli("refit", "a*p_bar", data, "--report", "refit.html").code == 0
    assert cli("show", "model.json", "--report", "show.html").code == 0
    cli("show", "model.json", "--report", "show.pdf").assert_refused("must end in .html")
    pystrech.load("model.json").report("python.html")
    for name in ("fit", "refit", "show", "python"):
        assert "q (mol/kg)" in Path(f"{name}.html").read_text()


@pytest.mark.parametrize("other", ["Wet", "wet.", "ｗｅｔ"])
def test_labels_that_look_alike_are_pointed_out(cli, engine, tmp_path, other):
    data = write_table(tmp_path / "data.csv", COLUMNS | {"state": ["dry", "dry", "wet", other]})
    outcome = cli("fit", data, "--groups", "state", "--json")
    assert outcome.json["groups"] == ["dry", "wet", other]
    assert f"'wet' and {other!r} are taken as different groups" in outcome.err


def test_an_accent_makes_one_label_however_it_is_encoded(cli, engine, tmp_path):
    labels = ["dry", "dry", "tremp\u00e9", "trempe\u0301"]
    data = write_table(tmp_path / "data.csv", COLUMNS | {"state": labels})
    outcome = cli("fit", data, "--groups", "state", "--json")
    assert outcome.json["groups"] == ["dry", "tremp\u00e9"]
    assert "different groups" not in outcome.err


def test_units_may_stand_in_wide_brackets(cli, engine, tmp_path):
    data = write_table(tmp_path / "data.csv", {"m（kg）": [1, 2, 4], "y［g］": [2, 3, 7]})
    printed = cli("fit", data, "--units", "header", "--json").json
    assert (printed["units"], printed["target_unit"]) == ({"m（kg）": "kg"}, "g")


def test_serial_numbers_do_not_pass_silently_for_a_models_dates(cli, engine, tmp_path):
    days = ["2024-03-01", "2024-03-04", "2024-03-13"]
    dated = write_table(tmp_path / "dated.csv", {"day": days, "y": [1, 2, 4]})
    serial = write_table(tmp_path / "serial.csv", {"day": [45352, 45355, 45364], "y": [1, 2, 4]})
    assert cli("fit", dated, "-o", "model.json").code == 0
    plain = cli("predict", "model.json", dated, "--json")
    assert (plain.json["predictions"], plain.err) == ([0, 3, 12], "")
    for command in ("predict", "refit"):
        assert "taken as days since 2024-03-01" in cli(command, "model.json", serial).err
    cli("fit", dated, "--validation", serial).assert_refused("must hold dates or times")
