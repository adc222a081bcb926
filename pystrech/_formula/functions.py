"""Users' own functions: reading their definitions, and writing them out again."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from pystrech._checks import refusal
from pystrech._errors import InputError
from pystrech._formula.infix import Printer
from pystrech._formula.names import is_python_name
from pystrech._formula.operators import OPERATORS
from pystrech._formula.parser import parse_body
from pystrech._formula.tree import Function, Tree
from pystrech._limits import MAX_FUNCTION_SIZE, MAX_FUNCTIONS

_DEFINITION = re.compile(r"([^()=]*)\(([^()=]*)\)\s*=(.*)", re.DOTALL)
_EXAMPLE = "'sat(u) = u/(1 + u)'"


def read_functions(definitions: Any) -> dict[str, Function]:
    """Return the functions that the texts define, by name. Each may call earlier ones."""
    functions: dict[str, Function] = {}
    if definitions is None:
        return functions
    if isinstance(definitions, str | Mapping) or not isinstance(definitions, Iterable):
        raise refusal("functions", f"a list such as [{_EXAMPLE}]", definitions)
    for text in definitions:
        if not isinstance(text, str) or not (match := _DEFINITION.fullmatch(text)):
            raise refusal("functions", f"written like {_EXAMPLE}", text)
        name, arguments = match[1].strip(), tuple(part.strip() for part in match[2].split(","))
        check_heading(name, arguments)
        try:
            body = parse_body(match[3], arguments, functions)
        except InputError as error:
            raise InputError(f"function {name!r:.40}: {error}") from None
        define(functions, Function(name, arguments, body))
    return functions


def check_heading(name: str, arguments: tuple[str, ...]) -> None:
    """Refuse a name or arguments that a formula could not hold."""
    if name in OPERATORS or name in ("pi", "π"):
        raise InputError(f"function {name!r} is built in; choose another name")
    if not is_python_name(name):
        raise InputError(f"function {name!r:.40}: its name must be one word, and no Python keyword")
    if len(arguments) not in (1, 2) or arguments == ("",):
        raise InputError(f"function {name!r:.40} must have one or two arguments")
    for argument in arguments:
        if not argument.isidentifier() or argument == "pi":
            raise InputError(f"function {name!r:.40}: {argument!r:.40} cannot name an argument")
    if len(set(arguments)) < len(arguments):
        raise InputError(f"function {name!r:.40} has two arguments of one name")


def define(functions: dict[str, Function], function: Function) -> None:
    """Add a function to those before it. Defining one again in the same way does no harm."""
    name, body = function.name, function.body
    if name in functions:
        if functions[name].body.to_data() != body.to_data():
            raise InputError(
                f"function {name!r:.40} is defined in two ways: "
                f"{definition(functions[name]):.80} and {definition(function):.80}"
            )
        return
    if unused := [a for j, a in enumerate(function.arguments) if j not in body.columns]:
        raise InputError(f"function {name!r:.40} does not use its argument {unused[0]!r:.40}")
    if body.constants:
        raise InputError(f"function {name!r:.40} holds a fitted constant")
    if _written_size(body, [1, 1]) > MAX_FUNCTION_SIZE:
        raise InputError(
            f"function {name!r:.40}, written out, has more than {MAX_FUNCTION_SIZE} nodes"
        )
    if len(functions) == MAX_FUNCTIONS:
        raise InputError(f"there are more than {MAX_FUNCTIONS} functions")
    functions[name] = function


def _written_size(tree: Tree, argument_sizes: list[int]) -> int:
    """Count the nodes with every call written out, which can double with each definition."""
    if tree.op == "x":
        return argument_sizes[tree.column]
    sizes = [_written_size(child, argument_sizes) for child in tree.children]
    return 1 + (_written_size(tree.function.body, sizes) if tree.function else sum(sizes))


def definition(function: Function) -> str:
    """Return the text that defines a function."""
    body = Printer(function.arguments).print(function.body)
    return f"{function.name}({', '.join(function.arguments)}) = {body}"


def renamed(tree: Tree, names: Mapping[str, str]) -> Tree:
    """Return ``tree`` calling its functions by other names."""
    function = tree.function and replace(tree.function, name=names[tree.function.name])
    children = tuple(renamed(child, names) for child in tree.children)
    return replace(tree, function=function, children=children)
