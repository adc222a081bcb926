"""Formulas as the judge reads them: text in, NumPy values out.

This shares nothing with the engine or with `Result`, so that a fault in their trees,
printing or evaluation cannot vouch for itself, and it reads other tools' formulas too.
"""

import ast
import math
import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from pystrech._errors import InputError

Array = NDArray[np.float64]
_Term = Callable[[Array, Array], Array]

_BINARY: dict[type[ast.operator], np.ufunc] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
}
_PLAIN = ("sqrt", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "abs")
# By name and number of arguments.
_FUNCTIONS: dict[tuple[str, int], Callable[..., Array]] = {
    **{(name, 1): getattr(np, name) for name in _PLAIN},
    ("asin", 1): np.arcsin,
    ("acos", 1): np.arccos,
    ("atan", 1): np.arctan,
    ("erf", 1): np.vectorize(math.erf, otypes=[float]),
    ("min", 2): np.minimum,
    ("max", 2): np.maximum,
}


class Formula:
    """A formula in Python syntax over the columns ``x1``, ``x2``, ...

    `parameters` holds every number written in it, ``pi`` and exponents included, and a
    weight of one on each term of a sum. `is_constant` marks the former.
    """

    def __init__(self, text: str) -> None:
        self.columns: set[int] = set()
        self._slots: list[tuple[float, bool]] = []
        self._root = _parse(text)
        self._term = self._build(self._root)
        self.parameters: Array = np.array([v for v, _ in self._slots], dtype=float)
        self.is_constant = np.array([flag for _, flag in self._slots], dtype=bool)

    def __call__(self, X: Array, parameters: Array | None = None) -> Array:
        """The values on the rows of `X`, once for each row of 2-D `parameters`."""
        chosen = self.parameters if parameters is None else parameters
        with np.errstate(all="ignore"):
            values = self._term(X, chosen)
        return np.array(np.broadcast_to(values, (*chosen.shape[:-1], len(X))))

    @property
    def depth(self) -> int:
        """The depth as written, with whole powers as products and ``4*pi`` as a leaf."""
        return _depth(self._root)

    def _parameter(self, value: float, *, is_constant: bool) -> _Term:
        slot = len(self._slots)
        self._slots.append((value, is_constant))
        return lambda X, parameters: parameters[..., slot, None]

    def _weighted(self, term: _Term) -> _Term:
        return _apply(np.multiply, self._parameter(1.0, is_constant=False), term)

    def _build(self, node: ast.expr) -> _Term:
        match node:
            case ast.Constant(value=int(value) | float(value)):
                return self._parameter(float(value), is_constant=True)
            case ast.Name(id="pi"):
                return self._parameter(math.pi, is_constant=True)
            case ast.Name(id=name) if re.fullmatch(r"x[1-9][0-9]*", name):
                column = int(name[1:]) - 1
                self.columns.add(column)
                return lambda X, parameters: X[:, column]
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return _apply(np.negative, self._build(operand))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _BINARY:
                terms = [self._build(left), self._build(right)]
                if isinstance(op, ast.Add | ast.Sub):
                    terms = [self._weighted(term) for term in terms]
                return _apply(_BINARY[type(op)], *terms)
            case ast.Call(func=ast.Name(id=name), args=args) if (name, len(args)) in _FUNCTIONS:
                return _apply(_FUNCTIONS[name, len(args)], *map(self._build, args))
        raise InputError(f"cannot read {ast.unparse(node)!r} in a formula")


def called(text: str) -> set[str]:
    """The names of the functions that a formula calls."""
    return set(re.findall(r"(\w+)\(", text))


def written_out(text: str, definitions: Sequence[str]) -> str:
    """The formula with each call of a function such as ``sat(u) = u/(1 + u)`` spelt out."""
    # A definition may call those before it.
    for definition in reversed(definitions):
        text = ast.unparse(_Inliner(definition).visit(_parse(text)))
    return text


class _Inliner(ast.NodeTransformer):
    def __init__(self, definition: str) -> None:
        head, _, self._body = definition.partition("=")
        self._name, *self._arguments = re.findall(r"\w+", head)

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        if ast.unparse(node.func) != self._name:
            return node
        texts = (f"({ast.unparse(argument)})" for argument in node.args)
        given = dict(zip(self._arguments, texts, strict=True))
        return _parse(re.sub(r"\w+", lambda word: given.get(word[0], word[0]), self._body))


def _parse(text: str) -> ast.expr:
    try:
        return ast.parse(text.strip(), mode="eval").body
    except SyntaxError as error:
        raise InputError(f"cannot read the formula {text!r}") from error


def _apply(function: Callable[..., Array], *terms: _Term) -> _Term:
    return lambda X, parameters: function(*(term(X, parameters) for term in terms))


def _depth(node: ast.expr) -> int:
    if not re.search(r"\bx[0-9]", ast.unparse(node)):
        return 0
    match node:
        case ast.BinOp(left=base, op=ast.Pow(), right=ast.Constant(value=int(power))):
            return _depth(base) + math.ceil(math.log2(power))
        case ast.BinOp(left=left, right=right):
            return 1 + max(_depth(left), _depth(right))
        case ast.Call(args=children):
            return 1 + max(map(_depth, children))
        case ast.UnaryOp(operand=child):
            return 1 + _depth(child)
    return 0
