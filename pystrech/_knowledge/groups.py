"""The labels that say which group each row belongs to."""

import numbers
from collections.abc import Mapping, Sequence, Set
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pystrech._checks import refusal
from pystrech._errors import InputError

Label: TypeAlias = str | bool | int | float
Codes: TypeAlias = NDArray[np.intp]
_LISTED = 6


def read_labels(source: Any, rows: int, role: str) -> tuple[list[Label], Codes]:
    """Return the different labels, as they first appear, and each row's position among them."""
    import pandas as pd

    if isinstance(source, Mapping | Set):
        raise refusal(role, "a label for each row", source)
    cells = np.asarray(source, dtype=None if hasattr(source, "__array__") else object)
    cells = cells[:, 0] if cells.shape[1:] == (1,) else cells
    if cells.ndim != 1:
        raise refusal(role, "a label for each row", source)
    if len(cells) != rows:
        raise InputError(f"{role} has {len(cells):,} labels for {rows:,} rows")
    try:
        codes, distinct = pd.factorize(cells)
    except TypeError:
        raise refusal(role, "text or numbers", source) from None
    if rows and codes.min() < 0:
        raise InputError(f"{role}, row {codes.argmin()} (counted from 0): the label is missing")
    positions: dict[Label, int] = {}
    merged = [positions.setdefault(plain_label(cell), len(positions)) for cell in distinct]
    return list(positions), np.array(merged, dtype=np.intp)[codes]


def find_labels(source: Any, rows: int, known: Sequence[Label], role: str) -> Codes:
    """Return each row's position among the ``known`` labels. One label stands for every row."""
    single = np.isscalar(source) or not hasattr(source, "__len__")
    labels, codes = read_labels([source] if single else source, 1 if single else rows, role)
    # A file does not tell the number 7 from the text "7".
    positions: dict[Label, int] = {str(label): k for k, label in enumerate(known)}
    positions |= {label: k for k, label in enumerate(known)}
    found = [positions.get(label, positions.get(str(label), -1)) for label in labels]
    if -1 in found:
        raise InputError(
            f"{role}: unknown group {labels[found.index(-1)]!r:.40}; the fit knows "
            f"{listed_labels(known)}, and refit finds the constants of others"
        )
    return np.broadcast_to(np.array(found, dtype=np.intp)[codes], rows)


def plain_label(cell: Any) -> Label:
    """Return a label as JSON can hold it. 2.0 is 2, and what is no number is text."""
    if isinstance(cell, bool | np.bool_):
        return bool(cell)
    if isinstance(cell, numbers.Integral) and not isinstance(cell, np.timedelta64):
        return int(cell)
    if isinstance(cell, float | np.floating) and np.isfinite(cell):
        return int(cell) if float(cell).is_integer() else float(str(cell))
    if isinstance(cell, np.datetime64):
        import pandas as pd

        return str(pd.Timestamp(cell))
    return str(cell)


def listed_labels(labels: Sequence[Label]) -> str:
    """Return the first few labels, and the number of the others."""
    more = f" and {len(labels) - _LISTED:,} more" if len(labels) > _LISTED else ""
    return ", ".join(f"{label!r:.40}" for label in labels[:_LISTED]) + more
