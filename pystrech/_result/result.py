"""The result of a fit: plain Python and NumPy, usable with no Julia."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from pystrech._arrays import Table, vector
from pystrech._checks import one_of, real, refusal, whole
from pystrech._errors import InputError
from pystrech._formula.c import c_source
from pystrech._formula.excel import excel_cells, excel_formula
from pystrech._formula.latex import latex_source
from pystrech._formula.legend import Legend
from pystrech._formula.source import julia_source, python_source
from pystrech._formula.tree import Array, Tree, of_group
from pystrech._knowledge.groups import find_labels
from pystrech._limits import MAX_SUGGESTIONS
from pystrech._result import display, storage
from pystrech._result.answer import Answer, Digits
from pystrech._result.band import Curve, interval
from pystrech._result.record import Candidate, Record
from pystrech._result.suggestions import suggest

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_Path = str | os.PathLike[str]
_Row = TypeVar("_Row", bound=Candidate)


class Result(Answer):
    """The formulas that a fit found, one of which is chosen.

    Results come from `fit`, `refit` and `load`, and never change.

    Attributes
    ----------
    verdict : str or None
        "law" (beats every rival, and leaves only noise), "ambiguous" (others fit as well),
        "approximation" (leaves more than noise) or "none". Only "auto" gives one.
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

    def interval(
        self,
        X: Any,
        level: float = 0.95,
        kind: Literal["curve", "observation"] = "curve",
        groups: Any = None,
    ) -> tuple[Array, Array]:
        """Return ``(low, high)`` for each row: where the truth lies with probability ``level``.

        The band allows for the constants' errors and for the `rivals`, and always holds the
        prediction. It is NaN where that is undefined.

        Parameters
        ----------
        X : array, data frame or dict
            As for `predict`. Rivals that need a column that it lacks are left out.
        level : float
            Between 0 and 1.
        kind : {"curve", "observation"}
            For the true curve, or for a new measurement (of the median weight, if weighted).
        groups : array or label, optional
            As for `predict`.
        """
        level = real("a number between 0 and 1", lambda value: 0 < value < 1)("level", level)
        observed = one_of(("curve", "observation"))("kind", kind) == "observation"
        curves, table = self._banded(), Table(X, "X")
        positions = self._columns.locate(sorted(self._tree.columns), table.columns, "X")
        wanted = {column for curve in curves for column in curve.tree.columns}
        for column in wanted - positions.keys():
            with suppress(InputError):
                positions |= self._columns.locate([column], table.columns, "X")
        columns = self._inputs(table, positions, groups)
        usable = [curve for curve in curves if curve.tree.inputs <= columns.keys()]
        needed = {key for curve in curves for key in curve.tree.inputs}
        # The last name is at the position `GROUP`.
        names = [*self.feature_names, "groups"]
        if (lost := 1 - sum(curve.probability for curve in usable)) > (1 - level) / 2 and (
            lacking := [names[j] for j in sorted(needed - columns.keys())]
        ):
            warnings.warn(
                f"the band leaves out rivals of probability {lost:.0%} that need {lacking!r:.200}",
                RuntimeWarning,
                stacklevel=2,
            )
        return interval(usable, columns, table.rows, level, observed)

    def suggest(self, n: int = 1) -> pd.DataFrame:
        """Return ``n`` points whose measurement would best tell the `rivals` apart.

        They are spread out, within the data's range and somewhat beyond it, the most telling
        first. Without rivals they lie where the band is widest beside the noise. With groups,
        a last column says which to measure.
        """
        import pandas as pd

        curves, names, labels = self._banded(), list(self.feature_names), self._known.groups
        points = suggest(
            curves, self._record.ranges, whole(1, MAX_SUGGESTIONS)("n", n), len(labels)
        )
        frame = pd.DataFrame(points[:, : len(names)], columns=names)
        for name, clock in self._known.clocks.items():
            frame[name] = clock.moments(frame[name].to_numpy())
        if labels:
            name = self._known.group_name or "group"
            frame.insert(len(names), name, [labels[int(k)] for k in points[:, -1]], True)
        return frame

    def latex(self, digits: Digits = "auto", group: Any = None) -> str:
        """Return the formula as LaTeX math, without dollars; ``digits`` is as for `text`.

        Constants that differ by group follow in a table, or else have their values in ``group``.
        """
        tree, legend = self._in_group(group)
        return latex_source(tree, self.feature_names, *self._rounding(digits), legend)

    def sympy(self, group: Any = None) -> Any:
        """Return the formula as a SymPy expression in ``Symbol(name)`` of each column.

        A constant that differs by group is a symbol too, or else has its value in ``group``.
        """
        from pystrech._formula.symbolic import to_sympy

        return to_sympy(self._in_group(group)[0], self.feature_names)

    def python(self) -> str:
        """Return the source of a NumPy function ``formula`` of all columns, in order.

        If constants differ by group, a last argument takes a label, or one for each row.
        """
        return python_source(self._tree, self.feature_names, self._legend)

    def julia(self) -> str:
        """Return the source of a Julia function ``formula``, with the arguments of `python`."""
        return julia_source(self._tree, self.feature_names, self._legend)

    def c(self) -> str:
        """Return the source of a C function ``formula`` of all columns, in order.

        If constants differ by group, a last argument takes a position in `groups`.
        """
        return c_source(self._tree, self.feature_names, self._legend)

    def excel(self, cells: Mapping[str, str] | None = None) -> str:
        """Return a formula for a spreadsheet that has the columns in A2, B2, ..., then the group.

        ``cells`` says where any of them is instead, as in ``{"mass": "D5"}``.
        """
        places = list(self._excel_cells(cells).values())
        return excel_formula(self._tree, self.feature_names, places, self._legend)

    def plot(
        self, X: Any = None, y: Any = None, *, groups: Any = None, path: _Path | None = None
    ) -> Figure:
        """Draw error against size, the fit against the data, and the residuals.

        The data are ``X``, ``y`` and ``groups``, or else the training rows that the result keeps.
        The Matplotlib figure is saved to ``path`` if given, and else opened in pyplot.
        """
        from pystrech._result.plots import plot_fit

        if (X is None) != (y is None):
            raise InputError("plot takes both X and y, or neither")
        if X is None:
            sample = self._record.sample
            return plot_fit(self, sample.arrays() if sample else None, path)
        table = Table(X, "X")
        positions = self._columns.locate(sorted(self._tree.columns), table.columns, "X")
        columns = self._inputs(table, positions, groups)
        table.matrix(list(positions.values()))  # Refuses a missing cell, which `predict` takes.
        target = Table(y, "y")
        values = target.in_unit(0, vector(target, table), self._known.unit_of(None))
        return plot_fit(self, (columns, values), path)

    def plot_tree(self, *, path: _Path | None = None) -> Figure:
        """Draw the chosen formula's tree; ``path`` is as for `plot`."""
        from pystrech._result.plots import plot_tree

        return plot_tree(self._tree, self.feature_names, self._rounding("auto")[0], path)

    def report(self, path: _Path) -> None:
        """Write one HTML page that works offline: the formula, the data, the rivals and more."""
        from pystrech._result.report import write_report

        write_report(self, path)

    def save(self, path: _Path, *, sample: bool = True) -> None:
        """Write the result as JSON, atomically, for `load`.

        The file holds up to 1,000 training rows for `plot`, unless ``sample`` is false.
        """
        record = self._record
        if not sample:

            def with_digits(formulas: list[_Row]) -> list[_Row]:
                return [replace(formula, digits=self._digits_of(formula)) for formula in formulas]

            front, rivals = with_digits(record.front), with_digits(record.rivals)
            record = replace(record, sample=None, front=front, rivals=rivals)
        storage.write_record(record, path)

    @property
    def _legend(self) -> Legend:
        known = self._known
        units = self._chosen.units
        return Legend(known.units, known.clocks, known.target_unit, units, known.groups)

    def _in_group(self, group: Any) -> tuple[Tree, Legend]:
        """Return the formula and its legend, with the constants of one group if that is given."""
        if group is None:
            return self._tree, self._legend
        if not self._known.groups:
            raise InputError("a group was given, but the fit had none")
        k = int(find_labels(group, 1, self._known.groups, "group")[0])
        units = [[own[k % len(own)]] for own in self._chosen.units]
        return of_group(self._tree, k), replace(self._legend, constant_units=units)

    def _excel_cells(self, cells: Mapping[str, str] | None) -> dict[str, str]:
        if not isinstance(cells, Mapping | None):
            raise refusal("cells", "a dict from column names to cells such as 'B2'", cells)
        group = self._known.group_name or "group"
        while group in self.feature_names:
            group += "_"
        return excel_cells([*self.feature_names, *[group] * bool(self.groups)], cells or {})

    def _banded(self) -> list[Curve]:
        if not self._curves:
            raise InputError(
                "this model has no error band (it is from an earlier release, an unfinished run "
                "or too few rows); refit it on its data to get one"
            )
        return self._curves

    def __repr__(self) -> str:
        return display.as_text(self)

    def _repr_html_(self) -> str:
        return display.as_html(self)

    def __reduce__(self) -> tuple[type[Result], tuple[Record]]:
        return Result, (self._record,)


def load(path: _Path) -> Result:
    """Read a result that `Result.save` wrote. No text in the file is evaluated."""
    return Result(storage.read_record(path))
