"""The formula that a fit starts from: text, an earlier result or a saved model."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeAlias

from pystrech._asking.data import Data
from pystrech._checks import refusal
from pystrech._formula.infix import Printer
from pystrech._formula.names import quoted
from pystrech._formula.parser import parse
from pystrech._formula.tree import Tree
from pystrech._result import Result, load

Formula: TypeAlias = str | os.PathLike[str] | Result


def text_or_result(formula: Formula, role: str) -> str | Result:
    """Return a formula's text as it is, and load a saved model."""
    if isinstance(formula, str) and not formula.lower().endswith(".json"):
        return formula
    if isinstance(formula, str | os.PathLike):
        return load(formula)
    if not isinstance(formula, Result):
        raise refusal(role, "a formula's text, a Result or the path of a saved model", formula)
    return formula


def starting_tree(
    formula: Formula, role: str, data: Data, start: Mapping[str, float] | None = None
) -> Tree:
    """Return the formula's tree over the data's columns; ``start`` admits named parameters."""
    formula = text_or_result(formula, role)
    if isinstance(formula, str):
        return parse(formula, data.columns.names, start, data.functions)
    positions = formula._columns.locate(sorted(formula._tree.columns), data.columns, "X")
    tree = formula._tree.map_leaves("x", lambda leaf: replace(leaf, column=positions[leaf.column]))
    return tree.map_leaves("const", lambda leaf: replace(leaf, error=None, values=(), errors=()))


def as_written(formula: Formula, tree: Tree, data: Data) -> str:
    """Return the text or path that was given, or else the text of a result's tree."""
    if isinstance(formula, Result):
        return Printer(list(map(quoted, data.columns.names))).print(tree)
    return os.fspath(formula)
