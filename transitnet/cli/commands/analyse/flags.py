"""The options of ``transitnet analyse``."""

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli.options import output

GraphSource = Annotated[
    str,
    typer.Argument(
        metavar="SOURCE",
        help="A project, anything that `import` takes, an edge list, or a DIMACS or PACE file.",
    ),
]
Output = Annotated[Path | None, output("A table or a map: .csv, .parquet, .gpkg, .geojson, .shp.")]
Walks = Annotated[bool, typer.Option("--walks", help="Count every transfer walk as a link.")]
LargestPart = Annotated[
    bool, typer.Option("--largest-part", help="Leave out all but the largest connected part.")
]
Directed = Annotated[bool, typer.Option("--directed", help="Follow the links' directions.")]
TimeLimit = Annotated[
    float | None,
    typer.Option("--time-limit", min=0, metavar="SECONDS", help="Then give the best so far."),
]
Count = Annotated[bool, typer.Option("--count", help="Give only how many there are.")]
CountBest = Annotated[bool, typer.Option("--count", help="Count the best solutions.")]
Limit = Annotated[
    int | None,
    typer.Option("--limit", min=0, metavar="N", help="Default: 100,000, or 20 on a terminal."),
]
Trails = Annotated[bool, typer.Option("--trails", help="Repeat stops, but no link.")]
MaxCost = Annotated[
    float | None,
    typer.Option("--max-cost", min=0, metavar="COST", help="The most that the times may add to."),
]
Terminals = Annotated[
    str | None, typer.Option("--terminals", metavar="ID,...", help="Ids or names. Default: all.")
]
Radius = Annotated[
    float | None,
    typer.Option("--radius", metavar="METRES", help="Near means this close, in a straight line."),
]
Within = Annotated[
    float | None,
    typer.Option("--within", metavar="MINUTES", help="Near means this quick, both ways."),
]
NearByTransfers = Annotated[
    int | None,
    typer.Option("--max-transfers", min=0, metavar="K", help="Near means so few; 0 is one ride."),
]


def algorithm(choices: str) -> object:
    """The ``--algorithm`` option, for use inside ``Annotated``."""
    return typer.Option("--algorithm", metavar="NAME", help=f"{choices}. Default: the fastest.")
