"""The 14 rates of seven systems in Strogatz's textbook, which La Cava et al. made a benchmark."""

from collections.abc import Iterator

import numpy as np
from scipy.integrate import solve_ivp
from search_suites import TRIGONOMETRIC_OPERATORS

from pystrech._reproduce.formula import Array, Formula
from pystrech._reproduce.problems import Problem, generator_for

TRAJECTORIES, ROWS = 4, 300
TIMES = np.arange(100) / 10

# name | the two rates | the ranges from which each trajectory's start is drawn
_TABLE = """
respiration | 20 - x1 - x1*x2/(1 + 0.5*x1**2) | 10 - x1*x2/(1 + 0.5*x1**2) | 3:7 9.8:10.2
magnets | 0.5*sin(x1 - x2) - sin(x1) | 0.5*sin(x2 - x1) - sin(x2) | 0:6.28 0:6.28
glider | -0.05*x1**2 - sin(x2) | x1 - cos(x2)/x1 | 3:7 -0.2:0.2
competition | 3*x1 - 2*x1*x2 - x1**2 | 2*x2 - x1*x2 - x2**2 | 1:8 1:3
predation | x1*(4 - x1 - x2/(1 + x1)) | x2*(x1/(1 + x1) - 0.075*x2) | 3:7 9.8:10.2
shear | cos(x1)*cos(x2)/sin(x2) | (cos(x2)**2 + 0.1*sin(x2)**2)*sin(x1) | -3.14:3.14 -1.57:1.57
van-der-pol | 10*(x2 - (x1**3 - x1)/3) | -x1/10 | 0:1 0:1
"""


def _trajectory(rates: list[Formula], start: Array) -> Array:
    def slope(time: float, state: Array) -> list[float]:
        return [rate(state[None])[0] for rate in rates]

    return solve_ivp(slope, TIMES[[0, -1]], start, t_eval=TIMES, rtol=1e-6).y.T


def problems(seed: int, noise: float) -> Iterator[Problem]:
    """Three quarters of the states, with `noise` as a share of the rate's root mean square."""
    for line in _TABLE.strip().splitlines():
        name, *laws, spans = (field.strip() for field in line.split("|"))
        generator, rates = generator_for(seed, "strogatz", name), list(map(Formula, laws))
        low, high = np.array([span.split(":") for span in spans.split()], dtype=float).T
        starts = generator.uniform(low, high, (TRAJECTORIES, 2))
        states = generator.permutation(np.vstack([_trajectory(rates, s) for s in starts]))
        for number, (law, rate) in enumerate(zip(laws, rates, strict=True), start=1):
            X = states[:ROWS]
            y = rate(X) + noise * np.sqrt(np.mean(rate(X) ** 2)) * generator.standard_normal(ROWS)
            yield Problem(f"{name}-{number}", law, X, y, None, TRIGONOMETRIC_OPERATORS, states)
