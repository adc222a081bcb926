"""A table as read, and the choice of its columns and rows."""

import shlex
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from pystrech._errors import InputError
from pystrech._knowledge.units import unit_in_name
from pystrech._tables.cells import is_number
from pystrech._tables.dates import read_dates

Kind = Literal["numbers", "switch", "dates", "text", "labels", "empty", "index", "stray"]
"""A switch says true or false. Any column becomes one of labels by being taken for the groups."""

_LEFT_OUT = {
    "switch": "always the same",
    "dates": "dates or times",
    "text": "text",
    "labels": "labels",
    "empty": "empty",
    "index": "a row index",
    "stray": "unnamed, mostly empty",
}
# Text looks like the names of groups if each occurs on this many rows, on average.
_GROUP_ROWS = 3
# "none" and "-" may well name a group.
_NO_LABEL = {"", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL"}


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
    unit: str | None = None
    """Its cell in a row of units."""
    cells: NDArray[Any] | None = None
    """Dates or labels, once they are in use. `values` is then 0 wherever there is one."""

    def at(self, rows: NDArray[np.bool_]) -> NDArray[Any]:
        """The numbers, dates or labels in these rows."""
        cells = self.values if self.cells is None else self.cells
        return cells if rows.all() else cells[rows]

    @property
    def stated_unit(self) -> str | None:
        """The unit that a row of units gives, or else the name."""
        if self.unit is None:
            return unit_in_name(self.name)
        if self.unit[0] + self.unit[-1] in ("()", "[]"):
            return self.unit[1:-1].strip() or None
        return "-" if self.unit in "–—" else self.unit


@dataclass
class Table:
    source: str
    columns: list[Column]
    row_numbers: NDArray[np.int64]
    has_header: bool
    uneven: dict[int, str]
    """What is wrong with each row, by position, whose cells do not line up with the columns."""
    notices: list[str] = field(default_factory=list)
    date_style: str | None = None

    def error(self, message: str) -> InputError:
        return InputError(f"{self.source}: {message}")

    @property
    def numeric(self) -> list[Column]:
        return self.of_kinds(())

    def of_kinds(self, kinds: Collection[str]) -> list[Column]:
        """The columns of numbers, and those of these kinds."""
        return [c for c in self.columns if c.kind == "numbers" or c.kind in kinds]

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

    def find_bare(self, name: str) -> Column | None:
        """The only column that has this name, but for a unit in brackets."""
        found = [column for column in self.columns if _bare(column.name) == _bare(name)]
        return found[0] if len(found) == 1 else None

    def column(self, name: str, *, or_position: bool = False) -> Column:
        """The column of this name or, for names given in flags, at this position from 1.

        A flag may also leave out the unit: `mass` for `mass (kg)`.
        """
        if found := self.find(name):
            return found
        positions = {str(number): column for number, column in enumerate(self.columns, 1)}
        if or_position and name in positions:
            return positions[name]
        if or_position and _bare(name) == _loose(name) and (found := self.find_bare(name)):
            return found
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
            and column.kind not in ("index", "stray", "switch", "dates", "labels")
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
        """Every column of numbers or switch that has no other use, with a notice of the rest."""
        free = [column for column in self.columns if column not in taken]
        switches = [c for c in free if c.kind == "switch" and _varies(c.values)]
        by_kind = ([c for c in free if c.kind == kind] for kind in ("numbers", "dates", "index"))
        chosen = next(filter(None, by_kind), [])
        chosen = [column for column in free if column in chosen or column in switches]
        unused = [column for column in free if column not in chosen]
        if left := [f"{column.name!r} ({_LEFT_OUT[column.kind]})" for column in unused]:
            self.notices.append(f"left out column{'s' * (len(left) > 1)} {', '.join(left)}")
            self.notices.extend(_ways_in(unused, chosen))
        if not chosen:
            hint = "; is --delimiter needed?" * (len(self.columns) == 1)
            raise self.error(
                f"a formula needs a column of numbers besides the target {taken[0].name!r}"
                + (f", and there is only {', '.join(left)}" if left else hint)
            )
        return chosen

    def labels(self, name: str) -> Column:
        """Take a column, of text or of numbers, as the labels of groups."""
        column = self.column(name, or_position=True)
        if column.kind == "labels":
            return column
        numeric = ~np.isnan(column.values) & (column.kind != "switch")
        if (np.abs(column.values[numeric]) >= 2**53).any():
            raise self.error(
                f"column {column.name!r}: numbers of 16 digits or more cannot be told apart as "
                "labels; put a letter before them"
            )
        cells = np.full(len(numeric), "", dtype=object)
        numbers = column.values[numeric].tolist()
        cells[numeric] = [int(value) if value.is_integer() else value for value in numbers]
        cells[list(column.texts)] = list(map(_composed, column.texts.values()))
        if pair := _lookalikes(cells[list(column.texts)]):
            self.notices.append(
                f"column {column.name!r}: {pair[0]!r:.40} and {pair[1]!r:.40} are taken as "
                "different groups; if they are one, spell them alike"
            )
        column.values = np.array([np.nan if cell in _NO_LABEL else 0.0 for cell in cells])
        column.kind, column.cells, column.fault = "labels", cells, None
        return column

    def matching(
        self,
        names: Sequence[str],
        needed: Sequence[str],
        *,
        named: bool,
        also: Collection[str] = (),
    ) -> list[Column]:
        """The columns for `needed`, some of the columns `names` of another table.

        They match by name if both tables have a header, or if both use x1, x2, ...; else by order
        among the columns of numbers and of the kinds in `also`.
        """
        usable = self.of_kinds(also)
        found = [self.columns.index(column) for name in names if (column := self.find(name))]
        numbered = len(found) == len(names) and found == sorted(found)
        if (named or found) if self.has_header else numbered:
            if not self.has_header and len(usable) > len(names) + 1:
                self.notices.append("no header, so its columns are taken as x1, x2, ... in order")
            return [self.column(name) for name in needed]
        listed = ", ".join(map(repr, names))
        if len(usable) not in (len(names), len(names) + 1) or not set(needed) <= set(names):
            raise self.error(
                f"its {len(usable)} column(s) of numbers cannot stand for {listed}; "
                "give it a header with those names"
            )
        self.notices.append(f"with no names to match, its columns are taken in order as {listed}")
        return [usable[names.index(name)] for name in needed]

    def usable_rows(self, columns: Sequence[Column], drop_missing: bool) -> NDArray[np.bool_]:
        """The rows that have a value in each of these columns; others are an error or dropped."""
        bad = np.zeros(len(self.row_numbers), dtype=bool)
        bad[list(self.uneven)] = True
        for column in columns:
            self.find(column.name)
            if column.fault:
                raise self.error(column.fault)
            if column.kind == "dates" and column.cells is None:
                self._read_dates(column)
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

    def _read_dates(self, column: Column) -> None:
        notes: list[str] = []
        texts = [column.texts.get(position, "") for position in range(len(column.values))]
        try:
            column.cells = read_dates(texts, self.date_style, notes)
        except InputError as error:
            raise self.error(f"column {column.name!r}: {error}") from None
        column.values = np.where(np.isnat(column.cells), np.nan, 0.0)
        self.notices.extend(f"column {column.name!r}: {note}" for note in notes)

    def _describe(self, position: int, columns: Sequence[Column]) -> str:
        row = f"row {self.row_numbers[position]}"
        if position in self.uneven:
            return f"{row} {self.uneven[position]}"
        column = next(column for column in columns if np.isnan(column.values[position]))
        cell = column.texts.get(position)
        if cell is None or column.kind in ("labels", "switch"):
            fault = "the value is missing"
        elif column.kind == "dates":
            fault = f"{cell[:40]!r} is not a date or time like the others (see --dates)"
        elif is_number(cell) and "e" not in cell.lower():
            fault = f"{cell[:40]!r} is not written like the column's other numbers (see --decimal)"
        else:
            fault = f"{cell[:40]!r} is not a finite number"
        return f"{row}, column {column.name!r}: {fault}"


def _varies(switch: NDArray[np.float64]) -> bool:
    return bool((switch == 0).any() and (switch == 1).any())


def _lookalikes(labels: Iterable[str]) -> tuple[str, str] | None:
    """The first two labels that differ only in case, width, spacing or a full stop."""
    seen: dict[str, str] = {}
    for label in dict.fromkeys(labels):
        key = "".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
        if label not in _NO_LABEL and seen.setdefault(key, label) != label:
            return seen[key], label
    return None


def _ways_in(unused: list[Column], inputs: list[Column]) -> Iterator[str]:
    """How the columns that were left out can be used."""
    grouped = False
    for column in unused:
        if column.kind == "dates":
            names = (f'"{c.name}"' if "," in c.name else c.name for c in (column, *inputs))
            yield f"--features {shlex.quote(','.join(names))} takes {column.name!r} as elapsed time"
        elif column.kind == "text" and not grouped:
            count = len(set(column.texts.values()))
            if grouped := 1 < count <= len(column.texts) / _GROUP_ROWS:
                yield (
                    f"{column.name!r} has {count:,} different values; --groups "
                    f"{shlex.quote(column.name)} lets the formula's constants differ between them"
                )


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def _bare(name: str) -> str:
    unit = unit_in_name(name)
    return _loose(name[: -len(unit) - 2] if unit else name)


def _loose(name: str) -> str:
    """Case matters in a symbol (`t`, `T`) and in a unit (`mW`, `MW`), but not in a word."""
    words = unicodedata.normalize("NFKC", name).split()
    return "".join(word.casefold() if len(word) > 3 and word.isalpha() else word for word in words)
