"""Put a question into the engine's terms, and its reply back into the user's.

The engine works in one coherent system of units, and takes the groups as a last column. What
comes back has every conversion written into its trees, so a result needs no Pint.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from pystrech._asking.data import Data
from pystrech._formula.tree import Array, Tree
from pystrech._knowledge.fundamental import fundamental
from pystrech._knowledge.groups import Codes
from pystrech._knowledge.system import Conversion, System


def engine_tables(data: Data) -> dict[str, Array | None]:
    """Return the arrays of a request."""
    target, weights = _target(data), data.weights
    if weights is not None and (scale := _weight_scale(data)) != 1:
        weights = weights * scale
    elif weights is None and target.offset and not data.x_errors:
        # Noise in proportion to an absolute temperature is not what a thermometer has.
        weights = np.ones(len(data.y))
    X, y = _table(data, data.X, data.y, data.groups)
    tables = {"X": X, "y": y, "weights": weights, "validation_X": None, "validation_y": None}
    if data.validation:
        X, y = _table(data, *data.validation, data.validation_groups)
        tables |= {"validation_X": X, "validation_y": y}
    return tables


def engine_options(data: Data, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options in the engine's units, with the knowledge among them."""
    options, known, names = dict(given), data.knowledge, data.columns.names
    columns = dict(zip(names, _columns(data), strict=True))
    if system := data.system:
        options["dimensions"] = system.dimensions.tolist()
        if known.dimensional_constants is not None:
            options["dimensional_constants"] = known.dimensional_constants
        if "noise" in options:
            options["noise"] *= _noise_scale(data)
        if "initial" in options:
            options["initial"] = system.for_engine(data.read_tree(options["initial"])).to_data()
    if known.groups:
        options["groups"] = len(known.groups)
    if data.template:
        options["template"] = data.template.to_data()
    if known.monotone:
        options["monotone"] = [known.monotone.get(name, 0) for name in names]
    if known.target_bounds:
        low, high = known.target_bounds
        ends = [-math.inf if low is None else low, math.inf if high is None else high]
        options["target_bounds"] = _target(data).apply(ends).tolist()
    if known.required:
        options["required"] = sorted(map(names.index, known.required))
    if known.domain:
        options["domain"] = [columns[name].apply(known.domain[name]).tolist() for name in names]
    if errors := data.x_errors:
        options["x_errors"] = [
            errors[n] * columns[n].factor if n in errors else None for n in names
        ]
    return options


def in_users_units(reply: dict[str, Any], data: Data) -> dict[str, Any]:
    """Return a reply, or an event, that speaks of the table's own numbers."""
    if (system := data.system) is None:
        return reply
    diagnostics = _with_noise(reply.get("diagnostics") or {}, data)
    diagnostics["findings"] = [_finding(item, system) for item in diagnostics.get("findings") or []]
    return reply | {
        "candidates": [_formula(item, data, system) for item in reply["candidates"]],
        "rivals": [_formula(item, data, system) for item in reply.get("rivals") or []],
        "setups": [_with_errors(item, system) for item in reply.get("setups", [])],
        "diagnostics": diagnostics,
    }


def _columns(data: Data) -> list[Conversion]:
    return data.system.columns if data.system else [Conversion()] * len(data.columns.names)


def _target(data: Data) -> Conversion:
    return data.system.target if data.system else Conversion()


def _weight_scale(data: Data) -> float:
    """Only beside errors in the inputs does the size of weights count, as 1/variance."""
    return _target(data).factor ** -2 if data.x_errors and data.weights is not None else 1.0


def _noise_scale(data: Data) -> float:
    """The engine's noise over the user's, each at a weight of 1."""
    return _target(data).factor * math.sqrt(_weight_scale(data))


def _table(data: Data, X: Array, y: Array, groups: Codes | None) -> tuple[Array, Array]:
    if data.system is None and groups is None:
        return X, y
    table = np.empty((len(X), X.shape[1] + (groups is not None)), order="F")
    for j, conversion in enumerate(_columns(data)):
        table[:, j] = conversion.apply(X[:, j])
    if groups is not None:
        table[:, -1] = groups + 1
    return table, _target(data).apply(y)


def _formula(source: Mapping[str, Any], data: Data, system: System) -> dict[str, Any]:
    tree = data.read_tree(source["tree"])
    formula = _with_errors(source, system) | {"tree": system.for_user(tree).to_data()}
    if band := source.get("band"):
        free = system.for_user(data.read_tree(band["tree"]))
        formula["band"] = _with_noise(band, data) | {"tree": free.to_data()}
    if (dimensions := source.get("dimensions")) is not None:
        vectors = [[tuple(map(float, vector)) for vector in own] for own in dimensions]
        distinct = {vector for own in vectors for vector in own}
        texts = {vector: system.unit_text(np.array(vector)) for vector in distinct}
        formula["units"] = [[texts[vector] for vector in own] for own in vectors]
        pairs = zip(tree.constants, vectors, strict=True)
        formula["fundamental"] = [
            _fundamental(leaf, np.array(own[0]), system) for leaf, own in pairs
        ]
    return formula


def _fundamental(leaf: Tree, dimension: Array, system: System) -> str | None:
    if leaf.values or leaf.error is None:
        return None
    powers = {a: p for a, p in zip(system.axes, dimension.round(6).tolist(), strict=True) if p}
    scale = system.scale(dimension)
    return fundamental(leaf.value * scale, leaf.error * scale, powers)


def _with_errors(source: Mapping[str, Any], system: System) -> dict[str, Any]:
    keys = [key for key in ("train_mse", "validation_mse") if source.get(key) is not None]
    return {**source, **{key: source[key] / system.target.factor**2 for key in keys}}


def _with_noise(source: Mapping[str, Any], data: Data) -> dict[str, Any]:
    target, changed = _target(data), dict(source)
    scale = 1 / _noise_scale(data)
    if source.get("noise_kind") == "relative":
        if not target.offset:
            return changed
        scale, changed["noise_kind"] = float(np.median(np.abs(data.y + target.offset))), "absolute"
    return changed | {k: source[k] * scale for k in ("noise", "drift") if source.get(k) is not None}


def _finding(source: Mapping[str, Any], system: System) -> dict[str, Any]:
    finding = dict(source)
    if source.get("column") is not None:
        conversion = system.columns[source["column"]]
        if source.get("position") is not None:
            finding["position"] = conversion.undo(source["position"])
        if source.get("period") is not None:
            finding["period"] = source["period"] / conversion.factor
    return finding
