"""The flags that several commands share, and the small syntaxes of their values."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from pystrech._errors import InputError
from pystrech._tables import ReadOptions, Table, read_table

COLUMNS = "Columns"
FORMULAS = "Formulas to consider"
OUTPUT = "Output"
READING = "Reading files (detected unless given)"
ROUTE = "Engine"


def flag(panel: str, text: str, metavar: str | None = None, *names: str, **more: Any) -> Any:
    """An option in one panel of the help, whose text states the default."""
    return typer.Option(
        *names, help=text, metavar=metavar or " ", rich_help_panel=panel, show_default=False, **more
    )


def argument(metavar: str, text: str) -> Any:
    return typer.Argument(metavar=metavar, help=text, show_default=False)


DataArgument = Annotated[
    str,
    argument(
        "DATA", "A table: text such as CSV, a workbook, Parquet or npy; - for standard input."
    ),
]
ModelArgument = Annotated[str, argument("MODEL", "A model saved with `--output`.")]
Json = Annotated[bool, flag(OUTPUT, "Print one JSON object and nothing else.", None, "--json")]
Plot = Annotated[
    Path | None, flag(OUTPUT, "Draw the front, the fit and the residuals (png, pdf, svg).", "FILE")
]
Report = Annotated[Path | None, flag(OUTPUT, "Write one HTML page to explore and share.", "FILE")]
Select = Annotated[
    int | None, flag(OUTPUT, "Use this row of the front in place of the chosen formula.", "ROW")
]
Rival = Annotated[int | None, flag(OUTPUT, "Use this rival in place of the chosen formula.", "ROW")]
Noise = Annotated[
    float | None, flag(COLUMNS, "The target's standard deviation, if known.", "SIGMA")
]
Functions = Annotated[
    list[str] | None,
    flag(
        FORMULAS,
        "A function of your own, such as `'sat(u) = u/(1 + u)'`. May be repeated.",
        "DEFINITION",
        "--function",
    ),
]
Bridge = Annotated[
    Literal["auto", "juliacall", "worker"],
    flag(ROUTE, "How Python reaches Julia: auto (default), juliacall or worker.", "NAME"),
]
Backend = Annotated[
    Literal["auto", "jump", "direct"],
    flag(ROUTE, "How Julia reaches SCIP: auto (default), jump or direct.", "NAME"),
]


@dataclass
class ReadFlags:
    drop_missing: Annotated[
        bool, flag(READING, "Skip rows with a missing or non-numeric cell.", None, "--drop-missing")
    ] = False
    delimiter: Annotated[
        str | None, flag(READING, "What separates cells: a character, tab or space.", "CHAR")
    ] = None
    decimal: Annotated[
        str | None,
        flag(READING, "The decimal mark, `.` or `,`. The other marks thousands.", "CHAR"),
    ] = None
    encoding: Annotated[str | None, flag(READING, "Such as utf-8 or cp1251.", "NAME")] = None
    sheet: Annotated[str | None, flag(READING, "A workbook's sheet, or its number.", "NAME")] = None
    header_row: Annotated[
        int | None, flag(READING, "The row of column names, counted from 1.", "N", min=1)
    ] = None
    no_header: Annotated[
        bool, flag(READING, "There are no column names; use x1, x2, ...", None, "--no-header")
    ] = False
    skip_rows: Annotated[int, flag(READING, "Ignore the first N rows.", "N", min=0)] = 0
    dates: Annotated[
        str | None,
        flag(READING, "day-first, month-first, year-first, or a format like `%d.%m.%Y`.", "ORDER"),
    ] = None

    def read(self, source: str) -> Table:
        options = {name: value for name, value in asdict(self).items() if name != "drop_missing"}
        return read_table(source, ReadOptions(**options))


@dataclass
class TargetFlags:
    target: Annotated[
        str | None, flag(COLUMNS, "The column to explain, or several. Default: the last.", "A,B")
    ] = None
    sigma: Annotated[
        str | None, flag(COLUMNS, "A column with each row's standard deviation.", "NAME")
    ] = None
    weights: Annotated[
        str | None, flag(COLUMNS, "A column with each row's weight, such as 1/variance.", "NAME")
    ] = None
    noise: Noise = None
    x_sigma: Annotated[
        list[str] | None,
        flag(
            COLUMNS,
            "An input's standard deviation: a column or a number. May be repeated.",
            "COLUMN=ERRORS",
        ),
    ] = None
    groups: Annotated[
        str | None,
        flag(COLUMNS, "A column of labels, between which the constants may differ.", "COLUMN"),
    ] = None
    validation: Annotated[
        str | None, flag(COLUMNS, "More rows, to judge formulas on but not to fit.", "FILE")
    ] = None


@dataclass
class OutputFlags:
    output: Annotated[
        Path | None,
        flag(
            OUTPUT, "Save the model as JSON, kept current during a run.", "FILE", "--output", "-o"
        ),
    ] = None
    plot: Plot = None
    report: Report = None
    json: Json = False


def assignments(name: str, items: Iterable[str]) -> dict[str, str]:
    """Read the values of a repeated NAME=VALUE flag."""
    pairs = {}
    for item in items:
        key, _, value = (part.strip() for part in item.partition("="))
        if not key or not value:
            raise InputError(f"{name} takes NAME=VALUE, not {item!r}")
        pairs[key] = value
    return pairs


def number(name: str, text: str) -> int | float:
    """Read a number, keeping a whole one whole."""
    for kind in (int, float):
        try:
            value: int | float = kind(text)
        except ValueError:
            continue
        return value
    raise InputError(f"{name}: {text!r} is not a number")
