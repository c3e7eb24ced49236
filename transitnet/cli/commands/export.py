"""``transitnet export``."""

from pathlib import Path
from typing import Annotated

from transitnet.cli import flags
from transitnet.cli.flags import argument, flag
from transitnet.cli.run import Run, command


@command("date", "period", "by", "modes", "scenario", "zones")
def export(
    run: Run,
    source: flags.ProjectName,
    out: Annotated[Path, argument("OUT", "A new folder, or a .zip, .gpkg, .geojson or .shp.")],
    format: Annotated[str | None, flag("F", "tables, gmns, gis or gtfs. Default: by OUT.")] = None,
) -> None:
    """Write the network and its zones in a form that imports to the same skims.

    A GTFS feed has every trip. The other formats have the headways of one date and period.

    \b
    Examples:
      transitnet export city.gpkg plan.zip --scenario plan.toml
      transitnet export city.gpkg am_tables --date 2019-05-07 --period 07:00-09:00
    """
    run.show(run.ask(run.study(source).export, out), write=False)
