"""Splitting lines of text into cells: delimiters, quotes and comments."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from pystrech._errors import InputError
from pystrech._limits import MAX_COLUMNS, MAX_ROWS
from pystrech._tables.bulk import read_block
from pystrech._tables.cells import SPREADSHEET_ERROR, is_number
from pystrech._tables.options import WHITESPACE, ReadOptions
from pystrech._tables.rows import FOOTER_ROWS, SAMPLE_ROWS, Block, Row, Sheet
from pystrech._tables.source import lines_from

MAX_LINE_LENGTH = 1_000_000
# pandas is given this much at first, and after a fault. A shorter file is read before pandas would
# be imported.
BLOCK_BYTES = 1_000_000
_MOST_BLOCKS = 256

COMMENT = re.compile(rf"\s*(?!{SPREADSHEET_ERROR})#+")
_DELIMITERS = ("\t", ";", ",", "|", WHITESPACE)
_DECORATION = re.compile(r"\s*```.*|[\s|+:]*(?:---|===)[-=\s|+:]*")
_JOINED = re.compile(r"\d[\t;,|]|[\t;,|]\s*[-+.]?\d")
_EXCEL_DELIMITER = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_HASH = rf"(?!{SPREADSHEET_ERROR})#"
# A `#` starts a comment after a number or between spaces; in `Run #` and `lot #3` it is text.
_TRAILING_COMMENT = re.compile(
    rf'"[^"]*"|(?<![^\t;,|]) *[-+.\d][-+.\deE]*( *{_HASH})|( # |(?<=[\t;,|])# [^\t;,|]*$)'
)
_SPACED_COMMENT = re.compile(rf'"[^"]*"|((?<=[\d\s]){_HASH})')


def split_text(text: bytes, options: ReadOptions) -> Sheet:
    """Find the delimiter, and split the lines of UTF-8 with it as they are asked for."""
    skip, delimiter = options.skip_rows, options.separator
    if declared := _EXCEL_DELIMITER.fullmatch(next(_lines(text), "")):
        skip, delimiter = max(skip, 1), delimiter or declared[1]
    skip = max(skip, (options.header_row or 1) - 1)
    delimiter = delimiter or _find_delimiter(islice(_lines(text), skip, None))
    splitter = _Splitter(text, skip, delimiter)
    return Sheet(splitter.rows(), splitter.comments, delimiter, splitter.lines, splitter.block)


def _lines(text: bytes) -> Iterator[str]:
    return (_checked(line, number) for number, (line, _) in enumerate(lines_from(text, 0), 1))


def _checked(line: str, number: int) -> str:
    if number > MAX_ROWS + SAMPLE_ROWS:
        raise InputError(f"more lines than the limit of {MAX_ROWS:,} rows")
    if len(line) > MAX_LINE_LENGTH:
        raise InputError(
            f"a line is longer than the limit of {MAX_LINE_LENGTH:,} characters "
            f"(and {MAX_COLUMNS:,} columns); put each measurement on a line of its own"
        )
    return line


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
        starts = (
            found.start(found.lastindex) for found in pattern.finditer(line) if found.lastindex
        )
        line = line[: next(starts, len(line))]
    return line.replace("\t", " ").strip() if delimiter == WHITESPACE else line


def _split_line(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]


class _Splitter:
    """Goes through the lines once, a row or a block at a time."""

    def __init__(self, text: bytes, skip: int, delimiter: str) -> None:
        self.text, self.skip, self.delimiter = text, skip, delimiter
        self.lines: list[str] = []  # Those before the first block is asked for.
        self.passed = self.position = 0
        self.ahead = lines_from(text, 0)
        self.next_block = 0
        self.size, self.largest = BLOCK_BYTES, BLOCK_BYTES * _MOST_BLOCKS
        self.newline = b"\n" if b"\n" in text else b"\r"
        self.footer = len(text)
        for _ in range(2 * FOOTER_ROWS):
            self.footer = max(0, text.rfind(self.newline, 0, self.footer))
        self.comments: list[Row] = []
        self.record: list[int] = []  # The current row's lines; several if a cell has breaks.

    def rows(self) -> Iterator[Row]:
        record, delimiter = self.record, self.delimiter
        try:
            for cells in csv.reader(self._feed(), delimiter=delimiter, skipinitialspace=True):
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

    def block(self, marks: Sequence[str | None]) -> Block | None:
        """Take the next lines at once, if nothing in them needs care and they are no footer."""
        if self.position < self.next_block:
            return None
        limit = min(self.position + self.size, self.footer)
        end = self.text.rfind(self.newline, self.position, limit) + 1
        found = None
        if end and len(self.text) > BLOCK_BYTES:
            span = range(self.position, end)
            found = read_block(self.text, span, self.passed + 1, self.delimiter, marks)
        if found is None and self.size > BLOCK_BYTES:
            self.size = self.largest = max(BLOCK_BYTES, (end - self.position) // 8)
            return self.block(marks)
        self.next_block = max(end, 1)
        if found is None:
            return None
        # Numbers that come as text take ten times the memory.
        read = all(c.dtype != object for c, m in zip(found[0].columns, marks, strict=True) if m)
        self.size = self.largest if read else BLOCK_BYTES
        self.passed, self.position = self.passed + found[1], end
        self.ahead = lines_from(self.text, end)
        return found[0]

    def _feed(self) -> Iterator[str]:
        while found := next(self.ahead, None):
            self.passed, self.position = self.passed + 1, found[1]
            line = _checked(found[0], self.passed)
            if not self.next_block:
                self.lines.append(line)
            if self.passed <= self.skip:
                continue
            if not self.record and not line[:1].isdigit():
                if comment := COMMENT.match(line):
                    self._keep_comment(line[comment.end() :].strip(" "))
                    continue
                if _DECORATION.fullmatch(line):
                    continue
            self.record.append(self.passed)
            yield _content(line, self.delimiter) + "\n"

    def _keep_comment(self, text: str) -> None:
        if not _DECORATION.fullmatch(text):
            cut = WHITESPACE if self.delimiter == "\t" and "\t" not in text else self.delimiter
            self.comments.append((self.passed, _split_line(_content(text, cut), cut)))


def _holds_rows(cell: str, delimiter: str) -> bool:
    parts = [line.split(delimiter) for line in cell.split("\n")]
    return len(parts) > 1 and any(len(cells) > 1 and any(map(is_number, cells)) for cells in parts)
