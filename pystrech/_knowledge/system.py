"""One coherent system of units for a fit, made of the user's own, and the way in and out of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from pystrech._formula.names import listed
from pystrech._formula.tree import Array, Tree, number
from pystrech._knowledge.units import Unit, product_text

_SI = {
    "mass": "kg",
    "length": "m",
    "time": "s",
    "current": "A",
    "temperature": "K",
    "substance": "mol",
    "luminosity": "cd",
}
_LEAF = Tree("x")


@dataclass(frozen=True)
class Conversion:
    """The engine's number is ``(the user's + offset) * factor``."""

    factor: float = 1.0
    offset: float = 0.0

    def inward(self, tree: Tree) -> Tree:
        """Return the engine's value as a formula of the user's."""
        return _scaled(Tree("+", (tree, number(self.offset))) if self.offset else tree, self.factor)

    def outward(self, tree: Tree) -> Tree:
        """Return the user's value as a formula of the engine's."""
        tree = _scaled(tree, 1 / self.factor)
        return Tree("-", (tree, number(self.offset))) if self.offset else tree

    def apply(self, values: Array | Sequence[float]) -> Array:
        """Convert the user's numbers, by the very arithmetic that formulas will show."""
        return self.inward(_LEAF).evaluate({0: np.asarray(values, dtype=float)}, len(values))

    def undo(self, value: float) -> float:
        return value / self.factor - self.offset

    @property
    def path(self) -> list[int]:
        """The children that lead from the root of ``outward(tree)`` to ``tree``."""
        node, path = self.outward(_LEAF), []
        while node.children:
            path.append(0 if node.children[0].columns else 1)
            node = node.children[path[-1]]
        return path


def _scaled(tree: Tree, factor: float) -> Tree:
    """Multiply or divide, by whichever number is shorter to write."""
    if math.isclose(factor, 1, rel_tol=1e-13):
        return tree
    if math.isclose(factor, math.pi / 180, rel_tol=1e-13):
        return Tree("/", (Tree("*", (tree, Tree("pi"))), number(180)))
    if math.isclose(factor, 180 / math.pi, rel_tol=1e-13):
        return Tree("/", (Tree("*", (tree, number(180))), Tree("pi")))
    times, over = (f"{value:.13e}" for value in (factor, 1 / factor))
    lengths = [len(text.partition("e")[0].rstrip("0")) for text in (times, over)]
    if (lengths[0], factor < 1) < (lengths[1], factor > 1):
        return Tree("*", (number(float(times)), tree))
    return Tree("/", (tree, number(float(over))))


class System:
    """The target's unit, and each column's whose dimension is new, are the system's basis.

    So few columns need converting, and constants come out in units that the user knows.
    """

    def __init__(self, columns: Sequence[Unit], target: Unit) -> None:
        self._units = [*columns, target]
        present = dict.fromkeys(name for unit in self._units for name in unit.dimension)
        self.axes = [*(n for n in _SI if n in present), *(n for n in present if n not in _SI)]
        self.axes = self.axes or ["length"]
        self.dimensions = np.array([self._vector(unit) for unit in self._units])
        columns = sorted(columns, key=lambda unit: not math.isclose(unit.scale, 1))
        self._choose_basis([target, *columns])
        # Plain units go first where others would leave a column in something like bar**(1/3).
        if any((self._powers(vector) % 1).any() for vector in self.dimensions):
            columns.sort(key=lambda unit: np.abs(self._vector(unit)).sum())
            self._choose_basis([target, *columns])
        *self.columns, self.target = (
            Conversion(unit.scale / self.scale(self._vector(unit)), unit.offset)
            for unit in self._units
        )

    def scale(self, dimension: Array) -> float:
        """Return the size in SI of the system's unit of this dimension."""
        powers = zip(self._basis, self._powers(dimension), strict=True)
        with np.errstate(all="ignore"):
            return float(np.prod([np.float64(unit.scale) ** power for unit, power in powers]))

    def unit_text(self, dimension: Array) -> str:
        """Return the simplest name of the system's unit of this dimension."""
        own: dict[str, float] = {}
        for unit, power in zip(self._basis, self._powers(dimension), strict=True):
            for symbol, inner in unit.symbols.items():
                own[symbol] = own.get(symbol, 0.0) + power * inner
        names, scale = [own], self.scale(dimension)
        if dimension.any():
            names += [
                {symbol: sign * power for symbol, power in unit.symbols.items()}
                for unit, vector in zip(self._units, self.dimensions, strict=True)
                for sign in (1, -1)
                if np.array_equal(sign * vector, dimension)
                and math.isclose(unit.scale**sign, scale)
            ]
        if math.isclose(scale, 1) and set(self.axes) <= set(_SI):
            names.append({_SI[n]: power for n, power in zip(self.axes, dimension, strict=True)})
        tidy = [
            {s: round(float(p), 11) for s, p in name.items() if abs(p) > 1e-9} for name in names
        ]
        return product_text(min(tidy, key=_intricacy))

    def missing_dimension(self) -> str | None:
        """Name the fewest base dimensions that the inputs lack to make up the target's."""
        inputs, target = self.dimensions[:-1], self.dimensions[-1]
        # Those that no input has at all are the plainest explanation, and then the target's own.
        order = sorted(range(len(target)), key=lambda k: (inputs[:, k].any(), not target[k]))
        for count in range(len(order) + 1):
            for added in combinations(order, count):
                if _spans(np.vstack([inputs, np.eye(len(target))[list(added)]]).T, target):
                    return listed([self.axes[k] for k in sorted(added)]) if added else None
        return None

    def for_user(self, tree: Tree) -> Tree:
        """Return the engine's formula as one that takes and gives the table's own numbers."""
        return self.target.outward(tree.map_leaves("x", lambda x: self.columns[x.column].inward(x)))

    def for_engine(self, tree: Tree) -> Tree:
        """Undo `for_user`. Where a conversion is not written out, its inverse is."""

        def bare(node: Tree) -> Tree:
            if len(columns := node.columns) == 1:
                leaf = Tree("x", column=min(columns))
                if node == self.columns[leaf.column].inward(leaf):
                    return leaf
            if node.op == "x":
                return self.columns[node.column].outward(node)
            return replace(node, children=tuple(map(bare, node.children)))

        inner = tree.at(self.target.path)
        if inner is not None and self.target.outward(inner) == tree:
            return bare(inner)
        return self.target.inward(bare(tree))

    def _choose_basis(self, units: Sequence[Unit]) -> None:
        self._basis: list[Unit] = []
        for unit in units:
            if not _spans(self._matrix(), self._vector(unit)):
                self._basis.append(unit)

    def _vector(self, unit: Unit) -> Array:
        return np.array([unit.dimension.get(axis, 0.0) for axis in self.axes])

    def _matrix(self) -> Array:
        return np.reshape([self._vector(unit) for unit in self._basis], (-1, len(self.axes))).T

    def _powers(self, dimension: Array) -> Array:
        powers = np.linalg.lstsq(self._matrix(), dimension, rcond=None)[0].astype(float)
        return np.where(
            np.abs(12 * powers - np.round(12 * powers)) < 1e-9, np.round(12 * powers) / 12, powers
        )


def _spans(columns: Array, vector: Array) -> bool:
    weights = np.linalg.lstsq(columns, vector, rcond=None)[0]
    return bool(np.allclose(columns @ weights, vector, atol=1e-9, rtol=0))


def _intricacy(powers: dict[str, float]) -> tuple[int, float, int]:
    sizes = [abs(power) for power in powers.values()]
    return sum(not size.is_integer() for size in sizes), sum(sizes), len(sizes)
