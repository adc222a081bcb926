"""The result of a fit: what it holds, and how it is saved, worded and drawn. Needs no Julia."""

from pystrech._result.result import Result, load

__all__ = ["Result", "load"]
