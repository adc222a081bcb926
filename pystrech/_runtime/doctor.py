"""`pystrech doctor`: what a fit would use, and why. It installs nothing."""

import os
from typing import Any

from pystrech._errors import PystrechError, SetupError
from pystrech._runtime.image import find_compiler, find_image
from pystrech._runtime.julia import Julia, find_julia
from pystrech._runtime.package import find_package
from pystrech._runtime.route import describe_routes
from pystrech._runtime.scip import find_libscip, scip_version
from pystrech._runtime.settings import cache_dir

Finding = dict[str, Any]


def doctor() -> dict[str, Any]:
    """`ok`, and a `value` (None if absent) with its `reason` for each part of the runtime."""
    julia, julia_finding = _julia()
    scip = _scip()
    return {
        "ok": julia is not None and scip["value"] is not None,
        "julia": julia_finding,
        **describe_routes(),
        "scip": scip,
        "package": _package(julia),
        "image": _image(julia),
        "cache": _cache(),
    }


def _julia() -> tuple[Julia | None, Finding]:
    try:
        julia = find_julia()
    except SetupError as error:
        return None, {"value": None, "reason": str(error), "path": None}
    if julia is None:
        reason = "none that is usable is on PATH or in the cache; `pystrech setup` installs one"
        return None, {"value": None, "reason": reason, "path": None}
    path = str(julia.executable)
    return julia, {"value": julia.version_text, "reason": julia.reason, "path": path}


def _scip() -> Finding:
    try:
        library = find_libscip()
        version = scip_version(library)
    except PystrechError as error:
        return {"value": None, "reason": str(error), "path": None}
    chosen = os.environ.get("PYSTRECH_LIBSCIP")
    reason = "named by PYSTRECH_LIBSCIP" if chosen else "from the PySCIPOpt wheel"
    return {"value": version, "reason": f"{reason}, for the direct back end", "path": str(library)}


def _package(julia: Julia | None) -> Finding:
    if julia and (package := find_package(julia)):
        holds = "with its machine code" if julia.keeps_machine_code else "without machine code"
        return {"value": str(package), "reason": f"the precompiled engine, {holds}"}
    return {"value": None, "reason": "the first fit, or `pystrech setup`, precompiles the engine"}


def _image(julia: Julia | None) -> Finding:
    if image := julia and find_image(julia):
        return {"value": str(image), "reason": "built for this source, Julia and processor"}
    if julia and julia.keeps_machine_code:
        return {"value": None, "reason": "not needed: this Julia keeps machine code in the package"}
    needs = "" if find_compiler() else ", given a C compiler,"
    return {
        "value": None,
        "reason": f"optional; `pystrech setup`{needs} builds one to start faster",
    }


def _cache() -> Finding:
    folder = cache_dir()
    reason = "named by PYSTRECH_CACHE" if os.environ.get("PYSTRECH_CACHE") else "the user's cache"
    if folder.exists() and not os.access(folder, os.W_OK):
        reason += ", read-only"
    return {"value": str(folder), "reason": reason}
