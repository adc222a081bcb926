"""The juliacall bridge: requests run in this process, on the caller's own arrays."""

import ctypes
import os
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from pystrech._engine.interrupter import Solving, interrupting
from pystrech._engine.messages import Listener, Message, unwrap
from pystrech._engine.wire import decode, encode
from pystrech._errors import EngineError, SetupError
from pystrech._runtime import embedded
from pystrech._runtime.scip import find_libscip


def run(request: Message, on_event: Listener | None, stop: threading.Event | None) -> Message:
    """Serve a request on the Julia that `choose_route` has started, from the main thread."""
    options = request.get("options") or {}
    try:
        os.environ["PYSTRECH_LIBSCIP"] = str(find_libscip())
    except SetupError:
        if options.get("backend") == "direct":
            raise
    started = False

    def exchange(data: bytes) -> bool:
        # Python runs its signal handlers on the way in, so Ctrl-C is raised here.
        nonlocal started
        if data:
            message = decode(data)
            started = True
            if message["kind"] == "event" and on_event is not None:
                on_event(message["value"])
        return stop is not None and stop.is_set()

    with_jump = options.get("backend") == "jump"
    with embedded.engine(with_jump=with_jump) as engine, interrupting(stop) as solving:
        answer, raised = _serve(engine, request, exchange, solving)
    if raised is None:
        return unwrap(answer)
    if isinstance(raised, KeyboardInterrupt) and started and "status" in answer.get("value", ()):
        return {**unwrap(answer), "status": "interrupted"}
    raise raised


def _serve(
    engine: Any, request: Message, exchange: Callable[[bytes], bool], solving: Solving
) -> tuple[Message, BaseException | None]:
    import juliacall

    arrays = {k: _contiguous(v) for k, v in request.items() if isinstance(v, np.ndarray)}
    header = {k: v for k, v in request.items() if k not in arrays} | {"arrays": list(arrays)}
    try:
        answer, raised = engine.serve_python(
            np.frombuffer(encode(header), dtype=np.uint8),
            exchange,
            solving,
            ctypes.cast(ctypes.pythonapi.PyEval_SaveThread, ctypes.c_void_p).value,
            ctypes.cast(ctypes.pythonapi.PyEval_RestoreThread, ctypes.c_void_p).value,
            *arrays.values(),
        )
    except juliacall.JuliaError as error:
        raise EngineError(f"the Julia engine failed: {embedded.first_line(error)}") from error
    return decode(answer), raised


def _contiguous(array: np.ndarray[Any, Any]) -> np.ndarray[Any, Any]:
    """`array` itself where it is float64 in C or Fortran order, and otherwise a copy that is."""
    array = np.asarray(array, np.float64, order="F" if array.flags.f_contiguous else "C")
    return array if array.flags.aligned else array.copy()
