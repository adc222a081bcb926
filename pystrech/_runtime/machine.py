"""The operating system and the processor."""

import os
import platform
from functools import cache
from pathlib import Path

from pystrech._errors import SetupError
from pystrech._runtime.tools import run_tool


def refuse_windows() -> None:
    """Raise `SetupError` on Windows, whose processes, pipes and signals the bridges cannot use."""
    if platform.system() == "Windows":
        raise SetupError(
            "the engine does not run on Windows itself: install pystrech inside WSL"
            " (`wsl --install`). Saved models can be loaded and used here"
        )


def is_macos() -> bool:
    return platform.system() == "Darwin"


def core_count() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def processor() -> str:
    """What the processor is, without what varies from moment to moment, such as its clock."""
    try:
        if is_macos():
            return run_tool(["/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"])
        with Path("/proc/cpuinfo").open() as listing:
            first = listing.read(16_384).partition("\n\n")[0].splitlines()
    except (OSError, SetupError):
        return f"{platform.machine()} {platform.node()}"
    lasting = ("vendor_id", "cpu family", "model", "flags", "Features", "CPU part", "cpu\t")
    return "\n".join([platform.machine(), *(line for line in first if line.startswith(lasting))])
