"""A link network from lines, whose nodes come from fields or from their end points."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.errors import InputError, UsageError
from transitnet.model.arrays import Floats, Ints
from transitnet.model.network import DELAY_COLUMNS, Links, Network, Nodes
from transitnet.readers.links.costs import COST_PREFIX, VALUE_COLUMNS, Declared, link_costs
from transitnet.readers.links.directions import BOTH, DIRECTIONS, FORWARD, both_ways, ways_of
from transitnet.readers.links.drawn import Drawn
from transitnet.readers.links.junctions import gaps_among, pieces_of, snapped_ends
from transitnet.readers.links.link_table import Directed, LinkColumns
from transitnet.readers.links.nodes import link_ends, with_linked
from transitnet.readers.links.shapes import Geometries, ends_of, in_one_piece, is_line, link_shapes
from transitnet.readers.links.traits import labels_of
from transitnet.readers.options import Options
from transitnet.readers.tabular.columns import FROM, GEOMETRY, TO
from transitnet.readers.tabular.table import Table

LINES = LinkColumns(
    [], [FROM, TO, *DIRECTIONS, GEOMETRY, *VALUE_COLUMNS], others=True, prefix=COST_PREFIX
)
_PLACES_SHOWN = 5


def lines_network(
    table: Table, lines: Geometries, listed: Nodes | None, geographic: bool, options: Options
) -> Network:
    """From a table with the columns of ``LINES``, a line for each row, and any listed nodes."""
    named = "from" in table and "to" in table
    if named and options.join is not None:
        fix = "Leave it out, or ignore those fields with --field from= --field to=."
        raise UsageError("--join does not apply to lines that name their nodes", fix=fix)
    usable = is_line(lines)
    lines = np.where(usable, lines, np.array(None))
    if not named:
        table.note(~usable, "dropped", "features that hold no line")
        table, lines = table.where(usable), lines[usable]
    if not len(table):
        raise InputError("there are no lines", file=table.file, fix="Give a layer of lines.")
    drawn = Drawn.of_lines(lines, geographic)
    ways = _ways(table, named, options)
    share: Floats
    if named:
        owner, share = np.arange(len(table)), np.ones(len(table))
        nodes, tail, head = _named_ends(table, in_one_piece(lines), listed)
    else:
        lines, owner, share = pieces_of(lines, geographic, options.join)
        nodes, tail, head = snapped_ends(lines, listed, geographic, options.join)
        _note_gaps(table, lines, owner, np.column_stack([tail, head]), geographic)
    piece, back, tail, head = both_ways(tail, head, ways[owner])
    if not len(piece):
        raise InputError("every line is closed", file=table.file, fix="Check the one-way field.")
    table = Directed.of(table, owner[piece], back)
    costs = {
        name: values if name in DELAY_COLUMNS else values * share[piece]
        for name, values in link_costs(table, drawn.take(owner[piece]), options, Declared()).items()
    }
    shapes = link_shapes(lines[piece], nodes, tail, head)
    links = Links(tail, head, costs, shapes, labels_of(table))
    return Network(nodes, links, geographic and not np.isnan(nodes.x).all())


def _ways(table: Table, named: bool, options: Options) -> Ints:
    if options.profile == "walk":
        return np.full(len(table), BOTH)
    if (ways := ways_of(table)) is not None:
        return ways
    what = "run one way, from node to node" if named else "run both ways"
    table.note(table.rows > 0, "assumed", f"lines to {what}, for there is no one_way field")
    return np.full(len(table), FORWARD if named else BOTH)


def _named_ends(table: Table, lines: Geometries, listed: Nodes | None) -> tuple[Nodes, Ints, Ints]:
    """A node that has no point of its own lies where a line ends at it."""
    nodes = with_linked(listed, table)
    tail, head = link_ends(table, nodes, "the nodes")
    table.report.stop_if_problems()
    ends, node = ends_of(lines).reshape(-1, 2), np.column_stack([tail, head]).ravel()
    wanted = np.flatnonzero(~np.isnan(ends[:, 0]) & np.isnan(nodes.x[node]))
    node, first = np.unique(node[wanted], return_index=True)
    x, y = nodes.x.copy(), nodes.y.copy()
    x[node], y[node] = ends[wanted[first]].T
    return replace(nodes, x=x, y=y), tail, head


def _note_gaps(table: Table, lines: Geometries, owner: Ints, ends: Ints, geographic: bool) -> None:
    gaps = gaps_among(lines, ends, geographic)
    if len(gaps.line):
        shown = "; ".join(f"{x:.8g},{y:.8g}" for x, y in gaps.places[:_PLACES_SHOWN])
        what = (
            "places to have no junction, where a line stops just short of another "
            f"or meets one midway (at {shown}{'; ...' * (len(gaps.line) > _PLACES_SHOWN)}). "
            f"To join the lines, import with --join {int(gaps.metres.max()) + 1}"
        )
        first = int(table.rows[owner[gaps.line].min()])
        table.report.note(table.file, "assumed", len(gaps.line), what, first)
