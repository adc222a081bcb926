"""The command line: which commands there are, and how their errors end the process."""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from pystrech import __version__
from pystrech._cli.groups import with_flag_groups
from pystrech._cli.messages import notice, report_error
from pystrech._errors import InputError, PystrechError

BAD_INPUT, FAILURE, INTERRUPTED = 2, 1, 130

# Each command's module and attribute. Only the module of the command being run is imported.
_COMMANDS = {
    "fit": ("pystrech._cli.fit", "fit"),
    "predict": ("pystrech._cli.predict", "predict"),
    "show": ("pystrech._cli.show", "show"),
    "refit": ("pystrech._cli.refit", "refit"),
    "run": ("pystrech._cli.run", "run"),
    "reproduce": ("pystrech._cli.reproduce", "app"),
    "setup": ("pystrech._cli.runtime", "setup"),
    "doctor": ("pystrech._cli.runtime", "doctor"),
}


def main() -> NoReturn:
    """Run the command that the process was started with."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        code = execute(sys.argv[1:])
        sys.stdout.flush()
    except OSError as error:  # Such as a full disk behind standard output.
        if not isinstance(error, BrokenPipeError):  # As in `pystrech predict ... | head`.
            report_error(str(error))
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        code = FAILURE
    sys.exit(code)


def execute(arguments: Sequence[str]) -> int:
    """Run a command and return its exit code. An error is one line on standard error."""
    arguments = list(arguments) or ["--help"]
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: notice(str(message))
            app = _build_app(arguments[0])
            # The commands that fit record the arguments, which they get as the context's object.
            code: int = app(arguments, "pystrech", standalone_mode=False, obj=arguments) or 0
    except typer.TyperException as error:
        report_error(error.format_message())
        return error.exit_code
    except PystrechError as error:
        report_error(str(error))
        return BAD_INPUT if isinstance(error, InputError) else FAILURE
    except MemoryError:
        report_error("out of memory; use fewer rows or columns")
        return FAILURE
    except (KeyboardInterrupt, typer.Abort):
        code = INTERRUPTED
    if code == INTERRUPTED:
        report_error("interrupted before there was a result")
    return code


def _build_app(first_argument: str) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    if first_argument == "--version":
        return app
    for name in [first_argument] if first_argument in _COMMANDS else _COMMANDS:
        module, attribute = _COMMANDS[name]
        command = getattr(import_module(module), attribute)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(with_flag_groups(command))
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"pystrech {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version and exit."
        ),
    ] = False,
) -> None:
    """Find the formula behind a small table of measurements.

    Start with `pystrech fit data.csv`. Every command has a `--help` of its own.
    """
