"""A result as text for a console and as HTML for a notebook."""

from html import escape

from pystrech._formula.functions import definition
from pystrech._formula.infix import Printer
from pystrech._formula.names import printable, quoted
from pystrech._result.answer import Answer, Digits
from pystrech._result.notes import headline, unjudged

# A reader is shown the answer and this many rivals, down to this probability.
_MOST_RIVALS, _LEAST_PROBABILITY = 5, 0.001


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
    """Return the verdict, the equation, the facts and notes about it, the rivals and the front."""
    facts = [*_facts(result), *(("note", note) for note in result.notes)]
    tables = ["".join(_row([label, value]) for label, value in facts)]
    if rivals := rival_rows(result):
        heading = _row(["rival", "probability", "formula", "family"], "th")
        tables.append(heading + "".join(map(_row, rivals)))
    rows = result._front_rows()
    errors = [key for key in ("train_mse", "validation_mse") if any(r[key] for r in rows)]
    front = _row(["", "size", *errors, "formula"], "th")
    for index, row in enumerate(rows):
        cells = [str(index), str(row["size"]), *(_rounded(row[key]) for key in errors)]
        front += _row([*cells, result.select(index).text()], "th" if row["chosen"] else "td")
    verdict = headline(result.verdict)
    # The classes keep MathJax away from dollar signs in column names.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        + (f"<p>{escape(verdict)}</p>" if verdict else "")
        + f"<p><strong><code>{escape(equation(result))}</code></strong></p>"
        + "".join(f"<table>{table}</table>" for table in (*tables, front))
        + "</div>"
    )


def _row(cells: list[str], tag: str = "td") -> str:
    inner = "".join(f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells)
    return f"<tr>{inner}</tr>"


def _rounded(value: float | None) -> str:
    return "unknown" if value is None else f"{value:.3g}"


def _facts(result: Answer) -> list[tuple[str, str]]:
    facts = [
        *explanations(result),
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
    for constant in result._constant_rows():
        error = constant["standard_error"]
        spread = "" if error is None else f" ± {error:.2g}"
        facts.append((constant["name"], f"{constant['value']:.8g}{spread}"))
    return facts
