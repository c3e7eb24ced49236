"""The ``transitnet`` command. Command modules import the rest only when they run."""

from __future__ import annotations

import atexit
import gc
import io
import os
import sys
import warnings
from contextlib import suppress
from typing import Annotated

import typer

from transitnet import __version__
from transitnet.cli import console
from transitnet.cli.commands import analyse, db, optimise, scenario
from transitnet.cli.commands.access import access, isochrones, nearest
from transitnet.cli.commands.adjust import adjust
from transitnet.cli.commands.assign import assign
from transitnet.cli.commands.compare import compare
from transitnet.cli.commands.demo import demo
from transitnet.cli.commands.distribute import distribute
from transitnet.cli.commands.export import export
from transitnet.cli.commands.import_ import import_
from transitnet.cli.commands.project import check, decompose, info, list_, params, zones
from transitnet.cli.commands.report import report
from transitnet.cli.commands.serve import serve
from transitnet.cli.commands.service import service
from transitnet.cli.commands.skim import explain, skim
from transitnet.cli.parsing import Command
from transitnet.cli.passwords import masked
from transitnet.errors import TransitnetError, TransitnetWarning, UsageError
from transitnet.wording import naming_flags

_OBJECTS_BETWEEN_COLLECTIONS = 200_000
"""Loading the libraries makes a great many objects and no garbage."""

app = typer.Typer(
    name="transitnet",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)

_COMMANDS = (
    demo, import_, zones, params, info, list_, check, decompose, skim, explain, access, nearest,
    isochrones, distribute, assign, adjust, service, compare, report, serve, export,
)  # fmt: skip
for _command in _COMMANDS:
    app.command(_command.__name__.rstrip("_"), cls=Command)(_command)
for _group in (scenario, optimise, analyse, db):
    for _each in _group.app.registered_commands:
        _each.cls = Command
    app.add_typer(_group.app, name=_group.__name__.rpartition(".")[2])


def _show_version(asked: bool) -> None:
    if asked:
        sys.stdout.write(f"transitnet {__version__}\n")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Origin-destination cost matrices for transit and road networks.

    \b
    Example:
      transitnet skim feed.zip --period 07:00-09:00 -o am.omx
    """


def main(arguments: list[str] | None = None) -> None:
    """Run one command, and exit with 0 if done, 1 on bad input and 2 on bad usage."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal that cannot show São
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # searching the libraries for garbage would slow the exit
    with masked(arguments), naming_flags():
        _run(arguments)


def _run(arguments: list[str]) -> None:
    try:
        with warnings.catch_warnings(), console.printing_notes():
            warnings.simplefilter("always", TransitnetWarning)
            warnings.showwarning = lambda message, *_: console.warn(str(message))
            app(arguments, prog_name="transitnet")
    except SystemExit as stop:
        if stop.code == 2 and "--json" in arguments:  # the parser has told standard error why
            console.finish(True, {"error": str(stop.__context__ or "bad usage")}, [])
        with suppress(OSError):
            sys.stdout.flush()
        raise
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except (TransitnetError, OSError, MemoryError) as error:
        message = str(error) or "there is not enough memory for this."
        console.tell(*f"Error: {message}".split("\n"))
        if "--json" in arguments:
            console.finish(True, {"error": message}, [])
        sys.exit(2 if isinstance(error, UsageError) else 1)
