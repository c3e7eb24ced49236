"""How every question of ``transitnet analyse`` is asked and printed."""

import inspect
import json
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

import transitnet
from transitnet.cli import console
from transitnet.cli.flags import argument, output, switch
from transitnet.cli.run import Run, command

_LIMIT_ON_A_TERMINAL = 20
_GRAPH_OPTIONS = ("date", "period", "by", "modes", "params", "set", "scenario", "zones")
_EVERY_TRIP = "A timetable's graph has every trip, unless --date or --period is given."
_SOURCE = "A project, anything that `import` takes, an edge list, or a DIMACS or PACE file."


def question(app: typer.Typer, ask: Callable[..., None]) -> Callable[..., None]:
    """Make a command of a question's own flags and help, with the options that all share."""

    def asked(
        run: Run,
        source: Annotated[str, argument("SOURCE", _SOURCE)],
        *,
        out: Annotated[
            Path | None, output("A table or a map: .csv, .parquet, .gpkg, .geojson, .shp.")
        ] = None,
        walks: Annotated[bool, switch("--walks", "Count every transfer walk as a link.")] = False,
        largest_part: Annotated[
            bool, switch("--largest-part", "Leave out all but the largest connected part.")
        ] = False,
        **own: object,
    ) -> None:
        _answer(run, ask.__name__, source, out)

    run, source, *shared, _ = inspect.signature(asked).parameters.values()
    own = inspect.signature(ask).parameters
    asked.__name__, asked.__doc__ = ask.__name__, ask.__doc__
    asked.__signature__ = inspect.Signature([run, source, *own.values(), *shared])  # type: ignore[attr-defined]
    timed = ("method",) if "within" in own else ()
    return app.command(epilog=_EVERY_TRIP)(command(*_GRAPH_OPTIONS, *timed)(asked))


def _answer(run: Run, question: str, source: str, out: Path | None) -> None:
    """Print a listing as it comes. JSON waits in a file, so that an error is the only object."""
    from transitnet.api.opening import open_graph
    from transitnet.api.questions.analyse import long_integers

    console.announce_compiling()
    flags, as_json, limit = run.keywords, run.as_json, run.keywords.get("limit")
    graph = open_graph(source, directed=flags.get("directed", False))
    study = run.study(graph or source, transitnet.GraphAnswer)
    on_terminal = out is None and not as_json and sys.stdout.isatty()
    if on_terminal and limit is None and not flags.get("count"):
        limit = _LIMIT_ON_A_TERMINAL
    with long_integers(), tempfile.TemporaryFile("w+", encoding="ascii") as spool:

        def show(items: Any) -> None:
            if as_json:
                spool.write(", " * (items.first > 1) + json.dumps(items.ids())[1:-1])
            elif out is None:
                console.finish(False, {}, items.lines())
                sys.stdout.flush()

        found = run.ask(
            study.analyse, question, output=out, each=show, two_way=bool(graph), limit=limit
        )
        if not (as_json and found.streamed):
            run.show(found, write=False)
            return
        summary = {key: value for key, value in found.summary.items() if key != "witness"}
        spool.seek(0)
        sys.stdout.write(json.dumps(summary)[:-1] + ', "witness": [')
        shutil.copyfileobj(spool, sys.stdout)
        sys.stdout.write("]}\n")
