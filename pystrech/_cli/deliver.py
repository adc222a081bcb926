"""The end of a command that fits: saving, printing and drawing its result."""

import json
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from pystrech._cli.flags import OutputFlags
from pystrech._cli.messages import notice
from pystrech._cli.targets import Task
from pystrech._result import Result
from pystrech._result.answer import Digits
from pystrech._result.notes import notes


def deliver(
    each: Sequence[Task], runs: Iterable[Result], flags: OutputFlags, command: Sequence[str]
) -> None:
    """Deliver each task's result as it comes. Ctrl-C also skips the tasks that are left."""
    gathered: list[dict[str, Any]] = []
    done = 0
    try:
        for task, result in zip(each, runs, strict=True):
            if done and not flags.json:
                print()
            done += 1
            recorded = Result(replace(result._record, command=list(command)))
            _deliver(recorded, task.outputs(flags), gathered if len(each) > 1 else None)
            if result.status == "interrupted":
                break
    except KeyboardInterrupt:
        if not 0 < done < len(each):
            raise
    finally:
        if gathered:
            print_json({"results": gathered})
    if skipped := [repr(task.columns.target) for task in each[done:]]:
        notice(f"interrupted before fitting {', '.join(skipped)}")


def _deliver(result: Result, flags: OutputFlags, gathered: list[dict[str, Any]] | None) -> None:
    """Save first, and print whether or not that worked.

    Drawing is slow, so it comes last, except into a pipe: a reader that leaves ends this process.
    """
    is_watched = sys.stdout.isatty()
    try:
        if flags.output is not None:
            result.save(flags.output)
        if not is_watched:
            _draw(result, flags)
    finally:
        if flags.json and gathered is not None:
            gathered.append(_as_json(result))
        else:
            present(result, flags.json)
    if is_watched:
        _draw(result, flags)


def _draw(result: Result, flags: OutputFlags) -> None:
    if flags.plot is not None:
        result.plot(path=flags.plot.expanduser())
    if flags.report is not None:
        from pystrech._result.report import write_report

        write_report(result, flags.report, flags=True)


def present(result: Result, as_json: bool, digits: Digits = "auto") -> None:
    if as_json:
        print_json(_as_json(result))
    else:
        from pystrech._cli.screen import print_result

        print_result(result, digits)


def _as_json(result: Result) -> dict[str, Any]:
    return result.to_dict() | {"notes": notes(result._record, flags=True)}


def print_json(value: dict[str, Any]) -> None:
    print(json.dumps(value, allow_nan=False), flush=True)
