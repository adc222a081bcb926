"""Save and load records as versioned JSON; docs/format.md describes the file."""

import json
import os
import secrets
import shutil
from dataclasses import asdict, replace
from itertools import chain
from pathlib import Path
from typing import Any

from pystrech._errors import InputError
from pystrech._formula.tree import Tree, tree_from_data
from pystrech._limits import MAX_COLUMNS, MAX_GROUPS, MAX_MODEL_BYTES
from pystrech._result.record import Candidate, Knowledge, Record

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
    text = "{\n" + ",\n".join(lines) + "\n}\n"
    if len(text) <= MAX_MODEL_BYTES:
        write_atomically(path, text)
    elif any(row.band for k, row in enumerate(record.front) if k != record.chosen):
        # With thousands of groups the bands are most of a model, and these are the least needed.
        front = [replace(row, band=None) for row in record.front]
        front[record.chosen] = record.front[record.chosen]
        rivals = [*record.rivals[:1], *(replace(row, band=None) for row in record.rivals[1:])]
        write_record(replace(record, front=front, rivals=rivals), path)
    else:
        limit = MAX_MODEL_BYTES // 10**6
        raise InputError(f"cannot write {os.fspath(path)!r}: the model is larger than {limit} MB")


def _least_version(record: Record) -> int:
    """Return 1 wherever a reader of that version, which skips unknown keys, gets it right."""
    width, functions = len(record.feature_names), record.read_functions()
    read = [*(row.tree for row in record.front), *(step.tree for step in record.trace)]
    trees = [tree_from_data(tree, width, functions, len(record.knowledge.groups)) for tree in read]
    nodes = {node.op for tree in trees for node in tree.walk()}
    return 1 if nodes <= _NODES_OF_VERSION_1 and not any(tree.grouped for tree in trees) else 2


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
    functions, groups = record.read_functions(), len(record.knowledge.groups)
    formulas = [*record.front, *record.rivals]
    trees = [tree_from_data(formula.tree, width, functions, groups) for formula in formulas]
    for formula, tree in zip(formulas, trees, strict=True):
        band = formula.band
        free = tree_from_data(band.tree, width, functions, groups) if band else None
        _check_formula(formula, tree, free)
        _check_formula_knowledge(formula, tree, record.knowledge)
    if record.rivals and trees[len(record.front)].columns != trees[record.chosen].columns:
        raise InputError("the first of rivals must be the chosen formula")
    _check_judgement(record)
    _check_knowledge(record)
    for step in record.trace:
        tree_from_data(step.tree, width, functions)
    if len(record.parameters) not in (0, len(trees[record.chosen].constants)):
        raise InputError("parameters must name each constant of the chosen formula")
    if (sample := record.sample) and not (
        sample.y
        and [len(values) for values in sample.X] == [len(sample.y)] * len(sample.columns)
        and {len(sample.rows), len(sample.weights)} <= {0, len(sample.y)}
        and all(weight > 0 for weight in sample.weights)
        and all(0 <= column < width for column in sample.columns)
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
        directions = chain(band.factor, *band.group_factors)
        if not set(map(len, directions)) <= {len(free.constants)}:
            raise InputError("a band's factor must have a number for each constant of its tree")
        if not free.columns <= tree.columns:
            raise InputError("a band's tree must use only the columns of its formula")
        if min(band.noise, band.drift, *band.group_noises) < 0 or (
            band.freedom is not None and band.freedom <= 0
        ):
            raise InputError("a band's noise, drift and freedom cannot be negative")


def _check_formula_knowledge(formula: Candidate, tree: Tree, known: Knowledge) -> None:
    count, groups = len(tree.constants), len(known.groups)
    if {len(formula.units), len(formula.fundamental)} - {0, count}:
        raise InputError("a formula's units and fundamental must have an entry for each constant")
    if any(not units or len(units) not in (1, groups) for units in formula.units):
        raise InputError("a constant must have one unit, or one for each group")
    if len(formula.parts) not in (0, len(known.calls)) or not all(map(tree.at, formula.parts)):
        raise InputError("a formula's parts must lead to a node for each of calls")
    if formula.shape not in (None, "proven", "checked"):
        raise InputError("a formula's shape must be 'proven', 'checked' or null")
    if (band := formula.band) and {len(band.group_factors), len(band.group_noises)} - {0, groups}:
        raise InputError("a band's group_factors and group_noises must cover each group")


def _check_knowledge(record: Record) -> None:
    known, sample = record.knowledge, record.sample
    for key in ("units", "monotone", "required", "domain", "x_errors", "clocks"):
        if not set(getattr(known, key)) <= set(record.feature_names):
            raise InputError(f"knowledge.{key} names a column that is not in feature_names")
    if len(set(known.groups)) != len(known.groups) or len(known.groups) > MAX_GROUPS:
        raise InputError(f"knowledge.groups must be up to {MAX_GROUPS:,} different labels")
    if not set(known.monotone.values()) <= {-1, 1}:
        raise InputError("knowledge.monotone must hold 1 or -1 for each column")
    if len(known.target_bounds) not in (0, 2):
        raise InputError("knowledge.target_bounds must hold a low and a high end")
    if any(len(ends) != 2 or ends[0] > ends[1] for ends in known.domain.values()):
        raise InputError("knowledge.domain must hold a low and a high end for each column")
    if sample and (
        len(sample.groups) != (len(sample.y) if known.groups else 0)
        or not all(0 <= group < len(known.groups) for group in sample.groups)
    ):
        raise InputError("sample must hold a position in knowledge.groups for each row")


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
