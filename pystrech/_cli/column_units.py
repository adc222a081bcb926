"""The units of a file's columns: from `--units`, from their names, or from a row of units."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from pystrech._errors import InputError
from pystrech._knowledge.units import PURE, converted, read_unit
from pystrech._tables import Column, Table

_HEADER = "header"
# Pint would read the first as years times daltons.
_ARBITRARY = re.compile(r"a\. ?u\.?|arb\b.*|arbitrary.*|none|unitless", re.IGNORECASE)
_NOT_DEGREES = {"C": "coulomb", "F": "farad"}


def column_pairs(table: Table, flag: str, form: str, items: Sequence[str]) -> dict[Column, str]:
    """Read a repeated flag's COLUMN=VALUE, several of which may be joined by commas."""
    pairs = {}
    for item in items:
        pieces = item.split(",")
        for piece in pieces if all("=" in piece for piece in pieces) else [item]:
            name, _, value = (part.strip() for part in piece.rpartition("="))
            if not name or not value:
                raise InputError(f"{flag} takes {form}, not {piece!r}")
            pairs[table.column(name, or_position=True)] = value
    return pairs


def read_units(table: Table, items: Sequence[str], used: Sequence[Column]) -> dict[Column, str]:
    """The unit of each column in use that has one. COLUMN=UNIT overrides the header."""
    listed = [item for item in items if item != _HEADER]
    given = column_pairs(table, "--units", f"COLUMN=UNIT or {_HEADER}", listed)
    for column, unit in given.items():
        read_unit(unit, f"--units, column {column.name!r}")
    units = {column: given[column] for column in used if column in given}
    if _HEADER not in items:
        return units
    for column in used:
        if column not in units and (own := _own_unit(column)):
            try:
                units[column] = read_unit(own, f"column {column.name!r}").text
            except InputError as error:
                position = table.columns.index(column) + 1
                raise table.error(f"{error}; add --units {position}=UNIT to override it") from None
            if own in _NOT_DEGREES:
                table.notices.append(
                    f"column {column.name!r} is in {_NOT_DEGREES[own]}; for degrees write °{own}"
                )
    if not units:
        raise table.error(
            "--units header finds no unit: give names such as 'mass (kg)', or a row of units "
            "below the names"
        )
    return units


def bring_to(table: Table, units: Mapping[str, str]) -> None:
    """Convert the columns that state another unit than a model has for them, by name."""
    for name, unit in units.items():
        if column := table.find(name):
            # The very name was there when the model's unit was chosen, so only a row can be news.
            try:
                if column.unit:
                    convert(table, column, unit)
            except InputError as error:
                table.notices.append(f"{error}; its numbers are taken to be in {unit}")
        elif (column := table.find_bare(name)) and _own_unit(column):
            try:
                convert(table, column, unit)
            except InputError as error:
                column.fault = str(error)
            column.name = name


def convert(table: Table, column: Column, unit: str, *, shift: bool = True) -> None:
    """Put a column that states its unit into this one; without `shift` it holds differences."""
    if (own := _own_unit(column)) and own != unit:
        values = converted(column.values, own, unit, f"column {column.name!r}", shift)
        if not np.allclose(values, column.values, rtol=1e-12, atol=0, equal_nan=True):
            table.notices.append(f"converted column {column.name!r} from {own} to {unit}")
        column.values, column.unit = values, unit


def _own_unit(column: Column) -> str | None:
    unit = column.stated_unit if column.kind in ("numbers", "index") else None
    return PURE if unit and _ARBITRARY.fullmatch(unit) else unit
