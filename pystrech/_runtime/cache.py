"""Entries of the cache: folders that are either complete or absent."""

import hashlib
import os
import shutil
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from pystrech._errors import SetupError
from pystrech._runtime.progress import notice
from pystrech._runtime.settings import cache_dir


def entry(kind: str, *facts: object) -> Path:
    """The folder for what depends on `facts`. It is named for them, so a stale one is not found."""
    return cache_dir() / f"{kind}-{hashlib.sha256(repr(facts).encode()).hexdigest()[:16]}"


def is_writable() -> bool:
    """Whether the cache can be written to, or made."""
    folder = cache_dir()
    return os.access(next(path for path in (folder, *folder.parents) if path.exists()), os.W_OK)


def remove(folder: Path) -> None:
    """Delete an entry, if it exists and may be deleted."""
    shutil.rmtree(folder, ignore_errors=True)


def keep_newest(kind: str, count: int) -> None:
    """Delete all finished entries of a kind but the `count` newest."""
    folders = [folder for folder in cache_dir().glob(f"{kind}-*") if not folder.suffix]
    # Another process may be deleting them too.
    with suppress(OSError):
        for folder in sorted(folders, key=lambda folder: -folder.stat().st_mtime)[count:]:
            remove(folder)
            folder.with_suffix(".lock").unlink(missing_ok=True)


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
        remove(abandoned)
    # A new name each time, since a child of a killed builder may still write to the old one.
    partial = folder.parent / f"{folder.name}.partial-{uuid.uuid4().hex[:8]}"
    partial.mkdir()
    try:
        build(partial)
        partial.rename(folder)
    finally:
        remove(partial)
