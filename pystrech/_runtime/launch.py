"""The command line and environment that start a worker."""

from dataclasses import dataclass
from pathlib import Path

from pystrech._errors import SetupError
from pystrech._runtime.image import find_image
from pystrech._runtime.julia import Julia, ensure_julia
from pystrech._runtime.route import Route
from pystrech._runtime.scip import find_libscip
from pystrech._runtime.settings import SOURCE, core_count, is_set


@dataclass(frozen=True)
class Launch:
    """How to start a worker. Workers with equal launches can stand in for each other."""

    julia: Julia
    arguments: tuple[str, ...]
    libscip: Path | None
    image: Path | None = None

    @property
    def command(self) -> list[str]:
        flags = ["--startup-file=no"]
        if self.image:
            flags.append(f"--sysimage={self.image}")
        if not is_set("PYSTRECH_VERBOSE"):
            # Debugging information serves only backtraces, and adds a tenth to compilation.
            flags.append("-g0")
        return [str(self.julia.executable), *flags, *self.arguments]

    def environment(self) -> dict[str, str]:
        environment = self.julia.environment()
        environment.setdefault("JULIA_NUM_THREADS", str(core_count()))
        # The engine's matrices are tiny, and BLAS threads would only compete with its own.
        environment.setdefault("OPENBLAS_NUM_THREADS", "1")
        if self.libscip is not None:
            environment["PYSTRECH_LIBSCIP"] = str(self.libscip)
        return environment


def worker_launch(route: Route, *, needs_scip: bool) -> Launch:
    """The launch of a worker for a route, installing Julia first if there is none."""
    try:
        libscip = find_libscip()
    except SetupError:
        if needs_scip and route.backend == "direct":
            raise
        libscip = None
    script = str(SOURCE / "bridge" / "worker.jl")
    if route.backend == "jump" and route.julia is not None:
        # JuMP's environment has a Julia of its own, which needs nothing added to its environment.
        julia = Julia(Path(route.julia), (1, 10), route.reason)
        return Launch(julia, (f"--project={route.project}", script, "jump"), libscip)
    julia = ensure_julia()
    return Launch(julia, (script, "direct"), libscip, find_image(julia))
