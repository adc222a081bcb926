"""What one cell holds: a number in some notation, a missing value, or text."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass


class Stored(str):
    """A workbook's number, which has a decimal point whatever the notation of the text cells."""


SPREADSHEET_ERROR = r"#(?:N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|NV\b|WERT!|ZAHL!)"
_MISSING = re.compile(
    rf"|[-+]?(?:nan|inf|infinity|∞)|n/?a|n\.[ad]\.|<na>|null|none|missing|[-–—?.*]+|{SPREADSHEET_ERROR}",
    re.IGNORECASE,
)
_THIN_GROUPS = re.compile(r"(?<=\d)[\u00a0\u202f\u2009'’](?=\d{3}(?!\d))")
_SPACED_GROUPS = re.compile(r"[-+]?[1-9]\d{0,2}(?: \d{3})+,\d+")
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])[dD](?=[-+]\d+$)|(?<=\.\d)[dD](?=\d+$)")
_TYPOGRAPHY = str.maketrans(
    "−–０１２３４５６７８９．，－＋", "--0123456789.,-+", "\u200b\u200e\u200f"
)
_OTHER_MARK = {".": ",", ",": "."}
_PLAIN = {
    mark: re.compile(rf"[-+]?(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?") for mark in ".,"
}
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, other in _OTHER_MARK.items()
}
_ALL_PLAIN = {
    m: re.compile(rf"(?:(?:{f.pattern})?+(?:\n|\Z))*+", re.ASCII) for m, f in _PLAIN.items()
}
_GROUPED_LINE = {m: re.compile(rf"^{f.pattern}$", re.MULTILINE) for m, f in _GROUPED.items()}
_NUMBER = re.compile("|".join(form.pattern for form in (*_PLAIN.values(), *_GROUPED.values())))
_QUANTITY = re.compile(
    r"[<>~≈≤≥$€£¥(]?\s?[-+−]?\d+(?P<fraction>(?:[.,]\d+)*)(?:[eE][-+]?\d+)?"
    r"(?P<suffix>\s?(?:±|\+/-).+|\(\d+\)|\s?[x×*]\s?10\S+|\s?[^\d\s]{1,9}\d?|)"
)

_TRUTHS = "true/false yes/no t/f y/n wahr/falsch ja/nein vrai/faux oui/non verdadero/falso"
_SWITCHES = [dict(zip(pair.split("/"), (1.0, 0.0), strict=True)) for pair in _TRUTHS.split()]


@dataclass(frozen=True)
class Notation:
    """A column's decimal mark, and whether the other mark separates thousands."""

    mark: str = "."
    grouped: bool = False

    def parse(self, cell: str) -> float:
        """The cell's value, or NaN where it is not a finite number in this notation."""
        if isinstance(cell, Stored):
            return float(cell)
        cell = _tidy(cell)
        if self.grouped and _GROUPED[self.mark].fullmatch(cell):
            cell = cell.replace(_OTHER_MARK[self.mark], "")
        elif not _PLAIN[self.mark].fullmatch(cell):
            return math.nan
        value = float(cell.replace(",", "."))
        return value if math.isfinite(value) else math.nan


@dataclass
class Marks:
    """The evidence that some cells give about their decimal mark."""

    counts: dict[str, int]
    """How many cells can be read with this mark only."""
    grouped: set[str]
    """Marks for which a cell, such as 1,234.5, proves that thousands are separated."""
    doubtful: dict[str, str]
    """For each mark, a cell such as 1,234 in which it may be either."""

    @classmethod
    def of(cls, cells: Iterable[str]) -> "Marks":
        marks = cls({".": 0, ",": 0}, set(), {})
        cells = [cell for cell in cells if not isinstance(cell, Stored)]
        # Most columns hold nothing but plain numbers, and can be judged in one go.
        if (lines := "\n".join(cells)).count("\n") < len(cells):
            for mark, other in _OTHER_MARK.items():
                if _ALL_PLAIN[mark].fullmatch(lines):
                    doubtful = _GROUPED_LINE[other].findall(lines)
                    marks.counts[mark] = lines.count(mark) - len(doubtful)
                    marks.doubtful = {mark: doubtful[0]} if doubtful else {}
                    return marks
        for cell in map(_tidy, cells):
            for mark, other in _OTHER_MARK.items():
                if mark in cell and _PLAIN[mark].fullmatch(cell):
                    if _GROUPED[other].fullmatch(cell):
                        marks.doubtful.setdefault(mark, cell)
                    else:
                        marks.counts[mark] += 1
                elif (
                    other in cell
                    and _GROUPED[mark].fullmatch(cell)
                    and not _PLAIN[other].fullmatch(cell)
                ):
                    marks.counts[mark] += 1
                    marks.grouped.add(mark)
        return marks

    def __add__(self, later: "Marks") -> "Marks":
        counts = {mark: count + later.counts[mark] for mark, count in self.counts.items()}
        return Marks(counts, self.grouped | later.grouped, later.doubtful | self.doubtful)

    @property
    def proven(self) -> str | None:
        """The mark that most of the unambiguous cells use."""
        return max(self.counts, key=self.counts.__getitem__) if any(self.counts.values()) else None


def choose_notation(cells: list[str], own: Marks, file: Marks, semicolons: bool) -> Notation | str:
    """A column's notation from its marks and the whole file's, or a cell that has two readings."""
    mark = own.proven or file.proven or ("," if semicolons and "," in file.doubtful else ".")
    other = _OTHER_MARK[mark]
    if other in own.doubtful:
        # Among decimals, a lone 1,234 is as likely a slip of the finger as a thousand.
        whole_numbers = not own.counts[mark] and mark not in own.doubtful
        if mark in file.grouped or (whole_numbers and file.proven and not file.counts[other]):
            return Notation(mark, grouped=True)
        return own.doubtful[other]
    # 950;1.200 is what a German spreadsheet writes for 950 and 1200.
    if semicolons and not file.proven and "." in own.doubtful and any(map(str.isdigit, cells)):
        return own.doubtful["."]
    return Notation(mark, grouped=mark in own.grouped)


def is_number(cell: str) -> bool:
    """Whether the cell is a number in any notation."""
    return bool(_NUMBER.fullmatch(cell) or _NUMBER.fullmatch(_tidy(cell)))


def is_missing(cell: str) -> bool:
    """Whether the cell is empty or says that there is no value."""
    return _MISSING.fullmatch(cell.strip()) is not None


def is_text(cell: str) -> bool:
    return not is_number(cell) and not is_missing(cell)


def switch_values(cells: Iterable[str]) -> dict[str, float]:
    """1 or 0 for each of these distinct cells if they say true and false, or yes and no."""
    words = {cell: cell.casefold() for cell in cells if not is_missing(cell)}
    for switch in _SWITCHES:
        if set(words.values()) <= switch.keys():
            return {cell: switch[word] for cell, word in words.items()}
    return {}


def are_quantities(cells: list[str]) -> bool:
    """Whether text cells are measurements with a unit or an error bar (`1.5 kg`), not labels."""
    found = [match for cell in cells if (match := _QUANTITY.fullmatch(cell.strip()))]
    if 2 * len(found) <= len(cells) or any(match["fraction"].count(".") > 1 for match in found):
        return False
    return any(match["fraction"] for match in found) or len({m["suffix"] for m in found}) == 1


def cell_text(value: object) -> str:
    """A value that comes with its type, as from a workbook, spelled as the reader expects."""
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.timedelta):
        minutes, rest = divmod(abs(value), datetime.timedelta(minutes=1))
        seconds = f"{rest.total_seconds():09.6f}".removesuffix(".000000")
        return f"{'-' * (value.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds}"
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return "" if value is None else str(value)


def clean_name(cell: str) -> str:
    """A header cell as a column name: on one line, with accents composed as a keyboard does."""
    return unicodedata.normalize("NFC", re.sub(r"\s*[\r\n]\s*", " ", cell.strip()))


def _tidy(cell: str) -> str:
    if not cell.strip("0123456789.,-+e"):
        return cell
    cell = _THIN_GROUPS.sub("", cell.translate(_TYPOGRAPHY).strip())
    if _SPACED_GROUPS.fullmatch(cell):
        return cell.replace(" ", "")
    return _FORTRAN_EXPONENT.sub("e", cell)
