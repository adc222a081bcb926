"""Export a tree as a function in C."""

import math
import re
from collections.abc import Sequence

from pystrech._formula.infix import Piece, Printer
from pystrech._formula.legend import Legend
from pystrech._formula.operators import OPERATORS
from pystrech._formula.scope import Scope
from pystrech._formula.tree import Tree

# The keywords of C and C++, what compilers and math.h define as macros, and what the code calls.
_WORDS = (
    "alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t "
    "char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr "
    "constinit continue decltype default delete do double dynamic_cast else enum explicit export "
    "extern false float for friend goto if inline int long mutable namespace new noexcept not "
    "not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires "
    "restrict return short signed sizeof static static_assert static_cast struct switch template "
    "this thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned "
    "using virtual void volatile wchar_t while xor xor_eq "
    "DOMAIN HUGE INFINITY MAXFLOAT NAN NULL OVERFLOW PLOSS SING SNAN TLOSS UNDERFLOW errno i386 "
    "linux math_errhandling unix fabs pow"
)
_RESERVED = {*_WORDS.split(), *OPERATORS}
_NAME = re.compile(r"(?!(?:M|FP|HUGE|MATH)_[A-Z0-9]|formula_)[A-Za-z][A-Za-z0-9_]*")
# fmin and fmax would hide a NaN. The prefix keeps these and users' functions clear of math.h's.
_HELPERS = {"min": "<", "max": ">"}
_PREFIX = "formula_"


def c_source(tree: Tree, names: Sequence[str], legend: Legend) -> str:
    """Return C99 that defines ``formula``, with one argument for each column."""
    scope = Scope(tree, _is_c_name, _CPrinter)
    scope.spelling = {name: _PREFIX + own for name, own in scope.spelling.items()}
    main = scope.main(names)
    lines = ["#include <math.h>", ""]
    for name in sorted(_HELPERS.keys() & tree.called):
        body = f"a {_HELPERS[name]} b || isnan(a) ? a : b"
        lines += [_helper(_PREFIX + name, "ab", body), ""]
    for name, arguments, body in scope.definitions():
        lines += [_helper(name, arguments, body), ""]
    remarks = legend.remarks(tree, names, main.arguments, main.spelling)
    parameters = [f"double {argument}" for argument in main.arguments]
    steps = [f"(void){own};" for own in main.arguments if own not in main.used]
    if main.values:
        remarks += [f"{main.group} {k}: {label!r}" for k, label in enumerate(legend.groups)]
        parameters.append(f"int {main.group}")
        steps.append(f"if ({main.group} < 0 || {main.group} >= {len(legend.groups)}) return NAN;")
        for name, values in main.values.items():
            table = f"{_PREFIX}{name}_by_group"
            lines += [f"static const double {table}[] = {{{', '.join(map(repr, values))}}};", ""]
            steps.append(f"const double {name} = {table}[{main.group}];")
    lines += [f"// {remark}" for remark in remarks]
    lines += [f"double formula({', '.join(parameters)})", "{"]
    lines += [f"    {step}" for step in (*steps, f"return {main.body};")]
    return "\n".join([*lines, "}\n"])


def _helper(name: str, arguments: Sequence[str], body: str) -> str:
    parameters = ", ".join(f"double {argument}" for argument in arguments)
    return f"static double {name}({parameters}) {{ return {body}; }}"


def _is_c_name(name: str) -> bool:
    return name not in _RESERVED and _NAME.fullmatch(name) is not None


class _CPrinter(Printer):
    """Every number is a double, since 1/2 would be 0."""

    def literal(self, leaf: Tree) -> Piece:
        return super().literal(Tree("const", value=leaf.value))

    def pi(self) -> Piece:
        return Piece(repr(math.pi))

    def power(self, base: Piece, exponent: Piece, sign: str = "") -> Piece:
        return self.call("pow", base, exponent)

    def call(self, name: str, *arguments: Piece) -> Piece:
        name = _PREFIX + name if name in _HELPERS else "fabs" if name == "abs" else name
        return super().call(name, *arguments)
