"""Scripts that stand in for Julia, on a machine that has nothing else."""

import os

import pytest


def version_script(version, otherwise=""):
    return f'#!/bin/sh\n[ "$1" = --version ] && echo julia version {version} && exit\n{otherwise}\n'


def write_program(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)
    return path


def install_stand_in(folder):
    (folder / "usr/lib/x86_64-linux-gnu").mkdir(parents=True)
    write_program(folder / "usr/bin/julia", version_script("1.5.3"))


def snapshot(folder):
    return {path: path.stat().st_mtime_ns for path in [folder, *folder.rglob("*")]}


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A machine with an empty cache and nothing on PATH but what a test puts in `bin`."""
    settings = ("PYSTRECH_JULIA", "PYSTRECH_LIBSCIP", "PYTHON_JULIACALL_", "PYTHON_JULIAPKG_EXE")
    for variable in [name for name in os.environ if name.startswith(settings) or name == "CC"]:
        monkeypatch.delenv(variable)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setenv("PYSTRECH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("PYTHON_JULIAPKG_PROJECT", str(tmp_path / "project"))
    return tmp_path
