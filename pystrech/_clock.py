"""Dates and times as elapsed time."""

import datetime
import numbers
import re
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pystrech._errors import InputError

# Each unit by its name in Pint, with its word and its length in seconds.
_UNITS = {
    "s": ("seconds", 1),
    "min": ("minutes", 60),
    "h": ("hours", 3_600),
    "day": ("days", 86_400),
    "year": ("years", 31_557_600),
}
# The largest unit is chosen of which the data span this many.
_LEAST_SPAN = 3
_SECOND = np.timedelta64(1, "s")
_TEMPORAL = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)


@dataclass(frozen=True)
class Clock:
    """Counts ``unit`` from ``origin``, a date in ISO 8601, which is None for durations.

    A time of day is a duration since midnight. Dates that carry a time zone are taken in UTC.
    """

    origin: str | None
    unit: str

    def __post_init__(self) -> None:
        if self.unit not in _UNITS:
            raise InputError(f"{self.unit!r:.40} is not one of the units {', '.join(_UNITS)}")
        if self.origin is not None and not _is_origin(self.origin):
            raise InputError(f"{self.origin!r:.40} is not a date in UTC")

    @classmethod
    def of(cls, cells: NDArray[Any], role: str = "a column") -> Self:
        """Return the clock that starts at the earliest date, in a unit that suits their span."""
        moments = _moments(cells, role)
        known = moments[~np.isnat(moments)]
        if not len(known):
            raise InputError(f"{role} holds no date or time")
        dated, first = moments.dtype.kind == "M", known.min()
        span = (known.max() - first if dated else np.abs(known).max()) / _SECOND
        daily = dated and (known == known.astype("M8[D]")).all()
        fitting = [unit for unit, (_, size) in _UNITS.items() if span >= _LEAST_SPAN * size]
        unit = fitting[-1] if fitting else "s"
        origin = str(np.datetime_as_string(first, "auto")).replace("T", " ") if dated else None
        return cls(origin, "day" if daily and unit != "year" else unit)

    @property
    def seconds(self) -> int:
        """The length of the unit."""
        return _UNITS[self.unit][1]

    def elapsed(self, cells: NDArray[Any], role: str) -> NDArray[np.float64]:
        """Return each cell's reading, NaN where it is missing. Numbers are readings already."""
        if cells.dtype.kind in "biuf" or all(map(_is_number, cells)):
            return cells.astype(np.float64, copy=False)
        moments = _moments(cells, role)
        if np.isnat(moments).all():
            return np.full(len(moments), np.nan)
        if (moments.dtype.kind == "M") != (self.origin is not None):
            found = "times without a date" if self.origin else "dates"
            raise InputError(f"{role} holds {found}, but the model counts it in {self}")
        spans = moments - np.datetime64(self.origin, "us") if self.origin else moments
        readings: NDArray[np.float64] = spans / (self.seconds * _SECOND)
        return readings

    def moments(self, readings: NDArray[np.float64]) -> NDArray[Any]:
        """Undo `elapsed`, to the microsecond."""
        spans = np.round(readings * self.seconds * 1e6).astype("m8[us]")
        return np.datetime64(self.origin, "us") + spans if self.origin else spans

    def __str__(self) -> str:
        return f"{_UNITS[self.unit][0]} since {self.origin or '0:00'}"


def is_temporal(cells: NDArray[Any]) -> bool:
    """Tell whether a column holds dates, times of day or durations."""
    if cells.dtype != object:
        return cells.dtype.kind in "Mm"
    return isinstance(next(filter(_is_present, cells), None), _TEMPORAL)


def _is_origin(text: str) -> bool:
    try:
        datetime.datetime.fromisoformat(text)
    except ValueError:
        return False
    return re.fullmatch(r"\d{4}-\d\d-\d\d(?:[ T][\d:.]+)?", text) is not None


def _is_number(cell: Any) -> bool:
    return isinstance(cell, numbers.Real) and not isinstance(cell, np.timedelta64)


def _is_present(cell: Any) -> bool:
    return cell is not None and (cell == cell) is not False and type(cell).__name__ != "NAType"


def _moments(cells: NDArray[Any], role: str) -> NDArray[Any]:
    """Return dates or durations in microseconds, but durations as they are if they are finer."""
    if cells.dtype.kind == "M":
        return cells.astype("M8[us]", copy=False)
    if cells.dtype.kind == "m":
        return cells if cells.dtype == "m8[ns]" else cells.astype("m8[us]", copy=False)
    import pandas as pd

    first = next(filter(_is_present, cells), None)
    timed = isinstance(first, datetime.time) or (isinstance(first, str) and ":" in first[:4])
    parsed: Any
    if timed or isinstance(first, datetime.timedelta | np.timedelta64):
        spans = [cell.isoformat() if isinstance(cell, datetime.time) else cell for cell in cells]
        parsed = pd.to_timedelta(spans, errors="coerce")
    else:
        parsed = pd.to_datetime(cells, format="ISO8601", utc=True, errors="coerce").tz_convert(None)
    for row in np.flatnonzero(parsed.isna()):
        if _is_present(cells[row]):
            raise InputError(
                f"{role}, row {row} (counted from 0): {str(cells[row])!r:.40} is not a date such "
                "as 2024-01-31 or a time such as 14:05:00, like the others"
            )
    return _moments(parsed.to_numpy(), role)
