"""What the search benchmark measures besides laws recovered.

Each measure takes the command line's settings and returns a line for the table, and whether
it meets its target. The targets for speed and memory are those of the machine in
docs/benchmarks.md.
"""

import re
import subprocess
import sys
import time
from argparse import Namespace
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import psutil
from scipy.optimize import curve_fit
from search_suites import DEFAULT_OPERATORS
from targets import ALLOWANCE

import pystrech
from pystrech._reproduce.formula import Formula
from pystrech._reproduce.judge import Verdict, judge
from pystrech._reproduce.laws import LAWS, Law
from pystrech._reproduce.problems import JUDGED_POINTS, Problem, draw_problem, generator_for
from pystrech._reproduce.solve import fit_problem, solve

REPOSITORY = Path(__file__).resolve().parent.parent
NOISE_TABLES = 10
DEEPEST_ROWS = (10, 15, 20, 30, 50, 100, 200)
LARGE_LAW = Law("large", "2.5*x2*x7/sqrt(x4**2 + x9)", ((1.0, 5.0),) * 10)
# Its operators are withheld from the search, which therefore never finishes early.
ELUSIVE_LAW = Law("elusive", "x1*sin(x2*x3) + cos(x4)**3/x1 + x2*x4", ((1.0, 2.0),) * 4)

CANDIDATES_A_SECOND = 3.0e7
THREADS_SHARE = 0.75
SPEED_ROUNDS = 4
PEAK_MIB = {10**5: 865, 10**6: 1182}
START_SECONDS = {"without": 11.0, "with": 1.8}

Measured = tuple[str, bool]


def speed(settings: Namespace) -> Measured:
    """Candidates a second on one thread, and the speed-up of the same work on two.

    Cores that share a cache or a host do not double the rate even of two separate searches, so
    the speed-up is held against theirs. Each rate is the best of `SPEED_ROUNDS`.
    """
    problem = draw_problem(ELUSIVE_LAW, generator_for(settings.seed, "speed"), rows=20)
    fit = partial(pystrech.fit, problem.X, problem.y, seed=settings.seed)
    work = fit(jobs=1, time_limit=settings.time_limit).work

    def rate(jobs: int) -> float:
        result = fit(jobs=jobs, time_limit=None, work_limit=work)
        return result.work / result.seconds

    with ThreadPoolExecutor(2) as lanes:
        rounds = [(rate(1), rate(2), sum(lanes.map(rate, (1, 1)))) for _ in range(SPEED_ROUNDS)]
    one, two, apart = np.max(rounds, axis=0)
    return (
        f"{one:.3g} candidates/s on one thread; {two / one:.2f} times that on two, "
        f"and {apart / one:.2f} times in two separate searches"
    ), min(one / CANDIDATES_A_SECOND, two / apart / THREADS_SHARE) * ALLOWANCE >= 1


def _fit_large(rows: int, settings: Namespace) -> Measured:
    small, problem = (
        draw_problem(
            LARGE_LAW, generator_for(settings.seed, "large"), rows=n, operators=DEFAULT_OPERATORS
        )
        for n in (100, rows)
    )
    solve(small, time_limit=0.2, jobs=settings.jobs)
    start = time.perf_counter()
    outcome = solve(problem, time_limit=settings.time_limit, jobs=settings.jobs, seed=settings.seed)
    wall = time.perf_counter() - start
    family = [psutil.Process(), *psutil.Process().children(recursive=True)]
    statuses = (Path(f"/proc/{process.pid}/status").read_text() for process in family)
    peak = sum(int(k) for status in statuses for k in re.findall(r"VmHWM:\s*(\d+)", status))
    met = (
        outcome["verdict"] == Verdict.LAW
        and outcome["seconds"] <= ALLOWANCE * settings.time_limit
        and peak / 2**10 <= ALLOWANCE * PEAK_MIB[rows]
    )
    return (
        f"{rows:.0e} rows: {outcome['verdict']}, {wall:.2f} s "
        f"({outcome['seconds']:.2f} s in the engine), {peak / 2**10:.0f} MiB"
    ), met


def rows(settings: Namespace) -> Measured:
    """Time, and peak memory of Python and Julia together, each size in a new process."""
    sizes = []
    for count in PEAK_MIB:
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            sizes.append(process.submit(_fit_large, count, settings).result())
    return "; ".join(line for line, _ in sizes), all(met for _, met in sizes)


def noise(settings: Namespace) -> Measured:
    """How often a target that has nothing to do with the columns is called lawless."""
    generator = generator_for(settings.seed, "noise")
    tables = min(NOISE_TABLES, settings.limit or NOISE_TABLES)
    refused = 0
    for index in range(tables):
        X = generator.uniform(1, 5, ((10, 20, 50)[index % 3], 1 + index % 5))
        y = generator.normal(3.0 * (index % 2), 1.0, len(X))
        result = pystrech.fit(
            X, y, time_limit=settings.time_limit, jobs=settings.jobs, seed=settings.seed
        )
        refused += result.convincing is False
    return f"no convincing law in {refused} of {tables} tables", refused == tables


def _on_front(X: np.ndarray, y: np.ndarray, form: str, settings: Namespace) -> str:
    """Where the law `form`, with a ``{}`` for each constant, stands in the result."""

    def written(*constants: float) -> str:
        return form.format(*(f"({float(c)!r})" for c in constants))

    constants, _ = curve_fit(
        lambda X, *c: Formula(written(*c))(X), X, y, np.ones(form.count("{}")), sigma=y
    )
    ranges = tuple(zip(X.min(axis=0), X.max(axis=0), strict=True))
    law = Law("measured", written(*constants), ranges)
    points = law.draw(JUDGED_POINTS, generator_for(settings.seed, "measured"))
    result = pystrech.fit(
        X, y, time_limit=settings.time_limit, jobs=settings.jobs, seed=settings.seed
    )
    # Measured data fix the constants only loosely, so only the form must be the law's.
    found = [
        expression
        for expression in result.front["expression"]
        if judge(expression, law.formula, points, within=0.3) == Verdict.LAW
    ]
    if not found:
        return "NOT on the front"
    return "chosen" if result.expression in found else "on the front"


def measured(settings: Namespace) -> Measured:
    """Kepler's third law and Langmuir's isotherm, in the AI-Descartes data sets."""
    folder = settings.data / "measured" / "ai_descartes"
    planets, isotherm = (
        np.loadtxt(folder / name, skiprows=1, encoding="utf-8")
        for name in ("KEPLER_solar_system.dat", "langmuir_table_IX.dat")
    )
    kepler = _on_front(planets[:, 1:], planets[:, 0], "{}*x3**1.5", settings)
    langmuir = _on_front(isotherm[:, :1], isotherm[:, 1], "{}*x1/(1 + {}*x1)", settings)
    met = kepler == "chosen" and langmuir in ("chosen", "on the front")
    return f"Kepler's law: {kepler}; Langmuir's: {langmuir}", met


def deepest(settings: Namespace) -> Measured:
    """Problem 5: whether ten rows single it out once it is met, and the rows that it takes."""
    law, options = LAWS["5"], {"seed": settings.seed, "jobs": settings.jobs}

    def problem(rows: int) -> Problem:
        return draw_problem(law, generator_for(settings.seed, "deepest"), rows=rows)

    given = fit_problem(problem(10), initial=law.formula, time_limit=settings.time_limit, **options)
    kept = judge(given.expression, law.formula, problem(10).points) == Verdict.LAW
    outcomes = (
        (rows, solve(problem(rows), time_limit=settings.time_limit, **options))
        for rows in DEEPEST_ROWS
    )
    fewest = next((rows for rows, outcome in outcomes if outcome["verdict"] == Verdict.LAW), None)
    return (
        f"as a start on ten rows it is {'kept' if kept else 'beaten'}, by {given.lead:.0f} bits; "
        f"unaided it is found from {fewest or 'none of these'} rows"
    ), kept


def start(settings: Namespace) -> Measured:
    """``pystrech fit examples/planets.csv`` from a cold process, best and worst of three."""
    from pystrech._runtime.doctor import doctor

    command = [sys.executable, "-m", "pystrech", "fit", "examples/planets.csv"]
    seconds = []
    for _ in range(3):
        begin = time.perf_counter()
        subprocess.run(command, cwd=REPOSITORY, check=True, capture_output=True)
        seconds.append(time.perf_counter() - begin)
    image = "with" if doctor()["image"]["value"] else "without"
    met = min(seconds) <= ALLOWANCE * START_SECONDS[image]
    return f"{min(seconds):.1f} to {max(seconds):.1f} s, {image} a system image", met


MEASURES = {
    "speed": (
        speed,
        f"{CANDIDATES_A_SECOND:.2g}, and {THREADS_SHARE:.0%} of the separate searches, within 10%",
    ),
    "rows": (rows, "the law in time, in {} and {} MiB, within 10%".format(*PEAK_MIB.values())),
    "noise": (noise, "no convincing law"),
    "measured": (measured, "chosen; on the front"),
    "deepest": (deepest, "kept"),
    "start": (
        start,
        "{without:g} s, {with:g} s with an image, within 10%".format(**START_SECONDS),
    ),
}
