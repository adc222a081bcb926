"""The flags of `fit` that are keywords of `pystrech.fit` under the same names."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Annotated, Any, Literal

from pystrech._asking.knowledge import OF_DATA, OF_FORMULAS
from pystrech._asking.options import OPERATORS
from pystrech._cli.flags import FORMULAS, Functions, assignments, flag, number
from pystrech._errors import InputError

SEARCH = "Search"
SCIP = "SCIP (minlp, strech and --certify)"
SCHEDULE = "STreCH's schedule (strech)"


@dataclass
class SearchFlags:
    method: Annotated[
        Literal["auto", "minlp", "strech"],
        flag(SEARCH, "auto, the native search (default), or the paper's minlp or strech.", "NAME"),
    ] = "auto"
    time_limit: Annotated[
        float, flag(SEARCH, "Seconds, without start-up; inf for none. Default: 60.", "S")
    ] = 60.0
    work_limit: Annotated[
        str | None, flag(SEARCH, "Stop auto after examining this many candidates.", "N")
    ] = None
    initial: Annotated[
        str | None, flag(SEARCH, "Start from a formula or a saved model.", "FORMULA")
    ] = None
    seed: Annotated[int | None, flag(SEARCH, "The seed of all random choices.", "N")] = None
    jobs: Annotated[
        int | None,
        flag(SEARCH, "Threads for auto (default: all). Above 1, others run a portfolio.", "N"),
    ] = None
    portfolio: Annotated[
        bool | None,
        flag(SEARCH, "Pool several set-ups of minlp or strech.", None, "--portfolio"),
    ] = None
    no_families: Annotated[
        bool, flag(SEARCH, "Do not try or name everyday curves.", None, "--no-families")
    ] = False
    no_robust: Annotated[bool, flag(SEARCH, "Set no stray row aside.", None, "--no-robust")] = False
    certify: Annotated[
        bool, flag(SEARCH, "Have SCIP prove a bound on auto's error.", None, "--certify")
    ] = False

    operators: Annotated[
        str | None,
        flag(
            FORMULAS,
            f"From `{' '.join(OPERATORS)}`, with commas. "
            "Default: `+,-,*,/,sqrt`, and for auto also `exp,log`.",
            "LIST",
        ),
    ] = None
    functions: Functions = None
    max_depth: Annotated[
        int | None, flag(FORMULAS, "The tree's depth. Default: 2 for minlp, 3 for strech.", "N")
    ] = None
    max_size: Annotated[int | None, flag(FORMULAS, "The number of nodes.", "N")] = None
    max_constants: Annotated[int | None, flag(FORMULAS, "The number of constants.", "N")] = None
    constant_bounds: Annotated[
        str | None, flag(FORMULAS, "The range of the constants.", "LO,HI")
    ] = None
    integer_constants: Annotated[
        bool | None, flag(FORMULAS, "Whole constants only.", None, "--integer-constants")
    ] = None

    formulation: Annotated[
        str | None, flag(SCIP, "imp-f (default), imp-r, imp-s, imp-n, or those with coz.", "NAME")
    ] = None
    node_limit: Annotated[str | None, flag(SCIP, "Branch-and-bound nodes for a solve.", "N")] = None
    nodes: Annotated[
        str | None, flag(SCIP, "The tree's nodes, such as 1,2,3,6,7, in place of a depth.", "LIST")
    ] = None
    size_penalty: Annotated[float | None, flag(SCIP, "The charge λ for each node.", "X")] = None
    min_constant: Annotated[float | None, flag(SCIP, "A constant's least size.", "X")] = None
    min_operand: Annotated[
        float | None, flag(SCIP, "The least size of an operand of `*`, `/` or sqrt.", "X")
    ] = None
    value_bound: Annotated[float | None, flag(SCIP, "The largest value at any node.", "X")] = None
    scip_preset: Annotated[
        Literal["tuned", "stock"] | None,
        flag(SCIP, "tuned (default), or stock for SCIP's own settings.", "NAME"),
    ] = None
    scip_param: Annotated[
        list[str] | None, flag(SCIP, "Set a SCIP parameter. May be repeated.", "NAME=VALUE")
    ] = None
    write_model: Annotated[
        Path | None, flag(SCIP, "Write the MINLP in the format of the file's extension.", "FILE")
    ] = None

    initial_depth: Annotated[int | None, flag(SCHEDULE, "The first problem's depth.", "N")] = None
    distance_init: Annotated[int | None, flag(SCHEDULE, "The first distance k.", "N")] = None
    distance_step: Annotated[int | None, flag(SCHEDULE, "How much k grows.", "N")] = None
    distance_max: Annotated[int | None, flag(SCHEDULE, "The largest k.", "N")] = None
    fix_level_init: Annotated[int | None, flag(SCHEDULE, "The first fix level β.", "N")] = None
    fix_level_max: Annotated[int | None, flag(SCHEDULE, "The largest β.", "N")] = None
    node_limit_init: Annotated[
        str | None, flag(SCHEDULE, "The first node limit γ; `--node-limit` is the largest.", "N")
    ] = None

    def keywords(self) -> dict[str, Any]:
        """The flags that were given, as keywords of `pystrech.fit`."""
        given = {name: value for name, value in asdict(self).items() if value is not None}
        for name in given.keys() & {"work_limit", "node_limit", "node_limit_init"}:
            given[name] = number(_flag_name(name), given[name])  # People write 1e6.
        for name in given.keys() & {"constant_bounds", "nodes"}:
            given[name] = [number(_flag_name(name), item) for item in _split(given[name])]
        given |= {name: not given.pop(f"no_{name}") for name in ("families", "robust")}
        if self.operators is not None:
            given["operators"] = _split(self.operators)
        if self.formulation is not None:
            given["formulation"] = self.formulation.lower()
        if settings := assignments("--scip-param", given.pop("scip_param", ())):
            given["scip_params"] = {name: _setting(text) for name, text in settings.items()}
        return given


@contextmanager
def errors_in_flags() -> Iterator[None]:
    """Spell keywords as flags in an error that starts with one."""
    known = {field.name for field in fields(SearchFlags)} | {"noise", "scip_params"}
    known |= {*OF_DATA, *OF_FORMULAS}

    def spelled(word: re.Match[str]) -> str:
        plain = word.start() == 0 or "_" in word[0] or word[0] in ("certify", "initial")
        return _flag_name(word[0]) if plain and word[0] in known else word[0]

    try:
        yield
    except InputError as error:
        if re.split(r"[^a-z_]", str(error))[0] not in known:
            raise
        # Quoted text is the user's own, and is matched so as to be passed over.
        message = re.sub(r"(?<!\w)'[^']*'|\w+", spelled, str(error))
        raise InputError(message.replace(", or None", ", or inf")) from None


def _flag_name(keyword: str) -> str:
    other = {"scip_params": "scip_param", "functions": "function", "x_errors": "x_sigma"}
    return "--" + other.get(keyword, keyword).replace("_", "-")


def _split(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _setting(text: str) -> bool | int | float | str:
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    try:
        return number("--scip-param", text)
    except InputError:
        return text
