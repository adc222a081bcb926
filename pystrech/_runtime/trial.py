"""Trying the engine on small problems, and passing over a Julia on which it fails."""

import threading
from collections.abc import Callable
from pathlib import Path

import numpy as np

from pystrech._engine.messages import Message
from pystrech._errors import PystrechError, SetupError
from pystrech._runtime import cache
from pystrech._runtime.julia import FAULT, Julia, ensure_julia, trial_record
from pystrech._runtime.launch import plain_launch
from pystrech._runtime.progress import notice

Engine = Callable[[Message], Message]

_PATIENCE_SECONDS = 600
_RECORDS_KEPT = 10
_X = np.array([[1.0, 2.0], [2.5, 1.5], [3.0, 4.5], [4.0, 1.25], [1.5, 3.5], [3.5, 2.75]])


def working_julia() -> Julia:
    """The Julia to use. One that is merely on PATH must first run the engine, once."""
    julia = ensure_julia()
    if not julia.is_on_path or (record := trial_record(julia)).is_dir() or not cache.is_writable():
        return julia
    cache.ensure(record, lambda folder: _record_trial(julia, folder))
    cache.keep_newest("trial", _RECORDS_KEPT)
    return ensure_julia()


def try_search(run: Engine) -> None:
    """Find a product by the native search, and then keep two threads busy; or raise."""
    _expect_product(run, "auto", {"work_limit": 100_000, "threads": 2})
    # Nothing fits this target, so the search goes on to the rounds that its threads share.
    run(_request("auto", np.sin(1000 * _X.prod(axis=1)), {"work_limit": 5_000_000, "threads": 2}))


def try_minlp(run: Engine, backend: str) -> None:
    """Find a product by the MINLP, or raise."""
    options = {"operators": ["+", "*"], "max_depth": 1, "backend": backend}
    # Without a parameter of SCIP's, the sieve would answer and leave the back end untried.
    _expect_product(run, "minlp", {**options, "scip_params": {"display/verblevel": 0}})


def _expect_product(run: Engine, method: str, options: Message) -> None:
    reply = run(_request(method, _X.prod(axis=1), options))
    if not any(candidate["train_mse"] < 1e-12 for candidate in reply["candidates"]):
        raise SetupError(f"it ended as {reply['status']} without the right formula")


def _request(method: str, y: object, options: Message) -> Message:
    return {"task": "fit", "method": method, "X": _X, "y": y, "options": options}


def _record_trial(julia: Julia, folder: Path) -> None:
    if fault := _fault_of(julia):
        (folder / FAULT).write_text(fault)
        notice(
            f"The engine failed on Julia {julia.version_text} from PATH, so another is used"
            f" ({fault}). `pystrech setup` tries it again"
        )


def _fault_of(julia: Julia) -> str | None:
    from pystrech._engine import worker

    # The worker stays in the pool, so what it compiles here serves the fit that is waiting.
    launch, overdue = plain_launch(julia), threading.Event()

    def run(request: Message) -> Message:
        reply = worker.run(request, None, overdue, launch)
        if reply["status"] == "interrupted":
            raise SetupError("it was stopped") if overdue.is_set() else KeyboardInterrupt
        return reply

    timer = threading.Timer(_PATIENCE_SECONDS, overdue.set)
    timer.start()
    try:
        try_search(run)
    except PystrechError as error:
        if isinstance(error.__cause__, KeyboardInterrupt):
            raise error.__cause__ from None
        worker.close(launch)
        return f"it gave no answer in {_PATIENCE_SECONDS} s" if overdue.is_set() else str(error)
    finally:
        timer.cancel()
    return None
