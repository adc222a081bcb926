"""Splitting lines of text into cells: delimiters, quotes and comments."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from pystrech._errors import InputError
from pystrech._limits import MAX_COLUMNS, MAX_ROWS
from pystrech._tables.cells import SPREADSHEET_ERROR, is_number
from pystrech._tables.options import WHITESPACE, ReadOptions
from pystrech._tables.rows import SAMPLE_ROWS, Row, Sheet

MAX_LINE_LENGTH = 1_000_000

COMMENT = re.compile(rf"\s*(?!{SPREADSHEET_ERROR})#+")
_DELIMITERS = ("\t", ";", ",", "|", WHITESPACE)
_DECORATION = re.compile(r"\s*```.*|[\s|+:]*(?:---|===)[-=\s|+:]*")
_JOINED = re.compile(r"\d[\t;,|]|[\t;,|]\s*[-+.]?\d")
_EXCEL_DELIMITER = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_HASH = rf"(?!{SPREADSHEET_ERROR})#"
# A `#` starts a comment after a number or between spaces; in `Run #` and `lot #3` it is text.
_TRAILING_COMMENT = re.compile(rf'"[^"]*"|((?<=\d) *{_HASH}| +#\s|(?<=[\t;,|])# [^\t;,|]*$)')
_SPACED_COMMENT = re.compile(rf'"[^"]*"|((?<=[\d\s]){_HASH})')


def split_text(lines: list[str], options: ReadOptions) -> Sheet:
    """Find the delimiter, and split the lines with it as they are asked for."""
    if len(lines) > MAX_ROWS + SAMPLE_ROWS:
        raise InputError(f"{len(lines):,} lines, and the limit is {MAX_ROWS:,} rows")
    if max(map(len, lines)) > MAX_LINE_LENGTH:
        raise InputError(
            f"a line is longer than the limit of {MAX_LINE_LENGTH:,} characters "
            f"(and {MAX_COLUMNS:,} columns); put each measurement on a line of its own"
        )
    skip, delimiter = options.skip_rows, options.separator
    if declared := _EXCEL_DELIMITER.fullmatch(lines[0]):
        skip, delimiter = max(skip, 1), delimiter or declared[1]
    skip = max(skip, (options.header_row or 1) - 1)
    delimiter = delimiter or _find_delimiter(islice(lines, skip, None))
    comments: list[Row] = []
    return Sheet(_split_rows(lines, skip, delimiter, comments), comments, delimiter)


def _find_delimiter(lines: Iterable[str]) -> str:
    """The delimiter that cuts the lines most evenly into numbers; ties go to the least common."""
    content = (line for line in lines if line.strip() and not COMMENT.match(line))
    sample = [line[:20_000] for line in islice(content, SAMPLE_ROWS // 5)]
    counts: dict[str, tuple[int, int]] = {}
    for delimiter in _DELIMITERS:
        rows = [_split_line(_content(line, delimiter), delimiter)[:100] for line in sample]
        rows = [cells for cells in rows if len(cells) > 1 and any(map(is_number, cells))]
        widths = Counter(len(cells) for cells in rows if not _is_uncut(cells, delimiter))
        counts[delimiter] = len(rows), max(widths.values(), default=0)
    most = max(rows for rows, _ in counts.values())
    if most == 0 or most < sum(is_number(line) for line in sample) / 2:
        # One column, or no numbers at all: the reader's message then shows the cells it saw.
        found = (d for d in _DELIMITERS[:-1] if sample and all(d in line for line in sample))
        return next(found, "\t")
    evenness = {d: even / rows for d, (rows, even) in counts.items() if 2 * rows >= most}
    return max(evenness, key=evenness.__getitem__)


def _is_uncut(cells: list[str], delimiter: str) -> bool:
    """Whether a cell still holds several numbers, which some other delimiter would part."""
    for cell in cells:
        if not is_number(cell):
            words = cell.split()
            if _JOINED.search(cell.replace(delimiter, "")):
                return True
            if len(words) > 1 and all(map(is_number, words)):
                return True
    return False


def _content(line: str, delimiter: str) -> str:
    """The line without its trailing comment, ready for the csv module."""
    if "#" in line:
        pattern = _SPACED_COMMENT if delimiter == WHITESPACE else _TRAILING_COMMENT
        line = line[: next((m.start() for m in pattern.finditer(line) if m[1]), len(line))]
    return line.replace("\t", " ").strip() if delimiter == WHITESPACE else line


def _split_line(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]


def _split_rows(lines: list[str], skip: int, delimiter: str, comments: list[Row]) -> Iterator[Row]:
    record: list[int] = []  # The lines of the row being read; several if a quoted cell has breaks.

    def feed() -> Iterator[str]:
        for number, line in enumerate(islice(lines, skip, None), skip + 1):
            if not record and not line[:1].isdigit():
                if comment := COMMENT.match(line):
                    text = line[comment.end() :].strip(" ")
                    if not _DECORATION.fullmatch(text):
                        spaced = delimiter == "\t" and "\t" not in text
                        cut = WHITESPACE if spaced else delimiter
                        comments.append((number, _split_line(_content(text, cut), cut)))
                    continue
                if _DECORATION.fullmatch(line):
                    continue
            record.append(number)
            yield _content(line, delimiter) + "\n"

    try:
        for cells in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True):
            # A stray quote, such as a ditto mark, would swallow the rows up to the next one.
            if len(record) > 1 and any(_holds_rows(cell, delimiter) for cell in cells):
                raise csv.Error
            if cells and (cells[0].strip() or "".join(cells).strip()):
                yield record[0], cells
            record.clear()
    except csv.Error:
        raise InputError(
            f"row {record[0]} opens a quote that it does not close, or has an overlong cell"
        ) from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    parts = [line.split(delimiter) for line in cell.split("\n")]
    return len(parts) > 1 and any(len(cells) > 1 and any(map(is_number, cells)) for cells in parts)
