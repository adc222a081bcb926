"""The paper's 71 laws: the Feynman equations that need only ``+ - * / sqrt``."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pystrech._errors import InputError
from pystrech._reproduce.formula import Array, Formula


@dataclass(frozen=True)
class Law:
    """A formula over ``x1``, ``x2``, ... and the range of each column."""

    name: str
    formula: str
    ranges: tuple[tuple[float, float], ...]

    @cached_property
    def depth(self) -> int:
        """The depth of the tree that the formula is written as."""
        return Formula(self.formula).depth

    def draw(self, rows: int, generator: np.random.Generator) -> Array:
        """Points drawn uniformly from the ranges."""
        low, high = np.transpose(self.ranges)
        return generator.uniform(low, high, (rows, len(self.ranges)))


def read_laws(table: str) -> dict[str, Law]:
    """Read lines of ``name | formula | low:high ...``; a lone range is every column's."""
    laws = {}
    for line in table.strip().splitlines():
        name, formula, spans = (field.strip() for field in line.split("|"))
        bounds = (span.split(":") for span in spans.split())
        ranges = tuple((float(low), float(high)) for low, high in bounds)
        if len(ranges) == 1:
            ranges *= max(Formula(formula).columns) + 1
        laws[name] = Law(name, formula, ranges)
    return laws


# A law's name is its row in the Feynman database (Udrescu and Tegmark, 2020). Each is
# arranged as the shallowest tree known for it, which makes `depth` its required depth.
_TABLE = """
4   | sqrt((x1 - x2)**2 + (x3 - x4)**2) | 1:5
5   | x1*x2*x3/((x4 - x5)**2 + (x6 - x7)**2 + (x8 - x9)**2) | 1:2 1:2 1:2 3:4 1:2 3:4 1:2 3:4 1:2
6   | x1*x3/sqrt(x3**2 - x2**2) | 1:5 1:2 3:10
7   | x1*x4 + x2*x5 + x3*x6 | 1:5
8   | x1*x2 | 1:5
9   | x1/2*(x2**2 + x3**2 + x4**2) | 1:5
10  | x1*x2/(4*pi)/(x3*x4**2) | 1:5
11  | x1/(4*pi)/(x2*x3**2) | 1:5
12  | x1*x2 | 1:5
14  | x1*x2*x5*(1/x4 - 1/x3) | 1:5
15  | x1*x2*x3 | 1:5
16  | x1/2*x2**2 | 1:5
17  | (x1 - x2*x4)*x3/sqrt(x3**2 - x2**2) | 5:10 1:2 3:20 1:2
18  | (x4*x2 - x3*x1/x2)/sqrt(x2**2 - x3**2) | 1:5 3:10 1:2 1:5
19  | x1*x2*x3/sqrt(x3**2 - x2**2) | 1:5 1:2 3:10
20  | x1**2*(x2 + x3)/(x1**2 + x2*x3) | 1:5
21  | (x1*x3 + x2*x4)/(x1 + x2) | 1:5
24  | x1/4*x4**2*(x2**2 + x3**2) | 1:3
25  | x1/x2 | 1:5
27  | 1/(1/x1 + x3/x2) | 1:5
28  | x1/x2 | 1:10
32  | (x1*x2)**2/(6*pi*x3*x4**3) | 1:5
33  | 4*pi/3*x1*x2*(x3*x4)**2*(x5**2/(x5**2 - x6**2))**2 | 1:2 1:2 1:2 1:2 1:2 3:5
34  | x1*x2*(x3/x4) | 1:5
35  | x1*x3/(x1 - x2) | 3:10 1:2 1:5
36  | x3*sqrt((x1 + x2)/(x1 - x2)) | 3:10 1:2 1:5
37  | x1*x2/(2*pi) | 1:5
39  | x4/pi*x3**2/(x1*x2**2) | 1:5
40  | 3/2*x1*x2 | 1:5
41  | x2*x3/(x1 - 1) | 2:5 1:5 1:5
42  | x1*x2*(x4/x3) | 1:5
45  | x1*x2*(x3/x4) | 1:5
46  | x1*x2*x3 | 1:5
47  | x2*x4/((x1 - 1)*x3) | 2:5 1:5 1:5 1:5
49  | sqrt(x1*x2/x3) | 1:5
50  | x1*x3**3/sqrt(x3**2 - x2**2) | 1:5 1:2 3:10
52  | x1*(x3 - x2)*(x4/x5) | 1:5
53  | x1/(4*pi)/x2**2 | 1:5
54  | x1/(4*pi)/(x2*x3) | 1:5
56  | 3/(4*pi)*x2*x6/x1*(sqrt(x4**2 + x5**2)/x3**5) | 1:3
58  | 3/(20*pi)*x1**2/(x2*x3) | 1:5
59  | x1/2*x2**2 | 1:5
60  | x1/x2/(1 + x3) | 1:5
61  | x1*x2/x3/(x4**2 - x5**2) | 1:3 1:3 1:3 3:5 1:2
63  | x1*x3*x2**2/(3*x4*x5) | 1:5
64  | x1*x3*x4/(1/x2 - x1/3) | 0:1 0:1 1:2 1:2
65  | (3/x1 + 2*x2)/(3/x1 - x2) | 0:1
66  | x3/(2*pi*x1)/(x2**2*x4) | 1:5
67  | x1*x3/sqrt(x3**2 - x2**2) | 1:5 1:2 3:10
68  | x1*x2*x3/sqrt(x3**2 - x2**2) | 1:5 1:2 3:10
71  | x1*x5/(4*pi)/(x2*x3*(x5 - x4)) | 1:5 1:5 1:5 1:2 3:10
72  | sqrt((x1/x2)**2 - (pi/x3)**2) | 4:6 1:2 2:4
73  | x1*x2*x3**2 | 1:5
74  | x1*x2**2 | 1:5
75  | x1*x2/(2*pi*x3) | 1:5
76  | x1*x2*(x3/2) | 1:5
77  | x1*x2*x3/(2*x4) | 1:5
78  | x1*x2/(4*pi*x3) | 1:5
79  | 2*pi*x1*x3*(x4*x5/x2) | 1:5
82  | x1*x2/(x3*x4) + x1*x5*(x8/x6)/(x7**2*(x3*x4)) | 1:3
83  | x1*x2*(1 + x3) | 1:5
84  | x1*x2*(x4/x3) | 1:5
85  | x1/2/(1 + x2) | 1:5
88  | 4*pi*x1*(x2/x3) | 1:5
91  | x1*sqrt(x2**2 + x3**2 + x4**2) | 1:5
92  | x1*x2/(2*pi) | 1:5
93  | 4*pi*x1*x2**2*(x3/x4) | 1:5
96  | x1**2/(8*pi**2)/(x2*x3**2) | 1:5
97  | 2*pi*x1/(x2*x3) | 1:5
99  | -1/8*x1*x2**4/(x3*x4*x5)**2 | 1:5
100 | -1*x1*x2*(x3/x4) | 1:5
"""

LAWS = read_laws(_TABLE)


def choose_laws(selection: str) -> list[Law]:
    """The laws in a comma-separated list of names, ``depth1`` to ``depth5``, or ``all``."""
    chosen: dict[str, Law] = {}
    for word in (word.strip() for word in selection.split(",")):
        matches = {
            name: law for name, law in LAWS.items() if word in ("all", name, f"depth{law.depth}")
        }
        if not matches:
            raise InputError(
                f"unknown problem {word!r}; give all, depth1 to depth5, or some of {','.join(LAWS)}"
            )
        chosen |= matches
    return list(chosen.values())


def spread_over_depths(laws: list[Law], count: int | None) -> list[Law]:
    """At most `count` laws of each depth: the middles of equal slices of those given."""
    if count is None:
        return laws
    chosen: list[Law] = []
    for depth in sorted({law.depth for law in laws}):
        group = [law for law in laws if law.depth == depth]
        slices = min(count, len(group))
        chosen += (group[(2 * k + 1) * len(group) // (2 * slices)] for k in range(slices))
    return chosen
