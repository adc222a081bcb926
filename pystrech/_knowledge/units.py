"""Units as Pint reads them. Pint is imported on first use, since that takes a while."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from pystrech._checks import refusal
from pystrech._errors import InputError
from pystrech._formula.tree import Array
from pystrech._limits import MAX_UNIT_LENGTH, MAX_UNIT_POWER

PURE = "1"
_IN_HEADER = re.compile(r"\S.*?\s*(?:\((?P<round>(?:[^()]|\([^()]*\))*)\)|\[(?P<square>[^][]*)\])")
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_SPELLINGS = {"º": "°", "℃": "°C", "℉": "°F", "−": "-", "⋅": "*", "×": "*", "° ": "°"}
_WORD = re.compile(r"[^\W\d]\w*")
_BARE_POWER = re.compile(r"\b([^\W\d_]+)(-?\d)\b")
_NUMBER = r"[-+]?\d{1,3}(?:\.\d+)?(?:e-\d+)?"
_POWER = rf"\s*\*\*\s*(?:{_NUMBER}|\({_NUMBER}(?:/\d{{1,3}})?\))"
# Pint works out any arithmetic, 9**9**9 too. So it gets only names, 1, and single small powers.
_HARMLESS = re.compile(
    rf"(?:(?>{_WORD.pattern}|[1%‰)])(?:{_POWER})?(?![\d.]\d|\d)|[(/. ]|\*(?!\*))*"
)
# Pint's names for temperatures and their differences, and the scales that start at absolute zero.
_ABSOLUTE = {"degree_Celsius": "K", "degree_Fahrenheit": "degR"}


@dataclass(frozen=True)
class Unit:
    """A number ``v`` in this unit is ``(v + offset) * scale`` in SI."""

    text: str
    # Powers of base dimensions such as "length", and of the symbols that make up the unit.
    dimension: Mapping[str, float]
    symbols: Mapping[str, float]
    scale: float
    offset: float


def read_unit(text: Any, role: str) -> Unit:
    """Return the unit of this text or of one of Pint's. An error starts with ``role``."""
    if hasattr(text, "dimensionality") and not hasattr(text, "magnitude"):
        text = unit_text(text)
    if not isinstance(text, str):
        raise refusal(role, "a unit such as 'km/h'", text)
    try:
        return _read(" ".join(text.split()))
    except InputError as error:
        raise InputError(f"{role}: {error}") from None


def unit_text(unit: Any) -> str:
    """Spell one of Pint's units in symbols, unless those would be read as another."""
    short, full = f"{unit:~C}" or PURE, f"{unit:C}"
    try:
        return short if _read(short).scale == _read(full).scale else full
    except InputError:
        return full


def unit_in_name(name: str) -> str | None:
    """Return what stands in the brackets of a name such as "mass (kg)" or "mass [kg]"."""
    name = name.translate(_WIDE_BRACKETS)
    match = _IN_HEADER.fullmatch(name) if len(name) < 10 * MAX_UNIT_LENGTH else None
    return match and (match["round"] or match["square"])


def converted(values: Array, given: str, wanted: str, role: str, shift: bool = True) -> Array:
    """Return values in the ``wanted`` unit; without ``shift`` they are differences."""
    if given == wanted:
        return values
    source, target = read_unit(given, role), read_unit(wanted, role)
    if source.dimension != target.dimension:
        goal = "a pure number" if wanted == PURE else wanted
        raise InputError(f"{role} is in {source.text}, which cannot be converted to {goal}")
    ratio = source.scale / target.scale
    return (values + source.offset) * ratio - target.offset if shift else values * ratio


def product_text(powers: Mapping[str, float]) -> str:
    """Write a product of powers, such as "J/(mol*K)", which Pint reads back."""

    def side(sign: int) -> list[str]:
        own = {name: sign * power for name, power in powers.items() if sign * power > 0}
        return [name if power == 1 else f"{name}**{power:.12g}" for name, power in own.items()]

    above, below = "*".join(side(1)) or PURE, side(-1)
    if len(below) > 1:
        return f"{above}/({'*'.join(below)})"
    return "/".join([above, *below])


@lru_cache(maxsize=1024)
def _read(text: str) -> Unit:
    import pint

    registry: Any = pint.get_application_registry()  # type: ignore[no-untyped-call]
    plain = _plain(text, registry)
    try:
        powers = dict(registry.parse_units_as_container(plain))
        if not all(abs(power) <= MAX_UNIT_POWER for power in powers.values()):
            raise OverflowError
        unit = registry.parse_units(plain)
        zero, one, two = (registry.Quantity(v, unit).to_base_units().m for v in (0.0, 1.0, 2.0))
    except pint.UndefinedUnitError as error:
        name = error.unit_names[0]
        within = "" if name == text else f" in {text!r}"
        raise InputError(f"unknown unit {name!r}{within}") from None
    except Exception:  # Pint passes on whatever its tokenizer and its arithmetic raise.
        raise _unreadable(text) from None
    if not 0 < one - zero < math.inf:
        raise _unreadable(text)
    if not math.isclose(two - one, one - zero):
        raise InputError(f"{text!r} is logarithmic; give the unit 1 to take it as a pure number")
    if "absorbance_unit" in powers and "AU" in text:
        raise InputError("'AU' has two meanings; write au for the astronomical unit, or else 1")
    scale = float(registry.get_base_units(unit, check_nonmult=False)[0] if zero else one)
    spelled = {registry.get_name(w): w for w in _WORD.findall(plain) if _is_name(w, registry)}
    symbols: dict[str, float] = {}
    for name, power in powers.items():
        symbol = _ABSOLUTE.get(name.removeprefix("delta_")) or spelled.get(name, name)
        symbol = f"delta_{name}" if zero and name not in _ABSOLUTE else symbol
        symbols[symbol] = symbols.get(symbol, 0.0) + power
    dimension = {name.strip("[]"): float(power) for name, power in unit.dimensionality.items()}
    return Unit(text or PURE, dimension, symbols, scale, float(f"{zero / scale:.12g}"))


def _plain(text: str, registry: Any) -> str:
    """Return the text as Pint will see it, with the spellings of tables ("m s-1") put right."""
    from pint.util import string_preprocessor

    if len(text) > MAX_UNIT_LENGTH:
        raise InputError(f"a unit has at most {MAX_UNIT_LENGTH} characters, not {len(text):,}")
    plain = "" if text == "-" else unicodedata.normalize("NFC", text)
    for odd, usual in _SPELLINGS.items():
        plain = plain.replace(odd, usual)
    plain = _BARE_POWER.sub(lambda m: m[0] if _is_name(m[0], registry) else f"{m[1]}^{m[2]}", plain)
    plain = string_preprocessor(plain)
    if not _HARMLESS.fullmatch(plain):
        raise _unreadable(text)
    return plain


def _is_name(word: str, registry: Any) -> bool:
    return bool(registry.parse_unit_name(word))


def _unreadable(text: str) -> InputError:
    return InputError(
        f"cannot read the unit {text!r}; write a product of units and their powers, "
        "such as 'kg*m/s^2', with no factor"
    )
