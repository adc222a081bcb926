"""What an export says besides the formula: units, clocks, and the groups' labels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pystrech._clock import Clock
from pystrech._formula.tree import Tree
from pystrech._knowledge.groups import Label
from pystrech._knowledge.units import PURE


@dataclass(frozen=True)
class Legend:
    """``constant_units`` has, for each constant from the left, one unit or one for each group."""

    units: Mapping[str, str] = field(default_factory=dict)
    clocks: Mapping[str, Clock] = field(default_factory=dict)
    target_unit: str | None = None
    constant_units: Sequence[Sequence[str]] = ()
    groups: Sequence[Label] = ()

    def units_of_constants(self, tree: Tree) -> list[tuple[Tree, Sequence[str]]]:
        """Return the constants that have a unit, with the unit of each of their values."""
        return [
            (leaf, [units[k % len(units)] for k in range(len(leaf.values) or 1)])
            for leaf, units in zip(tree.constants, self.constant_units, strict=False)
            if set(units) != {PURE}
        ]

    def remarks(
        self, tree: Tree, names: Sequence[str], spelled: Sequence[str], grouped: Mapping[str, str]
    ) -> list[str]:
        """Return lines for comments, given the spelling of the columns and grouped constants."""
        lines = []
        for name, argument in zip(names, spelled, strict=True):
            unit = self.clocks.get(name) or self.units.get(name, PURE)
            said = [repr(name)] * (argument != name) + [f"in {_plain(unit)}"] * (unit != PURE)
            lines += [f"{argument}: {', '.join(said)}"] if said else []
        if self.target_unit not in (None, PURE):
            lines.append(f"The result is in {_plain(self.target_unit)}.")
        for leaf, units in self.units_of_constants(tree):
            subject = grouped[leaf.name or ""] if leaf.values else repr(abs(leaf.value))
            listed = units[0] if len(set(units)) == 1 else f"{', '.join(units)}, by group"
            lines.append(f"{subject} is in {_plain(listed)}.")
        return list(dict.fromkeys(lines))


BARE = Legend()


def _plain(unit: object) -> str:
    """A saved model may hold any text, which must not leave its comment."""
    return repr(str(unit))[1:-1].replace("\\", "?").replace("??/", "?/")
