"""Build a `Result` from what the engine sent."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any, TypeAlias

import numpy as np

from pystrech._asking.data import Data
from pystrech._errors import EngineError, InputError
from pystrech._formula.tree import Tree, tree_from_data
from pystrech._limits import MAX_SAMPLE_ROWS
from pystrech._result import Result
from pystrech._result.record import Candidate, Definition, Record, Sample, Setup, Step

Reply: TypeAlias = dict[str, Any]

_DIAGNOSTICS = ("noise", "noise_kind", "lead", "convincing", "work", "certified_space")


def or_infinity(value: float | None) -> float:
    """Return an error, ranking an undefined one last."""
    return math.inf if value is None or math.isnan(value) else value


def build_result(reply: Reply, data: Data, method: str, parameters: Sequence[str] = ()) -> Result:
    """Return the result of a reply, or of an event, which is "running"."""
    status = reply.get("status", "running")
    if not reply["candidates"]:
        if status == "infeasible":
            raise InputError("no formula meets the limits on operators, size, depth and constants")
        raise EngineError(f"the engine stopped ({status}) before it found any formula")
    candidates = reply["candidates"]
    trees = [_tree(candidate["tree"], data) for candidate in candidates]

    record = Record(
        method=method,
        status=status,
        seconds=float(reply["seconds"]),
        feature_names=data.columns.names,
        target_name=data.target_name,
        named_features=data.columns.named,
        rows=len(data.y),
        front=[Candidate(**_storable(Candidate, item, data)) for item in candidates],
        chosen=reply["chosen"],
        parameters=list(parameters),
        functions=list(map(Definition.of, data.functions.values())),
        trace=[Step(**_storable(Step, item, data)) for item in reply.get("trace") or []],
        setups=[Setup(**_storable(Setup, item, data)) for item in reply.get("setups", [])],
        sample=_sample(data, sorted({column for tree in trees for column in tree.columns})),
        **{key: _finite(reply.get(key)) for key in ("lower_bound", "nodes", "bridge", "backend")},
        **{key: _finite((reply.get("diagnostics") or {}).get(key)) for key in _DIAGNOSTICS},
    )
    return Result(record)


def _storable(kind: Any, source: Mapping[str, Any], data: Data) -> dict[str, Any]:
    """Return the fields of the dataclass ``kind``, as strict JSON can hold them."""
    values = {field.name: _finite(source.get(field.name)) for field in fields(kind)}
    if "tree" in values:
        values["tree"] = _tree(values["tree"], data).to_data()
    return values


def _tree(nodes: Any, data: Data) -> Tree:
    return tree_from_data(nodes, len(data.columns.names), data.functions)


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _sample(data: Data, columns: list[int]) -> Sample:
    count = len(data.y)
    # Drawn at random, because even steps can fall in time with a grid of measurements.
    rows = np.sort(np.random.default_rng(0).choice(count, min(count, MAX_SAMPLE_ROWS), False))
    values = [data.X[rows, column].tolist() for column in columns]
    return Sample(columns=columns, X=values, y=data.y[rows].tolist())
