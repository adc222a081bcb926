"""The engine as a precompiled package."""

# ruff: noqa: F401, F811 (fixtures are imported)
import os
import shutil
import subprocess

import numpy as np
import pytest
from stand_ins import machine, version_script, write_program

from pystrech._engine import worker
from pystrech._runtime import cache, julia, package, settings
from pystrech._runtime.doctor import doctor
from pystrech._runtime.launch import plain_launch
from pystrech._runtime.setup import setup
from pystrech._runtime.trial import try_minlp

COMPILER = """
for depot; do :; done
/bin/mkdir -p "$depot/compiled/v1" && : > "$depot/compiled/v1/STreCH.ji"
"""
EVALUATE = {"task": "evaluate", "tree": ["x", 1], "X": np.eye(2)}


@pytest.fixture
def real(tmp_path, monkeypatch):
    """The real Julia, with an empty cache."""
    found = julia.ensure_julia()
    monkeypatch.setenv("PYSTRECH_CACHE", str(tmp_path / "cache"))
    return found


def contents(folder):
    """Times would not do: Julia touches a package that it loads, where it may."""
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def describe_engine(found, depot):
    """Whether the engine is loaded as a package, and how many methods it takes for compiled."""
    script = """
        load_engine(ARGS[1])
        print(parentmodule(STreCH) === STreCH, " ", length(STreCH.Api.WARMED_UP))
    """
    command = [found.executable, "--startup-file=no", "-L", package.LOADER, "-e", script, depot]
    done = subprocess.run(command, env=found.environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_workload_leaves_a_package_that_serves_and_is_not_compiled_again(real, monkeypatch):
    monkeypatch.setenv("PYSTRECH_TEST_WORKLOAD", "1")
    launch = plain_launch(real)
    assert launch.package is not None
    before = contents(settings.cache_dir())
    assert describe_engine(real, launch.package) == "true 0"
    try_minlp(lambda request: worker.run(request, None, None, launch), "direct")
    worker.close(launch)
    assert contents(settings.cache_dir()) == before


def test_where_julia_cannot_write_the_package_it_loads_the_source(real, tmp_path):
    (tmp_path / "depot").write_text("a file is in the way")
    assert describe_engine(real, tmp_path / "depot") == "false 0"


def test_a_read_only_cache_without_a_package_works(real, monkeypatch):
    monkeypatch.setattr(cache, "is_writable", lambda: False)
    launch = plain_launch(real)
    assert list(worker.run(EVALUATE, None, None, launch)["values"]) == [0, 1]
    worker.close(launch)
    assert not settings.cache_dir().exists()


def test_a_package_is_compiled_once_for_each_source(machine, monkeypatch, capsys):
    source = shutil.copytree(settings.SOURCE, machine / "source")
    monkeypatch.setattr(settings, "SOURCE", source)
    monkeypatch.setattr(package, "_PACKAGES_KEPT", 1)
    write_program(machine / "bin/julia", version_script("1.10.9", COMPILER))
    found = julia.ensure_julia()
    first = package.ensure_package(found)
    assert package.ensure_package(found) == first
    assert capsys.readouterr().err.count("Compiling the engine for Julia 1.10.9") == 1
    assert doctor()["package"]["value"] == str(first)
    os.utime(first, (0, 0))
    os.utime(source / "api.jl", (0, 0))
    assert package.find_package(found) is None
    assert package.ensure_package(found) not in (None, first)
    assert not first.exists()


@pytest.mark.parametrize(("version", "enough"), [("1.8.5", False), ("1.10.9", True)])
def test_a_package_with_machine_code_needs_no_image(machine, monkeypatch, capsys, version, enough):
    chosen = write_program(machine / "julia", version_script(version, COMPILER))
    monkeypatch.setenv("PYSTRECH_JULIA", str(chosen))
    setup(jump=False)
    assert ("system image" not in capsys.readouterr().err) == enough
    assert doctor()["image"]["reason"].startswith("not needed") == enough
    assert plain_launch(julia.ensure_julia()).holds_machine_code == enough


def test_a_failure_to_compile_is_told_once_and_tried_again_on_request(machine, capsys):
    failure = f"[ -e '{machine}/mended' ] || {{ echo 'ERROR: no linker' >&2; exit 1; }}\n"
    write_program(machine / "bin/julia", version_script("1.10.9", failure + COMPILER))
    found = julia.ensure_julia()
    assert package.ensure_package(found) is None
    (machine / "mended").touch()
    assert package.ensure_package(found) is None
    assert capsys.readouterr().err.count("no linker") == 1
    assert package.ensure_package(found, again=True) is not None
