"""The life of worker processes: reuse, interrupts, crashes, forks and a parent's death."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from pystrech import EngineError, InputError, _engine
from pystrech._engine import process, worker
from pystrech._runtime.julia import ensure_julia
from pystrech._runtime.launch import Launch
from pystrech._runtime.settings import SOURCE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@pytest.fixture(scope="module")
def launch():
    engine = Path(__file__).parent / "julia" / "scripted_engine.jl"
    arguments = ("--compile=min", "-O0", f"--load={engine}", str(SOURCE / "bridge/worker.jl"))
    launch = Launch(ensure_julia(), (*arguments, "direct"), None)
    yield launch
    worker.close(launch)


@pytest.fixture
def ask(launch):
    def ask(act="echo", on_event=None, stop=None, **more):
        return worker.run({"act": act, **more}, on_event, stop, launch)

    return ask


@pytest.fixture
def start_python(launch, tmp_path):
    """Start a script, as a terminal would, that has `ask(act)` and prints each event's pid."""
    (tmp_path / "launch").write_bytes(pickle.dumps(launch))
    prelude = f"""
import os, pickle, sys, time
from pystrech._engine import worker
launch = pickle.load(open({str(tmp_path / "launch")!r}, "rb"))
def ask(act, **more):
    show = lambda event: print(event["pid"], flush=True)
    return worker.run(dict(act=act, **more), show, None, launch)
"""
    started = []

    def start(script):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        command = [sys.executable, "-c", prelude + script]
        started.append(subprocess.Popen(command, text=True, start_new_session=True, **pipes))
        return started[-1]

    yield start
    for python in started:
        python.kill()
        python.communicate()


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.01)
    return condition()


def is_gone(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("Z")
    except OSError:
        return True


def test_values_cross_both_ways_unchanged(ask):
    value = [None, True, -(2**63), float("inf"), '$(exit()) "Δ\0', {"tree": ["x", 0]}]
    table = np.random.default_rng(0).normal(size=(100_000, 3))
    reply = ask(value=value, table=table)
    assert repr(reply["value"]) == repr(value)
    np.testing.assert_array_equal(reply["table"], table)


def test_stray_output_reaches_neither_the_protocol_nor_the_user(ask, capfd):
    assert ask("chatter")["status"] == "done"
    assert capfd.readouterr() == ("", "")


def test_a_verbose_worker_is_heard_and_leaves_standard_error_blocking(start_python, monkeypatch):
    monkeypatch.setenv("PYSTRECH_VERBOSE", "1")
    python = start_python("ask('chatter'); print(os.get_blocking(2))")
    out, err = python.communicate()
    assert out.endswith("True\n")
    assert "noise" * 1000 in err


def test_concurrent_calls_get_a_worker_each_which_outlives_its_thread(ask):
    both, stop = threading.Barrier(2, action=lambda: stop.set()), threading.Event()
    with ThreadPoolExecutor(2) as threads:
        calls = [threads.submit(ask, "work", lambda _: both.wait(60), stop) for _ in range(2)]
    assert [call.result()["status"] for call in calls] == ["interrupted"] * 2
    pids = {call.result()["pid"] for call in calls}
    assert len(pids) == 2
    reply = ask()
    assert (reply["pid"] in pids, reply["status"]) == (True, "done")


def test_a_spare_worker_retires_but_the_last_one_stays(ask, launch, monkeypatch):
    worker.close(launch)
    monkeypatch.setattr(process, "_IDLE_SECONDS", 0.05)
    inner = []
    outer = ask(on_event=lambda _: inner.append(ask()))
    assert eventually(lambda: is_gone(inner[0]["pid"]))
    assert ask()["pid"] == outer["pid"]


def test_a_late_interrupt_does_not_reach_the_next_call(ask):
    pid = ask()["pid"]
    worker._idle[-1].interrupt()
    reply = ask()
    assert (reply["pid"], reply["status"]) == (pid, "done")


def test_a_worker_that_ignores_an_interrupt_is_killed(ask):
    pids = []

    def press_control_c(event):
        pids.append(event["pid"])
        raise KeyboardInterrupt

    with pytest.raises(EngineError, match="interrupted") as raised:
        ask("hang", press_control_c)
    assert isinstance(raised.value.__cause__, KeyboardInterrupt)
    assert eventually(lambda: is_gone(pids[0]))


def test_an_error_in_the_listener_is_passed_on_and_spares_the_worker(ask):
    pid = ask()["pid"]
    with pytest.raises(ZeroDivisionError):
        ask("work", lambda event: 1 / 0)
    assert ask()["pid"] == pid


def test_after_a_worker_dies_the_next_call_works(ask):
    with pytest.raises(EngineError, match=r"exited with code 1: ERROR.*a scripted fault"):
        ask("crash")
    with pytest.raises(EngineError, match="signal 9"):
        ask("work", lambda event: os.kill(event["pid"], signal.SIGKILL))
    idle = ask()["pid"]
    os.kill(idle, signal.SIGKILL)
    assert ask()["pid"] != idle


def test_a_julia_that_cannot_start_is_an_error(launch):
    broken = Launch(launch.julia, launch.arguments, None, image=Path("/absent/engine.so"))
    with pytest.raises(EngineError, match="if its system image is damaged, delete /absent"):
        worker.run({"act": "echo", "table": np.zeros(100_000)}, None, None, broken)


def test_control_c_at_a_terminal_returns_a_reply_and_exit_ends_the_worker(start_python):
    python = start_python("print(ask('work')['status']); print(ask('echo')['status'])")
    pid = int(python.stdout.readline())
    os.killpg(python.pid, signal.SIGINT)
    assert python.communicate() == (f"interrupted\n{pid}\ndone\n", "")
    assert eventually(lambda: is_gone(pid))


def test_control_c_during_start_up_is_passed_on(start_python, tmp_path):
    file = tmp_path / "pid"
    python = start_python(f"""
try:
    ask("compile forever", file={str(file)!r})
except KeyboardInterrupt:
    print("interrupted", flush=True)
    input()
""")
    assert eventually(lambda: file.exists() and file.read_text())
    os.killpg(python.pid, signal.SIGINT)
    assert python.stdout.readline() == "interrupted\n"
    assert eventually(lambda: is_gone(int(file.read_text())))
    assert python.communicate("\n") == ("", "")


def test_a_busy_worker_ends_when_its_parent_is_killed(start_python):
    python = start_python("ask('hang')")
    pid = int(python.stdout.readline())
    python.kill()
    assert eventually(lambda: is_gone(pid))


def test_a_daemon_without_standard_streams_can_use_a_worker(start_python):
    python = start_python("""
os.closerange(0, 3)
os._exit(7 if worker.run({"act": "chatter"}, None, None, launch)["status"] == "done" else 1)
""")
    assert python.wait() == 7


def test_a_fork_gets_its_own_worker_and_leaves_its_parents_alone(start_python):
    python = start_python("""
ask("echo")
if os.fork() == 0:
    ask("echo")
    sys.exit()
assert os.wait()[1] == 0
ask("echo")
""")
    before, in_fork, after = map(int, python.communicate()[0].split())
    assert before == after != in_fork
    assert eventually(lambda: is_gone(in_fork))


def test_the_real_engine_evaluates_refuses_and_stops():
    run = _engine.run
    X = np.random.default_rng(0).uniform(1, 2, (1_000_000, 2))
    request = {"task": "evaluate", "tree": ["/", ["x", 0], ["x", 1]], "X": X}
    np.testing.assert_array_equal(run(request, bridge="worker")["values"], X[:, 0] / X[:, 1])
    with pytest.raises(InputError, match="uses column 2 of 1"):
        run({**request, "X": X[:5, :1]}, bridge="worker")

    stop = threading.Event()
    fit = {"task": "fit", "method": "auto", "X": X[:30], "y": np.sin(1e4 * X[:30, 0])}
    reply = run(fit, on_event=lambda event: stop.set(), stop=stop, bridge="worker")
    assert (reply["status"], reply["bridge"]) == ("interrupted", "worker")
    assert reply["candidates"]
