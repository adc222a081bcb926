"""A result in words, as the console, the screen and the report share them."""

import math
import statistics

from pystrech._formula.functions import definition
from pystrech._formula.infix import Printer
from pystrech._formula.names import printable, quoted
from pystrech._knowledge.units import PURE
from pystrech._result.answer import Answer, Digits
from pystrech._result.notes import headline, unjudged

# A reader is shown the answer and this many rivals, down to this probability.
_MOST_RIVALS, _LEAST_PROBABILITY = 5, 0.001
_MOST_CONSTANTS = 40
# Relative noise below this is that of the arithmetic.
_ROUNDING = 1e-14
_SHAPES = {"proven": "proven by interval arithmetic", "checked": "checked on points, not proven"}


def equation(result: Answer, digits: Digits = "auto") -> str:
    """Return "target = formula"."""
    return f"{quoted(result.target_name)} = {result.text(digits)}"


def explanations(result: Answer) -> list[tuple[str, str]]:
    """Return labelled lines for the family, and for each of the user's functions that is shown."""
    trees = [*result._trees, *(tree for _, tree, _ in result._rivals)]
    called = {name for tree in trees for name in tree.functions}
    texts = [definition(f) for name, f in result._functions.items() if name in called]
    lines = [("" if index else "where", text) for index, text in enumerate(texts)]
    if result.family is None:
        return lines
    form = Printer(list(map(quoted, result.feature_names)), 6, named=True).print(result._tree)
    named = f": {form}" if result._record.parameters else ""
    return [("family", printable(result.family + named)), *lines]


def shown_rivals(result: Answer) -> list[int]:
    """Return the rows of `rivals` that are worth a reader's time, without the answer's."""
    # Even an unlikely runner-up may be what makes an answer ambiguous.
    least = 1 if result.verdict == "ambiguous" else 0
    rows = range(1, min(len(result._rivals), _MOST_RIVALS + 1))
    return [row for row in rows if row <= least or result._rivals[row][2] >= _LEAST_PROBABILITY]


def rival_rows(result: Answer, digits: Digits = "auto") -> list[list[str]]:
    """Return the row, probability, formula and family of the likely rivals, and sum up the rest."""
    if not (shown := shown_rivals(result)):
        return []
    rows, rest = [], []
    for row, (rival, _, chance) in enumerate(result._rivals):
        if row == 0 or row in shown:
            text = result.select(rival=row).text(digits)
            rows.append([str(row), percent(chance), text, rival.family or ""])
        else:
            rest.append(chance)
    return rows + ([["", percent(sum(rest)), f"{len(rest)} more", ""]] if rest else [])


def percent(probability: float) -> str:
    """Return a probability, which is never rounded to impossible or certain."""
    if not _LEAST_PROBABILITY <= probability <= 1 - _LEAST_PROBABILITY:
        return "<0.1%" if probability < 0.5 else ">99.9%"
    return f"{probability:.1%}" if not 0.01 <= probability <= 0.99 else f"{probability:.0%}"


def with_unit(result: Answer, column: int | None = None) -> str:
    """Return the name of a column, or of the target, with its unit unless the name says it."""
    name, unit = result.target_name, result.target_unit
    if column is not None:
        name = result.feature_names[column]
        unit = str(result._known.clocks.get(name) or result.units.get(name, ""))
    said = not unit or unit == PURE or name.rstrip(")] ").endswith((f"({unit}", f"[{unit}"))
    return printable(name if said else f"{name} ({unit})")


def with_error(value: float, error: float | None, sign: str = "±") -> str:
    """Return a value and its standard error, both to the error's second digit."""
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


def noise_words(result: Answer) -> str | None:
    """Word the noise, which the result states for a row of weight 1."""
    if (noise := result.noise) is None:
        return None
    sample, weight = result._record.sample, result._record.typical_weight
    relative, typical = result.noise_kind == "relative", noise / math.sqrt(weight)
    size = statistics.median(map(abs, sample.y)) if sample else 0.0
    if typical <= _ROUNDING * (1.0 if relative else size):
        return "none beyond rounding"

    def amount(value: float) -> str:
        return f"{100 * value:.2g}% of the value" if relative else f"{value:.2g}"

    weighted = f" at the median weight, or {amount(noise)} at a weight of 1" if weight != 1 else ""
    return f"about {amount(typical)}{weighted}"


def stated_facts(result: Answer) -> list[tuple[str, str]]:
    """Return labelled lines for what the user stated, and for what became of it."""
    known, printer = result._known, Printer(list(map(quoted, result.feature_names)), 6)
    units = {result.target_name: known.target_unit, **known.units}
    groups = f"{len(known.groups):,}" + (
        f", by {quoted(known.group_name)}" if known.group_name else ""
    )
    shape = [
        *(
            f"never {'falls' if sign > 0 else 'rises'} with {quoted(name)}"
            for name, sign in known.monotone.items()
        ),
        *(
            f"{words} {bound:g}"
            for words, bound in zip(("at least", "at most"), known.target_bounds, strict=False)
            if bound is not None
        ),
        *(
            f"finite for {quoted(name)} from {a:g} to {b:g}"
            for name, (a, b) in known.domain.items()
        ),
    ]
    how = f": {_SHAPES[result.shape]}" if result.shape else ""
    facts = [
        ("units", ", ".join(f"{quoted(name)} in {unit}" for name, unit in units.items() if unit)),
        ("groups", groups if known.groups else ""),
        ("template", known.template or ""),
        *(("part", f"{call} = {printer.print(tree)}") for call, tree in result._parts.items()),
        ("shape", ", ".join(shape) + how if shape else ""),
        ("required", ", ".join(map(quoted, known.required))),
        ("errors in", ", ".join(map(quoted, known.x_errors))),
    ]
    return [(label, printable(text)) for label, text in facts if text]


def as_text(result: Answer) -> str:
    """Return the verdict and the equation, with a line for each fact, rival and note."""
    facts = _facts(result)
    for row, chance, text, family in rival_rows(result)[1:]:
        about = ", ".join(filter(None, [chance, printable(family)]))
        facts.append((row and f"rival {row}", f"{text}  ({about})"))
    facts += [("note", note) for note in result.notes]
    width = max(len(label) for label, _ in facts)
    lines = [f"  {label:<{width}}  {value}" for label, value in facts]
    return "\n".join(
        filter(None, [headline(result.verdict), f"Result: {equation(result)}", *lines])
    )


def as_html(result: Answer) -> str:
    """Return the report's content for a notebook."""
    from pystrech._result.report import for_notebook

    return for_notebook(result)


def _rounded(value: float | None) -> str:
    return "unknown" if value is None else f"{value:.3g}"


def _facts(result: Answer) -> list[tuple[str, str]]:
    facts = [
        *explanations(result),
        *stated_facts(result),
        ("status", f"{result.status} ({result.method}, {result.seconds:.2f} s)"),
        ("size", str(result.size)),
    ]
    for name in ("train_mse", "validation_mse", "lower_bound"):
        if (value := getattr(result, name)) is not None:
            facts.append((name, _rounded(value)))
    if result.certified_space:
        facts.append(("bound over", result.certified_space))
    if result.noise is not None:
        facts.append(("noise", f"{result.noise:.2g} ({result.noise_kind or 'absolute'})"))
    if reason := unjudged(result._record):
        facts.append(("verdict", reason))
    if result.lead is not None:
        facts.append(("lead", f"{result.lead:.1f} bits over the best different formula"))
    constants = result._constant_rows()
    for constant in constants[:_MOST_CONSTANTS]:
        error, unit, group = (constant.get(key) for key in ("standard_error", "unit", "group"))
        text = f"{constant['value']:.8g}" + ("" if error is None else f" ± {error:.2g}")
        text += f" {unit}" if unit and unit != PURE else ""
        facts.append((constant["name"], printable(text if group is None else f"{text}  ({group})")))
    if len(constants) > _MOST_CONSTANTS:
        facts.append(("", f"and {len(constants) - _MOST_CONSTANTS:,} more in constants"))
    return facts
