"""Notices and errors, which go to standard error so that standard output holds only results."""

import sys


def notice(*messages: str) -> None:
    for message in messages:
        _say("note", message)


def report_error(message: str) -> None:
    _say("error", message)


def _say(kind: str, message: str) -> None:
    from pystrech._formula.names import printable

    line = " ".join(part.strip() for part in message.splitlines())
    print(f"{kind}: {printable(line)}", file=sys.stderr)
