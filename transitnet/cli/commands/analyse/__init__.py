"""``transitnet analyse``: graph questions about a network."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from transitnet.cli.commands.analyse import flags
from transitnet.cli.commands.analyse.run import answer
from transitnet.cli.options import CostOptions, Json, with_cost_options

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None)

_EVERY_TRIP = "A timetable's graph has every trip, unless --date or --period is given."


@app.callback()
def _about() -> None:
    """Ask a graph question: reach, cliques, routes, loops, weak points, reliability.

    \b
    Example:
      transitnet analyse atoms city.gpkg -o weak_points.gpkg
    """


def _question(ask: Callable[..., None]) -> Callable[..., None]:
    """Make a command of a question's own flags and help, with the options that all share."""

    def command(
        source: flags.GraphSource,
        *,
        out: flags.Output = None,
        walks: flags.Walks = False,
        largest_part: flags.LargestPart = False,
        as_json: Json = False,
        costs: CostOptions,
        **own: Any,
    ) -> None:
        own |= {"walks": walks, "largest_part": largest_part}
        answer(ask.__name__, source, costs, out, as_json, own)

    first, *shared, _ = inspect.signature(command).parameters.values()
    own = inspect.signature(ask).parameters.values()
    command.__name__, command.__doc__ = ask.__name__, ask.__doc__
    command.__signature__ = inspect.Signature([first, *own, *shared])  # type: ignore[attr-defined]
    timed = any(each.name == "within" for each in own)
    unused = ("quickest", "access_by", "arrive_by") + (() if timed else ("method",))
    return app.command(epilog=_EVERY_TRIP)(with_cost_options(without=unused)(command))


@_question
def reach(
    max_transfers: Annotated[
        int | None, typer.Option("--max-transfers", min=0, metavar="K", help="Default: any number.")
    ] = None,
    from_: Annotated[
        str | None, typer.Option("--from", metavar="ID,...", help="Ids or names. Default: all.")
    ] = None,
    directed: flags.Directed = False,
    count: flags.Count = False,
    algorithm: Annotated[
        str | None, flags.algorithm("bitset, binary-depth, four-russians, oneil and others")
    ] = None,
) -> None:
    """Which stops reach which with at most K transfers?

    \b
    Example:
      transitnet analyse reach city.gpkg --max-transfers 1 -o pairs.csv
    """


@_question
def independent(
    maximum: Annotated[bool, typer.Option("--maximum", help="Find one largest set.")] = False,
    radius: flags.Radius = None,
    within: flags.Within = None,
    max_transfers: flags.NearByTransfers = None,
    limit: flags.Limit = None,
    count: flags.Count = False,
    algorithm: Annotated[
        str | None,
        flags.algorithm(
            "bron-kerbosch, loukakis-tsouros, tsukiyama or tsukiyama-ordered; "
            "with --maximum, elimination or clique"
        ),
    ] = None,
    time_limit: flags.TimeLimit = None,
) -> None:
    """Which stops can stay, if no two may be near?

    Lists the sets that have no room for another stop. By default, near means linked.

    \b
    Example:
      transitnet analyse independent city.gpkg --radius 300 --maximum -o keep.gpkg
    """


@_question
def clique(
    radius: flags.Radius = None,
    within: flags.Within = None,
    max_transfers: flags.NearByTransfers = None,
    algorithm: Annotated[
        str | None, flags.algorithm("colouring, balas-yu or bron-kerbosch")
    ] = None,
    time_limit: flags.TimeLimit = None,
) -> None:
    """What is the largest set of stops that are all near each other?

    By default, near means linked.

    \b
    Example:
      transitnet analyse clique city.gpkg --within 15
    """


@_question
def paths(
    from_: Annotated[str, typer.Option("--from", metavar="ID,...", help="Ids or names.")],
    to: Annotated[str, typer.Option("--to", metavar="ID,...", help="Ids or names.")],
    max_cost: flags.MaxCost = None,
    trails: flags.Trails = False,
    directed: flags.Directed = False,
    limit: flags.Limit = None,
    count: flags.Count = False,
    time_limit: flags.TimeLimit = None,
) -> None:
    """What is every route between two sets of stops?

    \b
    Example:
      transitnet analyse paths city.gpkg --from 101 --to 245,246 --max-cost 30
    """


@_question
def cycles(
    max_cost: flags.MaxCost = None,
    trails: flags.Trails = False,
    directed: flags.Directed = False,
    limit: flags.Limit = None,
    count: flags.Count = False,
    time_limit: flags.TimeLimit = None,
) -> None:
    """What is every possible loop service?

    \b
    Example:
      transitnet analyse cycles city.gpkg --max-cost 20 -o loops.gpkg
    """


@_question
def trees(
    limit: flags.Limit = None,
    count: flags.Count = False,
    time_limit: flags.TimeLimit = None,
) -> None:
    """What is every minimal connected network? A cheapest comes first.

    \b
    Example:
      transitnet analyse trees city.gpkg --count
    """


@_question
def width(
    algorithm: Annotated[
        str | None, flags.algorithm("exact; or min-fill or min-degree, for bounds alone")
    ] = None,
    time_limit: flags.TimeLimit = None,
) -> None:
    """How tangled is this network? Gives its treewidth: 1 for a tree, 2 for a ring.

    \b
    Example:
      transitnet analyse width city.gpkg --time-limit 10
    """


@_question
def atoms() -> None:
    """Which stops and links hold the network together, and what does each cut off?

    \b
    Example:
      transitnet analyse atoms city.gpkg -o weak_points.gpkg
    """


@_question
def reliability(
    survival: Annotated[
        float, typer.Option("--survival", metavar="P", help="The probability that a link works.")
    ],
    terminals: flags.Terminals = None,
    time_limit: flags.TimeLimit = None,
) -> None:
    """If links fail at random, do these places stay connected? Which links matter most?

    \b
    Example:
      transitnet analyse reliability city.gpkg --survival 0.99 --terminals 101,245
    """


@_question
def cover(
    count: flags.CountBest = False,
    algorithm: Annotated[str | None, flags.algorithm("elimination or clique")] = None,
    time_limit: flags.TimeLimit = None,
) -> None:
    """What are the fewest stops at which counters see every link?

    \b
    Example:
      transitnet analyse cover city.gpkg -o counters.gpkg
    """


@_question
def dominate(
    radius: flags.Radius = None,
    within: flags.Within = None,
    max_transfers: flags.NearByTransfers = None,
    count: flags.CountBest = False,
    time_limit: flags.TimeLimit = None,
) -> None:
    """What are the fewest depots such that every stop is at one or near one?

    By default, near means linked.

    \b
    Example:
      transitnet analyse dominate city.gpkg -o depots.gpkg
    """


@_question
def colour(
    count: flags.CountBest = False,
    algorithm: Annotated[str | None, flags.algorithm("elimination or backtracking")] = None,
    time_limit: flags.TimeLimit = None,
) -> None:
    """What are the fewest colours such that routes that share a stop differ?

    A network without routes has its nodes coloured, so that linked ones differ.

    \b
    Example:
      transitnet analyse colour city.gpkg -o colours.csv
    """


@_question
def steiner(
    terminals: flags.Terminals = None,
    count: flags.CountBest = False,
    algorithm: Annotated[str | None, flags.algorithm("elimination or dreyfus-wagner")] = None,
    time_limit: flags.TimeLimit = None,
) -> None:
    """What is the cheapest network that joins these places?

    \b
    Example:
      transitnet analyse steiner city.gpkg --terminals 101,245,310 -o night_network.gpkg
    """


@_question
def tour(count: flags.CountBest = False, time_limit: flags.TimeLimit = None) -> None:
    """What is the cheapest loop that passes every stop once, if there is one?

    \b
    Example:
      transitnet analyse tour links.csv
    """
