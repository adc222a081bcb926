"""A result as text for a console and as HTML for a notebook."""

from html import escape

from pystrech._formula.functions import definition
from pystrech._formula.names import quoted
from pystrech._result.answer import Answer


def equation(result: Answer, digits: int = 6) -> str:
    """Return "target = formula"."""
    return f"{quoted(result.target_name)} = {result.text(digits)}"


def definitions(result: Answer) -> list[tuple[str, str]]:
    """Return a labelled line for each of the user's functions that is shown."""
    called = {name for tree in result._trees for name in tree.functions}
    texts = [definition(f) for name, f in result._functions.items() if name in called]
    return [("" if index else "where", text) for index, text in enumerate(texts)]


def as_text(result: Answer) -> str:
    """Return the equation with a line for each fact about it."""
    facts = _facts(result)
    width = max(len(label) for label, _ in facts)
    lines = [f"  {label:<{width}}  {value}" for label, value in facts]
    return "\n".join([f"Result: {equation(result)}", *lines])


def as_html(result: Answer) -> str:
    """Return the equation, the facts about it, and the front."""
    facts = "".join(_row([label, value]) for label, value in _facts(result))
    rows = result.to_dict()["front"]
    errors = [key for key in ("train_mse", "validation_mse") if any(r[key] for r in rows)]
    front = _row(["", "size", *errors, "formula"], "th")
    for index, row in enumerate(rows):
        cells = [str(index), str(row["size"]), *(_rounded(row[key]) for key in errors)]
        front += _row([*cells, result.select(index).text()], "th" if row["chosen"] else "td")
    # The classes keep MathJax away from dollar signs in column names.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p><strong><code>{escape(equation(result))}</code></strong></p>"
        f"<table>{facts}</table><table>{front}</table></div>"
    )


def _row(cells: list[str], tag: str = "td") -> str:
    inner = "".join(f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells)
    return f"<tr>{inner}</tr>"


def _rounded(value: float | None) -> str:
    return "unknown" if value is None else f"{value:.3g}"


def _facts(result: Answer) -> list[tuple[str, str]]:
    facts = [
        *definitions(result),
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
    if result.convincing is False:
        facts.append(("verdict", "no convincing law"))
    elif result.lead is not None:
        facts.append(("lead", f"{result.lead:.1f} bits over the best different formula"))
    for constant in result.to_dict()["constants"]:
        error = constant["standard_error"]
        spread = "" if error is None else f" ± {error:.2g}"
        facts.append((constant["name"], f"{constant['value']:.8g}{spread}"))
    return facts
