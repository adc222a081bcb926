"""What a result holds, as plain data. Field for field, this is the saved format."""

from collections.abc import Iterable, Mapping
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, ClassVar, Self

import numpy as np

from pystrech._clock import Clock
from pystrech._formula.functions import check_heading, define
from pystrech._formula.tree import GROUP, Array, Function, tree_from_data
from pystrech._knowledge.groups import Label
from pystrech._knowledge.units import PURE


class _Validated:
    __pydantic_config__: ClassVar[Mapping[str, bool]] = {"allow_inf_nan": False}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Give an older pickle the fields that it lacks."""
        for part in fields(self):  # type: ignore[arg-type]
            if part.default_factory is not MISSING:
                self.__dict__[part.name] = part.default_factory()
        self.__dict__.update(state)


@dataclass(frozen=True, kw_only=True)
class Definition(_Validated):
    """A user's function. In ``body``, ``["x", 0]`` is the first argument."""

    name: str
    arguments: list[str]
    body: list[Any]

    @classmethod
    def of(cls, function: Function) -> Self:
        body = function.body.to_data()
        return cls(name=function.name, arguments=list(function.arguments), body=body)


@dataclass(frozen=True, kw_only=True)
class Band(_Validated):
    """How uncertain a formula is; docs/format.md has the meaning of each field."""

    tree: list[Any]
    factor: list[list[float]]
    freedom: float | None
    noise: float
    noise_kind: str
    drift: float
    # With groups, the factor of each.
    group_factors: list[list[list[float]]] = field(default_factory=list)
    # Where they scatter by different amounts, what multiplies the noise and drift of each.
    group_noises: list[float] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class Candidate(_Validated):
    """A formula of the front. An error too large for a float is None."""

    tree: list[Any]
    train_mse: float | None
    validation_mse: float | None = None
    family: str | None = None
    parameters: list[str] = field(default_factory=list)
    outliers: list[int] = field(default_factory=list)
    # Their numbers in the file, if the command line read one.
    outlier_rows: list[int] = field(default_factory=list)
    band: Band | None = None
    # The digits to print, where there is no sample to work them out from.
    digits: int | None = None
    # For each constant: its unit, or one for each group; the fundamental one that it agrees with.
    units: list[list[str]] = field(default_factory=list)
    fundamental: list[str | None] = field(default_factory=list)
    # For each call in the template, the children that lead to it from the root.
    parts: list[list[int]] = field(default_factory=list)
    shape: str | None = None


@dataclass(frozen=True, kw_only=True)
class Rival(Candidate):
    """A formula that the data cannot rule out."""

    probability: float


@dataclass(frozen=True, kw_only=True)
class Finding(_Validated):
    """Something that the engine noticed. Its ``kind`` decides which other fields are set."""

    kind: str
    column: int | None = None
    period: float | None = None
    allowed: bool | None = None
    ratio: float | None = None
    count: int | None = None
    levels: int | None = None
    position: float | None = None
    constants: list[int] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class Range(_Validated):
    """The extent of a column in the training data. A switch is 0 or 1 on every row."""

    low: float
    high: float
    switch: bool = False
    whole: bool = False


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
    # Their positions among the user's rows, if any row is set aside.
    rows: list[int] = field(default_factory=list)
    # Their groups, as positions among the labels.
    groups: list[int] = field(default_factory=list)
    weights: list[float] = field(default_factory=list)

    def arrays(self) -> tuple[dict[int, Array], Array]:
        """Return the columns by position, with the groups if there are any, and the target."""
        columns = dict(zip(self.columns, map(np.array, self.X), strict=True))
        return columns | ({GROUP: np.array(self.groups)} if self.groups else {}), np.array(self.y)


@dataclass(frozen=True, kw_only=True)
class Knowledge(_Validated):
    """What the user stated, by the keywords of `fit` and in the table's own units."""

    units: dict[str, str] = field(default_factory=dict)
    target_unit: str | None = None
    dimensional_constants: int | None = None
    # What the inputs lack of the target's dimension, and the columns on a scale such as °C.
    missing_dimension: str | None = None
    offset_scales: list[str] = field(default_factory=list)
    groups: list[Label] = field(default_factory=list)
    group_name: str | None = None
    template: str | None = None
    calls: list[str] = field(default_factory=list)
    monotone: dict[str, int] = field(default_factory=dict)
    target_bounds: list[float | None] = field(default_factory=list)
    required: list[str] = field(default_factory=list)
    domain: dict[str, list[float]] = field(default_factory=dict)
    # The columns that have errors.
    x_errors: list[str] = field(default_factory=list)
    # How each column of dates or times is counted.
    clocks: dict[str, Clock] = field(default_factory=dict)

    @property
    def has_units(self) -> bool:
        return bool(self.units) or self.target_unit is not None

    def unit_of(self, name: str | None) -> str | None:
        """Return the unit of a column or, for None, of the target; None if nothing has units."""
        unit = self.target_unit if name is None else self.units.get(name)
        return unit or PURE if self.has_units else None


@dataclass(frozen=True, kw_only=True, eq=False)
class Summary(_Validated):
    """The fields that a `Result` shows as they are."""

    method: str
    status: str
    seconds: float
    feature_names: tuple[str, ...]
    target_name: str
    rows: int
    verdict: str | None = None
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
    functions: list[Definition] = field(default_factory=list)
    rivals: list[Rival] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    ranges: list[Range] = field(default_factory=list)
    typical_weight: float = 1.0
    knowledge: Knowledge = field(default_factory=Knowledge)
    # What repeats the run: keywords beside the knowledge, versions, and a command's arguments.
    options: dict[str, Any] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    command: list[str] = field(default_factory=list)

    def constant_names(self, positions: Iterable[int]) -> list[str]:
        """Return the different names of the chosen formula's constants at these positions."""
        given = dict(enumerate(self.parameters))
        return list(dict.fromkeys(given.get(k, f"c{k + 1}") for k in positions))

    def read_functions(self) -> dict[str, Function]:
        """Check the user's functions, and return them by name."""
        functions: dict[str, Function] = {}
        for given in self.functions:
            arguments = tuple(given.arguments)
            check_heading(given.name, arguments)
            body = tree_from_data(given.body, len(arguments), functions)
            define(functions, Function(given.name, arguments, body))
        return functions
