"""`pystrech fit` and `pystrech refit`, with the real engine."""

# ruff: noqa: F401, F811 (fixtures are imported)
import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from command_line import cli, no_engine, requests, write_table

import pystrech
from pystrech._asking.options import _CHECKS, check_options
from pystrech._cli.search_flags import SearchFlags

QUICK = ("--work-limit", "2e7", "--seed", 1)
A, B, C = np.random.default_rng(0).uniform(1, 5, (3, 20))


@pytest.fixture
def data(tmp_path):
    return write_table(tmp_path / "data.csv", {"a": A, "b": B, "y": A * B})


BAD_FLAGS = [
    ("--operators +,cot", "unknown operator 'cot'"),
    ("--function u/(1+u)", "--function must be written like"),
    ("--function f(u)=u+k", "'k' in the formula is not one of the arguments"),
    ("--method genetic", "--method"),
    ("--max-depth two", "--max-depth"),
    ("--max-depth -1", "--max-depth must be"),
    ("--max-dept 3", "--max-depth"),
    ("--method minlp --max-depth 30", "the limit for method 'minlp' is"),
    ("--time-limit 0", "--time-limit must be"),
    ("--time-limit nan", "--time-limit must be"),
    ("--work-limit lots", "--work-limit: 'lots' is not a number"),
    ("--jobs 0", "--jobs must be"),
    ("--formulation imp-f", "--formulation is for methods"),
    ("--method minlp --formulation imp-q", "--formulation must be"),
    ("--method minlp --scip-param limits/gap", "NAME=VALUE"),
    ("--constant-bounds 2,1", "--constant-bounds must be"),
    ("--target z", "no column 'z'; it has 'a', 'b', 'y'"),
    ("--features a,z", "no column 'z'"),
    ("--features ,", "names no column"),
    ("--features a,y --target y", "is the target"),
    ("--sigma a --weights b", "give one of them"),
    ("--validation nowhere.csv", "nowhere.csv: no such file"),
    ("--initial a*(b", "expected"),
    ("--initial __import__('os')", "formula"),
    ("--initial " + "(" * 500 + "a" + ")" * 500, "100"),
    ("--initial nowhere.json", "cannot read"),
    ("--output nowhere/model.json", "there is no folder"),
    ("--output data.csv/model.json", "cannot be written"),
    ("--output .", "it is a folder"),
    ("--output data.csv", "would overwrite an input file"),
    ("--output same.png --plot same.png", "would overwrite the file of --output"),
    ("--plot fit.docx", ".png"),
    ("--decimal x", "--decimal must be"),
    ("--encoding klingon", "not a known text encoding"),
    ("--sheet 1", "--sheet is for workbooks"),
    ("--header-row 99", "--header-row 99"),
]


@pytest.mark.parametrize(("flags", "cause"), BAD_FLAGS, ids=[flags[:30] for flags, _ in BAD_FLAGS])
def test_bad_flags_are_refused_before_the_engine_starts(cli, no_engine, data, flags, cause):
    before = data.read_bytes()
    cli("fit", data.name, *flags.split()).assert_refused(cause)
    assert data.read_bytes() == before
    assert list(data.parent.iterdir()) == [data]


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        ("name,x,y\nA,1,2\nB,2,\nC,3,6\n", "", "row 3, column 'y': the value is missing"),
        ("x,y\n1,2\n", "", "only one row"),
        ("x,x,y\n1,2,3\n2,3,4\n", "", "duplicate"),
        ("x,s,y\n1,1,3\n2,0,4\n", "--sigma s", "row 3, column 's': a standard deviation"),
        ("x,w,y\n1,-1,3\n2,1,4\n", "--weights w", "row 2, column 'w': a weight is negative"),
        ("name,x,y\nA,1,2\nB,2,4\n", "--target name", "row 2, column 'name': 'A' is not"),
        ("x,y\n" + "1,2\n3,4\n" * 600, "--method minlp", "1,200 rows; the limit"),
        ("\x1b[2Jx,y\n1,2\n,4\n", "", r"column '\x1b[2Jx'"),
    ],
    ids=lambda value: repr(value[:12]),
)
def test_bad_tables_are_refused_before_the_engine_starts(cli, no_engine, content, flags, cause):
    Path("bad.csv").write_text(content)
    cli("fit", "bad.csv", *flags.split()).assert_refused(cause)


def test_every_option_of_fit_has_a_flag():
    flags = SearchFlags(scip_param=["a=1"])
    named = {name.removeprefix("no_") for name in vars(flags)}
    assert set(_CHECKS) - {"noise", "scip_params"} <= named
    assert "scip_params" in flags.keywords()


def test_flags_reach_the_engine(cli, requests, data):
    flags = (
        "--method minlp --operators +,*,sqrt --max-depth 1 --formulation Coz-N --time-limit 30 "
        "--node-limit 1e4 --seed 3 --constant-bounds -3,3 --scip-preset stock --bridge worker "
        "--scip-param limits/gap=0.0 --scip-param lp/presolving=false --write-model model.cip"
    )
    result = cli("fit", data, *flags.split(), "--json").json
    assert result["expression"] in ("a*b", "b*a")
    assert (result["method"], result["bridge"]) == ("minlp", "worker")
    assert "Problem name" in Path("model.cip").read_text()
    assert requests[0]["options"] == {
        "operators": ["+", "*", "sqrt"],
        "max_depth": 1,
        "formulation": "coz-n",
        "time_limit": 30,
        "node_limit": 10_000,
        "seed": 3,
        "constant_bounds": [-3, 3],
        "scip_preset": "stock",
        "scip_params": {"limits/gap": 0, "lp/presolving": False},
        "write_model": str(Path("model.cip").absolute()),
    }


def test_an_error_from_the_engine_stands_alone(cli, repository):
    planets = repository / "examples" / "planets.csv"
    outcome = cli("fit", planets, "--method", "minlp", "--scip-param", "no/such=1")
    outcome.assert_refused("no/such")


def test_an_unavailable_route_is_bad_input(cli, data):
    if cli("doctor", "--json").json["backend"]["value"] == "jump":
        pytest.skip("JuMP is available here")
    cli("fit", data, "--method", "minlp", "--backend", "jump").assert_refused("unavailable")


def test_columns_weights_and_validation_are_chosen_by_name(cli, requests, tmp_path):
    columns = {"E": A / B, "mass, dry": A, "junk": [""] * 20, "lambda": B, "c": C, "err": C / 100}
    train = write_table(tmp_path / "train.csv", columns)
    other = write_table(tmp_path / "other.csv", {"lambda": C, "E": B / C, "mass, dry": B})
    flags = ["--target", "E", "--features", '"mass, dry",lambda', "--sigma", "err"]
    result = cli("fit", train, *flags, "--validation", other, *QUICK, "--json").json
    assert (result["target_name"], result["feature_names"]) == ("E", ["mass, dry", "lambda"])
    assert result["expression"] == "mass_dry/lambda_"
    assert result["validation_mse"] < 1e-20
    np.testing.assert_allclose(requests[0]["weights"], (100 / C) ** 2)


def test_files_without_a_header(cli):
    np.savetxt("train.txt", np.c_[A, B, A / B])
    np.savetxt("other.txt", np.c_[B, C, B / C])
    np.savetxt("wider.txt", np.c_[A, B, C, B / C])
    outcome = cli("fit", "train.txt", "--validation", "other.txt", *QUICK)
    assert (outcome.code, outcome.err) == (0, "")
    assert "\ny = x1/x2\n" in outcome.out
    assert "validation MSE" in outcome.out
    assert cli("fit", "train.txt", "--target", 1, *QUICK, "--json").json["expression"] == "x2*x3"
    cli("fit", "train.txt", "--validation", "wider.txt").assert_refused("4 columns of numbers")


def test_names_stay_text_from_the_file_to_the_screen(cli, tmp_path):
    names = ["[bold]x2[/]", "\x1b[31m:smile:", "temp_%"]
    data = write_table(tmp_path / "names.csv", dict(zip(names, [A, B, A / B], strict=True)))
    outcome = cli("fit", data, *QUICK, "--output", "model.json", "--plot", "fit.png")
    assert r"`temp_%` = `[bold]x2[/]`/`\x1b[31m:smile:`" in outcome.out
    assert "\x1b" not in outcome.out + outcome.err
    assert pystrech.load("model.json").feature_names == tuple(names[:2])
    assert Path("fit.png").read_bytes().startswith(b"\x89PNG")


def test_missing_cells_can_be_dropped(cli, data):
    data.write_text(data.read_text() + "1,n/a,3\n")
    outcome = cli("fit", data, "--drop-missing", *QUICK, "--json")
    assert (outcome.json["rows"], outcome.json["expression"]) == (20, "a*b")
    assert "dropped 1 of 21 rows" in outcome.err


def test_a_constant_target_and_more_columns_than_rows(cli, tmp_path):
    flat = cli("fit", write_table(tmp_path / "flat.csv", {"a": A, "y": [7] * 20}), *QUICK, "--json")
    assert float(flat.json["expression"]) == 7
    assert "is constant" in flat.err
    wide = write_table(tmp_path / "wide.csv", {f"v{j}": [A[j], B[j], C[j]] for j in range(8)})
    outcome = cli("fit", wide, *QUICK)
    assert outcome.code == 0
    assert "3 rows for 7 inputs" in outcome.err


def test_noise_is_called_no_law(cli, tmp_path):
    data = write_table(tmp_path / "noise.csv", {"a": A, "b": B, "y": C})
    assert "no convincing law" in cli("fit", data, *QUICK).out


def test_a_fit_on_a_dask_scheduler(cli, data):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, processes=False, **local) as cluster:
        outcome = cli("fit", data, "--scheduler", cluster.scheduler_address, *QUICK, "--json")
        assert cluster.workers[0].state.executed_count >= 1
    assert outcome.json["expression"] == "a*b"


def test_the_python_example(repository):
    result = runpy.run_path(str(repository / "examples" / "pendulum.py"))["result"]
    assert "mass" not in result.expression
    assert result.predict({"length": [1.0], "gravity": [9.81]}) == pytest.approx(2.006, rel=2e-3)


def test_refit_a_formula_and_then_its_model(cli, tmp_path):
    noise = np.random.default_rng(1).normal(0, 0.01, 20)
    columns = {"q": 3 * A + 2 + noise, "note": ["x"] * 20, "p (bar)": A}
    data = write_table(tmp_path / "line.csv", columns)
    outcome = cli("refit", "k*`p (bar)` + q0", data, "--start", "k=2,q0=1", "-o", "line.json")
    (slope, _), covariance = np.polyfit(A, columns["q"], 1, cov=True)
    value, error = re.search(r"k = (\S+) ± (\S+)", outcome.out).groups()
    assert float(value) == pytest.approx(slope, abs=1e-4)
    assert float(error) == pytest.approx(covariance[0, 0] ** 0.5, rel=0.05)

    later = write_table(tmp_path / "later.csv", {"p (bar)": B, "q": 5 * B - 1, "other": C})
    constants = cli("refit", "line.json", later, "--json").json["constants"]
    assert {c["name"]: c["value"] for c in constants} == pytest.approx({"k": 5, "q0": -1})
    assert cli("refit", "q = k*other", later, "--json").json["target_name"] == "q"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["k*y", "--target", "y"], "is the target"),
        (["k*a", "--start", "m=1"], "'m'"),
        (["k*a", "--start", "k=one"], "not a number"),
        (["k*a", "--select", 1], "a formula was given"),
        (["z = k*a"], "no column 'z'"),
        (["open('x', 'w')"], "formula"),
        (["k*log(a - 3)"], "undefined"),
    ],
)
def test_bad_refits(cli, no_engine, data, arguments, cause):
    cli("refit", arguments[0], data, *arguments[1:]).assert_refused(cause)


def test_refit_reads_a_nist_file_as_it_is(cli, shared_data):
    path = shared_data / "measured" / "nist" / "Misra1a.dat"
    result = cli("refit", "y = b1*(1 - exp(-b2*x))", path, "--start", "b1=500,b2=1e-4", "--json")
    certified = re.findall(r"b\d = +\S+ +\S+ +(\S+)", path.read_text())
    values = [constant["value"] for constant in result.json["constants"]]
    assert values == pytest.approx(list(map(float, certified)), rel=1e-6)


def test_own_functions_go_through_fit_refit_and_a_saved_model(cli, tmp_path):
    y = 3.3 * (1.7 * A) / (1 + (1.7 * A) ** 2) ** 0.5
    data = write_table(tmp_path / "data.csv", {"a": A, "y": y})
    own = ("--function", "norm(u, v) = sqrt(u^2 + v^2)", "--function", "sat(u) = u/norm(1, u)")
    outcome = cli("refit", "top*sat(k*a)", data, *own, "-o", "model.json")
    assert "\ny = 3.3*sat(1.7*a)\n" in "\n" + outcome.out
    assert "sat(u) = u/norm(1, u)" in outcome.out
    assert cli("refit", "model.json", data, "--json").json["train_mse"] < 1e-20
    found = cli("fit", data, "--initial", "model.json", "--operators", "+,*", *QUICK, "--json").json
    assert "sat(" in found["expression"]
    assert found["train_mse"] < 1e-20
    cli("fit", data, "--method", "minlp", *own).assert_refused("norm")


def test_further_operators_go_through_refit_and_initial(cli, tmp_path):
    y = 2.2 * np.tanh(0.4 * A) + np.maximum(B - 2.6, 0)
    data = write_table(tmp_path / "data.csv", {"a": A, "max": B, "y": y})
    fitted = cli("refit", "k*tanh(r*a) + max(max - c, 0)", data, "-o", "model.json", "--json").json
    assert [row["value"] for row in fitted["constants"]] == pytest.approx([2.2, 0.4, 2.6])
    flags = ("--initial", "model.json", "--operators", "+,-,*,tanh,max", *QUICK, "--json")
    assert cli("fit", data, *flags).json["train_mse"] < 1e-20
