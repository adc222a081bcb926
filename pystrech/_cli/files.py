"""Checks on files to be written, made before any time is spent on what will go into them."""

import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from pystrech._errors import InputError

_PLOT_FORMATS = (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".eps", ".ps", ".tif", ".tiff", ".webp")


def check_outputs(outputs: Mapping[str, Path | None], inputs: Iterable[str | Path | None]) -> None:
    """Refuse a file, given by its flag, that cannot be written or is needed for something else."""
    used = {os.path.realpath(name): "an input file" for name in inputs if name and name != "-"}
    for name, path in outputs.items():
        if path is None:
            continue
        if name.startswith("--plot") and path.suffix.lower() not in _PLOT_FORMATS:
            raise InputError(f"{name} {path}: the name must end in .png, .pdf or .svg")
        if name == "--report" and path.suffix.lower() not in (".html", ".htm"):
            raise InputError(f"{name} {path}: the name must end in .html")
        real = os.path.realpath(path.expanduser())
        if real in used:
            raise InputError(f"{name} {path} would overwrite {used[real]}")
        used[real] = f"the file of {name}"
        if obstacle := why_unwritable(Path(real)):
            raise InputError(f"{name} {path} cannot be written: {obstacle}")


def why_unwritable(path: Path) -> str | None:
    """The reason why the file cannot be replaced, found by trying: permissions can mislead."""
    try:
        if path.exists() and not path.is_file():
            return "it is a folder" if path.is_dir() else "it is not a regular file"
        if path.exists() and not os.access(path, os.W_OK):
            return "it is read-only"
        tempfile.TemporaryFile(dir=path.parent).close()
    except FileNotFoundError:
        return f"there is no folder {path.parent}"
    except OSError as error:
        return (error.strerror or str(error)).lower()
    return None
