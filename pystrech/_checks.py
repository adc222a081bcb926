"""Checks of single arguments, each refusing on one line."""

import math
import numbers
from collections.abc import Callable, Collection
from typing import Any, TypeAlias

from pystrech._errors import InputError

_LARGEST_INTEGER = 2**63 - 1

Check: TypeAlias = Callable[[str, Any], Any]


def refusal(name: str, wanted: str, value: object) -> InputError:
    """Return the error for a value of the wrong kind, on one line."""
    return InputError(f"{name} must be {wanted}, not {' '.join(repr(value).split()):.60}")


def whole(least: int, most: int = _LARGEST_INTEGER) -> Check:
    """Return a check for a whole number, which may be written as 1e6."""
    wanted = "a whole number " + (
        f"of at least {least}" if most == _LARGEST_INTEGER else f"from {least} to {most:,}"
    )

    def check(name: str, value: Any) -> int:
        if not _is_real(value) or not least <= value <= most or value != int(value):
            raise refusal(name, wanted, value)
        return int(value)

    return check


def real(wanted: str, holds: Callable[[float], bool]) -> Check:
    """Return a check for a number of which ``holds`` is true."""

    def check(name: str, value: Any) -> float:
        if not _is_real(value) or not holds(value):
            raise refusal(name, wanted, value)
        return float(value)

    return check


def one_of(choices: Collection[str]) -> Check:
    """Return a check for one of a few words."""

    def check(name: str, value: Any) -> str:
        if not isinstance(value, str) or value not in choices:
            raise refusal(name, f"one of {', '.join(choices)}", value)
        return str(value)

    return check


def _is_real(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


finite = real("a finite number", math.isfinite)
