"""Build a `Result` from what the engine sent."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any, TypeAlias

import numpy as np

from pystrech._asking.data import Data
from pystrech._errors import EngineError, InputError
from pystrech._formula.tree import tree_from_data
from pystrech._limits import MAX_SAMPLE_ROWS
from pystrech._result import Result
from pystrech._result.record import Candidate, Record, Sample, Setup, Step

Reply: TypeAlias = dict[str, Any]

_DIAGNOSTICS = ("noise", "noise_kind", "lead", "convincing", "work", "certified_space")


def rank(candidate: Mapping[str, Any]) -> tuple[float, int]:
    """Order candidates so that the one to choose comes first."""
    return or_infinity(candidate["score"]), candidate["size"]


def or_infinity(value: float | None) -> float:
    """Return a score or an error, ranking an undefined one last."""
    return math.inf if value is None or math.isnan(value) else value


def build_result(reply: Reply, data: Data, method: str, parameters: Sequence[str] = ()) -> Result:
    """Return the result of a reply, or of an event, which is "running"."""
    status = reply.get("status", "running")
    if not reply["candidates"]:
        if status == "infeasible":
            raise InputError("no formula meets the limits on operators, size, depth and constants")
        raise EngineError(f"the engine stopped ({status}) before it found any formula")
    candidates = sorted(reply["candidates"], key=lambda c: (c["size"], or_infinity(c["train_mse"])))
    width = len(data.columns.names)
    trees = [tree_from_data(candidate["tree"], width) for candidate in candidates]

    record = Record(
        method=method,
        status=status,
        seconds=float(reply["seconds"]),
        feature_names=data.columns.names,
        target_name=data.target_name,
        named_features=data.columns.named,
        rows=len(data.y),
        front=[Candidate(**_storable(Candidate, item, width)) for item in candidates],
        chosen=candidates.index(min(candidates, key=rank)),
        parameters=list(parameters),
        trace=[Step(**_storable(Step, item, width)) for item in reply.get("trace") or []],
        setups=[Setup(**_storable(Setup, item, width)) for item in reply.get("setups", [])],
        sample=_sample(data, sorted({column for tree in trees for column in tree.columns})),
        **{key: _finite(reply.get(key)) for key in ("lower_bound", "nodes", "bridge", "backend")},
        **{key: _finite((reply.get("diagnostics") or {}).get(key)) for key in _DIAGNOSTICS},
    )
    return Result(record)


def _storable(kind: Any, source: Mapping[str, Any], width: int) -> dict[str, Any]:
    """Return the fields of the dataclass ``kind``, as strict JSON can hold them."""
    values = {field.name: _finite(source.get(field.name)) for field in fields(kind)}
    if "tree" in values:
        values["tree"] = tree_from_data(values["tree"], width).to_data()
    return values


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _sample(data: Data, columns: list[int]) -> Sample:
    count = len(data.y)
    # Drawn at random, because even steps can fall in time with a grid of measurements.
    rows = np.sort(np.random.default_rng(0).choice(count, min(count, MAX_SAMPLE_ROWS), False))
    values = [data.X[rows, column].tolist() for column in columns]
    return Sample(columns=columns, X=values, y=data.y[rows].tolist())
