"""Print a tree as LaTeX math, with column names kept as text."""

import re
import unicodedata

from pystrech._formula.infix import Binding, Piece, Printer
from pystrech._formula.names import printable
from pystrech._formula.operators import OPERATORS
from pystrech._formula.tree import Tree

_GREEK_WORDS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_GREEK = {
    unicodedata.lookup(
        f"GREEK {'CAPITAL' if word.istitle() else 'SMALL'} LETTER {word.replace('ambda', 'amda')}"
    ): f"{{\\{word}}}"
    for word in _GREEK_WORDS.split()
}
_ESCAPES = {
    **_GREEK,
    **{character: "\\" + character for character in "#$%&_{} "},
    "\\": r"{\backslash}",
    "^": r"{\wedge}",
    "~": r"{\sim}",
    "°": r"{}^{\circ}{}",
    "\N{MICRO SIGN}": r"{\mu}",
    "\N{OHM SIGN}": r"{\Omega}",
}


def _escape(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    plain = character.isascii() and character not in "-'`\""
    return character if plain else rf"\text{{{character}}}"


class LatexPrinter(Printer):
    """LaTeX math (with amsmath), without the enclosing dollars."""

    def variable(self, name: str) -> Piece:
        if match := re.fullmatch(r"([A-Za-z])([0-9]*)", name):
            return Piece(f"{match[1]}_{{{match[2]}}}" if match[2] else name)
        text = rf"\mathrm{{{''.join(map(_escape, printable(name)))}}}"
        if re.search(r"[-+]", name):
            return Piece(text, Binding.SUM)
        return Piece(text, Binding.ATOM if name.isidentifier() else Binding.POWER)

    def literal(self, leaf: Tree) -> Piece:
        piece = super().literal(leaf)
        mantissa, _, exponent = piece.text.partition("e")
        if not exponent:
            return piece
        text = rf"{mantissa} \times 10^{{{int(exponent)}}}"
        return Piece(text, min(piece.binding, Binding.POWER))

    def pi(self) -> Piece:
        return Piece(r"\pi")

    def bracket(self, text: str) -> str:
        return rf"\left({text}\right)"

    def product(self, left: Piece, right: Piece) -> Piece:
        if right.binding == Binding.PRODUCT and not right.text.startswith("-"):
            right = Piece(right.text)
        # Side by side, 2 and 3 would read as 23, and 2 and a fraction as a mixed number.
        numeric = re.match(r"[0-9]|\\frac", right.text)
        return self.chain(left, r" \cdot " if numeric else r" \, ", right)

    def quotient(self, left: Piece, right: Piece) -> Piece:
        if left.binding == Binding.PRODUCT and left.text.startswith("-"):
            return self.negation(self.quotient(Piece(left.text[1:]), right))
        return Piece(rf"\frac{{{left.text}}}{{{right.text}}}", Binding.POWER)

    def power(self, base: Piece, exponent: Piece, sign: str = "^") -> Piece:
        return super().power(base, Piece(f"{{{exponent.text}}}"), sign)

    def call(self, name: str, *arguments: Piece) -> Piece:
        if name in OPERATORS:
            command = OPERATORS[name].latex or f"\\{name}"
        else:
            command = rf"\operatorname{{{''.join(map(_escape, name))}}}"
        if "%s" in command:
            return Piece(command % arguments[0].text, Binding.POWER)
        return Piece(super().call(command, *arguments).text, Binding.POWER)
