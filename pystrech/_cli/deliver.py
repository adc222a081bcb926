"""The end of a command that fits: saving, printing and drawing its result."""

import json
from typing import Any

from pystrech._cli.flags import OutputFlags
from pystrech._result import Result
from pystrech._result.answer import Digits
from pystrech._result.notes import notes


def deliver(result: Result, flags: OutputFlags) -> None:
    """Save first, print whether or not that worked, and draw last because it is slow."""
    try:
        if flags.output is not None:
            result.save(flags.output)
    finally:
        present(result, flags.json)
    if flags.plot is not None:
        result.plot(path=flags.plot.expanduser())


def present(result: Result, as_json: bool, digits: Digits = "auto") -> None:
    if as_json:
        print_json(result.to_dict() | {"notes": notes(result._record, flags=True)})
    else:
        from pystrech._cli.screen import print_result

        print_result(result, digits)


def print_json(value: dict[str, Any]) -> None:
    print(json.dumps(value, allow_nan=False), flush=True)
