"""The result of a fit: plain Python and NumPy, usable with no Julia."""

from __future__ import annotations

import math
import os
from dataclasses import asdict, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pystrech._arrays import Columns, Table, vector
from pystrech._checks import whole
from pystrech._errors import InputError
from pystrech._formula.infix import Printer
from pystrech._formula.latex import LatexPrinter
from pystrech._formula.names import identifiers, quoted
from pystrech._formula.source import julia_source, python_source
from pystrech._formula.tree import Array, Tree, tree_from_data
from pystrech._result import display, storage
from pystrech._result.record import Record, Setup, Step, Summary

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_Path = str | os.PathLike[str]


class Result(Summary):
    """The formulas that a fit found, one of which is chosen.

    Results come from `fit`, `refit` and `load`, and never change.

    Attributes
    ----------
    method : str
        "auto", "minlp", "strech" or "refit".
    status : str
        Why the run ended: "optimal" (proven), "converged" (by itself, nothing proven),
        "time_limit", "node_limit", "work_limit", "interrupted", "infeasible" or
        "engine_failed". A callback's results are "running".
    seconds : float
        The time of the run, without the engine's start-up.
    feature_names, target_name, rows
        The training data's column names and number of rows.
    lower_bound, nodes, certified_space
        SCIP's proven bound on the error, its count of branch-and-bound nodes, and the
        formulas that the bound covers; None where SCIP proved nothing.
    noise, noise_kind
        The standard deviation of the noise, "absolute" or "relative" to the target.
    lead, convincing
        By how many bits the formula beats the best different one, and whether the data
        support a law at all.
    work, bridge, backend
        The number of candidates examined, and the route taken to Julia and to SCIP.
    """

    def __init__(self, record: Record) -> None:
        super().__init__(**_summary(record))
        self._record = record
        self._columns = Columns(record.feature_names, record.named_features)
        self._identifiers = identifiers(record.feature_names)
        self._trees = [self._read(candidate.tree) for candidate in record.front]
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

    def select(self, index: int | None = None, *, size: int | None = None) -> Result:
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
        return Result(replace(self._record, chosen=row, parameters=[], lead=None, convincing=None))

    def text(self, digits: int | None = 6) -> str:
        """Return the formula for reading, in the columns' exact names, rounded to ``digits``.

        A name that is not one word stands in backticks, which `refit` reads too.
        """
        return Printer(list(map(quoted, self.feature_names)), _digits(digits)).print(self._tree)

    def latex(self, digits: int | None = 6) -> str:
        """Return the formula as LaTeX math, without dollars, rounded to ``digits``."""
        return LatexPrinter(self.feature_names, _digits(digits)).print(self._tree)

    def sympy(self) -> Any:
        """Return the formula as a SymPy expression in ``Symbol(name)`` of each column."""
        from pystrech._formula.symbolic import to_sympy

        return to_sympy(self._tree, self.feature_names)

    def python(self) -> str:
        """Return the source of a NumPy function ``formula`` of all columns, in order."""
        return python_source(self._tree, self.feature_names)

    def julia(self) -> str:
        """Return the source of a Julia function ``formula`` of all columns, in order."""
        return julia_source(self._tree, self.feature_names)

    def plot(self, X: Any = None, y: Any = None, *, path: _Path | None = None) -> Figure:
        """Draw error against size, the fit against the data, and the residuals.

        The data are ``X`` and ``y``, or else the training rows that the result keeps.
        The Matplotlib figure is saved to ``path`` if given, and else opened in pyplot.
        """
        from pystrech._result.plots import plot_fit

        if (X is None) != (y is None):
            raise InputError("plot takes both X and y, or neither")
        if X is None:
            sample = self._record.sample
            if sample is None:
                return plot_fit(self, None, path)
            columns = dict(zip(sample.columns, map(np.array, sample.X), strict=True))
            return plot_fit(self, (columns, np.array(sample.y)), path)
        table = Table(X, "X")
        positions = self._columns.locate(sorted(self._tree.columns), table.columns, "X")
        columns = dict(zip(positions, table.matrix(list(positions.values())).T, strict=True))
        return plot_fit(self, (columns, vector(Table(y, "y"), table)), path)

    def plot_tree(self, *, path: _Path | None = None) -> Figure:
        """Draw the chosen formula's tree; ``path`` is as for `plot`."""
        from pystrech._result.plots import plot_tree

        return plot_tree(self._tree, self.feature_names, path)

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes as strict JSON data; a table becomes a list of rows."""
        front = self._front_rows()
        chosen = {k: v for k, v in front[self._record.chosen].items() if k != "chosen"}
        return {
            **chosen,
            **_summary(self),
            "feature_names": list(self.feature_names),
            "symbols": self.symbols,
            "constants": self._constant_rows(),
            "front": front,
            "trace": self._trace_rows(),
            "setups": list(map(asdict, self._record.setups)),
        }

    def save(self, path: _Path, *, sample: bool = True) -> None:
        """Write the result as JSON, atomically, for `load`.

        The file holds up to 1,000 training rows for `plot`, unless ``sample`` is false.
        """
        storage.write_record(self._record if sample else replace(self._record, sample=None), path)

    def __repr__(self) -> str:
        return display.as_text(self)

    def _repr_html_(self) -> str:
        return display.as_html(self)

    def __reduce__(self) -> tuple[type[Result], tuple[Record]]:
        return Result, (self._record,)

    def _read(self, data: list[Any]) -> Tree:
        return tree_from_data(data, len(self.feature_names))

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


def load(path: _Path) -> Result:
    """Read a result that `Result.save` wrote. No text in the file is evaluated."""
    return Result(storage.read_record(path))


def _summary(source: Summary) -> dict[str, Any]:
    return {field.name: getattr(source, field.name) for field in fields(Summary)}


def _digits(digits: int | None) -> int | None:
    return None if digits is None else whole(1, 17)("digits", digits)


def _frame(rows: list[dict[str, Any]], columns: list[str] | None = None) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(rows, columns=columns)
