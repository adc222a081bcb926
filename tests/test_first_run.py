"""The first run on a machine with a newer Julia and a network. Scripts stand in for both."""

# ruff: noqa: F401, F811 (fixtures are imported)
import json
import os
import platform
import shlex
import ssl
import subprocess
import sys
import threading
import tomllib

import pytest
from packaging.requirements import Requirement
from stand_ins import install_stand_in, machine, version_script, write_program

from pystrech import SetupError, _engine
from pystrech._cli import execute
from pystrech._engine import hint, worker
from pystrech._runtime import embedded, julia, probe, route, stack, trial
from pystrech._runtime.doctor import doctor
from pystrech._runtime.launch import Launch
from pystrech._runtime.setup import setup

# It answers juliapkg's question about libjulia, and "installs" into the project that it is given.
INSTALLER = """
printf 'libjulia\\0bin'
case "$1" in --project=*) echo "$0" > "${1#--project=}/Manifest.toml";; esac
"""
BROKEN = "echo 'ERROR: LoadError: a new rule of the language' >&2; exit 1"


@pytest.fixture
def checks(machine, monkeypatch):
    """A machine with Julia 1.10, where all steps of the check pass. The value lists those taken."""
    executable = write_program(machine / "julia", version_script("1.10.9"))
    monkeypatch.setenv("PYSTRECH_JULIA", str(executable))
    taken = []

    def step(chosen, task, *arguments):
        taken.append(" ".join([task, *arguments[:2]]) if task == "solve" else task)
        return [chosen, str(machine)] if task == "install" else None

    monkeypatch.setattr(stack, "_probe", step)
    monkeypatch.setattr(embedded, "start", lambda *_: None)
    monkeypatch.setattr(embedded, "_CLASHING", ())
    monkeypatch.setattr(embedded, "_state", embedded._State(owner=os.getpid()))
    monkeypatch.setattr(platform, "system", lambda: "Linux")
    return taken


@pytest.fixture
def online(machine, monkeypatch):
    """No offline setting, but a juliaup that records its use, and a download that is a script."""
    for name in ("PYSTRECH_OFFLINE", "PYTHON_JULIAPKG_OFFLINE", "JULIA_PKG_OFFLINE"):
        monkeypatch.delenv(name, raising=False)
    write_program(machine / "bin/juliaup", f"#!/bin/sh\n: > '{machine}/juliaup-ran'; exit 1\n")
    script = version_script("1.10.9", INSTALLER)
    monkeypatch.setattr(
        julia, "install_official", lambda to: write_program(to / "bin/julia", script)
    )
    return machine


def taken_route(*names, needs_scip):
    chosen = route.choose_route(*names, needs_scip=needs_scip)
    return chosen.bridge, chosen.backend


def test_jump_is_installed_for_scips_methods_and_not_before(checks, monkeypatch, capsys):
    monkeypatch.setattr(stack, "is_offline", lambda: False)
    _engine.prepare()
    assert execute(["setup", "--no-image", "--no-jump"]) == 0
    assert taken_route("auto", "auto", needs_scip=False) == ("worker", "direct")
    assert taken_route("worker", "direct", needs_scip=True) == ("worker", "direct")
    assert checks == []
    capsys.readouterr()
    assert taken_route("auto", "auto", needs_scip=True) == ("juliacall", "jump")
    assert "Downloading and compiling JuMP" in capsys.readouterr().err
    assert taken_route("auto", "auto", needs_scip=False) == ("worker", "direct")
    assert checks.count("install") == 1


@pytest.mark.parametrize(
    "ask",
    [
        lambda: route.choose_route("juliacall", "auto", needs_scip=False),
        lambda: route.choose_route("auto", "jump", needs_scip=False),
        lambda: setup(image=False),
    ],
)
def test_jump_is_installed_on_request(checks, ask):
    ask()
    assert "install" in checks


def test_on_macos_auto_keeps_scip_out_of_python(checks, monkeypatch):
    monkeypatch.setattr(platform, "system", lambda: "Darwin")
    assert taken_route("auto", "auto", needs_scip=True) == ("worker", "jump")
    assert "solve worker jump" in checks
    assert "OpenMP" in doctor()["bridge"]["reason"]
    assert taken_route("juliacall", "auto", needs_scip=True) == ("juliacall", "jump")


JULIACALL = """
import os
from unittest.mock import MagicMock

def unblock(*_):
    for descriptor in range(3):
        os.set_blocking(descriptor, False)

unblock()
settings = {name: value for name, value in os.environ.items() if name.startswith("PYTHON_JULIA")}
Main = MagicMock()
Main.seval().STreCH.load_jump = unblock
"""
START = """
import json, os, sys
from pystrech._runtime import embedded
os.set_blocking(0, False)
embedded.start(*sys.argv[1:])
blocking = [[os.get_blocking(descriptor) for descriptor in range(3)]]
with embedded.engine(with_jump=True):
    blocking.append([os.get_blocking(descriptor) for descriptor in range(3)])
print(json.dumps([blocking, sys.modules["juliacall"].settings]))
"""


def start_juliacall(machine):
    """Whether the standard streams block after each load, and the settings that juliacall saw."""
    (machine / "juliacall.py").write_text(JULIACALL)
    executable = write_program(machine / "bin/julia", version_script("1.10.9"))
    command = [sys.executable, "-c", START, executable, machine]
    done = subprocess.run(command, cwd=machine, input="", capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_julia_leaves_the_standard_streams_as_they_were(machine):
    assert start_juliacall(machine)[0] == [[False, True, True]] * 2


@pytest.mark.parametrize("given", [None, "yes"])
def test_the_ipython_extension_is_off_unless_asked_for(machine, monkeypatch, given):
    name = "PYTHON_JULIACALL_AUTOLOAD_IPYTHON_EXTENSION"
    if given:
        monkeypatch.setenv(name, given)
    assert start_juliacall(machine)[1][name] == (given or "no")


def test_juliacall_starts_the_julia_that_was_checked(online):
    assert start_juliacall(online)[1]["PYTHON_JULIAPKG_EXE"] == str(online / "bin/julia")


def test_juliapkg_takes_the_julia_that_was_chosen(online):
    chosen = write_program(online / "bin/julia", version_script("1.10.4", INSTALLER))
    assert stack._install(julia.ensure_julia()) == [str(chosen), str(online / "project")]
    assert (online / "project/Manifest.toml").read_text() == f"{chosen}\n"
    assert not (online / "juliaup-ran").exists()
    assert not (online / "cache").exists()


def test_for_a_julia_out_of_range_another_is_announced_and_downloaded(online, capsys):
    chosen = write_program(online / "bin/julia", version_script("1.13.0", INSTALLER))
    executable, _ = stack._install(julia.ensure_julia())
    assert executable.startswith(str(online / "cache"))
    assert "not 1.13.0; installing Julia into" in capsys.readouterr().err
    assert not (online / "juliaup-ran").exists()
    assert julia.ensure_julia().executable == chosen


@pytest.mark.parametrize(("openssl", "newest"), [((3, 0, 0), 11), ((3, 5, 0), 12)])
def test_the_range_of_julias_follows_pythons_openssl(monkeypatch, openssl, newest):
    monkeypatch.setattr(ssl, "OPENSSL_VERSION_INFO", openssl)
    assert probe.unmet_requirement(f"1.{newest}.1") is None
    assert probe.unmet_requirement(f"1.{newest + 1}.0") == f"1.10.3 - 1.{newest}"


def test_a_failed_installation_is_reported_in_julias_words(online):
    refusal = "case \"$*\" in *Pkg.add*) echo 'ERROR: Unsatisfiable' >&2; exit 1;; esac"
    write_program(online / "bin/julia", version_script("1.10.4", refusal + INSTALLER))
    assert "ERROR: Unsatisfiable" in stack.examine(julia.ensure_julia()).jump_fault


def test_a_julia_on_which_the_engine_fails_is_passed_over(machine, monkeypatch, capsys):
    monkeypatch.setattr(julia, "install_debian", install_stand_in)
    write_program(machine / "bin/julia", version_script("1.14.0", BROKEN))
    assert trial.working_julia().version == (1, 5, 3)
    assert "The engine failed on Julia 1.14.0" in capsys.readouterr().err
    assert trial.working_julia().version == (1, 5, 3)
    assert capsys.readouterr().err == ""
    assert "a new rule of the language" in doctor()["julia"]["reason"]

    monkeypatch.setattr(trial, "try_search", lambda run: None)
    setup(image=False, jump=False)
    assert trial.working_julia().version == (1, 14, 0)


def test_with_no_other_julia_the_error_says_how_the_engine_failed(machine):
    write_program(machine / "bin/julia", version_script("1.14.0", BROKEN))
    with pytest.raises(SetupError, match=r"a new rule of the language.*install Julia 1\.10"):
        trial.working_julia()


def test_a_julia_that_hangs_is_passed_over(machine, monkeypatch):
    monkeypatch.setattr(julia, "install_debian", install_stand_in)
    monkeypatch.setattr(trial, "_PATIENCE_SECONDS", 0.2)
    hang = 'case "$*" in *worker.jl*) exec /bin/sleep 600;; esac'
    write_program(machine / "bin/julia", version_script("1.14.0", hang))
    assert trial.working_julia().version == (1, 5, 3)
    assert "no answer in 0.2 s" in julia.find_julia().reason


def test_ctrl_c_during_the_trial_is_no_verdict(machine, monkeypatch):
    write_program(machine / "bin/julia", version_script("1.14.0"))
    monkeypatch.setattr(worker, "run", lambda *_: {"status": "interrupted", "candidates": []})
    with pytest.raises(KeyboardInterrupt):
        trial.working_julia()
    assert not julia.trial_record(julia.ensure_julia()).exists()


def test_a_julia_on_path_that_runs_the_engine_is_kept(tmp_path, monkeypatch):
    real = julia.ensure_julia()
    loader = [f"{name}={value}" for name, value in real.environment().items() if name[:3] == "LD_"]
    command = shlex.join(["env", *loader, str(real.executable)])
    wrapper = write_program(tmp_path / "bin/julia", f'#!/bin/sh\nexec {command} "$@"\n')
    for name in ("PYSTRECH_JULIA", "PYTHON_JULIAPKG_EXE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PATH", str(wrapper.parent), prepend=os.pathsep)
    monkeypatch.setenv("PYSTRECH_CACHE", str(tmp_path / "cache"))
    kept = trial.working_julia()
    worker.close(trial.plain_launch(kept))
    assert kept.executable == wrapper
    assert list(julia.trial_record(kept).iterdir()) == []


def test_a_hung_probe_is_killed_and_frees_the_lock(machine, monkeypatch):
    write_program(machine / "bin/julia", version_script("1.10.9"))
    monkeypatch.setattr(stack, "_PROBE", ("-c", "import time; time.sleep(600)"))
    monkeypatch.setattr(stack, "_PATIENCE_SECONDS", {"unmet_requirement": 0.2})
    for again in (False, True):
        assert (
            "did not finish in 0.2 s" in stack.check(julia.ensure_julia(), again=again).jump_fault
        )


def test_what_a_probe_prints_is_not_its_verdict(machine, monkeypatch):
    (machine / "sitecustomize.py").write_text("import atexit; atexit.register(print, 'goodbye')")
    monkeypatch.syspath_prepend(machine)
    assert stack._probe("julia", "unmet_requirement", "1.6.7").startswith("1.10.3 - ")
    monkeypatch.setattr(stack, "_PROBE", ("-c", """print('{"value": null}')"""))
    with pytest.raises(SetupError, match="ended early"):
        stack._probe("julia", "solve")


def test_the_probe_of_juliacall_tries_the_threaded_search(monkeypatch):
    def run(request, *_):
        if request["options"].get("threads", 1) > 1:
            raise SetupError("its threads crashed")
        return {"candidates": [{"train_mse": 0.0}]}

    monkeypatch.setattr(embedded, "start", lambda *_: None)
    monkeypatch.setattr(probe.in_process, "run", run)
    with pytest.raises(SetupError, match="its threads crashed"):
        probe.solve("juliacall", "jump", "julia", "project")


WINDOWS = """
import os, platform, sys
from pystrech._cli import main
platform.system = lambda: "Windows"
sys.modules["fcntl"] = None
main()
"""


@pytest.mark.parametrize("command", [["fit", "examples/planets.csv"], ["setup"], ["doctor"]])
def test_windows_is_refused_before_anything_is_installed(machine, repository, command):
    done = subprocess.run(
        [sys.executable, "-c", WINDOWS, *command], cwd=repository, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert "WSL" in done.stdout + done.stderr
    assert done.stderr.count("\n") <= 1
    assert not (machine / "cache").exists()


@pytest.mark.parametrize(
    ("name", "too_old"), [("juliacall", "0.9.30"), ("juliapkg", "0.1.22"), ("pyscipopt", "6.2.1")]
)
def test_the_floors_exclude_what_cannot_work(repository, name, too_old):
    declared = tomllib.loads((repository / "pyproject.toml").read_text())["project"]["dependencies"]
    (requirement,) = [found for found in map(Requirement, declared) if found.name == name]
    assert too_old not in requirement.specifier


@pytest.mark.parametrize(("version", "lowered"), [((1, 5, 3), True), ((1, 10, 9), False)])
def test_a_worker_has_the_debug_level_that_its_packages_were_compiled_for(version, lowered):
    assert ("-g0" in Launch(julia.Julia("julia", version, ""), (), None).command) == lowered


def test_a_slow_start_is_followed_by_one_hint(monkeypatch, capsys):
    request = {"task": "fit", "method": "refit", "X": trial._X, "y": trial._X[:, 0]}
    request["options"] = {"initial": ["*", ["const", 2.0], ["x", 0]]}
    monkeypatch.delenv("PYSTRECH_NO_HINTS")
    monkeypatch.setattr(hint, "_given", threading.Lock())
    for compiled, slow in [(False, 1e6), (True, 1e-9)]:
        monkeypatch.setattr(Launch, "holds_machine_code", compiled)
        monkeypatch.setattr(hint, "_SLOW_SECONDS", slow)
        _engine.run(request)
        assert "took" not in capsys.readouterr().err
    monkeypatch.setattr(Launch, "holds_machine_code", False)
    _engine.run(request)
    _engine.run(request)
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert "to start; `pystrech setup`" in err
