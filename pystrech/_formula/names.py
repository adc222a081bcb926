"""How column names, which may be any text, are written inside formulas."""

import keyword
import re
import unicodedata
from collections.abc import Callable, Collection, Sequence

# Never a column's identifier nor a parameter. Programs rely on every other name staying free, so
# the name of any other function gives way only beside a call of that function.
RESERVED = frozenset({"sqrt", "exp", "log", "sin", "cos", "circle", "pi"})


def is_python_name(name: str) -> bool:
    """Tell whether Python reads ``name`` as a variable of exactly that name."""
    return (
        name.isidentifier()
        and unicodedata.is_normalized("NFKC", name)
        and not keyword.iskeyword(name)
        and name not in RESERVED
        and name != "__debug__"
    )


def identifiers(
    names: Sequence[str], usable: Callable[[str], bool] = is_python_name
) -> tuple[str, ...]:
    """Return a distinct identifier for each name: the name itself where it is usable.

    Otherwise the name's words are joined by underscores, and underscores are appended
    until the outcome is usable and is no other column's name or identifier.
    """
    taken = set(names)
    chosen = []
    for name in names:
        if not usable(name):
            letters = unicodedata.normalize("NFKC", name)
            words = "".join(c if usable(f"a{c}_") else " " for c in letters).split()
            name = "_".join(words).strip("_") or "column"
            if not usable(f"{name}_"):
                name = f"column_{name}"
            if not usable(f"{name}_"):
                name = "column"
            while name in taken or not usable(name):
                name += "_"
            taken.add(name)
        chosen.append(name)
    return tuple(chosen)


def identifiers_beside(names: Sequence[str], called: Collection[str]) -> tuple[str, ...]:
    """Return Python identifiers that hide none of the functions that are ``called``."""
    return identifiers(names, lambda name: is_python_name(name) and name not in called)


def quoted(name: str) -> str:
    """Return the name itself, in backticks unless it reads as one variable."""
    if name.isidentifier() and name not in RESERVED:
        return name
    return "`" + printable(name).replace("`", "``") + "`"


def printable(name: str) -> str:
    """Spell out control characters, so that a name stays on its line and stays text."""
    return re.sub(r"[^ -~]", lambda m: m[0] if m[0].isprintable() else repr(m[0])[1:-1], name)


def listed(words: Sequence[str]) -> str:
    """Return "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
