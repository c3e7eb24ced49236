"""How a command declares its own arguments and flags, and those that a few of them share."""

from pathlib import Path
from typing import Annotated

import typer


def argument(metavar: str, help: str | None = None) -> object:
    """A positional argument, for use inside ``Annotated``, as the next two are."""
    return typer.Argument(metavar=metavar, help=help)


def flag(metavar: str, help: str, *names: str, least: int | None = None) -> object:
    """A flag with a value. It is named after its parameter, unless ``names`` are given."""
    return typer.Option(*names, metavar=metavar, help=help, min=least)


def switch(name: str, help: str) -> object:
    """A flag with no value."""
    return typer.Option(name, help=help)


def output(help: str) -> object:
    """``-o``. Call its parameter ``out``."""
    return flag("OUT", help, "--output", "-o")


ProjectName = Annotated[str, argument("PROJECT", "A project file, or a postgresql:// URL.")]
Source = Annotated[str, argument("SOURCE", "A project, or anything that `import` takes.")]
TableOrMap = Annotated[
    Path | None, output("A table (.csv, .parquet), a layer (.gpkg, .geojson, .shp) or a .png.")
]
Matrix = Annotated[
    str | None, flag("NAME", "Measure this matrix, such as cost, not the least time.")
]
DemandMatrix = Annotated[str | None, flag("NAME", "Which, if the demand holds several.")]
DemandLookup = Annotated[str | None, flag("NAME", "Which, if an OMX file has several.")]

To = Annotated[str | None, flag("COLUMN,...", "The opportunities: columns of the zones.")]
Within = Annotated[str | None, flag("MINUTES,...", "The cut-offs.")]
Decay = Annotated[
    str,
    flag(
        "step|linear|exponential|gaussian",
        "Under all but step, an opportunity counts for half at the cut-off.",
    ),
]
Weight = Annotated[
    str | None, flag("COLUMN,...", "Count the people in these columns who gain and lose.")
]
MinChange = Annotated[
    str | None,
    flag(
        "MINUTES,PERCENT%",
        "The least change that matters. Default: 0.5 minutes, or 1% of opportunities.",
    ),
]
Group = Annotated[
    str | None, flag("COLUMN", "Also by the districts that this column of the zones names.")
]
Ratio = Annotated[bool, switch("--ratio", "Divide by the base, rather than subtract it.")]

Equilibrium = Annotated[
    bool, switch("--equilibrium", "Let roads slow and transit fill, until nobody can gain.")
]
Gap = Annotated[float | None, flag("SHARE", "Stop at this relative gap. Default: 1e-6.")]
TimeLimit = Annotated[float | None, flag("SECONDS", "Stop by then, with the best so far.")]
Classes = Annotated[Path | None, flag("FILE", "Classes of vehicle, in a .toml file.")]
Counts = Annotated[Path | None, flag("FILE", "Set the volumes against these counts.")]
CountFactor = Annotated[float | None, flag("F", "Scales the volumes to the counts' period.")]
