"""``pystrech reproduce``. The experiments are imported only when one is run."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from pystrech._reproduce.experiment import Experiment

app = typer.Typer(
    help="Rerun the paper's experiments. A stopped one resumes with the same command.",
    no_args_is_help=True,
)

Problems = Annotated[
    str | None,
    typer.Option(
        metavar="LIST",
        help="Rows of the Feynman database, such as 8,15,96; depth1 to depth5; or all.",
    ),
]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help="For each solve.")]
PerDepth = Annotated[
    int | None,
    typer.Option(
        min=1, metavar="N", help="Give SCIP only N evenly spaced problems of each required depth."
    ),
]
Jobs = Annotated[int, typer.Option(metavar="N", help="Solves at once; -1 for one on each core.")]
Output = Annotated[Path, typer.Option(metavar="FOLDER", help="For runs, tables and figures.")]
Quick = Annotated[
    bool, typer.Option("--quick", help="A few problems and short limits: under 5 minutes.")
]
Data = Annotated[
    Path | None,
    typer.Option(metavar="FOLDER", help="The authors' problem folders, in place of seeded data."),
]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="Of the data and of the solvers.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
RetryFailed = Annotated[
    bool, typer.Option("--retry-failed", help="Repeat the runs that are saved as failures.")
]

_OUTPUT = Path("results")
_SHARED = ("output", "seed", "data", "jobs", "scheduler", "retry_failed")


@app.command()
def formulations(
    problems: Problems = None,
    per_depth: PerDepth = None,
    time_limit: TimeLimit = None,
    scip_preset: Annotated[
        str, typer.Option(metavar="tuned|stock", help="The paper used SCIP's stock settings.")
    ] = "tuned",
    jobs: Jobs = -1,
    output: Output = _OUTPUT,
    quick: Quick = False,
    data: Data = None,
    seed: Seed = 0,
    scheduler: Scheduler = None,
    retry_failed: RetryFailed = False,
) -> None:
    """Compare the eight formulations at depth 2 (default: all problems, 60 s a solve)."""
    experiment = _experiment("formulations", 8 if quick else 60, locals())
    from pystrech._reproduce.formulations import run
    from pystrech._reproduce.laws import choose_laws, spread_over_depths

    laws = choose_laws(problems or ("25,40,53" if quick else "all"))
    _show(experiment, run(experiment, spread_over_depths(laws, per_depth), scip_preset))


@app.command()
def discovery(
    problems: Problems = None,
    methods: Annotated[
        str, typer.Option(metavar="LIST", help="Some of auto, strech and minlp.")
    ] = "auto,strech,minlp",
    per_depth: PerDepth = None,
    setups: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Only the first N set-ups of each portfolio."),
    ] = None,
    time_limit: TimeLimit = None,
    jobs: Jobs = -1,
    output: Output = _OUTPUT,
    quick: Quick = False,
    data: Data = None,
    seed: Seed = 0,
    scheduler: Scheduler = None,
    retry_failed: RetryFailed = False,
) -> None:
    """Count the laws that each method discovers (default: all problems, 60 s a solve)."""
    experiment = _experiment("discovery", 10 if quick else 60, locals())
    from pystrech._reproduce.discovery import run
    from pystrech._reproduce.laws import choose_laws

    laws = choose_laws(problems or ("40,96,6" if quick else "all"))
    names = [name.strip() for name in methods.split(",")]
    setups = setups or (1 if quick else None)
    _show(experiment, run(experiment, laws, names, per_depth=per_depth, setups=setups))


@app.command()
def trace(
    problems: Problems = None,
    time_limit: TimeLimit = None,
    jobs: Jobs = -1,
    output: Output = _OUTPUT,
    quick: Quick = False,
    data: Data = None,
    seed: Seed = 0,
    scheduler: Scheduler = None,
    retry_failed: RetryFailed = False,
) -> None:
    """Follow STreCH's progress at depth 3 (default: the worked example, 96, for 600 s)."""
    experiment = _experiment("trace", 180 if quick else 600, locals())
    from pystrech._reproduce.laws import choose_laws
    from pystrech._reproduce.trace import WORKED_EXAMPLE, run

    _show(experiment, run(experiment, choose_laws(problems or WORKED_EXAMPLE)))


def _experiment(name: str, default_limit: float, flags: dict[str, Any]) -> "Experiment":
    from pystrech._reproduce.experiment import Experiment

    limit = float(default_limit) if flags["time_limit"] is None else flags["time_limit"]
    return Experiment(name=name, time_limit=limit, **{key: flags[key] for key in _SHARED})


def _show(experiment: "Experiment", report: str) -> None:
    typer.echo("\n\n".join(part for part in report.split("\n\n") if not part.startswith("![")))
    typer.echo(f"The report, with figures, is {experiment.path('.md')}", err=True)
