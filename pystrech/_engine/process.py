"""One `julia` process on a pair of pipes, and the thread that attends it.

That thread starts the process and does all of the reading and writing. So Ctrl-C, which Python
raises in the main thread, can never tear a message; and Linux, which signals a child when the
*thread* that started it ends, does so only when Python itself ends.

Each message is framed by its length in 8 bytes. An empty frame asks a busy worker to stop.
"""

import fcntl
import os
import queue
import subprocess
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import IO

from pystrech._engine.messages import Message
from pystrech._engine.wire import Part, decode
from pystrech._runtime.launch import Launch
from pystrech._runtime.settings import is_set
from pystrech._runtime.tools import describe_failure, kill_group

_IDLE_SECONDS = 300
_LOG_TAIL_BYTES = 20_000

# Held while descriptors open or close, so that a fork finds each one either listed or absent.
_descriptors_lock = threading.RLock()
_living: set["Process"] = set()


@dataclass
class Call:
    """A request in flight. The attending thread fills it in, and then sets `changed`."""

    request: list[Part]
    started: bool = False
    delay: float = 0.0
    # Each event holds the whole front, so a slow listener may skip to the newest.
    events: deque[Message] = field(default_factory=lambda: deque(maxlen=1))
    answer: Message | None = None
    failure: str | None = None
    changed: threading.Event = field(default_factory=threading.Event)

    @property
    def finished(self) -> bool:
        return self.answer is not None or self.failure is not None


class Process:
    """A worker that serves one call at a time, and reports to `on_idle` when long unused."""

    def __init__(self, launch: Launch, on_idle: Callable[["Process"], None]) -> None:
        self.launch = launch
        self.ended = False
        self._on_idle = on_idle
        self._calls: queue.SimpleQueue[Call | None] = queue.SimpleQueue()
        self._child: subprocess.Popen[bytes] | None = None
        self._descriptors: list[int] = []
        self._thread = threading.Thread(target=self._attend, name="pystrech-worker", daemon=True)

    def submit(self, call: Call) -> None:
        """Send a request without waiting. The first one starts the process."""
        self._calls.put(call)
        if self._thread.ident is None:
            self._thread.start()

    def interrupt(self) -> None:
        """Ask a call that has started to return what it has."""
        with _descriptors_lock, suppress(BrokenPipeError):
            if not self.ended:
                self._write([])

    def kill(self) -> None:
        """End the process at once, whatever it is doing."""
        with _descriptors_lock:
            if self._child is not None and not self.ended:
                kill_group(self._child.pid)
            self.ended = True
        self._calls.put(None)
        if self._thread.is_alive() and self._thread is not threading.current_thread():
            self._thread.join(0.5)

    def _attend(self) -> None:
        call = self._next_call()
        trouble = None
        try:
            self._start()
            while call is not None:
                self._exchange(call)
                call = self._next_call()
        except (EOFError, BrokenPipeError):
            pass
        except Exception as error:
            trouble = f"could not be run: {error}"
        ending = self._reap()
        if call is not None:
            call.failure = trouble or ending
            call.changed.set()

    def _next_call(self) -> Call | None:
        while True:
            try:
                return self._calls.get(timeout=_IDLE_SECONDS)
            except queue.Empty:
                self._on_idle(self)

    def _start(self) -> None:
        with _descriptors_lock:
            if self.ended:
                raise EOFError
            _living.add(self)
            with tempfile.TemporaryFile() as log:
                self._log = _raised(os.dup(log.fileno()))
            their_input, self._requests = map(_raised, os.pipe())
            self._replies, their_output = map(_raised, os.pipe())
            self._descriptors = [self._log, self._requests, self._replies]
            try:
                self._child = subprocess.Popen(
                    [*self.launch.command, str(their_input), str(their_output)],
                    env=self.launch.environment(),
                    pass_fds=(their_input, their_output),
                    stdin=subprocess.DEVNULL,
                    # Whatever SCIP or Julia prints stays out of the pipes and of our output.
                    stdout=subprocess.PIPE if is_set("PYSTRECH_VERBOSE") else self._log,
                    stderr=subprocess.STDOUT,
                    # A terminal sends Ctrl-C to its whole foreground group.
                    start_new_session=True,
                )
            finally:
                os.close(their_input)
                os.close(their_output)
        if self._child.stdout is not None:
            threading.Thread(target=_relay, args=[self._child.stdout], daemon=True).start()

    def _exchange(self, call: Call) -> None:
        sent = time.monotonic()
        self._write(call.request)
        call.request = []
        while not call.finished:
            message = decode(self._read(int.from_bytes(self._read(8), "little")))
            if message["kind"] == "started":
                call.started, call.delay = True, time.monotonic() - sent
            elif message["kind"] == "event":
                call.events.append(message["value"])
            else:
                call.answer = message
            call.changed.set()

    def _write(self, parts: list[Part]) -> None:
        for part in [sum(map(len, parts)).to_bytes(8, "little"), *parts]:
            rest = memoryview(part)
            while rest:
                rest = rest[os.write(self._requests, rest) :]

    def _read(self, size: int) -> bytearray:
        data = bytearray(size)
        rest = memoryview(data)
        while rest:
            count = os.readv(self._replies, [rest])
            if count == 0:
                raise EOFError
            rest = rest[count:]
        return data

    def _reap(self) -> str:
        """Release everything, and say how the process ended."""
        ending = "was stopped before it started"
        with _descriptors_lock:
            self.ended = True
        if self._child is not None:
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(1)
            kill_group(self._child.pid)
            start = max(0, os.fstat(self._log).st_size - _LOG_TAIL_BYTES)
            tail = os.pread(self._log, _LOG_TAIL_BYTES, start).decode(errors="replace")
            ending = describe_failure(self._child.wait(), tail)
        with _descriptors_lock:
            self._close()
        return ending

    def _close(self) -> None:
        while self._descriptors:
            os.close(self._descriptors.pop())
        _living.discard(self)

    def disown(self) -> None:
        """Let go of a worker that belongs to the process from which this one was forked."""
        self.ended = True
        if self._child is not None:
            self._child.returncode = 0
        self._close()


def _relay(output: IO[bytes]) -> None:
    """Copy a worker's output to standard error. Given that, Julia would make it non-blocking."""
    with output:
        while chunk := os.read(output.fileno(), 65_536):
            with suppress(OSError):
                while chunk:
                    chunk = chunk[os.write(2, chunk) :]


def _raised(descriptor: int) -> int:
    """Move a descriptor above the standard streams, whose numbers are free in a daemon."""
    try:
        return fcntl.fcntl(descriptor, fcntl.F_DUPFD_CLOEXEC, 3)
    finally:
        os.close(descriptor)


def kill_all() -> None:
    """End every worker of this process."""
    for process in list(_living):
        process.kill()


def _disown_all() -> None:
    global _descriptors_lock
    _descriptors_lock = threading.RLock()
    for process in list(_living):
        process.disown()


os.register_at_fork(
    before=lambda: _descriptors_lock.acquire(),
    after_in_parent=lambda: _descriptors_lock.release(),
    after_in_child=_disown_all,
)
