"""Julia's official build, downloaded and verified by juliapkg."""

import io
import re
import socket
from contextlib import redirect_stdout
from pathlib import Path

from pystrech._errors import SetupError
from pystrech._runtime.progress import Report, step
from pystrech._runtime.settings import is_offline

# The long-term-support series, which juliacall accepts whatever OpenSSL Python was built with.
_SERIES = "~1.10"
_SILENCE_SECONDS = 10


class _Log(io.StringIO):
    """Turns juliapkg's log, which it prints on standard output, into progress."""

    def __init__(self, report: Report) -> None:
        super().__init__()
        self._report = report

    def write(self, text: str) -> int:
        if sizes := re.search(r"([\d.]+) MB of ([\d.]+) MB", text):
            self._report(float(sizes[1]) / max(float(sizes[2]), 1))
        return len(text)


def install_official(folder: Path) -> None:
    """Fill `folder` so that it holds bin/julia."""
    if is_offline():
        raise SetupError("an offline setting rules it out")
    # juliapkg sets no time-out of its own, and would hang behind a firewall that drops packets.
    previous = socket.getdefaulttimeout()
    socket.setdefaulttimeout(_SILENCE_SECONDS)
    try:
        from juliapkg.compat import Compat
        from juliapkg.install_julia import best_julia_version, install_julia

        with step("Looking for Julia's official build") as report, redirect_stdout(_Log(report)):
            version, files = best_julia_version(Compat.parse(_SERIES))
        with step(f"Downloading Julia {version}") as report, redirect_stdout(_Log(report)):
            install_julia(files, str(folder))
    except Exception as error:  # juliapkg raises plain Exception.
        raise SetupError(str(getattr(error, "reason", error))) from error
    finally:
        socket.setdefaulttimeout(previous)
