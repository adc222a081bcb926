"""How a tree's value moves when its constants do."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from pystrech._formula.operators import OPERATORS
from pystrech._formula.tree import GROUP, Array, Tree

# A value for each row, and its slope for each direction and row.
_Dual = tuple[Array, Array]
_FIXED = np.zeros((1, 1))


def slopes_along(tree: Tree, directions: Array, columns: Mapping[int, Array], rows: int) -> Array:
    """Return the derivative along each direction, on each row.

    A direction has a number for each constant, left to right, or one for each constant and row.
    The chain rule is used, since differences lose every digit where large terms cancel, as in a
    polynomial in Unix time.
    """
    inputs = {column: (values, _FIXED) for column, values in columns.items()}
    with np.errstate(all="ignore"):
        _, slopes = _dual(tree, inputs, iter(np.atleast_3d(directions).swapaxes(0, 1)))
    return (
        np.broadcast_to(slopes, (len(directions), rows)) if len(directions) else np.zeros((0, rows))
    )


def _dual(tree: Tree, inputs: Mapping[int, _Dual], steps: Iterator[Array]) -> _Dual:
    if tree.op == "x":
        return inputs[tree.column]
    if tree.values:
        groups = inputs[GROUP][0]
        return tree.evaluate({GROUP: groups}, len(groups)), next(steps)
    if not tree.children:
        return tree.evaluate({}, 1), next(steps) if tree.op == "const" else _FIXED
    operands: Sequence[_Dual] = [_dual(child, inputs, steps) for child in tree.children]
    if tree.function:
        return _dual(tree.function.body, dict(enumerate(operands)), steps)
    operator, values = OPERATORS[tree.op], [value for value, _ in operands]
    total = _FIXED
    for outer, (_, inner) in zip(operator.slopes(*values), operands, strict=True):
        # What does not move adds nothing, even under an infinite slope such as sqrt's at 0.
        total = total + np.where(inner == 0, 0.0, outer * inner)
    return operator(*values), total
