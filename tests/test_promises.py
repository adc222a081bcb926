"""Programs, saved models and pickles of release 0.1.0 keep working. Additions are free."""

import json
import pickle
from pathlib import Path

import promises
import pytest
from sklearn.base import clone

import pystrech

FOLDER = Path(__file__).parent / "fixtures" / "release_0.1.0"
PROMISED = json.loads((FOLDER / "promises.json").read_text())


def assert_kept(promised, found, place="the value"):
    """A dict may have gained keys; everything else is as it was."""
    if isinstance(promised, dict):
        for key, value in promised.items():
            assert key in found, f"{place} has lost {key!r}"
            assert_kept(value, found[key], f"{place}[{key!r}]")
    elif isinstance(promised, list):
        assert len(found) == len(promised), place
        for position, value in enumerate(promised):
            assert_kept(value, found[position], f"{place}[{position}]")
    elif isinstance(promised, float):
        assert found == pytest.approx(promised, rel=1e-13, abs=0), place
    else:
        assert found == promised, place


def test_public_names():
    assert all(hasattr(pystrech, name) for name in PROMISED["names"])
    assert set(PROMISED["names"]) <= set(pystrech.__all__)
    assert_kept(PROMISED["errors"], promises.errors())
    assert set(PROMISED["solver_options"]) <= set(promises.solver_options())


@pytest.mark.parametrize("function", PROMISED["signatures"])
def test_signatures(function):
    promised, found = PROMISED["signatures"][function], promises.signatures()[function]
    for position, (name, kind, default) in enumerate(promised):
        # By default a formula has six digits or more, as many as reproduce its error.
        default = "'auto'" if name == "digits" else default
        assert [name, kind, default] in (found if "POSITIONAL" not in kind else [found[position]])
    added = [entry for entry in found if entry[0] not in [name for name, _, _ in promised]]
    assert all(default is not None for _, _, default in added)


def test_commands_and_flags():
    assert_kept(PROMISED["commands"], promises.commands())


def test_formulas_are_read_as_they_were():
    assert_kept(PROMISED["readings"], promises.readings())


@pytest.mark.parametrize("name", PROMISED["results"])
def test_saved_models_and_pickles_open_whole(name, tmp_path):
    loaded = pystrech.load(FOLDER / f"{name}.json")
    unpickled = pickle.loads((FOLDER / f"{name}.pickle").read_bytes())
    for result in (loaded, unpickled, pickle.loads(pickle.dumps(unpickled))):
        assert type(result) is pystrech.Result
        assert_kept(PROMISED["results"][name], promises.behaviour(result))
        assert result.text() in repr(result)
        assert (result.verdict, result.notes, result.outliers) == (None, [], [])
        assert result.rivals[["expression", "probability"]].values.tolist() == [
            [result.expression, 1]
        ]
        with pytest.raises(pystrech.InputError, match="no error band"):
            result.interval(promises.TABLE)
        result.save(tmp_path / "again.json")
        saved = json.loads((tmp_path / "again.json").read_text())
        assert_kept(json.loads((FOLDER / f"{name}.json").read_text()), saved)
    assert len(unpickled.plot(path=tmp_path / "fit.svg").axes) == 3


@pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")
def test_a_pickled_estimator_opens_whole():
    estimator = pickle.loads((FOLDER / "estimator.pickle").read_bytes())
    promised = PROMISED["estimator"]
    assert type(estimator) is pystrech.StrechRegressor
    assert_kept(promised["params"], clone(estimator).get_params())
    assert_kept(promised["result"], promises.behaviour(estimator.result_))
    assert_kept(promised["result"]["predictions"], estimator.predict(promises.TABLE))


def test_json_on_the_command_line():
    model = FOLDER / "auto.json"
    assert_kept(PROMISED["results"]["auto"]["to_dict"], promises.printed_json("show", model))
    assert_kept(PROMISED["predict"], promises.printed_json("predict", model, FOLDER / "table.csv"))
    assert_kept(PROMISED["doctor"], promises.doctor_keys())
