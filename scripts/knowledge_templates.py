"""Deep laws of science, with templates that give their outer structure and none of their parts."""

import math
import re
from argparse import Namespace
from collections.abc import Iterator
from functools import partial

from knowledge_parts import Options, compare, gather, limits, medians, outline
from search_suites import DEFAULT_OPERATORS
from trust_parts import Case, Figure, Part, fit, tally

from pystrech._reproduce.journal import Record
from pystrech._reproduce.judge import Verdict, judge
from pystrech._reproduce.laws import Law, read_laws
from pystrech._reproduce.problems import Problem, draw_problem, generator_for

ROWS = 100
GAINED = 10

# A law's name and the range of each column, its template, and then what each unknown is.
# They were chosen for being too deep for the plain search. Their constants are plausible ones.
TABLE = """
heat-exchanger | 1:2 1:5 0.5:4 2.5:6
    f(x1, x2)*(1 - exp(-g(x1, x3, x4)))/(1 - h(x1, x4)*exp(-g(x1, x3, x4)))
    x1*x2; x3*(1/x1 - 1/x4); x1/x4; x3*(1/x1 - 1/x4)
langmuir-hinshelwood | 400:600 0.2:5 0.2:5 0.2:5
    exp(-E/x1)*f(x2, x3)/g(x2, x3, x4)**2
    2350; 840*x2*x3; 1 + 0.83*x2 + 0.37*x3 + 1.42*x4
peng-robinson | 320:700 0.06:0.4
    x1*f(x2) - g(x1)**2/h(x2)
    0.08314/(x2 - 0.0267); 3.396 - 0.0806*sqrt(x1); x2**2 + 0.0534*x2 - 0.000713
goldman | 280:315 2:20 100:160 5:40 100:160 5:30 90:130
    f(x1)*log(g(x2, x3, x4)/h(x5, x6, x7))
    0.08617*x1; x2 + 0.04*x3 + 0.45*x4; x5 + 0.04*x6 + 0.45*x7
gaussian-plume | 1:5 1:5 1:3 1:3 0:3 0:3 1:3
    f(x1, x2, x3, x4)*exp(-g(x5, x3) - h(x6, x7, x4))
    x1/(2*pi*x2*x3*x4); x5**2/(2*x3**2); (x6 - x7)**2/(2*x4**2)
zerilli-armstrong | 0.02:1 1:1000 100:700 0.005:0.2
    f(x1) + a*exp(g(x2, x3)) + h(x4)
    65 + 266*sqrt(x1); 1033; x3*(0.000415*log(x2) - 0.00698); 22/sqrt(x4)
forced-oscillator | 1:5 1:3 0.5:3 2:9 0.3:2 1:5
    f(x1, x6)/sqrt(g(x2, x3, x4)**2 + h(x3, x5)**2)
    x1*x6; x4 - x2*x3**2; x5*x3
insulated-pipe | 1:5 1:5 1:5 1:2 2.5:5 0.5:3 0.5:3
    f(x1, x2)/(g(x3, x4) + h(x4, x5, x6) + k(x7, x5))
    2*pi*x1*x2; 1/(x3*x4); log(x5/x4)/x6; 1/(x7*x5)
weizsaecker | 20:60 20:80
    a*(x1 + x2) - b*(x1 + x2)**(2/3) - f(x1)/(x1 + x2)**(1/3) - g(x1, x2)/(x1 + x2)
    15.8; 18.3; 0.714*x1**2; 23.2*(x2 - x1)**2
solar-cell | 0.5:3 0.3:0.6 280:340 1:5
    f(x1, x3) - a*exp(g(x2, x3)) - h(x2, x4)
    x1*(1.7 + 0.0011*x3); 0.00002; 5802*x2/x3; x2/x4
dlvo | 1:5 1:3 0.5:3 0.2:2 1:5
    f(x1, x2)*exp(-g(x3, x4)) - h(x5, x1, x4)
    2.18*x1*x2**2; 1.04*sqrt(x3)*x4; x5*x1/(12*x4)
streeter-phelps | 5:20 0.1:0.4 0.6:1.5 0.2:6 0.5:4
    f(x1, x2, x3)*(exp(-g(x2, x4)) - exp(-g(x3, x4))) + x5*exp(-g(x3, x4))
    x1*x2/(x3 - x2); x2*x4; x3*x4; x3*x4
haldane-monod | 0.2:10 0.1:6 283:313
    f(x1)*g(x2)*exp(-E/x3)
    5200*x1/(1.3 + x1 + x1**2/6.2); x2/(0.74 + x2); 2650
gaussian-beam | 1:5 0:1.5 0:4 0.7:1.5
    f(x1)/g(x3, x4)*exp(-h(x2)/g(x3, x4))
    2*x1/pi; x4**2 + 0.113*x3**2/x4**2; 2*x2**2; x4**2 + 0.113*x3**2/x4**2
butler-volmer | 0.5:3 0.5:4 0.02:0.12 280:350
    f(x1, x2)*(exp(g(x3, x4)) - exp(-h(x3, x4)))
    1.7*x1*sqrt(x2); 4200*x3/x4; 7400*x3/x4
swamee-jain | 1:5 1:3 0.5:2 1:4 0.0002:0.02 5000:100000
    f(x1, x2, x3, x4)/log(g(x3, x5) + h(x6))**2
    0.663*x1*x2*x4**2/x3; x5/(3.7*x3); 5.74/x6**0.9
two-stage-rocket | 250:330 5:20 1:4 0.3:1 320:450
    f(x1)*log(g(x2, x3, x4)) + h(x5)*log(k(x3, x4))
    9.81*x1; 1 + x2/(x3 + x4); 9.81*x5; 1 + x3/x4
stribeck | 1:5 0.2:0.5 0.3:1 0.1:2 0.5:2 0.1:1
    f(x1, x2) + g(x1, x3)*exp(-h(x4, x5)) + k(x4, x6)
    x1*x2; x1*x3; x4**2/x5**2; x4*x6
"""
UNKNOWN = r"\b[fghk]\([^()]*\)|\b[abE]\b"


def _read(head: str, template: str, parts: str) -> tuple[str, tuple[Law, str]]:
    name, ranges = head.split(" | ")
    fillings = iter(parts.split(";"))
    formula = re.sub(UNKNOWN, lambda _: f"({next(fillings).strip()})", template.strip())
    return name, (read_laws(f"{name} | {formula} | {ranges}")[name], template.strip())


_LINES = TABLE.strip().splitlines()
LAWS = dict(_read(*_LINES[k : k + 3]) for k in range(0, len(_LINES), 3))


def discover(problem: Problem, options: Options, known: Options) -> Record:
    result = fit(problem.X, problem.y, operators=problem.operators, **options, **known)
    verdict = judge(result.expression, problem.law, problem.points)
    return outline(result, verdict.value, found=verdict == Verdict.LAW)


def cases(settings: Namespace) -> Iterator[Case]:
    for name, (law, template) in LAWS.items():
        generator = generator_for(settings.seed, "templates", name)
        problem = draw_problem(law, generator, rows=ROWS, operators=DEFAULT_OPERATORS)
        work, known = partial(discover, problem, limits(settings, 10)), {"template": template}
        yield name, partial(compare, work, known, law.formula, f"`{template}`")


def figures(records: list[Record]) -> list[Figure]:
    gained = [r["with"]["found"] and not r["without"]["found"] for r in records]
    needed = math.ceil(GAINED * len(records) / len(LAWS))
    title = "Missed by the plain search, and found with the template"
    return [
        Figure(title, tally(gained), f"at least {needed}", sum(gained) >= needed),
        Figure("Found with the template", tally(gather(records, "with", "found"))),
        Figure("Found by the plain search", tally(gather(records, "without", "found"))),
        medians("Seconds", records, "seconds"),
    ]


TEMPLATES = Part(cases, figures)
