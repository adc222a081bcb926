"""The bridge from Python to the Julia engine: a request goes in, events and a reply come out."""

import threading
from functools import partial
from pathlib import Path

from pystrech._engine.hint import hint_if_slow
from pystrech._engine.messages import Listener, Message
from pystrech._runtime.launch import plain_launch, worker_launch
from pystrech._runtime.route import choose_route

__all__ = ["prepare", "run"]


def prepare() -> None:
    """Do now the installing that every request needs, so that its progress is shown undisturbed."""
    from pystrech._runtime.trial import working_julia

    plain_launch(working_julia())


def run(
    request: Message,
    *,
    on_event: Listener | None = None,
    stop: threading.Event | None = None,
    bridge: str = "auto",
    backend: str = "auto",
) -> Message:
    """Serve one request and return the reply. Several threads may call this at once.

    `on_event` is called in the calling thread, and what it raises is passed on. On Ctrl-C, or when
    `stop` is set, the engine is asked to stop and its reply is returned. `EngineError` is raised if
    that reply does not come in time or the engine dies; Ctrl-C during start-up stays a
    `KeyboardInterrupt`.
    """
    from pystrech._runtime.trial import working_julia

    working_julia()
    options = dict(request.get("options") or {})
    needs_scip = (
        request.get("method") in ("minlp", "strech")
        or request.get("task") == "describe_model"
        or bool(options.get("certify"))
    )
    route = choose_route(bridge, backend, needs_scip=needs_scip)
    if needs_scip:
        options["backend"] = route.backend
    if options.get("write_model"):
        # A worker stays in the folder where it was started.
        options["write_model"] = Path(options["write_model"]).absolute()
    request = {**request, "options": options}
    from pystrech._engine import in_process, worker

    if route.bridge == "juliacall":
        reply = in_process.run(request, on_event, stop)
    else:
        launch = worker_launch(route, needs_scip=needs_scip)
        # Neither the package nor a system image holds JuMP.
        curable = not launch.holds_machine_code and route.backend == "direct"
        hint = partial(hint_if_slow, launch.julia) if curable else None
        reply = worker.run(request, on_event, stop, launch, hint)
    return {**reply, "bridge": route.bridge, "backend": route.backend}
