"""The command line and environment that start a worker."""

from dataclasses import dataclass
from pathlib import Path

from pystrech._errors import SetupError
from pystrech._runtime.image import find_image
from pystrech._runtime.julia import Julia, ensure_julia, julia_at
from pystrech._runtime.machine import core_count
from pystrech._runtime.package import ensure_package
from pystrech._runtime.route import Route
from pystrech._runtime.scip import find_libscip
from pystrech._runtime.settings import SOURCE, is_set

_WORKER = str(SOURCE / "bridge" / "worker.jl")


@dataclass(frozen=True)
class Launch:
    """How to start a worker. Workers with equal launches can stand in for each other."""

    julia: Julia
    arguments: tuple[str, ...]
    libscip: Path | None
    image: Path | None = None
    package: Path | None = None

    @property
    def command(self) -> list[str]:
        flags = ["--startup-file=no"]
        if self.image:
            flags.append(f"--sysimage={self.image}")
        # Debugging information serves only backtraces, and adds a tenth to compilation. But a
        # Julia that keeps machine code would compile every package anew for another such level.
        if not (is_set("PYSTRECH_VERBOSE") or self.julia.keeps_machine_code):
            flags.append("-g0")
        return [str(self.julia.executable), *flags, *self.arguments]

    @property
    def holds_machine_code(self) -> bool:
        """Whether the worker starts compiled, so that `pystrech setup` would not speed it up."""
        return bool(self.image or (self.package and self.julia.keeps_machine_code))

    def environment(self) -> dict[str, str]:
        environment = self.julia.environment()
        environment.setdefault("JULIA_NUM_THREADS", str(core_count()))
        # The engine's matrices are tiny, and BLAS threads would only compete with its own.
        environment.setdefault("OPENBLAS_NUM_THREADS", "1")
        if self.libscip is not None:
            environment["PYSTRECH_LIBSCIP"] = str(self.libscip)
        environment["PYSTRECH_PACKAGE"] = str(self.package or "")
        return environment


def worker_launch(route: Route, *, needs_scip: bool) -> Launch:
    """The launch of a worker for a route, installing Julia first if there is none."""
    if needs_scip and route.backend == "direct":
        find_libscip()
    if route.backend == "jump" and route.julia is not None:
        julia = julia_at(route.julia)
        arguments = (f"--project={route.project}", _WORKER, "jump")
        return Launch(julia, arguments, _libscip(), package=ensure_package(julia))
    return plain_launch(ensure_julia())


def plain_launch(julia: Julia) -> Launch:
    """The launch of a worker without JuMP, from the system image or else the package."""
    image = find_image(julia)
    package = None if image else ensure_package(julia)
    return Launch(julia, (_WORKER, "direct"), _libscip(), image, package)


def _libscip() -> Path | None:
    try:
        return find_libscip()
    except SetupError:
        return None
