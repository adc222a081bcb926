"""SCIP's shared library, which the direct back end calls."""

import ctypes
import os
from importlib.util import find_spec
from pathlib import Path

from pystrech._errors import SetupError

_MAJOR_VERSION = 10


def find_libscip() -> Path:
    """The library named by PYSTRECH_LIBSCIP, or else the one in the PySCIPOpt wheel."""
    if chosen := os.environ.get("PYSTRECH_LIBSCIP"):
        library = Path(chosen).expanduser().absolute()
        if not library.is_file():
            raise SetupError(f"PYSTRECH_LIBSCIP names {chosen}, which is not a file")
        return library
    spec = find_spec("pyscipopt")
    if spec is not None and spec.origin is not None:
        package = Path(spec.origin).parent
        for folder in (package.parent / "pyscipopt.libs", package / ".dylibs"):
            for library in sorted(folder.glob("libscip*")):
                return library
    raise SetupError(
        "SCIP's library was not found:"
        " run `pip install --only-binary pyscipopt 'pyscipopt>=6.3,<7'`,"
        " or set PYSTRECH_LIBSCIP to the libscip of SCIP 10"
    )


def scip_version(library: Path) -> str:
    """The version of a library that the engine can use, found without starting Julia."""
    try:
        scip = ctypes.CDLL(str(library))
        version = (scip.SCIPmajorVersion(), scip.SCIPminorVersion(), scip.SCIPtechVersion())
    except (OSError, AttributeError) as error:
        raise SetupError(f"{library} cannot be loaded as SCIP: {error}") from error
    if version[0] != _MAJOR_VERSION:
        raise SetupError(f"{library} is SCIP {version[0]}, and the engine needs {_MAJOR_VERSION}")
    return ".".join(map(str, version))
