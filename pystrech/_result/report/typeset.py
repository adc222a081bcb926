"""Formulas as pictures, which look the same with any browser and any fonts."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.path import Path
from matplotlib.textpath import TextPath

from pystrech._formula.infix import Binding, Piece
from pystrech._formula.latex import LatexPrinter
from pystrech._formula.names import printable
from pystrech._formula.operators import OPERATORS
from pystrech._formula.tree import Tree
from pystrech._result.report.svg import NAMESPACE, as_address

# Outlines are rounded to whole units, of which an em has this many.
_EM = 250
_INK = "#14202e"
_MOST_NODES, _LONGEST_NAME = 200, 80
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}
# Matplotlib's spelling of what cannot stand for itself. A name with any other sign is not set.
_ESCAPES = {c: "\\" + c for c in "#$%_{} "} | {"^": r"{\wedge}", "-": "\N{HYPHEN}"}
_PLAIN_SIGNS = "()[]/.,:;+*=<>!?@|"


@dataclass(frozen=True)
class Term:
    """A picture of part of a formula. Its measures are in em; ``depth`` is below the baseline."""

    address: str
    width: float
    depth: float


@dataclass(frozen=True)
class Typeset:
    """A formula in terms, between which a line may break. Without any, ``text`` is shown."""

    text: str
    terms: list[Term]


class _Printer(LatexPrinter):
    """Matplotlib's part of LaTeX. Raises ValueError for a name that it cannot show as it is."""

    def variable(self, name: str) -> Piece:
        if re.fullmatch(r"[A-Za-z][0-9]*", name):
            return super().variable(name)
        binding = Binding.ATOM if name.isidentifier() else Binding.POWER
        return Piece(_upright(name), Binding.SUM if re.search(r"[-+]", name) else binding)

    def bracket(self, text: str) -> str:
        return super().bracket(text) if "frac" in text else f"({text})"

    def product(self, left: Piece, right: Piece) -> Piece:
        # Side by side, two words would read as one name.
        if right.text.startswith(r"\mathrm") and re.search(r"\\mathrm{[^{}]*}$", left.text):
            return self.chain(
                left, r" \cdot ", Piece(right.text) if right.binding > Binding.SUM else right
            )
        return super().product(left, right)

    def power(self, base: Piece, exponent: Piece, sign: str = "^") -> Piece:
        # The space keeps a fraction in an exponent from being enlarged with the others.
        return super().power(base, Piece(exponent.text.replace(r"\frac{", r"\frac {")), sign)

    def call(self, name: str, *arguments: Piece) -> Piece:
        if name in OPERATORS:
            return super().call(name, *arguments)
        listed = self.bracket(r",\,".join(argument.text for argument in arguments))
        return Piece(_upright(name) + listed, Binding.POWER)


def typeset(
    text: str,
    tree: Tree,
    names: Sequence[str],
    digits: int | None,
    *,
    target: str | None = None,
    named: bool = False,
) -> Typeset:
    """Set the tree, which reads as ``text``, alone or as an equation for ``target``."""
    printer = _Printer(names, digits, named=named)
    if tree.size <= _MOST_NODES:
        with suppress(ValueError, RecursionError):
            parts = _terms(printer.print(tree).replace(r"\frac{", r"\dfrac{"))
            start = [] if target is None else [printer.variable(target).text + " ="]
            return Typeset(text, [_picture(part) for part in (*start, *parts)])
    return Typeset(text, [])


def _upright(name: str) -> str:
    font = get_font(findfont(FontProperties(family=["STIXGeneral"])))

    def escaped(letter: str) -> str:
        if letter in _ESCAPES:
            return _ESCAPES[letter]
        plain = letter.isalnum() or letter in _PLAIN_SIGNS
        if plain if letter.isascii() else font.get_char_index(ord(letter)):
            return letter
        raise ValueError(letter)

    if not 0 < len(name.strip()) <= _LONGEST_NAME:
        raise ValueError(name)
    return rf"\mathrm{{{''.join(map(escaped, printable(name)))}}}"


def _terms(latex: str) -> list[str]:
    """Split a sum before each of its signs."""
    cuts, depth = [0], 0
    for token in re.finditer(
        r"\\mathrm{(?:\\.|{\\wedge}|[^}])*}|\\left\||\\right\||[{}()]| [-+] ", latex
    ):
        depth += (token[0] in ("{", "(", r"\left|")) - (token[0] in ("}", ")", r"\right|"))
        if depth == 0 and token[0] in (" + ", " - "):
            cuts.append(token.start())
    parts = [latex[start:end] for start, end in zip(cuts, [*cuts[1:], None], strict=True)]
    return [parts[0], *(rf"{part[1]}\:{part[3:]}" for part in parts[1:])]


@lru_cache(maxsize=256)
def _picture(latex: str) -> Term:
    outline = TextPath((0, 0), f"${latex}$", _EM, FontProperties(math_fontfamily="stix"))
    points, codes = (np.asarray(outline.vertices) * (1, -1)).round(), np.asarray(outline.codes)
    points, codes = points[codes != Path.CLOSEPOLY].astype(int), codes[codes != Path.CLOSEPOLY]
    (left, top), (right, bottom) = points.min(axis=0) - 4, points.max(axis=0) + 4
    # A command holds until the next, but for a move.
    starts = np.append(True, codes[1:] != codes[:-1]) | (codes == Path.MOVETO)
    path = "".join(
        f"{_COMMANDS[code] if start else ' '}{x} {y}"
        for code, start, (x, y) in zip(codes.tolist(), starts, points.tolist(), strict=True)
    )
    box = f"{left} {top} {right - left} {bottom - top}"
    svg = f'<svg xmlns="{NAMESPACE}" viewBox="{box}"><path fill="{_INK}" d="{path}"/></svg>'
    return Term(as_address(svg), float(right - left) / _EM, float(bottom) / _EM)
