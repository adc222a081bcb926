"""Export a tree as one formula for a spreadsheet."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pystrech._clock import Clock
from pystrech._errors import InputError
from pystrech._formula.infix import Binding, Piece, Printer
from pystrech._formula.legend import Legend
from pystrech._formula.tree import Tree
from pystrech._knowledge.groups import Label

# Excel's limits.
_MAX_LENGTH, _MAX_NESTING, _MAX_TEXT = 8_192, 64, 255
_DAY_ZERO, _DAY = datetime.datetime(1899, 12, 30), datetime.timedelta(days=1)
_CELL = re.compile(r"\$?[A-Za-z]{1,3}\$?[1-9]\d{0,6}")


def excel_cells(names: Sequence[str], given: Mapping[str, str]) -> dict[str, str]:
    """Return the cell of each name: the one given, or else that of its position in row 2."""
    for name, cell in given.items():
        if name not in names:
            raise InputError(f"cells names {name!r:.40}, which is not one of {names!r:.200}")
        if not isinstance(cell, str) or not _CELL.fullmatch(cell):
            raise InputError(f"cells of {name!r:.40}: {cell!r:.40} is not a cell such as B2")
    return {name: given.get(name, f"{_letters(j)}2").upper() for j, name in enumerate(names)}


def excel_formula(tree: Tree, names: Sequence[str], cells: Sequence[str], legend: Legend) -> str:
    """Return the formula over ``cells``: one for each column, and then one for the group."""
    used = [cells[j].replace("$", "") for j in (*tree.columns, *[len(names)] * tree.grouped)]
    if twice := [cell for cell in used if used.count(cell) > 1]:
        raise InputError(f"cells: two columns would both be in {twice[0]}; give each its cell")
    clocks = {cells[j]: legend.clocks[n] for j, n in enumerate(names) if n in legend.clocks}
    position = _position(cells[len(names)], legend.groups) if tree.grouped else ""
    written = _written_out(tree)
    text = "=" + _ExcelPrinter(cells, clocks=clocks, position=position).print(written)
    if len(text) > _MAX_LENGTH or _nesting(written) > _MAX_NESTING:
        raise InputError(
            f"the formula is more than Excel takes ({_MAX_LENGTH:,} characters, or calls nested "
            f"{_MAX_NESTING} deep); use another export"
        )
    return text


def _letters(position: int) -> str:
    more, last = divmod(position, 26)
    return (_letters(more - 1) if more else "") + chr(ord("A") + last)


def _written_out(tree: Tree) -> Tree:
    """Replace each call of a user's function by its body."""
    children = tuple(map(_written_out, tree.children))
    if tree.function is None:
        return replace(tree, children=children)
    called = _written_out(tree.function.body).map_leaves("x", lambda x: children[x.column])
    if called.size > _MAX_LENGTH:
        raise InputError("with its functions written out, the formula is too long for Excel")
    return called


def _nesting(tree: Tree) -> int:
    own = bool(tree.children) and tree.op not in ("+", "-", "*", "/", "pow")
    return own + max(map(_nesting, tree.children), default=3 * bool(tree.values))


def _position(cell: str, labels: Sequence[Label]) -> str:
    """A formula for the group's position, which is #N/A for an unknown one."""
    texts = [str(label).upper() if isinstance(label, bool) else str(label) for label in labels]
    if odd := [text for text in texts if len(text) > _MAX_TEXT or not text.isprintable()]:
        raise InputError(f"the group {odd[0]!r:.40} cannot be written in a formula for Excel")
    listed = ",".join('"' + text.replace('"', '""') + '"' for text in texts)
    # MATCH alone ignores case and has wildcards.
    if len(set(map(str.casefold, texts))) < len(texts) or re.search(r"[*?~]", listed):
        return f"MATCH(TRUE,EXACT({cell},{{{listed}}}),0)"
    return f'MATCH({cell}&"",{{{listed}}},0)'


@dataclass(frozen=True)
class _ExcelPrinter(Printer):
    clocks: Mapping[str, Clock] = field(default_factory=dict)
    position: str = ""

    def piece(self, tree: Tree) -> Piece:
        if tree.values:
            return Piece(f"INDEX({{{','.join(map(repr, tree.values)).upper()}}},1,{self.position})")
        return super().piece(tree)

    def variable(self, name: str) -> Piece:
        """A spreadsheet holds dates and times as days."""
        if (clock := self.clocks.get(name)) is None:
            return Piece(name)
        if clock.origin:
            origin = (datetime.datetime.fromisoformat(clock.origin) - _DAY_ZERO) / _DAY
            name = f"({name}{-origin:+.15g})"
        per_day = _DAY.total_seconds() / clock.seconds
        scale = f"*{per_day:g}" if per_day > 1 else f"/{1 / per_day:g}"
        return Piece(name) if per_day == 1 else Piece(name + scale, Binding.PRODUCT)

    def literal(self, leaf: Tree) -> Piece:
        piece = super().literal(leaf)
        return piece._replace(text=piece.text.upper())

    def pi(self) -> Piece:
        return Piece("PI()")

    def negation(self, piece: Piece) -> Piece:
        # A spreadsheet reads -A2^2 as (-A2)^2.
        return super().negation(Piece(piece.text, Binding.SUM) if "^" in piece.text else piece)

    def power(self, base: Piece, exponent: Piece, sign: str = "^") -> Piece:
        return super().power(base, exponent, sign)

    def call(self, name: str, *arguments: Piece) -> Piece:
        listed = ",".join(argument.text for argument in arguments)
        return Piece(f"{'LN' if name == 'log' else name.upper()}({listed})")
