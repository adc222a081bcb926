"""Operon and HROCH, each on one core, with a problem's operators and squares."""

import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from multiprocessing import get_context
from typing import TYPE_CHECKING

import numpy as np
from scipy.optimize import least_squares
from search_suites import substitute

from pystrech._reproduce.formula import Array, Formula
from pystrech._reproduce.journal import Record
from pystrech._reproduce.judge import NEGLIGIBLE, Verdict, judge
from pystrech._reproduce.problems import Problem

if TYPE_CHECKING:
    from pyoperon.sklearn import SymbolicRegressor

# A peer's formula may have terms that the refit removes, such as Operon's intercept, and
# these may put it further from the law than the usual 1%.
ACCEPTED = (Verdict.LAW, Verdict.STRAY_TERM)
WITHIN = 0.1
# So many of its shortest approximations get a second refit.
SECOND_LOOKS = 6

_OPERON_NAMES = {"+": "add", "-": "sub", "*": "mul", "/": "div"}

Front = Callable[[], list[str]]


def operon_model(operators: tuple[str, ...], seconds: int, seed: int) -> "SymbolicRegressor":
    """NSGA-II on error and length, with constants tuned, ended by the clock alone."""
    from pyoperon.sklearn import SymbolicRegressor

    names = [_OPERON_NAMES.get(name, name) for name in operators]
    return SymbolicRegressor(
        allowed_symbols=",".join([*names, "square", "constant", "variable"]),
        objectives=["r2", "length"],
        optimizer_iterations=10,
        max_length=30,
        generations=10**9,
        max_evaluations=10**15,
        max_time=seconds,
        model_selection_criterion="minimum_description_length",
        n_threads=1,
        random_state=seed,
    )


def operon(problem: Problem, seconds: int, seed: int) -> Front:
    model = operon_model(problem.operators, seconds, seed)
    model.fit(np.asfortranarray(problem.X), problem.y)
    names = [f"x{j + 1}" for j in range(problem.X.shape[1])]
    return lambda: [
        model.get_model_string(entry["tree"], 20, names).replace("^", "**")
        for entry in sorted(model.pareto_front_, key=lambda entry: entry["mean_squared_error"])
    ]


def near_one(problem: Problem) -> Problem:
    """The problem in units that suit a peer's single precision, and its constants near 1."""
    *scales, target = map(_decade, [*problem.X.T, problem.y])
    law = substitute(problem.law, [f"(x{j + 1}*{scale!r})" for j, scale in enumerate(scales)])
    return problem._replace(
        law=f"({law})/{target!r}",
        X=problem.X / scales,
        y=problem.y / target,
        points=problem.points / scales,
    )


def _decade(values: Array) -> float:
    size = float(np.median(np.abs(values[values != 0])))
    return 1.0 if 0.01 < size < 100 else 10.0 ** round(np.log10(size))


def hroch(problem: Problem, seconds: int, seed: int) -> Front:
    """Hill climbing in double precision. Its whole population counts as its front."""
    from HROCH import SymbolicRegressor

    # Its own weights, but for division, which these laws need as often as a product.
    weights = {
        "nop": 0.01,
        "add": 1.0,
        "sub": 1.0,
        "mul": 1.0,
        "div": 1.0,
        "sq2": 0.05,
        "sqrt": 0.1,
    }
    model = SymbolicRegressor(
        problem=weights,
        precision="f64",
        time_limit=seconds,
        num_threads=1,
        random_state=seed + 1,  # Zero would mean the clock.
    )
    # It relies on an attribute and an input check that scikit-learn has since removed.
    model._estimator_type = "regressor"
    model.fit(problem.X, problem.y, check_input=False)
    return lambda: [
        re.sub(r"x([0-9]+)", lambda column: f"x{int(column[1]) + 1}", member.equation)
        for member in model.get_models()
    ]


PEERS = {"operon": (operon, "pyoperon"), "hroch": (hroch, "hroch")}

_PROCESSES = get_context("forkserver")
_PROCESSES.set_forkserver_preload(["pyoperon.sklearn", "HROCH", "pandas", "matplotlib.figure"])


def solve_with_peer(name: str, problem: Problem, seconds: int, seed: int) -> Record:
    """Run a peer in a process of its own, so that a crash costs one run."""
    with ProcessPoolExecutor(1, _PROCESSES) as process:
        return process.submit(_solve, name, problem, seconds, seed).result()


def _reaches(text: str, problem: Problem) -> bool:
    """Whether SciPy's refit makes a formula the law. Redundant constants can stall the judge's."""
    formula, truth = Formula(text), Formula(problem.law)(problem.points)
    scale = np.maximum(np.abs(truth), np.quantile(np.abs(truth[truth != 0]), 0.1))
    # Whole numbers are its exponents, and the weights of its terms.
    free = formula.parameters != np.round(formula.parameters)

    def misses(values: Array) -> Array:
        parameters = formula.parameters.copy()
        parameters[free] = values
        ratios = (formula(problem.points, parameters) - truth) / scale
        return np.clip(np.nan_to_num(ratios, nan=1e3), -1e3, 1e3)

    tolerances = {"ftol": 1e-14, "xtol": 1e-14, "gtol": 1e-14}
    fit = least_squares(misses, formula.parameters[free], max_nfev=40, **tolerances)
    return bool(np.abs(fit.fun).max() < NEGLIGIBLE / 10)


def _solve(name: str, problem: Problem, seconds: int, seed: int) -> Record:
    (search, package), problem = PEERS[name], near_one(problem)
    start = time.perf_counter()
    front = search(problem, seconds, seed)
    elapsed = time.perf_counter() - start
    # A constant that overflowed is printed as a word.
    formulas = [text for text in dict.fromkeys(front()) if "inf" not in text and "nan" not in text]
    judged = [(judge(text, problem.law, problem.points, within=WITHIN), text) for text in formulas]
    near = sorted((text for verdict, text in judged if verdict == Verdict.APPROXIMATION), key=len)
    judged += [
        (Verdict.STRAY_TERM, text) for text in near[:SECOND_LOOKS] if _reaches(text, problem)
    ]
    verdict, expression = min(
        judged, key=lambda pair: list(Verdict).index(pair[0]), default=(Verdict.WRONG, "")
    )
    return {
        "status": "time_limit",
        "seconds": elapsed,
        "verdict": verdict.value,
        "recovered": verdict in ACCEPTED,
        "expression": expression,
        "formulas": len(formulas),
        "versions": f"{package} {version(package)}",
    }
