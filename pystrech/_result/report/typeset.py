"""Formulas as pictures, which look the same with any browser and any fonts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from xml.etree import ElementTree

import ziamath
from latex2mathml.converter import convert

from pystrech._formula.infix import Binding, Piece
from pystrech._formula.latex import LatexPrinter
from pystrech._formula.names import printable
from pystrech._formula.tree import Tree
from pystrech._result.report.svg import as_address

_EM = 20
_INK = "#14202e"
_MOST_NODES = 200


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


@dataclass(frozen=True)
class _Printer(LatexPrinter):
    """Keeps names from the LaTeX parser: each stands as its position in ``set_apart``."""

    set_apart: list[str] = field(default_factory=list)

    def variable(self, name: str) -> Piece:
        if re.fullmatch(r"[A-Za-z][0-9]*", name):
            return super().variable(name)
        self.set_apart.append(printable(name))
        binding = Binding.ATOM if name.isidentifier() else Binding.POWER
        mark = rf"\text{{@{len(self.set_apart) - 1}}}"
        return Piece(mark, Binding.SUM if re.search(r"[-+]", name) else binding)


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
    if tree.size > _MOST_NODES:
        return Typeset(text, [])
    printer = _Printer(names, digits, named=named)
    parts = _terms(printer.print(tree))
    if target is not None:
        parts.insert(0, printer.variable(target).text + " = {}")
    terms = [_picture(part, tuple(printer.set_apart)) for part in parts]
    return Typeset(text, [term for term in terms if term] if all(terms) else [])


def _terms(latex: str) -> list[str]:
    """Split a sum before each of its signs."""
    cuts, depth = [0], 0
    for token in re.finditer(r"\\left|\\right|\\.|[{}]| [-+] ", latex):
        depth += (token[0] in ("{", r"\left")) - (token[0] in ("}", r"\right"))
        if depth == 0 and token[0] in (" + ", " - "):
            cuts.append(token.start())
    parts = [latex[start:end] for start, end in zip(cuts, [*cuts[1:], None], strict=True)]
    return [parts[0], *(rf"{part[1]} \: {part[3:]}" for part in parts[1:])]


@lru_cache(maxsize=256)
def _picture(latex: str, names: tuple[str, ...]) -> Term | None:
    """Return None if the font lacks a letter of some name."""
    mathml = ElementTree.fromstring(convert(latex, display="block"))
    letters = ""
    for element in mathml.iter():
        if element.tag.endswith("mtext") and (mark := re.fullmatch(r"@(\d+)", element.text or "")):
            element.text = names[int(mark[1])] or " "
        if element.tag.endswith("mtext"):
            letters += element.text or ""
    mathml.set("mathcolor", _INK)
    math = ziamath.Math(mathml, size=_EM)
    if not all(math.font.glyphindex(letter) for letter in letters):
        return None
    svg = math.svgxml()
    _, top, width, height = map(float, svg.attrib["viewBox"].split())
    address = as_address(ElementTree.tostring(svg, encoding="unicode"))
    return Term(address, width / _EM, (top + height) / _EM)
