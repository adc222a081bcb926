"""The steps of the check in stack.py. Each runs as a program, and ends with a line of JSON."""

import json
import socket
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from pystrech._engine import in_process, worker
from pystrech._errors import SetupError
from pystrech._runtime import embedded
from pystrech._runtime.launch import worker_launch
from pystrech._runtime.route import Route
from pystrech._runtime.settings import is_offline

_SILENCE_SECONDS = 10


def install() -> list[str]:
    """Have juliapkg install the packages; return its Julia and its project."""
    julia, project = (embedded.user_setting("juliacall", name) for name in ("exe", "project"))
    if julia and project:
        # The user keeps this environment, and juliacall will not consult juliapkg either.
        return [julia, str(Path(project).absolute())]
    import juliapkg

    if is_offline():
        juliapkg.offline(True)
    # juliapkg sets no time-out of its own, and would hang behind a firewall that drops packets.
    socket.setdefaulttimeout(_SILENCE_SECONDS)
    try:
        julia, project = juliapkg.executable(), juliapkg.project()
    except subprocess.CalledProcessError as error:
        raise SetupError(
            "Julia could not install the packages; `python -m juliapkg resolve` shows why"
        ) from error
    if not any(Path(project).glob("*Manifest*.toml")):
        raise SetupError("the packages are not installed, and an offline setting forbids it")
    return [julia, project]


def solve(bridge: str, backend: str, julia: str, project: str) -> None:
    """Find a product of two columns by the MINLP, or raise."""
    X = np.array([[1.0, 2.0], [2.5, 1.5], [3.0, 4.5], [4.0, 1.25]])
    options = {"operators": ["+", "*"], "max_depth": 1, "backend": backend}
    request = {"task": "fit", "method": "minlp", "X": X, "y": X.prod(axis=1), "options": options}
    if bridge == "juliacall":
        embedded.start(julia, project)
        reply = in_process.run(request, None, None)
    else:
        route = Route(bridge, backend, "on trial", julia, project)
        reply = worker.run(request, None, None, worker_launch(route, needs_scip=True))
    if not any(candidate["train_mse"] < 1e-12 for candidate in reply["candidates"]):
        raise SetupError(f"it ended as {reply['status']} without the right formula")


def main(task: str, *arguments: str) -> None:
    steps: dict[str, Callable[..., object]] = {"install": install, "solve": solve}
    try:
        verdict = {"value": steps[task](*arguments)}
    except Exception as error:  # juliapkg raises plain Exception.
        verdict = {"fault": embedded.first_line(error)}
    print("\n" + json.dumps(verdict), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
