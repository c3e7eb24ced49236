"""``transitnet analyse``: graph questions about a network."""

import functools
from typing import Annotated

import typer

from transitnet.cli.commands.analyse.answering import question
from transitnet.cli.flags import flag, switch

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
_question = functools.partial(question, app)

Directed = Annotated[bool, switch("--directed", "Follow the links' directions.")]
TimeLimit = Annotated[float | None, flag("SECONDS", "Then give the best so far.", least=0)]
Count = Annotated[bool, switch("--count", "Give only how many there are.")]
CountBest = Annotated[bool, switch("--count", "Count the best solutions.")]
Limit = Annotated[int | None, flag("N", "Default: 100,000, or 20 on a terminal.", least=0)]
Trails = Annotated[bool, switch("--trails", "Repeat stops, but no link.")]
MaxCost = Annotated[float | None, flag("COST", "The most that the times may add to.", least=0)]
Terminals = Annotated[str | None, flag("ID,...", "Ids or names. Default: all.")]
Radius = Annotated[float | None, flag("METRES", "Near means this close, in a straight line.")]
Within = Annotated[float | None, flag("MINUTES", "Near means this quick, both ways.")]
NearByTransfers = Annotated[int | None, flag("K", "Near means so few; 0 is one ride.", least=0)]


def _by(algorithms: str) -> object:
    return flag("NAME", f"{algorithms}. Default: the fastest.")


@app.callback()
def _about() -> None:
    """Ask a graph question: reach, cliques, routes, loops, weak points, reliability.

    \b
    Example:
      transitnet analyse atoms city.gpkg -o weak_points.gpkg
    """


@_question
def reach(
    max_transfers: Annotated[int | None, flag("K", "Default: any number.", least=0)] = None,
    from_: Annotated[str | None, flag("ID,...", "Ids or names. Default: all.", "--from")] = None,
    directed: Directed = False,
    count: Count = False,
    algorithm: Annotated[
        str | None, _by("bitset, binary-depth, four-russians, oneil and others")
    ] = None,
) -> None:
    """Which stops reach which with at most K transfers?

    \b
    Example:
      transitnet analyse reach city.gpkg --max-transfers 1 -o pairs.csv
    """


@_question
def independent(
    maximum: Annotated[bool, switch("--maximum", "Find one largest set.")] = False,
    radius: Radius = None,
    within: Within = None,
    max_transfers: NearByTransfers = None,
    limit: Limit = None,
    count: Count = False,
    algorithm: Annotated[
        str | None,
        _by(
            "bron-kerbosch, loukakis-tsouros, tsukiyama or tsukiyama-ordered; "
            "with --maximum, elimination or clique"
        ),
    ] = None,
    time_limit: TimeLimit = None,
) -> None:
    """Which stops can stay, if no two may be near?

    Lists the sets that have no room for another stop. By default, near means linked.

    \b
    Example:
      transitnet analyse independent city.gpkg --radius 300 --maximum -o keep.gpkg
    """


@_question
def clique(
    radius: Radius = None,
    within: Within = None,
    max_transfers: NearByTransfers = None,
    algorithm: Annotated[str | None, _by("colouring, balas-yu or bron-kerbosch")] = None,
    time_limit: TimeLimit = None,
) -> None:
    """What is the largest set of stops that are all near each other?

    By default, near means linked.

    \b
    Example:
      transitnet analyse clique city.gpkg --within 15
    """


@_question
def paths(
    from_: Annotated[str, flag("ID,...", "Ids or names.", "--from")],
    to: Annotated[str, flag("ID,...", "Ids or names.")],
    max_cost: MaxCost = None,
    trails: Trails = False,
    directed: Directed = False,
    limit: Limit = None,
    count: Count = False,
    time_limit: TimeLimit = None,
) -> None:
    """What is every route between two sets of stops?

    \b
    Example:
      transitnet analyse paths city.gpkg --from 101 --to 245,246 --max-cost 30
    """


@_question
def cycles(
    max_cost: MaxCost = None,
    trails: Trails = False,
    directed: Directed = False,
    limit: Limit = None,
    count: Count = False,
    time_limit: TimeLimit = None,
) -> None:
    """What is every possible loop service?

    \b
    Example:
      transitnet analyse cycles city.gpkg --max-cost 20 -o loops.gpkg
    """


@_question
def trees(
    limit: Limit = None,
    count: Count = False,
    time_limit: TimeLimit = None,
) -> None:
    """What is every minimal connected network? A cheapest comes first.

    \b
    Example:
      transitnet analyse trees city.gpkg --count
    """


@_question
def width(
    algorithm: Annotated[
        str | None, _by("exact; or min-fill or min-degree, for bounds alone")
    ] = None,
    time_limit: TimeLimit = None,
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
    survival: Annotated[float, flag("P", "The probability that a link works.")],
    terminals: Terminals = None,
    time_limit: TimeLimit = None,
) -> None:
    """If links fail at random, do these places stay connected? Which links matter most?

    \b
    Example:
      transitnet analyse reliability city.gpkg --survival 0.99 --terminals 101,245
    """


@_question
def cover(
    count: CountBest = False,
    algorithm: Annotated[str | None, _by("elimination or clique")] = None,
    time_limit: TimeLimit = None,
) -> None:
    """What are the fewest stops at which counters see every link?

    \b
    Example:
      transitnet analyse cover city.gpkg -o counters.gpkg
    """


@_question
def dominate(
    radius: Radius = None,
    within: Within = None,
    max_transfers: NearByTransfers = None,
    count: CountBest = False,
    time_limit: TimeLimit = None,
) -> None:
    """What are the fewest depots such that every stop is at one or near one?

    By default, near means linked.

    \b
    Example:
      transitnet analyse dominate city.gpkg -o depots.gpkg
    """


@_question
def colour(
    count: CountBest = False,
    algorithm: Annotated[str | None, _by("elimination or backtracking")] = None,
    time_limit: TimeLimit = None,
) -> None:
    """What are the fewest colours such that routes that share a stop differ?

    A network without routes has its nodes coloured, so that linked ones differ.

    \b
    Example:
      transitnet analyse colour city.gpkg -o colours.csv
    """


@_question
def steiner(
    terminals: Terminals = None,
    count: CountBest = False,
    algorithm: Annotated[str | None, _by("elimination or dreyfus-wagner")] = None,
    time_limit: TimeLimit = None,
) -> None:
    """What is the cheapest network that joins these places?

    \b
    Example:
      transitnet analyse steiner city.gpkg --terminals 101,245,310 -o night_network.gpkg
    """


@_question
def tour(count: CountBest = False, time_limit: TimeLimit = None) -> None:
    """What is the cheapest loop that passes every stop once, if there is one?

    \b
    Example:
      transitnet analyse tour links.csv
    """
