"""Expression trees, their values, and their form as nested lists."""

from __future__ import annotations

import math
import statistics
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from types import NoneType
from typing import Any

import numpy as np

from pystrech._errors import InputError
from pystrech._formula.operators import NAMED, OPERATORS
from pystrech._formula.operators import Array as Array
from pystrech._limits import MAX_FORMULA_DEPTH

# Among the columns that a tree is evaluated on, the key of each row's group, counted from 0.
GROUP = -1


@dataclass(frozen=True, slots=True)
class Function:
    """A user's function. In ``body``, column 0 is the first argument."""

    name: str
    arguments: tuple[str, ...]
    body: Tree

    def to_data(self) -> dict[str, Any]:
        """Return what the engine takes."""
        return {"name": self.name, "arity": len(self.arguments), "body": self.body.to_data()}


@dataclass(frozen=True, slots=True)
class Tree:
    """An operator or a ``call`` of a user's function, with its children, or a leaf.

    The leaves are ``x`` (a column), ``const`` (fitted, perhaps with a standard error
    and the user's name for it), ``number`` (exact) and ``pi``. A constant that differs
    by group has ``values`` and ``errors`` for each, and ``value`` is a typical one.
    """

    op: str
    children: tuple[Tree, ...] = ()
    column: int = 0
    value: float = 0.0
    error: float | None = None
    name: str | None = None
    function: Function | None = None
    values: tuple[float, ...] = ()
    errors: tuple[float | None, ...] = ()

    def walk(self) -> Iterator[Tree]:
        """Yield every node, parents first and left to right."""
        yield self
        for child in self.children:
            yield from child.walk()

    def walk_all(self) -> Iterator[Tree]:
        """Yield every node, and those of the functions that are called."""
        for tree in (self, *(function.body for function in self.functions.values())):
            yield from tree.walk()

    @property
    def functions(self) -> dict[str, Function]:
        """The user's functions that the tree needs, each after those that it calls."""
        found: dict[str, Function] = {}
        for node in self.walk():
            if node.function and node.function.name not in found:
                found |= {**node.function.body.functions, node.function.name: node.function}
        return found

    @property
    def called(self) -> set[str]:
        """The names that stand before a bracket, in the tree or in its functions."""
        return {node.op for node in self.walk_all() if node.op in NAMED} | set(self.functions)

    @property
    def size(self) -> int:
        return sum(1 for _ in self.walk())

    @property
    def depth(self) -> int:
        return max((child.depth + 1 for child in self.children), default=0)

    @property
    def columns(self) -> set[int]:
        return {node.column for node in self.walk() if node.op == "x"}

    @property
    def constants(self) -> list[Tree]:
        return [node for node in self.walk() if node.op == "const"]

    @property
    def grouped(self) -> bool:
        """Whether any constant differs by group."""
        return any(node.values for node in self.walk())

    @property
    def inputs(self) -> set[int]:
        """The keys that `evaluate` needs: the columns, and perhaps `GROUP`."""
        return self.columns | ({GROUP} if self.grouped else set())

    def at(self, path: Sequence[int]) -> Tree | None:
        """Return the node that these children lead to, if there is one."""
        if not path:
            return self
        return self.children[path[0]].at(path[1:]) if 0 <= path[0] < len(self.children) else None

    def map_leaves(self, op: str, change: Callable[[Tree], Tree]) -> Tree:
        """Return a copy with ``change`` applied to the ``op`` leaves, left to right."""
        if self.op == op:
            return change(self)
        children = tuple(child.map_leaves(op, change) for child in self.children)
        return replace(self, children=children)

    def evaluate(self, columns: Mapping[int, Array], rows: int) -> Array:
        """Return the value on each row: NaN outside an operator's domain."""
        values = np.empty(rows)
        with np.errstate(all="ignore"):
            values[:] = self._values(columns)
        return values

    def _values(self, columns: Mapping[int, Array]) -> Array:
        if self.op == "x":
            return columns[self.column]
        if self.values:
            return np.array(self.values)[columns[GROUP].astype(np.intp)]
        if not self.children:
            return np.asarray(math.pi if self.op == "pi" else self.value)
        operands = [child._values(columns) for child in self.children]
        if self.function:
            return self.function.body._values(dict(enumerate(operands)))
        return OPERATORS[self.op](*operands)

    def to_data(self) -> list[Any]:
        """Return the nested lists that the engine and saved models use."""
        if self.op == "x":
            return ["x", self.column]
        if self.values:
            return ["grouped", list(self.values), list(self.errors)]
        if self.op in ("const", "number"):
            return [self.op, self.value, *([] if self.error is None else [self.error])]
        name = [self.function.name] if self.function else []
        return [self.op, *name, *(child.to_data() for child in self.children)]


def number(value: float) -> Tree:
    """Return an exact number."""
    return Tree("number", value=float(value))


def negate(tree: Tree) -> Tree:
    """Return ``-tree``; there is no operator for negation."""
    return Tree("*", (number(-1), tree))


def is_negation(tree: Tree) -> bool:
    """Tell whether ``tree`` is -1 times its right child."""
    return tree.op == "*" and tree.children[0] == number(-1)


def expand_circle(tree: Tree) -> Tree:
    """Spell ``circle(u)`` as ``sqrt(1 - u**2)``, which every language knows."""
    square = Tree("pow", (tree.children[0], number(2)))
    return Tree("sqrt", (Tree("-", (number(1), square)),))


def with_names(tree: Tree, names: Sequence[str]) -> Tree:
    """Name the constants from the left. One that differs by group needs a name in any case."""
    count = iter(range(len(tree.constants)))

    def named(leaf: Tree) -> Tree:
        k = next(count)
        return replace(leaf, name=names[k] if names else f"c{k + 1}" if leaf.values else None)

    return tree.map_leaves("const", named)


def of_group(tree: Tree, group: int) -> Tree:
    """Return the formula of the group at this position."""
    return tree.map_leaves(
        "const", lambda leaf: Tree("const", value=leaf.values[group]) if leaf.values else leaf
    )


def groups_as_columns(tree: Tree, width: int) -> tuple[Tree, dict[str, Tree]]:
    """Turn the constants that differ by group into further columns, and return them by name."""
    leaves = {leaf.name or "": leaf for leaf in tree.constants if leaf.values}
    columns = {name: Tree("x", column=j) for j, name in enumerate(leaves, width)}
    return tree.map_leaves("const", lambda c: columns[c.name or ""] if c.values else c), leaves


def tree_from_data(
    data: Any,
    columns: int,
    functions: Mapping[str, Function] | None = None,
    groups: int = 0,
    depth: int = 0,
) -> Tree:
    """Check nested lists over ``columns`` columns and ``groups``, which may call ``functions``."""

    def read(children: list[Any]) -> tuple[Tree, ...]:
        return tuple(tree_from_data(c, columns, functions, groups, depth + 1) for c in children)

    if depth > MAX_FORMULA_DEPTH:
        raise InputError(f"a formula is nested more than {MAX_FORMULA_DEPTH} levels deep")
    match data:
        case ["pi"]:
            return Tree("pi")
        case ["x", column] if type(column) is int and 0 <= column < columns:
            return Tree("x", column=column)
        case ["const" | "number" as op, value] if _is_finite(value):
            return Tree(op, value=float(value))
        case ["const", value, int() | float() | None as error] if _is_finite(value):
            known = error is not None and _is_finite(error)
            return Tree("const", value=float(value), error=float(error or 0) if known else None)
        case ["grouped", list() | np.ndarray() as values, list() | np.ndarray() as errors]:
            values, errors = (v if isinstance(v, list) else v.tolist() for v in (values, errors))
            sound = all(map(_is_finite, values)) and {*map(type, errors)} <= {int, float, NoneType}
            if sound and len(values) == len(errors) == groups > 0:
                own = tuple(map(float, values))
                spreads = tuple(float(error) if _is_finite(error) else None for error in errors)
                return Tree("const", value=statistics.median_low(own), values=own, errors=spreads)
        case ["call", str(name), *children] if functions and name in functions:
            if len(children) == len(functions[name].arguments):
                return Tree("call", read(children), function=functions[name])
        case [str(op), *children] if op in OPERATORS and len(children) == OPERATORS[op].arity:
            return Tree(op, read(children))
    raise InputError(f"{data!r:.60} is not a node of a formula")


def _is_finite(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= sys.float_info.max
