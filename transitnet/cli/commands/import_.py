"""``transitnet import``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import typer

from transitnet.cli import console
from transitnet.cli.options import Json, ProjectName
from transitnet.errors import UsageError


def _option(flag: str, metavar: str, description: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=description)


def command(
    project: ProjectName,
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="One network, or GTFS feeds and their streets."),
    ],
    format: Annotated[
        str | None,
        _option("--format", "F", "gtfs, tables, tntp, gis, gmns or osm. Default: by content."),
    ] = None,
    crs: Annotated[
        str | None, _option("--crs", "CRS", "The system of x and y, like EPSG:32619.")
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace the network that the project holds.")
    ] = False,
    profile: Annotated[
        str | None, _option("--profile", "WHO", "car (the default), bicycle or walk.")
    ] = None,
    length_unit: Annotated[
        str | None, _option("--length-unit", "UNIT", "The file's: km, m, mile or foot.")
    ] = None,
    time_unit: Annotated[
        str | None, _option("--time-unit", "UNIT", "The file's: minute, second or hour.")
    ] = None,
    speed_unit: Annotated[
        str | None, _option("--speed-unit", "UNIT", "The file's: km/h, mph or m/s.")
    ] = None,
    fields: Annotated[
        list[str] | None,
        _option("--field", "ROLE=NAME", "A GIS field's role, like speed=KPH; may be repeated."),
    ] = None,
    layer: Annotated[str | None, _option("--layer", "NAME", "The GIS layer of lines.")] = None,
    first_through_node: Annotated[
        int | None,
        _option("--first-through-node", "N", "Nodes numbered below N only start or end paths."),
    ] = None,
    join: Annotated[
        float | None,
        _option("--join", "METRES", "Join GIS lines that come this close, or meet midway."),
    ] = None,
    default_speed: Annotated[
        float | None, _option("--default-speed", "KMH", "The speed of links that have none.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Refuse a feed with a bad row, rather than drop it.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Read a network into a project, and count the rows that were dropped or repaired.

    \b
    Example:
      transitnet import city.gpkg bus.zip rail.zip streets.osm.pbf
    """
    from transitnet.api.opening import importing

    with console.progress("Importing"):
        _, result = importing(
            project,
            files,
            replace,
            format=format,
            crs=crs,
            profile=profile,
            length_unit=length_unit,
            time_unit=time_unit,
            speed_unit=speed_unit,
            fields=_roles(fields or []),
            layer=layer,
            strict=strict,
            first_through_node=first_through_node,
            **{k: v for k, v in {"join": join, "default_speed": default_speed}.items() if v},
        )
    console.note(*(note for note in result.notes if note not in result.warnings))
    console.warn(*result.warnings)
    console.show(result, as_json)


def _roles(assignments: list[str]) -> dict[str, str]:
    for assignment in assignments:
        if "=" not in assignment:
            raise UsageError(f"--field {assignment} names no role", fix="Write it like speed=KPH.")
    parts = (assignment.partition("=") for assignment in assignments)
    return {role.strip(): name.strip() for role, _, name in parts}
