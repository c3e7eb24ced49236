"""``transitnet import``."""

from pathlib import Path
from typing import Annotated, Any

from transitnet.cli import console, flags
from transitnet.cli.flags import argument, switch
from transitnet.cli.run import Run, command
from transitnet.errors import UsageError
from transitnet.keywords import ImportOptions


@command(*ImportOptions.__annotations__)
def import_(
    run: Run,
    project: flags.ProjectName,
    files: Annotated[
        list[Path], argument("FILE...", "One network, or GTFS feeds and their streets.")
    ],
    replace: Annotated[
        bool, switch("--replace", "Replace the network that the project holds.")
    ] = False,
) -> None:
    """Read a network into a project, and count the rows that were dropped or repaired.

    \b
    Example:
      transitnet import city.gpkg bus.zip rail.zip streets.osm.pbf
    """
    from transitnet.api.opening import importing

    unset: dict[str, Any] = {name: run.keywords[name] or None for name in ("join", "default_speed")}
    with console.progress("Importing"):
        _, result = run.ask(importing, fields=_roles(run.keywords["fields"] or []), **unset)
    console.note(*(note for note in result.notes if note not in result.warnings))
    console.warn(*result.warnings)
    run.show(result)


def _roles(assignments: list[str]) -> dict[str, str]:
    for assignment in assignments:
        if "=" not in assignment:
            raise UsageError(f"--field {assignment} names no role", fix="Write it like speed=KPH.")
    parts = (assignment.partition("=") for assignment in assignments)
    return {role.strip(): name.strip() for role, _, name in parts}
