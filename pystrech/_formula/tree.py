"""Expression trees, their operators, and their form as nested lists."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pystrech._errors import InputError
from pystrech._limits import MAX_FORMULA_DEPTH

Array: TypeAlias = NDArray[np.float64]


def _power(base: Array, exponent: Array) -> Array:
    # IEEE's pow would turn NaN**0 and 1**NaN into 1, hiding a domain error below it.
    undefined = np.isnan(base) | np.isnan(exponent) | ((base == 0) & (exponent < 0))
    return np.where(undefined, np.nan, np.power(base, exponent))


BINARY: dict[str, Callable[[Array, Array], Array]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": lambda a, b: np.where(b == 0, np.nan, a / b),
    "pow": _power,
}
UNARY: dict[str, Callable[[Array], Array]] = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": lambda a: np.where(a == 0, np.nan, np.log(a)),
    "sin": np.sin,
    "cos": np.cos,
    "circle": lambda a: np.sqrt(1 - a * a),
}
_ARITY = dict.fromkeys(UNARY, 1) | dict.fromkeys(BINARY, 2)


@dataclass(frozen=True, slots=True)
class Tree:
    """An operator with its children, or a leaf.

    The leaves are ``x`` (a column), ``const`` (fitted, perhaps with a standard error
    and the user's name for it), ``number`` (exact) and ``pi``.
    """

    op: str
    children: tuple[Tree, ...] = ()
    column: int = 0
    value: float = 0.0
    error: float | None = None
    name: str | None = None

    def walk(self) -> Iterator[Tree]:
        """Yield every node, parents first and left to right."""
        yield self
        for child in self.children:
            yield from child.walk()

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
        if not self.children:
            return np.asarray(math.pi if self.op == "pi" else self.value)
        operands = [child._values(columns) for child in self.children]
        return BINARY[self.op](*operands) if self.op in BINARY else UNARY[self.op](*operands)

    def to_data(self) -> list[Any]:
        """Return the nested lists that the engine and saved models use."""
        if self.op == "x":
            return ["x", self.column]
        if self.op in ("const", "number"):
            return [self.op, self.value, *([] if self.error is None else [self.error])]
        return [self.op, *(child.to_data() for child in self.children)]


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


def tree_from_data(data: Any, columns: int, depth: int = 0) -> Tree:
    """Check nested lists over ``columns`` columns and return their tree."""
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
        case [str(op), *children] if len(children) == _ARITY.get(op):
            return Tree(op, tuple(tree_from_data(c, columns, depth + 1) for c in children))
    raise InputError(f"{data!r:.60} is not a node of a formula")


def _is_finite(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= sys.float_info.max
