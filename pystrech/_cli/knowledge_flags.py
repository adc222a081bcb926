"""The flags of `fit` that say what the user knows of the formula."""

from dataclasses import dataclass
from typing import Annotated, Any

from pystrech._cli.column_units import column_pairs
from pystrech._cli.flags import flag, number
from pystrech._cli.targets import listed_columns
from pystrech._errors import InputError
from pystrech._tables import Column, Table

KNOWLEDGE = "What you know"
_DIRECTIONS = {
    **dict.fromkeys(("1", "+1", "+", "up", "rising", "increasing"), 1),
    **dict.fromkeys(("-1", "-", "down", "falling", "decreasing"), -1),
    "0": 0,
}


@dataclass
class KnowledgeFlags:
    units: Annotated[
        list[str] | None,
        flag(
            KNOWLEDGE,
            "Such as `m=kg,v=km/h`, or `header` for names like `mass (kg)` or a row of units. "
            "May be repeated.",
            "COLUMN=UNIT",
        ),
    ] = None
    target_unit: Annotated[str | None, flag(KNOWLEDGE, "The target's unit.", "UNIT")] = None
    dimensional_constants: Annotated[
        int | None, flag(KNOWLEDGE, "How many constants may have a dimension. Default: any.", "N")
    ] = None
    template: Annotated[
        str | None,
        flag(KNOWLEDGE, "The outer form, such as `'f(x)*exp(-E/T) + g(z)'`.", "FORMULA"),
    ] = None
    monotone: Annotated[
        list[str] | None,
        flag(KNOWLEDGE, "1 if the formula never falls with it, -1 if it never rises.", "COLUMN=1"),
    ] = None
    target_bounds: Annotated[
        str | None, flag(KNOWLEDGE, "The range of its values; `0,` leaves an end open.", "LO,HI")
    ] = None
    required: Annotated[list[str] | None, flag(KNOWLEDGE, "Columns that it must use.", "A,B")] = (
        None
    )
    domain: Annotated[
        list[str] | None,
        flag(
            KNOWLEDGE,
            "Where it must be finite and keep its shape. Default: the data's range. "
            "May be repeated.",
            "COLUMN=LO,HI",
        ),
    ] = None

    def keywords(self, table: Table) -> dict[str, Any]:
        """The flags that confine the formula, as keywords of `pystrech.fit`."""
        signs = column_pairs(table, "--monotone", "COLUMN=1 or COLUMN=-1", self.monotone or ())
        spans = column_pairs(table, "--domain", "COLUMN=LO,HI", self.domain or ())
        required = listed_columns(table, "--required", self.required) if self.required else []
        bounds = self.target_bounds
        return {
            "dimensional_constants": self.dimensional_constants,
            "template": self.template,
            "monotone": {c.name: _DIRECTIONS.get(text.lower(), text) for c, text in signs.items()},
            "target_bounds": None if bounds is None else _ends("--target-bounds", bounds),
            "required": [column.name for column in required],
            "domain": {c.name: _ends("--domain", text, c) for c, text in spans.items()},
        }


def _ends(name: str, text: str, column: Column | None = None) -> list[Any]:
    if len(ends := [end.strip() for end in text.split(",")]) != 2:
        raise InputError(f"{name} takes a low and a high end with a comma between, not {text!r}")
    if column is not None and column.kind == "dates":
        return ends
    return [number(name, end) if end else None for end in ends]
