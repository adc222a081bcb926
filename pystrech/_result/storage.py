"""Save and load records as versioned JSON; docs/format.md describes the file."""

import json
import os
import secrets
import shutil
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pystrech._errors import InputError
from pystrech._formula.tree import Tree, tree_from_data
from pystrech._limits import MAX_COLUMNS, MAX_MODEL_BYTES
from pystrech._result.record import Candidate, Record

FORMAT = "pystrech-model"
VERSION = 2
_NODES_OF_VERSION_1 = frozenset(
    {"x", "const", "number", "pi", "+", "-", "*", "/", "pow"}
    | {"sqrt", "exp", "log", "sin", "cos", "circle"}
)


def write_record(record: Record, path: str | os.PathLike[str]) -> None:
    """Write a record with a line for each field."""
    document = {"format": FORMAT, "version": _least_version(record), **asdict(record)}
    lines = [f' "{key}": {json.dumps(value, allow_nan=False)}' for key, value in document.items()]
    write_atomically(path, "{\n" + ",\n".join(lines) + "\n}\n")


def _least_version(record: Record) -> int:
    """Return 1 wherever a reader of that version, which skips unknown keys, gets it right."""
    width, functions = len(record.feature_names), record.read_functions()
    read = [*(row.tree for row in record.front), *(step.tree for step in record.trace)]
    nodes = {node.op for tree in read for node in tree_from_data(tree, width, functions).walk()}
    return 1 if nodes <= _NODES_OF_VERSION_1 else 2


def write_atomically(path: str | os.PathLike[str], text: str) -> None:
    """Replace the file in one step, so that no reader and no crash sees half of it."""
    target = Path(path).expanduser().resolve()
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {os.fspath(path)!r}: it is not a regular file")
    draft = target.with_name(f".pystrech-{secrets.token_hex(6)}.tmp")
    try:
        try:
            with draft.open("x", encoding="utf-8", newline="") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)!r}: {error.strerror}") from error


def read_record(path: str | os.PathLike[str]) -> Record:
    """Read a saved model, checking every field."""
    try:
        with Path(path).expanduser().open("rb") as file:
            content = file.read(MAX_MODEL_BYTES + 1)
        return _decode(content)
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)!r}: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"cannot load {os.fspath(path)!r}: {error}") from None


def _decode(content: bytes) -> Record:
    import pydantic

    if len(content) > MAX_MODEL_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_MODEL_BYTES // 10**6} MB")
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        raise InputError("it is not a saved model (not valid JSON)") from None
    _check_header(document)
    try:
        record = pydantic.TypeAdapter(Record).validate_json(json.dumps(document), strict=True)
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"])) or "the file"
        raise InputError(f"{place}: {first['msg']}") from None
    _check_consistency(record)
    return record


def _check_header(document: Any) -> None:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("it is not a saved model (those come from Result.save or --output)")
    version = document.get("version")
    if type(version) is not int or not 1 <= version <= VERSION:
        raise InputError(
            f"its format version is {version!r:.20} and this release reads 1 to {VERSION}; "
            "upgrade pystrech"
        )


def _check_consistency(record: Record) -> None:
    width = len(record.feature_names)
    if not 0 < width <= MAX_COLUMNS or len(set(record.feature_names)) != width:
        raise InputError(f"feature_names must be 1 to {MAX_COLUMNS:,} different names")
    if not 0 <= record.chosen < len(record.front):
        raise InputError("chosen is not a position in front")
    functions = record.read_functions()
    formulas = [*record.front, *record.rivals]
    trees = [tree_from_data(formula.tree, width, functions) for formula in formulas]
    for formula, tree in zip(formulas, trees, strict=True):
        free = tree_from_data(formula.band.tree, width, functions) if formula.band else None
        _check_formula(formula, tree, free)
    if record.rivals and trees[len(record.front)].columns != trees[record.chosen].columns:
        raise InputError("the first of rivals must be the chosen formula")
    _check_judgement(record)
    for step in record.trace:
        tree_from_data(step.tree, width, functions)
    if len(record.parameters) not in (0, len(trees[record.chosen].constants)):
        raise InputError("parameters must name each constant of the chosen formula")
    if (sample := record.sample) and not (
        sample.y
        and [len(values) for values in sample.X] == [len(sample.y)] * len(sample.columns)
        and len(sample.rows) in (0, len(sample.y))
        and all(tree.columns <= set(sample.columns) for tree in trees)
    ):
        raise InputError("sample must hold equally long values of each column in front")


def _check_formula(formula: Candidate, tree: Tree, free: Tree | None) -> None:
    if len(formula.parameters) not in (0, len(tree.constants)):
        raise InputError("a formula's parameters must name each of its constants")
    if len(formula.outlier_rows) not in (0, len(formula.outliers)):
        raise InputError("outlier_rows must have a number for each of outliers")
    if formula.digits is not None and not 1 <= formula.digits <= 17:
        raise InputError("digits must be from 1 to 17")
    if (band := formula.band) and free:
        if any(len(direction) != len(free.constants) for direction in band.factor):
            raise InputError("a band's factor must have a number for each constant of its tree")
        if not free.columns <= tree.columns:
            raise InputError("a band's tree must use only the columns of its formula")
        if min(band.noise, band.drift) < 0 or (band.freedom is not None and band.freedom <= 0):
            raise InputError("a band's noise, drift and freedom cannot be negative")


def _check_judgement(record: Record) -> None:
    width = len(record.feature_names)
    banded = any(formula.band for formula in (*record.front, *record.rivals))
    if banded and (len(record.ranges) != width or any(r.low > r.high for r in record.ranges)):
        raise InputError("ranges must hold the low and the high end of each column")
    if record.typical_weight <= 0:
        raise InputError("typical_weight must be above zero")
    if not all(0 <= rival.probability <= 1 + 1e-9 for rival in record.rivals):
        raise InputError("a rival's probability must be from 0 to 1")
    if any(f.column is not None and not 0 <= f.column < width for f in record.findings):
        raise InputError("a finding's column is not a position in feature_names")
