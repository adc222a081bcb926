"""How the benchmarks report a figure against its target."""

import sys
from collections.abc import Sequence

# A time, a rate or an amount of memory may be worse than its target by this factor.
ALLOWANCE = 1.1


def standing(met: bool) -> str:
    return "met" if met else "SHORT"


def exit_if_short(short: Sequence[str]) -> None:
    """End with status 1, naming what fell short, if anything did."""
    if short:
        sys.exit(f"Short of the target: {'; '.join(short)}")
