"""The paper's 71 problems with the units of their variables, on ten rows and on five."""

import math
from argparse import Namespace
from collections.abc import Iterator
from functools import partial

from knowledge_dimensions import dimension_fault
from knowledge_parts import ARMS, Options, compare, every_formula, gather, limits, medians, outline
from search_suites import DEFAULT_OPERATORS, problems
from trust_parts import Case, Figure, Part, at_least, at_most, tally

from pystrech._reproduce.journal import Record
from pystrech._reproduce.judge import Verdict, judge
from pystrech._reproduce.laws import LAWS
from pystrech._reproduce.problems import Problem, draw_problem, generator_for
from pystrech._reproduce.solve import fit_problem

# Five rows at 3% noise fix a constant only loosely, so the formula may be this far from the law.
LOOSELY = 0.1
# The share of the laws that units must add on five rows.
MARGIN = 0.1

# problem | the SI unit of each column | that of the target. They are model-labelled, from what
# each variable is in the Feynman Lectures.
_TABLE = """
4   | m m m m | m
5   | kg kg N*m^2/kg^2 m m m m m m | N
6   | kg m/s m/s | kg
7   | m m m m m m | m^2
8   | 1 N | N
9   | kg m/s m/s m/s | J
10  | C C F/m m | N
11  | C F/m m | V/m
12  | C V/m | N
14  | kg kg m m N*m^2/kg^2 | J
15  | kg m/s^2 m | J
16  | N/m m | J
17  | m m/s m/s s | m
18  | m m/s m/s s | s
19  | kg m/s m/s | kg*m/s
20  | m/s m/s m/s | m/s
21  | kg kg m m | m
24  | kg 1/s 1/s m | J
25  | C F | V
27  | m m 1 | m
28  | 1/s m/s | 1/m
32  | C m/s^2 F/m m/s | W
33  | F/m m/s V/m m 1/s 1/s | W
34  | C m/s T kg*m/s | 1/s
35  | m/s m/s 1/s | 1/s
36  | m/s m/s 1/s | 1/s
37  | 1/s J*s | J
39  | kg C J*s F/m | m
40  | Pa m^3 | J
41  | 1 Pa m^3 | J
42  | 1 K m^3 J/K | Pa
45  | s/kg C V m | m/s
46  | s/kg K J/K | m^2/s
47  | 1 J/K m^2 m/s | W/(m*K)
49  | 1 Pa kg/m^3 | m/s
50  | kg m/s m/s | J
52  | W/(m*K) K K m^2 m | W
53  | W m | W/m^2
54  | C F/m m | V
56  | F/m C*m m m m m | V/m
58  | C F/m m | J
59  | F/m V/m | J/m^3
60  | C/m^2 F/m 1 | V/m
61  | C V/m kg 1/s 1/s | m
63  | 1/m^3 C*m V/m J/K K | C/m^2
64  | 1/m^3 m^3 F/m V/m | C/m^2
65  | 1/m^3 m^3 | 1
66  | F/m m/s A m | T
67  | C/m^3 m/s m/s | C/m^3
68  | C/m^3 m/s m/s | A/m^2
71  | C F/m m m/s m/s | V
72  | 1/s m/s m | 1/m
73  | F/m m/s V/m | W/m^2
74  | F/m V/m | J/m^3
75  | C m/s m | A
76  | C m/s m | A*m^2
77  | 1 C T kg | 1/s
78  | C J*s kg | J/T
79  | 1 J*s J*s J/T T | J
82  | J/T T J/K K 1 F/m m/s A/m | 1
83  | J/T T 1 | J
84  | Pa m^2 m m | N
85  | Pa 1 | Pa
88  | J/T T J*s | 1/s
91  | J/T T T T | J
92  | 1 J*s | J*s
93  | J m 1/m J*s | m/s
96  | J*s J m | kg
97  | 1 1 m | 1/m
99  | kg C J*s 1 F/m | J
100 | C/m^3 C T*m kg | A/m^2
"""


def _read_units(line: str) -> tuple[str, Options]:
    name, columns, target = (field.strip() for field in line.split("|"))
    units = {f"x{j}": unit for j, unit in enumerate(columns.split(), start=1)}
    return name, {"units": units, "target_unit": target}


UNITS = dict(map(_read_units, _TABLE.strip().splitlines()))


def discover(problem: Problem, options: Options, within: float, known: Options) -> Record:
    """Fit as the benchmarks of discovery do, without families."""
    result = fit_problem(problem, **options, **known)
    found = judge(result.expression, problem.law, problem.points, within=within) == Verdict.LAW
    formulas = every_formula(result) if known else []
    faults = [dimension_fault(each, known["units"], known["target_unit"]) for each in formulas]
    remarks = ["recovered" if found else "not recovered", *dict.fromkeys(filter(None, faults))]
    return outline(result, "; ".join(remarks), found=found, unsound=list(map(bool, faults)))


def case(title: str, problem: Problem, options: Options, within: float) -> Case:
    known = UNITS[problem.name]
    stated = f"{', '.join(known['units'].values())}; the target in {known['target_unit']}"
    measure = partial(discover, problem, options, within)
    return f"{title}-{problem.name}", partial(compare, measure, known, problem.law, stated)


def paper_cases(settings: Namespace) -> Iterator[Case]:
    folder = settings.data / "paper71"
    title, data = ("authors", folder) if folder.is_dir() else ("drawn", None)
    for problem in problems("paper", settings.seed, data):
        yield case(title, problem, limits(settings, 10), within=0.01)


def five_row_cases(settings: Namespace) -> Iterator[Case]:
    for law in LAWS.values():
        generator = generator_for(settings.seed, "five rows", law.name)
        problem = draw_problem(law, generator, rows=5, noise=0.03, operators=DEFAULT_OPERATORS)
        yield case("five", problem, limits(settings, 2), within=LOOSELY)


def common_figures(records: list[Record]) -> list[Figure]:
    unsound = [flag for flags in gather(records, "with", "unsound") for flag in flags]
    return [
        Figure("Recovered without units", tally(gather(records, "without", "found"))),
        medians("Seconds", records, "seconds"),
        at_most("Formulas of fronts and rivals that fail Pint's check", unsound, 0),
    ]


def paper_figures(records: list[Record]) -> list[Figure]:
    found = gather(records, "with", "found")
    return [at_least("Recovered with units", found, 1.0), *common_figures(records)]


def five_row_figures(records: list[Record]) -> list[Figure]:
    found, plain = (gather(records, arm, "found") for arm in ARMS)
    margin = math.ceil(MARGIN * len(records))
    met = sum(found) >= sum(plain) + margin
    gain = Figure("Recovered with units", tally(found), f"{margin} more than without", met)
    return [gain, *common_figures(records)]


PAPER = Part(paper_cases, paper_figures)
FIVE_ROWS = Part(five_row_cases, five_row_figures)
