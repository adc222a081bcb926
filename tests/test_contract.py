"""What every bridge and back end must do alike. A route that is missing here is skipped,
unless PYSTRECH_TEST_ALL_ROUTES is set.

Each answer is checked by itself, and against that of the worker with the direct back end.
"""

import os
import signal
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest

import pystrech
from pystrech import InputError, SetupError, _engine
from pystrech._engine import worker
from pystrech._runtime.launch import worker_launch
from pystrech._runtime.route import choose_route

X = np.random.default_rng(3).uniform(1, 3, (6, 2))
NOISE = 1 + 1e-3 * np.random.default_rng(4).standard_normal(6)
RATIO = X[:, 0] / X[:, 1] * NOISE
# No small tree fits this, so a solve goes on until something stops it.
HARD = np.sin(5 * X[:, 0]) + X[:, 1] ** 2.3

CASES = {
    "ratio": ("minlp", RATIO, {"max_depth": 1}),
    "constant": (
        "minlp",
        1.7 * X[:, 1] * NOISE,
        {"max_depth": 1, "formulation": "coz-n", "operators": ["+", "*"]},
    ),
    "integer": ("minlp", 2 / X[:, 0] * NOISE, {"max_depth": 1, "integer_constants": True}),
    "exp": ("minlp", np.exp(X[:, 1]) * NOISE, {"max_depth": 1, "operators": ["+", "exp", "log"]}),
    "strech": (
        "strech",
        X[:, 0] * X[:, 1] + X[:, 0],
        {"operators": ["+", "*"], "max_constants": 0, "initial_depth": 1, "max_depth": 2},
    ),
    "search": ("auto", RATIO, {"work_limit": 20_000, "seed": 1}),
}


@dataclass(frozen=True)
class Via:
    bridge: str
    backend: str

    def require(self):
        try:
            return choose_route(self.bridge, self.backend, needs_scip=True)
        except SetupError as error:
            if self == REFERENCE or os.environ.get("PYSTRECH_TEST_ALL_ROUTES"):
                raise
            pytest.skip(str(error))

    def run(self, request, **hooks):
        self.require()
        reply = _engine.run(request, bridge=self.bridge, backend=self.backend, **hooks)
        assert (reply["bridge"], reply["backend"]) == (self.bridge, self.backend)
        return reply

    def fit(self, method, y, options, **hooks):
        if method != "auto":
            # Without a parameter of SCIP's, the sieve would seldom reach the back end.
            options = {"scip_params": {"display/verblevel": 0}} | options
        request = {"task": "fit", "method": method, "X": X, "y": y, "options": options}
        return self.run(request, **hooks)


REFERENCE = Via("worker", "direct")
IN_PROCESS = Via("juliacall", "direct")


@pytest.fixture(
    scope="module",
    params=["worker-direct", "worker-jump", "juliacall-direct", "juliacall-jump"],
)
def via(request):
    return Via(*request.param.split("-"))


@cache
def solved(via, case):
    method, y, options = CASES[case]
    return via.fit(method, y, {**options, "time_limit": float("inf")})


@cache
def counts(via, **options):
    options["operators"] = options["operators"].split()
    reply = via.run({"task": "describe_model", "X": X, "y": RATIO, "options": options})
    return {name: reply[name] for name in ("variables", "binary", "integer", "constraints")}


def chosen(reply):
    return min(reply["candidates"], key=lambda candidate: (candidate["score"], candidate["size"]))


def least_error(reply):
    return min(candidate["train_mse"] for candidate in reply["candidates"])


def shape(tree):
    """A tree without the values of its constants, and with sums and products in one order."""
    if tree[0] in ("const", "number"):
        return "c"
    if tree[0] == "x":
        return f"x{tree[1] + 1}"
    children = [shape(child) for child in tree[1:]]
    return f"{tree[0]}({','.join(sorted(children) if tree[0] in '+*' else children)})"


@pytest.mark.parametrize("formulation", [f"{a}-{b}" for a in ("imp", "coz") for b in "frsn"])
def test_same_variables_and_constraints(via, formulation):
    options = {"formulation": formulation, "operators": "+ - * / sqrt exp log"}
    options["integer_constants"] = formulation.endswith("s")
    found = counts(via, **options)
    # Three inner nodes take seven operators, and all seven nodes two inputs or a constant.
    assert found["binary"] == 3 * 7 + 7 * 3
    assert found["integer"] == (7 if options["integer_constants"] else 0)
    assert found == counts(REFERENCE, **options)


def test_same_model_file(via, tmp_path):
    """The counts could agree by chance; the rows of the written model cannot."""
    rows = []
    for route in (via, REFERENCE):
        path = tmp_path / f"{len(rows)}.cip"
        route.fit("minlp", RATIO, {"max_depth": 1, "write_model": str(path)})
        lines = path.read_text().splitlines()
        rows.append(sorted(line for line in lines if line.lstrip().startswith("[")))
    assert {"[binary]", "[linear]", "[nonlinear]"} <= {line.split()[0] for line in rows[0]}
    assert rows[0] == rows[1]


@pytest.mark.parametrize(
    ("case", "law"),
    [("ratio", "/(x1,x2)"), ("constant", "*(c,x2)"), ("integer", "/(c,x1)"), ("exp", "exp(x2)")],
)
def test_same_optimum(via, case, law):
    reply, expected = solved(via, case), solved(REFERENCE, case)
    assert reply["status"] == "optimal"
    assert shape(chosen(reply)["tree"]) == law
    assert chosen(reply)["train_mse"] == pytest.approx(chosen(expected)["train_mse"], rel=1e-6)
    assert reply["lower_bound"] == pytest.approx(expected["lower_bound"], rel=0.05, abs=1e-7)


def test_same_strech_result(via):
    reply, expected = solved(via, "strech"), solved(REFERENCE, "strech")
    assert chosen(reply)["train_mse"] < 1e-20
    assert len(reply["trace"]) > 1
    assert reply["status"] == expected["status"]
    assert shape(chosen(reply)["tree"]) == shape(chosen(expected)["tree"])


def test_same_search_result(via):
    reply, expected = solved(via, "search"), solved(REFERENCE, "search")
    assert shape(chosen(reply)["tree"]) == "/(x1,x2)"
    assert chosen(reply)["train_mse"] == pytest.approx(chosen(expected)["train_mse"])


def test_node_limit(via):
    reply = via.fit("minlp", HARD, {"node_limit": 2})
    assert reply["status"] == "node_limit"
    assert 1 <= reply["nodes"] <= 2


@pytest.mark.parametrize("method", ["minlp", "strech"])
def test_time_limit(via, method):
    assert via.fit(method, HARD, {"max_depth": 3, "time_limit": 0.2})["status"] == "time_limit"


def test_infeasible(via):
    # No value of the tree can stay within so small a bound.
    reply = via.fit("minlp", RATIO, {"max_depth": 0, "max_constants": 0, "value_bound": 0.5})
    assert reply["status"] == "infeasible"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"operators": ["+", "gamma"]}, "gamma"),
        ({"formulation": "imp-x"}, "formulation"),
        ({"colour": "red"}, "colour"),
        ({"scip_params": {"no/such": 1}}, "no/such"),
        ({"scip_params": {"limits/gap": -1}}, "limits/gap"),
    ],
)
def test_errors(via, options, cause, capfd):
    with pytest.raises(InputError, match=cause) as caught:
        via.fit("minlp", RATIO, {"max_depth": 1, **options})
    assert "\n" not in str(caught.value)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("how", ["stop", "ctrl-c"])
def test_interruption_inside_scip_keeps_the_best_so_far(via, how):
    stop, events = threading.Event(), []
    act = stop.set if how == "stop" else lambda: os.kill(os.getpid(), signal.SIGINT)
    # From another thread, which can run only if the engine has let go of Python's lock.
    timer = threading.Timer(0.1, act)

    def on_event(event):
        events.append(event)
        if len(events) == 1:
            timer.start()

    try:
        reply = via.fit("minlp", HARD, {"max_depth": 3}, on_event=on_event, stop=stop)
    finally:
        timer.cancel()
    assert reply["status"] == "interrupted"
    assert least_error(reply) <= least_error(events[0])


def test_an_error_in_the_listener_reaches_the_caller_and_spares_the_engine(via):
    def on_event(event):
        raise ZeroDivisionError("from the listener")

    with pytest.raises(ZeroDivisionError, match="from the listener"):
        via.fit("minlp", HARD, {}, on_event=on_event)
    assert via.fit("minlp", RATIO, {"max_depth": 1})["status"] == "optimal"


def test_arrays_in_any_layout(via):
    table = np.arange(1.0, 25.0).reshape(6, 4)
    locked = table.copy()
    locked.flags.writeable = False
    tree = ["/", ["x", 0], ["x", 1]]
    for array in (table, np.asfortranarray(table), table[::-2, 1:], table[:1], locked):
        values = via.run({"task": "evaluate", "tree": tree, "X": array})["values"]
        np.testing.assert_array_equal(values, array[:, 0] / array[:, 1])


def test_fit_reports_its_route(via):
    via.require()
    result = pystrech.fit(
        X, RATIO, method="minlp", max_depth=1, bridge=via.bridge, backend=via.backend
    )
    assert result.expression == "x1/x2"
    assert (result.bridge, result.backend) == (via.bridge, via.backend)


@pytest.mark.parametrize("order", ["C", "F"])
def test_juliacall_copies_no_array(order):
    IN_PROCESS.require()
    from juliacall import Main

    table = np.ones((2000, 2000), order=order)
    request = {"task": "evaluate", "tree": ["x", 7], "X": table}
    IN_PROCESS.run(request)
    before = Main.Base.gc_bytes()
    tracemalloc.start()
    try:
        IN_PROCESS.run(request)
        in_python = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert in_python + Main.Base.gc_bytes() - before < table.nbytes / 10


def test_juliacall_leaves_other_threads_to_workers():
    IN_PROCESS.require()

    def pid():
        return _engine.run({"task": "info"}, bridge="juliacall")["pid"]

    assert pid() == os.getpid()
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(pid).result() != os.getpid()


def test_juliacall_leaves_ctrl_c_to_python():
    IN_PROCESS.require()
    assert not signal.pthread_sigmask(signal.SIG_BLOCK, ()) & {signal.SIGINT, signal.SIGTERM}
    with pytest.raises(KeyboardInterrupt):  # noqa: PT012
        os.kill(os.getpid(), signal.SIGINT)
        threading.Event().wait(10)


def test_juliacall_leaves_a_pipe_blocking():
    IN_PROCESS.require()
    script = (
        "import os; from pystrech import _engine\n"
        "_engine.run({'task': 'info'}, bridge='juliacall')\n"
        "print([os.get_blocking(descriptor) for descriptor in range(3)])"
    )
    done = subprocess.run([sys.executable, "-c", script], input="", capture_output=True, text=True)
    assert done.stdout == "[True, True, True]\n", done.stderr


def test_jump_is_compiled_before_the_clock_starts(tmp_path):
    """After a first plain solve, other kinds of constraint compile nothing of JuMP's."""
    launch = worker_launch(Via("worker", "jump").require(), needs_scip=True)
    trace = tmp_path / "trace.jl"
    launch = replace(launch, arguments=(f"--trace-compile={trace}", *launch.arguments))

    def compiled(**options):
        options |= {"backend": "jump", "max_depth": 1, "node_limit": 5}
        options["scip_params"] = {"display/verblevel": 0}
        request = {"task": "fit", "method": "minlp", "X": X, "y": RATIO, "options": options}
        worker.run(request, None, None, launch)
        lines = trace.read_text().splitlines()
        return [line for line in lines if "JuMP." in line or "MathOptInterface." in line]

    try:
        first = compiled(operators=["+", "*"])
        assert first
        assert compiled(operators=["+", "exp", "log", "sin"], integer_constants=True) == first
    finally:
        worker.close(launch)


def test_the_jump_model_for_julia_users(repository):
    route = Via("worker", "jump").require()
    script = repository / "tests" / "julia" / "jump_model.jl"
    command = [route.julia, "--startup-file=no", f"--project={route.project}", script]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
