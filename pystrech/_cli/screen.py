"""Results as a person reads them. All text goes through `Text`, so none is taken for markup."""

import math
import statistics
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from pystrech._formula.names import printable, quoted
from pystrech._result import Result
from pystrech._result.answer import Digits
from pystrech._result.display import equation, explanations, rival_rows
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
# Relative noise below this is that of the arithmetic.
_ROUNDING = 1e-14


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
    facts = [*explanations(result), *_constants(result._constant_rows()), *_trust(result)]
    remarks = [("note", note) for note in notes(result._record, flags=True, status=False)]
    parts: list[Text | Table] = [
        *([Text(printable(verdict), f"bold {colour}")] if verdict else front),
        Text(equation(result, digits), f"bold {colour}"),
        _facts_table([*facts, *_next_points(result), *remarks]),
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
    return [f"{quoted(result.feature_names[j])} = {value:.12g}" for j, value in values.items()]


def _next_points(result: Result) -> list[tuple[str, str]]:
    if result.verdict != "ambiguous" or len(curves := result._curves) < 2:
        return []
    used = sorted({column for curve in curves for column in curve.tree.columns})
    points = suggest(curves, result._record.ranges, 3)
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
            cells = _point(result, {j: columns[j][k] for j in sorted(result._tree.columns)})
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
    return [
        (
            "" if index else f"constant{'s' * (len(rows) > 1)}",
            f"{row['name']} = {with_error(row['value'], row['standard_error'])}",
        )
        for index, row in enumerate(rows)
    ]


def with_error(value: float, error: float | None) -> str:
    """A value and its standard error, both to the error's second digit."""
    sign = "±" if (sys.stdout.encoding or "").lower().startswith("utf") else "+/-"
    if error is None:
        return f"{value:.10g} (no standard error)"
    if error == 0 or not 1e-12 * abs(value) < error < 1e3 * abs(value):
        return f"{value:.13g} {sign} {error:.2g}"
    power = math.floor(math.log10(max(abs(value), error)))
    power = 0 if -3 <= power <= 4 else power
    value, error = value / 10.0**power, error / 10.0**power
    places = max(0, 1 - math.floor(math.log10(float(f"{error:.2g}"))))
    pair = f"{value:.{places}f} {sign} {error:.{places}f}"
    return f"({pair})e{power:+03d}" if power else pair


def _noise(result: Result, noise: float) -> str:
    """Word the noise, which the result states for a row of weight 1."""
    sample, weight = result._record.sample, result._record.typical_weight
    relative, typical = result.noise_kind == "relative", noise / math.sqrt(weight)
    size = statistics.median(map(abs, sample.y)) if sample else 0.0
    if typical <= _ROUNDING * (1.0 if relative else size):
        return "none beyond rounding"

    def amount(value: float) -> str:
        return f"{100 * value:.2g}% of the value" if relative else f"{value:.2g}"

    weighted = f" at the median weight, or {amount(noise)} at a weight of 1" if weight != 1 else ""
    return f"about {amount(typical)}{weighted}"


def _trust(result: Result) -> list[tuple[str, str]]:
    error = f"RMS {math.sqrt(result.train_mse):.3g} on {result.rows:,} rows"
    if result.outliers:
        error += f", including the {len(result.outliers):,} set aside"
    if result.validation_mse is not None:
        error += f", {math.sqrt(result.validation_mse):.3g} on the validation rows"
    facts = [("error", error)]
    if result.noise is not None:
        facts.append(("noise", _noise(result, result.noise)))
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
