"""Finding and installing Julia, with scripts that stand in for it. Nothing is downloaded."""

# ruff: noqa: F401, F811 (fixtures are imported)
import hashlib
import io
import json
import os
import shutil
import signal
import subprocess
import sys
import tarfile
import time
from importlib import import_module

import pytest
from stand_ins import install_stand_in, machine, snapshot, version_script, write_program

from pystrech import SetupError
from pystrech._runtime import cache, debian, image, julia, official, scip
from pystrech._runtime.doctor import doctor
from pystrech._runtime.setup import setup


def test_the_setting_comes_before_path_and_path_before_the_cache(machine, monkeypatch):
    monkeypatch.setattr(julia, "install_debian", install_stand_in)
    assert julia.find_julia() is None
    assert julia.ensure_julia().version == (1, 5, 3)
    write_program(machine / "bin/julia", version_script("1.10.4"))
    assert (julia.find_julia().version, julia.find_julia().reason) == ((1, 10, 4), "found on PATH")
    chosen = write_program(machine / "my julia", version_script("1.12.0-rc1"))
    monkeypatch.setenv("PYSTRECH_JULIA", str(chosen))
    assert julia.find_julia().version == (1, 12, 0)


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (version_script("1.0.5"), "Julia 1.0.5, and the engine needs 1.5.3"),
        ("#!/bin/sh\necho hello\n", "does not report a version"),
        ("#!/bin/sh\necho no libjulia >&2; exit 127\n", "code 127: no libjulia"),
    ],
)
def test_a_bad_julia_is_passed_over_on_path_but_refused_as_a_setting(
    machine, monkeypatch, script, cause
):
    monkeypatch.setattr(julia, "install_debian", install_stand_in)
    bad = write_program(machine / "bin/julia", script)
    julia.ensure_julia()
    assert cause in julia.find_julia().reason
    monkeypatch.setenv("PYSTRECH_JULIA", str(bad))
    with pytest.raises(SetupError, match=f"PYSTRECH_JULIA.*{cause}"):
        julia.ensure_julia()


def test_without_any_julia_the_error_says_what_to_install(machine):
    with pytest.raises(SetupError, match=r"install Julia 1\.10.*PYSTRECH_JULIA.*offline.*apt-get"):
        julia.ensure_julia()
    assert not [entry for entry in (machine / "cache").iterdir() if entry.is_dir()]
    report = doctor()
    assert not report["ok"]
    assert "pystrech setup" in report["julia"]["reason"]


def test_a_finished_cache_is_used_offline_and_never_written(machine, monkeypatch, capsys):
    with monkeypatch.context() as patch:
        patch.setattr(julia, "install_debian", install_stand_in)
        julia.ensure_julia()
    assert capsys.readouterr().out == ""
    monkeypatch.setenv("PYSTRECH_OFFLINE", "1")
    before = snapshot(machine / "cache")
    environment = julia.ensure_julia().environment()
    report = json.loads(json.dumps(doctor(), allow_nan=False))
    assert snapshot(machine / "cache") == before
    assert report["ok"]
    assert (report["julia"]["value"], report["scip"]["value"][:3]) == ("1.5.3", "10.")
    assert str(machine) in environment["LD_LIBRARY_PATH"]
    assert str(machine) not in os.environ.get("LD_LIBRARY_PATH", "")


def test_a_cache_that_cannot_be_made_names_the_setting(machine):
    (machine / "cache").write_text("a file is in the way")
    with pytest.raises(SetupError, match="set PYSTRECH_CACHE to a writable folder"):
        julia.ensure_julia()


BUILDER = """
import sys, time
from pathlib import Path
from pystrech._runtime.cache import ensure

def build(folder):
    (folder / "half").touch()
    print("building", flush=True)
    sys.stdin.readline()
    (folder / "whole").touch()

print(sorted(entry.name for entry in ensure(Path(sys.argv[1]), build).iterdir()))
"""


def start_builder(folder):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([sys.executable, "-c", BUILDER, folder], text=True, **pipes)


def test_of_two_processes_one_builds_and_the_other_waits(tmp_path):
    first = start_builder(tmp_path / "entry")
    assert first.stdout.readline() == "building\n"
    second = start_builder(tmp_path / "entry")
    assert "Waiting for another process" in second.stderr.readline()
    assert first.communicate("\n")[0] == second.communicate("")[0] == "['half', 'whole']\n"


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_build_leaves_nothing_in_the_way(tmp_path, ending):
    with start_builder(tmp_path / "entry") as builder:
        assert builder.stdout.readline() == "building\n"
        time.sleep(0.05)
        builder.send_signal(ending)
        builder.wait()
    assert not (tmp_path / "entry").exists()
    cache.ensure(tmp_path / "entry", lambda folder: (folder / "new").touch())
    assert [path.name for path in tmp_path.glob("*/*")] == ["new"]


@pytest.mark.skipif(sys.platform != "linux", reason="the stand-in archive is Linux's")
@pytest.mark.parametrize("intact", [True, False])
def test_juliapkg_installs_from_a_local_listing(machine, monkeypatch, capsys, intact):
    juliapkg = import_module("juliapkg.install_julia")
    archive, script = machine / "julia.tar.gz", version_script("1.10.9").encode()
    member = tarfile.TarInfo("julia-1.10.9/bin/julia")
    member.size, member.mode = len(script), 0o755
    with tarfile.open(archive, "w:gz") as packed:
        packed.addfile(member, io.BytesIO(script))
    file = {
        "version": "1.10.9",
        "url": archive.as_uri(),
        "os": "linux",
        "arch": juliapkg.get_arch(),
        "triplet": f"any-linux-{juliapkg.get_libc()}",
        "size": archive.stat().st_size,
        "sha256": hashlib.sha256(archive.read_bytes() if intact else b"").hexdigest(),
    }
    listing = {"1.10.9": {"stable": True, "files": [file]}}
    monkeypatch.setattr(juliapkg, "all_julia_versions", lambda: listing)
    monkeypatch.setattr(official, "is_offline", lambda: False)
    monkeypatch.setattr(julia, "install_debian", install_stand_in)
    assert julia.ensure_julia().version == ((1, 10, 9) if intact else (1, 5, 3))
    assert capsys.readouterr().out == ""


@pytest.mark.skipif(not debian._KEYRINGS[0].exists(), reason="this is not a Debian machine")
def test_an_unsigned_mirror_is_refused(tmp_path, monkeypatch):
    suite = tmp_path / "mirror/dists/bullseye"
    suite.mkdir(parents=True)
    (suite / "Release").write_text("Suite: bullseye\nComponents: main\n")
    monkeypatch.delenv("PYSTRECH_OFFLINE", raising=False)
    monkeypatch.setenv("PYSTRECH_DEBIAN_MIRROR", (tmp_path / "mirror").as_uri())
    with pytest.raises(SetupError, match="not signed"):
        debian.install_debian(tmp_path / "julia")
    assert not list((tmp_path / "julia").iterdir())


def test_a_library_that_is_not_scip_is_reported(machine, monkeypatch):
    monkeypatch.setenv("PYSTRECH_LIBSCIP", str(machine / "libscip.so"))
    with pytest.raises(SetupError, match="not a file"):
        scip.find_libscip()
    (machine / "libscip.so").write_text("text")
    assert "cannot be loaded as SCIP" in doctor()["scip"]["reason"]


def test_an_image_is_dropped_when_source_julia_or_processor_change(machine, monkeypatch):
    source = shutil.copytree(image.SOURCE, machine / "source")
    monkeypatch.setattr(image, "SOURCE", source)
    write_program(machine / "bin/julia", version_script("1.5.3"))
    found = julia.find_julia()
    built = write_program(image._folder(found) / image._FILE, "")
    assert image.find_image(found) == built
    assert image.find_image(julia.Julia(found.executable, (1, 6, 7), "")) is None
    with monkeypatch.context() as patch:
        patch.setattr(image, "processor", lambda: "another")
        assert image.find_image(found) is None
    with (source / "bridge/wire.jl").open("a") as file:
        file.write("\n")
    assert image.find_image(found) is None


def test_setup_does_without_an_image_where_there_is_no_compiler(machine, monkeypatch, capsys):
    chosen = write_program(machine / "julia", version_script("1.5.3"))
    monkeypatch.setenv("PYSTRECH_JULIA", str(chosen))
    setup()
    output = capsys.readouterr()
    assert output.out == ""
    assert "No system image was built: it needs a C compiler" in output.err
