"""What a result holds, as plain data. Field for field, this is the saved format."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar


class _Validated:
    __pydantic_config__: ClassVar[Mapping[str, bool]] = {"allow_inf_nan": False}


@dataclass(frozen=True, kw_only=True)
class Candidate(_Validated):
    """A formula of the front. An error too large for a float is None."""

    tree: list[Any]
    train_mse: float | None
    validation_mse: float | None = None


@dataclass(frozen=True, kw_only=True)
class Step(_Validated):
    """An iteration of STreCH."""

    iteration: int
    tree: list[Any]
    train_mse: float | None = None
    seconds: float | None = None
    distance_min: int | None = None
    distance_max: int | None = None
    fix_level: int | None = None
    node_limit: int | None = None
    nodes: int | None = None


@dataclass(frozen=True, kw_only=True)
class Setup(_Validated):
    """How one set-up of a portfolio ended."""

    options: str
    status: str
    seconds: float
    train_mse: float | None = None
    lower_bound: float | None = None
    nodes: int | None = None
    error: str | None = None


@dataclass(frozen=True, kw_only=True)
class Sample(_Validated):
    """Some training rows for plots: ``X`` has a list of values for each of ``columns``."""

    columns: list[int]
    X: list[list[float]]
    y: list[float]


@dataclass(frozen=True, kw_only=True, eq=False)
class Summary(_Validated):
    """The fields that a `Result` shows as they are."""

    method: str
    status: str
    seconds: float
    feature_names: tuple[str, ...]
    target_name: str
    rows: int
    lower_bound: float | None = None
    nodes: int | None = None
    certified_space: str | None = None
    noise: float | None = None
    noise_kind: str | None = None
    lead: float | None = None
    convincing: bool | None = None
    work: int | None = None
    bridge: str | None = None
    backend: str | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Record(Summary):
    """All of a result. ``parameters`` names the chosen formula's constants, left to right."""

    named_features: bool
    front: list[Candidate]
    chosen: int
    parameters: list[str] = field(default_factory=list)
    trace: list[Step] = field(default_factory=list)
    setups: list[Setup] = field(default_factory=list)
    sample: Sample | None = None
