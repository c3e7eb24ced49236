"""Arguments and options that several commands share, each spelled once."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_type_hints

import typer

if TYPE_CHECKING:
    from transitnet.api.project import Project
    from transitnet.api.study import Study

TABLE_OR_MAP = "A table (.csv, .parquet), a layer (.gpkg, .geojson, .shp) or a .png."
ProjectName = Annotated[
    str, typer.Argument(metavar="PROJECT", help="A project file, or a postgresql:// URL.")
]
Source = Annotated[
    str, typer.Argument(metavar="SOURCE", help="A project, or anything that `import` takes.")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Threads = Annotated[
    int | None, typer.Option("--threads", min=1, metavar="N", help="Default: every processor.")
]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Compute on this Dask cluster."),
]
DemandLookup = Annotated[
    str | None,
    typer.Option("--demand-lookup", metavar="NAME", help="Which, if an OMX file has several."),
]
DemandMatrix = Annotated[
    str | None,
    typer.Option("--demand-matrix", metavar="NAME", help="Which, if the demand holds several."),
]
Origins = Annotated[
    Path | None, typer.Option("--origins", metavar="FILE", help="Default: the centroids.")
]
Destinations = Annotated[
    Path | None, typer.Option("--destinations", metavar="FILE", help="Default: the centroids.")
]
Matrix = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Measure this matrix, such as cost, not the least time."),
]
Between = Annotated[
    str, typer.Option("--between", metavar="zones|nodes|link-vertices", help="The centroids.")
]
Intrazonal = Annotated[
    str,
    typer.Option(
        "--intrazonal",
        metavar="zero|half-nearest",
        help="The diagonal: 0, or half the cell of the nearest other centroid.",
    ),
]


def output(description: str) -> Any:
    """The ``-o`` option, for use inside ``Annotated``."""
    return typer.Option("--output", "-o", metavar="OUT", help=description)


def _cost_option(flag: str, metavar: str, description: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=description, rich_help_panel="Costs")


@dataclass(frozen=True)
class CostOptions:
    """The options of every command that computes costs."""

    date: Annotated[
        str | None, _cost_option("--date", "YYYY-MM-DD", "Default: the busiest in the period.")
    ] = None
    period: Annotated[
        str | None, _cost_option("--period", "HH:MM-HH:MM", "Default: 07:00-09:00.")
    ] = None
    method: Annotated[
        str, _cost_option("--method", "METHOD", "strategies, path, timetable or network.")
    ] = "strategies"
    by: Annotated[
        str | None, _cost_option("--by", "transit|car|bicycle|walk", "How people travel.")
    ] = None
    quickest: Annotated[
        bool,
        typer.Option(
            "--quickest",
            help="The least plain time: no weights or penalties, and walking competes.",
            rich_help_panel="Costs",
        ),
    ] = False
    arrive_by: Annotated[
        bool,
        typer.Option(
            "--arrive-by",
            help="On the timetable: the period's minutes are deadlines.",
            rich_help_panel="Costs",
        ),
    ] = False
    access_by: Annotated[
        str | None, _cost_option("--access-by", "bicycle|car", "The way to the first stop.")
    ] = None
    modes: Annotated[str | None, _cost_option("--modes", "MODE,...", "Use these modes alone.")] = (
        None
    )
    params: Annotated[
        Path | None, _cost_option("--params", "FILE.toml", "Parameters for this run.")
    ] = None
    set: Annotated[
        list[str] | None, _cost_option("--set", "NAME=VALUE", "One parameter; may be repeated.")
    ] = None
    zones: Annotated[Path | None, _cost_option("--zones", "FILE", "Zones for this run alone.")] = (
        None
    )
    scenario: Annotated[
        str | None, _cost_option("--scenario", "NAME", "A stored scenario, or a .toml file.")
    ] = None

    def study(self, source: str | Project, **more: Any) -> Study:
        """The study that these options, and any ``more``, ask for."""
        project = open_source(source) if isinstance(source, str) else source
        return project.study(**vars(self) | more)


def with_cost_options(*, without: tuple[str, ...] = ()) -> Callable[[Any], Any]:
    """Show a command's ``costs: CostOptions`` parameter as one option a field."""
    hints = get_type_hints(CostOptions, include_extras=True)
    shared = [
        inspect.Parameter(
            each.name,
            inspect.Parameter.KEYWORD_ONLY,
            default=each.default,
            annotation=hints[each.name],
        )
        for each in fields(CostOptions)
        if each.name not in without
    ]

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def run(**arguments: Any) -> None:
            costs = CostOptions(**{each.name: arguments.pop(each.name) for each in shared})
            command(costs=costs, **arguments)

        own = inspect.signature(command, eval_str=True).parameters
        parameters = [each for name, each in own.items() if name != "costs"] + shared
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return run

    return decorate


def open_source(source: str) -> Project:
    """Open a SOURCE argument, and tell what a one-off import dropped or repaired."""
    from transitnet.api import opening
    from transitnet.cli import console

    console.announce_compiling()
    return opening.open_source(source)
