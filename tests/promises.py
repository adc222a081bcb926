"""What a release promises, read from whichever pystrech is on the path.

`python tests/promises.py FOLDER` records it, with models and pickles of real fits. The folder
tests/fixtures/release_0.1.0 was written so by commit 6932567, and is never written again.
"""

import contextlib
import inspect
import io
import json
import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import typer

import pystrech
from pystrech._cli import _build_app, execute
from pystrech._formula.parser import parse

# Columns and parameters may bear the names of operators that were added later.
TABLE = pd.DataFrame(
    np.random.default_rng(0).uniform(1, 3, (12, 4)).round(3),
    columns=["abs", "min", "tan", "mass (kg)"],
)
COLUMNS = [*TABLE.columns, "a,b"]
FORMULAS = [
    "2.5*abs*min/tan",
    "max*abs + erf*`min` - acos",
    "asin*sqrt(tan)^cosh + mass_kg",
    "2*a,b + abs_",
]


def parameters(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def signatures():
    found = {name: parameters(getattr(pystrech, name)) for name in ("fit", "refit", "load")}
    for name in ("__init__", "fit", "predict"):
        found[f"StrechRegressor.{name}"] = parameters(getattr(pystrech.StrechRegressor, name))
    for name, method in inspect.getmembers(pystrech.Result, inspect.isfunction):
        if not name.startswith("_"):
            found[f"Result.{name}"] = parameters(method)
    return found


def solver_options():
    import typing

    (options,) = typing.get_args(typing.get_type_hints(pystrech.fit)["solver_options"])
    return sorted(options.__annotations__)


def commands(command=None, path="pystrech"):
    """Each command's arguments, in order, and whether each of its flags takes a value."""
    command = command or typer.main.get_command(_build_app("--help"))
    options = [p for p in command.params if p.param_type_name == "option"]
    found = {
        path: {
            "arguments": [p.name for p in command.params if p not in options],
            "flags": {flag: not p.is_flag for p in options for flag in p.opts + p.secondary_opts},
        }
    }
    for name, child in getattr(command, "commands", {}).items():
        found |= commands(child, f"{path} {name}")
    return found


def errors():
    kinds = (getattr(pystrech, name) for name in pystrech.__all__ if name.endswith("Error"))
    return {kind.__name__: sorted(base.__name__ for base in kind.__mro__) for kind in kinds}


def readings():
    trees = {text: parse(text, COLUMNS, {"abs_": 2.0}) for text in FORMULAS}
    return {text: [t.to_data(), [c.name for c in t.constants]] for text, t in trees.items()}


def behaviour(result):
    frames = ("front", "constants", "trace", "setups")
    return {
        "attributes": dict.fromkeys(name for name in dir(result) if not name.startswith("_")),
        "frames": {name: dict.fromkeys(getattr(result, name).columns) for name in frames},
        "to_dict": result.to_dict(),
        "text": [result.text(digits) for digits in (3, 6, None)],
        "latex": [result.latex(digits) for digits in (3, 6, None)],
        "python": result.python(),
        "julia": result.julia(),
        "sympy": sorted(map(str, result.sympy().free_symbols)),
        "smallest": result.select(0).expression,
        "predictions": result.predict(TABLE).tolist(),
    }


def printed_json(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        execute([*map(str, arguments), "--json"])
    return json.loads(output.getvalue())


def doctor_keys():
    report = printed_json("doctor")
    return {k: dict.fromkeys(v) if isinstance(v, dict) else None for k, v in report.items()}


def record(folder):
    noise = 1 + 0.002 * np.random.default_rng(1).normal(size=len(TABLE))
    y = (2.37 * TABLE["abs"] * TABLE["min"] / TABLE["tan"] * noise).rename("force")
    quick = {"work_limit": 2_000_000, "time_limit": None}
    setups = [{"seed": 0}, {"seed": 1}]
    results = {
        "auto": pystrech.fit(TABLE, y, jobs=1, validation=(TABLE[:4], y[:4]), **quick),
        "refit": pystrech.refit("max*abs*min/tan + erf*`mass (kg)`", TABLE, y),
        "strech": pystrech.fit(
            TABLE.to_numpy(), y.to_numpy(), method="strech", portfolio=setups, jobs=1, time_limit=6
        ),
    }
    estimator = pystrech.StrechRegressor(n_jobs=1, random_state=0, **quick).fit(TABLE, y)
    (folder / "estimator.pickle").write_bytes(pickle.dumps(estimator))
    for name, result in results.items():
        result.save(folder / f"{name}.json")
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(result))
    TABLE.to_csv(folder / "table.csv", index=False)
    promised = {
        "names": pystrech.__all__,
        "errors": errors(),
        "signatures": signatures(),
        "solver_options": solver_options(),
        "commands": commands(),
        "readings": readings(),
        "results": {name: behaviour(result) for name, result in results.items()},
        "estimator": {"params": estimator.get_params(), "result": behaviour(estimator.result_)},
        "predict": printed_json("predict", folder / "auto.json", folder / "table.csv"),
        "doctor": doctor_keys(),
    }
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in promised.items())
    (folder / "promises.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
