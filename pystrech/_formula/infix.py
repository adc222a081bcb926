"""Print a tree in infix notation with as few brackets as keep its value."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

from pystrech._formula.tree import Tree, expand_circle, is_negation


class Binding(IntEnum):
    """How tightly a piece of text holds together. A leading minus binds as a product."""

    SUM = 1
    PRODUCT = 2
    POWER = 3
    ATOM = 4


class Piece(NamedTuple):
    text: str
    binding: Binding = Binding.ATOM


@dataclass(frozen=True)
class Printer:
    """Python's syntax; a subclass overrides what its language spells differently.

    ``digits`` rounds the constants, and with ``round_exact`` the exact numbers too, save an
    origin that is taken from a column. With ``named``, a constant's name stands for its value,
    as it always does where that differs by group.
    """

    names: Sequence[str]
    digits: int | None = None
    round_exact: bool = False
    named: bool = False

    def print(self, tree: Tree) -> str:
        return self.piece(tree).text

    def piece(self, tree: Tree) -> Piece:
        if tree.op == "circle":
            return self.piece(expand_circle(tree))
        if is_negation(tree):
            return self.negation(self.piece(tree.children[1]))
        shifted = tree.op in ("+", "-") and {c.op for c in tree.children} == {"x", "number"}
        printer = replace(self, round_exact=False) if shifted else self
        operands = [printer.piece(child) for child in tree.children]
        match tree.op:
            case "x":
                return self.variable(self.names[tree.column])
            case "pi":
                return self.pi()
            case "const" if tree.name and (self.named or tree.values):
                return self.variable(tree.name)
            case "const" | "number":
                return self.literal(tree)
            case "+" | "-":
                return self.sum(tree.op, *operands)
            case "*":
                return self.product(*operands)
            case "/":
                return self.quotient(*operands)
            case "pow":
                return self.power(operands[0], operands[1])
        return self.call(tree.function.name if tree.function else tree.op, *operands)

    def literal(self, leaf: Tree) -> Piece:
        """Only an exact whole number goes without a point: the parser reads that back."""
        if leaf.op == "number" and leaf.value.is_integer() and abs(leaf.value) < 1e15:
            text = str(int(leaf.value))
        elif self.digits is None or (leaf.op == "number" and not self.round_exact):
            text = repr(leaf.value)
        else:
            text = f"{leaf.value:.{self.digits}g}"
            text += "" if "." in text or "e" in text else ".0"
        return Piece(text, Binding.PRODUCT if text.startswith("-") else Binding.ATOM)

    def variable(self, name: str) -> Piece:
        return Piece(name)

    def pi(self) -> Piece:
        return Piece("pi")

    def bracket(self, text: str) -> str:
        return f"({text})"

    def operand(self, piece: Piece, least: Binding) -> str:
        return piece.text if piece.binding >= least else self.bracket(piece.text)

    def negation(self, piece: Piece) -> Piece:
        least = Binding.POWER if piece.text.startswith("-") else Binding.PRODUCT
        return Piece("-" + self.operand(piece, least), Binding.PRODUCT)

    def sum(self, sign: str, left: Piece, right: Piece) -> Piece:
        term = self.operand(right, Binding.PRODUCT)
        if term.startswith("-"):
            sign, term = "-" if sign == "+" else "+", term[1:]
        return Piece(f"{left.text} {sign} {term}", Binding.SUM)

    def chain(self, left: Piece, sign: str, right: Piece) -> Piece:
        text = self.operand(left, Binding.PRODUCT) + sign + self.operand(right, Binding.POWER)
        return Piece(text, Binding.PRODUCT)

    def product(self, left: Piece, right: Piece) -> Piece:
        return self.chain(left, "*", right)

    def quotient(self, left: Piece, right: Piece) -> Piece:
        return self.chain(left, "/", right)

    def power(self, base: Piece, exponent: Piece, sign: str = "**") -> Piece:
        text = self.operand(base, Binding.ATOM) + sign + self.operand(exponent, Binding.ATOM)
        return Piece(text, Binding.POWER)

    def call(self, name: str, *arguments: Piece) -> Piece:
        return Piece(name + self.bracket(", ".join(argument.text for argument in arguments)))
