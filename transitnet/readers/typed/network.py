"""The tables format: links.csv and its companions, as a planner would type them."""

from __future__ import annotations

import difflib
from dataclasses import replace
from functools import partial

import numpy as np

from transitnet.errors import InputError, did_you_mean
from transitnet.model.arrays import Floats, index_of
from transitnet.model.imported import Imported
from transitnet.model.network import Links, Network, Nodes
from transitnet.readers.formats import COMPANIONS
from transitnet.readers.inputs.zones import ZONES, zones_from_table
from transitnet.readers.links import traits
from transitnet.readers.links.centroids import marked_zones
from transitnet.readers.links.directions import DIRECTIONS, both_ways, ways_of
from transitnet.readers.links.drawn import Drawn
from transitnet.readers.links.link_table import Directed, LinkColumns
from transitnet.readers.links.nodes import NODES, is_centroid, link_ends, nodes_of, with_linked
from transitnet.readers.links.shapes import link_shapes, read_wkt
from transitnet.readers.links.turns import TURNS, with_turns
from transitnet.readers.options import Options
from transitnet.readers.report import Report
from transitnet.readers.tabular.columns import DISTANCE, FROM, GEOMETRY, TIME, TO
from transitnet.readers.tabular.coordinates import read_places
from transitnet.readers.tabular.files import Folder
from transitnet.readers.tabular.other_columns import note_unused, other_numbers
from transitnet.readers.tabular.table import Table, table_in
from transitnet.readers.typed.service import with_service
from transitnet.readers.units import KM, MINUTES

_LINKS = LinkColumns(
    [FROM, TO, TIME],
    [DISTANCE, *DIRECTIONS, GEOMETRY, *traits.COLUMNS, traits.CLASS, "id", "fid"],
    others=True,
)
_TABLES = ("links", *COMPANIONS)
_KEPT_BESIDE = ("demand", "readme", "license", "licence")


def read_tables(folder: Folder, options: Options, report: Report) -> Imported:
    """A link network or, with routes.csv, a transit network."""
    table = partial(table_in, folder, report)
    links = table("links", _LINKS)
    if links is None:
        fix = "Add one, with the columns from, to and time."
        raise InputError("there is no links.csv", file=folder.name, fix=fix)
    if not len(links):
        report.stop_if_problems()
        raise InputError("there are no links", file=links.file, fix="Add a row for each.")
    nodes, geographic, crs = None, False, options.crs
    linked = {*links.distinct("from")[0], *links.distinct("to")[0]} - {""}
    if (listed := table("nodes", replace(NODES, others=True), linked)) is not None:
        listed = listed.unique("id")
        note_unused(listed, NODES)
        x, y, geographic = read_places(listed, crs)
        nodes, crs = nodes_of(listed, x, y), None if listed.filled("lon").any() else crs
    # A list that places its nodes is meant to be whole, so a node outside it is a slip.
    if nodes is None or np.isnan(nodes.x).all():
        nodes = with_linked(nodes, links)
    network = Network(nodes, _links(links, nodes, geographic, options, crs), geographic)
    network = with_service(network, table)
    network = with_turns(network, table("turns", TURNS), MINUTES[options.time_unit or "minute"])
    zoning = table("zones", ZONES, linked)
    zones = None if zoning is None else zones_from_table(zoning, network, options.crs)
    if zones is None and listed and is_centroid(listed).any():
        zones = marked_zones(listed, network)
    elif listed and zones is None:
        listed.note(listed.filled("zone_id"), "not applied", "zone_id values, on no centroid")
    _note_unread(folder, report)
    _note_ids_alike(nodes, links)
    return Imported(network, zones)


def _note_unread(folder: Folder, report: Report) -> None:
    """A misnamed routes.csv would otherwise leave a plausible road network."""
    absent = [name for name in _TABLES if name not in folder]
    for name, files in folder.tables.items():
        if name not in _TABLES + _KEPT_BESIDE:
            what = f"table with an unknown name. {did_you_mean(name, absent)}"
            report.note(files[0].name, "not applied", 1, what.rstrip(". "))


def _note_ids_alike(nodes: Nodes, links: Table) -> None:
    ids = nodes.ids.tolist()
    last = index_of(map(str.casefold, ids))
    if len(last) < len(ids):
        one = next(name for name in ids if ids[last[name.casefold()]] != name)
        what = f"ids that differ from another only in case, like {one!r} and "
        what += f"{ids[last[one.casefold()]]!r}, to be separate nodes"
        links.report.note(links.file, "assumed", len(ids) - len(last), what)


def _links(table: Table, nodes: Nodes, geographic: bool, options: Options, crs: object) -> Links:
    tail, head = link_ends(table, nodes, "nodes.csv")
    row, back, tail, head = both_ways(tail, head, ways_of(table))
    directed = Directed.of(table, row, back)
    costs, labels = (
        _costs(directed, options) | traits.congestion_of(directed),
        traits.labels_of(directed),
    )
    table.report.stop_if_problems()
    _note_doubtful_units(directed, costs, Drawn.between(nodes, tail, head, geographic), options)
    shapes = None
    if table.filled("geometry").any() and not np.isnan(nodes.x).all():
        shapes = link_shapes(read_wkt(table, crs)[row], nodes, tail, head)
    return Links(tail, head, costs, shapes, labels)


def _note_doubtful_units(
    table: Table, costs: dict[str, Floats], drawn: Drawn, options: Options
) -> None:
    if options.time_unit is None and (doubt := drawn.doubt_of_minutes(costs["time"])):
        table.note(table.rows > 0, "assumed", f"times to be minutes, though {doubt}")
    if (
        options.length_unit is None
        and "distance" in costs
        and (doubt := drawn.doubt_of_km(costs["distance"]))
    ):
        table.note(table.rows > 0, "assumed", f"distances to be km, though {doubt}")
    elif (
        options.length_unit is None
        and "distance" in costs
        and not drawn.fitting_unit(costs["distance"])
    ):
        for name in [name for name in costs if "mph" in name.split("_")][:1]:
            what = f"distances to be km, though {name} is in mph. Give --length-unit mile"
            table.note(table.filled("distance"), "assumed", what)


def _costs(table: Table, options: Options) -> dict[str, Floats]:
    costs = {"time": table.numbers("time", inf=True) * MINUTES[options.time_unit or "minute"]}
    if table.filled("distance").any():
        costs["distance"] = table.numbers("distance", inf=True) * KM[options.length_unit or "km"]
    for name, values in other_numbers(table, _LINKS).items():
        fix = "Give 0 or more; every numeric column is a cost, so delete one that is not."
        table.refuse(values < 0, name, "is negative ({})", fix)
        table.refuse(np.isnan(values) & table.filled(name), name, "cannot be {}", "Give a number.")
        table.note(np.isnan(values), "assumed", f"blanks in {name} to be 0")
        costs[name] = np.where(np.isnan(values), 0.0, values)
        absent = [each for each in ("distance", "two_way", "one_way") if each not in table]
        for meant in difflib.get_close_matches(name, absent, n=1, cutoff=0.8):
            what = f"values of {name} to be a cost. Did you mean {meant!r}?"
            table.note(table.filled(name), "assumed", what)
    note_unused(table, _LINKS, [*costs, *["delay"] * traits.names_functions(table)])
    return costs
