"""Notes on units, dates and groups."""

from collections.abc import Iterator, Sequence

from pystrech._formula.names import listed, quoted
from pystrech._result.record import Finding, Record

_LISTED = 6


def knowledge_notes(record: Record, flags: bool) -> Iterator[str]:
    """Yield how the stated knowledge was taken, and what it shows about the chosen formula."""
    known = record.knowledge
    for name, clock in known.clocks.items():
        yield f"In the formula, {quoted(name)} is in {clock}."
    if known.has_units and record.method == "auto":
        yield from _on_units(record, flags)
    agreed = {k: text for k, text in enumerate(record.front[record.chosen].fundamental) if text}
    for name, text in {record.constant_names([k])[0]: text for k, text in agreed.items()}.items():
        yield f"{name} agrees in dimension and size with {text}."


def _on_units(record: Record, flags: bool) -> Iterator[str]:
    known = record.knowledge
    bare = [name for name in record.feature_names if name not in known.units]
    keywords = [*(["units"] if bare else []), *([] if known.target_unit else ["target_unit"])]
    if bare := bare + ([] if known.target_unit else [record.target_name]):
        where = listed([f"--{word.replace('_', '-')}" if flags else word for word in keywords])
        yield (
            f"No unit was given for {_columns(bare)}, which the search took as dimensionless. "
            f"Give a unit in {where}, or 1 for a pure number."
        )
    if known.offset_scales:
        yield (
            f"The search took {_columns(known.offset_scales)} as absolute temperature. "
            "For a difference of temperatures, give the unit delta_degC or delta_degF."
        )
    if missing := known.missing_dimension:
        verb, it = ("are", "them") if " and " in missing else ("is", "it")
        yield (
            f"No formula of the inputs alone has the dimension of {quoted(record.target_name)}: "
            f"{missing} {verb} missing, so a constant supplies {it}. That constant "
            "stands for something that was the same on every row."
        )


def group_finding(finding: Finding, record: Record) -> str | None:
    """Word a finding about groups."""
    match finding:
        case Finding(kind="all_shared"):
            return "No constant differs clearly by group: one curve serves them all."
        case Finding(kind="group_noise", ratio=float(ratio)):
            return (
                f"Some groups scatter up to {ratio:.3g} times as much as others, "
                "so each is weighted by its own scatter."
            )
        case Finding(kind="thin_groups", count=int(count)):
            return (
                f"In {count:,} of the groups the rows do not determine the constants, which were "
                "drawn towards those of the others. Measure more points there."
            )
        case Finding(kind="doubtful_groups", constants=[_, *_]):
            names = record.constant_names(finding.constants)
            return (
                f"The evidence is weak that {listed(names)} differ{'s' * (len(names) == 1)} by "
                "group. More rows in each group would settle it."
            )
    return None


def _columns(names: Sequence[str]) -> str:
    more = [f"{len(names) - _LISTED:,} more"] if len(names) > _LISTED else []
    return listed([*map(quoted, names[:_LISTED]), *more])
