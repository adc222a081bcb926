"""The worker bridge: requests run in a pool of long-lived `julia` processes."""

import atexit
import os
import threading
import time
from collections.abc import Callable

from pystrech._engine.messages import Listener, Message, unwrap
from pystrech._engine.process import Call, Process, kill_all
from pystrech._engine.wire import encode_parts
from pystrech._errors import EngineError
from pystrech._runtime.launch import Launch

_POLL_SECONDS = 0.05
# How long a worker may take to answer an interrupt before it is killed.
_GRACE_SECONDS = 1.2

_lock = threading.Lock()
_idle: list[Process] = []


def run(
    request: Message,
    on_event: Listener | None,
    stop: threading.Event | None,
    launch: Launch,
    report_delay: Callable[[float], None] | None = None,
) -> Message:
    """Serve a request on an idle worker, or on a new one if all are busy.

    After a reply, `report_delay` is told how many seconds went by before the work began.
    """
    parts = list(encode_parts(request))
    while True:
        reused = _take_idle(launch)
        process = reused or Process(launch, _retire)
        call = Call(parts)
        try:
            process.submit(call)
            _follow(process, call, on_event, stop)
        finally:
            _release(process, call)
        if call.answer is not None:
            reply = unwrap(call.answer)
            if report_delay is not None:
                report_delay(call.delay)
            return reply
        # A worker that died while idle is no failure of this request.
        if call.started or reused is None:
            advice = "PYSTRECH_VERBOSE=1 shows its output"
            if launch.image is not None and not call.started:
                advice += f"; if its system image is damaged, delete {launch.image.parent}"
            raise EngineError(f"the Julia engine {call.failure} ({advice})")


def close(launch: Launch) -> None:
    """End the idle workers of a launch."""
    while process := _take_idle(launch):
        process.kill()


def _follow(
    process: Process, call: Call, on_event: Listener | None, stop: threading.Event | None
) -> None:
    """Pass on events until the call is over, or has been cut short."""
    try:
        while not (stop is not None and stop.is_set()):
            finished = call.finished
            _deliver(call, on_event)
            if finished:
                return
            call.changed.wait(_POLL_SECONDS)
            call.changed.clear()
    except KeyboardInterrupt as interrupt:
        if not call.started:
            raise
        if not _wind_down(process, call):
            _deliver(call, on_event)
            raise EngineError("the engine was interrupted before it could reply") from interrupt
        if call.answer is not None and "status" in call.answer.get("value", ()):
            # The engine may have finished just then, and the caller must still learn of Ctrl-C.
            call.answer["value"]["status"] = "interrupted"
    except Exception:
        # The listener's own error. Winding down keeps the compiled worker for the next call.
        _wind_down(process, call)
        raise
    else:
        if not _wind_down(process, call):
            _deliver(call, on_event)
            raise EngineError("the engine was stopped before it could reply")


def _deliver(call: Call, on_event: Listener | None) -> None:
    while call.events:
        event = call.events.popleft()
        if on_event is not None:
            on_event(event)


def _wind_down(process: Process, call: Call) -> bool:
    """Interrupt a call, and say whether it answered in time."""
    if call.started and not call.finished:
        process.interrupt()
        deadline = time.monotonic() + _GRACE_SECONDS
        while not call.finished and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS / 10)
    return call.answer is not None


def _take_idle(launch: Launch) -> Process | None:
    with _lock:
        for process in reversed(_idle):
            if process.launch == launch:
                _idle.remove(process)
                return process
    return None


def _release(process: Process, call: Call) -> None:
    if call.answer is None:
        process.kill()
    else:
        with _lock:
            _idle.append(process)


def _retire(process: Process) -> None:
    """Free the memory of a worker long unused, unless it is the one used last."""
    with _lock:
        if process not in _idle[:-1]:
            return
        _idle.remove(process)
    process.kill()


def _forget_pool() -> None:
    global _lock
    _lock = threading.Lock()
    _idle.clear()


os.register_at_fork(after_in_child=_forget_pool)
atexit.register(kill_all)
