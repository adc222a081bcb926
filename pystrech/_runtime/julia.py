"""Which Julia runs the engine: the user's setting, then PATH, then one in the cache."""

import os
import platform
import re
import shutil
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from pystrech._errors import SetupError
from pystrech._runtime.cache import ensure, entry
from pystrech._runtime.debian import install_debian, library_folders
from pystrech._runtime.machine import refuse_windows
from pystrech._runtime.official import install_official
from pystrech._runtime.progress import notice
from pystrech._runtime.settings import cache_dir, source_stamp
from pystrech._runtime.tools import run_tool

FAULT = "fault.txt"

_OLDEST = (1, 5, 3)
_ON_PATH = "found on PATH"
_WAYS = {"official": "the official build", "debian": "Debian's package"}
_REMEDY = (
    "install Julia 1.10 to 1.12 from https://julialang.org/install, and put `julia` on PATH"
    " or its path in PYSTRECH_JULIA"
)


@dataclass(frozen=True)
class Julia:
    """A Julia executable that is known to start, and why it was chosen."""

    executable: Path
    version: tuple[int, ...]
    reason: str
    libraries: tuple[Path, ...] = ()

    @property
    def version_text(self) -> str:
        return ".".join(map(str, self.version))

    @property
    def identity(self) -> tuple[object, ...]:
        """What tells it from another Julia, in the names of the cache's entries."""
        executable = self.executable.resolve()
        return (str(executable), executable.stat().st_size, self.version)

    @property
    def is_on_path(self) -> bool:
        """Whether it is neither the user's explicit choice nor our own installation."""
        return self.reason == _ON_PATH

    @property
    def keeps_machine_code(self) -> bool:
        """Whether its precompiled packages hold machine code."""
        return self.version >= (1, 9)

    def environment(self) -> dict[str, str]:
        """The environment to start this Julia in. No other program should get it."""
        environment = dict(os.environ)
        if self.libraries:
            _prepend(environment, "LD_LIBRARY_PATH", os.pathsep.join(map(str, self.libraries)))
        if sys.platform == "linux" and self.version < (1, 6):
            # Otherwise its libunwind takes over C++ exceptions, and Ipopt's first one aborts.
            _prepend(environment, "LD_PRELOAD", "libgcc_s.so.1")
        return environment


def find_julia() -> Julia | None:
    """The Julia to use, or None if one must be installed first."""
    refuse_windows()
    for variable in ("PYSTRECH_JULIA", "PYTHON_JULIAPKG_EXE"):
        if chosen := os.environ.get(variable):
            try:
                return _examine(_locate(chosen), f"named by {variable}")
            except SetupError as error:
                raise SetupError(f"{variable}={chosen} cannot be used: {error}") from error
    on_path = _julia_on_path()
    if isinstance(on_path, Julia):
        return on_path
    folder = _installation()
    if not folder.is_dir():
        return None
    try:
        julia = _examine_installation(folder)
    except SetupError as error:
        raise SetupError(f"the Julia in {folder} is damaged ({error}): delete it") from error
    return replace(julia, reason=f"{julia.reason}; {on_path}")


def ensure_julia() -> Julia:
    """The Julia to use, installed into the cache if need be."""
    if julia := find_julia():
        return julia
    need = f"No usable Julia was found ({_julia_on_path()})"
    ways = {"official": install_official, "debian": install_debian}
    return _examine_installation(ensure(_installation(), partial(_install, need, ways)))


def own_julia(need: str) -> Julia:
    """The Julia in the cache. With none there, announce the `need` and get the official build."""
    ways = {"official": install_official}
    return _examine_installation(ensure(_installation(), partial(_install, need, ways)))


def julia_at(executable: str) -> Julia:
    """The Julia of an environment of packages, which need not be the one chosen."""
    path, chosen = _locate(executable), find_julia()
    return chosen if chosen and chosen.executable == path else _examine(path, "it has the packages")


def trial_record(julia: Julia) -> Path:
    """The entry that says that the engine was tried on `julia`. It holds FAULT if that failed."""
    return entry("trial", source_stamp(), julia.identity)


def forget_failed_trials() -> None:
    """Give each Julia on which the engine has failed another chance."""
    for fault in list(cache_dir().glob(f"trial-*/{FAULT}")):
        shutil.rmtree(fault.parent, ignore_errors=True)


def _julia_on_path() -> Julia | str:
    """The Julia on PATH, or why there is none to use."""
    if not shutil.which("julia"):
        return "there is none on PATH"
    try:
        julia = _examine(_locate("julia"), _ON_PATH)
    except SetupError as error:
        return f"`julia` on PATH was passed over: {error}"
    fault = trial_record(julia) / FAULT
    if fault.is_file():
        return f"`julia` on PATH was passed over until `pystrech setup`: {fault.read_text()}"
    return julia


def _installation() -> Path:
    # A cluster's home folder is shared between machines of different kinds.
    return cache_dir() / f"julia-{sys.platform}-{platform.machine()}"


def _install(need: str, ways: Mapping[str, Callable[[Path], None]], folder: Path) -> None:
    notice(f"{need}; installing Julia into {cache_dir()}")
    failures = []
    for name, install in ways.items():
        (folder / name).mkdir()
        try:
            install(folder / name)
            _examine_installation(folder)
        except SetupError as error:
            failures.append(f"{_WAYS[name]}: {error}")
            shutil.rmtree(folder / name, ignore_errors=True)
        else:
            return
    raise SetupError(
        f"{need[0].lower()}{need[1:]}, and none could be installed: {_REMEDY}"
        f" ({'; '.join(failures)})"
    )


def _examine_installation(folder: Path) -> Julia:
    if (folder / "official").is_dir():
        return _examine(folder / "official/bin/julia", "the official build, from the cache")
    root = folder / "debian"
    libraries = tuple(library_folders(root))
    return _examine(root / "usr/bin/julia", "Debian's package, from the cache", libraries)


def _locate(name: str) -> Path:
    found = shutil.which(Path(name).expanduser() if name.startswith("~") else name)
    if found is None:
        raise SetupError("it is not an executable file")
    return Path(found).absolute()


@cache
def _examine(executable: Path, reason: str, libraries: tuple[Path, ...] = ()) -> Julia:
    unknown = Julia(executable, (), reason, libraries)
    answer = run_tool([executable, "--version"], environment=unknown.environment())
    version = re.search(r"julia version (\d+)\.(\d+)\.(\d+)", answer)
    if version is None:
        raise SetupError("it does not report a version of Julia")
    julia = replace(unknown, version=tuple(map(int, version.groups())))
    if julia.version < _OLDEST:
        raise SetupError(f"it is Julia {julia.version_text}, and the engine needs 1.5.3 or later")
    return julia


def _prepend(environment: dict[str, str], variable: str, value: str) -> None:
    environment[variable] = os.pathsep.join(filter(None, [value, environment.get(variable)]))
