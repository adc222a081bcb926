"""Build a `Result` from what the engine sent."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any, TypeAlias

import numpy as np

from pystrech._asking.data import Data
from pystrech._asking.knowledge import stated
from pystrech._asking.provenance import recorded_options, versions
from pystrech._asking.translation import in_users_units
from pystrech._errors import EngineError, InputError
from pystrech._formula.names import identifiers, is_python_name
from pystrech._limits import MAX_SAMPLE_ROWS
from pystrech._result import Result
from pystrech._result.record import (
    Band,
    Candidate,
    Definition,
    Finding,
    Record,
    Rival,
    Sample,
    Setup,
    Step,
)

Reply: TypeAlias = dict[str, Any]

_DIAGNOSTICS = ("verdict", "noise", "noise_kind", "lead", "convincing", "work", "certified_space")
_SAMPLED_GROUPS = 40
# Of a table no wider than this, plots get the columns that no formula uses too.
_WHOLLY_SAMPLED = 12


def or_infinity(value: float | None) -> float:
    """Return an error, ranking an undefined one last."""
    return math.inf if value is None or math.isnan(value) else value


def build_result(
    reply: Reply,
    data: Data,
    method: str,
    parameters: Sequence[str] = (),
    keywords: Mapping[str, Any] | None = None,
) -> Result:
    """Return the result of a reply, or of an event, which is "running".

    ``keywords`` are those that the run was given, beside its data and knowledge.
    """
    status = reply.get("status", "running")
    if not reply["candidates"]:
        if status == "infeasible":
            limits = "the limits on operators, size, depth and constants"
            if demands := [k for k in stated(data.knowledge) if k not in ("groups", "x_errors")]:
                raise InputError(
                    f"no formula was found that meets what was stated ({', '.join(demands)}) "
                    f"within {limits}"
                )
            raise InputError(f"no formula meets {limits}")
        raise EngineError(f"the engine stopped ({status}) before it found any formula")
    reply = in_users_units(reply, data)
    front = [Candidate(**_candidate(Candidate, item, data)) for item in reply["candidates"]]
    rivals = [Rival(**_candidate(Rival, item, data)) for item in reply.get("rivals") or []]
    formulas = [*front, *rivals]
    columns = sorted({j for formula in formulas for j in data.read_tree(formula.tree).columns})
    if (width := len(data.columns.names)) <= _WHOLLY_SAMPLED:
        columns = list(range(width))
    sent = [
        reply["candidates"][reply["chosen"]],
        *(reply.get("rivals") or []),
        *reply["candidates"],
    ]
    strays = list(dict.fromkeys(int(row) for item in sent for row in item.get("outliers", ())))
    diagnostics = reply.get("diagnostics") or {}

    record = Record(
        method=method,
        status=status,
        seconds=float(reply["seconds"]),
        feature_names=data.columns.names,
        target_name=data.target_name,
        named_features=data.columns.named,
        rows=len(data.y),
        front=front,
        chosen=reply["chosen"],
        parameters=list(parameters or front[reply["chosen"]].parameters),
        functions=list(map(Definition.of, data.functions.values())),
        rivals=rivals,
        findings=[_finding(item, data) for item in diagnostics.get("findings") or []],
        ranges=data.ranges if any(formula.band for formula in formulas) else [],
        typical_weight=data.typical_weight,
        trace=[Step(**_storable(Step, item, data)) for item in reply.get("trace") or []],
        setups=[Setup(**_storable(Setup, item, data)) for item in reply.get("setups", [])],
        knowledge=data.knowledge,
        options=recorded_options(keywords or {}, data),
        versions=versions(reply),
        sample=_sample(data, columns, strays),
        **{key: _finite(reply.get(key)) for key in ("lower_bound", "nodes", "bridge", "backend")},
        **{key: _finite(diagnostics.get(key)) for key in _DIAGNOSTICS},
    )
    return Result(record)


def _storable(kind: Any, source: Mapping[str, Any], data: Data) -> dict[str, Any]:
    """Return the fields of the dataclass ``kind``, as strict JSON can hold them."""
    values = {field.name: _finite(source.get(field.name)) for field in fields(kind)}
    if "tree" in values:
        values["tree"] = data.read_tree(values["tree"]).to_data()
    return values


def _candidate(kind: Any, source: Mapping[str, Any], data: Data) -> dict[str, Any]:
    tree, names = data.read_tree(source["tree"]), source.get("parameters", [])
    if tree.grouped and not names:
        names = [f"c{k + 1}" for k in range(len(tree.constants))]
    above = data.system.target.path if data.system else []
    parts = [above + path for path in data.template.paths()] if data.template else []
    return _storable(kind, source, data) | {
        "parameters": _free_names(names, data),
        "units": source.get("units", []),
        "fundamental": source.get("fundamental", []),
        "parts": parts if all(tree.at(path) for path in parts) else [],
        "outliers": data.positions(source.get("outliers", [])),
        "outlier_rows": [],
        "band": _band(source["band"], data) if source.get("band") else None,
    }


def _free_names(parameters: Sequence[str], data: Data) -> list[str]:
    """Rename the constants that bear the name of a column, the target or a function."""
    distinct = list(dict.fromkeys(parameters))
    if not distinct:
        return []
    names = data.columns.names
    taken = {*names, *identifiers(names), data.target_name, *data.functions}
    free = identifiers(distinct, lambda name: is_python_name(name) and name not in taken)
    return [free[distinct.index(name)] for name in parameters]


def _band(source: Mapping[str, Any], data: Data) -> Band | None:
    """Return the band, unless a part of it is unknown."""
    values = _storable(Band, source, data)
    factors = [
        np.array(f, dtype=float) for f in (source["factor"], *source.get("group_factors", ()))
    ]
    noises = np.array(source.get("group_noises", ()), dtype=float)
    finite = all(np.isfinite(part).all() for part in (*factors, noises))
    known = None not in (values["noise"], values["drift"]) and finite
    if not known or (values["freedom"] is not None and values["freedom"] <= 0):
        return None
    values["factor"], *values["group_factors"] = (factor.tolist() for factor in factors)
    return Band(**values | {"group_noises": noises.tolist()})


def _finding(source: Mapping[str, Any], data: Data) -> Finding:
    values = _storable(Finding, source, data)
    values["constants"] = [int(position) for position in source.get("constants", [])]
    return Finding(**values)


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _sample(data: Data, columns: list[int], strays: list[int]) -> Sample:
    count = len(data.y)
    # Drawn at random, because even steps can fall in time with a grid of measurements.
    pool = _rows_of_some_groups(data)
    drawn = np.random.default_rng(0).choice(pool, min(count, MAX_SAMPLE_ROWS), False).tolist()
    # The first rows set aside are always among them, so that plots can show them.
    rows = sorted(list(dict.fromkeys(strays[: MAX_SAMPLE_ROWS // 10] + drawn))[:MAX_SAMPLE_ROWS])
    values = [data.X[rows, column].tolist() for column in columns]
    positions = data.positions(rows) if strays else []
    groups = [] if data.groups is None else data.groups[rows].tolist()
    weights = [] if data.weights is None else data.weights[rows].tolist()
    y = data.y[rows].tolist()
    return Sample(columns=columns, X=values, y=y, rows=positions, groups=groups, weights=weights)


def _rows_of_some_groups(data: Data) -> Any:
    """Return the rows to draw from, or their count: a row or two of each group shows no curve."""
    if data.groups is None or len(data.y) <= MAX_SAMPLE_ROWS:
        return len(data.y)
    order = np.random.default_rng(0).permutation(len(data.knowledge.groups))
    enough = np.searchsorted(np.bincount(data.groups)[order].cumsum(), MAX_SAMPLE_ROWS) + 1
    return np.flatnonzero(np.isin(data.groups, order[: max(enough, _SAMPLED_GROUPS)]))
