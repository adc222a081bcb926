"""``pystrech reproduce``. The experiments are imported only when one is run."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from pystrech._cli import INTERRUPTED
from pystrech._cli.groups import with_flag_groups
from pystrech._cli.messages import notice

app = typer.Typer(help="Rerun the paper's experiments. A stopped one resumes when run again.")


@app.callback(invoke_without_command=True)
def _list_experiments(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        typer.echo(context.get_help())


def _option(metavar: str, text: str, **bounds: Any) -> Any:
    return typer.Option(metavar=metavar, help=text, **bounds)


PerDepth = Annotated[
    int | None,
    _option("N", "Give SCIP only N evenly spaced problems of each required depth.", min=1),
]


@dataclass(frozen=True)
class Flags:
    """The flags of every experiment."""

    problems: Annotated[
        str | None,
        _option("LIST", "Rows of the Feynman database, as in 8,15,96; depth1 to depth5; or all."),
    ] = None
    time_limit: Annotated[float | None, _option("SECONDS", "For each solve.")] = None
    jobs: Annotated[int, _option("N", "Solves at once; -1 for one on each core.")] = -1
    output: Annotated[Path, _option("FOLDER", "For runs, tables and figures.")] = Path("results")
    quick: Annotated[
        bool, typer.Option("--quick", help="A few problems and short limits: under 5 minutes.")
    ] = False
    data: Annotated[
        Path | None, _option("FOLDER", "The authors' problem folders, in place of seeded data.")
    ] = None
    seed: Annotated[int, _option("N", "Of the data and of the solvers.", min=0)] = 0
    scheduler: Annotated[str | None, _option("ADDRESS", "Run on this Dask scheduler.")] = None
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Repeat the runs that are saved as failures.")
    ] = False


# Each experiment's problems and time limit: by default, and with --quick.
_BUDGETS = {
    "formulations": (("all", 60.0), ("25,53,59", 10.0)),
    "discovery": (("all", 60.0), ("40,96,6", 10.0)),
    "trace": (("96", 60.0), ("96", 10.0)),
}


@app.command()
@with_flag_groups
def formulations(
    flags: Flags,
    formulations: Annotated[
        str | None, _option("LIST", "Only these, as in imp-f,coz-f; by default all eight.")
    ] = None,
    per_depth: PerDepth = None,
    scip_preset: Annotated[
        str, _option("NAME", "SCIP's settings: tuned, or stock as in the paper.")
    ] = "tuned",
) -> None:
    """Compare the eight formulations at depth 2 (default: all problems, 60 s a solve)."""
    from pystrech._reproduce.formulations import run

    names = None if formulations is None else _split(formulations)
    choices = {"formulations": names, "per_depth": per_depth, "scip_preset": scip_preset}
    _conduct("formulations", flags, run, **choices)


@app.command()
@with_flag_groups
def discovery(
    flags: Flags,
    methods: Annotated[str, _option("LIST", "The methods to compare.")] = "auto,strech,minlp",
    per_depth: PerDepth = None,
    setups: Annotated[
        int | None, _option("N", "Only the first N set-ups of each portfolio.", min=1)
    ] = None,
    noisy_only: Annotated[
        bool, typer.Option("--noisy-only", help="Leave out the runs on noiseless data.")
    ] = False,
) -> None:
    """Count the laws that each method discovers (default: all problems, 60 s a solve)."""
    from pystrech._reproduce.discovery import run

    setups = setups or (1 if flags.quick else None)
    choices = {"per_depth": per_depth, "setups": setups, "noisy_only": noisy_only}
    _conduct("discovery", flags, run, methods=_split(methods), **choices)


@app.command()
@with_flag_groups
def trace(flags: Flags) -> None:
    """Follow STreCH's progress at depth 3 (default: the worked example, 96, for 60 s)."""
    from pystrech._reproduce.trace import run

    _conduct("trace", flags, run)


def _split(names: str) -> list[str]:
    return [name.strip() for name in names.split(",")]


def _conduct(name: str, flags: Flags, run: Callable[..., str], **choices: Any) -> None:
    from pystrech._reproduce.experiment import Experiment
    from pystrech._reproduce.laws import choose_laws

    problems, time_limit = _BUDGETS[name][flags.quick]
    experiment = Experiment(
        name=name,
        time_limit=time_limit if flags.time_limit is None else flags.time_limit,
        output=flags.output.expanduser(),
        seed=flags.seed,
        data=flags.data,
        jobs=flags.jobs,
        scheduler=flags.scheduler,
        retry_failed=flags.retry_failed,
    )
    laws = choose_laws(problems if flags.problems is None else flags.problems)
    try:
        report = run(experiment, laws, **choices)
    except KeyboardInterrupt:
        notice("interrupted; the finished runs are saved, and the same command resumes")
        raise SystemExit(INTERRUPTED) from None
    print("\n\n".join(part for part in report.split("\n\n") if not part.startswith("![")))
    notice(f"the report, with its figures, is {experiment.path('.md')}")
