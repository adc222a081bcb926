"""The record of finished runs, from which a killed experiment resumes."""

import json
import os
from pathlib import Path
from typing import Any

from pystrech._errors import InputError

Record = dict[str, Any]


class Journal:
    """A file with a line of JSON for each run: what was asked, and what came of it.

    A run is found again only under the very same labels, so changed settings never
    reuse an old outcome, and never overwrite it either.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._outcomes: dict[str, Record] = {}
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
            content = path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from error
        for line in content.splitlines():
            try:
                entry = json.loads(line)
                self._outcomes[_key(entry["run"])] = entry["outcome"]
            except (ValueError, KeyError, TypeError):
                continue  # Cut short by a kill: that run is simply made again.
        if content and not content.endswith(b"\n"):
            self._append("")

    def find(self, labels: Record) -> Record | None:
        """The latest outcome saved under `labels`."""
        return self._outcomes.get(_key(labels))

    def save(self, labels: Record, outcome: Record) -> None:
        """Put an outcome on disk before returning."""
        self._append(json.dumps({"run": labels, "outcome": outcome}))
        self._outcomes[_key(labels)] = outcome

    def _append(self, line: str) -> None:
        with self._path.open("a", encoding="utf-8") as file:
            file.write(line + "\n")
            file.flush()
            os.fsync(file.fileno())


def _key(labels: Record) -> str:
    return json.dumps(labels, sort_keys=True)
