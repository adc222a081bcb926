"""The verdict and the engine's findings in plain words, each with what to do about it."""

from collections.abc import Sequence

from pystrech._formula.names import listed, quoted
from pystrech._result.knowledge_notes import group_finding, knowledge_notes
from pystrech._result.record import Candidate, Finding, Record

_VERDICTS = {
    "law": "This formula beats every rival, and leaves only noise.",
    "ambiguous": "This formula fits, but the data do not rule out others.",
    "approximation": "This formula fits, but leaves more than noise.",
    "none": "The fit found no convincing law: do not rely on this formula.",
}
# Each remedy as Python spells it, and as the command line does.
_REMEDIES = {
    "keep": ("robust=False", "--no-robust"),
    "sin": ("add 'sin' to operators", "add sin to --operators"),
    "operators": ("operators", "--operators"),
    "noise": ("noise and weights", "--noise, --sigma or --weights"),
    "weights": ("weights=1/sigma**2", "--sigma or --weights"),
    "start": ("start=", "--start"),
    "suggest": ("suggest() says where", "see 'measure at'"),
    "time_limit": ("raise time_limit", "raise --time-limit"),
    "work_limit": ("raise work_limit", "raise --work-limit"),
    "resume": ("go on from this result with initial=", "go on from a saved model with --initial"),
}
_LISTED = 10
# These explain an ambiguous answer better than its rivals do.
_OWN_REMEDY = ("oscillation", "intricate", "few_rows")


def headline(verdict: str | None) -> str | None:
    """Return the sentence that stands above a result."""
    return verdict and f"Verdict: {verdict}. {_VERDICTS.get(verdict, '')}".rstrip()


def unjudged(record: Record) -> str | None:
    """Say why a result has no verdict."""
    if record.verdict is not None:
        return None
    if record.method != "auto":
        return f"not judged: {record.method} weighs no rivals; fit's default method does"
    if record.convincing is False:
        return "no convincing law: do not rely on this formula"
    if record.convincing:
        return "not judged: it beats a constant convincingly, but no rivals were weighed"
    if record.status in ("running", "engine_failed"):
        return "not judged: the run did not reach its end"
    return "not judged: this is not the fit's own choice"


def notes(record: Record, flags: bool = False, status: bool = True, **wordings: str) -> list[str]:
    """Return what a reader should know; with ``flags``, in the terms of the command line.

    Without ``status``, leave out what only repeats why the run ended. ``wordings`` replace
    the remedies of their names.
    """
    remedy = {key: spellings[flags] for key, spellings in _REMEDIES.items()} | wordings
    found = [
        _set_aside(record.front[record.chosen], remedy, flags),
        *(_finding(finding, record, remedy) for finding in record.findings),
        _ambiguous(record, remedy),
        _unfinished(record, remedy) if status else None,
        *knowledge_notes(record, flags),
    ]
    return [note for note in found if note]


def row_names(candidate: Candidate, of_file: bool) -> tuple[Sequence[int], str]:
    """Return the numbers of the rows set aside, and how they are counted."""
    if of_file and candidate.outlier_rows:
        return candidate.outlier_rows, "of the file"
    return candidate.outliers, "(counted from 0)"


def _set_aside(candidate: Candidate, remedy: dict[str, str], of_file: bool) -> str | None:
    rows, counted = row_names(candidate, of_file)
    if len(rows) == 1:
        return (
            f"Row {rows[0]} {counted} lies far from the rest and was set aside. "
            f"Check it for a mistake; {remedy['keep']} keeps it in the fit."
        )
    more = [f"{len(rows) - _LISTED:,} more"] if len(rows) > _LISTED else []
    return (
        f"Rows {listed([*map(str, rows[:_LISTED]), *more])} {counted} lie far from the rest and "
        f"were set aside. Check them for mistakes; {remedy['keep']} keeps them in the fit."
        if rows
        else None
    )


def _finding(finding: Finding, record: Record, remedy: dict[str, str]) -> str | None:
    """Word a finding, unless it is of a kind that a later engine added."""
    column = None if finding.column is None else quoted(record.feature_names[finding.column])
    along = f" along {column}" if column else ""
    if record.method == "refit" and (note := _refit_finding(finding, record, remedy, column)):
        return note
    match finding:
        case Finding(kind="pattern"):
            return (
                f"The residuals follow a pattern{along}, so the formula misses something. Do not "
                f"use it beyond the data; more {remedy['operators']} or another input may help."
            )
        case Finding(kind="oscillation", period=float(period)):
            advice = remedy["sin"]
            if finding.allowed:
                advice = f"refit with a sine of that period added, or {remedy['time_limit']}"
            return f"The residuals oscillate{along} with a period of about {period:.3g}: {advice}."
        case Finding(kind="drift"):
            return (
                f"{quoted(record.target_name)} wanders{along} like a random walk, which many "
                "curves follow by chance. Repeat the run to see whether its shape comes back."
            )
        case Finding(kind="excess_noise", ratio=float(ratio)):
            return (
                f"The residuals are {ratio:.3g} times the stated noise. Either the formula misses "
                f"something or the errors are larger than stated: check {remedy['noise']}."
            )
        case Finding(kind="copies", count=int(count)):
            what = "1 row is an exact copy" if count == 1 else f"{count:,} rows are exact copies"
            return (
                f"{what} of others, and copies count once. "
                "If they are separate measurements, record them to more digits."
            )
        case Finding(kind="few_levels", levels=int(levels)):
            return (
                f"{column or 'An input'} takes only {levels} different values, and many curves "
                "pass through so few. Measure at values in between to learn the shape."
            )
        case Finding(kind="pole"):
            known = column and finding.position is not None
            place = f", near {column} = {finding.position:.10g}" if known else along
            return (
                f"The formula is infinite or undefined between the rows{place}. "
                "Measure there, or select another formula if nothing should happen there."
            )
        case Finding(kind="few_rows"):
            return (
                "There are too few rows to test a formula with this many constants. "
                "Measure more points, or select a smaller formula."
            )
        case Finding(kind="row_order"):
            return (
                "Neighbouring rows of the table miss to the same side, so the errors shown are too "
                "small. Add whatever changes along the table, such as time or sample, as an input."
            )
        case Finding(kind="intricate"):
            return (
                "The formula is intricate for data this noisy, and many unlike it would fit as "
                "well. Read it as a curve through the points, or select a smaller formula."
            )
        case Finding(kind="inseparable", constants=[_, *_]):
            names = record.constant_names(finding.constants)
            if len(names) == 1:
                return (
                    f"The data do not determine {names[0]}. Put a number in its place, or drop it."
                )
            return (
                f"The data cannot separate {listed(names)}: only a combination is determined. "
                "Put a number in place of one, or merge them."
            )
        case Finding(kind="no_minimum"):
            return (
                "The fit reached no minimum, so the constants are not the best ones. Give values "
                f"with {remedy['start']}; if one runs off to infinity, simplify the formula."
            )
    return group_finding(finding, record)


def _refit_finding(
    finding: Finding, record: Record, remedy: dict[str, str], column: str | None
) -> str | None:
    """Word what is found only of a formula that the user gave, or has another remedy then."""
    along = f" along {column}" if column else ""
    match finding:
        case Finding(kind="pattern"):
            return (
                f"The residuals follow a pattern{along}: the formula misses something, and the "
                "standard errors are too small. Add a term, or let fit search for a formula."
            )
        case Finding(kind="oscillation", period=float(period)):
            return (
                f"The residuals oscillate{along} with a period of about {period:.3g}: "
                "add a sine to the formula."
            )
        case Finding(kind="no_gain"):
            return (
                "For its number of constants, the formula does no better than the mean of "
                f"{quoted(record.target_name)}. Try another, or let fit search for one."
            )
        case Finding(kind="copies", count=int(count)):
            return (
                f"{count:,} of the rows repeat others exactly, and refit counts them all. Unless "
                "they are separate measurements, drop them: the standard errors are too small."
            )
        case Finding(kind="uneven_noise"):
            return (
                f"The scatter grows with {quoted(record.target_name)}, but all rows count alike, "
                f"so the standard errors are unreliable. Weight the rows: {remedy['weights']}."
            )
        case Finding(kind="far_rows", count=int(count), position=float(position)):
            place = f"at {column} = {position:.12g}"
            what = f"{count:,} rows lie far from the rest, the furthest {place}"
            if count == 1:
                what = f"A row {place} lies far from the rest"
            return f"{what}. Check for a mistake: refit keeps every row, so this pulls the fit."
        case Finding(kind="far_origin", position=float(origin)):
            return (
                f"{column} is so far from zero that no floating-point constants can hold this "
                f"fit. Write ({column} {'-' if origin > 0 else '+'} {abs(origin):.15g}) in its "
                "place, which does reach a minimum."
            )
        case Finding(kind="no_minimum") if any(f.kind == "far_origin" for f in record.findings):
            return "The fit reached no minimum, so the constants are not the best ones."
    return None


def _ambiguous(record: Record, remedy: dict[str, str]) -> str | None:
    if record.verdict != "ambiguous":
        return None
    if any(finding.kind in _OWN_REMEDY for finding in record.findings):
        return None
    if len(record.rivals) < 2:
        return "The data do not single this formula out. Measure more points, over a wider range."
    return (
        "Choose among the rivals by what you know of the system, "
        f"or measure where they part ({remedy['suggest']})."
    )


def _unfinished(record: Record, remedy: dict[str, str]) -> str | None:
    if record.verdict in (None, "law") or record.status in ("converged", "optimal"):
        return None
    if record.method == "refit":
        return None
    advice = remedy.get(record.status, remedy["resume"])
    return f"The search was stopped before it ended, so a better formula may exist: {advice}."
