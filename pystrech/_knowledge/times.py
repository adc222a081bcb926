"""Choose how a fit counts its columns of dates and times."""

import math
from collections.abc import Mapping
from dataclasses import replace

from pystrech._arrays import Table
from pystrech._clock import Clock, is_temporal
from pystrech._errors import InputError
from pystrech._knowledge.units import read_unit

_STEPS = ("s", "min", "h", "day", "year")


def read_clocks(
    inputs: Table, units: Mapping[str, str], earlier: Mapping[str, Clock]
) -> dict[str, Clock]:
    """Return each such column's clock: an ``earlier`` one, or else one in its stated unit."""
    clocks = {}
    for j, name in enumerate(inputs.columns.names):
        if name in earlier:
            clocks[name] = earlier[name]
        elif is_temporal(cells := inputs.cells_of(j)):
            clock = Clock.of(cells, inputs.place(j))
            clocks[name] = _in_unit(clock, units[name], name) if name in units else clock
    return clocks


def _in_unit(clock: Clock, text: str, name: str) -> Clock:
    role = f"units of {name!r}"
    unit = read_unit(text, role)
    for other in (replace(clock, unit=step) for step in _STEPS):
        if unit.dimension == {"time": 1} and math.isclose(unit.scale, other.seconds):
            return other
    raise InputError(f"{role}: dates and times are counted in {', '.join(_STEPS)}, not in {text}")
