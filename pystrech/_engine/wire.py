"""The binary form of the values that cross to Julia; julia_src/bridge/wire.jl is its mirror.

A value is one tag byte and then its content. Counts and numbers are little-endian, of 8 bytes.

    N, T, F   None, True, False
    i, d      an integer, a float
    s         a count, then that many bytes of UTF-8
    l         a count, then that many values
    m         a count, then that many pairs of a string and a value
    a         the number of dimensions, each dimension, then floats in column-major order
"""

import math
import os
import struct
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from pystrech._errors import InputError

Part = bytes | memoryview


def encode(value: object) -> bytes:
    """The bytes of a value."""
    return b"".join(encode_parts(value))


def encode_parts(value: object) -> Iterator[Part]:
    """The bytes of a value in pieces, so that a large array need not be copied again."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None:
        yield b"N"
    elif isinstance(value, bool):
        yield b"T" if value else b"F"
    elif isinstance(value, int):
        if not -(2**63) <= value < 2**63:
            raise InputError("an integer option must be below 2**63 in magnitude")
        yield struct.pack("<cq", b"i", value)
    elif isinstance(value, float):
        yield struct.pack("<cd", b"d", value)
    elif isinstance(value, str | os.PathLike):
        text = os.fspath(value).encode("utf-8", "surrogateescape")
        yield struct.pack("<cq", b"s", len(text)) + text
    elif isinstance(value, np.ndarray):
        yield struct.pack(f"<cq{value.ndim}q", b"a", value.ndim, *value.shape)
        yield np.asarray(value, dtype="<f8").ravel(order="F").view(np.uint8).data
    elif isinstance(value, list | tuple):
        yield struct.pack("<cq", b"l", len(value))
        for item in value:
            yield from encode_parts(item)
    elif isinstance(value, Mapping):
        yield struct.pack("<cq", b"m", len(value))
        for key, item in value.items():
            yield from encode_parts(str(key))
            yield from encode_parts(item)
    else:
        raise InputError(f"a value of type {type(value).__name__} cannot be sent to the engine")


def decode(data: bytes | bytearray) -> Any:
    """The value that `data` holds."""
    return _Reader(data).value()


class _Reader:
    def __init__(self, data: bytes | bytearray) -> None:
        self._rest = memoryview(data)

    def take(self, size: int) -> memoryview:
        if not 0 <= size <= len(self._rest):
            raise ValueError("the message is cut short")
        taken, self._rest = self._rest[:size], self._rest[size:]
        return taken

    def integer(self) -> int:
        return int.from_bytes(self.take(8), "little", signed=True)

    def value(self) -> Any:
        match bytes(self.take(1)):
            case b"N":
                return None
            case b"T":
                return True
            case b"F":
                return False
            case b"i":
                return self.integer()
            case b"d":
                return struct.unpack("<d", self.take(8))[0]
            case b"s":
                return str(self.take(self.integer()), "utf-8", "surrogateescape")
            case b"l":
                return [self.value() for _ in range(self.integer())]
            case b"m":
                return {self.value(): self.value() for _ in range(self.integer())}
            case b"a":
                shape = [self.integer() for _ in range(self.integer())]
                flat = np.frombuffer(self.take(8 * math.prod(shape)), dtype="<f8")
                return flat.copy().reshape(shape, order="F")
            case tag:
                raise ValueError(f"the message has the unknown tag {tag!r}")
