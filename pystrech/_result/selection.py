"""Records that choose another formula, or that count their rows as a file does."""

from dataclasses import fields, replace
from typing import Any, TypeVar

from numpy.typing import NDArray

from pystrech._result.record import Candidate, Record

_Row = TypeVar("_Row", bound=Candidate)
# These are about the data, and hold for any formula.
_LASTING_FINDINGS = ("copies", "few_levels")


def choose_row(record: Record, row: int) -> Record:
    """Choose a row of the front, and drop what judged the fit's own choice."""
    return replace(
        record,
        chosen=row,
        parameters=record.front[row].parameters,
        lead=None,
        convincing=None,
        verdict=None,
        rivals=[],
        findings=[finding for finding in record.findings if finding.kind in _LASTING_FINDINGS],
    )


def choose_rival(record: Record, index: int, place: slice) -> Record:
    """Choose a rival, which takes this ``place`` in the front."""
    rival = record.rivals[index]
    candidate = Candidate(**{field.name: getattr(rival, field.name) for field in fields(Candidate)})
    front = list(record.front)
    front[place] = [candidate]
    return choose_row(replace(record, front=front), place.start)


def placed_in_file(record: Record, positions: NDArray[Any], numbers: NDArray[Any]) -> Record:
    """Count rows as in a file, given each fitted row's position among its rows, and its number."""

    def placed(row: _Row) -> _Row:
        outliers = [int(positions[k]) for k in row.outliers]
        return replace(row, outliers=outliers, outlier_rows=[int(numbers[k]) for k in row.outliers])

    sample = record.sample
    return replace(
        record,
        front=list(map(placed, record.front)),
        rivals=list(map(placed, record.rivals)),
        sample=sample and replace(sample, rows=[int(positions[k]) for k in sample.rows]),
    )
