"""Finding the header and the first row of data among titles, units and comments."""

from collections import Counter
from dataclasses import dataclass, field

from pystrech._errors import InputError
from pystrech._limits import MAX_COLUMNS
from pystrech._tables.cells import clean_name, is_number, switch_values
from pystrech._tables.dates import is_date
from pystrech._tables.header import Finder
from pystrech._tables.options import WHITESPACE, ReadOptions
from pystrech._tables.rows import Row, Sheet, filled_width


@dataclass
class Layout:
    names: list[str] | None
    """The header's cells, blank where a column has no name; None without a header."""
    start: int
    """Where in the sample the data begin."""
    width: int
    units: list[str] = field(default_factory=list)
    """The cells of a row of units."""


def find_layout(sample: list[Row], sheet: Sheet, options: ReadOptions, notes: list[str]) -> Layout:
    """Lay out a table from its first rows, leaving a note of every row that is passed over."""
    if layout := _without_numbers(sample, options):
        return layout
    width, numeric = _numeric_columns(sample, sheet.delimiter == WHITESPACE)
    if options.no_header:
        return Layout(None, 0, width)
    firsts = [cells[0] for _, cells in sample if len(cells) == width]
    counts_rows = any(firsts == [str(i + j) for j in range(len(firsts))] for i in (0, 1))
    finder = Finder(width, numeric, sheet.delimiter, sheet.lines, counts_rows, notes)
    if options.header_row is not None:
        return _with_header_at(finder, options.header_row, sample, sheet.comments)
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
    if header is None:
        return Layout(None, start, width)
    below = first[0] == header[0] + 1 and start + 1 < len(sample)
    if below and finder.is_blank_units(first[1]):
        finder.take_units(first)
        start += 1
    return _named(finder, finder.names(header), start)


def _named(finder: Finder, names: list[str], start: int) -> Layout:
    units = finder.names(finder.units) if finder.units else []
    return Layout(names, start, max(finder.width, len(names)), units)


def _without_numbers(sample: list[Row], options: ReadOptions) -> Layout | None:
    """Lay out a table of nothing but dates, switches and labels, as `predict` may be given."""
    if any(is_number(cell) for _, cells in sample for cell in cells):
        return None
    holds = [
        any(is_date(cell, options.dates) or switch_values([cell.strip()]) for cell in cells)
        for _, cells in sample[:2]
    ]
    if not holds[-1] or len(sample[0][1]) > MAX_COLUMNS:
        return None
    names = [clean_name(cell) for cell in sample[0][1]]
    if len(sample) > 1 and not options.no_header and not any(map(is_date, names)):
        return Layout(names, 1, len(names))
    return Layout(None, 0, len(names)) if len(sample) > 1 or len(names[0]) > 1 else None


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
        votes[len(found)] += sum(found) * (100 if all(found) or not spaced else 10)
    width = votes.most_common(1)[0][0]
    flags = [found for found in flags if len(found) == width]
    counts = [sum(column) for column in zip(*flags, strict=True)]
    return width, [j for j, count in enumerate(counts) if 2 * count >= max(counts)]


def _counts_columns(cells: list[str]) -> bool:
    """Whether a row is the header that pandas writes for unnamed columns."""
    cells = cells[1:] if not cells[0].strip() else cells
    return len(cells) > 1 and cells == [str(j) for j in range(len(cells))]


def _with_header_at(finder: Finder, number: int, sample: list[Row], comments: list[Row]) -> Layout:
    header = next((row for row in (*sample, *comments) if row[0] == number and row[1]), None)
    below = [index for index, (at, _) in enumerate(sample) if at > number]
    if header is None or not below:
        raise InputError(f"--header-row {number}: that row is empty, or has no data below it")
    names = finder.names(header)
    if finder.delimiter == WHITESPACE and len(names) != finder.width:
        raise InputError(
            f"row {number} has {len(names)} name(s) for {finder.width} columns; "
            "quote names with spaces"
        )
    start = next((i for i in below if finder.is_data(sample[i][1])), below[0])
    finder.notes.extend(f"skipped row {sample[i][0]} below the header" for i in below if i < start)
    if start == below[0] < below[-1] and finder.is_blank_units(sample[start][1]):
        finder.take_units(sample[start])
        start += 1
    elif start > below[0]:
        finder.units = sample[below[0]]
    return _named(finder, names, start)
