"""What a result records so that its run can be repeated."""

import math
import platform
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from pystrech import __version__
from pystrech._asking.data import Data
from pystrech._formula.functions import definition


def recorded_options(keywords: Mapping[str, Any], data: Data) -> dict[str, Any]:
    """Return the keywords that are set as strict JSON data, with True in place of an array."""
    arrays = {"weights": data.weights, "validation": data.validation}
    options = {name: _plain(value) for name, value in keywords.items() if value is not None}
    if keywords.get("time_limit") == math.inf:
        options["time_limit"] = None
    if data.functions:
        options["functions"] = list(map(definition, data.functions.values()))
    return options | {name: True for name, array in arrays.items() if array is not None}


def versions(reply: Mapping[str, Any]) -> dict[str, str]:
    """Return the versions of what decides a result."""
    own = {"pystrech": __version__, "Python": platform.python_version(), "NumPy": np.__version__}
    return own | ({"Julia": str(reply["julia"])} if reply.get("julia") else {})


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return list(map(_plain, value))
    if isinstance(value, np.generic):
        return _plain(value.item())
    if isinstance(value, float) and not math.isfinite(value):
        return math.copysign(sys.float_info.max, value)
    return value if isinstance(value, int | float | str | None) else str(value)
