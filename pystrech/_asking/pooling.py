"""Join the replies of a portfolio's set-ups, claiming only what holds for them all.

The engine draws the joint front and makes the choice. While every engine is at work, or where
none answers, the front and the choice of the most accurate set-up stand for the portfolio.
"""

import math
from collections.abc import Sequence
from typing import Any

from pystrech._asking.outcome import Reply, or_infinity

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


def merge_request(replies: Sequence[Reply]) -> dict[str, Any]:
    """Return the request for the joint front, whose reply counts the candidates in order."""
    keys = ("size", "train_mse", "validation_mse", "score")
    standings = [
        [math.nan if candidate.get(key) is None else float(candidate[key]) for key in keys]
        for reply in replies
        for candidate in reply["candidates"]
    ]
    eligible = [or_infinity((r.get("diagnostics") or {}).get("eligible_mse")) for r in replies]
    return {"task": "merge", "standings": standings, "eligible": eligible}


def most_accurate(replies: Sequence[Reply]) -> Reply:
    """Return the reply whose own choice errs least, on the validation data if there are any."""

    def error(reply: Reply) -> tuple[float, float]:
        choice = _choice(reply)
        return or_infinity(choice.get("validation_mse")), or_infinity(choice["train_mse"])

    fruitful = [reply for reply in replies if reply["candidates"]]
    return min(fruitful, key=error, default={"candidates": []})


def pool(
    replies: Sequence[Reply], labels: Sequence[str], seconds: float, merged: Reply | None
) -> Reply:
    """Return one reply, with the trace and diagnostics of the set-up that did best."""
    winner = most_accurate(replies) if merged is None else _with_joint_front(replies, merged)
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
        "lower_bound": None if None in bounds else min(bounds, default=None),
        "nodes": sum(nodes) if nodes else None,
        "diagnostics": diagnostics,
        "setups": list(map(_summary, replies, labels)),
        "error": errors and f"{len(errors)} of {len(replies)} set-ups failed: {errors[0]}",
    }


def _with_joint_front(replies: Sequence[Reply], merged: Reply) -> Reply:
    found = [(reply, candidate) for reply in replies for candidate in reply["candidates"]]
    winner, chosen = found[merged["chosen"]]
    # A set-up's rivals are those of its own choice.
    rivals = winner.get("rivals") if chosen is _choice(winner) else None
    return winner | {
        "candidates": [found[position][1] for position in merged["front"]],
        "chosen": merged["front"].index(merged["chosen"]),
        "rivals": rivals,
    }


def _choice(reply: Reply) -> dict[str, Any]:
    return reply["candidates"][reply["chosen"]] if reply["candidates"] else {}


def _summary(reply: Reply, label: str) -> dict[str, Any]:
    return {**reply, "options": label or "as given", "train_mse": _choice(reply).get("train_mse")}
