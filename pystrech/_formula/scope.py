"""Names for a tree's functions and variables that a language allows, and that do not clash."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pystrech._formula.functions import renamed
from pystrech._formula.infix import Printer
from pystrech._formula.names import identifiers
from pystrech._formula.operators import OPERATORS, Operator
from pystrech._formula.tree import Tree, groups_as_columns


class Main(NamedTuple):
    """The exported function, in the language's spelling."""

    arguments: tuple[str, ...]
    used: list[str]
    body: str
    # The argument that names the group; and the constants that depend on it, with their values.
    group: str
    spelling: dict[str, str]
    values: dict[str, tuple[float, ...]]


class Scope:
    def __init__(self, tree: Tree, usable: Callable[[str], bool], printer: type[Printer]) -> None:
        self.tree, self.functions, self.usable, self.printer = tree, tree.functions, usable, printer
        spelled = identifiers(list(self.functions), lambda name: usable(name) and name != "formula")
        self.spelling = dict(zip(self.functions, spelled, strict=True))
        self.taken = {*spelled, *(operator.name for operator in called_operators(tree))}

    def main(self, names: Sequence[str]) -> Main:
        tree, leaves = groups_as_columns(self.tree, len(names))
        arguments = self._variables(names)
        constants = self._variables(list(leaves), arguments)
        return Main(
            arguments,
            [arguments[column] for column in sorted(self.tree.columns)],
            self._print(tree, arguments + constants),
            self._variables(["group"], arguments + constants)[0],
            dict(zip(leaves, constants, strict=True)),
            {own: leaf.values for own, leaf in zip(constants, leaves.values(), strict=True)},
        )

    def definitions(self) -> Iterator[tuple[str, tuple[str, ...], str]]:
        """Yield the name, the arguments and the body of each of the user's functions."""
        for name, function in self.functions.items():
            arguments = self._variables(function.arguments)
            yield self.spelling[name], arguments, self._print(function.body, arguments)

    def _variables(self, names: Sequence[str], beside: Sequence[str] = ()) -> tuple[str, ...]:
        taken = {*self.taken, *beside}
        return identifiers(names, lambda name: self.usable(name) and name not in taken)

    def _print(self, tree: Tree, variables: Sequence[str]) -> str:
        return self.printer(variables).print(renamed(tree, self.spelling))


def called_operators(tree: Tree) -> list[Operator]:
    """Return the operators that the printed tree and its functions call by name."""
    names = {"sqrt" if name == "circle" else name for name in tree.called}
    return [operator for name, operator in OPERATORS.items() if name in names]
