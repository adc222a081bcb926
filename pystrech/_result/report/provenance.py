"""What it takes to repeat a run."""

import shlex
from dataclasses import asdict

from pystrech._formula.names import printable
from pystrech._result.answer import Answer

_ENDINGS = {
    "optimal": "proven optimal by SCIP, within the limits on the formula",
    "converged": "stopped by itself; nothing is proven",
    "time_limit": "stopped by the time limit, so a repeat may end elsewhere",
    "node_limit": "stopped by the node limit",
    "work_limit": "stopped by the work limit",
    "interrupted": "interrupted, so a repeat may end elsewhere",
    "running": "still running",
    "engine_failed": "the engine was lost; this is the best that it had found",
}
# The keywords of `fit` that the record's knowledge holds as they were given.
_STATED = [
    "units",
    "target_unit",
    "dimensional_constants",
    "template",
    "monotone",
    "target_bounds",
    "required",
    "domain",
]
# These are arrays, which a record does not keep.
_ARRAYS = ("weights", "validation", "x_errors", "groups")


def run_facts(result: Answer) -> list[tuple[str, str]]:
    """Return labelled lines on the run: its data, its end, its seed and its versions."""
    record = result._record
    ending = _ENDINGS.get(result.status, result.status)
    if result.method == "refit" and result.status == "converged":
        ending = "a least-squares minimum; no other formula was tried"
    work = f", {result.work:,} candidates" if result.work else ""
    work += f", {result.nodes:,} nodes" if result.nodes else ""
    versions = ", ".join(f"{name} {version}" for name, version in record.versions.items())
    facts = [
        ("inputs", ", ".join(result.feature_names)),
        ("method", f"{result.method} ({result.seconds:.2f} s{work})"),
        ("end", ending),
        ("seed", str(record.options.get("seed", ""))),
        ("versions", versions or "not recorded in this model, nor are its options"),
    ]
    return [(label, printable(text)) for label, text in facts if text]


def repetition(result: Answer) -> dict[str, str]:
    """Return the command that made the result, or else the call, by its label."""
    record = result._record
    if record.command:
        return {"Command": shlex.join(["pystrech", *record.command])}
    if not record.versions:
        return {}
    known = asdict(record.knowledge)
    options = {key: known[key] for key in _STATED if known[key] not in (None, [], {})}
    options |= {key: True for key in ("groups", "x_errors") if known[key]} | record.options
    start = "fit(X, y"
    if result.method == "refit":
        start = f"refit({options.pop('formula', None)!r}, X, y"
        options = {key: value for key, value in options.items() if key not in _STATED}
    keywords = [f"{k}={k if k in _ARRAYS else repr(v)}" for k, v in options.items()]
    return {"Call": f"pystrech.{', '.join([start, *keywords])})"}
