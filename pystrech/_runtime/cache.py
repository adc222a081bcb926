"""Entries of the cache: folders that are either complete or absent."""

import shutil
import uuid
from collections.abc import Callable
from pathlib import Path

from pystrech._errors import SetupError
from pystrech._runtime.progress import notice


def ensure(folder: Path, build: Callable[[Path], None]) -> Path:
    """Return `folder`, first making it with `build` unless it exists.

    `build` fills an empty folder, which gets its final name only when complete. One process builds
    while others wait. A finished entry is used without writing anything.
    """
    if folder.is_dir():
        return folder
    from filelock import FileLock, Timeout

    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder.parent / f"{folder.name}.lock")
        try:
            lock.acquire(timeout=1)
        except Timeout:
            notice(f"Waiting for another process to finish {folder}")
            lock.acquire()
        try:
            if not folder.is_dir():
                _build_atomically(folder, build)
        finally:
            lock.release()
    except OSError as error:
        raise SetupError(
            f"cannot write to {folder.parent} ({error.strerror or error}):"
            " set PYSTRECH_CACHE to a writable folder with 1 GB free"
        ) from error
    return folder


def _build_atomically(folder: Path, build: Callable[[Path], None]) -> None:
    for abandoned in folder.parent.glob(f"{folder.name}.partial-*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    # A new name each time, since a child of a killed builder may still write to the old one.
    partial = folder.parent / f"{folder.name}.partial-{uuid.uuid4().hex[:8]}"
    partial.mkdir()
    try:
        build(partial)
        partial.rename(folder)
    finally:
        shutil.rmtree(partial, ignore_errors=True)
