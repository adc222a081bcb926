"""The connection to a Dask scheduler."""

from typing import Any

from pystrech._errors import InputError, SetupError

CONNECT_SECONDS = 10


def connect(address: str) -> Any:
    """A Dask client for the scheduler at `address`, to be used in a ``with`` block."""
    try:
        from distributed import Client
    except ImportError as error:
        raise SetupError("--scheduler needs Dask: pip install distributed") from error
    if not address.strip():
        # Given no address, Dask would quietly start a cluster of its own.
        raise InputError("--scheduler needs an address such as tcp://127.0.0.1:8786")
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error
