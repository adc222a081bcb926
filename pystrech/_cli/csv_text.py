"""CSV output in which text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence


def as_text(cell: str) -> str:
    """Keep a spreadsheet from running the cell as a formula, and a terminal from obeying it."""
    cell = re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], cell)
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(rows)
    return text.getvalue()
