"""A network to and from its tables."""

from __future__ import annotations

from dataclasses import asdict, replace

import numpy as np
import sqlalchemy as sa

from transitnet.errors import StoreError
from transitnet.model.arrays import texts
from transitnet.model.imported import Note
from transitnet.model.network import Links, Network, Nodes
from transitnet.store import geometry, schema
from transitnet.store.tables import Rows, Tables
from transitnet.store.transit import TRANSIT_TABLES, read_transit, write_transit

NETWORK_TABLES = (
    schema.project,
    schema.sources,
    schema.import_notes,
    schema.nodes,
    schema.links,
    schema.street_nodes,
    schema.street_links,
    *TRANSIT_TABLES,
)


def write_network(tables: Tables, network: Network) -> None:
    """Fill the network's empty tables."""
    kind = {"transit": [network.transit is not None], "geographic": [network.geographic]}
    tables.write(schema.project, kind)
    _write_graph(tables, schema.nodes, schema.links, network)
    streets = network.streets or Network(Nodes.of(texts([])), Links.none(), geographic=True)
    _write_graph(tables, schema.street_nodes, schema.street_links, streets)
    write_transit(tables, network)


def read_network(tables: Tables) -> Network:
    """The network, or an error that names the row that an edit has spoiled."""
    project = read_project(tables)
    geographic = bool(project["geographic"][0])
    network = _read_graph(tables, schema.nodes, schema.links, geographic)
    if project["transit"][0]:
        network = replace(network, transit=read_transit(tables))
    else:
        routes = tables.read(schema.routes)
        fix = "Delete it, or set transit to true in the table transitnet_project."
        routes.refuse(np.ones(len(routes), dtype=bool), "a link network has no routes", fix)
    streets = _read_graph(tables, schema.street_nodes, schema.street_links, True)
    return replace(network, streets=streets) if len(streets.nodes) else network


def read_project(tables: Tables) -> Rows:
    """The one row that says what kind of network this is."""
    project = tables.read(schema.project)
    if not len(project):
        fix = "Import one with `transitnet import`."
        raise StoreError("the project holds no network", file=tables.database.name, fix=fix)
    project.refuse(np.arange(len(project)) > 0, "the table has only one row")
    return project


def read_nodes(tables: Tables, table: sa.Table, geographic: bool) -> Nodes:
    """The nodes, to which later tables may then refer."""
    rows = tables.read(table, as_ids=["station"])
    if geographic:
        tables.require_degrees(table)
    parent = tables.positions(rows, "station", table.c.id)
    rows.refuse((parent >= 0) & (parent[parent] >= 0), "its station is itself in a station")
    x, y = rows["geom"].T.copy()
    return Nodes.of(
        rows["id"],
        names=rows["name"],
        x=x,
        y=y,
        through=rows["through"],
        section=rows["section"],
        parent=parent,
        fare_zones=rows["fare_zone"],
    )


def write_record(tables: Tables, sources: tuple[str, ...], notes: tuple[Note, ...]) -> None:
    """Keep what the import read, and what it dropped or repaired."""
    tables.write(schema.sources, {"file": sources})
    for note in notes:
        counts = {"count": int(note.count), "first_row": note.first_row and int(note.first_row)}
        tables.connection.execute(sa.insert(schema.import_notes), asdict(note) | counts)


def read_record(tables: Tables) -> tuple[tuple[str, ...], tuple[Note, ...]]:
    """The import's sources and notes."""
    rows = tables.read(schema.import_notes)
    columns = (rows[name].tolist() for name in ("file", "action", "count", "what", "first_row"))
    notes = tuple(
        Note(file, action, count, what, None if first_row < 0 else first_row)
        for file, action, count, what, first_row in zip(*columns, strict=True)
    )
    return tuple(tables.read(schema.sources)["file"]), notes


def _write_graph(
    tables: Tables, node_table: sa.Table, link_table: sa.Table, graph: Network
) -> None:
    nodes, links = graph.nodes, graph.links
    columns = {
        "id": nodes.ids,
        "name": nodes.names,
        "through": nodes.through,
        "section": nodes.section,
        "station": nodes.parent,
        "fare_zone": nodes.fare_zones,
        "geom": geometry.points(nodes.x, nodes.y),
    }
    tables.write(node_table, columns, geographic=graph.geographic)
    drawn = geometry.segments(nodes.x, nodes.y, links.tail, links.head)
    shaped = np.zeros(len(links), dtype=bool)
    if links.shapes is not None:
        shaped = links.shapes.astype(bool)
        drawn[shaped] = geometry.all_flat(links.shapes[shaped])
    costs = dict(links.costs)
    columns = {
        "from_node": links.tail,
        "to_node": links.head,
        "straight": ~shaped,
        "geom": drawn,
        "time": costs.pop("time"),
    }
    tables.write(link_table, columns, named=costs, geographic=graph.geographic)


def _read_graph(
    tables: Tables, node_table: sa.Table, link_table: sa.Table, geographic: bool
) -> Network:
    nodes = read_nodes(tables, node_table, geographic)
    rows = tables.read(link_table, named="costs", shape_where=~link_table.c.straight)
    shapes = rows["geom"] if rows["geom"].astype(bool).any() else None
    if geographic and shapes is not None:
        tables.require_degrees(link_table)
    links = Links(rows["from_node"], rows["to_node"], {"time": rows["time"]} | rows.named, shapes)
    return Network(nodes, links, geographic)
