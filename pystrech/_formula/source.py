"""Export a tree as the source of a stand-alone Python or Julia function."""

import re
from collections.abc import Callable, Iterator, Sequence

from pystrech._formula.functions import renamed
from pystrech._formula.infix import Piece, Printer
from pystrech._formula.names import RESERVED, identifiers, is_python_name
from pystrech._formula.operators import OPERATORS, Operator
from pystrech._formula.tree import Tree

_JULIA_WORDS = (
    "baremodule begin break catch ccall cglobal const continue do else elseif end export false "
    "finally for function global if import in isa let local macro module quote return struct "
    "true try using where while abstract mutable primitive"
)
_JULIA_RESERVED = RESERVED | set(_JULIA_WORDS.split())


def python_source(tree: Tree, names: Sequence[str]) -> str:
    """Return a module defining ``formula``, with one argument for each column."""
    scope = _Scope(tree, lambda name: is_python_name(name) and name != "float64", Printer)
    arguments = scope.variables(names)
    imports = {"numpy": {"float64", *{node.op for node in tree.walk_all() if node.op == "pi"}}}
    for operator in _operators(tree):
        module, _, name = operator.python.rpartition(".")
        alias = "" if name == operator.name else f" as {operator.name}"
        imports.setdefault(module, set()).add(name + alias)
    used = [arguments[column] for column in sorted(tree.columns)]
    lines = [
        *(f"from {module} import {', '.join(sorted(imports[module]))}" for module in imports),
        "\n",
        *(f"def {heading}:\n    return {body}\n\n" for heading, body in scope.definitions()),
        f"def formula({', '.join(arguments)}):",
        *_legend(arguments, names),
        *(f"    {argument} = float64({argument})" for argument in used),
        f"    return {scope.print(tree, arguments)}\n",
    ]
    return "\n".join(lines)


def julia_source(tree: Tree, names: Sequence[str]) -> str:
    """Return a scalar function ``formula``, with one argument for each column.

    What it needs is defined inside it, where it cannot clash with a name of Base or a package.
    """
    helpers = [operator.julia for operator in _operators(tree) if operator.julia]
    words = re.findall(r"\w{2,}", " ".join(helpers))
    scope = _Scope(tree, lambda name: _is_julia_name(name) and name not in words, _JuliaPrinter)
    arguments = scope.variables(names)
    used = [arguments[column] for column in sorted(tree.columns)]
    lines = [
        f"function formula({', '.join(arguments)})",
        *_legend(arguments, names),
        *(f"    {helper}" for helper in helpers),
        *(f"    {heading} = {body}" for heading, body in scope.definitions()),
        *(f"    {argument} = float({argument})" for argument in used),
        f"    return {scope.print(tree, arguments)}",
        "end\n",
    ]
    return "\n".join(lines)


class _Scope:
    """Names for a tree's functions and variables that a language allows, and that do not clash."""

    def __init__(self, tree: Tree, usable: Callable[[str], bool], printer: type[Printer]) -> None:
        self.functions, self.usable, self.printer = tree.functions, usable, printer
        spelled = identifiers(list(self.functions), lambda name: usable(name) and name != "formula")
        self.spelling = dict(zip(self.functions, spelled, strict=True))
        self.taken = {*spelled, *(operator.name for operator in _operators(tree))}

    def variables(self, names: Sequence[str]) -> tuple[str, ...]:
        return identifiers(names, lambda name: self.usable(name) and name not in self.taken)

    def print(self, tree: Tree, variables: Sequence[str]) -> str:
        return self.printer(variables).print(renamed(tree, self.spelling))

    def definitions(self) -> Iterator[tuple[str, str]]:
        for name, function in self.functions.items():
            arguments = self.variables(function.arguments)
            heading = f"{self.spelling[name]}({', '.join(arguments)})"
            yield heading, self.print(function.body, arguments)


def _operators(tree: Tree) -> list[Operator]:
    """Return the operators that the printed tree and its functions call by name."""
    names = {"sqrt" if name == "circle" else name for name in tree.called}
    return [operator for name, operator in OPERATORS.items() if name in names]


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
