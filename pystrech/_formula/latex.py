"""Print a tree as LaTeX math, with column names kept as text."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pystrech._formula.infix import Binding, Piece, Printer
from pystrech._formula.legend import Legend
from pystrech._formula.names import printable
from pystrech._formula.operators import OPERATORS
from pystrech._formula.tree import Tree
from pystrech._knowledge.units import PURE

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
_SIGNS = (
    "ϑ vartheta ϕ phi ϖ varpi ϱ varrho ς varsigma ϵ epsilon ∆ Delta ∞ infty ∂ partial ∇ nabla "
    "√ surd ∑ Sigma ± pm ∓ mp × times · cdot ⋅ cdot ≤ leq ≥ geq ≈ approx ≠ neq ∝ propto ⊥ perp "
    "∥ parallel ⊙ odot ☉ odot ⊕ oplus ℏ hbar ħ hbar ℓ ell ⟨ langle ⟩ rangle → rightarrow"
)
_ESCAPES = {
    **_GREEK,
    **{sign: f"{{\\{word}}}" for sign, word in re.findall(r"(\S) (\w+)", _SIGNS)},
    # These Greek letters look like Latin ones, and have no command.
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο\N{KELVIN SIGN}", "ABEZHIKMNOPTXoK", strict=True)),
    "′": r"{}^{\prime}{}",
    "″": r"{}^{\prime\prime}{}",
    "℃": r"{}^{\circ}{}C",
    "℉": r"{}^{\circ}{}F",
    "−": r"\text{-}",
    "\N{ANGSTROM SIGN}": r"\text{Å}",
    **{character: "\\" + character for character in "#$%&_{} "},
    "\\": r"{\backslash}",
    "^": r"{\wedge}",
    "~": r"{\sim}",
    "°": r"{}^{\circ}{}",
    "\N{MICRO SIGN}": r"{\mu}",
    "\N{OHM SIGN}": r"{\Omega}",
}


_SCRIPTS = re.compile("([⁰¹²³⁴-⁹⁺⁻ⁿ]+)|([₀-₉₊₋ₐₑₒₓₕ-ₜᵢ-ᵥ]+)|(.)", re.DOTALL)


def latex_source(
    tree: Tree, names: Sequence[str], digits: int | None, round_exact: bool, legend: Legend
) -> str:
    """Return the formula, then the origins of its times, then its constants for each group."""
    keys = iter(range(len(tree.constants)))
    tree = tree.map_leaves("const", lambda c: c if c.values else replace(c, name=f" {next(keys)}"))
    units = {leaf.name: own for leaf, own in legend.units_of_constants(tree)}
    printer = _UnitsPrinter(names, digits, round_exact, units=units)
    parts = [printer.print(tree)]
    for name in (names[j] for j in sorted(tree.columns) if names[j] in legend.clocks):
        parts.append(rf"{printer.variable(name).text} \text{{ in {legend.clocks[name]}}}")
    if leaves := {leaf.name or "": leaf for leaf in tree.constants if leaf.values}:
        rows = [
            [_upright(str(label))]
            + [
                printer.quantity(Tree("const", value=c.values[k]), name, k).text
                for name, c in leaves.items()
            ]
            for k, label in enumerate(legend.groups)
        ]
        heading = " & ".join([r"\text{group}", *(printer.variable(name).text for name in leaves)])
        body = r" \\ ".join(map(" & ".join, rows))
        parts.append(
            rf"\begin{{array}}{{l{'r' * len(leaves)}}} {heading} \\ \hline {body} \end{{array}}"
        )
    return r", \quad ".join(parts)


def _upright(text: str) -> str:
    return rf"\mathrm{{{_escaped(text)}}}"


def _escaped(text: str) -> str:
    def spelled(match: re.Match[str]) -> str:
        if match[3]:
            return _escape(match[3])
        plain = unicodedata.normalize("NFKC", match[0]).replace("−", "-")
        return f"{{}}{'^' if match[1] else '_'}{{{plain}}}{{}}"

    return _SCRIPTS.sub(spelled, printable(text))


def _unit(text: str) -> str:
    """Typeset a product of powers such as "kg*m/s**2"."""
    pieces = re.split(r"\*\*(-?[\d.]+)", text)
    pieces[::2] = [_escaped(piece).replace("*", r"\,") for piece in pieces[::2]]
    pieces[1::2] = [f"^{{{power}}}" for power in pieces[1::2]]
    return rf"\mathrm{{{''.join(pieces)}}}"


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
        text = _upright(name)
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
            command = rf"\operatorname{{{_escaped(name)}}}"
        if "%s" in command:
            return Piece(command % arguments[0].text, Binding.POWER)
        return Piece(super().call(command, *arguments).text, Binding.POWER)


@dataclass(frozen=True)
class _UnitsPrinter(LatexPrinter):
    """``units`` has, by a constant's name, the unit of each of its values."""

    units: Mapping[str | None, Sequence[str]] = field(default_factory=dict)

    def literal(self, leaf: Tree) -> Piece:
        piece = self.quantity(replace(leaf, value=abs(leaf.value)), leaf.name, 0)
        if piece.binding > Binding.SUM:
            return super().literal(leaf)
        return self.negation(piece) if leaf.value < 0 else piece

    def quantity(self, leaf: Tree, name: str | None, group: int) -> Piece:
        """A number with its unit, which brackets will set off from any variable beside it."""
        piece = super().literal(leaf)
        if name not in self.units or (unit := self.units[name][group]) == PURE:
            return piece
        return Piece(rf"{piece.text}\,{_unit(unit)}", Binding.SUM)
