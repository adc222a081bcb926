"""Merge the replies of a portfolio's set-ups, claiming only what holds for them all."""

import math
from collections.abc import Sequence
from typing import Any

from pystrech._outcome import Reply, or_infinity, rank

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


def pool(replies: Sequence[Reply], labels: Sequence[str], seconds: float) -> Reply:
    """Return one reply, with the trace and diagnostics of the set-up that did best."""
    fruitful = [reply for reply in replies if reply["candidates"]]
    winner = min(fruitful, key=lambda reply: min(map(rank, reply["candidates"])), default={})
    candidates = [candidate for reply in replies for candidate in reply["candidates"]]
    kept = _undominated(candidates, "train_mse") | _undominated(candidates, "score")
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
        "candidates": [candidates[position] for position in sorted(kept)],
        "lower_bound": None if None in bounds else min(bounds, default=None),
        "nodes": sum(nodes) if nodes else None,
        "diagnostics": diagnostics,
        "setups": list(map(_summary, replies, labels)),
        "error": errors and f"{len(errors)} of {len(replies)} set-ups failed: {errors[0]}",
    }


def _undominated(candidates: Sequence[dict[str, Any]], measure: str) -> set[int]:
    """Return the positions of the candidates that beat every smaller one in ``measure``."""
    keys = [(c["size"], or_infinity(c[measure]), k) for k, c in enumerate(candidates)]
    kept: set[int] = set()
    best = math.inf
    for _, value, position in sorted(keys):
        if value < best or not kept:
            kept.add(position)
            best = value
    return kept


def _summary(reply: Reply, label: str) -> dict[str, Any]:
    best: dict[str, Any] = min(reply["candidates"], key=rank, default={})
    return {**reply, "options": label, "train_mse": best.get("train_mse")}
