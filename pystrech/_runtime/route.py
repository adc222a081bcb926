"""The choice of bridge and back end."""

from dataclasses import dataclass
from functools import cache

from pystrech._errors import InputError, SetupError
from pystrech._runtime import embedded
from pystrech._runtime import stack as stacks
from pystrech._runtime.cache import is_writable
from pystrech._runtime.julia import Julia, ensure_julia, find_julia

BRIDGES = ("auto", "juliacall", "worker")
BACKENDS = ("auto", "jump", "direct")

_WORKS = "it passed a small solve"
_NO_SCIP = "only SCIP's methods need more than a worker"
_REMEDY = "with Julia 1.10 to 1.12 on PATH and its package server in reach, run `pystrech setup`"


class UnavailableRouteError(SetupError, InputError):
    """A route that was asked for outright is missing: the machine and the option disagree."""


@dataclass(frozen=True)
class Route:
    """How a request reaches the engine, and how the engine reaches SCIP.

    `julia` and `project` are the environment that holds JuMP, where a worker has to start in it.
    """

    bridge: str
    backend: str
    reason: str
    julia: str | None = None
    project: str | None = None


def choose_route(bridge: str, backend: str, *, needs_scip: bool) -> Route:
    """The route for one request, ready for use.

    The first request that may go through juliacall or JuMP installs and checks them.
    """
    for name, value, choices in (("bridge", bridge, BRIDGES), ("backend", backend, BACKENDS)):
        if value not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
    if bridge == "worker" and backend == "direct":
        return Route("worker", "direct", "it was asked for")
    if not needs_scip and bridge != "juliacall" and backend != "jump":
        return Route("worker", "direct", _NO_SCIP)
    stack = _known_stack(insist=bridge == "juliacall" or backend == "jump")
    if bridge == "juliacall" and stack.juliacall_fault:
        raise _unavailable("juliacall", "bridge", stack.juliacall_fault, "worker")
    if backend == "jump" and stack.jump_fault:
        raise _unavailable("jump", "backend", stack.jump_fault, "direct")
    if backend == "auto":
        backend = "direct" if stack.jump_fault or not needs_scip else "jump"
    objection = _objection_to_juliacall(bridge, stack)
    if objection is None and bridge == "auto" and not needs_scip:
        objection = _NO_SCIP
    if objection is None:
        try:
            embedded.start(stack.julia, stack.project)
            return Route("juliacall", backend, _WORKS)
        except SetupError as error:
            if bridge == "juliacall":
                raise _unavailable("juliacall", "bridge", str(error), "worker") from error
            objection = str(error)
    if backend == "jump" and needs_scip:
        return Route("worker", backend, objection, stack.julia, stack.project)
    return Route("worker", backend, objection)


def check_routes() -> None:
    """Check the routes afresh."""
    if is_writable():
        stacks.check(ensure_julia(), again=True)


def describe_routes() -> dict[str, dict[str, str | None]]:
    """What `auto` takes and why, without installing or starting anything."""
    try:
        julia = find_julia()
    except SetupError:
        julia = None
    stack = stacks.recall(julia) if julia else None
    if stack is None:
        unchecked = "the first solve with SCIP, or `pystrech setup`, installs and checks it"
        fault = (julia and stacks.evident_fault(julia)) or unchecked
        stack = stacks.Stack(fault, fault)
    objection = _objection_to_juliacall("auto", stack)
    works = f"{_WORKS}; the native search takes a worker"
    bridge = ("worker", f"not juliacall: {objection}") if objection else ("juliacall", works)
    backend = ("direct", f"not JuMP: {stack.jump_fault}") if stack.jump_fault else ("jump", _WORKS)
    place = {"julia": stack.julia or None, "project": stack.project or None}
    return {
        "bridge": {"value": bridge[0], "reason": bridge[1], **place},
        "backend": {"value": backend[0], "reason": backend[1], **place},
    }


def _objection_to_juliacall(bridge: str, stack: stacks.Stack) -> str | None:
    if bridge == "worker":
        return "the worker was asked for"
    objection = stack.juliacall_fault or embedded.needs_worker()
    return objection or (embedded.hazard() if bridge == "auto" else None)


def _known_stack(*, insist: bool) -> stacks.Stack:
    julia = ensure_julia()
    if stack := stacks.recall(julia):
        return stack
    if is_writable():
        return stacks.check(julia)
    # A check that cannot be remembered would be repeated by every run.
    fault = "it has not been checked, and the cache is read-only"
    return _examine_once(julia) if insist else stacks.Stack(fault, fault)


@cache
def _examine_once(julia: Julia) -> stacks.Stack:
    return stacks.examine(julia)


def _unavailable(name: str, option: str, fault: str, other: str) -> SetupError:
    remedy = f"{_REMEDY}; or use {option} {other}"
    return UnavailableRouteError(f"{option} {name} is unavailable ({fault}): {remedy}")
