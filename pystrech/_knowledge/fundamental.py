"""Recognise a fitted constant as a fundamental one."""

import math
from collections.abc import Mapping
from functools import cache

from pystrech._knowledge.units import Unit, read_unit

# The name in scipy.constants, the unit, and what to call it.
_CONSTANTS = (
    ("c", "m/s", "the speed of light c"),
    ("G", "m^3/(kg*s^2)", "the gravitational constant G"),
    ("g", "m/s^2", "standard gravity g"),
    ("h", "J*s", "the Planck constant h"),
    ("hbar", "J*s", "the reduced Planck constant hbar"),
    ("k", "J/K", "the Boltzmann constant k"),
    ("e", "C", "the elementary charge e"),
    ("R", "J/(mol*K)", "the gas constant R"),
    ("N_A", "1/mol", "the Avogadro constant N_A"),
    ("epsilon_0", "F/m", "the vacuum permittivity epsilon_0"),
    ("mu_0", "N/A^2", "the vacuum permeability mu_0"),
    ("sigma", "W/(m^2*K^4)", "the Stefan-Boltzmann constant sigma"),
    ("Wien", "m*K", "Wien's displacement constant b"),
    ("Rydberg", "1/m", "the Rydberg constant"),
    ("m_e", "kg", "the electron mass m_e"),
    ("m_p", "kg", "the proton mass m_p"),
    ("m_n", "kg", "the neutron mass m_n"),
    ("m_u", "kg", "the atomic mass constant m_u"),
)
_POWERS = {1: "", -1: "the reciprocal of ", 2: "the square of ", -2: "the inverse square of "}
# Agreement is to three standard errors, but no experiment is held to less than the first of these
# shares (gravity varies by that much), and a constant looser than the second agrees by chance.
_CLOSEST, _LOOSEST = 0.003, 0.1


def fundamental(value: float, error: float, dimension: Mapping[str, float]) -> str | None:
    """Name the fundamental constant that agrees with this value and error in SI, if one does."""
    if not (dimension and 0 < abs(value) < math.inf and 3 * error <= _LOOSEST * abs(value)):
        return None
    tolerance = max(3 * error / abs(value), _CLOSEST)
    found = [
        (abs(abs(value) / size**power - 1), f"{words}{name} = {size:.6g} {unit.text}")
        for size, unit, name in _table()
        for power, words in _POWERS.items()
        if dimension == {axis: power * own for axis, own in unit.dimension.items()}
    ]
    gap, name = min(found, default=(math.inf, None))
    return name if gap <= tolerance else None


@cache
def _table() -> list[tuple[float, Unit, str]]:
    from scipy import constants

    rows = [
        *((getattr(constants, key), unit, name) for key, unit, name in _CONSTANTS),
        (1 / (4 * math.pi * constants.epsilon_0), "N*m^2/C^2", "the Coulomb constant"),
        (constants.e * constants.N_A, "C/mol", "the Faraday constant F"),
    ]
    return [(size, read_unit(unit, name), name) for size, unit, name in rows]
