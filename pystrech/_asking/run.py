"""Run one request, keeping the best formulas so far if the engine is lost."""

import threading
import warnings
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from pystrech._asking.data import Data
from pystrech._asking.outcome import Reply
from pystrech._asking.translation import engine_options, engine_tables
from pystrech._checks import one_of
from pystrech._errors import EngineError

Listener: TypeAlias = Callable[[Reply], object]


def make_request(method: str, data: Data, options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the engine's request for a fit. It holds no column names."""
    options = engine_options(data, options)
    if data.functions:
        options = {**options, "functions": [f.to_data() for f in data.functions.values()]}
    return {"task": "fit", "method": method, **engine_tables(data), "options": options}


def check_route(bridge: str, backend: str) -> dict[str, str]:
    """Return the keywords that choose the way to Julia and to SCIP."""
    return {
        "bridge": one_of(("auto", "juliacall", "worker"))("bridge", bridge),
        "backend": one_of(("auto", "jump", "direct"))("backend", backend),
    }


def run_request(
    request: dict[str, Any],
    route: Mapping[str, str],
    listener: Listener | None = None,
    stop: threading.Event | None = None,
) -> Reply:
    """Return the engine's reply, or its last event if it dies or has to be killed."""
    import pystrech._engine as _engine

    latest: Reply = {}

    def remember(event: Reply) -> None:
        if event["candidates"]:
            latest.update(event)
            if listener:
                listener(event)

    try:
        reply: Reply = _engine.run(request, on_event=remember, stop=stop, **route)
    except KeyboardInterrupt:
        if not latest:
            raise
        return {**latest, "status": "interrupted"}
    except EngineError as error:
        if isinstance(error.__cause__, KeyboardInterrupt) or (stop and stop.is_set()):
            return {"seconds": 0.0, "candidates": [], **latest, "status": "interrupted"}
        if not latest:
            raise
        return {**latest, "status": "engine_failed", "error": str(error)}
    return reply


def report_trouble(reply: Reply) -> None:
    """Warn the caller of `fit` about a lost engine, or pass on a fruitless Ctrl-C."""
    if reply["status"] == "interrupted" and not reply["candidates"]:
        raise KeyboardInterrupt
    if error := reply.get("error"):
        message = f"{error}; the result is the best of what was found"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
