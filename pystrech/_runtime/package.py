"""The engine as a precompiled Julia package, in a depot of its own in the cache.

From Julia 1.9 on it holds machine code; before that, the parsed source and inferred types.
julia_src/bridge/load.jl is the other side.
"""

import os
from contextlib import nullcontext, suppress
from pathlib import Path

from pystrech._errors import SetupError
from pystrech._runtime import cache
from pystrech._runtime.julia import Julia
from pystrech._runtime.machine import processor
from pystrech._runtime.progress import notice, step
from pystrech._runtime.scip import find_libscip
from pystrech._runtime.settings import SOURCE, source_stamp
from pystrech._runtime.tools import run_tool

LOADER = SOURCE / "bridge" / "load.jl"

_PACKAGES_KEPT = 10
_PATIENCE_SECONDS = 1200


def find_package(julia: Julia) -> Path | None:
    """The depot that holds the engine as compiled for this source, Julia and processor."""
    depot = _folder(julia)
    return depot if _holds_engine(depot) else None


def ensure_package(julia: Julia, *, again: bool = False) -> Path | None:
    """As `find_package`, but first compile it if that has not been tried, or with `again` failed.

    The engine also loads from its source, so neither a failure nor a read-only cache is an error.
    """
    depot = _folder(julia)
    if again and not _holds_engine(depot):
        cache.remove(depot)
    if not depot.is_dir() and cache.is_writable():
        with suppress(SetupError):
            cache.ensure(depot, lambda folder: _compile(julia, folder))
            cache.keep_newest("package", _PACKAGES_KEPT)
    return depot if _holds_engine(depot) else None


def _compile(julia: Julia, depot: Path) -> None:
    environment = julia.environment()
    with suppress(SetupError):
        # With it, the workload covers the paper's methods too.
        environment["PYSTRECH_LIBSCIP"] = os.fspath(find_libscip())
    script: list[str | Path] = ["--load", LOADER, "--eval", "precompile_engine(ARGS[1])", depot]
    title = f"Compiling the engine for Julia {julia.version_text} (once; a minute or two)"
    try:
        with step(title) if julia.keeps_machine_code else nullcontext():
            command = [julia.executable, "--startup-file=no", *script]
            run_tool(command, environment=environment, patience=_PATIENCE_SECONDS)
    except SetupError as error:
        cache.remove(depot / "compiled")
        notice(f"The engine could not be precompiled ({error}). `pystrech setup` tries again")


def _holds_engine(depot: Path) -> bool:
    return any(depot.glob("compiled/*/STreCH.ji"))


def _folder(julia: Julia) -> Path:
    return cache.entry("package", source_stamp(), julia.identity, processor())
