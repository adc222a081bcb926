"""Where things are, and what the user's environment asks for."""

import os
import sys
from pathlib import Path

from platformdirs import user_cache_path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the Julia files inside the package; a checkout has them beside it.
_ROOT = _PACKAGE if (_PACKAGE / "julia_src").is_dir() else _PACKAGE.parent

SOURCE = _ROOT / "julia_src"
PROJECT = _ROOT / "Project.toml"


def is_set(variable: str) -> bool:
    """Whether an environment variable is switched on."""
    return os.environ.get(variable, "").lower() in {"1", "true", "yes", "on"}


def cache_dir() -> Path:
    """The folder for everything that pystrech installs. It may not exist yet."""
    chosen = os.environ.get("PYSTRECH_CACHE")
    return Path(chosen).expanduser().absolute() if chosen else user_cache_path("pystrech")


def is_offline() -> bool:
    """Whether Julia's own servers, for its official build and its packages, are ruled out."""
    variables = ("PYSTRECH_OFFLINE", "PYTHON_JULIAPKG_OFFLINE", "JULIA_PKG_OFFLINE")
    return any(map(is_set, variables)) or sys._xoptions.get("juliapkg-offline") == "yes"


def source_stamp() -> list[tuple[str, int, int]]:
    """The path, size and time of each of the engine's files, by which Julia knows them too."""
    states = [(file, file.stat()) for file in sorted(SOURCE.rglob("*.jl"))]
    # A container's layers keep only whole seconds.
    return [(str(file), state.st_size, int(state.st_mtime)) for file, state in states]
