"""Units on their way to the engine and back."""

# ruff: noqa: F401, F811 (fixtures are imported)
import subprocess
import sys

import numpy as np
import pandas as pd
import pint
import pint_pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scripted import X0, X1, band, engine

import pystrech
from pystrech import InputError, StrechRegressor
from pystrech._knowledge.system import System
from pystrech._knowledge.units import read_unit

Q = pint.get_application_registry().Quantity
M, V = np.array([500.0, 1500.0, 2000.0]), np.array([36.0, 18.0, 72.0])
TABLE, ENERGY = {"m": M, "v": V}, 0.5 * (M / 1000) * (V / 3.6) ** 2
UNITS = {"units": {"m": "g", "v": "km/h"}, "target_unit": "J"}
UNIT_NAMES = ["g", "km/h", "J", "degC", "K", "mmol/L", "bar", "deg", "1", "ms", "eV", "%", "degF"]


def kinetic(engine):
    engine.answer(["*", ["*", ["const", 0.5, 0.01], X0], ["*", X1, X1]], dimensions=[[[0, 0, 0]]])


def test_the_engine_sees_one_system_and_the_user_the_tables_own_numbers(engine, tmp_path):
    kinetic(engine)
    result = pystrech.fit(TABLE, ENERGY, **UNITS, dimensional_constants=0)
    assert engine.options["dimensions"] == [[1, 0, 0], [0, 1, -1], [1, 2, -2]]
    assert engine.options["dimensional_constants"] == 0
    y = engine.requests[0]["y"]
    np.testing.assert_allclose(0.5 * engine.column(0) * engine.column(1) ** 2, y)
    result.save(tmp_path / "model.json")
    loaded = pystrech.load(tmp_path / "model.json")
    np.testing.assert_allclose(loaded.predict(TABLE), ENERGY)
    assert (loaded.units, loaded.target_unit) == (UNITS["units"], "J")
    assert loaded.constants["unit"].tolist() == ["1"]
    assert loaded.notes == []


@pytest.mark.parametrize("way", ["quantities", "pint-pandas", "header"])
def test_columns_bring_their_own_units(engine, way):
    kinetic(engine)
    X, y, options = {"m": Q(M, "g"), "v": Q(V, "km/h")}, Q(ENERGY, "J"), {}
    if way == "pint-pandas":
        X = pd.DataFrame(TABLE).astype({"m": "pint[g]", "v": "pint[km/h]"})
        y = pd.Series(ENERGY, name="E").astype("pint[J]")
    elif way == "header":
        X, y, options = {"m (g)": M, "v [km/h]": V}, {"E (J)": ENERGY}, {"units": "header"}
    result = pystrech.fit(X, y, **options)
    assert (list(result.units.values()), result.target_unit) == (["g", "km/h"], "J")
    other = dict(zip(result.feature_names, [Q(M / 1000, "kg"), Q(V / 3.6, "m/s")], strict=True))
    np.testing.assert_allclose(result.predict(other), ENERGY)
    with pytest.raises(InputError, match="is in s, which cannot be converted to g"):
        result.predict(other | {result.feature_names[0]: Q(M, "s")})
    if way == "pint-pandas":
        model = StrechRegressor().fit(X, y)
        np.testing.assert_allclose(model.predict(X.astype({"m": "pint[kg]"})), ENERGY)


def test_celsius_is_absolute_inside_the_formula(engine):
    engine.answer(["*", ["const", 2.0], X0], dimensions=[[[0]]])
    celsius = np.array([0.0, 20.0, 100.0])
    result = pystrech.fit({"T": celsius}, celsius, units={"T": "°C"}, target_unit="degC")
    np.testing.assert_allclose(engine.column(0), celsius + 273.15)
    np.testing.assert_allclose(result.predict({"T": [0.0]}), 273.15)
    assert "T and y as absolute temperature" in result.notes[0]


def test_a_constant_has_its_unit_and_is_recognised(engine):
    tree = ["*", ["const", 980.0, 3.0], ["*", X0, X0]]
    engine.answer(tree, dimensions=[[[1, -2]]])
    result = pystrech.fit({"t": V}, M, units={"t": "s"}, target_unit="cm")
    assert result.constants["unit"].tolist() == ["cm/s**2"]
    assert "length is missing" in result.notes[0]
    assert "c1 agrees in dimension and size with standard gravity" in result.notes[1]
    # The same number in another unit is nothing special.
    assert len(pystrech.fit({"t": V}, M, units={"t": "s"}, target_unit="m").notes) == 1


def test_errors_and_bands_come_back_in_the_targets_unit(engine):
    engine.answer(X0, {"noise": 0.1, "noise_kind": "absolute"}, band=band(X0, []))
    result = pystrech.fit({"L": V}, M, units={"L": "km"}, target_unit="m", noise=2.0)
    np.testing.assert_allclose(engine.column(0), 1000 * V)
    low, high = result.interval({"L": [1.0]}, kind="observation")
    np.testing.assert_allclose([low[0], high[0]], [999.804, 1000.196], atol=1e-3)


def test_a_column_without_a_unit_gets_a_note(engine):
    result = pystrech.fit(TABLE, ENERGY, units={"m": "g"}, target_unit="g")
    assert result.notes[0].startswith("No unit was given for v, which")


@given(st.lists(st.sampled_from(UNIT_NAMES), min_size=2, max_size=5))
def test_every_converted_number_is_the_same_quantity_to_pint(names):
    *columns, target = (read_unit(name, "units") for name in names)
    system = System(columns, target)
    conversions = [*system.columns, system.target]
    for name, conversion, dimension in zip(names, conversions, system.dimensions, strict=True):
        theirs = Q(conversion.apply([7.0])[0], system.unit_text(dimension)).to_base_units()
        assert theirs.magnitude == pytest.approx(Q(7.0, name).to_base_units().magnitude)
        ratio = theirs.dimensionality / Q(7.0, name).dimensionality
        assert all(abs(power) < 1e-9 for power in ratio.values())


def test_no_column_is_left_in_a_root_of_other_units():
    system = System([read_unit(name, "") for name in ("g", "km/h", "ms")], read_unit("bar", ""))
    assert not any("." in system.unit_text(dimension) for dimension in system.dimensions)


@pytest.mark.parametrize(
    ("written", "meant"),
    [("m s-1", "m/s"), ("kg·m²", "kg*m**2"), ("µmol/L", "umol/l"), ("-", "1"), ("℃", "degC")],
)
def test_the_spellings_of_tables_are_read(written, meant):
    one, other = read_unit(written, ""), read_unit(meant, "")
    assert (one.dimension, one.scale, one.offset) == (other.dimension, other.scale, other.offset)


def test_pint_is_imported_only_for_units(repository):
    model = repository / "tests/fixtures/model_version_1.json"
    code = f"import pystrech, sys; pystrech.fit; pystrech.load({str(model)!r}); print(*sys.modules)"
    assert "pint" not in subprocess.check_output([sys.executable, "-c", code], text=True).split()


def test_several_missing_dimensions_are_listed(engine):
    X, y = {"f": [1.0, 2.0, 4.0]}, {"U": [2.0, 3.0, 7.0]}
    result = pystrech.fit(X, y, units={"f": "Hz"}, target_unit="V")
    assert "mass, length and current are missing, so a constant supplies them" in result.notes[0]
