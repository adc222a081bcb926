"""The steps of the check in stack.py. Each runs as a program, and writes its verdict to a file.

Standard output would not do: Julia, its packages and exit hooks all print there.
"""

import json
import socket
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from pystrech._engine import in_process, worker
from pystrech._errors import SetupError
from pystrech._runtime import embedded
from pystrech._runtime.launch import worker_launch
from pystrech._runtime.route import Route
from pystrech._runtime.settings import is_offline
from pystrech._runtime.trial import try_minlp, try_search

_SILENCE_SECONDS = 10


def unmet_requirement(version: str) -> str | None:
    """The versions of Julia that juliapkg allows with this Python, unless they include this one."""
    from juliapkg.compat import Version
    from juliapkg.deps import find_requirements

    allowed, _ = find_requirements()
    return None if allowed is None or Version.parse(version) in allowed else str(allowed)


def install() -> list[str]:
    """Have juliapkg install the packages; return its Julia and its project."""
    import juliapkg

    if is_offline():
        juliapkg.offline(True)
    # juliapkg sets no time-out of its own, and would hang behind a firewall that drops packets.
    socket.setdefaulttimeout(_SILENCE_SECONDS)
    try:
        julia, project = juliapkg.executable(), juliapkg.project()
    except subprocess.CalledProcessError:
        # Julia has said why on standard error, which is reported for a program that fails.
        sys.exit(1)
    if not any(Path(project).glob("*Manifest*.toml")):
        raise SetupError("the packages are not installed, and an offline setting forbids it")
    return [julia, project]


def solve(bridge: str, backend: str, julia: str, project: str) -> None:
    """Solve small problems over a route, or raise."""
    if bridge == "juliacall":
        embedded.start(julia, project)
        try_minlp(lambda request: in_process.run(request, None, None), backend)
        # Julia's threads are what is most likely to crash a Python that holds them.
        try_search(lambda request: in_process.run(request, None, None))
    else:
        launch = worker_launch(Route(bridge, backend, "on trial", julia, project), needs_scip=True)
        try_minlp(lambda request: worker.run(request, None, None, launch), backend)


_STEPS: dict[str, Callable[..., object]] = {
    step.__name__: step for step in (unmet_requirement, install, solve)
}


def main(destination: str, step: str, *arguments: str) -> None:
    try:
        verdict = {"value": _STEPS[step](*arguments)}
    except Exception as error:  # juliapkg raises plain Exception.
        verdict = {"fault": embedded.first_line(error)}
    Path(destination).write_text(json.dumps(verdict))


if __name__ == "__main__":
    main(*sys.argv[1:])
