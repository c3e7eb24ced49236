"""GMNS, the General Modeling Network Specification."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow.compute as pc
import shapely

from transitnet.errors import InputError, UsageError
from transitnet.model.arrays import Flags, Ints, index_of
from transitnet.model.earth import great_circle_km
from transitnet.model.imported import Imported
from transitnet.model.network import Links, Network, Nodes
from transitnet.model.zones import Zones
from transitnet.readers.inputs.zones import ZONES, zones_from_table
from transitnet.readers.options import Options
from transitnet.readers.report import Report, quoted
from transitnet.readers.roads.link_costs import COST_COLUMNS, COST_PREFIX, Declared, link_costs
from transitnet.readers.roads.shapes import Geometries, lengths_km, link_shapes, read_wkt
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.coordinates import (
    look_like_degrees,
    parse_crs,
    read_pair,
    to_degrees,
)
from transitnet.readers.tabular.files import Folder
from transitnet.readers.tabular.table import Table, table_in
from transitnet.readers.typed.nodes import NODES, both_ways, link_ends, nodes_of
from transitnet.readers.typed.service import with_service
from transitnet.readers.units import KM, KMH, unit_named

_NODE = Columns(["id node_id", "x x_coord", "y y_coord"], [*NODES.optional, "node_type", "zone_id"])
_LINK = Columns(
    ["from from_node_id", "to to_node_id"],
    ["directed", "geometry_id", "geometry", "allowed_uses", *COST_COLUMNS],
    others=True,
    prefix=COST_PREFIX,
)
_CONFIG = Columns([], ["long_length", "speed", "crs"])
_USES = {
    "car": {"all", "auto", "car", "sov", "drive"},
    "bicycle": {"all", "bike", "bicycle"},
    "walk": {"all", "walk", "ped", "pedestrian", "foot"},
}
_UNUSED = {
    "movement": "turning movements: every turn is allowed, at no cost",
    "link_tod": "changes by time of day",
}


def read_gmns(folder: Folder, options: Options, report: Report) -> Imported:
    """The links open to the profile, which is ``car`` by default."""
    table = partial(table_in, folder, report)
    listed, links = table("node", _NODE), table("link", _LINK)
    if not listed or not links:
        report.stop_if_problems()
        raise InputError(
            f"there is no {'link' if listed else 'node'}.csv with rows",
            file=folder.name,
            fix="A GMNS network needs node.csv and link.csv.",
        )
    listed = _without_nan(listed, "id").unique("id")
    declared, crs = _config(table("config", _CONFIG), options)
    links = _without_nan(links, "from", "to")
    allowed = _allowed(links, table("use_group", Columns(["use_group", "uses"])), options)
    zoning = table("zone", ZONES)
    if "routes" not in folder:  # which may name any node
        listed = _less_barred(listed, links, allowed, zoning)
    links = links.where(allowed)
    nodes, geographic = _nodes(listed, crs)
    lines = _lines(links, table("geometry", Columns(["geometry_id", "geometry"])), crs)
    network = Network(nodes, _links(links, lines, nodes, geographic, options, declared), geographic)
    for name, what in _UNUSED.items():
        if unused := table(name, Columns([], others=True)):
            unused.note(unused.rows > 0, "not applied", what)
    network = with_service(network, table)
    if zoning and any(zoning.filled(column).any() for column in ("node", "x", "lon")):
        return Imported(network, zones_from_table(zoning, network, crs))
    return Imported(network, _zones_at_nodes(listed, nodes))


def _without_nan(table: Table, *ids: str) -> Table:
    """GMNS writes a missing value as a blank or as ``NaN``."""
    columns = {
        name: values if name in ids else pc.replace_substring_regex(values, r"^\s*NaN\s*$", "")
        for name, values in table.columns.items()
    }
    return replace(table, columns=columns)


def _config(table: Table | None, options: Options) -> tuple[Declared, object]:
    if not table:
        return Declared(), options.crs
    table = _without_nan(table)
    table.refuse(table.rows > table.rows[0], "crs", "is given again", "Keep one row of values.")
    units = []
    for column, known, given in (
        ("long_length", KM, options.length_unit),
        ("speed", KMH, options.speed_unit),
    ):
        units.append(given or unit_named(table.cell(column, 0), known))
        unknown = table.filled(column) & (units[-1] is None)
        table.refuse(unknown, column, "cannot be {}", f"Give one of {', '.join(known)}.")
    crs = options.crs or table.cell("crs", 0).removesuffix(".0") or None
    try:
        crs = crs and parse_crs(crs)
    except UsageError:
        if options.crs:
            raise
        table.refuse(table.filled("crs"), "crs", "cannot be {}", "Write it like EPSG:32619.")
    table.report.stop_if_problems()
    return Declared(*units), crs


def _nodes(table: Table, crs: object) -> tuple[Nodes, bool]:
    x, y = read_pair(table, "x", "y")
    table.report.stop_if_problems()
    geographic = crs is not None or look_like_degrees(x, y)
    if crs is not None:
        x, y = to_degrees(x, y, crs, table.file)
    elif geographic:
        table.note(~np.isnan(x), "assumed", "coordinates to be degrees (see --crs)")
    nodes = nodes_of(table, x, y)
    if "through" not in table:
        nodes = replace(nodes, through=~_is_centroid(table))
    return nodes, geographic and not np.isnan(x).all()


def _is_centroid(table: Table) -> Flags:
    return np.array([kind.lower() == "centroid" for kind in table.texts("node_type")], bool)


def _allowed(links: Table, groups: Table | None, options: Options) -> Flags:
    """By link: ``allowed_uses`` is blank, or covers the profile, through any groups."""

    def uses_in(text: str) -> set[str]:
        return {word.strip() for word in re.split("[,;]", text.lower())} - {""}

    profile = options.profile or "car"
    wanted = set(_USES[profile])
    if groups:
        members = zip(groups.texts("use_group"), groups.texts("uses"), strict=True)
        uses_of = {name.lower(): uses_in(uses) for name, uses in members}
        while more := {name for name, uses in uses_of.items() if uses & wanted} - wanted:
            wanted |= more
    values, codes = links.distinct("allowed_uses")
    allowed = np.array([not text or bool(uses_in(text) & wanted) for text in values])[codes]
    links.note(~allowed, "dropped", f"links whose allowed_uses lack the profile {profile}")
    if not allowed.any():
        raise InputError(
            f"no link allows the profile {profile} (allowed_uses are like {quoted(values[0])})",
            file=links.file,
            fix="Choose another --profile: car, bicycle or walk.",
        )
    return allowed


def _less_barred(listed: Table, links: Table, allowed: Flags, zoning: Table | None) -> Table:
    """Less the nodes whose every link is barred to the profile, unless a zone may be at one."""
    if allowed.all():
        return listed
    ends = np.column_stack([links.texts("from"), links.texts("to")])
    barred = set(ends[~allowed].flat) - set(ends[allowed].flat) - set(listed.texts("station"))
    barred -= set(zoning.texts("node")) if zoning else set()
    gone = listed.lookup("id", index_of(map(str, barred))) >= 0
    gone &= ~_is_centroid(listed) & ~listed.filled("zone_id")
    listed.note(gone, "dropped", "nodes that only other profiles' links join")
    return listed.where(~gone)


def _lines(links: Table, shared: Table | None, crs: object) -> Geometries:
    lines = read_wkt(links, crs)
    if shared:
        index = index_of(shared.texts("geometry_id"))
        at = np.where(links.filled("geometry_id"), links.lookup("geometry_id", index), -1)
        borrowed = shapely.is_missing(lines) & (at >= 0)
        lines[borrowed] = read_wkt(shared, crs)[at[borrowed]]
    return lines


def _links(
    table: Table,
    lines: Geometries,
    nodes: Nodes,
    geographic: bool,
    options: Options,
    declared: Declared,
) -> Links:
    tail, head = link_ends(table, nodes, "node.csv")
    directed = table.flags("directed", blank=True)
    table.note(~table.filled("directed"), "assumed", "links with a blank directed to be one-way")
    table.report.stop_if_problems()
    drawn_km = _drawn_km(lines, nodes, tail, head) if geographic else np.full(len(table), np.nan)
    costs, _ = link_costs(table, drawn_km, options, declared)
    row, _, tail, head = both_ways(tail, head, np.ones(len(table), bool), ~directed)
    costs = {name: values[row] for name, values in costs.items()}
    return Links(tail, head, costs, link_shapes(lines[row], nodes, tail, head))


def _drawn_km(lines: Geometries, nodes: Nodes, tail: Ints, head: Ints) -> np.ndarray:
    straight = great_circle_km(nodes.x[tail], nodes.y[tail], nodes.x[head], nodes.y[head])
    return np.where(shapely.is_missing(lines), straight, lengths_km(lines))


def _zones_at_nodes(table: Table, nodes: Nodes) -> Zones | None:
    """The centroid nodes, or else those with a ``zone_id`` if no two share one."""
    chosen = _is_centroid(table)
    marked = table.filled("zone_id")
    ids = table.texts("zone_id")
    if not chosen.any():
        chosen = marked
        if len(set(ids[chosen])) < chosen.sum():
            what = "zone_id values, which mark areas rather than centroids; see `transitnet zones`"
            table.note(chosen, "not applied", what)
            return None
    if not marked[chosen].all() or len(set(ids[chosen])) < chosen.sum():
        ids = nodes.ids
    if not chosen.any():
        return None
    return Zones.of(ids[chosen], nodes=nodes.ids[chosen], x=nodes.x[chosen], y=nodes.y[chosen])
