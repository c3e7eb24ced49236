"""A link network from lines, whose nodes come from fields or from their end points."""

from __future__ import annotations

import itertools
from dataclasses import replace

import numpy as np
import shapely

from transitnet.errors import InputError
from transitnet.model.arrays import Floats, Ints, texts
from transitnet.model.earth import in_space_km
from transitnet.model.network import Links, Network, Nodes
from transitnet.readers.options import Options
from transitnet.readers.report import Report
from transitnet.readers.roads.link_costs import COST_COLUMNS, COST_PREFIX, Declared, link_costs
from transitnet.readers.roads.shapes import (
    Geometries,
    ends_of,
    in_one_piece,
    is_line,
    lengths_km,
    link_shapes,
    read_wkt,
)
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import FROM, GEOMETRY, TO, TWO_WAY, Columns
from transitnet.readers.tabular.files import Folder
from transitnet.readers.tabular.table import Table, table_in
from transitnet.readers.typed.nodes import both_ways, link_ends, with_linked

LINES = Columns(
    [],
    [FROM, TO, TWO_WAY, "one_way directed dir direction", GEOMETRY, *COST_COLUMNS],
    others=True,
    prefix=COST_PREFIX,
)
SNAP_KM = 0.0005
"""End points this close are one node."""
_FORWARD, _BACKWARD, _BOTH = 1, 2, 3
_WAYS = {"ft": 1, "ab": 1, "forward": 1, "tf": 2, "ba": 2, "reverse": 2, "backward": 2}
_WAYS |= {"-1": 2, "-1.0": 2, "b": 3, "both": 3}
_LETTERS = {"f": _FORWARD, "t": _BACKWARD, "n": 0}


def lines_network(
    table: Table, lines: Geometries, listed: Nodes | None, geographic: bool, options: Options
) -> Network:
    """From a table with the columns of ``LINES``, a line for each row, and any listed nodes."""
    named = "from" in table and "to" in table
    usable = is_line(lines)
    lines = np.where(usable, lines, np.array(None))
    if not named:
        table.note(~usable, "dropped", "features that are not lines")
        table, lines = table.where(usable), lines[usable]
    if not len(table):
        raise InputError("there are no lines", file=table.file, fix="Give a layer of lines.")
    drawn_km = lengths_km(lines) if geographic else np.full(len(table), np.nan)
    ways = _ways(table, named, options)
    costs, time_back = link_costs(table, drawn_km, options, Declared())
    share: Floats
    if named:
        owner, share = np.arange(len(table)), np.ones(len(table))
        nodes, tail, head = _named_ends(table, in_one_piece(lines), listed)
    else:
        lines, owner, share = _parts(lines, geographic)
        nodes, tail, head = _snapped_ends(lines, listed, geographic)
        _note_loose_ends(table, lines, owner, np.column_stack([tail, head]), geographic)
    row, back, tail, head = both_ways(
        tail, head, ways[owner] & _FORWARD > 0, ways[owner] & _BACKWARD > 0
    )
    costs = {name: values[owner[row]] for name, values in costs.items()}
    costs["time"] = np.where(back, time_back[owner[row]], costs["time"])
    costs = {name: values * share[row] for name, values in costs.items()}
    links = Links(tail, head, costs, link_shapes(lines[row], nodes, tail, head))
    return Network(nodes, links, geographic and not np.isnan(nodes.x).all())


def read_streets(folder: Folder, report: Report) -> Network | None:
    """A folder's streets.csv: lines to walk on, in well-known text and degrees."""
    table = table_in(folder, report, "streets", LINES)
    return walked_network(table, read_wkt(table, 4326)) if table else None


def walked_network(table: Table, lines: Geometries) -> Network:
    """Lines in degrees as streets."""
    return lines_network(table, lines, None, True, Options(profile="walk"))


def _ways(table: Table, named: bool, options: Options) -> Ints:
    """The bits ``_FORWARD`` and ``_BACKWARD`` of each row."""
    if options.profile == "walk":
        return np.full(len(table), _BOTH)
    if "two_way" in table:
        return np.where(table.flags("two_way"), _BOTH, _FORWARD)
    if "one_way" not in table:
        what = "run one way, from node to node" if named else "run both ways"
        table.note(table.rows > 0, "assumed", f"lines to {what}, for there is no one_way field")
        return np.full(len(table), _FORWARD if named else _BOTH)
    words = {word.lower() for word in table.distinct("one_way")[0]}
    lettered = bool(words & {"b", "ft", "tf"})
    if not lettered and words & {"t", "f"}:
        problem = "{} may mean true or false, or a direction"
        unsure = np.isin(table.texts("one_way"), list("tfTF"))
        table.refuse(unsure, "one_way", problem, "Write yes, no or -1 (against the line).")

    def way(word: str) -> int:
        known = _WAYS | _LETTERS if lettered else _WAYS
        if word.lower() in known:
            return known[word.lower()]
        return _FORWARD if cells.flag(word) else _BOTH

    ways = table.parsed("one_way", way, "yes, no or -1, or name another --field one_way=", _BOTH)
    table.note(ways == 0, "dropped", "lines that are closed both ways (N)")
    return ways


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


def _parts(lines: Geometries, geographic: bool) -> tuple[Geometries, Ints, Floats]:
    """Each part of a MultiLineString, its row, and its share of the row's costs."""
    parts, owner = shapely.get_parts(lines, return_index=True)
    parts, owner = parts[~shapely.is_empty(parts)], owner[~shapely.is_empty(parts)]
    size = np.maximum(lengths_km(parts) if geographic else shapely.length(parts), 1e-300)
    return parts, owner, size / np.bincount(owner, size)[owner]


def _snapped_ends(
    lines: Geometries, listed: Nodes | None, geographic: bool
) -> tuple[Nodes, Ints, Ints]:
    """Ends that meet are a node: the listed one that is there, or a new one with a number."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    listed = Nodes.of(texts([])) if listed is None else listed
    placed = np.flatnonzero(~np.isnan(listed.x))
    points = np.vstack(
        [np.column_stack([listed.x, listed.y])[placed], ends_of(lines).reshape(-1, 2)]
    )
    distinct, which = np.unique(points, axis=0, return_inverse=True)
    space = in_space_km(*distinct.T) if geographic else distinct
    reach = SNAP_KM if geographic else 1e-9 * np.ptp(distinct, axis=0).max()
    near = KDTree(space).query_pairs(reach, output_type="ndarray")
    graph = coo_array((np.ones(len(near)), near.T), shape=(len(distinct),) * 2)
    cluster = connected_components(graph, directed=False)[1][which.ravel()]
    first = np.unique(cluster, return_index=True)[1]
    new = np.sort(first[first >= len(placed)])
    node = np.empty(len(points), np.int32)
    node[: len(placed)], node[new] = placed, len(listed) + np.arange(len(new))
    taken = set(listed.ids.tolist())
    numbers = (name for name in map(str, itertools.count(1)) if name not in taken)
    more = Nodes.of(texts(itertools.islice(numbers, len(new))), x=points[new, 0], y=points[new, 1])
    tail, head = node[first[cluster]][len(placed) :].reshape(-1, 2).T
    return listed.extended(more), tail, head


def _note_loose_ends(
    table: Table, lines: Geometries, owner: Ints, ends: Ints, geographic: bool
) -> None:
    """Count dead ends that lie on another line: junctions that were drawn but not split."""
    loose = np.flatnonzero(np.bincount(ends.ravel())[ends.ravel()] == 1)
    points = shapely.points(ends_of(lines).reshape(-1, 2)[loose])
    reach = SNAP_KM / 111 if geographic else 0.0
    point, line = shapely.STRtree(lines).query(points, "dwithin", reach)
    touching = np.zeros(len(table), bool)
    touching[owner[loose[point] // 2][line != loose[point] // 2]] = True
    what = "lines that end midway along another not to join it; split the other there to join them"
    table.note(touching, "assumed", what)
