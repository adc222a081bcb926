"""The command as a real process: terminals, pipes, signals. Each fit pays a cold start."""

import json
import os
import pty
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import numpy as np
import psutil
import pytest
from command_line import write_table
from formulas import result_of

import pystrech
from pystrech._cli import execute

COMMAND = [sys.executable, "-m", "pystrech"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def run(*arguments, **keywords):
    return subprocess.run([*COMMAND, *map(str, arguments)], **PIPES, **keywords)


@contextmanager
def started(*arguments, **keywords):
    """Start the command in a process group of its own, as a shell does."""
    with subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        **(keywords or PIPES),
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None, process.communicate()
        time.sleep(0.05)


@pytest.fixture
def hard(tmp_path):
    """A table on which SCIP makes some progress at once, and then works for hours."""
    a, b, c, noise = np.random.default_rng(0).uniform(1, 5, (4, 12))
    return write_table(tmp_path / "hard.csv", {"a": a, "b": b, "c": c, "y": a * b + noise / 9})


def test_a_terminal_shows_progress_and_then_keplers_law(repository, tmp_path):
    ours, theirs = pty.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "100", "PYTHONUTF8": "1"}
    arguments = ["fit", repository / "examples" / "planets.csv", "-o", tmp_path / "model.json"]
    with started(*arguments, **streams, env=environment) as process:
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # Linux ends a terminal's output with an error.
            while chunk := os.read(ours, 4096):
                shown += chunk
        os.close(ours)
        assert process.wait() == 0, shown
    assert shown.rindex(b"\x1b[?25h") > shown.rindex(b"\x1b[?25l"), "the cursor stays hidden"
    text = re.sub(r"\x1b\[[0-9;?]*[A-Za-z]", "", shown.decode())
    progress, _, final = text.partition("Verdict: ")
    assert "left out column 'planet' (text)" in progress
    assert re.search(r"Searching.*\n  period = ", progress)
    assert re.search(r"\nperiod = .*distance.*\n", final)
    assert final.startswith("law.")
    ceres = pystrech.load(tmp_path / "model.json").predict({"distance": [2.77]})
    assert ceres == pytest.approx([2.77**1.5], rel=2e-3)


def test_a_pipe_gets_one_json_object_and_nothing_else():
    table = "Δt;x2;x1;y\n" + "".join(f"{t},5;{t * t % 7};{t % 3};{2 * t + 1}\n" for t in range(12))
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "fit", "-", "--json"],
        input=table.encode("utf-16"),
        capture_output=True,
        env={**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
    )
    lines = done.stderr.decode().splitlines()
    said = [line for line in lines if not line.startswith("import time:")]
    assert (done.returncode, said) == (0, [])
    result = json.loads(done.stdout)
    assert (result["feature_names"], result["train_mse"]) == (["Δt", "x2", "x1"], 0)
    assert {"expression", "status", "lower_bound", "seconds", "front"} <= set(result)
    imported = {line.rpartition("|")[2].strip() for line in lines}
    assert "numpy" in imported
    assert not imported & {"pandas", "matplotlib", "sympy", "sklearn", "scipy", "openpyxl"}


def test_ctrl_c_inside_scip_gives_the_best_so_far(hard, tmp_path):
    model = tmp_path / "model.json"
    flags = ["--method", "minlp", "--max-depth", 3, "--time-limit", 300, "--json", "-o", model]
    with started("fit", hard, *flags) as process:
        wait_for(model.exists, process)
        time.sleep(2)
        os.killpg(process.pid, signal.SIGINT)
        out, err = process.communicate(timeout=15)  # A net; the run would take minutes more.
    assert (process.returncode, err) == (0, "")
    result, saved = json.loads(out), pystrech.load(model)
    assert result["status"] == saved.status == "interrupted"
    assert result["expression"] == saved.expression


def test_a_killed_run_leaves_its_model_and_goes_on_from_it(hard, tmp_path, capsys):
    model = tmp_path / "model.json"
    flags = ["--method", "strech", "--time-limit", 300, "--bridge", "worker", "-o", model]
    with started("fit", hard, *flags) as process:
        wait_for(lambda: model.exists() and pystrech.load(model).size > 1, process)
        workers = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    assert workers
    deadline = time.monotonic() + 15
    for worker in workers:
        with suppress(psutil.NoSuchProcess):
            while worker.status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline, "the worker outlived its parent"
                time.sleep(0.05)
    saved = pystrech.load(model)
    assert saved.status == "running"

    # With no time to search, only the start can give so low an error.
    again = ["fit", hard, "--method", "strech", "--time-limit", 0.001, "--initial", model]
    assert execute([*map(str, again), "--json", "-o", str(model)]) == 0
    assert json.loads(capsys.readouterr().out)["train_mse"] <= saved.train_mse * (1 + 1e-9)


def test_ctrl_c_before_any_result(tmp_path):
    os.mkfifo(tmp_path / "slow.csv")
    with started("fit", tmp_path / "slow.csv") as process, (tmp_path / "slow.csv").open("w"):
        os.killpg(process.pid, signal.SIGINT)
        out, err = process.communicate()
    assert (process.returncode, out, err) == (
        130,
        "",
        "error: interrupted before there was a result\n",
    )


def test_bad_input_is_one_line_and_exit_code_2():
    done = run("fit", "-", "--json", input="x,y\n1,2\n2,NaN\n")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("error: standard input: row 3, column 'y'")
    assert done.stderr.count("\n") == 1


def test_predict_needs_no_julia_and_minds_no_closed_pipe(tmp_path):
    x = np.arange(50_000.0)
    result_of({"x": x}, {"y": x / 3}, "x/3").save(tmp_path / "model.json")
    data = write_table(tmp_path / "new.csv", {"x": x})
    environment = {**os.environ, "PATH": "", "PYSTRECH_CACHE": str(tmp_path / "cache")}
    with started("predict", tmp_path / "model.json", data, **PIPES, env=environment) as process:
        assert [process.stdout.readline(), process.stdout.readline()] == ["y\n", "0.0\n"]
        process.stdout.close()
        assert process.stderr.read() == ""
    assert not (tmp_path / "cache").exists()


def test_a_report_is_written_though_the_pipe_is_closed(tmp_path):
    x = np.arange(1.0, 9.0)
    data = write_table(tmp_path / "line.csv", {"x": x, "y": x / 3})
    with started("refit", "a*x", data, "--report", tmp_path / "fit.html", **PIPES) as process:
        process.stdout.close()
        process.wait()
    assert "<html" in (tmp_path / "fit.html").read_text()


def test_version_and_help(capsys):
    assert run("--version").stdout == f"pystrech {pystrech.__version__}\n"
    commands = ["fit", "predict", "show", "refit", "run", "reproduce", "setup", "doctor"]
    assert execute([]) == 0
    overview = capsys.readouterr().out
    for command in commands:
        assert command in overview
        assert execute([command, "--help"]) == 0
        assert f"pystrech {command}" in re.sub(r"\x1b\[[0-9;]*m", "", capsys.readouterr().out)
    assert execute(["fitt"]) == 2
    assert "'fit'" in capsys.readouterr().err


def test_doctor_and_setup(capsys, tmp_path):
    assert execute(["doctor", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert execute(["setup", "--no-image"]) == 0
    text = capsys.readouterr().out
    for part in ("julia", "bridge", "backend", "scip"):
        assert re.search(rf"{part} +{re.escape(report[part]['value'])}", text)
    broken = run("doctor", env={**os.environ, "PYSTRECH_JULIA": str(tmp_path / "absent")})
    assert broken.returncode == 1
    assert "PYSTRECH_JULIA" in broken.stdout
