"""`pystrech setup`: install ahead of time what a first fit would, and build the system image."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pystrech._errors import EngineError, InputError
from pystrech._runtime.image import build_image, find_image
from pystrech._runtime.julia import Julia, forget_failed_trials
from pystrech._runtime.launch import plain_launch
from pystrech._runtime.package import ensure_package
from pystrech._runtime.progress import notice
from pystrech._runtime.route import check_routes
from pystrech._runtime.scip import find_libscip, scip_version
from pystrech._runtime.trial import working_julia


def setup(*, image: bool = True, jump: bool = True) -> None:
    """Install Julia if there is none, with `jump` its packages, and with `image` build the image.

    Raises `SetupError` if the engine cannot run. It runs without an image, so a failure to build
    one is only reported. Julia 1.9 and later need none, and get none.
    """
    forget_failed_trials()
    julia = working_julia()
    ensure_package(julia, again=True)
    notice(f"Julia {julia.version_text} is ready ({julia.reason})")
    notice(f"SCIP {scip_version(find_libscip())} is ready")
    if jump:
        check_routes()
    if image and not julia.keeps_machine_code:
        _set_up_image(julia)


def _set_up_image(julia: Julia) -> None:
    try:
        image = find_image(julia) or build_image(julia, partial(_exercise, julia))
    except EngineError as error:
        notice(f"No system image was built: {error}. Everything works, but starts more slowly")
    else:
        notice(f"The system image is ready ({image})")


def _exercise(julia: Julia, flags: list[str]) -> None:
    # Imported only now that Windows has been refused.
    from pystrech._engine import worker

    launch = plain_launch(julia)
    # What a package has compiled already would be missing from the trace.
    launch = replace(launch, arguments=(*flags, *launch.arguments), package=None)
    try:
        for request in _workload():
            worker.run(request, None, None, launch)
        with suppress(InputError):
            worker.run(_fit("auto", operators=["?"]), None, None, launch)
    finally:
        worker.close(launch)


def _fit(method: str, **options: object) -> dict[str, Any]:
    X = np.random.default_rng(0).uniform(1, 3, (8, 2))
    y = 1.3 * X[:, 0] / X[:, 1]
    return {"task": "fit", "method": method, "X": X, "y": y, "options": options}


def _workload() -> Iterator[dict[str, Any]]:
    """Requests that reach each method, and each type that an option may have.

    The engine runs its own `warm_up` before the first request of each method.
    """
    tree = ["*", ["const", 1.0], ["x", 0]]
    shared = {"seed": 1, "time_limit": 2.0, "constant_bounds": [-9.0, 9.0], "initial": tree}
    scip = {**shared, "backend": "direct", "max_depth": 2, "node_limit": 20}
    operators = ["+", "-", "*", "/", "sqrt", "exp", "log"]
    plain = _fit("auto", time_limit=2.0)
    X, y = plain["X"], plain["y"]
    yield plain
    yield {**plain, "weights": y, "validation_X": X, "validation_y": y}
    # Nothing fits this target, so the search goes through all of its stages.
    yield {
        **_fit("auto", operators=[*operators, "sin", "cos", "pow", "pi"], threads=2, **shared),
        "y": np.sin(1000 * y),
    }
    yield _fit("auto", certify=True, noise=0.1, work_limit=1000, **scip)
    yield _fit("minlp", operators=operators, scip_params={"limits/gap": 0.0}, **scip)
    yield _fit("strech", formulation="coz-f", integer_constants=True, **scip)
    yield _fit("refit", initial=tree, ties=[1])
    call = {"function": 0, "arguments": [["x", 1]]}
    template = {"body": ["*", tree, ["x", 2]], "names": ["a"], "calls": [call]}
    rough = y + 0.01 * np.sin(1000 * y)
    grouped = np.column_stack([X, np.arange(len(y)) % 2 + 1])
    for request in (
        _fit("auto", dimensions=[[1.0], [1.0], [0.0]], monotone=[1, -1], time_limit=2.0),
        _fit("auto", template=template, time_limit=2.0),
        _fit("auto", x_errors=[0.01 * y, None], time_limit=2.0),
        {**_fit("auto", groups=2, time_limit=2.0), "X": grouped},
        {**_fit("refit", groups=2, initial=tree), "X": grouped},
    ):
        yield {**request, "y": rough}
    yield {"task": "evaluate", "tree": tree, "X": X}
    yield {"task": "info"}
