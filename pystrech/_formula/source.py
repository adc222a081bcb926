"""Export a tree as the source of a stand-alone Python or Julia function."""

import re
from collections.abc import Sequence

from pystrech._formula.infix import Piece, Printer
from pystrech._formula.names import RESERVED, identifiers, is_python_name
from pystrech._formula.tree import Tree

_JULIA_WORDS = (
    "baremodule begin break catch ccall cglobal const continue do else elseif end export false "
    "finally for function global if import in isa let local macro module quote return struct "
    "true try using where while abstract mutable primitive"
)
_JULIA_RESERVED = RESERVED | set(_JULIA_WORDS.split())


def python_source(tree: Tree, names: Sequence[str]) -> str:
    """Return a module defining ``formula``, with one argument for each column."""
    arguments = identifiers(names, lambda name: is_python_name(name) and name != "float64")
    needed = {"sqrt" if node.op == "circle" else node.op for node in tree.walk()} & RESERVED
    used = [arguments[column] for column in sorted(tree.columns)]
    lines = [
        f"from numpy import {', '.join(sorted({*needed, 'float64'}))}\n\n",
        f"def formula({', '.join(arguments)}):",
        *_legend(arguments, names),
        *(f"    {argument} = float64({argument})" for argument in used),
        f"    return {Printer(arguments).print(tree)}\n",
    ]
    return "\n".join(lines)


def julia_source(tree: Tree, names: Sequence[str]) -> str:
    """Return a scalar function ``formula``, with one argument for each column."""
    arguments = identifiers(names, _is_julia_name)
    used = [arguments[column] for column in sorted(tree.columns)]
    lines = [
        f"function formula({', '.join(arguments)})",
        *_legend(arguments, names),
        *(f"    {argument} = float({argument})" for argument in used),
        f"    return {_JuliaPrinter(arguments).print(tree)}",
        "end\n",
    ]
    return "\n".join(lines)


def _legend(arguments: Sequence[str], names: Sequence[str]) -> list[str]:
    pairs = zip(arguments, names, strict=True)
    return [f"    # {argument}: {name!r}" for argument, name in pairs if argument != name]


def _is_julia_name(name: str) -> bool:
    # Julia reads the open e as an epsilon, and a name of underscores cannot be read at all.
    return (
        name not in _JULIA_RESERVED
        and name not in ("float", "")
        and not name[0].isdigit()
        and all(c in "_0123456789" or (c.isalpha() and is_python_name(f"{c}_")) for c in name)
        and "\N{LATIN SMALL LETTER OPEN E}" not in name
        and name.strip("_") != ""
    )


class _JuliaPrinter(Printer):
    """Numbers are floats, since integers overflow; whole powers stay whole, for speed."""

    def literal(self, leaf: Tree) -> Piece:
        return super().literal(Tree("const", value=leaf.value))

    def power(self, base: Piece, exponent: Piece, sign: str = "^") -> Piece:
        if re.fullmatch(r"-?[0-9]\.0", exponent.text):
            exponent = exponent._replace(text=exponent.text.removesuffix(".0"))
        return super().power(base, exponent, sign)
