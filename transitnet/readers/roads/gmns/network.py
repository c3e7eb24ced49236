"""A GMNS folder's nodes and links, as the network of each way to travel."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pyarrow.compute as pc
import shapely

from transitnet.errors import InputError, UsageError
from transitnet.model.arrays import Flags, index_of
from transitnet.model.imported import Imported
from transitnet.model.network import STREET_MODES, Links, Network, Nodes, Turns
from transitnet.readers.inputs.zones import ZONES, with_attributes, zones_from_table
from transitnet.readers.links.centroids import marked_zones
from transitnet.readers.links.costs import COST_PREFIX, VALUE_COLUMNS, Declared, link_costs
from transitnet.readers.links.directions import BOTH, FORWARD, both_ways, ways_of
from transitnet.readers.links.drawn import Drawn
from transitnet.readers.links.link_table import BACK, Directed, LinkColumns, note_passed_over
from transitnet.readers.links.nodes import NODES, is_centroid, link_ends, nodes_of
from transitnet.readers.links.shapes import Geometries, link_shapes, read_wkt
from transitnet.readers.links.traits import classes_of, labels_of
from transitnet.readers.links.turns import TURNS, with_turns
from transitnet.readers.options import PROFILE_KMH, Options
from transitnet.readers.report import Report, quoted
from transitnet.readers.roads.gmns.dialects import as_meant, capacity_lanes
from transitnet.readers.roads.gmns.movements import MOVEMENTS, Uses, movement_turns
from transitnet.readers.tabular import coordinates
from transitnet.readers.tabular.cells import find_id
from transitnet.readers.tabular.columns import TWO_WAY, Columns
from transitnet.readers.tabular.files import Folder
from transitnet.readers.tabular.table import Table, table_in
from transitnet.readers.typed.service import with_service
from transitnet.readers.units import KM, KMH, unit_named

_NODE = Columns(["id node_id", "x x_coord", "y y_coord"], NODES.optional)
_LINK = LinkColumns(
    ["from from_node_id", "to to_node_id"],
    [
        *("directed", "one_way dir direction", TWO_WAY, "geometry_id", "geometry"),
        *("dir_flag", "allowed_uses allowed_use", "lanes"),
        *("free_speed", "facility_type", *VALUE_COLUMNS),
    ],
    others=True,
    prefix=COST_PREFIX,
)
_ENDS = ("from", "to")
_CONFIG = Columns([], ["long_length", "speed", "crs"])
_OWN_NAMES = {"free_speed": "speed", "facility_type": "class"}
"""The format's own columns, and the extra ones that they outrank."""


@dataclass(frozen=True, eq=False)
class _Tables:
    """What every mode's network is made from."""

    nodes: Table
    links: Table
    lines: Geometries
    movements: Table | None
    zones: Table | None
    uses: Uses
    declared: Declared
    crs: object
    keeps_nodes: bool
    """Routes may name any node."""


def read_gmns(folder: Folder, options: Options, report: Report) -> Imported:
    """The links open to the profile, by default the first with any, and those of the others."""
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
    links = _own_first(_without_nan(links, "from", "to", "link_id"))
    links = as_meant(links)
    note_passed_over(links, _LINK, "To use it, rename it")
    uses = Uses.of(table("use_group", Columns(["use_group", "uses"])), links)
    options = _with_profile(options, links, uses)
    movements, zoning = table("movement", MOVEMENTS), table("zone", ZONES)
    tables = _Tables(
        listed,
        links,
        _lines(links, table("geometry", Columns(["geometry_id", "geometry"])), crs),
        movements and _without_nan(movements, "node_id", "ib_link_id", "ob_link_id"),
        zoning,
        uses,
        declared,
        crs,
        "routes" in folder,
    )
    network, listed = _network(tables, options)
    for name in ("link_tod", "movement_tod"):
        if unused := table(name, Columns([], others=True)):
            unused.note(unused.rows > 0, "not applied", "changes by time of day")
    network = with_turns(with_service(network, table), table("turns", TURNS))
    if network.transit:
        network = replace(network, mode="", turns=Turns())
    elif "main_mode" not in folder:
        network = replace(network, others=_other_modes(tables, options))
    if zoning and any(zoning.filled(column).any() for column in ("node", "x", "lon")):
        return Imported(network, zones_from_table(zoning, network, crs))
    zones = marked_zones(listed, network)
    if zones is not None and (about := zoning or table("zones", replace(ZONES, required=[]))):
        zones = with_attributes(zones, about)
    return Imported(network, zones)


def _network(tables: _Tables, options: Options) -> tuple[Network, Table]:
    """The profile's network, and the rows of its nodes."""
    mode, listed = options.profile or "car", tables.nodes
    allowed = _open_to(tables.links, tables.uses, mode)
    tables.links.note(~allowed, "dropped", f"links whose allowed_uses lack the profile {mode}")
    if not tables.keeps_nodes:
        listed = _less_barred(listed, tables.links, allowed, tables.zones)
    nodes, geographic = _nodes(listed, tables.crs)
    rows, lines = tables.links.where(allowed), tables.lines[allowed]
    links, rows = _links(rows, lines, nodes, geographic, options, tables.declared)
    network = Network(nodes, links, geographic, mode=mode)
    if tables.movements and mode != "walk":
        known = tables.links.texts("link_id")
        turns = movement_turns(tables.movements, network, rows, known, tables.uses)
        network = replace(network, turns=turns)
    return network, listed


def _other_modes(tables: _Tables, options: Options) -> dict[str, Network]:
    """Those that the tables allow. What was noted of the main network is not noted again."""
    others, report = {}, tables.links.report
    for mode in STREET_MODES:
        if mode == options.profile or not _open_to(tables.links, tables.uses, mode).any():
            continue
        aside = Report()
        again = replace(
            tables,
            nodes=replace(tables.nodes, report=aside),
            links=replace(tables.links, report=aside),
            movements=tables.movements and replace(tables.movements, report=aside),
        )
        try:
            network = _network(again, replace(options, profile=mode))[0]
            aside.stop_if_problems()
        except InputError as error:
            what = f"way to travel, {mode}, because of {error}"
            report.note(tables.links.file, "not applied", 1, what.rstrip("."))
            continue
        if mode == "car" or "distance" in network.links.costs:
            others[mode] = network
        for note in aside.notes:
            if mode == "car" and note.action != "dropped" and note not in report.notes:
                report.note(
                    note.file, note.action, note.count, f"{note.what}, by car", note.first_row
                )
    return others


def _own_first(links: Table) -> Table:
    columns, labels = dict(links.columns), dict(links.labels)
    for own, extra in _OWN_NAMES.items():
        for side in ("", BACK):
            if links.filled(own + side).any():
                columns[extra + side] = columns[own + side]
                labels[extra + side] = labels[own + side]
    return replace(links, columns=columns, labels=labels)


def _without_nan(table: Table, *ids: str) -> Table:
    """GMNS writes a missing value as a blank or as ``NaN``."""
    columns = {
        name: values if name in ids else pc.replace_substring_regex(values, r"^\s*NaN\s*$", "")
        for name, values in table.columns.items()
    }
    return replace(table, columns=columns)


def _config(table: Table | None, options: Options) -> tuple[Declared, object]:
    if not table:
        return Declared(by_speed=True), options.crs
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
        crs = crs and coordinates.parse_crs(crs)
    except UsageError:
        if options.crs:
            raise
        table.refuse(table.filled("crs"), "crs", "cannot be {}", "Write it like EPSG:32619.")
    table.report.stop_if_problems()
    return Declared(units[0], units[1], by_speed=True), crs


def _nodes(table: Table, crs: object) -> tuple[Nodes, bool]:
    x, y = coordinates.read_pair(table, "x", "y")
    table.report.stop_if_problems()
    geographic = crs is not None or coordinates.look_like_degrees(x, y)
    if crs is not None:
        x, y = coordinates.to_degrees(x, y, crs, table.file)
    elif geographic:
        table.note(~np.isnan(x), "assumed", "coordinates to be degrees (see --crs)")
    return nodes_of(table, x, y), geographic and not np.isnan(x).all()


def _open_to(links: Table, uses: Uses, mode: str) -> Flags:
    """By link. A blank ``allowed_uses`` admits all, but only cars to a motorway."""
    kinds = classes_of(links)
    fast = np.isin(kinds, ("motorway", "motorway_link")) & ~links.filled("allowed_uses")
    return uses.admit(links, mode) & (~fast | (mode == "car"))


def _with_profile(options: Options, links: Table, uses: Uses) -> Options:
    """Refuses a profile that no link allows. Without one, a network of paths is for their users."""
    modes = [mode for mode in STREET_MODES if _open_to(links, uses, mode).any()]
    wanted = options.profile or next(iter(modes), "car")
    if wanted not in modes:
        fix = 'Say what the words mean in use_group.csv: a row like X,"car,bike,walk" for each.'
        like = quoted(links.cell("allowed_uses", 0))
        raise InputError(
            f"no link allows the profile {wanted} (allowed_uses are like {like})",
            file=links.file,
            fix=f"Choose another --profile: {' or '.join(modes)}." if modes else fix,
        )
    if options.profile is None and wanted != "car":
        what = f"network to be for the profile {wanted}, since no link allows cars"
        links.report.note(links.file, "assumed", 1, what)
    return replace(options, profile=wanted)


def _less_barred(listed: Table, links: Table, allowed: Flags, zoning: Table | None) -> Table:
    """Less the nodes whose every link is barred to the profile, unless a zone may be at one."""
    if allowed.all():
        return listed
    index, nodes = index_of(listed.texts("id")), np.arange(len(listed))
    ends = np.column_stack([replace(links, report=Report()).lookup(end, index) for end in _ENDS])
    needed = [*listed.texts("station"), *(zoning.texts("node") if zoning else ())]
    gone = np.isin(nodes, ends[~allowed]) & ~np.isin(nodes, ends[allowed])
    gone &= ~np.isin(nodes, [find_id(each, index) for each in needed])
    gone &= ~is_centroid(listed) & ~listed.filled("zone_id")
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
) -> tuple[Links, Table]:
    """The directed links, and the row of each."""
    tail, head = link_ends(table, nodes, "node.csv")
    ways = np.where(table.flags("directed", blank=True), FORWARD, BOTH)
    unsaid = ~table.filled("directed")
    if unsaid.any() and (extra := ways_of(table.where(unsaid))) is not None:
        ways[unsaid] = extra
    else:
        table.note(unsaid, "assumed", "links with a blank directed to be one-way")
    table.report.stop_if_problems()
    drawn = Drawn.between(nodes, tail, head, geographic, lines)
    row, back, tail, head = both_ways(tail, head, ways)
    table = Directed.of(table, row, back)
    lanes = 1.0 if options.profile in PROFILE_KMH else capacity_lanes(table)
    costs = link_costs(table, drawn.take(row), options, declared, lanes)
    shapes = link_shapes(lines[row], nodes, tail, head)
    return Links(tail, head, costs, shapes, labels_of(table)), table
