"""Check what a user demands of a formula's shape."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from pystrech._arrays import Columns
from pystrech._checks import real, refusal
from pystrech._clock import Clock
from pystrech._errors import InputError
from pystrech._formula.tree import Array


def read_monotone(given: Any, columns: Columns) -> dict[str, int]:
    """Return 1 or -1 for each column along which the formula must rise or fall."""
    direction = real("1 (rising) or -1 (falling)", lambda value: value in (-1, 0, 1))
    entries = columns.entries(given, "monotone", "1 or -1")
    signs = {name: int(direction(f"monotone of {name!r}", v)) for name, v in entries.items()}
    return {name: sign for name, sign in signs.items() if sign}


def read_bounds(given: Any, y: Array) -> list[float | None]:
    """Return the target's bounds, with None for an open end, or [] if there are none."""
    if given is None:
        return []
    low, high = _ends(given, "target_bounds", open_ends=True)
    outside = int(np.count_nonzero((y < low) | (y > high)))
    # Noise may take half the rows across a bound that the truth runs along, but hardly more.
    if outside > len(y) / 2 + math.sqrt(len(y)) or outside == len(y):
        raise InputError(
            f"target_bounds are {low:g} to {high:g}, but {outside:,} of the {len(y):,} rows lie "
            f"outside: the target runs from {y.min():.6g} to {y.max():.6g}"
        )
    ends = [end if math.isfinite(end) else None for end in (low, high)]
    return [] if ends == [None, None] else ends


def read_required(given: Any, columns: Columns, X: Array) -> list[str]:
    """Return the names of the columns that the formula must use."""
    if not isinstance(given, Iterable | None):
        raise refusal("required", "a list of column names", given)
    listed = [] if given is None else [given] if isinstance(given, str) else given
    names = list(columns.entries(dict.fromkeys(map(str, listed), True), "required", ""))
    for name in names:
        if np.ptp(X[:, columns.names.index(name)]) == 0:
            raise InputError(
                f"required names {name!r}, which is constant, so the data cannot show its effect"
            )
    return names


def read_domain(
    given: Any, columns: Columns, clocks: Mapping[str, Clock]
) -> dict[str, list[float]]:
    """Return the low and high end of each column that was given them."""
    entries = columns.entries(given, "domain", "(low, high)")
    for name in entries.keys() & clocks.keys():
        if np.shape(ends := np.array(entries[name], dtype=object)) == (2,):
            entries[name] = clocks[name].elapsed(ends, f"domain of {name!r}").tolist()
    return {name: _ends(v, f"domain of {name!r}", open_ends=False) for name, v in entries.items()}


def _ends(given: Any, role: str, open_ends: bool) -> list[float]:
    wanted = f"two {'' if open_ends else 'finite '}numbers, the low end and the high"
    try:
        low, high = given
    except (TypeError, ValueError):
        raise refusal(role, wanted, given) from None
    if open_ends:
        low, high = -math.inf if low is None else low, math.inf if high is None else high
    end = real(wanted, lambda value: math.isfinite(value) or (open_ends and math.isinf(value)))
    low, high = end(role, low), end(role, high)
    if low >= high:
        raise InputError(f"{role}: nothing lies between {low:g} and {high:g}; give low, then high")
    return [low, high]
