"""`pystrech setup` and `pystrech doctor`."""

from typing import Annotated, Any

import typer

from pystrech._cli.deliver import print_json
from pystrech._cli.flags import Json
from pystrech._cli.screen import print_facts


def setup(
    image: Annotated[
        bool,
        typer.Option(help="Build a system image: some minutes once, then fits start at once."),
    ] = True,
    jump: Annotated[
        bool,
        typer.Option(help="Install JuMP, SCIP.jl and PythonCall.jl, for the paper's methods."),
    ] = True,
) -> None:
    """Install Julia if there is none, and compile the engine ahead of time.

    This is optional: the first fit installs what it needs.
    """
    from pystrech._runtime import doctor as diagnosis
    from pystrech._runtime import setup as installation

    installation.setup(image=image, jump=jump)
    _print_report(diagnosis.doctor())


def doctor(json: Json = False) -> None:
    """Say which Julia, bridge, back end and SCIP are in use, and why.

    Nothing is installed. The exit code is 1 if a fit could not run.
    """
    from pystrech._runtime import doctor as diagnosis

    report = diagnosis.doctor()
    if json:
        print_json(report)
    else:
        _print_report(report)
    if not report["ok"]:
        raise typer.Exit(1)


def _print_report(report: dict[str, Any]) -> None:
    facts = []
    for name, part in report.items():
        if isinstance(part, dict):
            facts += [(name, str(part["value"] or "none")), ("", part["reason"])]
    print_facts(facts)
