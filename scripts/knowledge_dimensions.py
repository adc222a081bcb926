"""Check a printed formula's dimensions with Pint, sharing nothing with the engine."""

import ast
from collections.abc import Mapping
from typing import Any

import pint
from forms import Family
from pint.util import UnitsContainer

import pystrech

# A fitted exponent gives a constant a unit whose powers are printed to so many digits.
_TOLERANCE = 1e-6
_PURE = UnitsContainer()


class DimensionError(ValueError):
    """Two things that must have one dimension do not."""


def check_dimensions(
    formula: str, units: Mapping[str, str], target: str, values: Mapping[str, float] | None = None
) -> None:
    """Raise `DimensionError` unless `formula` is sound and has the dimension of `target`.

    Numbers, and names without a unit, are pure. `values` are those of named constants.
    """
    reader = _Reader(units, values or {})
    root = ast.parse(formula, mode="eval").body
    _agree(reader.dimension(root), _dimension(target), root)


def dimension_fault(result: pystrech.Result, units: Mapping[str, str], target: str) -> str | None:
    """What is wrong with the formula, given the unit that it prints for each constant."""
    for group in result.groups or [None]:
        constants = result.constants
        if result.groups:
            constants = constants[[label in (None, group) for label in constants["group"]]]
        family = Family.of(result.expression, constants["value"].tolist())
        known, values = dict(units), {}
        for k, (name, row) in enumerate(constants.iterrows(), start=1):
            # A constant that differs by group is printed by name, and any other by value.
            known |= dict.fromkeys((name, f"p{k}"), row["unit"])
            values |= dict.fromkeys((name, f"p{k}"), row["value"])
        try:
            check_dimensions(family.text, known, target, values)
        except DimensionError as error:
            return f"{result.expression}: {error}"
    return None


class _Reader:
    def __init__(self, units: Mapping[str, str], values: Mapping[str, float]) -> None:
        self._units, self._values = units, values

    def dimension(self, node: ast.expr) -> UnitsContainer:
        match node:
            case ast.Constant():
                return _PURE
            case ast.Name(id=name):
                return _dimension(self._units.get(name, "1"))
            case ast.UnaryOp(operand=inner) | ast.Call(func=ast.Name(id="abs"), args=[inner]):
                return self.dimension(inner)
            case (
                ast.BinOp(left=left, op=ast.Add() | ast.Sub(), right=right)
                | ast.Call(func=ast.Name(id="min" | "max"), args=[left, right])
            ):
                return _agree(self.dimension(left), self.dimension(right), node)
            case ast.BinOp(left=left, op=ast.Mult(), right=right):
                return self.dimension(left) * self.dimension(right)
            case ast.BinOp(left=left, op=ast.Div(), right=right):
                return self.dimension(left) / self.dimension(right)
            case ast.BinOp(left=base, op=ast.Pow(), right=exponent):
                _agree(self.dimension(exponent), _PURE, exponent)
                if (power := self._number(exponent)) is None:
                    return _agree(self.dimension(base), _PURE, node)
                return self.dimension(base) ** power
            case ast.Call(func=ast.Name(id="sqrt"), args=[inner]):
                return self.dimension(inner) ** 0.5
            case ast.Call(args=[inner]):
                return _agree(self.dimension(inner), _PURE, node)
        raise ValueError(f"cannot read {ast.unparse(node)!r}")

    def _number(self, node: ast.expr) -> Any:
        """The value of a signed number or a ratio of two, and otherwise None."""
        match node:
            case ast.Constant(value=value):
                return value
            case ast.Name(id=name):
                return self._values.get(name)
            case ast.UnaryOp(op=ast.USub(), operand=inner):
                value = self._number(inner)
                return None if value is None else -value
            case ast.BinOp(left=left, op=ast.Div(), right=right):
                above, below = self._number(left), self._number(right)
                return None if None in (above, below) else above / below
        return None


def _dimension(unit: str) -> UnitsContainer:
    return pint.get_application_registry().parse_units(unit).dimensionality


def _agree(first: UnitsContainer, second: UnitsContainer, node: ast.expr) -> UnitsContainer:
    if any(abs(power) > _TOLERANCE for power in (first / second).values()):
        raise DimensionError(f"{first} is not {second} in {ast.unparse(node)}")
    return first
