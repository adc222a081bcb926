"""The result of a fit: plain Python and NumPy, usable with no Julia."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pystrech._arrays import Table, vector
from pystrech._errors import InputError
from pystrech._formula.latex import LatexPrinter
from pystrech._formula.source import julia_source, python_source
from pystrech._result import display, storage
from pystrech._result.answer import Answer, check_digits
from pystrech._result.record import Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Path = str | os.PathLike[str]


class Result(Answer):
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

    def latex(self, digits: int | None = 6) -> str:
        """Return the formula as LaTeX math, without dollars, rounded to ``digits``."""
        return LatexPrinter(self.feature_names, check_digits(digits)).print(self._tree)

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


def load(path: _Path) -> Result:
    """Read a result that `Result.save` wrote. No text in the file is evaluated."""
    return Result(storage.read_record(path))
