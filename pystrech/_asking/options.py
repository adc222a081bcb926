"""Check options and turn them into the plain values that the engine takes."""

import difflib
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

from pystrech import _limits
from pystrech._asking.knowledge import OF_DATA, OF_FORMULAS
from pystrech._checks import Check, one_of, real, refusal, whole
from pystrech._errors import InputError
from pystrech._formula import operators

METHODS = ("auto", "minlp", "strech")
OPERATORS = (*operators.OPERATORS, "pi")
FORMULATIONS = tuple(f"{family}-{cuts}" for family in ("imp", "coz") for cuts in "frsn")


class SolverOptions(TypedDict, total=False):
    """The keywords of `fit` that tune SCIP and STreCH; docs/python.md describes them."""

    nodes: Sequence[int] | None
    size_penalty: float | None
    min_constant: float | None
    min_operand: float | None
    value_bound: float | None
    scip_preset: str | None
    scip_params: Mapping[str, bool | int | float | str] | None
    write_model: str | os.PathLike[str] | None
    initial_depth: int | None
    distance_init: int | None
    distance_step: int | None
    distance_max: int | None
    fix_level_init: int | None
    fix_level_max: int | None
    node_limit_init: int | None


_positive = real("a finite number above zero", lambda value: 0 < value < math.inf)
_not_negative = real("a finite number, zero or more", lambda value: 0 <= value < math.inf)


def _flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise refusal(name, "True or False", value)
    return bool(value)


def _items(name: str, value: Any, wanted: str) -> list[Any]:
    if isinstance(value, str) or not isinstance(value, Iterable) or not (items := list(value)):
        raise refusal(name, wanted, value)
    return items


def _operators(name: str, value: Any) -> list[str]:
    spellings = {"^": "pow", "**": "pow"}
    items = _items(name, value, "a list such as ['+', '*', 'sqrt']")
    names = [spellings.get(str(item), str(item)) for item in items]
    if unknown := [operator for operator in names if operator not in OPERATORS]:
        raise InputError(
            f"unknown operator {unknown[0]!r:.40}; choose from {' '.join(OPERATORS)} "
            "(a function of your own needs only its definition)"
        )
    return list(dict.fromkeys(names))


def _bounds(name: str, value: Any) -> list[float]:
    wanted = "a pair (low, high) with low <= high"
    pair = [real(wanted, lambda x: not math.isnan(x))(name, x) for x in _items(name, value, wanted)]
    if len(pair) != 2 or pair[0] > pair[1]:
        raise refusal(name, wanted, value)
    return pair


def _nodes(name: str, value: Any) -> list[int]:
    node = whole(1, 2 ** (_limits.MAX_MINLP_DEPTH + 1) - 1)
    return [node(f"each of {name}", n) for n in _items(name, value, "a list of node numbers")]


def _scip_params(name: str, value: Any) -> dict[str, Any]:
    if isinstance(value, Mapping):
        plain = {str(k): v.item() if isinstance(v, np.generic) else v for k, v in value.items()}
        if all(isinstance(setting, int | float | str) for setting in plain.values()):
            return plain
    raise refusal(name, "a dict from SCIP's parameter names to numbers or text", value)


def _output_path(name: str, value: Any) -> str:
    if not isinstance(value, str | os.PathLike):
        raise refusal(name, "a path", value)
    # A reused worker keeps the working folder that it started in.
    path = Path(value).expanduser().absolute()
    if not path.parent.is_dir():
        raise InputError(f"{name}: there is no folder {str(path.parent)!r}")
    return str(path)


_COMMON: dict[str, Check] = {
    "operators": _operators,
    "max_depth": whole(0, _limits.MAX_FORMULA_DEPTH),
    "max_size": whole(1),
    "max_constants": whole(0),
    "constant_bounds": _bounds,
    "integer_constants": _flag,
    "time_limit": real("a number of seconds above zero, or None", lambda value: value > 0),
    "seed": whole(0),
    "noise": _not_negative,
}
_SEARCH: dict[str, Check] = {
    "work_limit": whole(1),
    "certify": _flag,
    "families": _flag,
    "robust": _flag,
}
_SCIP: dict[str, Check] = {
    "formulation": one_of(FORMULATIONS),
    "node_limit": whole(1),
    "nodes": _nodes,
    "size_penalty": _not_negative,
    "min_constant": _not_negative,
    "min_operand": _not_negative,
    "value_bound": _positive,
    "scip_preset": one_of(("tuned", "stock")),
    "scip_params": _scip_params,
    "write_model": _output_path,
}
_SCHEDULE: dict[str, Check] = {
    "initial_depth": whole(0, _limits.MAX_MINLP_DEPTH),
    "distance_init": whole(0),
    "distance_step": whole(1),
    "distance_max": whole(0),
    "fix_level_init": whole(0),
    "fix_level_max": whole(0),
    "node_limit_init": whole(1),
}
_CHECKS = _COMMON | _SEARCH | _SCIP | _SCHEDULE


def check_options(method: str, given: Mapping[str, Any], rows: int) -> dict[str, Any]:
    """Return the options that are set, as plain values, if they suit ``method``."""
    options = {}
    for name, value in given.items():
        if name not in _CHECKS:
            close = difflib.get_close_matches(
                str(name), [*_CHECKS, "jobs", "weights", "functions", *OF_DATA, *OF_FORMULAS], n=1
            )
            hint = f"; did you mean {close[0]!r}?" if close else ""
            raise InputError(f"unknown option {name!r:.40}{hint}")
        if value is not None:
            options[name] = _CHECKS[name](name, value)
    options.setdefault("time_limit", math.inf)
    for name, default in (("certify", False), ("families", True), ("robust", True)):
        if options.get(name) == default:
            del options[name]
    if method != "auto":
        # The other methods know no families and keep every row, which is what False asks for.
        options = {k: v for k, v in options.items() if k not in ("families", "robust")}

    paper = method in ("minlp", "strech")
    for group, applies, owners in (
        (_SEARCH, method == "auto", "method 'auto'"),
        (_SCIP, paper or "certify" in options, "methods 'minlp' and 'strech' or with certify"),
        (_SCHEDULE, method == "strech", "method 'strech'"),
    ):
        if not applies and (stray := [name for name in group if name in options]):
            raise InputError(f"{stray[0]} is for {owners}, but the method is {method!r}")
    if paper and options.get("max_depth", 0) > _limits.MAX_MINLP_DEPTH:
        raise InputError(
            f"max_depth is {options['max_depth']}; "
            f"the limit for method {method!r} is {_limits.MAX_MINLP_DEPTH}"
        )
    if (paper or "certify" in options) and rows > _limits.MAX_MINLP_ROWS:
        raise InputError(
            f"the data have {rows:,} rows; the limit for "
            f"{f'method {method!r}' if paper else 'certify'} is {_limits.MAX_MINLP_ROWS:,}"
        )
    return options


def check_jobs(jobs: Any) -> int | None:
    """Return a number of cores, or None; -1 stands for all, -2 for all but one."""
    if jobs is None:
        return None
    count: int = whole(-_limits.MAX_JOBS, _limits.MAX_JOBS)("jobs", jobs)
    if count == 0:
        raise refusal("jobs", "a number of cores, or -1 for all", jobs)
    return count if count > 0 else max(1, available_cores() + 1 + count)


def available_cores() -> int:
    """Return how many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
