"""Following a run: a live display on a terminal, and a file that is kept current."""

import math
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from pystrech._cli.messages import notice
from pystrech._errors import InputError
from pystrech._result import Result
from pystrech._result.display import equation

if TYPE_CHECKING:
    from rich.console import RenderableType


class Progress:
    """The callback of a fit."""

    def __init__(
        self,
        notices: Iterable[str],
        time_limit: float = math.inf,
        save: Callable[[Result], None] | None = None,
    ) -> None:
        self._notices = list(notices)
        self._time_limit = time_limit
        self._save = save
        self._save_failed = False
        self._best: Result | None = None
        self._origin = time.monotonic()

    def __call__(self, result: Result) -> None:
        self._announce()
        self._best, self._origin = result, time.monotonic() - result.seconds
        try:
            if self._save:
                self._save(result)
        except InputError as error:  # A full disk must not end a run that can still be printed.
            if not self._save_failed:
                notice(f"{error}; the run goes on")
            self._save_failed = True

    @contextmanager
    def shown(self) -> Iterator["Progress"]:
        """Show the progress while inside, if a person is watching."""
        if not (sys.stdout.isatty() and sys.stderr.isatty()):
            yield self
            self._announce()
            return
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner

        from pystrech import _engine
        from pystrech._runtime.progress import as_lines

        self._announce()
        _engine.prepare()  # Julia's download has a display of its own.
        spinner = Spinner("dots" if sys.stderr.encoding.lower() == "utf-8" else "line")
        display = Live(
            get_renderable=lambda: self._render(spinner.render(time.monotonic())),
            console=Console(stderr=True),
            transient=True,
            refresh_per_second=8,
        )
        with display, as_lines():
            yield self

    def _announce(self) -> None:
        """In a pipe this waits until the engine has taken the request: an error stands alone."""
        notice(*self._notices)
        self._notices.clear()

    def _render(self, frame: "RenderableType") -> "RenderableType":
        from rich.text import Text

        seconds = time.monotonic() - self._origin
        if self._best is None:
            return Text.assemble(f"{frame} Starting the engine ", (f"{seconds:.0f} s", "dim"))
        limit = f" of {self._time_limit:g}" if math.isfinite(self._time_limit) else ""
        return Text.assemble(
            f"{frame} Searching, {seconds:.0f}{limit} s. ",
            ("Ctrl-C stops and keeps the best so far.\n", "dim"),
            (f"  {equation(self._best)}\n", "bold"),
            (f"  size {self._best.size}, MSE {self._best.train_mse:.3g}", "dim"),
        )
