"""Settings and fixtures that every test shares."""

import os
import signal
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import settings

from pystrech import SetupError, _engine
from pystrech._runtime.route import choose_route

ROOT = Path(__file__).resolve().parent.parent

# Set in the environment so that subprocesses obey too. With this, neither Julia's official
# build nor a Julia package is ever downloaded.
os.environ["PYTHON_JULIAPKG_OFFLINE"] = "yes"
# Whether a start is slow depends on the machine.
os.environ["PYSTRECH_NO_HINTS"] = "1"
os.environ["MPLBACKEND"] = "Agg"
# Subprocesses run this checkout from any folder, whether or not it is installed.
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
# A shell's background job starts with Ctrl-C ignored, and its subprocesses would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Start Julia's suite first: it is one long test, which the rest can run beside."""
    items.sort(key=lambda item: item.path.name != "test_julia.py")


@pytest.fixture(scope="session", autouse=True)
def _first_use():
    """Get first-use notices out of the way. Without Julia, only tests that need it should fail."""
    with suppress(SetupError):
        _engine.prepare()
        choose_route("worker", "auto", needs_scip=True)


@pytest.fixture(scope="session")
def repository():
    """The root of the checkout."""
    return ROOT


@pytest.fixture(scope="session")
def shared_data():
    """The folder of third-party data sets that may lie beside the checkout."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("third-party data sets are not in ../shared/data")
    return folder
