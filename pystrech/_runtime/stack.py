"""Whether juliacall and JuMP work on this machine: found out once, and remembered in the cache."""

import hashlib
import json
import os
import shutil
import sys
from dataclasses import asdict, dataclass
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from pystrech import __version__
from pystrech._errors import SetupError
from pystrech._runtime.cache import ensure
from pystrech._runtime.embedded import user_setting
from pystrech._runtime.julia import Julia
from pystrech._runtime.progress import notice, step
from pystrech._runtime.settings import cache_dir, is_offline
from pystrech._runtime.tools import run_tool

_REQUIREMENTS = Path(__file__).resolve().parent.parent / "juliapkg.json"
_CHOICES = [(package, name) for package in ("juliapkg", "juliacall") for name in ("exe", "project")]
_RECORD = "stack.json"


@dataclass(frozen=True)
class Stack:
    """What is wrong with juliacall and with JuMP, if anything, and where they are installed."""

    juliacall_fault: str | None
    jump_fault: str | None
    julia: str = ""
    project: str = ""


def recall(julia: Julia) -> Stack | None:
    """What an earlier check found, unless what it found has since been deleted."""
    for folder in _folders(julia):
        try:
            stack = Stack(**json.loads((folder / _RECORD).read_text()))
        except (OSError, ValueError, TypeError):
            continue
        if not stack.project or (Path(stack.project).is_dir() and shutil.which(stack.julia)):
            return stack
    return None


def check(julia: Julia, *, again: bool = False) -> Stack:
    """Install the packages and try them. Of several processes, one does so while the rest wait."""
    folders = _folders(julia)
    if again or (folders[-1].is_dir() and recall(julia) is None):
        shutil.rmtree(folders[-1], ignore_errors=True)

    def build(folder: Path) -> None:
        stack = examine(julia)
        (folder / _RECORD).write_text(json.dumps(asdict(stack)))
        _announce(stack)

    return Stack(**json.loads((ensure(folders[-1], build) / _RECORD).read_text()))


def can_remember() -> bool:
    """Whether the cache can be written to, or made."""
    folder = cache_dir()
    return os.access(next(path for path in (folder, *folder.parents) if path.exists()), os.W_OK)


def examine(julia: Julia) -> Stack:
    """Install the packages and solve a small problem with them, remembering nothing."""
    if fault := evident_fault(julia):
        return Stack(fault, fault)
    try:
        with step(
            "Looking for JuMP and SCIP.jl" if is_offline() else "Installing JuMP and SCIP.jl"
        ):
            place = _probe(julia, "install")
    except SetupError as error:
        return Stack(str(error), str(error))

    def fault_of(bridge: str, backend: str) -> str | None:
        try:
            with step(f"Trying the {bridge} bridge with the {backend} back end"):
                _probe(julia, "solve", bridge, backend, *place)
        except SetupError as error:
            return f"a small solve failed: {error}"
        return None

    if fault_of("juliacall", "jump") is None:
        return Stack(None, None, *place)
    return Stack(fault_of("juliacall", "direct"), fault_of("worker", "jump"), *place)


def evident_fault(julia: Julia) -> str | None:
    """A reason not even to try, so that the network is left alone."""
    oldest = json.loads(_REQUIREMENTS.read_text())["julia"]
    chosen = user_setting("juliapkg", "exe") or user_setting("juliacall", "exe")
    if julia.version < tuple(map(int, oldest.split("."))) and not chosen:
        return f"Julia {oldest} or later is needed, and this is {julia.version_text}"
    if find_spec("juliapkg") is None:
        return "the Python package juliapkg is not installed"
    return None


def _announce(stack: Stack) -> None:
    if stack.juliacall_fault and stack.jump_fault:
        notice(
            "Using a Julia worker and SCIP's C library, not juliacall and JuMP"
            f" ({stack.jump_fault}). `pystrech setup` checks again."
        )
    elif stack.juliacall_fault:
        notice(f"Using a Julia worker, not juliacall ({stack.juliacall_fault}).")
    elif stack.jump_fault:
        notice(f"Using SCIP's C library, not JuMP ({stack.jump_fault}).")


def _folders(julia: Julia) -> list[Path]:
    """Where a record may be, the one to write last. One made offline does not count online."""
    juliacall = PathFinder.find_spec("juliacall")
    circumstances = [
        __version__,
        sys.prefix,
        Path(juliacall.origin).stat().st_mtime if juliacall and juliacall.origin else None,
        str(julia.executable),
        julia.version,
        _REQUIREMENTS.read_text(),
        os.environ.get("JULIA_DEPOT_PATH"),
        [user_setting(package, name) for package, name in _CHOICES],
    ]
    name = f"routes-{hashlib.sha256(json.dumps(circumstances).encode()).hexdigest()[:16]}"
    return [cache_dir() / name] + ([cache_dir() / f"{name}-offline"] if is_offline() else [])


def _probe(julia: Julia, *arguments: str) -> Any:
    """Run a step in another Python, which a crash may take. Return its value."""
    environment = dict(os.environ)
    # juliapkg finds requirements along sys.path, and takes the Julia on PATH where that suits.
    environment["PYTHONPATH"] = os.pathsep.join(path or str(Path.cwd()) for path in sys.path)
    environment["PATH"] = os.pathsep.join([str(julia.executable.parent), *os.get_exec_path()])
    flags = [f"-X{key}={value}" for key, value in sys._xoptions.items() if key.startswith("julia")]
    command = [sys.executable, "-P", *flags, "-m", "pystrech._runtime.probe", *arguments]
    verdict = json.loads(run_tool(command, environment=environment).splitlines()[-1])
    if "fault" in verdict:
        raise SetupError(verdict["fault"])
    return verdict["value"]
