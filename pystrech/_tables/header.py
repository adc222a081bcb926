"""Telling a header from titles, units, comments and data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pystrech._errors import InputError
from pystrech._knowledge.units import read_unit
from pystrech._tables.cells import clean_name, is_number, is_text
from pystrech._tables.options import WHITESPACE
from pystrech._tables.rows import Row, filled_width

_BASE_UNIT = (
    r"(?:[pnuµμmcdhkMG]?(?:m|g|s|A|K|mol|Hz|N|Pa|J|W|C|V|F|Ω|[oO]hm|T|[lL]|eV|bar|pc)"
    r"|au|AU|min|h|d|yr|(?:sec|second|minute|hour|day|year|meter|metre|degree|unit)s?"
    r"|rad|deg|°[CF]?|%|ppm|atm|psi|rpm|dB|ft|in|lb|1)(?:\^?-?\d|[²³])?"
)
_UNIT = re.compile(rf"|[-–—]|\(.*\)|\[.*\]|{_BASE_UNIT}(?:[/*· ]{_BASE_UNIT})*")


@dataclass
class Finder:
    """Judges rows by how they fit a table of known width and numeric columns."""

    width: int
    numeric: list[int]
    delimiter: str | None
    lines: Sequence[str]
    counts_rows: bool
    """Whether the first column goes up in ones."""
    notes: list[str]
    units: Row | None = None
    """The row of units, once it is found."""

    def under_numbers(self, cells: list[str]) -> list[str]:
        """A row's cells in the numeric columns."""
        return [cells[j] if j < len(cells) else "" for j in self.numeric]

    def is_data(self, cells: list[str]) -> bool:
        """Whether a row could be data, if with missing or faulty cells."""
        if self.delimiter == WHITESPACE and len(cells) != self.width:
            return 2 * sum(map(is_number, cells)) >= len(cells)
        own = self.under_numbers(cells)
        if any(map(is_number, own)):
            return True
        # A title fills one cell; a label followed by empty cells is a row with its values missing.
        return not any(map(is_text, own)) and (len(cells) >= self.width or any(own))

    def first_data_row(self, sample: list[Row]) -> int:
        """Go up from the first complete row until a row cannot be data."""

        def rank(index: int) -> tuple[bool, int]:
            cells = sample[index][1]
            fits = self.delimiter != WHITESPACE or len(cells) == self.width
            return fits, sum(map(is_number, self.under_numbers(cells)))

        best = (True, len(self.numeric))
        indices = range(len(sample))
        complete = next((i for i in indices if rank(i) == best), None)
        start = complete = max(indices, key=rank) if complete is None else complete
        while start > 0 and self.is_data(sample[start - 1][1]):
            start -= 1
        if start > 0 and self.is_header(sample[start - 1]):
            return start
        # With no header above them, rows that are not complete need a second look.
        for index in range(complete - 1, start - 1, -1):
            number, cells = sample[index]
            own = self.under_numbers(cells)
            if any(map(is_text, own)) and len(cells) >= self.width:
                raise InputError(
                    f"row {number} mixes text and numbers, and may be column names or data; "
                    f"give --header-row {number}, --no-header, or --skip-rows {number} for a title"
                )
        while not any(self.under_numbers(sample[start][1])):
            start += 1
        return start

    def names(self, row: Row) -> list[str]:
        """A header's cells, lined up with the data."""
        names = [clean_name(cell) for cell in row[1]]
        if self.delimiter not in (WHITESPACE, "\t") or len(names) == self.width:
            return names
        line = self.lines[row[0] - 1]
        if len(names) == self.width - 1:
            # R and a printed data frame write no name above their row labels.
            spaced_labels = self.delimiter == WHITESPACE and 0 not in self.numeric
            counted = self.counts_rows and line.startswith(('"', " "))
            return ["", *names] if spaced_labels or counted else names
        readings = (
            names[1:] if names[0].endswith(":") else [],  # Columns: t x
            re.sub(r"\0(?=[(\[])", " ", "\0".join(names)).split("\0"),  # t (s) x (m)
            re.split(r"\s*\t\s*|\s{2,}", clean_name(line.lstrip("# "))),  # fall time   height
        )
        fitting = (reading for reading in readings if len(reading) == self.width)
        return next(fitting, names) if self.delimiter == WHITESPACE or "\t" not in line else names

    def is_header(self, row: Row) -> bool:
        """Whether a row names the numeric columns, but for the first, which may be an index."""
        names = self.names(row)
        if self.delimiter == WHITESPACE and len(names) != self.width:
            return False
        own = self.under_numbers(names)
        named = sum(bool(name) and not is_number(name) for name in own)
        unnamed = 0 if own[0] or len(own) == 1 else 1
        return 2 * named > len(own) - unnamed and not any(map(is_number, own))

    def is_units(self, cells: list[str]) -> bool:
        own = self.under_numbers(cells)
        return any(own) and all(_UNIT.fullmatch(cell.strip()) for cell in own)

    def is_blank_units(self, cells: list[str]) -> bool:
        """Whether a row that passes for data holds units: dashes alone, or units beside a 1."""
        own = self.under_numbers(cells)
        labels = [cell for j, cell in enumerate(cells) if j not in self.numeric]
        plain = not any(map(is_number, own)) and not any(map(is_text, labels))
        return self.is_units(cells) and (plain or any(map(is_text, own)))

    def is_rare_units(self, cells: list[str]) -> bool:
        """Whether some cells are everyday units, and Pint knows the others."""
        own = [cell.strip() for cell in self.under_numbers(cells)]
        rare = [cell for cell in own if not _UNIT.fullmatch(cell)]
        try:
            for cell in rare:
                read_unit(cell, "")
        except InputError:
            return False
        return any(len(cell) > 1 for cell in rare)

    def take_units(self, row: Row) -> None:
        self.units = row
        self.notes.append(
            f"skipped row {row[0]} as units, which --units header uses; if it holds the names, "
            f"give --header-row {row[0]}"
        )

    def is_title(self, upper: Row, lower: Row) -> bool:
        """Whether the upper of two rows of text leaves columns unnamed, or is prose with commas."""
        if not self.is_header(lower):
            return False
        if self.delimiter in (",", ";"):
            spaced = [f"{self.delimiter} " in self.lines[row[0] - 1] for row in (upper, lower)]
            if spaced == [True, False]:
                return True
        own = self.under_numbers(self.names(upper))
        return not all(own[1:] if len(own) > 2 and not lower[1][0].strip() else own)

    def header_among(self, above: list[Row], first: Row) -> Row | None:
        """The header among the rows above the data."""
        if not above:
            return None
        lower = above[-1]
        upper = above[-2] if len(above) > 1 and above[-2][0] == lower[0] - 1 else None
        if upper is None or not self.is_header(upper) or self.is_title(upper, lower):
            return lower if self.is_header(lower) else None
        spaced = self.delimiter == WHITESPACE
        if self.is_units(lower[1]) or (not spaced and self.is_rare_units(lower[1])):
            self.take_units(lower)
            return upper
        if not spaced or not self.is_header(lower):
            raise InputError(
                f"rows {upper[0]} and {lower[0]} could each hold the column names; give "
                f"--header-row {upper[0]} or --header-row {lower[0]}"
            )
        return lower

    def is_remark(self, comment: Row) -> bool:
        """Whether a comment is "key: value", or too few words and none of the table's tabs."""
        if self.delimiter not in (WHITESPACE, "\t") or "\t" in self.lines[comment[0] - 1]:
            return False
        names = self.names(comment)
        return len(names) < self.width or names[0].endswith(":")

    def commented_header(self, comments: list[Row]) -> Row | None:
        """The last comment above the data that has a name for each column."""
        fitting = [
            row
            for row in comments[-3:]
            if self.is_header(row)
            and filled_width(self.names(row)) <= self.width
            and not self.is_remark(row)
        ]
        if not fitting:
            return None
        units = len(fitting) > 1 and self.is_units(fitting[-1][1])
        header = fitting[-2 if units else -1]
        self.units = fitting[-1] if units else None
        if len(comments) > 1:
            self.notes.append(
                f"took the column names from the comment in row {header[0]}; "
                "--header-row or --no-header overrides that"
            )
        return header

    def refuse_uneven_header(self, row: Row, first: Row) -> None:
        """A row just above the data, with too few or too many cells, may mean a wrong delimiter."""
        number, cells = row
        lone_title = filled_width(cells) == 1 and (
            self.delimiter != "," or len(cells) > 1 or " " in cells[0].strip()
        )
        if not lone_title:
            raise InputError(
                f"row {number} has {filled_width(cells)} name(s), but row {first[0]} has "
                f"{filled_width(first[1])} cells; name every column (quote names with spaces), "
                f"give --delimiter, or give --skip-rows {number} to read it without a header"
            )
