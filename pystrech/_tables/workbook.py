"""Rows from a workbook: xlsx, xls or ods."""

import io
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import IO, Any, NamedTuple
from xml.parsers import expat

from pystrech._errors import InputError
from pystrech._tables.cells import cell_text, is_number
from pystrech._tables.dates import is_date
from pystrech._tables.options import ReadOptions
from pystrech._tables.packed import is_zip, open_zip
from pystrech._tables.rows import SAMPLE_ROWS, Row, Sheet, filled_width
from pystrech._tables.text import COMMENT

_DAMAGED = "not a workbook, or a damaged or encrypted one; save it as plain xlsx or CSV"
# An ods sheet is read whole, and this many cells take about 1 GB.
MAX_ODS_CELLS = 20_000_000


class _Page(NamedTuple):
    visible: bool
    rows: Callable[[], Iterable[Sequence[object]]]


def is_workbook(data: bytes) -> bool:
    return is_zip(data) or data.startswith(b"\xd0\xcf\x11\xe0")


def split_workbook(data: bytes, options: ReadOptions, notices: list[str]) -> Sheet:
    """The sheet asked for, or else the first visible one with numbers."""
    book = _open(data)
    skip = max(options.skip_rows, (options.header_row or 1) - 1)
    titles = list(book)
    if options.sheet is not None:
        by_number = {str(number): title for number, title in enumerate(titles, 1)}
        title = options.sheet if options.sheet in titles else by_number.get(options.sheet)
        if title is None:
            raise InputError(f"no sheet {options.sheet!r}; it has {', '.join(map(repr, titles))}")
        comments: list[Row] = []
        return Sheet(_rows(book[title], skip, comments), comments)
    found: dict[str, tuple[int, Sheet]] = {}
    for title, page in book.items():
        if page.visible:
            comments = []
            rows = _rows(page, skip, comments)
            sample = list(islice(rows, SAMPLE_ROWS // 10))
            # A cover sheet may hold a stray number; a table has rows of several.
            rank = min(2, sum(sum(map(is_number, cells)) > 1 for _, cells in sample))
            if any(is_number(cell) for _, cells in sample for cell in cells):
                found[title] = rank, Sheet(chain(sample, rows), comments)
            elif len(book) == 1 and any(is_date(cell) for _, cells in sample for cell in cells):
                return Sheet(chain(sample, rows), comments)
    if not found:
        raise InputError(
            "no sheet holds numbers (formulas count once a spreadsheet has saved them)"
        )
    title = max(found, key=lambda title: found[title][0])
    if len(found) > 1:
        others = ", ".join(repr(other) for other in found if other != title)
        notices.append(f"read sheet {title!r}, not {others}; --sheet chooses another")
    return found[title][1]


def _open(data: bytes) -> dict[str, _Page]:
    try:
        if is_zip(data):
            with open_zip(data) as archive:
                if "content.xml" not in archive.namelist():
                    return _open_xlsx(data)
                _check_repeats(archive.open("content.xml"))
        return _open_with_calamine(data)
    except InputError:
        raise
    except Exception as error:  # The libraries let through whatever their parsers raise.
        raise InputError(_DAMAGED) from error


def _open_xlsx(data: bytes) -> dict[str, _Page]:
    import openpyxl

    def rows(page: Any) -> Any:
        page.reset_dimensions()  # Some programs record a wrong size, which cuts the table short.
        return page.iter_rows(values_only=True)

    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    return {p.title: _Page(p.sheet_state == "visible", partial(rows, p)) for p in book.worksheets}


def _open_with_calamine(data: bytes) -> dict[str, _Page]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    def rows(title: str) -> Any:
        return book.get_sheet_by_name(title).to_python(skip_empty_area=False)

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {
        page.name: _Page(page.visible == SheetVisibleEnum.Visible, partial(rows, page.name))
        for page in book.sheets_metadata
        if page.typ == SheetTypeEnum.WorkSheet
    }


def _check_repeats(content: IO[bytes]) -> None:
    """An ods file says how often a row or a cell repeats, so a small one can be vast."""
    earlier = rows = cells = height = width = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal earlier, rows, cells, height, width
        if tag == "table:table":
            earlier, rows, height, width = earlier + height * width, 0, 0, 0
        elif tag == "table:table-row":
            rows, cells = rows + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag.endswith("table-cell"):
            cells += int(attributes.get("table:number-columns-repeated", 1))
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                height, width = rows, max(width, cells)
                if earlier + height * width > MAX_ODS_CELLS:
                    raise InputError(
                        f"unpacks to more than the limit of {MAX_ODS_CELLS:,} cells; save it as CSV"
                    )

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(content)


def _rows(page: _Page, skip: int, comments: list[Row]) -> Iterator[Row]:
    try:
        for number, values in enumerate(page.rows(), 1):
            cells = list(map(cell_text, values))
            del cells[filled_width(cells) :]
            if number <= skip or not cells:
                continue
            if comment := COMMENT.match(cells[0]):
                comments.append((number, [cells[0][comment.end() :].strip(), *cells[1:]]))
            else:
                yield number, cells
    except Exception as error:
        raise InputError(_DAMAGED) from error
