"""Runs the engine's own tests, in tests/julia, on the Julia that pystrech would use."""

import subprocess

from pystrech._runtime.julia import ensure_julia
from pystrech._runtime.launch import Launch
from pystrech._runtime.scip import find_libscip


def test_julia_suite(repository):
    suite = repository / "tests" / "julia" / "runtests.jl"
    launch = Launch(ensure_julia(), ("--threads=2", str(suite)), find_libscip())
    done = subprocess.run(
        launch.command, env=launch.environment(), capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout[-20_000:] + done.stderr[-5_000:]
    assert "Test Summary" in done.stdout
