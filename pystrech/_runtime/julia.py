"""Which Julia runs the engine: the user's setting, then PATH, then one in the cache."""

import os
import platform
import re
import shutil
import sys
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from pystrech._errors import SetupError
from pystrech._runtime.cache import ensure
from pystrech._runtime.debian import install_debian, library_folders
from pystrech._runtime.official import install_official
from pystrech._runtime.progress import notice
from pystrech._runtime.settings import cache_dir
from pystrech._runtime.tools import run_tool

_OLDEST = (1, 5, 3)
_REMEDY = (
    "install Julia 1.10 or later from https://julialang.org/install, and put `julia` on PATH"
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
    for variable in ("PYSTRECH_JULIA", "PYTHON_JULIAPKG_EXE"):
        if chosen := os.environ.get(variable):
            try:
                return _examine(_locate(chosen), f"named by {variable}")
            except SetupError as error:
                raise SetupError(f"{variable}={chosen} cannot be used: {error}") from error
    try:
        return _examine(_locate("julia"), "found on PATH")
    except SetupError as error:
        passed_over = f"`julia` on PATH was passed over: {error}" if shutil.which("julia") else ""
    folder = _installation()
    if not folder.is_dir():
        return None
    try:
        julia = _examine_installation(folder)
    except SetupError as error:
        raise SetupError(f"the Julia in {folder} is damaged ({error}): delete it") from error
    return replace(julia, reason=f"{julia.reason}; {passed_over or 'there is none on PATH'}")


def ensure_julia() -> Julia:
    """The Julia to use, installed into the cache if need be."""
    if julia := find_julia():
        return julia
    return _examine_installation(ensure(_installation(), _install))


def _installation() -> Path:
    # A cluster's home folder is shared between machines of different kinds.
    return cache_dir() / f"julia-{sys.platform}-{platform.machine()}"


def _install(folder: Path) -> None:
    notice(f"No usable Julia was found; installing one into {cache_dir()}")
    failures = []
    for name, install in (("official", install_official), ("debian", install_debian)):
        (folder / name).mkdir()
        try:
            install(folder / name)
            _examine_installation(folder)
        except SetupError as error:
            failures.append(error)
            shutil.rmtree(folder / name, ignore_errors=True)
        else:
            return
    raise SetupError(
        f"no Julia was found or could be installed: {_REMEDY}"
        f" (the official build: {failures[0]}; Debian's package: {failures[1]})"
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
