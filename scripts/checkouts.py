"""Fit with the pystrech of any checkout, in a process of its own.

Run as a script, this is that process: it answers pickled calls of `fit` on its standard
input. It uses only the public interface, so the checkout may be of any release.
"""

import hashlib
import inspect
import os
import pickle
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

import pystrech

KEPT = ("expression", "status", "seconds", "work")


def source_fingerprint(folder: Path) -> str:
    """A short hash of a checkout's source in both languages."""
    files = [*folder.glob("julia_src/**/*.jl"), *folder.glob("pystrech/**/*.py")]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files))).hexdigest()[:8]


class Checkout:
    """A folder with pystrech's source, and a process that has imported it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        if not (self.folder / "pystrech" / "__init__.py").is_file():
            raise pystrech.InputError(f"{folder} is not a checkout of pystrech")
        self.fingerprint = source_fingerprint(self.folder)
        self._environment = os.environ | {"PYTHONPATH": str(self.folder)}
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def fit(self, X: Any, y: Any, **options: Any) -> dict[str, Any]:
        """The `KEPT` attributes of the result. Families are off unless asked for."""
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                self._process = subprocess.Popen(
                    [sys.executable, __file__],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=self._environment,
                )
            pickle.dump((X, y, options), self._process.stdin)
            self._process.stdin.flush()
            reply = pickle.load(self._process.stdout)
        if "error" in reply:
            raise pystrech.EngineError(reply["error"])
        if reply["status"] in ("engine_failed", "interrupted"):
            raise pystrech.EngineError(f"the solve ended early, with status {reply['status']}")
        return reply

    def start_seconds(self) -> float:
        """The time of ``pystrech fit examples/planets.csv`` from a cold process."""
        command = [sys.executable, "-m", "pystrech", "fit", "examples/planets.csv"]
        begin = time.perf_counter()
        subprocess.run(
            command, cwd=self.folder, env=self._environment, check=True, capture_output=True
        )
        return time.perf_counter() - begin

    def close(self) -> None:
        if self._process is not None:
            self._process.communicate()


def serve() -> None:
    # Older releases have no families to switch off.
    has_families = "families" in inspect.signature(pystrech.fit).parameters
    while sys.stdin.buffer.peek():
        X, y, options = pickle.load(sys.stdin.buffer)
        families = options.pop("families", False)
        try:
            result = pystrech.fit(X, y, **options, **{"families": families} if has_families else {})
            reply = {name: getattr(result, name) for name in KEPT}
        except pystrech.PystrechError as error:
            reply = {"error": str(error)}
        pickle.dump(reply, sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    serve()
