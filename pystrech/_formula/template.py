"""Read a template: a formula with unknown functions, whose insides the search fills in."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pystrech._checks import refusal
from pystrech._errors import InputError
from pystrech._formula.names import RESERVED
from pystrech._formula.operators import NAMED
from pystrech._formula.parser import SPELLINGS, Parser
from pystrech._formula.tree import Function, Tree, number

# Whoever writes one of these means a known function, and no unknown one.
_MISTAKEN = {
    **{name: name for name in NAMED},
    **{name: name for name in SPELLINGS},
    "ln": "log",
    "log10": "log(u)/log(10)",
    "log2": "log(u)/log(2)",
    "pow": "u**v",
}
# A shorter name is a constant's even if a column's is much like it, as k beside K.
_SHORTEST_MISSPELLING = 4


@dataclass(frozen=True)
class Call:
    """One use of an unknown function, and its text as the user wrote it."""

    name: str
    arguments: tuple[Tree, ...]
    text: str


@dataclass(frozen=True)
class Template:
    """In ``body``, column ``width + i`` stands for ``calls[i]``."""

    text: str
    body: Tree
    calls: tuple[Call, ...]
    width: int

    @property
    def columns(self) -> set[int]:
        """The columns that a formula of this form can use."""
        trees = [self.body, *(argument for call in self.calls for argument in call.arguments)]
        return {column for tree in trees for column in tree.columns if column < self.width}

    def to_data(self) -> dict[str, Any]:
        """Return what the engine takes."""
        functions = list(dict.fromkeys(call.name for call in self.calls))
        calls = [
            {"function": functions.index(c.name), "arguments": [a.to_data() for a in c.arguments]}
            for c in self.calls
        ]
        names = [leaf.name for leaf in self.body.constants]
        return {"body": self.body.to_data(), "names": names, "calls": calls}

    def paths(self) -> list[list[int]]:
        """Return, for each call, the children that lead to it from the root."""

        def below(node: Tree) -> list[list[int]]:
            if node.op == "x" and node.column >= self.width:
                return [[]]
            return [[k, *path] for k, child in enumerate(node.children) for path in below(child)]

        return below(self.body)


def parse_template(
    text: Any, columns: Sequence[str], target: str, functions: Mapping[str, Function]
) -> Template:
    """Return the template of ``text``, in which every number is exact."""
    if not isinstance(text, str):
        raise refusal("template", "text such as 'f(x)*exp(-E/T)'", text)
    try:
        parser = _TemplateParser(text, columns, target, functions)
        body = _exact(parser.formula())
    except InputError as error:
        message = str(error).replace("cannot read the formula: ", "").replace(" in the formula", "")
        raise InputError(f"template: {message.replace('the formula', 'it')}") from None
    if not parser.calls:
        raise InputError(
            "template has no unknown function such as f(x), so there is nothing to search for; "
            "refit fits the constants of a given formula"
        )
    if both := {call.name for call in parser.calls} & {leaf.name for leaf in body.constants}:
        raise InputError(f"template: {min(both)!r:.40} is both a function and a constant")
    return Template(" ".join(text.split()), body, tuple(parser.calls), len(columns))


def _stem(name: str) -> str:
    return re.split(r"[([]", name)[0].strip()


def _exact(tree: Tree) -> Tree:
    return tree.map_leaves("const", lambda leaf: leaf if leaf.name else number(leaf.value))


class _TemplateParser(Parser):
    def __init__(
        self, text: str, columns: Sequence[str], target: str, functions: Mapping[str, Function]
    ) -> None:
        super().__init__(text, columns, {}, functions)
        self.text, self.width, self.target = text, len(columns), target
        # T stands for the column "T (K)", where it would otherwise pass for a constant.
        stems = [_stem(name) for name in columns]
        self.aliases |= {
            stem: column
            for column, stem in enumerate(stems)
            if stems.count(stem) == 1 and stem not in self.columns
        }
        self.calls: list[Call] = []
        self.within: str | None = None

    def call(self, name: str) -> Tree:
        if name in NAMED or name in SPELLINGS or name in self.functions:
            return super().call(name)
        if known := _MISTAKEN.get(name.casefold()):
            raise InputError(f"write {known} for {name}, or give an unknown function another name")
        if name in self.columns or name in RESERVED or not name.isidentifier():
            raise InputError(
                f"{name!r:.40} cannot name an unknown function; write * for a product, "
                "and a column's name that has brackets in `backticks`"
            )
        if self.within:
            raise InputError(f"the unknown function {name} cannot be an argument of {self.within}")
        self.within, first = name, self.pending[-1].position
        arguments = [_exact(self.sum())]
        while self.take(","):
            arguments.append(_exact(self.sum()))
        self.within, last = None, self.pending[-1].position
        if not self.take(")"):
            self.expected("an operator or ')'")
        if not all(argument.columns for argument in arguments):
            raise InputError(f"each argument of {name} must hold a column")
        if any(c.name == name and len(c.arguments) != len(arguments) for c in self.calls):
            raise InputError(f"{name} is called with different numbers of arguments")
        written = " ".join(self.text[first:last].split())
        self.calls.append(Call(name, tuple(arguments), f"{name}({written})"))
        return Tree("x", column=self.width + len(self.calls) - 1)

    def name(self, text: str) -> Tree:
        if text in ("pi", "π") or text in self.columns or text in self.aliases:
            return super().name(text)
        if text in (self.target, _stem(self.target)):
            raise InputError(f"{text!r:.40} is the target; write only the right-hand side")
        if text in RESERVED or text in self.functions:
            self.expected(f"'(' after {text}")
        if self.within:
            return self.column(text, f"; the arguments of {self.within} can hold no constant")
        if not text.isidentifier():
            return self.column(text)
        if re.fullmatch(r"x[0-9]+", text) and text != "x0":
            return self.column(text, "; if it is a constant, give it another name")
        if len(text) >= _SHORTEST_MISSPELLING and self.nearest(text):
            return self.column(text, "; if it is a constant, give it another name")
        return Tree("const", value=1.0, name=text)
