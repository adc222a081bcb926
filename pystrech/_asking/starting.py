"""The formula that a fit starts from: text, an earlier result or a saved model."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeAlias

from pystrech._asking.data import Data
from pystrech._checks import refusal
from pystrech._formula.parser import parse
from pystrech._formula.tree import Tree
from pystrech._result import Result, load

Formula: TypeAlias = str | os.PathLike[str] | Result


def starting_tree(
    formula: Formula, role: str, data: Data, start: Mapping[str, float] | None = None
) -> Tree:
    """Return the formula's tree over the data's columns; ``start`` admits named parameters."""
    if isinstance(formula, str) and not formula.lower().endswith(".json"):
        return parse(formula, data.columns.names, start, data.functions)
    if isinstance(formula, str | os.PathLike):
        formula = load(formula)
    if not isinstance(formula, Result):
        raise refusal(role, "a formula's text, a Result or the path of a saved model", formula)
    positions = formula._columns.locate(sorted(formula._tree.columns), data.columns, "X")
    tree = formula._tree.map_leaves("x", lambda leaf: replace(leaf, column=positions[leaf.column]))
    return tree.map_leaves("const", lambda leaf: replace(leaf, error=None))
