"""Read a user's formula into a tree. The text is parsed and never evaluated."""

import difflib
import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, NoReturn

from pystrech._errors import InputError
from pystrech._formula.names import RESERVED, identifiers, identifiers_beside, printable
from pystrech._formula.operators import NAMED, OPERATORS
from pystrech._formula.tree import Function, Tree, negate, number
from pystrech._limits import MAX_FORMULA_DEPTH, MAX_FORMULA_LENGTH

_PATTERN = r"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | `(?P<quoted>(?:[^`]|``)*)`
    | (?P<sign>\*\*|[-+*/^()%(comma)s])
    | (?P<name>[^-+*/^()`\s%(comma)s]+)
    | (?P<stray>\S)"""
_TOKEN = re.compile(_PATTERN % {"comma": ","}, re.VERBOSE)
_TOKEN_ACROSS_COMMAS = re.compile(_PATTERN % {"comma": ""}, re.VERBOSE)
# NumPy's names for operators.
SPELLINGS = {"arcsin": "asin", "arccos": "acos", "arctan": "atan"}
_TOO_DEEP = f"the formula is nested more than {MAX_FORMULA_DEPTH} levels deep"


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


def parse(
    text: str,
    columns: Sequence[str],
    start: Mapping[str, float] | None = None,
    functions: Mapping[str, Function] | None = None,
) -> Tree:
    """Return the tree of ``text``, a formula in the given columns and users' functions.

    Given ``start``, a name that is no column is a parameter, and starts there or at 1.
    Where there are parameters every literal is exact. Where there are none, a literal
    with a point or an exponent is a constant to fit, unless it is a whole or half power.
    """
    tree = Parser(text, columns, start, functions or {}).formula()
    if any(leaf.name for leaf in tree.constants):
        return tree.map_leaves("const", lambda leaf: leaf if leaf.name else number(leaf.value))
    return tree


def parse_body(text: str, arguments: Sequence[str], functions: Mapping[str, Function]) -> Tree:
    """Return the tree of a function's body, in which every number is exact."""
    tree = Parser(text, arguments, None, functions, "arguments").formula()
    return tree.map_leaves("const", lambda leaf: number(leaf.value))


def _tokens(text: str, columns: Collection[str]) -> Iterator[_Token]:
    """Split the text. A comma parts operands, unless it is within a column's name."""
    position = 0
    while match := _TOKEN_ACROSS_COMMAS.search(text, position):
        if match["name"] not in columns:
            match = _TOKEN.search(text, position) or match
        kind = match.lastgroup or "stray"
        yield _Token(kind, match[kind], match.start())
        position = match.end()


class Parser:
    """Recursive descent with Python's precedence; ``^`` is another spelling of ``**``."""

    def __init__(
        self,
        text: str,
        columns: Sequence[str],
        start: Mapping[str, float] | None,
        functions: Mapping[str, Function],
        noun: str = "columns",
    ) -> None:
        if len(text) > MAX_FORMULA_LENGTH:
            raise InputError(
                f"the formula has {len(text):,} characters; the limit is {MAX_FORMULA_LENGTH:,}"
            )
        self.start, self.functions, self.noun = start, functions, noun
        self.columns = {
            name: column
            for spellings in (identifiers(columns), map(printable, columns), columns)
            for column, name in enumerate(spellings)
        }
        # How `Result.expression` spells a column beside a function of the same name.
        self.aliases = {
            name: column
            for column, name in enumerate(identifiers_beside(columns, {*NAMED, *functions}))
            if name not in self.columns and name not in (start or ())
        }
        self.pending = [_Token("end", "", len(text)), *reversed([*_tokens(text, self.columns)])]
        self.nesting = 0

    def formula(self) -> Tree:
        if len(self.pending) == 1:
            raise InputError("the formula is empty")
        tree = self.sum()
        if self.pending[-1].kind != "end":
            self.expected("an operator")
        return tree

    def sum(self) -> Tree:
        tree = self.product()
        while sign := self.take("+", "-"):
            tree = _shallow(Tree(sign, (tree, self.product())))
        return tree

    def product(self) -> Tree:
        tree = self.factor()
        while sign := self.take("*", "/"):
            tree = _shallow(Tree(sign, (tree, self.factor())))
        return tree

    def factor(self) -> Tree:
        self.nesting += 1
        if self.nesting > MAX_FORMULA_DEPTH + 1:
            raise InputError(_TOO_DEEP)
        if sign := self.take("+", "-"):
            tree = self.factor()
            if sign == "-" and tree.op in ("const", "number") and not tree.name:
                tree = replace(tree, value=-tree.value)
            elif sign == "-":
                tree = _shallow(negate(tree))
        else:
            tree = self.atom()
            if self.take("**", "^"):
                exponent = self.factor()
                if exponent.op == "const" and not exponent.name and exponent.value % 0.5 == 0:
                    exponent = number(exponent.value)
                tree = _shallow(Tree("pow", (tree, exponent)))
        self.nesting -= 1
        return tree

    def atom(self) -> Tree:
        if self.take("("):
            return self.bracketed()
        if self.pending[-1].kind not in ("number", "name", "quoted"):
            self.expected("a number, a name or '('")
        kind, text, _ = self.pending.pop()
        if kind == "number":
            if math.isinf(float(text)):
                raise InputError(f"the number {text:.30} in the formula is too large")
            return Tree("number" if text.isdigit() else "const", value=float(text))
        if kind == "quoted":
            return self.column(text.replace("``", "`"))
        if self.take("("):
            return self.call(text)
        return self.name(text)

    def call(self, name: str) -> Tree:
        function = self.functions.get(name)
        name = name if function else SPELLINGS.get(name, name)
        if function is None and name not in NAMED:
            raise InputError(
                f"unknown function {name!r:.40} in the formula; the functions are "
                f"{', '.join([*NAMED, *self.functions])}, "
                "and a column's name may be put in `backticks`"
            )
        operands = [self.sum()]
        while self.take(","):
            operands.append(self.sum())
        if not self.take(")"):
            self.expected("an operator or ')'")
        arity = len(function.arguments) if function else OPERATORS[name].arity
        if len(operands) != arity:
            wanted = "one argument" if arity == 1 else "two arguments"
            raise InputError(f"{name} in the formula takes {wanted}, not {len(operands)}")
        return _shallow(Tree("call" if function else name, tuple(operands), function=function))

    def bracketed(self) -> Tree:
        tree = self.sum()
        if not self.take(")"):
            self.expected("an operator or ')'")
        return tree

    def name(self, text: str) -> Tree:
        if text == "pi" or (text == "π" and text not in self.columns):
            return Tree("pi")
        if text in self.aliases:
            return Tree("x", column=self.aliases[text])
        if self.start is None or text in self.columns or not text.isidentifier():
            return self.column(text)
        if text in RESERVED or (text in self.functions and text not in self.start):
            self.expected(f"'(' after {text}")
        if text not in self.start and (self.nearest(text) or re.fullmatch(r"x[0-9]*", text)):
            return self.column(text, "; if it is a parameter, give it a starting value")
        return Tree("const", value=self.start.get(text, 1.0), name=text)

    def column(self, text: str, advice: str = "") -> Tree:
        if text in self.columns:
            return Tree("x", column=self.columns[text])
        nearest = self.nearest(text)
        names = {column: name for name, column in self.columns.items()}.values()
        hint = f"did you mean {nearest!r}?" if nearest else f"they are {list(names)!r:.200}"
        raise InputError(
            f"{text!r:.40} in the formula is not one of the {self.noun} ({hint}){advice}"
        )

    def nearest(self, text: str) -> str | None:
        folded = {name.casefold(): name for name in self.columns}
        close = difflib.get_close_matches(text.casefold(), folded, n=1, cutoff=0.75)
        return folded[close[0]] if close else None

    def take(self, *signs: str) -> str | None:
        token = self.pending[-1]
        return self.pending.pop().text if token.kind == "sign" and token.text in signs else None

    def expected(self, what: str) -> NoReturn:
        kind, text, position = self.pending[-1]
        found = "its end" if kind == "end" else f"{text!r:.40} at character {position + 1}"
        raise InputError(f"cannot read the formula: expected {what} but found {found}")


def _shallow(tree: Tree) -> Tree:
    """Refuse a deep tree as it grows: a+a+... is deep without any brackets."""
    if tree.depth > MAX_FORMULA_DEPTH:
        raise InputError(_TOO_DEEP)
    return tree
