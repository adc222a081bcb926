"""Dates and times in cells, in the spellings that people use."""

import datetime
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pystrech._errors import InputError

ORDERS = {"day-first": "dmy", "month-first": "mdy", "year-first": "ymd"}
MINUTES = "%M:%S"

_ZONE = r"Z|UTC|GMT|[-+]\d\d(?::?\d\d)?"
_TIME = re.compile(
    r"(?P<sign>-?)(?P<hours>\d{1,6}):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d))?"
    rf"(?P<fraction>[.,]\d+)?\s?(?:(?P<half>[ap])\.?m\.?)?\s?(?P<zone>{_ZONE})?",
    re.IGNORECASE,
)
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_MONTH = rf"(?:{_MONTHS.replace(' ', '|')})[a-z]{{0,6}}\.?"
_DAY = r"\d\d?(?:st|nd|rd|th|\.)?"
_YEAR = r"\d\d(?:\d\d)?"
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?(?P<date>"
    rf"\d{{4}}([-/.])\d\d?\2\d\d?|\d\d?([-/.]) ?\d\d?\3 ?{_YEAR}|\d{{4}}-\d\d"
    rf"|{_DAY}[- /]?{_MONTH},?[- /]?{_YEAR}|{_MONTH} {_DAY},? {_YEAR}|{_MONTH}[- ]\d{{4}}"
    rf"|\d{{4}}[- /]{_MONTH}[- /]\d\d?)(?:(?:T|,? +)(?P<time>{_TIME.pattern}))?",
    re.IGNORECASE,
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[-+][\d:]{2,5})?)?")
_DAY_LENGTH = np.timedelta64(1, "D")


def is_date(cell: str, style: str | None = None) -> bool:
    """Whether a cell is spelled like a date or a time, or in the format of `--dates`."""
    cell = " ".join(cell.split())
    return bool(_DATE.fullmatch(cell) or _TIME.fullmatch(cell) or _has_format(cell, style))


def read_dates(cells: Sequence[str], style: str | None, notes: list[str]) -> NDArray[Any]:
    """Return datetime64, or timedelta64 for times without a date, and NaT for any other cell."""
    example = next(cell for cell in cells if is_date(cell, style))
    if style != MINUTES and _has_format(example, style):
        moments = _parsed(cells, style)
        dated = re.search("%[dYyjmbBxc]", style or "")
        return moments if dated else moments - np.datetime64("1900-01-01")
    if not all(map(_ISO.fullmatch, cells)):
        cells = [" ".join(cell.split()) for cell in cells]
        if _TIME.fullmatch(" ".join(example.split())):
            return _times(cells, style == MINUTES, notes)
        cells = _as_iso(cells, ORDERS.get(style or ""))
    if re.search(rf":\d\d(?:\.\d+)?(?:{_ZONE})$", next(filter(None, cells), "")):
        notes.append("its times are converted to UTC")
    return _parsed(cells, "ISO8601")


def _parsed(cells: Sequence[str], form: str | None) -> NDArray[Any]:
    import pandas as pd

    parsed = pd.to_datetime(list(cells), format=form, utc=True, errors="coerce")
    return parsed.tz_convert(None).to_numpy("M8[us]")


def _has_format(cell: str, style: str | None) -> bool:
    try:
        return "%" in (style or "") and bool(datetime.datetime.strptime(cell, style or ""))
    except (ValueError, re.error):
        return False


def _as_iso(cells: Sequence[str], order: str | None) -> list[str]:
    """Respell dates, leaving a cell blank if it is none."""
    matches = list(map(_DATE.fullmatch, cells))
    days = _days(list(dict.fromkeys(match["date"] for match in matches if match)), order)
    spelled = []
    for match in matches:
        day = days[match["date"]] if match else ""
        if match and day and match["time"]:
            zone = match["zone"] or ""
            day += f"T{_hours(match):02}:{match['minutes']}:{match['seconds'] or '00'}"
            day += (match["fraction"] or "").replace(",", ".") + ("Z" if zone.isalpha() else zone)
        spelled.append(day)
    return spelled


def _days(dates: list[str], order: str | None) -> dict[str, str]:
    """Read every date in the one order of day, month and year that they all allow."""
    # Only with hyphens do people put a year of two digits first.
    short = any(re.fullmatch(r"\d\d-\d\d-\d\d", date) for date in dates)
    orders = [order] if order else ["dmy", "mdy", *["ymd"] * short]
    readings = {own: [_day(date, own) for date in dates] for own in orders}
    best = max(readings.values(), key=lambda days: -days.count(""))
    flags = " or ".join(f"--dates {name}" for name, own in ORDERS.items() if own in orders)
    for other in readings.values():
        pairs = list(zip(dates, best, other, strict=True))
        if odd := [date for date, one, two in pairs if two and not one]:
            raise InputError(f"{odd[0]!r} has day and month unlike the other dates; give {flags}")
        if other.count("") == best.count("") and other != best:
            date, one, two = next(pair for pair in pairs if pair[1] != pair[2])
            raise InputError(f"{date!r} may be {one} or {two}; give {flags}")
    return dict(zip(dates, best, strict=True))


def _day(date: str, order: str) -> str:
    """A date in ISO 8601, or "" if there is no such day. `order` serves where nothing shows it."""
    fields = re.findall(r"\d+", date)
    if name := re.search(_MONTH, date, re.IGNORECASE):
        fields.append(str(_MONTHS.split().index(name[0][:3].lower()) + 1))
        order = "ydm" if len(fields[0]) == 4 else "dym"
    elif len(fields[0]) == 4:
        order = "ymd"
    if len(fields) == 2:
        fields, order = [*fields, "1"], "ymd"
    parts = dict(zip(order, fields, strict=True))
    year = "%Y" if len(parts["y"]) == 4 else "%y"
    try:
        day = datetime.datetime.strptime("{y} {m} {d}".format(**parts), f"{year} %m %d")
    except ValueError:
        return ""
    return day.date().isoformat()


def _hours(time: re.Match[str]) -> int:
    hours = int(time["hours"])
    return hours % 12 + 12 * (time["half"] in "pP") if time["half"] else hours


def _times(cells: Sequence[str], minutes: bool, notes: list[str]) -> NDArray[Any]:
    matches = list(map(_TIME.fullmatch, cells))
    short = [match for match in matches if match and not match["seconds"] and not match["half"]]
    minutes = minutes or any(match["fraction"] for match in short)
    if short and not minutes:
        notes.append(f"read {short[0][0]} as hours and minutes; --dates {MINUTES} overrides that")
    seconds = np.full(len(cells), np.nan)
    for row, match in enumerate(matches):
        if match:
            whole = 60 * _hours(match) + int(match["minutes"])
            if match["seconds"] or not minutes:
                whole = 60 * whole + int(match["seconds"] or 0)
            size = whole + float((match["fraction"] or "0").replace(",", "."))
            seconds[row] = -size if match["sign"] else size
    known = ~np.isnan(seconds)
    times = np.full(len(cells), "NaT", "m8[us]")
    times[known] = _past_midnight(np.round(seconds[known] * 1e6).astype("m8[us]"), notes)
    return times


def _past_midnight(times: NDArray[Any], notes: list[str]) -> NDArray[Any]:
    """Count on where a log, whose times only rise, passes from a late evening to the next day."""
    steps = np.diff(times)
    falls = steps < np.timedelta64(0)
    if not falls.any() or times.max() >= _DAY_LENGTH:
        return times
    waits = steps[falls] + _DAY_LENGTH
    if falls.all() or waits.max() > 2 * steps.max() or waits.max() > np.timedelta64(6, "h"):
        return times
    notes.append("its times pass midnight, and are counted on as 24:00, 25:00, ...")
    counted: NDArray[Any] = times + np.concatenate([[0], np.cumsum(falls)]) * _DAY_LENGTH
    return counted
