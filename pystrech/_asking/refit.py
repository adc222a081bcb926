"""Fit the constants of a given formula."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pystrech._arrays import Columns, Table
from pystrech._asking.data import check_data
from pystrech._asking.options import check_options
from pystrech._asking.outcome import build_result
from pystrech._asking.run import check_route, make_request, report_trouble, run_request
from pystrech._asking.starting import Formula, as_written, starting_tree, text_or_result
from pystrech._checks import finite, refusal
from pystrech._errors import InputError
from pystrech._formula.tree import Array, Tree
from pystrech._result import Result


def refit(
    formula: Formula,
    X: Any,
    y: Any,
    *,
    start: Mapping[str, float] | None = None,
    functions: Sequence[str] | None = None,
    weights: Any = None,
    noise: float | None = None,
    x_errors: Any = None,
    groups: Any = None,
    validation: tuple[Any, Any] | tuple[Any, Any, Any] | None = None,
    bridge: str = "auto",
) -> Result:
    """Fit a formula's constants by least squares, leaving its shape as it is.

    Parameters
    ----------
    formula : str, Result or path
        Text such as ``"a*p/(1 + b*p)"``, an earlier result, or a saved model. Names that
        are not columns are the parameters to fit. If there are none, the numbers written
        with a decimal point are fitted instead. The text is parsed, never evaluated.
    X, y, functions, weights, noise, x_errors, validation, bridge
        As for `fit`.
    groups : array of shape (rows,) or str, optional
        As for `fit`; they need not be those of an earlier result. By default they are in
        the column that such a result took them from, if ``X`` has it.
    start : dict, optional
        Starting values by the names in `Result.constants`. None is needed: starts are
        also drawn from the data. The minimum nearest to a given start is kept, unless
        another is clearly better.

    Returns
    -------
    Result
        Its ``constants`` hold each value and its standard error. Its ``status`` is
        "converged" only at a minimum, and its ``notes`` name constants that the data
        cannot separate. No rival is tried, so its ``verdict`` is "none", "approximation",
        or None if the residuals look like noise.

    Examples
    --------
    >>> result = refit("a*p/(1 + b*p)", data[["p"]], data["q"])
    >>> result.constants.loc["b", "standard_error"]
    """
    given, formula = formula, text_or_result(formula, "formula")
    stated = {"groups": groups, "x_errors": x_errors}
    if isinstance(formula, Result):
        stated |= _inherited(formula, Table(X, "X").columns, groups)
    data = check_data(X, y, weights, validation, functions, **stated)
    options = check_options("refit", {"noise": noise}, len(data.y))
    route = check_route(bridge, "auto")
    if not isinstance(start, Mapping | None):
        raise refusal("start", "a dict from parameter names to numbers", start)
    values = {name: finite(f"start[{name!r}]", value) for name, value in (start or {}).items()}
    written = starting_tree(formula, "formula", data, values)
    tree = _started(written, values)
    data = data.with_functions_of(tree)

    text = as_written(given, written, data)
    recorded = {"formula": text, "start": values or None, "noise": options.get("noise")}

    names = [leaf.name or "" for leaf in tree.constants]
    distinct = list(dict.fromkeys(names))
    if len(distinct) > len(data.y):
        raise InputError(f"{len(data.y)} rows cannot determine {len(distinct)} constants")
    undefined = np.flatnonzero(~np.isfinite(tree.evaluate(dict(enumerate(data.X.T)), len(data.y))))
    if len(undefined):
        _refuse_undefined(tree, values, data.X, undefined[0])
    # A model's values and a formula's decimals are starts too, where they suit these rows.
    named = isinstance(formula, str) and any(leaf.name for leaf in written.constants)
    if named or len(undefined):
        options["unstarted"] = [k for k, name in enumerate(names, 1) if name not in values]
    options["initial"] = tree.to_data()
    if len(distinct) < len(names):
        options["ties"] = [distinct.index(name) + 1 for name in names]
    reply = run_request(make_request("refit", data, options), route)
    report_trouble(reply)
    if isinstance(formula, Result) and (units := _lasting_units(formula)):
        reply["candidates"] = [candidate | {"units": units} for candidate in reply["candidates"]]
    return build_result(reply, data, "refit", names, recorded)


def _inherited(model: Result, columns: Columns, groups: Any) -> dict[str, Any]:
    """Return what an earlier result knows of these columns: units, clocks, and which has groups."""
    known, inherited = model._record.knowledge, {}
    if groups is None and known.group_name in columns.names:
        inherited["groups"] = known.group_name
    units = {name: unit for name, unit in known.units.items() if name in columns.names}
    return {**inherited, "units": units, "target_unit": known.target_unit, "clocks": known.clocks}


def _lasting_units(model: Result) -> list[list[str]]:
    """Return the constants' units, unless they may depend on an exponent that is fitted anew."""
    powers = [node for node in model._tree.walk() if node.op == "pow" or node.function]
    if any(node.children[-1].constants for node in powers):
        return []
    return [units[:1] for units in model._chosen.units]


def _refuse_undefined(tree: Tree, start: Mapping[str, float], X: Array, row: int) -> None:
    """Refuse a formula with a part that is undefined on ``row`` whatever starts are drawn."""
    point = dict(enumerate(X[[row]].T))
    for part in reversed(list(tree.walk())):
        settled = all(leaf.name in start for leaf in part.constants)
        if settled and not np.isfinite(part.evaluate(point, 1)[0]):
            raise InputError(
                f"the formula is undefined or infinite on row {row} (counted from 0)"
                + (" at its starting values" if part.constants else "")
            )


def _started(tree: Tree, start: Mapping[str, float]) -> Tree:
    """Name every constant as `Result.constants` does, and move it to its start."""
    defaults = [f"c{k}" for k in range(len(tree.constants), 0, -1)]

    def started(leaf: Tree) -> Tree:
        default = defaults.pop()
        name = leaf.name or default
        return replace(leaf, name=name, value=start.get(name, leaf.value))

    tree = tree.map_leaves("const", started)
    names = list(dict.fromkeys(leaf.name for leaf in tree.constants))
    if unknown := [name for name in start if name not in names]:
        raise InputError(
            f"start names {unknown[0]!r:.40}, but the formula's parameters are {names!r:.200}"
        )
    return tree
