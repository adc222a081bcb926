"""The paper's portfolio: several set-ups, run side by side within one time limit."""

import math
import threading
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent import futures
from typing import Any

from pystrech._asking.knowledge import OF_DATA, OF_FORMULAS
from pystrech._asking.outcome import Reply
from pystrech._asking.pooling import merge_request, most_accurate, pool
from pystrech._asking.run import Listener, run_request
from pystrech._checks import refusal
from pystrech._errors import EngineError, InputError, PystrechError

_DEFAULT_DEPTH = {"minlp": 2, "strech": 3}
_POLL_SECONDS = 0.05
# How long a portfolio that was cut short waits for an engine to merge its fronts.
_MERGE_SECONDS = 2.0
_NOT_RUN: Reply = {"candidates": [], "seconds": 0.0, "status": "interrupted"}


def choose_setups(portfolio: Any, method: str, given: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return what each set-up changes in the ``given`` options."""
    if portfolio is True:
        if method not in _DEFAULT_DEPTH:
            raise InputError("the standard portfolio is for methods 'minlp' and 'strech'")
        setups = _standard_setups(method, given)
    elif (
        isinstance(portfolio, Sequence)
        and portfolio
        and all(isinstance(setup, Mapping) for setup in portfolio)
    ):
        setups = [dict(setup) for setup in portfolio]
    else:
        raise refusal("portfolio", "True, False or a list of dicts of options", portfolio)
    for shared in ("time_limit", "functions", *OF_DATA, *OF_FORMULAS):
        if any(shared in setup for setup in setups):
            raise InputError(f"a portfolio's set-ups share the {shared}; none can have its own")
    if "write_model" in given:
        raise InputError("write_model takes one model, but a portfolio has one for each set-up")
    return setups


def _standard_setups(method: str, given: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Vary what the paper varies, but never an option that the user has set."""
    depth = given.get("max_depth")
    other_depth = _DEFAULT_DEPTH[method] + 1 if depth is None else depth - 1
    fixed = set(given) - ({"max_depth"} if "nodes" not in given and other_depth > 0 else set())
    if "nodes" in given:
        fixed.add("max_depth")
    variations: list[dict[str, Any]] = [
        {},
        {"integer_constants": True, "constant_bounds": (-10, 10)},
        {"formulation": "imp-r", "constant_bounds": (-100, 100)},
        {"formulation": "imp-s", "integer_constants": True},
        {"formulation": "imp-n", "constant_bounds": (-10, 10)},
        {"max_depth": other_depth},
    ]
    setups = [{k: v for k, v in setup.items() if k not in fixed} for setup in variations]
    return [setup for position, setup in enumerate(setups) if setup not in setups[:position]]


class Portfolio:
    """Runs requests in ``lanes`` threads, each of which waits on one engine at a time.

    The time limit is every lane's budget of engine time. A lane shares what it has left
    among the set-ups that it can still expect, so time that one saves goes to the next.
    With ``favour_first``, and lanes to spare, the first set-up shares its lane with none.
    """

    def __init__(
        self,
        requests: Sequence[dict[str, Any]],
        labels: Sequence[str],
        lanes: int,
        route: Mapping[str, str],
        executor: Any,
        favour_first: bool,
    ) -> None:
        if route["bridge"] == "juliacall":
            raise InputError("a portfolio or an executor needs the worker bridge, not juliacall")
        if executor is not None and not hasattr(executor, "submit"):
            raise refusal("executor", "a concurrent.futures executor or a Dask client", executor)
        if hasattr(executor, "get_executor"):
            # Dask would otherwise merge equal set-ups of different fits into one task.
            executor = executor.get_executor(pure=False)
        self.requests, self.labels, self.executor = requests, labels, executor
        self.lanes = min(lanes, len(requests))
        self.reserved = int(favour_first and self.lanes > 1)
        self.route = {**route, "bridge": "worker"}
        self.stop = threading.Event()
        self.lock = threading.Lock()
        self.waiting = list(range(len(requests)))
        self.replies: list[Reply] = [{"candidates": [], "seconds": 0.0} for _ in requests]
        self.errors: dict[int, PystrechError] = {}
        self.spent = [0.0] * self.lanes
        self.seconds = 0.0
        self.changed = threading.Event()

    def run(self, listener: Listener | None) -> Reply:
        """Return the pooled reply. The listener is called in this thread."""
        with futures.ThreadPoolExecutor(self.lanes, "pystrech-portfolio") as threads:
            lanes = []
            try:
                lanes = [threads.submit(self._work, lane) for lane in range(self.lanes)]
                while futures.wait(lanes, _POLL_SECONDS).not_done:
                    self._tell(listener)
            except KeyboardInterrupt:
                pass
            finally:
                self.stop.set()
        for lane in lanes:
            lane.result()
        replies = [{"status": "interrupted", **reply} for reply in self.replies]
        pooled = pool(replies, self.labels, self.seconds, self._merge(replies))
        if self.errors and not pooled["candidates"] and pooled["status"] != "interrupted":
            raise self.errors[min(self.errors)]
        return pooled

    def _merge(self, replies: Sequence[Reply]) -> Reply | None:
        """Ask for the joint front, if there is more than one and an engine answers in time."""
        if sum(bool(reply["candidates"]) for reply in replies) < 2:
            return None
        # The set-ups' own method and options lead to one of their workers, which is warm.
        like = {key: self.requests[0][key] for key in ("method", "options")}
        stop = threading.Event()
        deadline = threading.Timer(_MERGE_SECONDS, stop.set)
        try:
            if any(reply["status"] in ("interrupted", "engine_failed") for reply in replies):
                deadline.start()
            merged = self._ask(like | merge_request(replies), None, stop)
        except KeyboardInterrupt:
            return None
        except PystrechError as error:
            message = f"the set-ups were not merged ({error}); the most accurate stands for all"
            warnings.warn(message, RuntimeWarning, stacklevel=4)
            return None
        finally:
            deadline.cancel()
        return merged if "front" in merged else None

    def _tell(self, listener: Listener | None) -> None:
        if listener and self.changed.is_set():
            self.changed.clear()
            if (leader := most_accurate(self.replies))["candidates"]:
                front = {key: leader[key] for key in ("candidates", "chosen")}
                listener({"seconds": self.seconds, **front})

    def _work(self, lane: int) -> None:
        while not self.stop.is_set():
            with self.lock:
                if not self.waiting:
                    return
                rounds = math.ceil(len(self.waiting) / (self.lanes - self.reserved))
                index = self.waiting.pop(0)
                rounds = 1 if index < self.reserved else rounds
            request = self.requests[index]
            left = request["options"]["time_limit"] - self.spent[lane]
            options = {**request["options"], "time_limit": max(left / rounds, 1e-3)}

            def note(reply: Reply, index: int = index) -> None:
                with self.lock:
                    self.replies[index] = reply
                    self.seconds = max(self.seconds, self.spent[lane] + reply["seconds"])
                self.changed.set()

            began = time.monotonic()
            reply = self._attempt(index, {**request, "options": options}, note)
            if reply["status"] == "engine_failed":
                # A lost engine cannot say how long it ran after its last event.
                waited = min(time.monotonic() - began, options["time_limit"])
                reply["seconds"] = max(reply["seconds"], waited)
            note(reply)
            self.spent[lane] += reply["seconds"]
            if index == 0:
                self.reserved = 0

    def _attempt(self, index: int, request: dict[str, Any], note: Callable[[Reply], None]) -> Reply:
        try:
            return self._ask(request, note, self.stop)
        except PystrechError as error:
            self.errors[index] = error
            return {**self.replies[index], "status": "engine_failed", "error": str(error)}

    def _ask(
        self, request: dict[str, Any], listener: Listener | None, stop: threading.Event
    ) -> Reply:
        if self.executor is None:
            return run_request(request, self.route, listener, stop)
        try:
            future = self.executor.submit(run_request, request, self.route)
            while not future.done():
                if stop.wait(_POLL_SECONDS):
                    future.cancel()
                    return dict(_NOT_RUN)
            reply: Reply = future.result()
        except KeyboardInterrupt:  # Ctrl-C reaches the processes of a local pool too.
            return dict(_NOT_RUN)
        except PystrechError:
            raise
        except Exception as error:  # Each executor has its own errors for a lost worker.
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            raise EngineError(f"the executor failed ({cause:.300})") from error
        return reply
