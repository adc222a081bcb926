"""Merge the replies of a portfolio's set-ups, claiming only what holds for them all."""

import math
from collections.abc import Sequence
from typing import Any

from pystrech._asking.outcome import Reply, or_infinity, rank

# A portfolio has the first of these that any of its set-ups has.
_STATUSES = (
    "running",
    "interrupted",
    "engine_failed",
    "time_limit",
    "node_limit",
    "work_limit",
    "converged",
    "optimal",
    "infeasible",
)
# Bits. A finite charge leaves each set-up's own order as it was.
_OUT_OF_THE_RUNNING = 1e6


def pool(replies: Sequence[Reply], labels: Sequence[str], seconds: float) -> Reply:
    """Return one reply, with the trace and diagnostics of the set-up that did best."""
    replies = _held_to_one_standard(replies)
    fruitful = [reply for reply in replies if reply["candidates"]]
    winner = min(fruitful, key=lambda reply: min(map(rank, reply["candidates"])), default={})
    candidates = [candidate for reply in replies for candidate in reply["candidates"]]
    bounds: list[Any] = [r.get("lower_bound") for r in replies if r["status"] != "infeasible"]
    nodes = [reply["nodes"] for reply in replies if reply.get("nodes") is not None]
    errors = [reply["error"] for reply in replies if reply.get("error")]
    diagnostics = dict(winner.get("diagnostics") or {})
    if len(replies) > 1:
        # These compare the formula with one set-up's rivals alone.
        diagnostics |= {"lead": None, "certified_space": None, "work": None}
    return {
        **winner,
        "status": min((reply["status"] for reply in replies), key=_STATUSES.index),
        "seconds": seconds,
        "candidates": _front(candidates),
        "lower_bound": None if None in bounds else min(bounds, default=None),
        "nodes": sum(nodes) if nodes else None,
        "diagnostics": diagnostics,
        "setups": list(map(_summary, replies, labels)),
        "error": errors and f"{len(errors)} of {len(replies)} set-ups failed: {errors[0]}",
    }


def _held_to_one_standard(replies: Sequence[Reply]) -> list[Reply]:
    """Rank last the formulas that fit much worse than another set-up's, however short they are."""
    most = min(or_infinity((r.get("diagnostics") or {}).get("eligible_mse")) for r in replies)

    def judged(candidate: dict[str, Any]) -> dict[str, Any]:
        held_out = candidate.get("validation_mse")
        unjudged = held_out is None or math.isnan(held_out)
        eligible = or_infinity(candidate["train_mse"] if unjudged else held_out) <= most
        return (
            candidate
            if eligible
            else candidate | {"score": candidate["score"] + _OUT_OF_THE_RUNNING}
        )

    return [reply | {"candidates": list(map(judged, reply["candidates"]))} for reply in replies]


def _front(candidates: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return the chosen candidate and those that beat every smaller one, one to a size."""
    chosen = min(candidates, key=rank, default=None)
    front: list[dict[str, Any]] = []
    least = math.inf
    for candidate in sorted(
        candidates, key=lambda c: (c["size"], c is not chosen, or_infinity(c["train_mse"]))
    ):
        error = or_infinity(candidate["train_mse"])
        larger = not front or candidate["size"] > front[-1]["size"]
        # Set-ups find the same law in different shapes, whose errors differ by rounding.
        if candidate is chosen or (larger and error < least * (1 - 1e-9)):
            front.append(candidate)
            least = min(least, error)
    return front


def _summary(reply: Reply, label: str) -> dict[str, Any]:
    best: dict[str, Any] = min(reply["candidates"], key=rank, default={})
    return {**reply, "options": label or "as given", "train_mse": best.get("train_mse")}
