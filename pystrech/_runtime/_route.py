"""The choice of bridge and back end."""

from dataclasses import dataclass

from pystrech._errors import SetupError


@dataclass(frozen=True)
class Route:
    """How a request reaches the engine, and how the engine reaches SCIP."""

    bridge: str
    backend: str
    reason: str
    julia: str | None = None
    project: str | None = None


def choose_route(bridge: str, backend: str, *, needs_scip: bool) -> Route:
    """The route for one request."""
    if bridge not in ("auto", "worker") or backend not in ("auto", "direct"):
        raise SetupError("only the worker bridge and the direct back end are available")
    return Route("worker", "direct", "the only route available")
