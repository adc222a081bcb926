"""A record read as formulas and tables: all that displays and plots need of a result."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias

from pystrech._arrays import Columns, Table
from pystrech._checks import whole
from pystrech._errors import InputError
from pystrech._formula.functions import definition
from pystrech._formula.infix import Printer
from pystrech._formula.names import identifiers_beside, quoted
from pystrech._formula.tree import GROUP, Array, Tree, tree_from_data, with_names
from pystrech._knowledge.groups import Label, find_labels, listed_labels
from pystrech._result.band import Curve
from pystrech._result.digits import ALL, FEWEST, digits_needed
from pystrech._result.notes import notes
from pystrech._result.record import Band, Candidate, Record, Setup, Step, Summary
from pystrech._result.selection import choose_rival, choose_row

if TYPE_CHECKING:
    import pandas as pd

Digits: TypeAlias = int | Literal["auto"] | None
# The fields of the knowledge that notes and parts already show.
_UNSTATED = ("missing_dimension", "offset_scales", "calls")


class Answer(Summary):
    """The part of `Result` that neither draws, exports nor saves."""

    def __init__(self, record: Record) -> None:
        super().__init__(**_summary(record))
        self._record = record
        self._columns = Columns(record.feature_names, record.named_features)
        self._functions = record.read_functions()
        self._known = record.knowledge
        self._trees = [self._named(candidate) for candidate in record.front]
        self._chosen = record.front[record.chosen]
        others = [*(step.tree for step in record.trace), *(rival.tree for rival in record.rivals)]
        trees = [*self._trees, *map(self._read, others)]
        called = {name for tree in trees for name in tree.called}
        self._identifiers = identifiers_beside(record.feature_names, called)
        self._tree = self._trees[record.chosen]
        self._tree = self._trees[record.chosen] = with_names(self._tree, record.parameters)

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
        error = self._chosen.train_mse
        return math.inf if error is None else error

    @property
    def validation_mse(self) -> float | None:
        """Its mean squared error on the validation data, if there were any."""
        return self._chosen.validation_mse

    @property
    def family(self) -> str | None:
        """The everyday curve that the chosen formula is, such as "logistic", if any."""
        return self._chosen.family

    @property
    def outliers(self) -> list[int]:
        """The positions, from 0, of the rows that the chosen formula sets aside as stray."""
        return list(self._chosen.outliers)

    @property
    def units(self) -> dict[str, str]:
        """The unit of each column that has one. Formulas take numbers in these units."""
        return dict(self._known.units)

    @property
    def target_unit(self) -> str | None:
        """The unit of the target and of predictions, if it has one."""
        return self._known.target_unit

    @property
    def groups(self) -> list[Label]:
        """The labels of the groups; empty if the fit had none."""
        return list(self._known.groups)

    @property
    def template(self) -> str | None:
        """The template that the formula fills in, if any."""
        return self._known.template

    @property
    def parts(self) -> dict[str, str]:
        """What each call in the template, such as "f(x)", turned out to be, as in `expression`."""
        return {call: Printer(self._identifiers).print(tree) for call, tree in self._parts.items()}

    @property
    def shape(self) -> str | None:
        """How the stated shape is known to hold: "proven" on the domain, or "checked" on points."""
        return self._chosen.shape

    @property
    def notes(self) -> list[str]:
        """What to know before relying on the formula, each with a remedy."""
        return notes(self._record)

    @property
    def rivals(self) -> pd.DataFrame:
        """The formulas that the data cannot rule out, the chosen one first.

        The columns are expression, probability, family, size and train_mse.
        """
        return _frame(self._rival_rows()).astype({"train_mse": float})

    @property
    def front(self) -> pd.DataFrame:
        """The best formulas by size: expression, size, train_mse, validation_mse, chosen."""
        frame = _frame(self._front_rows()).astype({"train_mse": float, "validation_mse": float})
        return frame.drop(columns=[] if frame["validation_mse"].count() else ["validation_mse"])

    @property
    def constants(self) -> pd.DataFrame:
        """The fitted constants, indexed by name: value and standard_error.

        With units there is also a unit. With groups there is a group, which is None for a
        shared constant; any other has a row for each group.
        """
        import pandas as pd

        rows, numeric = self._constant_rows(), ["value", "standard_error"]
        frame = _frame(rows, ["name", *numeric]).set_index("name").astype(float)
        for key, stated in (("unit", self._known.has_units), ("group", self._known.groups)):
            if stated:
                frame[key] = pd.Series([row[key] for row in rows], frame.index, dtype=object)
        return frame

    @property
    def trace(self) -> pd.DataFrame:
        """STreCH's iterations, like the paper's progress table; empty for other methods."""
        columns = ["expression" if f.name == "tree" else f.name for f in fields(Step)]
        return _frame(self._trace_rows(), columns)

    @property
    def setups(self) -> pd.DataFrame:
        """How each set-up of a portfolio ended; empty without a portfolio."""
        return _frame(list(map(asdict, self._record.setups)), [f.name for f in fields(Setup)])

    def predict(self, X: Any, groups: Any = None) -> Array:
        """Evaluate the chosen formula on each row, giving NaN where it is undefined.

        A data frame or dict is matched by column name and needs only the columns that
        the formula uses. An array must have the training data's columns, in order.
        Pint's quantities are converted to `units`, and plain numbers are taken to be in them.
        A column that held dates takes dates.

        ``groups`` is a label for each row, or one for all. It is not needed if ``X`` has
        the column that the fit took its groups from, or if all constants are shared.
        """
        table = Table(X, "X")
        positions = self._columns.locate(sorted(self._tree.columns), table.columns, "X")
        return self._tree.evaluate(self._inputs(table, positions, groups), table.rows)

    def select(
        self, index: int | None = None, *, size: int | None = None, rival: int | None = None
    ) -> Self:
        """Return a result that chooses another formula.

        Give its row in `front`, ``size`` for the most accurate one there of at most that many
        nodes, or ``rival`` for a row of `rivals`. `verdict`, `lead` and `convincing` judged the
        fit's own choice, and become None; the new choice has no rivals, and a band of its own.
        """
        if [index, size, rival].count(None) != 2:
            raise InputError("select takes one of: a row of the front, size= or rival=")
        if rival is not None:
            count = len(self._rivals)
            if not (row := whole(-count, count - 1)("rival", rival) % count):
                return self
            return type(self)(choose_rival(self._record, row, self._place(self._rivals[row][1])))
        count = len(self._trees)
        if size is not None:
            most = whole(min(tree.size for tree in self._trees))("size", size)
            front = self.front
            index = int(front["train_mse"][front["size"] <= most].fillna(math.inf).idxmin())
        row = whole(-count, count - 1)("the row of the front", index) % count
        return self if row == self._record.chosen else type(self)(choose_row(self._record, row))

    def text(self, digits: Digits = "auto") -> str:
        """Return the formula for reading, in the columns' exact names, rounded to ``digits``.

        By default there are six digits, or as many more as it takes to reproduce the error.
        A name that is not one word stands in backticks, which `refit` reads too.
        """
        names = list(map(quoted, self.feature_names))
        return Printer(names, *self._rounding(digits)).print(self._tree)

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes as strict JSON data; a table becomes a list of rows."""
        front = self._front_rows()
        chosen = {k: v for k, v in front[self._record.chosen].items() if k != "chosen"}
        return {
            "verdict": self.verdict,
            **chosen,
            "family": self.family,
            "notes": self.notes,
            "outliers": self.outliers,
            "outlier_rows": list(self._chosen.outlier_rows),
            "rivals": self._rival_rows(),
            **_summary(self),
            "feature_names": list(self.feature_names),
            "symbols": self.symbols,
            "functions": self.functions,
            "constants": self._constant_rows(),
            **{key: value for key, value in asdict(self._known).items() if key not in _UNSTATED},
            "parts": self.parts,
            "shape": self.shape,
            "front": front,
            "trace": self._trace_rows(),
            "setups": list(map(asdict, self._record.setups)),
        }

    def _read(self, data: list[Any]) -> Tree:
        width, groups = len(self.feature_names), len(self._known.groups)
        return tree_from_data(data, width, self._functions, groups)

    def _named(self, formula: Candidate) -> Tree:
        return with_names(self._read(formula.tree), formula.parameters)

    def _inputs(self, table: Table, positions: Mapping[int, int], groups: Any) -> dict[int, Array]:
        """Return the columns at these positions in the model's units, and the rows' groups."""
        known, names = self._known, table.columns.names
        own = {k: self.feature_names[j] for j, k in positions.items()}
        table.clocks = {k: known.clocks[name] for k, name in own.items() if name in known.clocks}
        columns = {
            j: table.in_unit(k, table.column(k), known.unit_of(own[k]))
            for j, k in positions.items()
        }
        if groups is not None and not known.groups:
            raise InputError("groups were given, but the fit had none")
        if groups is None and known.group_name in names:
            groups = table.cells_of(names.index(known.group_name))
        elif isinstance(groups, str) and groups in names and groups not in known.groups:
            groups = table.cells_of(names.index(groups))
        if groups is not None:
            columns[GROUP] = find_labels(groups, table.rows, known.groups, "groups").astype(float)
        elif self._tree.grouped:
            column = f", or give X a column {known.group_name!r}" if known.group_name else ""
            raise InputError(
                f"the constants differ by group: give groups={column}; "
                f"the groups are {listed_labels(known.groups)}"
            )
        return columns

    @property
    def _parts(self) -> dict[str, Tree]:
        found = zip(self._known.calls, map(self._tree.at, self._chosen.parts), strict=False)
        return {call: tree for call, tree in found if tree}

    def _place(self, rival: Tree) -> slice:
        """Return a rival's place in the front: that of its twin but for late digits, or a gap."""
        printer = Printer(self._identifiers, FEWEST)
        for row, tree in enumerate(self._trees):
            if tree.size == rival.size and printer.print(tree) == printer.print(rival):
                return slice(row, row + 1)
        row = sum(tree.size <= rival.size for tree in self._trees)
        return slice(row, row)

    def _rounding(self, digits: Digits) -> tuple[int | None, bool]:
        """Return a printer's ``digits`` and ``round_exact``."""
        if isinstance(digits, str) and digits == "auto":
            return (None if self._digits == ALL else self._digits), False
        return (None if digits is None else whole(1, 17)("digits", digits)), True

    @cached_property
    def _digits(self) -> int:
        return self._digits_of(self._chosen)

    def _digits_of(self, formula: Candidate) -> int:
        if (sample := self._record.sample) is None:
            return formula.digits or ALL
        return digits_needed(self._read(formula.tree), sample, self.noise_kind == "relative")

    @cached_property
    def _rivals(self) -> list[tuple[Candidate, Tree, float]]:
        """Each rival's record, tree and probability. The first is the chosen formula."""
        if not (rivals := self._record.rivals):
            return [(self._chosen, self._tree, 1.0)]
        first = replace(self._chosen, band=rivals[0].band or self._chosen.band)
        others = [(rival, self._named(rival), rival.probability) for rival in rivals[1:]]
        return [(first, self._tree, rivals[0].probability), *others]

    @cached_property
    def _curves(self) -> list[Curve]:
        """The rivals with their bands; none if the chosen formula has no band."""
        if (first := self._rivals[0][0].band) is None:
            return []
        curves, record = [], self._record
        for rival, tree, chance in self._rivals:
            # A rival without a band still says where the curve may lie.
            band: Band = rival.band or replace(first, tree=rival.tree, factor=[], group_factors=[])
            free = self._read(band.tree)
            curves.append(Curve(tree, free, band, chance, record.ranges, record.typical_weight))
        return curves

    def _rival_rows(self) -> list[dict[str, Any]]:
        return [
            {
                "expression": Printer(self._identifiers).print(tree),
                "probability": probability,
                "family": rival.family,
                "size": tree.size,
                "train_mse": rival.train_mse,
            }
            for rival, tree, probability in self._rivals
        ]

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
        leaves = {c.name or f"c{k + 1}": (k, c) for k, c in enumerate(self._tree.constants)}
        known, rows = self._known, []
        for name, (k, leaf) in leaves.items():
            units: Sequence[str | None] = self._chosen.units[k] if self._chosen.units else [None]
            own = zip(leaf.values or [leaf.value], leaf.errors or [leaf.error], strict=True)
            for group, (value, error) in enumerate(own):
                row: dict[str, Any] = {"name": name, "value": value, "standard_error": error}
                if known.has_units:
                    row["unit"] = units[group % len(units)]
                if known.groups:
                    row["group"] = known.groups[group] if leaf.values else None
                rows.append(row)
        return rows

    def _trace_rows(self) -> list[dict[str, Any]]:
        rows = list(map(asdict, self._record.trace))
        for row in rows:
            row["expression"] = Printer(self._identifiers).print(self._read(row.pop("tree")))
        return rows


def _summary(source: Summary) -> dict[str, Any]:
    return {field.name: getattr(source, field.name) for field in fields(Summary)}


def _frame(rows: list[dict[str, Any]], columns: list[str] | None = None) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(rows, columns=columns)
