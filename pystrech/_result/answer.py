"""A record read as formulas and tables: all that displays and plots need of a result."""

from __future__ import annotations

import math
from dataclasses import asdict, fields, replace
from typing import TYPE_CHECKING, Any, Self

from pystrech._arrays import Columns, Table
from pystrech._checks import whole
from pystrech._errors import InputError
from pystrech._formula.functions import definition
from pystrech._formula.infix import Printer
from pystrech._formula.names import identifiers_beside, quoted
from pystrech._formula.tree import Array, Tree, tree_from_data
from pystrech._result.record import Record, Setup, Step, Summary

if TYPE_CHECKING:
    import pandas as pd


class Answer(Summary):
    """The part of `Result` that neither draws, exports nor saves."""

    def __init__(self, record: Record) -> None:
        super().__init__(**_summary(record))
        self._record = record
        self._columns = Columns(record.feature_names, record.named_features)
        self._functions = record.read_functions()
        self._trees = [self._read(candidate.tree) for candidate in record.front]
        trees = [*self._trees, *(self._read(step.tree) for step in record.trace)]
        called = {name for tree in trees for name in tree.called}
        self._identifiers = identifiers_beside(record.feature_names, called)
        self._tree = self._trees[record.chosen]
        if names := list(reversed(record.parameters)):
            self._tree = self._tree.map_leaves("const", lambda c: replace(c, name=names.pop()))

    @property
    def expression(self) -> str:
        """The chosen formula in Python's syntax, at full precision; see `symbols`."""
        return Printer(self._identifiers).print(self._tree)

    @property
    def symbols(self) -> dict[str, str]:
        """Each column's identifier in `expression`: its name, wherever Python allows."""
        return dict(zip(self.feature_names, self._identifiers, strict=True))

    @property
    def functions(self) -> list[str]:
        """The definitions of the user's own functions, as `fit` takes them."""
        return list(map(definition, self._functions.values()))

    @property
    def size(self) -> int:
        """The number of nodes in the chosen formula."""
        return self._tree.size

    @property
    def train_mse(self) -> float:
        """The chosen formula's mean squared error on the training data."""
        error = self._record.front[self._record.chosen].train_mse
        return math.inf if error is None else error

    @property
    def validation_mse(self) -> float | None:
        """Its mean squared error on the validation data, if there were any."""
        return self._record.front[self._record.chosen].validation_mse

    @property
    def front(self) -> pd.DataFrame:
        """The best formulas by size: expression, size, train_mse, validation_mse, chosen."""
        frame = _frame(self._front_rows()).astype({"train_mse": float, "validation_mse": float})
        return frame.drop(columns=[] if frame["validation_mse"].count() else ["validation_mse"])

    @property
    def constants(self) -> pd.DataFrame:
        """The fitted constants, indexed by name: value and standard_error."""
        columns = ["name", "value", "standard_error"]
        return _frame(self._constant_rows(), columns).set_index("name").astype(float)

    @property
    def trace(self) -> pd.DataFrame:
        """STreCH's iterations, like the paper's progress table; empty for other methods."""
        columns = ["expression" if f.name == "tree" else f.name for f in fields(Step)]
        return _frame(self._trace_rows(), columns)

    @property
    def setups(self) -> pd.DataFrame:
        """How each set-up of a portfolio ended; empty without a portfolio."""
        return _frame(list(map(asdict, self._record.setups)), [f.name for f in fields(Setup)])

    def predict(self, X: Any) -> Array:
        """Evaluate the chosen formula on each row, giving NaN where it is undefined.

        A data frame or dict is matched by column name and needs only the columns that
        the formula uses. An array must have the training data's columns, in order.
        """
        table = Table(X, "X")
        positions = self._columns.locate(sorted(self._tree.columns), table.columns, "X")
        return self._tree.evaluate({j: table.column(k) for j, k in positions.items()}, table.rows)

    def select(self, index: int | None = None, *, size: int | None = None) -> Self:
        """Return a result that chooses another formula of `front`.

        Give its row, or ``size`` for the most accurate one of at most that many nodes.
        `lead` and `convincing` judged the fit's own choice, and become None.
        """
        if (index is None) == (size is None):
            raise InputError("select takes either a row of the front or size=")
        count = len(self._trees)
        if size is not None:
            most = whole(min(tree.size for tree in self._trees))("size", size)
            front = self.front
            index = int(front["train_mse"][front["size"] <= most].fillna(math.inf).idxmin())
        row = whole(-count, count - 1)("the row of the front", index) % count
        if row == self._record.chosen:
            return self
        return type(self)(
            replace(self._record, chosen=row, parameters=[], lead=None, convincing=None)
        )

    def text(self, digits: int | None = 6) -> str:
        """Return the formula for reading, in the columns' exact names, rounded to ``digits``.

        A name that is not one word stands in backticks, which `refit` reads too.
        """
        return Printer(list(map(quoted, self.feature_names)), check_digits(digits)).print(
            self._tree
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes as strict JSON data; a table becomes a list of rows."""
        front = self._front_rows()
        chosen = {k: v for k, v in front[self._record.chosen].items() if k != "chosen"}
        return {
            **chosen,
            **_summary(self),
            "feature_names": list(self.feature_names),
            "symbols": self.symbols,
            "functions": self.functions,
            "constants": self._constant_rows(),
            "front": front,
            "trace": self._trace_rows(),
            "setups": list(map(asdict, self._record.setups)),
        }

    def _read(self, data: list[Any]) -> Tree:
        return tree_from_data(data, len(self.feature_names), self._functions)

    def _front_rows(self) -> list[dict[str, Any]]:
        return [
            {
                "expression": Printer(self._identifiers).print(tree),
                "size": tree.size,
                "train_mse": candidate.train_mse,
                "validation_mse": candidate.validation_mse,
                "chosen": row == self._record.chosen,
            }
            for row, (tree, candidate) in enumerate(
                zip(self._trees, self._record.front, strict=True)
            )
        ]

    def _constant_rows(self) -> list[dict[str, Any]]:
        leaves = {c.name or f"c{k}": c for k, c in enumerate(self._tree.constants, start=1)}
        return [{"name": n, "value": c.value, "standard_error": c.error} for n, c in leaves.items()]

    def _trace_rows(self) -> list[dict[str, Any]]:
        rows = list(map(asdict, self._record.trace))
        for row in rows:
            row["expression"] = Printer(self._identifiers).print(self._read(row.pop("tree")))
        return rows


def _summary(source: Summary) -> dict[str, Any]:
    return {field.name: getattr(source, field.name) for field in fields(Summary)}


def check_digits(digits: int | None) -> int | None:
    return None if digits is None else whole(1, 17)("digits", digits)


def _frame(rows: list[dict[str, Any]], columns: list[str] | None = None) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(rows, columns=columns)
