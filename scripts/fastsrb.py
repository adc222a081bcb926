"""The 120 laws of FastSRB (Martinek, 2025), on the ranges of SRSD (Matsubara et al., 2024)."""

import ast
import re
from collections.abc import Iterator

import mpmath
import numpy as np
import sympy
from search_suites import TRIGONOMETRIC_OPERATORS

import pystrech
from pystrech._reproduce.formula import Array, Formula, called
from pystrech._reproduce.problems import JUDGED_POINTS, Problem, generator_for

ROWS = 200
# An answer must agree this closely at this share of new points, within this multiple of the nodes.
AGREEMENT, SHARE, NODES = 1e-6, 0.99, 1.2

_CONSTANTS = {
    "alpha": "7.2973525693e-3",
    "c": "2.99792458e8",
    "eps": "8.854e-12",
    "G": "6.6743e-11",
    "h": "6.626e-34",
    "hbar": "(6.626e-34/(2*pi))",
    "kB": "1.380649e-23",
    "me": "9.10938356e-31",
}
# name | law | ranges. `a:b` is uniform, and `a..b` whole. `e3` spreads evenly over the two decades
# from 1e3, and `e3..6` over those up to 1e6; `±` draws the sign too.
_TABLE = """
II.38.3 | x1*x2*x3/x4 | e-1 e-4 ±e-3 e-2
II.38.14 | x1/(2*(1 + x2)) | e-1 e-2
III.7.38 | 2*x1*x2/hbar | ±e-11 ±e-3
III.12.43 | x1*hbar | 1..100
III.15.27 | 2*pi*x1/(x2*x3) | -100..100 1..100 e-10
I.12.1 | x1*x2 | e-2 e-2
I.12.4 | x1*x2/(4*pi*eps*x2**3) | ±e-1 e-1
I.12.5 | x1*x2 | ±e-1 ±e-1
I.14.3 | 9.80665*x1*x2 | e-2 ±e-2
I.14.4 | 1/2*x1*x2**2 | e2 ±e-2
I.18.12 | x1*x2*sin(x3) | e-1 e-1 0:2*pi
I.18.14 | x1*x2*x3*sin(x4) | e-1 e-1 e-1 0:2*pi
I.25.13 | x1/x2 | ±e-5 e-5
I.26.2 | sin(x1)/sin(x2) | 0:pi/2 0:pi/2
I.27.6 | 1/(1/x1 + x2/x3) | e-3 e-1 e-3
I.30.5 | x1/(x2*sin(x3)) | e-11 1..100 0:pi/2
I.43.16 | x1*x2*x3/x4 | ±e-6 ±e-11 ±e-1 e-3
I.47.23 | sqrt(x1*x2/x3) | 1:2 5e-6:1.5e-5 1:2
II.2.42 | x1*(x2 - x3)*x4/x5 | e-1 e1 e1 e-4 e-2
II.3.24 | x1/(4*pi*x2**2) | ±e0 e-2
II.4.23 | x1/(4*pi*eps*x2) | ±e-3 e-2
II.8.31 | eps*x1**2/2 | e1
II.10.9 | x1/eps*1/(1 + x2) | ±e-3 e0
II.13.17 | 1/(4*pi*eps*c**2)*2*x1/x2 | ±e-3 e-3
II.15.4 | -x1*x2*cos(x3) | ±e-25 ±e-3 0:2*pi
II.15.5 | -x1*x2*cos(x3) | ±e-22 ±e1 0:2*pi
II.27.16 | eps*c*x1**2 | e-1
II.27.18 | eps*x1**2 | e-1
II.34.11 | x1*x2*x3/(2*x4) | -1:1 ±e-11 ±e-9 e-30
II.34.29b | x1*9.2740100783e-24*x2*x3/hbar | -1:1 ±e-3 ±e-26..-22
I.10.7 | x1/sqrt(1 - x2**2/c**2) | e-1 e5..8
I.11.19 | x1*x2 + x3*x4 + x5*x6 | ±e-1 ±e-1 ±e-1 ±e-1 ±e-1 ±e-1
I.12.2 | x1*x2*x3/(4*pi*eps*x3**3) | ±e-1 ±e-1 e-1
I.12.11 | x1*(x2 + x3*x4*sin(x5)) | ±e-1 e-1 e-1 e-1 0:pi/2
I.13.4 | 1/2*x1*(x2**2 + x3**2 + x4**2) | e-1 ±e-1 ±e-1 ±e-1
I.13.12 | G*x1*x2*(1/x3 - 1/x4) | e-2 e-2 e-2 e-2
I.15.1 | x1*x2/sqrt(1 - x2**2/c**2) | e-2 ±e5
I.16.6 | (x1 + x2)/(1 + x1*x2/c**2) | ±e6 ±e6
I.18.4 | (x1*x2 + x3*x4)/(x1 + x3) | e-1 ±e-1 e-1 ±e-1
I.24.6 | 1/2*x1*(x2**2 + x3**2)*1/2*x4**2 | e-1 ±e-1 ±e-1 ±e-1
I.29.4 | x1/c | e9
I.32.5 | x1**2*x2**2/(6*pi*eps*c**3) | ±e-3 e5
I.34.1 | x1/(1 - x2/c) | e9 ±e5
I.34.8 | x1*x2*x3/x4 | ±e-11 ±e5 ±e1 ±e9
I.34.27 | hbar*x1 | e9
I.38.12 | 4*pi*eps*hbar**2/(x1*x2**2) | e-28 e-11
I.39.1 | 3/2*x1*x2 | e4 e-5
I.39.11 | 1/(x1 - 1)*x2*x3 | 1:2 e4 e-5
I.43.31 | x1*kB*x2 | e13 e1
I.43.43 | 1/(x1 - 1)*kB*x2/x3 | 1:2 e2 e-21
I.48.2 | x1*c**2/sqrt(1 - x2**2/c**2) | e-29 e6
II.6.11 | 1/(4*pi*eps)*x1*cos(x2)/x3**2 | ±e-22 0:2*pi e-10
II.8.7 | 3/5*x1**2/(4*pi*eps*x2) | ±e-11 e-12
II.11.3 | x1*x2/(x3*(x4**2 - x5**2)) | ±e-11 e-9 e-28 ±e9 ±e9
II.21.32 | x1/(4*pi*eps*x2*(1 - x3/c)) | ±e-3 e0 e6
II.34.2a | x1*x2/(2*pi*x3) | ±e-11 ±e5 e-11
II.34.2 | x1*x2*x3/2 | ±e-11 ±e5 e-11
II.34.29a | x1*h/(4*pi*x2) | ±e-11 e-30
II.37.1 | x1*(1 + x2)*x3 | ±e-25 ±e4 ±e-3
III.4.32 | 1/(exp(hbar*x1/(kB*x2)) - 1) | e8 e1
III.8.54 | sin(x1*x2/hbar)**2 | ±e-18 e-18
III.13.18 | 2*x1*x2**2*x3/hbar | ±e-18 e-10 e-1
III.14.14 | x1*(exp(x2*x3/(kB*x4)) - 1) | ±e-3 e-22 ±e-1 e1
III.15.12 | 2*x1*(1 - cos(x2*x3)) | e-18 e-1 e-10
III.15.14 | hbar**2/(2*x1*x2**2) | e-18 e-10
III.17.37 | x1*(1 + x2*cos(x3)) | e-18 ±e-18 0:2*pi
III.19.51 | -x1*x2**4/(2*(4*pi*eps)**2*hbar**2)*(1/x3**2) | e-30 ±e-11 1..100
B8 | x1/(1 + x1/(me*c**2)*(1 - cos(x2))) | e-24 -pi:pi
B18 | 3/(8*pi*G)*(c**2*x1/x2**2 + x3**2) | ±e1 e8 ±e0
I.8.14 | sqrt((x1 - x2)**2 + (x3 - x4)**2) | ±e-1 ±e-1 ±e-1 ±e-1
I.6.2a | exp(-x1**2/2)/sqrt(2*pi) | ±e-1
I.6.2 | exp(-(x1/x2)**2/2)/(sqrt(2*pi)*x2) | ±e-1 e-1
I.6.2b | exp(-((x1 - x2)/x3)**2/2)/(sqrt(2*pi)*x3) | ±e-1 ±e-1 e-1
I.9.18 | G*x1*x2/((x3 - x4)**2 + (x5 - x6)**2 + (x7 - x8)**2)
    | e0..3 e0..3 ±e0..1 ±e0..1 ±e0..1 ±e0..1 ±e0..1 ±e0..1
I.15.3t | (x1 - x2*x3/c**2)/sqrt(1 - x2**2/c**2) | e-6 ±e5 ±e0
I.29.16 | sqrt(x1**2 + x2**2 - 2*x1*x2*cos(x3 - x4)) | e-1 e-1 0:2*pi 0:2*pi
I.15.3x | (x1 - x2*x3)/sqrt(1 - x2**2/c**2) | ±e0 ±e6 e-6
I.30.3 | x1*sin(x2*x3/2)**2/sin(x3/2)**2 | e1 10..1000 -2*pi:2*pi
I.32.17 | (1/2*eps*c*x1**2)*(8*pi*x2**2/3)*(x3**4/(x3**2 - x4**2)**2) | ±e1 e-2 ±e9 ±e9
I.37.4 | x1 + x2 + 2*sqrt(x1*x2)*cos(x3) | e-3 e-3 0:2*pi
I.39.22 | x1*kB*x2/x3 | e23 e1 e-5
I.40.1 | x1*exp(-x2*9.80665*x3/(kB*x4)) | e25 e-24 ±e-2 e1
I.41.16 | hbar*x1**3/(pi**2*c**2*(exp(hbar*x1/(kB*x2)) - 1)) | e-1 e1
I.44.4 | x1*kB*x2*log(x3/x4) | e25 e1 e-5 e-5
I.50.26 | x1*(cos(x2*x3) + x4*cos(x2*x3)**2) | e-1 ±e1 e-3 ±e-3
I.34.14 | (1 + x1/c)/sqrt(1 - x1**2/c**2)*x2 | ±e6 e9
II.6.15b | x1/(4*pi*eps)*3*cos(x2)*sin(x2)/x3**3 | ±e-22 0:pi e-10
II.6.15a | x1/(4*pi*eps)*3*x2/x3**5*sqrt(x4**2 + x5**2) | ±e-22 ±e-10 e-10 ±e-10 ±e-10
II.11.17 | x1*(1 + x2*x3*cos(x4)/(kB*x5)) | e27 ±e-22 ±e1 0:2*pi e1
II.11.20 | x1*x2**2*x3/(3*kB*x4) | e23 ±e-22 ±e1 e1
II.11.27 | x1*x2/(1 - (x1*x2/3))*eps*x3 | e23 e-33 e1
II.11.28 | 1 + x1*x2/(1 - (x1*x2/3)) | e23 e-33
II.13.23 | x1/sqrt(1 - x2**2/c**2) | e27 e6
II.13.34 | x1*x2/sqrt(1 - x2**2/c**2) | e27 e6
II.24.17 | sqrt(x1**2/c**2 - pi**2/x2**2) | ±e9 e-3
II.35.18 | x1/(exp(x2*x3/(kB*x4)) + exp(-x2*x3/(kB*x4))) | e23 e-25 e-3 e1
II.35.21 | x1*x2*tanh(x2*x3/(kB*x4)) | e23 e-25 e-3 e1
II.36.38 | x1*x2/(kB*x3) + (x1*x4)/(eps*c**2*kB*x3)*x5 | ±e-25 ±e-3 e1 0:1 e23
III.4.33 | hbar*x1/(exp(hbar*x1/(kB*x2)) - 1) | e8 e1
III.9.52 | (x1*x2*x3/hbar)*sin((x4 - x5)*x3/2)**2/((x4 - x5)*x3/2)**2 | ±e-22 ±e1 e-18 e8 e8
III.10.19 | x1*sqrt(x2**2 + x3**2 + x4**2) | ±e-25 ±e-3 ±e-3 ±e-3
III.21.20 | -x1*x2*x3/x4 | ±e-29 ±e-11 ±e-3 e-30
B1 | (x1*x2*alpha*1.054571817e-34*c/(4*x3*sin(x4/2)**2))**2 | 1..10 1..10 e-18 0:2*pi
B2 | x1*x2/x3**2*(1 + sqrt(1 + 2*x4*x3**2/(x1*x2**2))*cos(x5 - x6)) | e23 e9 e8 e25 0:2*pi 0:2*pi
B3 | x1*(1 - x2**2)/(1 + x2*cos(x3 - x4)) | e8 0:1 0:2*pi 0:2*pi
B4 | sqrt(2/x1*(x2 - x3 - x4**2/(2*x1*x5**2))) | e23 e25 e25 ±e8 e8
B5 | 2*pi*x1**(3/2)/sqrt(G*(x2 + x3)) | e8 e23 e23
B6 | sqrt(1 + 2*x1**2*x2*x3**2/(x4*(x5*x6*x7**2)**2)) | ±e-18 e-18 e-10 e-30 1..10 1..10 ±e-11
B7 | sqrt(8*pi*G*x1/3 - x2*c**2/x3**2) | e-28 -1..2 e25
B9 | -32/5*G**4/c**5*(x1*x2)**2*(x1 + x2)/x3**5 | e23 e23 e8
B10 | (cos(x1) - x2/c)/(1 - x2/c*cos(x1)) | 0:pi ±e6
B11 | x1*(sin(x2/2)*sin(x3*x4/2)/(x2/2*sin(x4/2)))**2 | e-3 e-11 1..100 e-11
B12 | x1/(4*pi*x2*x3**2)*(4*pi*x2*x4*x5 - x1*x5*x3**3/(x3**2 - x5**2)**2) | ±e-3 e-12 e-2 ±e-1 e-2
B13 | 1/(4*pi*x1)*x2/sqrt(x3**2 + x4**2 - 2*x3*x4*cos(x5)) | e-12 ±e-3 e-2 e-2 0:pi
B14 | x1*cos(x2)*(-x3 + x4**3/x3**2*(x5 - 1)/(x5 + 2)) | ±e1 0:pi e-2 e-2 e-1
B15 | sqrt(1 - x1**2/c**2)*x2/(1 + x1/c*cos(x3)) | e5 e9 0:2*pi
B16 | sqrt((x1 - x2*x3)**2*c**2 + x4**2*c**4) + x2*x5 | ±e-9 ±e-11 ±e1 e-30 ±e-1
B17 | 1/(2*x1)*(x2**2 + x1**2*x3**2*x4**2*(1 + x5*x4/x6)) | e-30 ±e-9 ±e9 ±e-11 ±e-1 e-11
B19 | -1/(8*pi*G)*(c**4*x1/x2**2 + x3**2*c**2*(1 - 2*x4)) | ±e1 e8 e0 -10:10
B20 | 1/(4*pi)*alpha**2*h**2/(me**2*c**2)*(x1/x2)**2*(x1/x2 + x2/x1 - sin(x3)**2) | e9 e9 0:2*pi
"""


def _draw(span: str, rows: int, generator: np.random.Generator) -> Array:
    if decades := re.fullmatch(r"(±?)e(-?\d+)(?:\.\.(-?\d+))?", span):
        low = int(decades[2])
        sizes = 10 ** generator.uniform(low, int(decades[3] or low + 2), rows)
        return sizes * generator.choice([-1, 1], rows) if decades[1] else sizes
    low, high = (Formula(end)(np.empty((1, 0)))[0] for end in re.split(r":|\.\.", span))
    if ":" in span:
        return generator.uniform(low, high, rows)
    return generator.integers(int(low), int(high) + 1, rows).astype(float)


def exact_values(law: str, X: Array) -> Array:
    """The law in 50 digits, since several cancel all of a float's."""
    symbols = sympy.symbols(f"x1:{X.shape[1] + 1}")
    function = sympy.lambdify(symbols, sympy.sympify(law, rational=True), "mpmath")
    with mpmath.workdps(50):
        return np.array([float(function(*map(mpmath.mpf, row))) for row in X])


def problems(seed: int) -> Iterator[Problem]:
    """Each law on points at which it is real, and no larger than a target may be."""
    for line in _TABLE.strip().replace("\n    ", " ").splitlines():
        name, text, spans = (field.strip() for field in line.split("|"))
        law = re.sub(r"\b[a-zA-Z]+\b", lambda word: _CONSTANTS.get(word[0], word[0]), text)
        generator = generator_for(seed, "fastsrb", name)
        X = np.column_stack([_draw(span, 20 * ROWS, generator) for span in spans.split()])
        X = X[np.abs(Formula(law)(X)) < 1e150][: ROWS + JUDGED_POINTS]
        operators = (*TRIGONOMETRIC_OPERATORS, *(called(law) & {"tanh"}))
        yield Problem(name, law, X[:ROWS], exact_values(law, X[:ROWS]), None, operators, X[ROWS:])


def nodes(formula: str) -> int:
    """The nodes of a binary tree, in which the numbers of a product are one, and a sign is free."""

    def factors(node: ast.expr) -> list[ast.expr]:
        match node:
            case ast.BinOp(left=left, op=ast.Mult() | ast.Div(), right=right):
                return factors(left) + factors(right)
            case ast.UnaryOp(operand=child):
                return factors(child)
        return [node]

    def count(node: ast.expr) -> int:
        parts = factors(node)
        varying = [part for part in parts if re.search(r"\bx\d", ast.unparse(part))]
        if len(parts) > 1 and varying:
            return sum(count(part) + 1 for part in varying) + (1 if varying != parts else -1)
        match varying:
            case [ast.BinOp(left=left, right=right)]:
                return 1 + count(left) + count(right)
            case [ast.Call(args=arguments)]:
                return 1 + sum(map(count, arguments))
        return 1

    return count(ast.parse(formula, mode="eval").body)


def agrees(formula: str, problem: Problem) -> bool:
    """Whether the formula has the law's values at new points."""
    truth = exact_values(problem.law, problem.points)
    scale = np.maximum(np.abs(truth), np.quantile(np.abs(truth[truth != 0]), 0.1))
    close = np.abs(Formula(formula)(problem.points) - truth) <= AGREEMENT * scale
    return bool(close.mean() >= SHARE)


def is_law(result: pystrech.Result, problem: Problem) -> bool:
    is_short = nodes(result.expression) <= NODES * nodes(problem.law)
    return is_short and agrees(result.expression, problem)
