"""``transitnet skim`` and ``explain``: the matrices, and the journey behind a cell."""

from pathlib import Path
from typing import Annotated

import transitnet
from transitnet.cli import flags
from transitnet.cli.flags import argument, flag, output, switch
from transitnet.cli.run import COSTS, PLACES, WORK, Run, command
from transitnet.errors import UsageError


@command("between", *PLACES, "intrazonal", *WORK, *COSTS)
def skim(
    run: Run,
    source: flags.Source,
    out: Annotated[Path | None, output("A .omx, .csv or .parquet file.")] = None,
    matrices: Annotated[str | None, flag("NAME,...", "Default: the usual ones.")] = None,
    unreachable: Annotated[float | None, flag("VALUE", "Write this in unreachable cells.")] = None,
    save: Annotated[str | None, flag("NAME", "Keep the skim in the project's database.")] = None,
    sets: Annotated[
        Path | None, flag("FILE.toml", "A model's whole set of skims, for one .omx file.")
    ] = None,
    resume: Annotated[bool, switch("--resume", "Finish an interrupted run.")] = False,
) -> None:
    """Compute origin-destination cost matrices.

    \b
    Example:
      transitnet skim city.gpkg --date 2019-05-07 --period 07:00-09:00 -o am.omx
      transitnet skim city.gpkg --sets skims.toml -o skims.omx
    """
    if out is None and save is None:
        raise UsageError("there is no output file", fix="Give one, like -o am.omx.")
    single = {"matrices": matrices, "save": save, "resume": resume}
    if sets is not None and (given := [name for name, it in single.items() if it]):
        raise UsageError(f"--{given[0]} is for one skim, and not for --sets", fix="Leave it out.")
    study = run.study(source, transitnet.Skim)
    if sets is None:
        written = run.ask(study.write_skim, out, doing="Skimming", but=["sets"])
    else:
        written = run.ask(study.write_skims, path=out, doing="Skimming", but=single)
    run.show(written, write=False)


@command("between", "intrazonal", *COSTS)
def explain(
    run: Run,
    source: flags.Source,
    origin: Annotated[str, argument("FROM", "A centroid's id or name, or LON,LAT.")],
    destination: Annotated[str, argument("TO", "Another.")],
    out: Annotated[Path | None, output("The legs, as .geojson, .gpkg or .csv.")] = None,
    at: Annotated[str | None, flag("HH:MM", "On the timetable: this minute's journey.")] = None,
) -> None:
    """Show the journey behind a cell, or why the cell is empty.

    \b
    Example:
      transitnet explain city.gpkg 101 245 --period 07:00-09:00 -o journey.geojson
    """
    run.show(run.ask(run.study(source, transitnet.Explanation).explain))
