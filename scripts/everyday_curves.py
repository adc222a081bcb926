"""Simulated measurements of the curves that a laboratory meets every day."""

from typing import NamedTuple

import numpy as np
from forms import Family

from pystrech._reproduce.formula import Array
from pystrech._reproduce.problems import generator_for

ROWS = (12, 40)
NOISE = (0.003, 0.03)

# name | formula | the input's range | each constant's range. The ranges show each curve's
# features. "log" spaces the rows by ratios, as a dilution series is.
_TABLE = """
line | p1 + p2*x1 | 0:1 | 0.3:1.5 0.8:3
proportion | p1*x1 | 0.05:1 | 0.5:2
parabola | p1 + p2*x1 - p3*x1**2 | 0:1 | 0.5:1.5 3:4.5 2.6:3.4
power | p1*x1**p2 | 0.1:2 | 0.5:2 1.15:2.85
inverse-square | p1/x1**2 + p2 | 0.4:2.5 | 0.7:1.5 0.4:1.2
logarithm | p1 + p2*log(x1) | 0.02:2 log | 4.5:7 0.6:1.1
growth | p1*exp(p2*x1) | 0:1 | 0.5:2 2:4
decay | p1*exp(-p2*x1) | 0:1 | 0.5:2 2.5:5
cooling | p1*exp(-p2*x1) + p3 | 0:1 | 1:2 3:6 0.3:0.9
two-decays | p1*exp(-p2*x1) + p3*exp(-p4*x1) | 0.01:1 log | 1:2 18:35 0.7:1.4 1.5:3
charging | p1*(1 - exp(-p2*x1)) | 0.03:1 | 0.5:2 3.5:7
second-order | p1/(1 + p2*x1) | 0:1 | 0.5:2 4:10
arrhenius | p1*exp(-p2/x1) | 0.6:2 | 5:20 2.5:5
michaelis | p1*x1/(p2 + x1) | 0.02:2 log | 0.5:2 0.1:0.35
hill | p1*x1**p3/(p2**p3 + x1**p3) | 0.1:6 log | 0.5:2 0.5:1.2 1.6:3.5
logistic | p1/(1 + exp(-p2*(x1 - p3))) | 0:1 | 0.5:2 9:16 0.35:0.6
gaussian | p1*exp(-(x1 - p2)**2/(2*p3**2)) | 1:2 | 0.5:2 1.4:1.6 0.12:0.2
lorentzian | p1/(1 + ((x1 - p2)/p3)**2) + p4 | 1:2 | 1:2 1.4:1.6 0.09:0.16 0.25:0.7
pulse | p1*x1*exp(-p2*x1) | 0.02:1 | 5:15 4:7
sine | p1*sin(p2*x1 + p3) + p4 | 0:1 | 0.7:1.5 9:17 0.3:6 0.5:2.5
damped-sine | p1*exp(-p2*x1)*sin(p3*x1 + p4) | 0:1 | 0.5:2 1.2:2.8 11:17 0.3:6
"""
# Forms that are none of the engine's families, but that one of them may be mistaken for. The
# priors were set without a look at the second half.
_UNCOMMON_TABLE = """
square-pulse | p1*x1**2*exp(-p2*x1) | 0.05:1 | 20:60 6:9
squared-hyperbola | p1/(1 + p2*x1)**2 | 0:1 | 0.5:2 2:5
dispersion | p1*x1/(1 + p2*x1**2) | 0.03:1 | 4:9 15:40
decay-on-a-slope | p1*exp(-p2*x1) + p3*x1 | 0:1 | 1:2 5:9 0.6:1.2
root-and-line | p1*sqrt(x1) - p2*x1 | 0.02:1 | 2:3 1.4:1.9
quadratic-saturation | p1*x1**2/(p2 + x1) | 0.02:2 log | 0.5:2 0.15:0.4
screened | p1*exp(-p2*x1)/x1 | 0.1:1 | 0.5:2 1.5:3
entropy | -p1*x1*log(p2*x1) | 0.02:1 | 0.5:2 0.6:0.9
rational | (p1 + p2*x1)/(1 + p3*x1**2) | 0:1 | 0.5:1 5:9 10:25
root-saturation | p1*x1/sqrt(1 + p2*x1) | 0.02:2 log | 0.5:2 4:10
lorentz-factor | p1/sqrt(1 - p2*x1**2) | 0:1 | 0.5:2 0.85:0.96
bose | p1/(exp(p2*x1) - 1) | 0.1:1 | 0.5:2 2:4
maxwell | p1*x1**2*exp(-p2*x1**2) | 0.05:1 | 5:15 4:6
morse | p1*(1 - exp(-p2*x1))**2 | 0.05:1 | 0.5:2 4:7
debye-huckel | p1*sqrt(x1)/(1 + p2*sqrt(x1)) | 0.005:2 log | 0.5:2 1:3
centrifugal | p1/x1**2 - p2/x1 | 0.3:3 log | 0.4:0.7 1.2:1.6
cubic-and-line | p1*x1 + p2*x1**3 | 0.05:1 | 0.5:1 1:3
bet | p1*x1/((1 - p2*x1)*(1 + p3*x1)) | 0.01:1 | 10:30 0.6:0.8 15:40
slowed-decay | p1*exp(-p2*x1)/(1 + p3*x1) | 0.005:1 log | 0.5:2 1.5:3 15:40
lennard-jones | p1/x1**12 - p2/x1**6 | 0.97:2 | 0.9:1.1 1.3:1.6
"""


def read_forms(table: str) -> list[list[str]]:
    return [[field.strip() for field in line.split("|")] for line in table.strip().splitlines()]


EVERYDAY_FORMS = read_forms(_TABLE)
UNCOMMON_FORMS = read_forms(_UNCOMMON_TABLE)


class Curve(NamedTuple):
    """A table and its truth. `scale` is each row's noise, up to a factor."""

    name: str
    law: Family
    X: Array
    y: Array
    scale: Array
    noise: str

    @property
    def oscillates(self) -> bool:
        return "sin(" in self.law.text

    @property
    def points(self) -> Array:
        """Five points for each row, spaced as the rows are."""
        rows = np.arange(len(self.X))
        return np.interp(np.linspace(0, rows[-1], 5 * len(rows)), rows, self.X[:, 0])[:, None]


def _range(text: str) -> tuple[float, float]:
    low, high = text.split(":")
    return float(low), float(high)


def draw_curve(
    index: int,
    seed: int,
    forms: list[list[str]] = EVERYDAY_FORMS,
    row_range: tuple[int, int] = ROWS,
    noise_range: tuple[float, float] = NOISE,
) -> Curve:
    """The forms in turn, each time with new constants, rows, noise and units.

    Noise is a share of each value, or of the curve's root mean square.
    """
    name, text, span, constants = forms[index % len(forms)]
    generator = generator_for(seed, "everyday", str(index))
    x_unit, y_unit = (f"{unit:.3g}" for unit in 10 ** generator.uniform(-2, 3, 2))
    law = Family(
        f"{y_unit}*({text.replace('x1', f'(x1/{x_unit})')})",
        tuple(generator.uniform(*_range(word)) for word in constants.split()),
    )

    rows = int(generator.integers(row_range[0], row_range[1] + 1))
    places = np.linspace(0, 1, rows)
    if generator.random() < 0.5:
        places = (np.arange(rows) + generator.random(rows)) / rows
    low, high = _range(span.split()[0])
    x = low * (high / low) ** places if "log" in span else low + (high - low) * places
    X = float(x_unit) * x[:, None]

    truth = law(X)
    level = float(np.exp(generator.uniform(*np.log(noise_range))))
    relative = generator.random() < 0.5 and truth.min() > 0
    scale = truth if relative else np.full(rows, np.sqrt(np.mean(truth**2)))
    y = truth + level * scale * generator.standard_normal(rows)
    noise = f"{level:.1%} {'relative' if relative else 'absolute'}"
    return Curve(f"{name}-{index}", law, X, y, scale, noise)
