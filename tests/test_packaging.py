"""Installed outside the checkout, the package carries its Julia files and runs."""

import os
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import distributions

import pytest

import pystrech

SCRIPT = """
import pystrech
from pystrech._runtime.settings import PROJECT, SOURCE
print(pystrech.refit("2.0*x1", [[1.0], [2.0], [4.0]], [3.0, 6.0, 12.0]).predict([[10.0]])[0])
print(SOURCE, PROJECT, sep="\\n")
"""


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def project(repository, tmp_path):
    """A copy of what a build reads, which is gone again before the package is run."""
    copy = tmp_path / "project"
    for name in ("pystrech", "julia_src"):
        shutil.copytree(repository / name, copy / name, ignore=shutil.ignore_patterns("*.pyc"))
    for name in ("pyproject.toml", "Project.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(repository / name, copy)
    return copy


def as_wheel(project):
    # By way of the source distribution, so that this is checked too.
    run(sys.executable, "-m", "build", "--no-isolation", project)
    return next((project / "dist").glob("*.whl"))


def as_git_url(project):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    git = ("git", "-C", project, "-c", "user.name=test", "-c", "user.email=test@localhost")
    run(*git, "init")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "--message", "Test")
    return f"git+{project.as_uri()}"


@pytest.mark.parametrize("pack", [as_wheel, as_git_url])
def test_an_installed_copy_runs(pack, project, repository, tmp_path):
    site = tmp_path / "site"
    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--no-compile")
    run(sys.executable, "-m", "pip", "install", *offline, "--target", site, pack(project))
    shutil.rmtree(project)

    package = site / "pystrech"
    assert files(package / "julia_src") == files(repository / "julia_src")
    assert (package / "Project.toml").is_file()
    assert (package / "juliapkg.json").is_file()
    assert [found.version for found in distributions(path=[str(site)])] == [pystrech.__version__]
    outside = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}}
    assert "doctor" in run(sys.executable, site / "bin" / "pystrech", "--help", **outside)
    prediction, *paths = run(sys.executable, "-c", SCRIPT, **outside).splitlines()
    assert float(prediction) == pytest.approx(30)
    assert paths == [str(package / "julia_src"), str(package / "Project.toml")]


def test_both_languages_state_the_same_version(repository):
    julia = tomllib.loads((repository / "Project.toml").read_text())
    assert julia["version"] == pystrech.__version__
