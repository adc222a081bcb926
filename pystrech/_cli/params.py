"""The `params.txt` of the authors' program, as keywords of `pystrech.fit`."""

import difflib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pystrech._asking.options import FORMULATIONS
from pystrech._checks import one_of, real, whole
from pystrech._cli.flags import number
from pystrech._errors import InputError
from pystrech._tables.source import decode_lines, read_bytes

_LETTERS = {
    "+": "+",
    "-": "-",
    "*": "*",
    "D": "/",
    "R": "sqrt",
    "E": "exp",
    "L": "log",
    "S": "circle",
    "P": "pi",
}
_CONSTANT = "C"
_SCHEDULE = {
    "INT_SOLU_DIST_INIT": "distance_init",
    "INT_SOLU_DIST_INCR": "distance_step",
    "INT_SOLU_DIST_MAX": "distance_max",
    "INT_NODELIMIT_INIT": "node_limit_init",
    "INT_NODELIMIT_MAX": "node_limit",
    "INT_FIXLEVEL_INIT": "fix_level_init",
    "INT_FIXLEVEL_MAX": "fix_level_max",
}
_GENERAL = {
    "FORMULATION": "formulation",
    "DBL_TIMELIMIT": "time_limit",
    "INT_MAXDEPTH": "max_depth",
    "INT_NUM_CONSTANT": "max_constants",
}


def _letters(key: str, text: str) -> str:
    known = "".join(_LETTERS) + _CONSTANT
    if unknown := [letter for letter in text if letter not in known]:
        raise InputError(f"{key} has the unknown letter {unknown[0]!r}; choose from {known}")
    return text


def _numeric(check: Callable[[str, Any], Any]) -> Callable[[str, str], Any]:
    return lambda key, text: check(key, number(key, text))


_BOUND = _numeric(real("a number", lambda value: value == value))
_READERS: dict[str, Callable[[str, str], Any]] = {
    "FORMULATION": lambda key, text: one_of(FORMULATIONS)(key, text.lower()),
    "LOGLEVEL": lambda key, text: one_of(("Info", "Debug"))(key, text.capitalize()),
    "OPERATORS": _letters,
    "DBL_TIMELIMIT": _numeric(real("a number of seconds above zero", lambda value: value > 0)),
    "DBL_CONSTANT_LB": _BOUND,
    "DBL_CONSTANT_UB": _BOUND,
    "INT_CONSTANT_ISINTEGER": _numeric(whole(0, 1)),
    **dict.fromkeys(("INT_MAXDEPTH", "INT_NUM_CONSTANT", *_SCHEDULE), _numeric(whole(0))),
}


@dataclass
class Params:
    values: dict[str, Any]

    @property
    def debug(self) -> bool:
        return self.values.get("LOGLEVEL") == "Debug"

    def keywords(self, method: str) -> dict[str, Any]:
        """The keywords for one method; the file may hold STreCH's whichever is run."""
        values = self.values
        names = _GENERAL | _SCHEDULE if method == "strech" else _GENERAL
        keywords = {name: values[key] for key, name in names.items() if key in values}
        if letters := values.get("OPERATORS"):
            keywords["operators"] = [_LETTERS[letter] for letter in letters if letter in _LETTERS]
            if _CONSTANT not in letters:
                keywords["max_constants"] = 0
        if values.keys() & {"DBL_CONSTANT_LB", "DBL_CONSTANT_UB"}:
            bounds = values.get("DBL_CONSTANT_LB", -2.0), values.get("DBL_CONSTANT_UB", 2.0)
            keywords["constant_bounds"] = bounds
        if values.get("INT_CONSTANT_ISINTEGER"):
            keywords["integer_constants"] = True
        return {"method": method, **keywords}


def read_params(path: Path) -> Params:
    """Read `KEY value` lines. A key that is given twice takes its last value."""
    place = str(path)
    values = {}
    try:
        for count, line in enumerate(decode_lines(read_bytes(str(path)), None, []), 1):
            place = f"{path}, line {count}"
            if words := line.partition("#")[0].split():
                key = words[0].upper()
                if key not in _READERS:
                    close = difflib.get_close_matches(key, _READERS, n=1)
                    hint = f"; did you mean {close[0]}?" if close else ""
                    raise InputError(f"unknown key {words[0][:40]!r}{hint}")
                if len(words) != 2:
                    raise InputError(f"{key} takes one value, with no spaces in it")
                values[key] = _READERS[key](key, words[1])
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return Params(values)


def in_terms_of_keys(error: InputError) -> InputError:
    """The same error, with the keyword that it starts with spelled as in `params.txt`."""
    keys = {name: key for key, name in (_GENERAL | _SCHEDULE).items()}
    keys |= {"operators": "OPERATORS", "constant_bounds": "DBL_CONSTANT_LB, DBL_CONSTANT_UB"}
    keyword, _, rest = str(error).partition(" ")
    return InputError(f"params.txt: {keys[keyword]} {rest}") if keyword in keys else error
