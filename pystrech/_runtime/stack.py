"""Whether juliacall and JuMP work on this machine: found out once, and remembered in the cache."""

import json
import os
import shutil
import sys
import tempfile
from dataclasses import asdict, dataclass
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from pystrech import __version__
from pystrech._errors import SetupError
from pystrech._runtime import cache
from pystrech._runtime.embedded import user_setting
from pystrech._runtime.julia import Julia, julia_at, own_julia
from pystrech._runtime.machine import is_macos
from pystrech._runtime.package import ensure_package
from pystrech._runtime.progress import notice, step
from pystrech._runtime.settings import is_offline
from pystrech._runtime.tools import run_tool

_REQUIREMENTS = Path(__file__).resolve().parent.parent / "juliapkg.json"
_CHOICES = [(package, name) for package in ("juliapkg", "juliacall") for name in ("exe", "project")]
_RECORD = "stack.json"
_PROBE = ("-m", "pystrech._runtime.probe")
_PATIENCE_SECONDS = {"unmet_requirement": 120, "install": 3600, "solve": 900}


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
        cache.remove(folders[-1])

    def build(folder: Path) -> None:
        stack = examine(julia)
        (folder / _RECORD).write_text(json.dumps(asdict(stack)))
        _announce(stack)

    return Stack(**json.loads((cache.ensure(folders[-1], build) / _RECORD).read_text()))


def examine(julia: Julia) -> Stack:
    """Install the packages and solve a small problem with them, remembering nothing."""
    if fault := evident_fault(julia):
        return Stack(fault, fault)
    try:
        place = _install(julia)
        ensure_package(julia_at(place[0]))
    except SetupError as error:
        return Stack(str(error), str(error))

    def fault_of(bridge: str, backend: str) -> str | None:
        try:
            with step(f"Trying the {bridge} bridge with the {backend} back end"):
                _probe(place[0], "solve", bridge, backend, *place)
        except SetupError as error:
            return f"a small solve failed: {error}"
        return None

    # On macOS `auto` keeps the two apart, so that is how they are tried.
    if not is_macos() and fault_of("juliacall", "jump") is None:
        return Stack(None, None, *place)
    return Stack(fault_of("juliacall", "direct"), fault_of("worker", "jump"), *place)


def evident_fault(julia: Julia) -> str | None:
    """A reason not even to try, so that the network is left alone."""
    oldest = json.loads(_REQUIREMENTS.read_text())["julia"].partition(" - ")[0]
    chosen = user_setting("juliapkg", "exe") or user_setting("juliacall", "exe")
    if julia.version < tuple(map(int, oldest.split("."))) and not chosen:
        return f"Julia {oldest} or later is needed, and this is {julia.version_text}"
    if find_spec("juliapkg") is None:
        return "the Python package juliapkg is not installed"
    return None


def _install(julia: Julia) -> list[str]:
    """Install the packages; return the Julia and the project that hold them."""
    executable, project = (user_setting("juliacall", name) for name in ("exe", "project"))
    if executable and project:
        # The user keeps this environment, and juliacall will not consult juliapkg either.
        return [executable, str(Path(project).absolute())]
    executable = user_setting("juliapkg", "exe") or str(_suitable(julia).executable)
    installing = (
        "Downloading and compiling JuMP, SCIP.jl and PythonCall.jl (once; some minutes)."
        " Bridge worker with backend direct needs none"
    )
    with step("Looking for JuMP and SCIP.jl" if is_offline() else installing):
        place: list[str] = _probe(executable, "install")
    return place


def _suitable(julia: Julia) -> Julia:
    """`julia`, or the cache's where juliapkg rules it out: too new for us or Python's OpenSSL."""

    def objection(julia: Julia) -> str | None:
        allowed = _probe(str(julia.executable), "unmet_requirement", julia.version_text)
        return allowed and f"With this Python, JuMP needs Julia {allowed}, not {julia.version_text}"

    if need := objection(julia):
        julia = own_julia(need)
        if objection(julia):
            raise SetupError(need[0].lower() + need[1:])
    return julia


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
    folder = cache.entry("routes", *circumstances)
    return [folder] + ([folder.with_name(f"{folder.name}-offline")] if is_offline() else [])


def _probe(julia: str, task: str, *arguments: str) -> Any:
    """Run a step in another Python, which a crash may take. Return its value."""
    environment = dict(os.environ)
    # juliapkg finds requirements along sys.path.
    environment["PYTHONPATH"] = os.pathsep.join(path or str(Path.cwd()) for path in sys.path)
    # Left to itself it would download a Julia, or have juliaup add the newest.
    environment["PYTHON_JULIAPKG_EXE"] = julia
    flags = [f"-X{key}={value}" for key, value in sys._xoptions.items() if key.startswith("julia")]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "verdict.json"
        command = [sys.executable, "-P", *flags, *_PROBE, str(file), task, *arguments]
        run_tool(command, environment=environment, patience=_PATIENCE_SECONDS[task])
        verdict = json.loads(file.read_text()) if file.exists() else {"fault": "it ended early"}
    if "fault" in verdict:
        raise SetupError(verdict["fault"])
    return verdict["value"]
