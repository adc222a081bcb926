"""Telling the user about slow work, on standard error only."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Report = Callable[[float], None]

_other_displays: list[object] = []


def notice(text: str) -> None:
    """Print one line."""
    print(f"pystrech: {text}", file=sys.stderr, flush=True)


@contextmanager
def as_lines() -> Iterator[None]:
    """Show steps as lines even on a terminal, which another live display is using."""
    _other_displays.append(object())
    try:
        yield
    finally:
        _other_displays.pop()


@contextmanager
def step(title: str) -> Iterator[Report]:
    """Show a step as a bar on a terminal, or as a line elsewhere; yield a setter of its share."""
    if _other_displays or not sys.stderr.isatty():
        notice(title)
        yield lambda share: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    with Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=20),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        redirect_stdout=False,
    ) as progress:
        task = progress.add_task(title, total=None)
        yield lambda share: progress.update(task, total=1, completed=share)
        progress.update(task, total=1, completed=1)
