"""The hardware and the software that a figure was measured with."""

import hashlib
import platform
import re
from functools import cache
from pathlib import Path

import numpy as np

from pystrech import __version__, _engine
from pystrech._asking.options import available_cores
from pystrech._runtime.settings import SOURCE


def hardware() -> str:
    """The processor, the usable cores, the memory and the system."""
    processor = _from_proc("cpuinfo", r"model name\s*: (.+)") or platform.machine()
    kilobytes = _from_proc("meminfo", r"MemTotal:\s*(\d+)")
    memory = f", {int(kilobytes) / 2**20:.0f} GiB" if kilobytes else ""
    return f"{processor}, {available_cores()} cores{memory}, {platform.system()}"


@cache
def versions() -> str:
    """The versions of pystrech and of what it runs on, as the engine reports them."""
    engine = _engine.run({"task": "info"}, bridge="worker")
    return (
        f"pystrech {__version__} (engine {engine_fingerprint()}), "
        f"Python {platform.python_version()}, NumPy {np.__version__}, "
        f"Julia {engine['julia']}, SCIP {engine['scip']}"
    )


@cache
def engine_fingerprint() -> str:
    """A short hash of the engine's source, which tells apart builds of one version."""
    source = b"".join(path.read_bytes() for path in sorted(SOURCE.rglob("*.jl")))
    return hashlib.sha256(source).hexdigest()[:8]


def _from_proc(name: str, pattern: str) -> str | None:
    path = Path("/proc", name)
    match = re.search(pattern, path.read_text()) if path.exists() else None
    return match[1] if match else None
