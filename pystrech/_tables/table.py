"""A table as read, and the choice of its columns and rows."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from pystrech._errors import InputError
from pystrech._tables.cells import is_number

Kind = Literal["numbers", "text", "empty", "index", "stray"]
_LEFT_OUT = {
    "text": "text",
    "empty": "empty",
    "index": "a row index",
    "stray": "unnamed, mostly empty",
}


@dataclass(eq=False)
class Column:
    name: str
    kind: Kind
    values: NDArray[np.float64]
    """NaN wherever a cell is not a finite number."""
    texts: dict[int, str]
    """What those cells hold, by position, unless they are empty."""
    fault: str | None = None
    """Why the column cannot be used. Raised on use, so that --features can go around it."""


@dataclass
class Table:
    source: str
    columns: list[Column]
    row_numbers: NDArray[np.int64]
    has_header: bool
    uneven: dict[int, str]
    """What is wrong with each row, by position, whose cells do not line up with the columns."""
    notices: list[str] = field(default_factory=list)

    def error(self, message: str) -> InputError:
        return InputError(f"{self.source}: {message}")

    @property
    def numeric(self) -> list[Column]:
        return [column for column in self.columns if column.kind == "numbers"]

    def find(self, name: str) -> Column | None:
        """The column of this name, or the only one that differs in spacing or a word's case."""
        for key in (_composed, _loose):
            found = [column for column in self.columns if key(column.name) == key(name)]
            if len(found) > 1 and key is _composed:
                positions = " and ".join(str(self.columns.index(c) + 1) for c in found[:2])
                raise self.error(f"duplicate name: columns {positions} are both {name!r}")
            if len(found) == 1:
                return found[0]
        return None

    def column(self, name: str, *, or_position: bool = False) -> Column:
        """The column of this name or, for names given in flags, at this position from 1."""
        if found := self.find(name):
            return found
        positions = {str(number): column for number, column in enumerate(self.columns, 1)}
        if or_position and name in positions:
            return positions[name]
        names = ", ".join(repr(column.name) for column in self.columns[:30])
        more = ", ..." if len(self.columns) > 30 else ""
        raise self.error(f"no column {name!r}; it has {names}{more}")

    def target(self, name: str | None, taken: Sequence[Column] = ()) -> Column:
        """The named column, or else the last with numbers that has no other use."""
        if name is not None:
            return self.column(name, or_position=True)
        # A last column that is mostly faulty is still the target, and its faults are reported.
        usable = [
            column
            for column in self.columns
            if column not in taken
            and column.kind not in ("index", "stray")
            and (column.kind == "numbers" or not np.isnan(column.values).all())
        ]
        if not usable:
            raise self.error("no column of numbers is left to be the target; give --target")
        later = self.columns[self.columns.index(usable[-1]) + 1 :]
        if any(column not in taken for column in later):
            self.notices.append(
                f"the target is {usable[-1].name!r}, the last column of numbers; "
                "--target chooses another"
            )
        return usable[-1]

    def inputs(self, taken: Sequence[Column]) -> list[Column]:
        """Every column of numbers that has no other use, with a notice of the rest."""
        free = [column for column in self.columns if column not in taken]
        chosen = [column for column in free if column.kind == "numbers"]
        chosen = chosen or [column for column in free if column.kind == "index"]
        if left := [f"{c.name!r} ({_LEFT_OUT[c.kind]})" for c in free if c not in chosen]:
            self.notices.append(f"left out column{'s' * (len(left) > 1)} {', '.join(left)}")
        if not chosen:
            raise self.error(
                f"a formula needs a column of numbers besides the target {taken[0].name!r}"
                + (f", and there is only {', '.join(left)}" if left else "; is --delimiter needed?")
            )
        return chosen

    def matching(self, names: Sequence[str], needed: Sequence[str], *, named: bool) -> list[Column]:
        """The columns for `needed`, some of the columns `names` of another table.

        They match by name if both tables have a header, or if both use x1, x2, ...; else by order.
        """
        found = [self.columns.index(column) for name in names if (column := self.find(name))]
        numbered = len(found) == len(names) and found == sorted(found)
        if (named or found) if self.has_header else numbered:
            if not self.has_header and len(self.numeric) > len(names) + 1:
                self.notices.append("no header, so its columns are taken as x1, x2, ... in order")
            return [self.column(name) for name in needed]
        listed = ", ".join(map(repr, names))
        if len(self.numeric) not in (len(names), len(names) + 1) or not set(needed) <= set(names):
            raise self.error(
                f"its {len(self.numeric)} column(s) of numbers cannot stand for {listed}; "
                "give it a header with those names"
            )
        self.notices.append(f"with no names to match, its columns are taken in order as {listed}")
        return [self.numeric[names.index(name)] for name in needed]

    def usable_rows(self, columns: Sequence[Column], drop_missing: bool) -> NDArray[np.bool_]:
        """The rows that have a number in each of these columns; others are an error or dropped."""
        bad = np.zeros(len(self.row_numbers), dtype=bool)
        bad[list(self.uneven)] = True
        for column in columns:
            self.find(column.name)
            if column.fault:
                raise self.error(column.fault)
            bad |= np.isnan(column.values)
        count = int(bad.sum())
        if count == 0:
            return ~bad
        fault = self._describe(int(bad.argmax()), columns)
        if count == len(bad):
            raise self.error(f"{fault}, and no row is complete")
        if not drop_missing:
            others = f" ({count:,} rows in all)" if count > 1 else ""
            raise self.error(f"{fault}; --drop-missing skips such rows{others}")
        listed = ", ".join(map(str, self.row_numbers[bad][:8])) + (", ..." if count > 8 else "")
        self.notices.append(
            f"dropped {count:,} of {len(bad):,} rows for missing or non-numeric cells: "
            f"row{'s' * (count > 1)} {listed}"
        )
        return ~bad

    def _describe(self, position: int, columns: Sequence[Column]) -> str:
        row = f"row {self.row_numbers[position]}"
        if position in self.uneven:
            return f"{row} {self.uneven[position]}"
        column = next(column for column in columns if np.isnan(column.values[position]))
        cell = column.texts.get(position)
        if cell is None:
            fault = "the value is missing"
        elif is_number(cell) and "e" not in cell.lower():
            fault = f"{cell[:40]!r} is not written like the column's other numbers (see --decimal)"
        else:
            fault = f"{cell[:40]!r} is not a finite number"
        return f"{row}, column {column.name!r}: {fault}"


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def _loose(name: str) -> str:
    """Case matters in a symbol (`t`, `T`) and in a unit (`mW`, `MW`), but not in a word."""
    words = unicodedata.normalize("NFKC", name).split()
    return "".join(word.casefold() if len(word) > 3 and word.isalpha() else word for word in words)
