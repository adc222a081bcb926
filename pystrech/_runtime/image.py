"""The optional system image: Julia with the engine's machine code built in.

It is for a Julia before 1.9, whose precompiled packages hold no machine code.
An image is named for a hash of everything that it depends on, so a stale one is never found.
"""

import hashlib
import os
import shlex
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from pystrech._errors import SetupError
from pystrech._runtime import cache
from pystrech._runtime.julia import Julia
from pystrech._runtime.machine import processor
from pystrech._runtime.progress import step
from pystrech._runtime.settings import SOURCE
from pystrech._runtime.tools import run_tool

_FILE = "engine.dylib" if sys.platform == "darwin" else "engine.so"
# Several environments or kinds of machine may share a cache, and each image takes some 140 MB.
_IMAGES_KEPT = 4
_ABOUT_JULIA = """
using Libdl
println(unsafe_string(Base.JLOptions().image_file))
println(Sys.STDLIB)
for library in Libdl.dllist()
    occursin(r"^libjulia(-internal)?[.]", basename(library)) && println(library)
end
"""


def find_image(julia: Julia) -> Path | None:
    """The image built for this source, Julia and processor, if there is one."""
    image = _folder(julia) / _FILE
    return image if image.is_file() else None


def find_compiler() -> list[str] | None:
    """The command of the C compiler that links an image: CC, or a usual one on PATH."""
    chosen = shlex.split(os.environ.get("CC", ""))
    commands = [chosen] if chosen else [["cc"], ["gcc"], ["clang"]]
    return next((command for command in commands if shutil.which(command[0])), None)


def build_image(julia: Julia, exercise: Callable[[list[str]], None]) -> Path:
    """Build the image unless it exists. `exercise(flags)` runs the workload in a new worker."""
    compiler, target = find_compiler(), _folder(julia)
    if compiler is None:
        raise SetupError("it needs a C compiler (on Debian, the package gcc), and none was found")

    def build(folder: Path) -> None:
        trace, archive, image = folder / "trace.jl", folder / "engine.a", folder / _FILE
        command = [str(julia.executable), "--startup-file=no"]
        environment = {**julia.environment(), "JULIA_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        about = run_tool([*command, "-e", _ABOUT_JULIA], environment=environment)
        base, stdlib, *libraries = about.splitlines()
        command += [f"--sysimage={base}", "--cpu-target=native", "-g0", f"--output-o={archive}"]
        with step("Running every method once"):
            exercise([f"--trace-compile={trace}"])
        with step("Compiling the system image (optional, about 5 minutes)"):
            run_tool([*command, SOURCE / "bridge/image.jl", stdlib, trace], environment=environment)
            run_tool([*compiler, "-shared", "-o", image, *_whole(archive), *libraries])
        with step("Checking the system image"):
            exercise([f"--sysimage={image}"])
        if _folder(julia) != target:
            raise SetupError("the engine's source changed while it was being compiled")
        archive.unlink()
        trace.unlink()

    if not target.is_dir():
        cache.ensure(target, build)
        cache.keep_newest("image", _IMAGES_KEPT)
    return target / _FILE


def _whole(archive: Path) -> list[str]:
    if sys.platform == "darwin":
        return ["-Wl,-all_load", str(archive)]
    return ["-Wl,--whole-archive", str(archive), "-Wl,--no-whole-archive", "-Wl,-z,noexecstack"]


def _folder(julia: Julia) -> Path:
    return cache.entry("image", source_hash(SOURCE), *julia.identity, processor())


def source_hash(source: Path) -> str:
    """A hash of the names and contents of the Julia files in a folder."""
    digest = hashlib.sha256()
    for file in sorted(source.rglob("*.jl")):
        content = file.read_bytes()
        digest.update(f"{file.relative_to(source)} {len(content)}\n".encode() + content)
    return digest.hexdigest()
