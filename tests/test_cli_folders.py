"""`pystrech run` on folders in the format of the authors' program."""

# ruff: noqa: F401, F811 (fixtures are imported)
import csv
import errno
import shutil
import tempfile
from pathlib import Path

import numpy as np
import pytest
from command_line import cli, no_engine, requests

from pystrech._cli.params import read_params
from pystrech._formula.parser import parse

EVERY_KEY = """\
### A comment
FORMULATION  Coz-R  # and another
DBL_TIMELIMIT 12.5
LOGLEVEL Debug
INT_MAXDEPTH 3
OPERATORS +-*DRELSCP
INT_NUM_CONSTANT 4
INT_CONSTANT_ISINTEGER 1
DBL_CONSTANT_UB 5
DBL_CONSTANT_LB\t-3

INT_SOLU_DIST_INIT 2
INT_SOLU_DIST_INCR 1
INT_SOLU_DIST_MAX 6
INT_NODELIMIT_INIT 100
INT_NODELIMIT_MAX 1e5
INT_FIXLEVEL_INIT 0
INT_FIXLEVEL_MAX 3
"""
X = np.array([0.1, 0.3, 0.5, 0.6, 0.8])


def make_folder(params, y=X):
    Path("problem").mkdir()
    np.savetxt("problem/data.txt", np.c_[X, y])
    Path("problem/params.txt").write_text(params)
    return Path("problem")


def solutions(path):
    with Path(path).open() as file:
        return list(csv.DictReader(file))


def test_every_key_and_letter(tmp_path):
    (tmp_path / "params.txt").write_bytes(EVERY_KEY.replace("\n", "\r\n").encode("utf-8-sig"))
    params = read_params(tmp_path / "params.txt")
    shared = {
        "formulation": "coz-r",
        "time_limit": 12.5,
        "max_depth": 3,
        "operators": ["+", "-", "*", "/", "sqrt", "exp", "log", "circle", "pi"],
        "max_constants": 4,
        "integer_constants": True,
        "constant_bounds": (-3, 5),
    }
    assert params.debug
    assert params.keywords("minlp") == {"method": "minlp", **shared}
    assert params.keywords("strech") == {
        "method": "strech",
        **shared,
        "distance_init": 2,
        "distance_step": 1,
        "distance_max": 6,
        "node_limit_init": 100,
        "node_limit": 100_000,
        "fix_level_init": 0,
        "fix_level_max": 3,
    }


@pytest.mark.parametrize(
    ("params", "cause"),
    [
        ("\nINT_MAX_DEPTH 2", "line 2: unknown key 'INT_MAX_DEPTH'; did you mean INT_MAXDEPTH?"),
        ("INT_MAXDEPTH 2.5", "INT_MAXDEPTH must be a whole number"),
        ("INT_MAXDEPTH 20", "INT_MAXDEPTH is 20; the limit"),
        ("INT_MAXDEPTH", "takes one value"),
        ("OPERATORS +-/", "unknown letter '/'"),
        ("FORMULATION Imp-X", "FORMULATION must be one of"),
        ("DBL_TIMELIMIT soon", "'soon' is not a number"),
        ("DBL_CONSTANT_LB 3", "DBL_CONSTANT_LB"),
    ],
)
def test_bad_params(cli, no_engine, params, cause):
    cli("run", make_folder(params)).assert_refused(cause)


def test_missing_files(cli, no_engine):
    cli("run", "nowhere").assert_refused("not a folder")
    cli("run", ".").assert_refused("params.txt: no such file")


def test_a_read_only_folder_has_a_way_out(cli, monkeypatch):
    folder = make_folder("OPERATORS *SP\nINT_MAXDEPTH 2", np.pi * np.sqrt(1 - X**2))
    create = tempfile.TemporaryFile

    def read_only(dir):  # Permissions do not stop root, who runs these tests in containers.
        if Path(dir).name == folder.name:
            raise OSError(errno.EROFS, "Read-only file system")
        return create(dir=dir)

    with monkeypatch.context() as patch:
        patch.setattr("pystrech._cli.files.tempfile", type("", (), {"TemporaryFile": read_only}))
        cli("run", folder).assert_refused("read-only file system; write it elsewhere with --output")
        assert cli("run", folder, "--output", ".").code == 0
    assert not (folder / "df_sol.csv").exists()
    best = solutions("df_sol.csv")[0]
    assert float(best["objval"]) < 1e-20
    assert "pi" in best["formula"]
    assert "x1**2" in best["formula"]


def test_strech_without_constants(cli, requests):
    folder = make_folder("OPERATORS +*\nLOGLEVEL Debug\nINT_NODELIMIT_MAX 1e4", X * X + X)
    outcome = cli("run", folder, "--method", "strech", "--json")
    assert requests[0]["options"]["max_constants"] == 0
    assert "iteration=" in outcome.err
    rows = solutions(folder / "df_sol.csv")
    assert list(rows[0]) == ["index", "formula", "objval", "treesize", "time"]
    assert len(rows) == len(outcome.json["front"])
    for row in rows:
        tree = parse(row["formula"], ["x1"])
        error = np.mean((tree.evaluate({0: X}, len(X)) - X * X - X) ** 2)
        assert (float(row["objval"]), int(row["treesize"])) == (pytest.approx(error), tree.size)
    assert float(rows[0]["objval"]) < 1e-20


def test_the_authors_example_runs_unchanged(cli, shared_data):
    example = shared_data / "authors_example"
    Path("copy").mkdir()
    for name in ("data.txt", "params.txt"):
        shutil.copyfile(example / name, Path("copy", name))
    assert cli("run", "copy").code == 0
    best = solutions("copy/df_sol.csv")[0]
    assert list(best) == list(solutions(example / "df_sol.csv")[0])
    tree = parse(best["formula"], ["x1", "x2"])
    np.testing.assert_allclose(tree.evaluate({0: X, 1: X[::-1]}, len(X)), X * X[::-1] + 1)
    assert int(best["bnbnodes"]) >= 0
