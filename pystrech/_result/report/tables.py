"""The report's tables and facts, as text."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from pystrech._formula.names import printable
from pystrech._formula.tree import GROUP, Array
from pystrech._knowledge.units import PURE
from pystrech._result import display
from pystrech._result.answer import Answer
from pystrech._result.plots.scene import Scene
from pystrech._result.suggestions import suggest

_MOST_ROWS, _POINTS = 50, 3


@dataclass(frozen=True)
class Table:
    """Each row starts with its own heading. ``more`` rows are left out."""

    headings: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    more: int = 0


def constants(result: Answer) -> tuple[Table, Table]:
    """Return the constants that all rows share, and those that differ by group."""
    shared: list[list[str]] = []
    columns: dict[str, list[str]] = {}
    for row in result._constant_rows():
        unit = row.get("unit")
        value = display.with_error(row["value"], row["standard_error"])
        value += f" {unit}" if unit and unit != PURE else ""
        if row.get("group") is None:
            shared.append([row["name"], value])
        else:
            columns.setdefault(row["name"], []).append(value)
    common = Table(["constant", "value ± standard error"], shared)
    if not columns:
        return common, Table()
    labels = [printable(str(label)) for label in result.groups]
    rows = list(map(list, zip(labels[:_MOST_ROWS], *columns.values(), strict=False)))
    return common, Table([_group_name(result), *columns], rows, len(labels) - len(rows))


def accuracy(result: Answer, answer: Answer) -> list[tuple[str, str]]:
    """Return how well the formula fits, and what is proven of the fit's own answer."""
    weighted = "weighted " * bool((sample := result._record.sample) and sample.weights)
    error = f"{rms(result.train_mse)} ({weighted}root mean square) on {result.rows:,} rows"
    if result.outliers:
        error += f", including the {len(result.outliers):,} set aside"
    if result.validation_mse is not None:
        error += f"; {rms(result.validation_mse)} on the validation rows"
    facts = [("error", error)]
    if result is answer and (noise := display.noise_words(result)):
        facts.append(("noise", noise))
    if result.lead is not None:
        odds = " (a bit doubles the odds)"
        facts.append(("lead", f"{result.lead:.1f} bits over the best different formula{odds}"))
    if result.lower_bound is not None:
        space = f" over {result.certified_space}" if result.certified_space else ""
        facts.append(("bound", f"mean squared error at least {result.lower_bound:.3g}{space}"))
    functions = [line for line in display.explanations(result) if line[0] != "family"]
    return [*functions, *facts, *display.stated_facts(result)]


def rms(mse: float) -> str:
    return f"{math.sqrt(mse):.3g}" if math.isfinite(mse) else "undefined"


def set_aside(result: Answer, scene: Scene) -> Table:
    """Return what each row set aside holds, beside what the formula gives."""
    found = list(scene.strays(result).items())[:_MOST_ROWS]
    rows = [row for row, _ in found]
    keys = [*sorted(result._tree.columns), *([GROUP] if scene.groups else [])]
    columns = {key: scene.columns[key][rows] for key in keys}
    headings, cells = _inputs(result, columns)
    cells += [_numbers(scene.y[rows]), _numbers(result._tree.evaluate(columns, len(rows)))]
    numbers = [str(number) for _, number in found]
    return Table(
        ["row", *headings, display.with_unit(result), "formula"],
        list(map(list, zip(numbers, *cells, strict=True))),
        max(len(result.outliers) - len(rows), 0),
    )


def next_points(answer: Answer) -> dict[int, Array]:
    """Return the points at which the rivals of an ambiguous answer part most, by column."""
    curves, groups = answer._curves, len(answer.groups)
    used = sorted({column for curve in curves for column in curve.tree.columns})
    if answer.verdict != "ambiguous" or len(curves) < 2 or not used:
        return {}
    points = suggest(curves, answer._record.ranges, _POINTS, groups)
    return {key: points[:, key] for key in [*used, *([GROUP] if groups else [])]}


def at_points(result: Answer, answer: Answer, points: Mapping[int, Array]) -> Table:
    """Return what the formula gives at these points, beside the answer or its likely rivals."""
    if not points or not result._tree.inputs <= points.keys():
        return Table()
    headings, cells = _inputs(answer, points)
    count = len(cells[0])
    trees = {"this formula": result._tree}
    if result is answer:
        trees |= {
            f"rival {row}": answer._rivals[row][1] for row in display.shown_rivals(answer)[:3]
        }
    else:
        trees["the answer"] = answer._tree
    cells += [_numbers(tree.evaluate(points, count), 4) for tree in trees.values()]
    return Table([*headings, *trees], list(map(list, zip(*cells, strict=True))))


def _inputs(result: Answer, columns: Mapping[int, Array]) -> tuple[list[str], list[list[str]]]:
    headings, cells = [], []
    for key, values in columns.items():
        if key == GROUP:
            headings.append(_group_name(result))
            cells.append([printable(str(result.groups[int(group)])) for group in values])
        else:
            headings.append(display.with_unit(result, key))
            cells.append(_numbers(values, 10))
    return headings, cells


def _group_name(result: Answer) -> str:
    return printable(result._known.group_name or "group")


def _numbers(values: Array, digits: int = 6) -> list[str]:
    return [f"{value:.{digits}g}" if np.isfinite(value) else "undefined" for value in values]
