"""Find a formula: check the input, run the engine, and return the result."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, Unpack

from pystrech._asking.data import check_data
from pystrech._asking.knowledge import check_honoured, with_knowledge
from pystrech._asking.options import (
    METHODS,
    SolverOptions,
    available_cores,
    check_jobs,
    check_options,
)
from pystrech._asking.outcome import Reply, build_result
from pystrech._asking.portfolio import Portfolio, choose_setups
from pystrech._asking.run import check_route, make_request, report_trouble, run_request
from pystrech._asking.starting import Formula, as_written, starting_tree
from pystrech._checks import one_of, refusal
from pystrech._result import Result


def fit(
    X: Any,
    y: Any,
    *,
    method: str = "auto",
    operators: Sequence[str] | None = None,
    functions: Sequence[str] | None = None,
    max_depth: int | None = None,
    max_size: int | None = None,
    max_constants: int | None = None,
    constant_bounds: tuple[float, float] | None = None,
    integer_constants: bool | None = None,
    initial: Formula | None = None,
    validation: tuple[Any, Any] | tuple[Any, Any, Any] | None = None,
    weights: Any = None,
    noise: float | None = None,
    x_errors: Any = None,
    units: Mapping[str, Any] | Literal["header"] | None = None,
    target_unit: Any = None,
    dimensional_constants: int | None = None,
    groups: Any = None,
    template: str | None = None,
    monotone: Mapping[str, int] | None = None,
    target_bounds: tuple[float | None, float | None] | None = None,
    required: Sequence[str] | None = None,
    domain: Mapping[str, tuple[float, float]] | None = None,
    families: bool = True,
    robust: bool = True,
    time_limit: float | None = 60.0,
    work_limit: int | None = None,
    node_limit: int | None = None,
    seed: int | None = None,
    certify: bool = False,
    formulation: str | None = None,
    jobs: int | None = None,
    portfolio: bool | Sequence[Mapping[str, Any]] | None = None,
    executor: Any = None,
    callback: Callable[[Result], object] | None = None,
    bridge: str = "auto",
    backend: str = "auto",
    **solver_options: Unpack[SolverOptions],
) -> Result:
    """Find a formula for ``y`` in the columns of ``X``.

    Ctrl-C, or the loss of the engine, ends the run early with the best result so far.

    Parameters
    ----------
    X : array or data frame of shape (rows, columns)
        The inputs. Columns without names are called x1, x2, ...
    y : array or series of shape (rows,)
        The target.
    method : {"auto", "minlp", "strech"}
        The native search, the paper's MINLP, or the paper's heuristic.
    operators : sequence of str, optional
        From ``+ - * / pow sqrt exp log sin cos tanh abs min max`` and the others in
        docs/python.md. The default is ``+ - * / sqrt``, and for "auto" also ``exp log``.
    functions : sequence of str, optional
        Further operators of your own, of one or two arguments, such as
        ``"sat(u) = u/(1 + u)"``. The text is parsed, never evaluated.
    max_depth, max_size, max_constants : int, optional
        Limits on the tree's depth (2 for "minlp", 3 for "strech"), nodes and constants.
    constant_bounds : (float, float), optional
        The range of the constants.
    integer_constants : bool, optional
        Admit whole constants only.
    initial : str, Result or path, optional
        A formula to start from, as text, an earlier result or a saved model.
    validation : (X, y), optional
        Data to choose the formula on. Without them, the choice charges for size. With
        ``groups``, they are ``(X, y, groups)``.
    weights : array of shape (rows,), optional
        Each row's weight in the squared error, such as 1/variance.
    noise : float, optional
        The standard deviation of ``y``, if known.
    x_errors : dict, data frame or array, optional
        The standard deviations of inputs: by column, a number or a value for each row.
    units : dict or "header", optional
        Each column's unit, such as ``{"v": "km/h"}``, or "header" for names like "v (km/h)".
        Pint's quantities bring their own. Formulas are then sound in their dimensions.
    target_unit : str, optional
        The unit of ``y``.
    dimensional_constants : int, optional
        How many constants may have a dimension. The default sets no limit.
    groups : array of shape (rows,) or str, optional
        A label for each row, or the name of a column of ``X``. The groups share one
        formula, and the evidence decides which constants differ among them.
    template : str, optional
        The formula's outer form, such as ``"f(x)*exp(-E/T) + g(z)"``. Unknown functions are
        searched over their arguments, and other new names are constants.
    monotone : dict, optional
        1 for a column with which the formula must never fall, and -1 for never rise.
    target_bounds : (float, float), optional
        The range of the formula's values. None leaves an end open.
    required : sequence of str, optional
        Columns that the formula must use.
    domain : dict, optional
        ``(low, high)`` by column: where the formula must be finite, and ``monotone`` and
        ``target_bounds`` must hold. The default is the data's range.
    families : bool
        Let "auto" start from everyday curves, such as a decay or a logistic, and name them.
    robust : bool
        Let "auto" set stray rows aside; `Result.outliers` names them.
    time_limit : float or None
        Seconds, without the engine's start-up. None sets no limit.
    work_limit, node_limit : int, optional
        Limits on the candidates that "auto" examines, and on SCIP's branch-and-bound
        nodes. With ``time_limit=None`` they make a run repeatable.
    seed : int, optional
        The seed of all random choices.
    certify : bool
        Have SCIP prove a lower bound on the error, starting from the formula of "auto".
    formulation : str, optional
        "imp-f" (the default), "imp-r", "imp-s", "imp-n", or the same with "coz".
    jobs : int, optional
        Threads for "auto" (default: all cores), or set-ups of a portfolio to run at once.
        -1 means all cores. More than one makes "minlp" and "strech" run a portfolio.
    portfolio : bool or list of dict, optional
        True for the standard set-ups, or the options that each set-up changes.
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        Where to run the set-ups. It makes "minlp" and "strech" run a portfolio.
    callback : callable, optional
        Called with a `Result` of the best formulas so far, as they improve.
    bridge : {"auto", "juliacall", "worker"}
        How Python reaches Julia.
    backend : {"auto", "jump", "direct"}
        How Julia reaches SCIP.
    **solver_options
        For SCIP: nodes, size_penalty, min_constant, min_operand, value_bound, scip_preset,
        scip_params, write_model. For "strech": initial_depth, distance_init,
        distance_step, distance_max, fix_level_init, fix_level_max, node_limit_init.

    Returns
    -------
    Result

    Raises
    ------
    InputError
        If the data or an option cannot be used.
    EngineError
        If the engine cannot start, or stops before it has found any formula.

    Examples
    --------
    >>> planets = pandas.read_csv("examples/planets.csv", comment="#")
    >>> result = fit(planets[["distance"]], planets["period"])
    >>> result.predict({"distance": [2.77]})
    """
    method = one_of(METHODS)("method", method)
    route = check_route(bridge, backend)
    jobs = check_jobs(jobs)
    if callback is not None and not callable(callback):
        raise refusal("callback", "a function of one Result", callback)
    data = check_data(
        X,
        y,
        weights,
        validation,
        functions,
        units=units,
        target_unit=target_unit,
        groups=groups,
        x_errors=x_errors,
    )
    data = with_knowledge(
        data,
        dimensional_constants=dimensional_constants,
        template=template,
        monotone=monotone,
        target_bounds=target_bounds,
        required=required,
        domain=domain,
    )
    given = {
        "operators": operators,
        "max_depth": max_depth,
        "max_size": max_size,
        "max_constants": max_constants,
        "constant_bounds": constant_bounds,
        "integer_constants": integer_constants,
        "noise": noise,
        "families": families,
        "robust": robust,
        "time_limit": time_limit,
        "work_limit": work_limit,
        "node_limit": node_limit,
        "seed": seed,
        "certify": certify,
        "formulation": formulation,
        **solver_options,
    }
    options = check_options(method, given, len(data.y))
    start = written = None
    if initial is not None:
        tree = starting_tree(initial, "initial", data)
        start, data = tree.to_data(), data.with_functions_of(tree)
        written = as_written(initial, tree, data)

    if portfolio is None:
        portfolio = method != "auto" and (executor is not None or (jobs or 1) > 1)
    recorded = {
        "method": None if method == "auto" else method,
        "seed": 0,
        **options,
        "initial": written,
        "jobs": jobs,
        "portfolio": portfolio or None,
    }

    def request(changes: Mapping[str, Any], threads: int | None) -> dict[str, Any]:
        checked = check_options(method, {**options, **changes}, len(data.y))
        check_honoured(data, method, checked, initial is not None)
        extra = {"initial": start, "threads": threads if method == "auto" else None}
        return make_request(method, data, checked | {k: v for k, v in extra.items() if v})

    def listener(event: Reply) -> None:
        if callback is not None:
            callback(build_result(event, data, method, keywords=recorded))

    if portfolio is False and executor is None:
        reply = run_request(request({}, jobs), route, listener)
    else:
        setups = [{}] if portfolio is False else choose_setups(portfolio, method, options)
        requests = [request(setup, jobs if portfolio is False else 1) for setup in setups]
        labels = [", ".join(f"{k}={v!r}" for k, v in setup.items()) for setup in setups]
        lanes = jobs or (available_cores() if executor is None else len(setups))
        # The standard set starts with the plain fit, which more jobs must not make worse.
        runner = Portfolio(requests, labels, lanes, route, executor, favour_first=portfolio is True)
        reply = runner.run(listener)
    report_trouble(reply)
    return build_result(reply, data, method, keywords=recorded)
