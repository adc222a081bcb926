"""Finding the header and the first row of data among titles, units and comments."""

import re
from collections import Counter
from dataclasses import dataclass

from pystrech._errors import InputError
from pystrech._limits import MAX_COLUMNS
from pystrech._tables.cells import clean_name, is_number, is_text
from pystrech._tables.options import WHITESPACE, ReadOptions
from pystrech._tables.rows import Row, Sheet, filled_width

_BASE_UNIT = (
    r"(?:[pnuµμmcdhkMG]?(?:m|g|s|A|K|mol|Hz|N|Pa|J|W|C|V|F|Ω|[oO]hm|T|[lL]|eV|bar|pc)"
    r"|au|AU|min|h|d|yr|(?:sec|second|minute|hour|day|year|meter|metre|degree|unit)s?"
    r"|rad|deg|°[CF]?|%|ppm|atm|psi|rpm|dB|ft|in|lb|1)(?:\^?-?\d|[²³])?"
)
_UNIT = re.compile(rf"|-|\(.*\)|\[.*\]|{_BASE_UNIT}(?:[/*· ]{_BASE_UNIT})*")


@dataclass
class Layout:
    names: list[str] | None
    """The header's cells, blank where a column has no name; None without a header."""
    start: int
    """Where in the sample the data begin."""
    width: int


def find_layout(sample: list[Row], sheet: Sheet, options: ReadOptions, notes: list[str]) -> Layout:
    """Lay out a table from its first rows, leaving a note of every row that is passed over."""
    width, numeric = _numeric_columns(sample, sheet.delimiter == WHITESPACE)
    if options.no_header:
        return Layout(None, 0, width)
    finder = _Finder(width, numeric, sheet.delimiter, notes)
    if options.header_row is not None:
        return finder.with_header_at(options.header_row, sample, sheet.comments)
    start = finder.first_data_row(sample)
    above, first = sample[:start], sample[start]
    header = finder.header_among(above, first)
    if header is None:
        comments = [row for row in sheet.comments if row[0] < first[0] and any(row[1])]
        header = finder.commented_header(comments)
        if header is None and above and above[-1][0] == first[0] - 1:
            finder.refuse_uneven_header(above[-1], first)
    if header is None and start == 0 and _counts_columns(first[1]) and len(sample) > 1:
        if first[1][0].strip() and width > 2:
            raise InputError(
                f"row {first[0]} counts 0, 1, 2 and may be column names or data; "
                f"give --header-row {first[0]} or --no-header"
            )
        if not first[1][0].strip():
            return Layout([cell and f"x{int(cell) + 1}" for cell in first[1]], 1, width)
    if skipped := [number for number, _ in above if header is None or number < header[0]]:
        span = f"row {skipped[0]}" if len(skipped) == 1 else f"rows {skipped[0]} to {skipped[-1]}"
        notes.append(f"skipped {span} above the table")
    names = None if header is None else finder.names(header[1])
    return Layout(names, start, max(width, len(names or ())))


def _numeric_columns(sample: list[Row], spaced: bool) -> tuple[int, list[int]]:
    """The table's width, and the columns that mostly hold numbers."""
    widest = max(filled_width(cells) for _, cells in sample)
    if widest > MAX_COLUMNS + 1:
        raise InputError(f"{widest:,} columns, and the limit is {MAX_COLUMNS:,}")
    # Enough rows to outnumber any preamble, fewer where each is long.
    rows = [cells for _, cells in sample[: max(100, 20_000 // widest)]]
    flags = [found for cells in rows if any(found := [is_number(cell) for cell in cells])]
    if not flags:
        number, cells = sample[-1]
        if len(sample) == 1:
            raise InputError("a header, but no rows of data")
        raise InputError(
            f"no column of numbers: row {number} reads as {str(cells)[:80]}; "
            "if those are not its cells, give --delimiter"
        )
    # Weighing by numbers held lets a short table outvote a long preamble of prose.
    votes: Counter[int] = Counter()
    for found in reversed(flags):
        votes[len(found)] += sum(found) ** 2 * (100 if all(found) or not spaced else 10)
    width = votes.most_common(1)[0][0]
    flags = [found for found in flags if len(found) == width]
    counts = [sum(column) for column in zip(*flags, strict=True)]
    return width, [j for j, count in enumerate(counts) if 2 * count >= max(counts)]


def _counts_columns(cells: list[str]) -> bool:
    """Whether a row is the header that pandas writes for unnamed columns."""
    cells = cells[1:] if not cells[0].strip() else cells
    return len(cells) > 1 and cells == [str(j) for j in range(len(cells))]


@dataclass
class _Finder:
    width: int
    numeric: list[int]
    delimiter: str | None
    notes: list[str]

    def under_numbers(self, cells: list[str]) -> list[str]:
        """A row's cells in the numeric columns."""
        return [cells[j] if j < len(cells) else "" for j in self.numeric]

    def is_data(self, cells: list[str]) -> bool:
        """Whether a row could be data, if with missing or faulty cells."""
        if self.delimiter == WHITESPACE and len(cells) != self.width:
            return 2 * sum(map(is_number, cells)) > len(cells)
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
        if start > 0 and self.is_header(sample[start - 1][1]):
            return start
        # With no header above them, rows that are not complete need a second look.
        for index in range(complete - 1, start - 1, -1):
            number, cells = sample[index]
            own = self.under_numbers(cells)
            if any(map(is_text, own)) and len(cells) >= self.width:
                raise InputError(
                    f"row {number} mixes text and numbers, and may be column names or data; "
                    f"give --header-row {number} or --no-header"
                )
        while not any(self.under_numbers(sample[start][1])):
            start += 1
        return start

    def names(self, cells: list[str]) -> list[str]:
        """A header's cells, lined up with the data."""
        names = [clean_name(cell) for cell in cells]
        if self.delimiter in (WHITESPACE, "\t") and len(names) > self.width:
            if names[0].endswith(":"):  # As in "Columns: t x".
                names = names[1:]
            if self.delimiter == WHITESPACE or len(names) > self.width:  # As in "mass (kg)".
                joined = re.sub(r"\0(?=[(\[])", " ", "\0".join(names)).split("\0")
                names = joined if len(joined) == self.width else names
        if self.delimiter == WHITESPACE and len(names) == self.width - 1 and 0 not in self.numeric:
            return ["", *names]  # R writes no name above its row labels.
        return names

    def is_header(self, cells: list[str]) -> bool:
        """Whether a row names the numeric columns, but for the first, which may be an index."""
        names = self.names(cells)
        if self.delimiter == WHITESPACE and len(names) != self.width:
            return False
        own = self.under_numbers(names)
        named = sum(bool(name) and not is_number(name) for name in own)
        unnamed = 0 if own[0] or len(own) == 1 else 1
        return 2 * named > len(own) - unnamed and not any(map(is_number, own))

    def is_units(self, cells: list[str]) -> bool:
        own = self.under_numbers(cells)
        return any(own) and all(_UNIT.fullmatch(cell.strip()) for cell in own)

    def header_among(self, above: list[Row], first: Row) -> Row | None:
        """The header among the rows above the data."""
        if not above:
            return None
        lower = above[-1]
        upper = above[-2] if len(above) > 1 and above[-2][0] == lower[0] - 1 else None
        if upper is None or not self.is_header(upper[1]):
            return lower if self.is_header(lower[1]) else None
        if self.is_units(lower[1]):
            self.notes.append(
                f"skipped row {lower[0]} as units; if it holds the names, "
                f"give --header-row {lower[0]}"
            )
            return upper
        upper_is_full = all(self.under_numbers(upper[1])) and self.delimiter != WHITESPACE
        if upper_is_full or not self.is_header(lower[1]):
            raise InputError(
                f"rows {upper[0]} and {lower[0]} could each hold the column names; give "
                f"--header-row {upper[0]} or --header-row {lower[0]}"
            )
        return lower

    def commented_header(self, comments: list[Row]) -> Row | None:
        """The last comment above the data that has a name for each column."""
        fitting = [
            (number, cells)
            for number, cells in comments[-3:]
            if self.is_header(cells) and filled_width(self.names(cells)) <= self.width
        ]
        if not fitting:
            return None
        units = len(fitting) > 1 and self.is_units(fitting[-1][1])
        header = fitting[-2 if units else -1]
        if len(comments) > 1:
            self.notes.append(
                f"took the column names from the comment in row {header[0]}; "
                "--header-row or --no-header overrides that"
            )
        return header

    def refuse_uneven_header(self, row: Row, first: Row) -> None:
        """A row just above the data, with too few or too many cells, may mean a wrong delimiter."""
        number, cells = row
        lone_title = filled_width(cells) == 1 and (len(cells) > 1 or " " in cells[0].strip())
        if not lone_title:
            raise InputError(
                f"row {number} has {filled_width(cells)} name(s), but row {first[0]} has "
                f"{filled_width(first[1])} cells; name every column (quote names with spaces), "
                f"give --delimiter, or give --skip-rows {number} to read it without a header"
            )

    def with_header_at(self, number: int, sample: list[Row], comments: list[Row]) -> Layout:
        header = next((cells for at, cells in (*sample, *comments) if at == number), None)
        below = [index for index, (at, _) in enumerate(sample) if at > number]
        if header is None or not below:
            raise InputError(f"--header-row {number}: that row is empty, or has no data below it")
        names = self.names(header)
        if self.delimiter == WHITESPACE and len(names) != self.width:
            raise InputError(
                f"row {number} has {len(names)} name(s) for {self.width} columns; "
                "quote names with spaces"
            )
        start = next((i for i in below if self.is_data(sample[i][1])), below[0])
        self.notes.extend(
            f"skipped row {sample[i][0]} below the header" for i in below if i < start
        )
        return Layout(names, start, max(self.width, len(names)))
