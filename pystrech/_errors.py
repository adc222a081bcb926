"""The exceptions pystrech raises."""


class PystrechError(Exception):
    """Base class of every error pystrech raises."""


class InputError(PystrechError, ValueError):
    """The data, an option, a formula or a saved model cannot be used."""


class EngineError(PystrechError, RuntimeError):
    """The engine failed before it found any formula."""


class SetupError(EngineError):
    """Julia, SCIP or a requested route to them is unavailable."""
