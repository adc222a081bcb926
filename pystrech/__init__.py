"""Find the formula behind a small table of measurements.

`fit` searches for a formula, `refit` fits the constants of a given one, and both return
a `Result`, which `load` reads back from a file. Importing this package starts no Julia.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pystrech._errors import EngineError, InputError, PystrechError, SetupError

if TYPE_CHECKING:
    from pystrech._asking.estimator import StrechRegressor
    from pystrech._asking.fit import fit
    from pystrech._asking.refit import refit
    from pystrech._result import Result, load

__version__ = "0.1.0"

__all__ = [
    "EngineError",
    "InputError",
    "PystrechError",
    "Result",
    "SetupError",
    "StrechRegressor",
    "__version__",
    "fit",
    "load",
    "refit",
]

# Imported on first use, so that the command line waits for neither NumPy nor scikit-learn.
_HOMES = {
    "Result": "_result",
    "StrechRegressor": "_asking.estimator",
    "fit": "_asking.fit",
    "load": "_result",
    "refit": "_asking.refit",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return __all__
