"""What a panel shows, as numbers: points, curves, bands and rivals along one axis."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Literal, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pystrech._formula.names import printable
from pystrech._formula.tree import GROUP, Array
from pystrech._result.answer import Answer
from pystrech._result.band import interval
from pystrech._result.display import percent, shown_rivals, with_unit
from pystrech._result.notes import row_names
from pystrech._result.plots.figures import FEW_ROWS

# The formula as a curve over a grid; at the rows, where these lie on one line; or row by row.
Kind: TypeAlias = Literal["curve", "diagonal", "rows"]

LEVEL = 0.95
ADJUSTED = ", adjusted"
# How far the curve runs past the data, as a share of their range.
_BEYOND = 0.25
# The axis follows the curves this far past the data, as a share of their range.
_HEADROOM = 0.3
_STEPS = 160
_MOST_RIVALS = 3
# The rank correlation beyond which one input cannot be held while another varies.
_ENTANGLED = 0.8
# Beyond these counts of groups, their bands and then their curves would hide the points.
_MOST_BANDS, _MOST_CURVES = 6, 40


@dataclass(frozen=True)
class Line:
    """A formula's values over a panel's grid, for one group or for all."""

    values: Array
    band: tuple[Array, Array] | None = None
    group: int | None = None


@dataclass(frozen=True, kw_only=True)
class Panel:
    """Rows and curves against ``x``. Unless it has a curve, ``grid`` is the rows, in order."""

    x_label: str
    y_label: str
    x: Array
    y: Array
    residuals: Array
    relative: bool
    # The standard deviation of each row, as a residual, where the rows differ in it.
    errors: Array | None
    # The number that each row set aside goes by, by its position here.
    strays: dict[int, int]
    groups: NDArray[np.intp] | None
    grid: Array
    kind: Kind = "curve"
    lines: list[Line]
    others: dict[str, list[Line]] = field(default_factory=dict)
    log_x: bool
    log_y: bool
    limits: tuple[float, float] | None
    marks: Array = field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True)
class Scene:
    """Rows to draw beside ``answer``, or beside a formula selected from it."""

    answer: Answer
    columns: Mapping[int, Array]
    y: Array
    weights: Array | None = None
    # The lines of the answer and of its rivals over each grid.
    _own: dict[object, tuple[list[Line], dict[str, list[Line]]]] = field(default_factory=dict)

    @classmethod
    def of_sample(cls, answer: Answer) -> Self | None:
        """Return the scene of the training rows that the answer keeps, if it keeps any."""
        if (sample := answer._record.sample) is None:
            return None
        return cls(answer, *sample.arrays(), np.array(sample.weights) if sample.weights else None)

    @property
    def inputs(self) -> list[int]:
        return sorted(self.columns.keys() - {GROUP})

    @cached_property
    def groups(self) -> list[int]:
        """The groups that have rows here."""
        return sorted(set(map(int, self.columns.get(GROUP, ()))))

    @cached_property
    def held(self) -> dict[int, float]:
        """Where each input is held while another varies: at its median, a value that it takes."""
        return {j: float(np.quantile(self.columns[j], 0.5, method="lower")) for j in self.inputs}

    def main(self, result: Answer) -> Panel:
        """Return the panel of the formula's one column, or else that of its predictions."""
        # A constant is drawn against the only column that there is.
        if len(used := list(result._tree.columns) or self.inputs) == 1:
            return self.along(result, used[0])
        return self.against_predictions(result)

    @np.errstate(all="ignore")
    def along(self, result: Answer, column: int, marks: Array | None = None) -> Panel:
        """Return the panel of a column, with each row moved to where the others are `held`.

        Where the inputs rise and fall together no row lies near that line, and rows stay put.
        """
        x, y, tree, answer = self.columns[column], self.y, result._tree, self.answer
        label = with_unit(answer, column)
        if moved := bool(tree.columns - {column}):
            if self._entangled(tree.columns | {column}):
                return self._by_row(result, label, x, "rows")
            predicted = tree.evaluate(self.columns, len(y))
            there = tree.evaluate({**self.columns, **self._through(column, x)}, len(y))
            y = there + (y - predicted) * (np.abs(there / predicted) if self._relative else 1)
        marks = np.empty(0) if marks is None else marks
        switch = bool(ranges := answer._record.ranges) and ranges[column].switch
        grid = np.union1d(_grid(x, 0.0 if switch else _BEYOND), marks)
        if (key := (column, grid.tobytes())) not in self._own:
            through = self._through(column, grid)
            self._own[key] = self._lines(answer, through, banded=True), self._rivals(through)
        own, rivals = lines, others = self._own[key]
        if result is not answer:
            lines = self._lines(result, self._through(column, grid), banded=True)
            others = {"the answer": own} if len(own) <= _MOST_BANDS else {}
        # The fit's own formulas set the axis, so that it stays put when another is selected.
        panel = self._panel(result, label, x, y, list(chain(own, *rivals.values())))
        y_label = panel.y_label + ADJUSTED * moved
        return replace(panel, y_label=y_label, grid=grid, lines=lines, others=others, marks=marks)

    @np.errstate(all="ignore")
    def against_predictions(self, result: Answer) -> Panel:
        """Return the measured values against the formula's, or against the rows' order."""
        predicted = result._tree.evaluate(self.columns, len(self.y))
        if result._tree.columns and np.isfinite(predicted).any():
            return self._by_row(result, f"predicted {self._target}", predicted, "diagonal")
        kind: Kind = "rows" if result._tree.grouped else "diagonal"
        return self._by_row(result, "row", np.arange(len(self.y), dtype=float), kind)

    def _by_row(self, result: Answer, label: str, x: Array, kind: Kind) -> Panel:
        order = np.argsort(x)
        rows = {j: values[order] for j, values in self.columns.items()}
        band = _band(result, rows) if len(x) <= FEW_ROWS else None
        lines = [Line(result._tree.evaluate(rows, len(x)), band)]
        return replace(self._panel(result, label, x, self.y, lines), kind=kind, grid=x[order])

    def _panel(self, result: Answer, label: str, x: Array, y: Array, lines: list[Line]) -> Panel:
        predicted = result._tree.evaluate(self.columns, len(y))
        log_y = _spans_decades(y) and (self._relative or _spans_decades(x))
        return Panel(
            x_label=label,
            y_label=self._target,
            x=x,
            y=y,
            residuals=(self.y - predicted) / (np.abs(self.y) if self._relative else 1),
            relative=self._relative,
            errors=self._errors,
            strays=self.strays(result),
            groups=self.columns[GROUP].astype(np.intp) if self.groups else None,
            grid=x,
            lines=lines,
            log_x=_spans_decades(x),
            log_y=log_y,
            limits=_limits(y, lines, log_y),
        )

    def _entangled(self, columns: set[int]) -> bool:
        ranks = [np.unique(self.columns[j], return_inverse=True)[1] for j in columns]
        return bool((np.abs(np.triu(np.corrcoef(ranks), 1)) > _ENTANGLED).any())

    def strays(self, result: Answer) -> dict[int, int]:
        """Tell the rows set aside by their values, since these need not be the training rows."""
        found: dict[int, int] = {}
        if sample := result._record.sample:
            known, targets = sample.arrays()
            numbers = dict(zip(result.outliers, row_names(result._chosen, True)[0], strict=True))
            for k in np.flatnonzero(np.isin(sample.rows, result.outliers)):
                same = [v == known[j][k] for j, v in self.columns.items() if j in known]
                rows = np.flatnonzero(np.all([self.y == targets[k], *same], 0))
                found |= dict.fromkeys(rows.tolist(), numbers[sample.rows[k]])
        return found

    @cached_property
    def _relative(self) -> bool:
        return self.answer.noise_kind == "relative" and bool(np.all(self.y != 0))

    @cached_property
    def _errors(self) -> Array | None:
        if self.weights is None or not self.answer.noise:
            return None
        errors: Array = self.answer.noise / np.sqrt(self.weights)
        if (band := self.answer._chosen.band) and band.group_noises and self.groups:
            errors *= np.array(band.group_noises)[self.columns[GROUP].astype(np.intp)]
        return errors

    @property
    def _target(self) -> str:
        return with_unit(self.answer)

    def _through(self, column: int, values: Array) -> dict[int, Array]:
        return {j: np.full(len(values), held) for j, held in self.held.items()} | {column: values}

    def _lines(self, result: Answer, columns: Mapping[int, Array], banded: bool) -> list[Line]:
        rows = len(next(iter(columns.values())))
        if not result._tree.grouped:
            band = _band(result, columns) if banded else None
            return [Line(result._tree.evaluate(columns, rows), band)]
        lines = []
        for group in self.groups[:_MOST_CURVES]:
            own = {**columns, GROUP: np.full(rows, float(group))}
            band = _band(result, own) if banded and len(self.groups) <= _MOST_BANDS else None
            lines.append(Line(result._tree.evaluate(own, rows), band, group))
        return lines

    def _rivals(self, columns: Mapping[int, Array]) -> dict[str, list[Line]]:
        rivals = {}
        for row in shown_rivals(self.answer)[:_MOST_RIVALS]:
            rival, tree, chance = self.answer._rivals[row]
            if tree.inputs <= self.columns.keys() and not (tree.grouped and len(self.groups) > 2):
                name = f": {printable(rival.family)}" if rival.family else ""
                lines = self._lines(self.answer.select(rival=row), columns, banded=False)
                rivals[f"rival {row}{name} ({percent(chance)})"] = lines
        return rivals


def _band(result: Answer, columns: Mapping[int, Array]) -> tuple[Array, Array] | None:
    if not (curves := [curve for curve in result._curves if curve.tree.inputs <= columns.keys()]):
        return None
    return interval(curves, columns, len(next(iter(columns.values()), [0])), LEVEL, observed=False)


def _grid(x: Array, beyond: float) -> Array:
    low, high = x.min(), x.max()
    if _spans_decades(x):
        return np.geomspace(low / (1 + 4 * beyond), high * (1 + 4 * beyond), _STEPS)
    margin = beyond * (high - low)
    # A column of one sign, such as a mass, keeps it.
    start = max(low - margin, low / 2) if low >= 0 else low - margin
    end = min(high + margin, high / 2) if high <= 0 else high + margin
    # It is denser where the rows are, so that no narrow peak falls between its steps.
    return np.union1d(np.linspace(start, end, _STEPS), np.quantile(x, np.linspace(0, 1, 81)))


def _limits(y: Array, lines: list[Line], log: bool) -> tuple[float, float] | None:
    """Make room for the curves and their bands, but let no pole flatten the points."""
    drawn = np.concatenate([part for line in lines for part in (line.values, *(line.band or ()))])
    y, drawn = (v[np.isfinite(v)] for v in (np.log(v) if log else v for v in (y, drawn)))
    if not y.size or not 1e-12 * np.abs(y).max() < (span := np.ptp(y)) < 1e300:
        return None
    low, high = y.min(), y.max()
    ends = np.array([drawn.min(initial=low), drawn.max(initial=high)])
    ends = (
        ends.clip(low - _HEADROOM * span, high + _HEADROOM * span) + np.array([-0.05, 0.05]) * span
    )
    bottom, top = np.exp(ends) if log else ends
    return float(bottom), float(top)


def _spans_decades(values: Array) -> bool:
    values = values[np.isfinite(values)]
    return bool(values.size and values.min() > 0 and values.max() > 50 * values.min())
