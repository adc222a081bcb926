"""Julia inside this process: whether it is safe, and starting it through juliacall."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from pystrech._errors import SetupError
from pystrech._runtime.julia import julia_at
from pystrech._runtime.machine import core_count, is_macos
from pystrech._runtime.package import LOADER, ensure_package
from pystrech._runtime.settings import SOURCE, is_offline

# Each brings its own copy of native libraries that Julia also loads. It may be imported at any
# later time, so being installed is enough.
_CLASHING = ("torch", "numba")


@dataclass
class _State:
    module: Any = None
    owner: int | None = None
    failure: str | None = None
    busy: bool = False


_state = _State()


def user_setting(package: str, name: str) -> str | None:
    """An option of juliacall or juliapkg, as they read it: from `-X`, then the environment."""
    flag = sys._xoptions.get(f"{package}-{name.replace('_', '-')}")
    return str(flag) if flag else os.environ.get(f"PYTHON_{package}_{name}".upper())


def needs_worker() -> str | None:
    """Why this very call cannot run in this process, whatever was asked for."""
    if threading.current_thread() is not threading.main_thread():
        return "Julia serves only Python's main thread"
    if _state.owner not in (None, os.getpid()):
        return "Julia does not survive a fork"
    if _state.busy:
        return "the Julia in this process is busy"
    return None


def hazard() -> str | None:
    """Why juliacall should not be chosen unless it is asked for."""
    if is_macos():
        return "on macOS, SCIP.jl can crash beside another OpenMP library, and Julia keeps SIGTERM"
    for name in _CLASHING:
        if name in sys.modules or find_spec(name) is not None:
            return f"{name} is installed, and can crash a process that also holds Julia"
    if _state.owner is None and "juliacall" in sys.modules:
        return "other code has started juliacall, with threads and signals of its own choice"
    return _state.failure


def start(julia: str, project: str) -> None:
    """Start Julia and load the engine, once. `julia` and `project` are juliapkg's last choice."""
    if _state.module is None and _state.failure is None:
        package = ensure_package(julia_at(julia))
        _state.owner = os.getpid()
        # Julia cannot be started a second time, so this stands if Ctrl-C ends the attempt.
        _state.failure = "the start of juliacall was interrupted"
        try:
            with _streams_as_they_were():
                _state.module = _load_engine(_import_juliacall(julia, project).Main, package)
            _state.failure = None
        except Exception as error:  # juliacall and juliapkg raise plain Exception.
            _state.failure = f"juliacall did not start: {first_line(error)}"
    if _state.failure is not None:
        raise SetupError(_state.failure)


@contextmanager
def engine(*, with_jump: bool) -> Iterator[Any]:
    """The module STreCH, for the length of one request."""
    if with_jump:
        try:
            with _streams_as_they_were():
                _state.module.load_jump()
        except Exception as error:
            raise SetupError(first_line(error)) from error
    _state.busy = True
    try:
        yield _state.module
    finally:
        _state.busy = False


def first_line(error: Exception) -> str:
    """An error's message on one line, without Julia's stack trace."""
    line, _, rest = str(error).strip().partition("\n")
    details = rest.partition("Stacktrace")[0].split() if line.endswith(":") else []
    return " ".join([line, *details]) or type(error).__name__


def _load_engine(main: Any, package: Path | None) -> Any:
    # A module of our own leaves the user's Main as it was.
    home = main.seval("Module(:Pystrech)")
    main.Base.include(home, str(LOADER))
    home.load_engine(str(package or ""))
    main.Base.include(home.STreCH, str(SOURCE / "bridge" / "juliacall.jl"))
    return home.STreCH


def _import_juliacall(julia: str, project: str) -> Any:
    # juliapkg logs on standard output, which belongs to the user's results.
    with _defaults(_start_options(julia, project)), _python_signals(), redirect_stdout(sys.stderr):
        import juliacall
    return juliacall


def _start_options(julia: str, project: str) -> dict[str, str]:
    """What juliacall should be told, of the things on which the user has said nothing."""
    options = {}
    # That extension has Julia's tasks write to Python objects, while we have let go of the GIL.
    if user_setting("juliacall", "autoload_ipython_extension") is None:
        options["PYTHON_JULIACALL_AUTOLOAD_IPYTHON_EXTENSION"] = "no"
    signals = user_setting("juliacall", "handle_signals")
    # Julia's threads stop for the garbage collector by a segmentation fault, which it must handle.
    if signals is None:
        options["PYTHON_JULIACALL_HANDLE_SIGNALS"] = "yes"
    if not (user_setting("juliacall", "threads") or os.environ.get("JULIA_NUM_THREADS")):
        options["PYTHON_JULIACALL_THREADS"] = "1" if signals == "no" else str(core_count())
    if not user_setting("juliacall", "project"):
        options |= _environment_options(julia, project)
    return options


def _environment_options(julia: str, project: str) -> dict[str, str]:
    """What makes juliacall take the Julia and the project that were checked."""
    # juliapkg adds what other Python packages have come to need. But it reads its settings only
    # when it is imported, and locks its project even to read it.
    if is_offline() or "juliapkg" in sys.modules or not os.access(project, os.W_OK):
        return {"PYTHON_JULIACALL_EXE": julia, "PYTHON_JULIACALL_PROJECT": project}
    return {"PYTHON_JULIAPKG_EXE": julia}


@contextmanager
def _defaults(variables: dict[str, str]) -> Iterator[None]:
    """Set those of `variables` that are unset, for a while only: no child should inherit them."""
    added = {name: value for name, value in variables.items() if name not in os.environ}
    os.environ.update(added)
    try:
        yield
    finally:
        for name in added:
            os.environ.pop(name, None)


@contextmanager
def _streams_as_they_were() -> Iterator[None]:
    """Undo what Julia, or one that it starts, does to descriptors 0 to 2.

    It makes them non-blocking, and Python then loses whatever a full pipe does not take at once.
    """
    blocking = {}
    for descriptor in range(3):
        with suppress(OSError):
            blocking[descriptor] = os.get_blocking(descriptor)
    try:
        yield
    finally:
        for descriptor, was_blocking in blocking.items():
            with suppress(OSError):
                os.set_blocking(descriptor, was_blocking)


@contextmanager
def _python_signals() -> Iterator[None]:
    """Give Ctrl-C and SIGTERM back to Python after Julia's start, which takes them for itself."""
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    handler = signal.getsignal(signal.SIGINT)
    try:
        yield
    finally:
        if handler is not None:
            signal.signal(signal.SIGINT, handler)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask - {signal.SIGINT})
