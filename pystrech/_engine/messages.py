"""What the engine says, over either bridge; julia_src/bridge/handler.jl is the other side.

A request is answered by `{"kind": "started"}` once compilation is over, then by any number of
`{"kind": "event", "value"}`, and last by `{"kind": "reply", "value"}` or
`{"kind": "error", "input", "message"}`. An error may come at any point.
"""

from collections.abc import Callable
from typing import Any

from pystrech._errors import EngineError, InputError

Message = dict[str, Any]
Listener = Callable[[Message], object]


def unwrap(message: Message) -> Message:
    """The value of a last message, or the exception that it stands for."""
    if message["kind"] == "error":
        raise (InputError if message["input"] else EngineError)(message["message"])
    value: Message = message["value"]
    return value
