"""Export a tree as the source of a stand-alone Python or Julia function."""

import json
import re
from collections.abc import Sequence

from pystrech._formula.infix import Piece, Printer
from pystrech._formula.legend import BARE, Legend
from pystrech._formula.names import RESERVED, is_python_name
from pystrech._formula.scope import Main, Scope, called_operators
from pystrech._formula.tree import Tree
from pystrech._knowledge.groups import Label

_JULIA_WORDS = (
    "baremodule begin break catch ccall cglobal const continue do else elseif end export false "
    "finally for function global if import in isa let local macro module quote return struct "
    "true try using where while abstract mutable primitive"
)
_JULIA_RESERVED = RESERVED | set(_JULIA_WORDS.split())


def python_source(tree: Tree, names: Sequence[str], legend: Legend = BARE) -> str:
    """Return a module defining ``formula``, with one argument for each column, and the group."""
    helpers = {"float64", *(("take", "vectorize") if tree.grouped else ())}
    scope = Scope(tree, lambda name: is_python_name(name) and name not in helpers, Printer)
    main = scope.main(names)
    imports = {"numpy": {*helpers, *{node.op for node in tree.walk_all() if node.op == "pi"}}}
    for operator in called_operators(tree):
        module, _, name = operator.python.rpartition(".")
        alias = "" if name == operator.name else f" as {operator.name}"
        imports.setdefault(module, set()).add(name + alias)
    steps = [f"{argument} = float64({argument})" for argument in main.used]
    if main.values:
        positions = {label: k for k, label in enumerate(legend.groups)}
        steps.append(f'{main.group} = vectorize({positions}.__getitem__, "i")({main.group})')
        steps += [f"{c} = take({list(values)}, {main.group})" for c, values in main.values.items()]
    lines = [
        *(f"from {module} import {', '.join(sorted(imports[module]))}" for module in imports),
        "\n",
        *(
            f"def {f}({', '.join(own)}):\n    return {body}\n\n"
            for f, own, body in scope.definitions()
        ),
        f"def {_heading(main)}:",
        *(f"    # {line}" for line in legend.remarks(tree, names, main.arguments, main.spelling)),
        *(f"    {step}" for step in steps),
        f"    return {main.body}\n",
    ]
    return "\n".join(lines)


def julia_source(tree: Tree, names: Sequence[str], legend: Legend = BARE) -> str:
    """Return a scalar function ``formula``, with one argument for each column, and the group.

    What it needs is defined inside it, where it cannot clash with a name of Base or a package.
    """
    helpers = [operator.julia for operator in called_operators(tree) if operator.julia]
    words = [*re.findall(r"\w{2,}", " ".join(helpers)), *["Dict"] * tree.grouped]
    scope = Scope(tree, lambda name: _is_julia_name(name) and name not in words, _JuliaPrinter)
    main = scope.main(names)
    steps = [f"{f}({', '.join(own)}) = {body}" for f, own, body in scope.definitions()]
    steps += [f"{argument} = float({argument})" for argument in main.used]
    if main.values:
        pairs = (f"{_julia_label(label)} => {k}" for k, label in enumerate(legend.groups, 1))
        steps.append(f"{main.group} = Dict({', '.join(pairs)})[{main.group}]")
        steps += [f"{name} = {list(values)}[{main.group}]" for name, values in main.values.items()]
    lines = [
        f"function {_heading(main)}",
        *(f"    # {line}" for line in legend.remarks(tree, names, main.arguments, main.spelling)),
        *(f"    {step}" for step in (*helpers, *steps)),
        f"    return {main.body}",
        "end\n",
    ]
    return "\n".join(lines)


def _heading(main: Main) -> str:
    return f"formula({', '.join([*main.arguments, *[main.group] * bool(main.values)])})"


def _julia_label(label: Label) -> str:
    return json.dumps(label, ensure_ascii=False).replace("$", "\\$")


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
