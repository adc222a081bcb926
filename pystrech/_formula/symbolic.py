"""Build a SymPy expression from a tree, node by node, so that no text is evaluated."""

import operator
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import sympy

from pystrech._formula.operators import OPERATORS
from pystrech._formula.tree import Tree, expand_circle

_BINARY = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "pow": operator.pow,
}


def to_sympy(tree: Tree, names: Sequence[str]) -> Any:
    """Return the expression, in symbols that bear the columns' own names.

    Users' functions are written out, so that it can be evaluated and differentiated.
    """
    return _expression(tree, [sympy.Symbol(name) for name in names])


def _expression(tree: Tree, variables: Sequence[Any]) -> Any:
    match tree.op:
        case "x":
            return variables[tree.column]
        case "pi":
            return sympy.pi
        case "const" if tree.values:
            return sympy.Symbol(tree.name)
        case "const":
            return sympy.Float(tree.value)
        case "number":
            fraction = Fraction(tree.value).limit_denominator(1000)
            simple = float(fraction) == tree.value and abs(fraction) < 1e15
            return sympy.Rational(fraction) if simple else sympy.Float(tree.value)
        case "circle":
            return _expression(expand_circle(tree), variables)
    operands = [_expression(child, variables) for child in tree.children]
    if tree.function:
        return _expression(tree.function.body, operands)
    if tree.op == "pow" and all(operand.is_Rational for operand in operands):
        # SymPy would work out every digit of 9**9**9.
        return sympy.Pow(*operands, evaluate=False)
    return (_BINARY.get(tree.op) or getattr(sympy, OPERATORS[tree.op].sympy or tree.op))(*operands)
