"""The line that tells how to avoid a slow start."""

import threading

from pystrech._runtime.image import find_compiler
from pystrech._runtime.julia import Julia
from pystrech._runtime.progress import notice
from pystrech._runtime.settings import is_set

_SLOW_SECONDS = 5.0

_given = threading.Lock()


def hint_if_slow(julia: Julia, seconds: float) -> None:
    """Name the cure for a start that took `seconds` without machine code, once a process."""
    if seconds < _SLOW_SECONDS or is_set("PYSTRECH_NO_HINTS") or not _given.acquire(blocking=False):
        return
    needs = "" if julia.keeps_machine_code or find_compiler() else ", given a C compiler,"
    notice(
        f"The engine took {seconds:.0f} s to start;"
        f" `pystrech setup`{needs} compiles it once for all later runs"
    )
