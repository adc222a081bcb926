"""The operators, one row each: all that Python knows of them."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]


@dataclass(frozen=True)
class Operator:
    """An operator's value and its spellings. A spelling that is left out is the name itself.

    The printers spell arithmetic and ``circle`` themselves.
    """

    name: str
    arity: int
    # The full name of the array function that the Python export imports.
    python: str
    # The derivative by each operand.
    slopes: Callable[..., tuple[Any, ...]]
    # The value, where that of `python` is not NaN outside the domain.
    value: Callable[..., Array] | None = None
    # A command, or a pattern with %s for the operand.
    latex: str = ""
    sympy: str = ""
    # A definition, where Julia has no function of this name without a package.
    julia: str = ""

    def __call__(self, *operands: Array) -> Array:
        module, _, name = self.python.rpartition(".")
        values: Array = (self.value or getattr(import_module(module), name))(*operands)
        return values


def _quotient(a: Array, b: Array) -> Array:
    return np.where(b == 0, np.nan, a / b)


def _power(base: Array, exponent: Array) -> Array:
    # IEEE's pow would turn NaN**0 and 1**NaN into 1, hiding a domain error below it.
    undefined = np.isnan(base) | np.isnan(exponent) | ((base == 0) & (exponent < 0))
    return np.where(undefined, np.nan, np.power(base, exponent))


def _power_slopes(base: Array, exponent: Array) -> tuple[Array, Array]:
    logarithm = np.log(np.where(base == 0, 1, np.abs(base)))
    return exponent * base ** (exponent - 1), base**exponent * logarithm


def _logarithm(a: Array) -> Array:
    return np.where(a == 0, np.nan, np.log(a))


def _circle(a: Array) -> Array:
    return np.sqrt(1 - a * a)


_ROWS = (
    Operator("+", 2, "numpy.add", lambda a, b: (1, 1)),
    Operator("-", 2, "numpy.subtract", lambda a, b: (1, -1)),
    Operator("*", 2, "numpy.multiply", lambda a, b: (b, a)),
    Operator("/", 2, "numpy.divide", lambda a, b: (1 / b, -a / b / b), _quotient),
    Operator("pow", 2, "numpy.power", _power_slopes, _power),
    Operator("sqrt", 1, "numpy.sqrt", lambda a: (0.5 / np.sqrt(a),), latex=r"\sqrt{%s}"),
    Operator("exp", 1, "numpy.exp", lambda a: (np.exp(a),)),
    Operator("log", 1, "numpy.log", lambda a: (1 / a,), _logarithm),
    Operator("sin", 1, "numpy.sin", lambda a: (np.cos(a),)),
    Operator("cos", 1, "numpy.cos", lambda a: (-np.sin(a),)),
    Operator("circle", 1, "", lambda a: (-a / _circle(a),), _circle),
    Operator("tan", 1, "numpy.tan", lambda a: (np.cos(a) ** -2,)),
    Operator("asin", 1, "numpy.arcsin", lambda a: (1 / _circle(a),), latex=r"\arcsin"),
    Operator("acos", 1, "numpy.arccos", lambda a: (-1 / _circle(a),), latex=r"\arccos"),
    Operator("atan", 1, "numpy.arctan", lambda a: (1 / (1 + a * a),), latex=r"\arctan"),
    Operator("sinh", 1, "numpy.sinh", lambda a: (np.cosh(a),)),
    Operator("cosh", 1, "numpy.cosh", lambda a: (np.sinh(a),)),
    Operator("tanh", 1, "numpy.tanh", lambda a: (np.cosh(a) ** -2,)),
    Operator(
        "erf",
        1,
        "scipy.special.erf",
        lambda a: (2 / np.sqrt(np.pi) * np.exp(-a * a),),
        latex=r"\operatorname{erf}",
        julia="erf(x) = ccall((:erf, Base.libm_name), Cdouble, (Cdouble,), x)",
    ),
    Operator("abs", 1, "numpy.abs", lambda a: (np.sign(a),), latex=r"\left|%s\right|", sympy="Abs"),
    Operator("min", 2, "numpy.minimum", lambda a, b: (a <= b, a > b), sympy="Min"),
    Operator("max", 2, "numpy.maximum", lambda a, b: (a >= b, a < b), sympy="Max"),
)

OPERATORS = {row.name: row for row in _ROWS}
# Those that are written as name(...).
NAMED = tuple(name for name in OPERATORS if name not in ("+", "-", "*", "/", "pow"))
