"""``transitnet access``, ``nearest`` and ``isochrones``: what is within reach."""

from pathlib import Path
from typing import Annotated

import transitnet
from transitnet.cli import flags
from transitnet.cli.flags import argument, flag, output
from transitnet.cli.run import COSTS, PLACES, WORK, Run, command


@command(*PLACES, *WORK, *COSTS)
def access(
    run: Run,
    source: flags.Source,
    to: flags.To,
    within: flags.Within,
    out: flags.TableOrMap = None,
    decay: flags.Decay = "step",
    matrix: flags.Matrix = None,
    weight: Annotated[
        str | None, flag("COLUMN,...", "People, or several groups. Default: population.")
    ] = None,
    from_: Annotated[
        str | None, flag("PLACE", "From this id, name or LON,LAT alone.", "--from")
    ] = None,
) -> None:
    """Count the jobs, or other opportunities, that each zone can reach.

    \b
    Example:
      transitnet access city.gpkg --to jobs --within 30,45 -o jobs.csv
    """
    run.show(run.ask(run.study(source, transitnet.Accessibility).access, doing="Measuring"))


@command("origins", *WORK, *COSTS)
def nearest(
    run: Run,
    source: flags.Source,
    places: Annotated[Path, argument("PLACES", "Hospitals, say, in any form that zones take.")],
    k: Annotated[int, flag("N", "How many for each zone.", "-k", least=1)] = 1,
    out: flags.TableOrMap = None,
    matrix: flags.Matrix = None,
    weight: Annotated[
        str | None, flag("COLUMN", "Weights the summary. Default: population.")
    ] = None,
) -> None:
    """Find which of some places each zone reaches soonest, and how soon.

    \b
    Example:
      transitnet nearest city.gpkg hospitals.csv -k 2 -o nearest.gpkg
    """
    run.show(run.ask(run.study(source, transitnet.Nearest).nearest, doing="Measuring"))


@command("between", *WORK, *COSTS)
def isochrones(
    run: Run,
    source: flags.Source,
    origin: Annotated[str, argument("FROM", "An id, a name, or LON,LAT.")],
    within: flags.Within,
    out: Annotated[Path | None, output("A layer (.gpkg, .geojson, .shp) or a .png.")] = None,
    matrix: flags.Matrix = None,
) -> None:
    """Draw the area that one place reaches within each of some times.

    \b
    Example:
      transitnet isochrones city.gpkg -51.23,-30.03 --within 15,30 -o reach.gpkg
    """
    run.show(run.ask(run.study(source, transitnet.Isochrones).isochrones, doing="Measuring"))
