"""Make an experiment's runs, here or on a Dask cluster, saving each as it ends."""

import sys
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import closing
from dataclasses import dataclass
from multiprocessing.pool import ThreadPool

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

from pystrech._errors import EngineError, SetupError
from pystrech._reproduce.cluster import connect
from pystrech._reproduce.journal import Journal, Record

FAILED = "failed"


@dataclass(frozen=True)
class Run:
    """One solve. `labels` hold all that decides its outcome; `work` must pickle."""

    title: str
    labels: Record
    work: Callable[[], Record]


_Finished = Generator[tuple[Run, Record], None, None]


def execute(
    runs: Sequence[Run],
    journal: Journal,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    retry_failed: bool = False,
) -> list[Record]:
    """Make the runs that `journal` lacks, and return every run's labels and outcome."""

    def is_due(run: Run) -> bool:
        outcome = journal.find(run.labels)
        return outcome is None or (retry_failed and outcome["status"] == FAILED)

    due = [run for run in runs if is_due(run)]
    done = len(runs) - len(due)
    console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
    if done:
        console.print(f"{done} of {len(runs)} runs are already saved.")
    if due:
        columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn())
        progress = Progress(
            *columns, console=console, transient=True, disable=not console.is_terminal
        )
        finished = _on_threads(due, jobs) if scheduler is None else _on_dask(due, scheduler)
        with progress, closing(finished):
            bar = progress.add_task("Running", total=len(runs), completed=done)
            for count, (run, outcome) in enumerate(finished, done + 1):
                journal.save(run.labels, outcome)
                console.print(f"[{count}/{len(runs)}] {run.title}: {_summary(outcome)}")
                progress.advance(bar)
    return [run.labels | (journal.find(run.labels) or {}) for run in runs]


def _summary(outcome: Record) -> str:
    seconds = f"{outcome['seconds']:.2f} s" if "seconds" in outcome else None
    parts = (outcome["status"], seconds, outcome.get("verdict"), outcome.get("error"))
    return ", ".join(part for part in parts if part)


def _failure(error: Exception) -> Record:
    return {"status": FAILED, "error": " ".join(f"{type(error).__name__}: {error}".split())}


def _attempt(work: Callable[[], Record]) -> Record:
    try:
        return work()
    except SetupError:
        raise  # Without an engine every other run would fail too.
    except Exception as error:
        return _failure(error)


def _on_threads(runs: Sequence[Run], jobs: int) -> _Finished:
    # Each thread only waits for its own engine process. Unlike an executor's, these
    # threads do not hold up the exit after Ctrl-C.
    with ThreadPool(jobs) as pool:
        yield from pool.imap_unordered(lambda run: (run, _attempt(run.work)), runs)


def _on_dask(runs: Sequence[Run], scheduler: str) -> _Finished:
    with connect(scheduler) as client:
        from distributed import KilledWorker, as_completed

        if not client.nthreads():
            print("The scheduler has no workers yet; waiting for them.", file=sys.stderr)
        # Dask itself moves the runs of a lost worker to another, and gives up on a run
        # that has been on several workers as they died.
        futures = {client.submit(_attempt, run.work, pure=False): run for run in runs}
        for future in as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except KilledWorker as error:
                outcome = _failure(error)
            except (CancelledError, OSError) as error:
                message = f"lost the scheduler at {scheduler}; the same command resumes"
                raise EngineError(message) from error
            yield futures.pop(future), outcome
