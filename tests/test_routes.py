"""The declared Julia packages, and the choice of route. Nothing here starts the engine."""

import json
import os
import subprocess
import sys
import tomllib

import pytest

from pystrech import InputError
from pystrech._runtime import embedded
from pystrech._runtime.route import choose_route

CHOOSE = """
import sys
from pystrech import SetupError
from pystrech._runtime.route import choose_route, describe_routes
route = choose_route("auto", "auto", needs_scip=True)
print(route.bridge, route.backend, "juliacall" in sys.modules)
print(describe_routes()["backend"]["reason"])
for asked in [("juliacall", "auto"), ("auto", "jump")]:
    try:
        choose_route(*asked, needs_scip=False)
    except SetupError as error:
        print(error)
"""


def test_project_and_juliapkg_declare_the_same_packages(repository):
    project = tomllib.loads((repository / "Project.toml").read_text())
    declared = json.loads((repository / "pystrech" / "juliapkg.json").read_text())
    # Julia's standard libraries are those without a bound.
    bounded = {
        name: {"uuid": project["deps"][name], "version": bound}
        for name, bound in project["compat"].items()
        if name != "julia"
    }
    assert set(bounded) == {"JuMP", "PythonCall", "SCIP"}
    assert declared["packages"] == bounded
    python = tomllib.loads((repository / "pyproject.toml").read_text())["project"]
    assert f"juliacall>={bounded['PythonCall']['version']},<0.10" in python["dependencies"]


@pytest.mark.parametrize("names", [("pipe", "auto"), ("auto", "gurobi")])
def test_an_unknown_route_is_refused(names):
    with pytest.raises(InputError, match=r"must be one of auto, .*'(pipe|gurobi)'"):
        choose_route(*names, needs_scip=True)


@pytest.mark.parametrize("empty_project", [False, True])
def test_auto_falls_back_says_so_once_and_remembers(tmp_path, empty_project):
    from pystrech._runtime.julia import ensure_julia

    julia = ensure_julia()
    environment = {k: v for k, v in julia.environment().items() if "PYTHON_JULIA" not in k}
    environment |= {
        "PYSTRECH_CACHE": str(tmp_path / "cache"),
        "PYSTRECH_JULIA": str(julia.executable),
        "PYSTRECH_OFFLINE": "1",
        "PYTHON_JULIAPKG_PROJECT": str(tmp_path / "project"),
    }
    if empty_project:
        # Naming juliapkg's Julia makes the check go ahead, however old that Julia is.
        environment["PYTHON_JULIAPKG_EXE"] = str(julia.executable)
    first, second = (
        subprocess.run(
            [sys.executable, "-c", CHOOSE], env=environment, capture_output=True, text=True
        )
        for _ in range(2)
    )
    assert first.stderr.count("not juliacall and JuMP") == 1, first.stderr
    assert (second.stderr, second.stdout) == ("", first.stdout)
    route, reason, *errors = first.stdout.splitlines()
    assert route == "worker direct False"
    assert reason.removeprefix("not JuMP: ") in first.stderr
    assert [error.partition(" is unavailable")[0] for error in errors] == [
        "bridge juliacall",
        "backend jump",
    ]
    assert all("pystrech setup" in error for error in errors)


@pytest.mark.parametrize("name", ["torch", "numba"])
def test_an_installed_package_that_clashes_rules_out_juliacall(name, tmp_path, monkeypatch):
    (tmp_path / f"{name}.py").write_text("raise AssertionError('it must not be imported')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(embedded, "is_macos", lambda: False)
    assert "is installed, and can crash" in embedded.hazard()


@pytest.mark.parametrize(
    ("given", "added"),
    [
        ({}, {"PYTHON_JULIACALL_HANDLE_SIGNALS": "yes", "PYTHON_JULIACALL_THREADS": "3"}),
        ({"PYTHON_JULIACALL_THREADS": "2"}, {"PYTHON_JULIACALL_HANDLE_SIGNALS": "yes"}),
        ({"PYTHON_JULIACALL_HANDLE_SIGNALS": "no"}, {"PYTHON_JULIACALL_THREADS": "1"}),
        ({"PYTHON_JULIACALL_HANDLE_SIGNALS": "yes", "JULIA_NUM_THREADS": "8"}, {}),
    ],
)
def test_the_users_threads_and_signals_stand(given, added, tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith(("PYTHON_JULIACALL", "JULIA_NUM"))]:
        monkeypatch.delenv(name)
    for name, value in given.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(embedded, "core_count", lambda: 3)
    options = embedded._start_options("julia", str(tmp_path))
    assert {k: v for k, v in options.items() if k.endswith(("_SIGNALS", "_THREADS"))} == added
