"""Lists of columns in flags, and the fit that each of several targets gets."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pystrech._cli.files import check_outputs
from pystrech._cli.flags import OutputFlags, TargetFlags
from pystrech._errors import InputError
from pystrech._formula.names import identifiers
from pystrech._tables import Column, Table


@dataclass
class Task:
    """The flags as they apply to one target."""

    columns: TargetFlags
    unit: str | None
    # The columns of the other targets and of their errors, which are no inputs either.
    reserved: list[Column] = field(default_factory=list)
    # What sets this target's files apart.
    tag: str | None = None

    def path(self, given: Path | None) -> Path | None:
        """Return model.TAG.json for model.json."""
        if given is None or self.tag is None:
            return given
        return given.with_name(f"{given.stem}.{self.tag}{given.suffix}")

    def outputs(self, given: OutputFlags) -> OutputFlags:
        output, plot, report = map(self.path, (given.output, given.plot, given.report))
        return replace(given, output=output, plot=plot, report=report)


def tasks(table: Table, flags: TargetFlags, unit: str | None = None) -> list[Task]:
    """Return a task for each column of `--target`."""
    if flags.target is None or len(_names(table, flags.target)) < 2:
        return [Task(flags, unit)]
    targets = [table.column(name, or_position=True) for name in _names(table, flags.target)]
    if len(set(targets)) < len(targets):
        raise InputError("--target names a column twice")

    def each(name: str, text: str | None) -> Sequence[str | None]:
        items: Sequence[str | None] = [None] if text is None else _names(table, text)
        if len(items) not in (1, len(targets)):
            raise InputError(f"{name} has {len(items)} entries for {len(targets)} targets")
        return [*items] * (len(targets) // len(items))

    sigmas, weights = each("--sigma", flags.sigma), each("--weights", flags.weights)
    spreads = [table.column(name, or_position=True) for name in (*sigmas, *weights) if name]
    tags = identifiers([target.name for target in targets], str.isidentifier)
    if len({tag.casefold() for tag in tags}) < len(tags):  # Some file systems ignore case.
        tags = tuple(f"{tag}_{k}" for k, tag in enumerate(tags, 1))
    own = zip(targets, sigmas, weights, each("--target-unit", unit), tags, strict=True)
    return [
        Task(
            replace(flags, target=target.name, sigma=sigma, weights=weight),
            own_unit,
            [column for column in (*targets, *spreads) if column is not target],
            tag,
        )
        for target, sigma, weight, own_unit, tag in own
    ]


def check_files(
    each: Sequence[Task], outputs: OutputFlags, data: str, write_model: Path | None = None
) -> None:
    """Refuse any file that the tasks could not write."""
    files = {"--output": outputs.output, "--plot": outputs.plot, "--report": outputs.report}
    for task in each:
        own = {name: task.path(path) for name, path in files.items()}
        own["--write-model"] = task.path(write_model)
        check_outputs(own, [data, task.columns.validation])


def listed_columns(table: Table, flag: str, values: Sequence[str]) -> list[Column]:
    """Return the columns that the values of a repeated flag name."""
    if not (names := [name for value in values for name in _names(table, value)]):
        raise InputError(f"{flag} names no column")
    return list(dict.fromkeys(table.column(name, or_position=True) for name in names))


def _names(table: Table, value: str) -> list[str]:
    """A value is one column's name, commas and all, or else a list in CSV's syntax."""
    if table.find(value):
        return [value]
    listed = next(csv.reader([value.replace("\n", " ")], skipinitialspace=True), [])
    return [name.strip() for name in listed if name.strip()]
