"""Saved models: the round trip, the version 1 file, atomic writing and strict reading."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from formulas import AWKWARD_NAMES, result_of

import pystrech
from pystrech import InputError

VERSION_1 = Path(__file__).parent / "fixtures" / "model_version_1.json"


def test_a_version_1_file_loads():
    result = pystrech.load(VERSION_1)
    assert result.expression == "6.674e-11*mass_kg/lambda_**2"
    assert (result.target_name, result.status, result.lead) == ("g", "converged", 41.5)
    assert result.constants.loc["G"].tolist() == [6.674e-11, 2e-15]
    assert result.trace["expression"].tolist() == ["lambda_"]
    assert result.setups["status"].tolist() == ["converged"]
    assert result.predict({"lambda": 2, "mass (kg)": 4e11}) == pytest.approx([6.674])


def test_round_trip(tmp_path):
    X = {name: [k, k + 0.1] for k, name in enumerate(AWKWARD_NAMES)}
    path = tmp_path / "model.json"
    for result in (pystrech.load(VERSION_1), result_of(X, [1, 2], f"{np.pi / 3}*N", "E")):
        result.save(path)
        assert pystrech.load(path).to_dict() == result.to_dict()
    assert len(pystrech.load(path).plot(path=tmp_path / "fit.svg").axes) == 3
    result.save(path, sample=False)
    assert json.loads(path.read_text())["sample"] is None
    assert len(pystrech.load(path).plot(path=tmp_path / "fit.svg").axes) == 1


@pytest.mark.parametrize(
    ("formulas", "trace", "version"),
    [
        (["circle(sin(x1))^pi/2 - 1.5*exp(cos(x1)) + log(sqrt(x1))"], [], 1),
        (["tanh(x1)"], [], 2),
        (["x1", "max(x1, 0.5)"], [], 2),
        (["x1", "sat(x1)"], [], 2),
        (["x1"], [{"iteration": 1, "tree": ["abs", ["x", 0]]}], 2),
    ],
)
def test_version_2_is_for_trees_that_version_1_cannot_hold(tmp_path, formulas, trace, version):
    result = result_of([1, 2], [1, 2], *formulas, functions=["sat(u) = tanh(u)"], trace=trace)
    result.save(path := tmp_path / "model.json")
    assert json.loads(path.read_text())["version"] == version
    assert pystrech.load(path).to_dict() == result.to_dict()


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "model.json"
    path.write_text("the old model")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        pystrech.load(VERSION_1).save(path)
    assert path.read_text() == "the old model"
    assert list(tmp_path.iterdir()) == [path]


def test_saving_follows_links_and_keeps_permissions(tmp_path):
    path, link = tmp_path / "model.json", tmp_path / "latest.json"
    path.touch(0o600)
    link.symlink_to(path)
    pystrech.load(VERSION_1).save(link)
    assert link.is_symlink()
    assert path.stat().st_mode & 0o777 == 0o600
    assert pystrech.load(path).target_name == "g"


def front(tree):
    return {"front": [{"tree": tree, "train_mse": 1.0}], "chosen": 0, "parameters": []}


def function(name, body):
    return {"functions": [{"name": name, "arguments": ["u"], "body": body}]}


def banded(**changes):
    band = {"tree": ["const", 1.0], "factor": [[1.0]], "freedom": None, "noise": 1.0}
    band |= {"noise_kind": "absolute", "drift": 0.0, **changes}
    rows = [{"tree": ["const", 1.0], "train_mse": 1.0, "band": band}]
    return front(["pi"]) | {"front": rows, "ranges": [{"low": 0, "high": 1}] * 2}


def nested(depth):
    return ["sin", nested(depth - 1)] if depth else ["pi"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": "other"}, "not a saved model"),
        ({"version": 3}, "version is 3 and this release reads 1 to 2"),
        ({"seconds": "1"}, "seconds: Input should be a valid number"),
        ({"lead": float("nan")}, "lead: Input should be a finite number"),
        ({"chosen": 7}, "chosen is not a position"),
        ({"feature_names": ["a", "a"]}, "different names"),
        ({"parameters": ["a", "b"]}, "parameters must name each constant"),
        ({"sample": {"columns": [0, 1], "X": [[1], []], "y": [1]}}, "sample must hold"),
        (banded(factor=[[1.0, 2.0]]), "a number for each constant"),
        (banded(tree=["*", ["const", 1.0], ["x", 1]]), "only the columns of its formula"),
        (banded(freedom=0.0), "cannot be negative"),
        (banded() | {"ranges": []}, "ranges must hold"),
        ({"findings": [{"kind": "pattern", "column": 2}]}, "a finding's column"),
        ({"rivals": [{"tree": ["pi"], "train_mse": 1, "probability": 1}]}, "first of rivals"),
        (front("print(1)"), "front.0.tree"),
        (front(["eval", ["x", 0]]), "is not a node"),
        (front(["+", ["x", 0]]), "is not a node"),
        (front(["call", "f", ["x", 0]]), "is not a node"),
        (function("f", ["call", "f", ["x", 0]]), "is not a node"),
        (function("f", ["x", 1]), "is not a node"),
        (function("f(): pass", ["x", 0]), "must be one word"),
        (front(["x", 2]), "is not a node"),
        (front(["x", -1]), "is not a node"),
        (front(["const", "1"]), "is not a node"),
        (front(["const", 10**400]), "is not a node"),
        (front(nested(101)), "nested more than 100"),
    ],
)
def test_a_damaged_model_is_refused(tmp_path, changes, message):
    path = tmp_path / "model.json"
    path.write_text(json.dumps(json.loads(VERSION_1.read_text()) | changes))
    with pytest.raises(InputError, match=message):
        pystrech.load(path)


@pytest.mark.parametrize("content", [b"", b"[]", b"x,y\n1,2", b"\x80\x04", b"[" * 10**5], ids=len)
def test_other_files_are_refused(tmp_path, content):
    (tmp_path / "model.json").write_bytes(content)
    with pytest.raises(InputError, match="not a saved model"):
        pystrech.load(tmp_path / "model.json")
    with pytest.raises(InputError, match="No such file"):
        pystrech.load(tmp_path / "absent.json")
