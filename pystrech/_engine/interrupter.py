"""A thread that stops SCIP in this process during the long steps in which it calls nobody back."""

import ctypes
import os
import selectors
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

_POLL_SECONDS = 0.05
_INTERRUPT = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)


@dataclass
class Solving:
    """While SCIP solves, `instances` holds the addresses of SCIPinterruptSolve and its argument.

    Julia changes the list under `lock`, and frees an instance only after that.
    """

    instances: list[tuple[int, int]] = field(default_factory=list)
    lock: threading.Lock = field(default_factory=threading.Lock)


@contextmanager
def interrupting(stop: threading.Event | None) -> Iterator[Solving]:
    """Interrupt whatever is being solved on Ctrl-C or `stop`. For the main thread only."""
    solving, done = Solving(), threading.Event()
    # Python's handlers wait for the main thread, but a signal's number reaches this pipe at once.
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    previous = signal.set_wakeup_fd(writer, warn_on_full_buffer=False)

    def watch() -> None:
        wanted = False
        selector = selectors.PollSelector()
        selector.register(reader, selectors.EVENT_READ)
        while not done.is_set():
            if selector.select(_POLL_SECONDS):
                signals = os.read(reader, 256)
                wanted |= signal.SIGINT in signals
                if previous != -1:
                    # An event loop was listening for them.
                    with suppress(OSError):
                        os.write(previous, signals)
            if wanted or (stop is not None and stop.is_set()):
                with solving.lock:
                    for function, instance in solving.instances:
                        _INTERRUPT(function)(instance)
        os.close(reader)

    try:
        threading.Thread(target=watch, name="pystrech-interrupter", daemon=True).start()
        yield solving
    finally:
        done.set()
        signal.set_wakeup_fd(previous)
        os.close(writer)
