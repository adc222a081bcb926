"""Results as a person reads them. All text goes through `Text`, so none is taken for markup."""

import math
import sys
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from rich.console import Console
from rich.table import Table
from rich.text import Text

from pystrech._formula.names import printable, quoted
from pystrech._formula.tree import GROUP
from pystrech._knowledge.units import PURE
from pystrech._result import Result
from pystrech._result.answer import Digits
from pystrech._result.display import (
    equation,
    explanations,
    noise_words,
    rival_rows,
    stated_facts,
    with_error,
)
from pystrech._result.notes import headline, notes, row_names, unjudged
from pystrech._result.suggestions import suggest

_ENDINGS = {
    "optimal": "proven by SCIP, to its tolerances, within the limits on the formula",
    "converged": "stopped by itself; nothing is proven",
    "time_limit": "a longer --time-limit may find more",
    "node_limit": "a higher --node-limit may find more",
    "work_limit": "a higher --work-limit may find more",
    "interrupted": "this is the best so far; --initial goes on from a saved model",
    "running": "saved during a run; --initial goes on from it",
    "engine_failed": "this is the best that was found before the engine was lost",
}
_REFIT_ENDINGS = {"converged": "a least-squares minimum; no other formula was tried"}
_COLOURS = {"law": "green", "none": "red"}
_MOST_STRAYS = 5
_MOST_GROUPS = 20


def print_result(result: Result, digits: Digits = "auto") -> None:
    """Print the verdict, the formula and how far to trust it, and then the other formulas.

    Without a verdict the front comes first.
    """
    verdict, rows = headline(result.verdict), result._front_rows()
    front: list[Text | Table] = [_front(result, rows, digits)] if len(rows) > 1 else []
    if result.outliers and result.size < rows[-1]["size"]:
        caution = "  These errors include stray rows, which flatters a formula that bends to them."
        front.append(Text(caution, "dim"))
    colour = _COLOURS.get(result.verdict or "law", "yellow")
    facts = [*explanations(result), *_constants(result._constant_rows())]
    facts += [*stated_facts(result), *_trust(result)]
    remarks = [("note", note) for note in notes(result._record, flags=True, status=False)]
    parts: list[Text | Table] = [
        *([Text(printable(verdict), f"bold {colour}")] if verdict else front),
        Text(equation(result, digits), f"bold {colour}"),
        _facts_table([*facts, *_next_points(result), *remarks]),
        *_groups(result),
        *_rivals(result, digits),
        *(front if verdict else []),
    ]
    for index, part in enumerate(parts):
        if index:
            print()
        if isinstance(part, Table):
            _print_table(part)
        else:
            _console().print(part, soft_wrap=True)


def print_facts(facts: Iterable[Sequence[str]]) -> None:
    """Print rows of a label and some text, aligned."""
    _print_table(_facts_table(facts))


def _facts_table(facts: Iterable[Sequence[str]]) -> Table:
    table = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
    table.add_column(style="dim", no_wrap=True)
    table.add_column(overflow="fold")
    for cells in facts:
        table.add_row(*(Text(printable(cell)) for cell in cells))
    return table


def _console() -> Console:
    # In a pipe nothing is wrapped, so that a formula can be cut out whole.
    return Console() if sys.stdout.isatty() else Console(width=100_000, force_terminal=False)


def _print_table(table: Table) -> None:
    console = _console()
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def _rivals(result: Result, digits: Digits) -> list[Table]:
    if not (rows := rival_rows(result, digits)):
        return []
    table = Table(box=None, header_style="dim", padding=(0, 0, 0, 2))
    for heading in ("rival", "probability"):
        table.add_column(heading, justify="right", no_wrap=True)
    table.add_column("formula", overflow="fold")
    for row, chance, text, family in rows:
        table.add_row(
            row, chance, Text.assemble(text, (family and f"  ({printable(family)})", "dim"))
        )
    return [table]


def _point(result: Result, values: dict[int, float]) -> list[str]:
    known, cells = result._known, []
    for j, value in values.items():
        if j == GROUP:
            name, text = known.group_name or "group", str(known.groups[int(value)])
        elif (clock := known.clocks.get(name := result.feature_names[j])) and clock.origin:
            moment = clock.moments(np.array([value]))[0].astype("M8[s]")
            text = str(np.datetime_as_string(moment, "auto")).replace("T", " ")
        else:
            text = f"{value:.12g}"
        cells.append(f"{quoted(name)} = {text}")
    return cells


def _next_points(result: Result) -> list[tuple[str, str]]:
    if result.verdict != "ambiguous" or len(curves := result._curves) < 2:
        return []
    used = sorted({key for curve in curves for key in curve.tree.inputs})
    points = suggest(curves, result._record.ranges, 3, len(result.groups))
    texts = [", ".join(_point(result, {j: point[j] for j in used})) for point in points]
    return [("measure at", "; ".join(texts))] if used and texts else []


def _strays(result: Result) -> list[tuple[str, str]]:
    """What the first rows set aside hold, beside what the formula gives."""
    if not (sample := result._record.sample) or not result.outliers:
        return []
    columns, y = sample.arrays()
    predicted = result._tree.evaluate(columns, len(y))
    numbers, _ = row_names(result._chosen, of_file=True)
    lines: list[tuple[str, str]] = []
    for position, number in zip(result.outliers[:_MOST_STRAYS], numbers, strict=False):
        if position in sample.rows:
            k = sample.rows.index(position)
            cells = _point(result, {j: columns[j][k] for j in sorted(result._tree.inputs)})
            cells.append(f"{quoted(result.target_name)} = {y[k]:.6g}")
            text = f"row {number}: {', '.join(cells)}, where the formula gives {predicted[k]:.6g}"
            lines.append(("" if lines else "set aside", text))
    return lines


def _front(result: Result, rows: list[dict[str, Any]], digits: Digits) -> Table:
    errors = {"train_mse": "train MSE"}
    if result.validation_mse is not None:
        errors["validation_mse"] = "validation MSE"
    table = Table(box=None, header_style="dim", padding=(0, 0, 0, 2))
    for heading in ("row", "size", *errors.values()):
        table.add_column(heading, justify="right", no_wrap=True)
    table.add_column("formula", overflow="fold")
    for index, row in enumerate(rows):
        table.add_row(
            f"> {index}" if row["chosen"] else str(index),
            str(row["size"]),
            *("undefined" if row[key] is None else f"{row[key]:.2e}" for key in errors),
            Text(result.select(index).text(digits)),
            style="bold" if row["chosen"] else None,
        )
    return table


def _constants(rows: list[dict[str, Any]]) -> list[tuple[str, str]]:
    texts = []
    for name, own in _by_name(rows).items():
        unit = _unit(own[0]) if len({row.get("unit") for row in own}) == 1 else ""
        if own[0].get("group") is None:
            texts.append(f"{name} = {_measured(own[0])}{unit}")
        else:
            values = [row["value"] for row in own]
            texts.append(
                f"{name} differs by group, from {min(values):.4g} to {max(values):.4g}{unit}"
            )
    label = f"constant{'s' * (len(texts) > 1)}"
    return [("" if index else label, text) for index, text in enumerate(texts)]


def _groups(result: Result) -> list[Text | Table]:
    """A row for each of the first groups, with a column for each constant that differs."""
    columns = _by_name([row for row in result._constant_rows() if row.get("group") is not None])
    if not columns:
        return []
    table = Table(box=None, header_style="dim", padding=(0, 0, 0, 2))
    for heading in (result._known.group_name or "group", *columns):
        table.add_column(Text(printable(heading)), overflow="fold")
    # A unit differs by group where an exponent does.
    varied = [len({row.get("unit") for row in own}) > 1 for own in columns.values()]
    for label, *rows in zip(result.groups[:_MOST_GROUPS], *columns.values(), strict=False):
        cells = (_measured(row) + _unit(row) * own for row, own in zip(rows, varied, strict=True))
        table.add_row(*(Text(printable(cell)) for cell in (str(label), *cells)))
    if (more := len(result.groups) - _MOST_GROUPS) > 0:
        return [table, Text(f"  --json has the other {more:,} groups too.", "dim")]
    return [table]


def _by_name(rows: list[dict[str, Any]]) -> dict[str, list[dict[str, Any]]]:
    return {name: list(own) for name, own in groupby(rows, lambda row: row["name"])}


def _measured(row: dict[str, Any]) -> str:
    sign = "±" if (sys.stdout.encoding or "").lower().startswith("utf") else "+/-"
    return with_error(row["value"], row["standard_error"], sign)


def _unit(row: dict[str, Any]) -> str:
    return "" if row.get("unit") in (None, PURE) else f" {row['unit']}"


def _trust(result: Result) -> list[tuple[str, str]]:
    error = f"RMS {math.sqrt(result.train_mse):.3g} on {result.rows:,} rows"
    if result.outliers:
        error += f", including the {len(result.outliers):,} set aside"
    if result.validation_mse is not None:
        error += f", {math.sqrt(result.validation_mse):.3g} on the validation rows"
    facts = [("error", error)]
    if noise := noise_words(result):
        facts.append(("noise", noise))
    facts += _strays(result)
    if reason := unjudged(result._record):
        facts.append(("verdict", reason))
    if result.lead is not None:
        doubt = ", so the data hardly tell them apart" if result.lead < 3 else ""
        facts.append(("lead", f"{result.lead:.1f} bits over the best different formula{doubt}"))
    if result.lower_bound is not None:
        space = f" over {result.certified_space}" if result.certified_space else ""
        facts.append(("bound", f"MSE at least {result.lower_bound:.3g}{space}"))
    effort = f"{result.method}, {result.seconds:.2f} s"
    if result.nodes is not None:
        effort += f", {result.nodes:,} node{'s' * (result.nodes != 1)}"
    ending = (_REFIT_ENDINGS if result.method == "refit" else _ENDINGS).get(result.status)
    facts.append(("status", f"{result.status} ({effort})" + (f": {ending}" if ending else "")))
    return facts
