"""Find the formula behind a small table of measurements."""

from pystrech._errors import EngineError, InputError, PystrechError, SetupError

__version__ = "0.1.0"

__all__ = ["EngineError", "InputError", "PystrechError", "SetupError", "__version__"]
