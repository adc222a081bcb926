"""Running the programs that an installation needs."""

import os
import signal
import subprocess
import tempfile
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from pystrech._errors import SetupError


def run_tool(
    command: Sequence[str | Path],
    *,
    environment: Mapping[str, str] | None = None,
    on_line: Callable[[str], None] = lambda line: None,
    patience: float = 3600,
) -> str:
    """Run a program and return its output; raise `SetupError` with its complaint if it fails.

    It is killed after `patience` seconds, since others may be waiting for the cache's lock.
    """
    name = Path(command[0]).name
    lines = []
    with tempfile.TemporaryFile("w+", errors="replace") as complaints:
        try:
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=complaints,
                env=environment,
                errors="replace",
                start_new_session=True,
            )
        except OSError as error:
            raise SetupError(f"{name} cannot be run: {error.strerror}") from error
        overdue = threading.Event()

        def give_up() -> None:
            overdue.set()
            kill_group(process.pid)

        timer = threading.Timer(patience, give_up)
        timer.daemon = True
        with process:
            try:
                timer.start()
                for line in process.stdout or ():
                    lines.append(line)
                    on_line(line)
                process.wait()
            except BaseException:
                kill_group(process.pid)
                raise
            finally:
                timer.cancel()
        if overdue.is_set():
            raise SetupError(f"{name} did not finish in {patience:g} s")
        if process.returncode != 0:
            complaints.seek(0)
            raise SetupError(f"{name} {describe_failure(process.returncode, complaints.read())}")
    return "".join(lines)


def kill_group(leader: int) -> None:
    """Kill a child that leads its own session, with everything that it started."""
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)


def describe_failure(code: int, output: str) -> str:
    """One line on how a program ended, with the most telling line of what it printed."""
    if code < 0:
        ending = f"was ended by signal {-code} ({signal.strsignal(-code)})"
    else:
        ending = f"exited with code {code}"
    lines = [line.strip() for line in output.splitlines() if line.strip()]
    errors = [line for line in lines if line.startswith(("ERROR", "E: ", "fatal", "terminate"))]
    telling = errors[:1] or (lines[-1:] if code > 0 else [])
    return ": ".join([ending, *(line[:300] for line in telling)])
