"""A network to and from its tables."""

from __future__ import annotations

import json
from dataclasses import asdict, replace

import numpy as np
import sqlalchemy as sa

from transitnet.errors import StoreError
from transitnet.model.arrays import Ints, Texts, texts
from transitnet.model.imported import Note
from transitnet.model.network import STREET_MODES, Links, Network, Nodes, Turns
from transitnet.model.parameters import IF_BLANK
from transitnet.store import geometry, schema
from transitnet.store.contents.transit import TRANSIT_TABLES, read_transit, write_transit
from transitnet.store.tables.project_tables import Tables
from transitnet.store.tables.rows import Rows

MAIN_TABLES = (schema.project, *schema.main.tables, *TRANSIT_TABLES)
RECORD_TABLES = (schema.sources, schema.import_notes)
NETWORK_TABLES = (
    *MAIN_TABLES,
    *RECORD_TABLES,
    *(table for graph in schema.MODES.values() for table in graph.tables),
)


def write_network(tables: Tables, network: Network, **record: str) -> None:
    """Fill the network's empty tables. ``record`` is the rest of the project's row."""
    row: dict[str, bool | str] = {
        "transit": network.transit is not None,
        "geographic": network.geographic,
        "mode": network.mode,
        "timezone": network.transit.timetable.timezone if network.transit else "",
    }
    tables.write(schema.project, {name: [value] for name, value in (row | record).items()})
    none = Network(Nodes.of(texts([])), Links.none(), network.geographic)
    for mode, graph in schema.MODES.items():
        _write_graph(tables, graph, network_by(network, mode) or none)
    _write_graph(tables, schema.main, network)
    write_transit(tables, network)


def network_by(network: Network, mode: str) -> Network | None:
    """The network that is kept in the tables of a mode, or for ``""`` in the main ones."""
    if mode == "walk" and network.streets:
        return network.streets
    return network.others.get(mode) if mode else network


def read_main(tables: Tables) -> Network:
    """The network less its streets and other modes, or an error that names a spoiled row."""
    project = read_project(tables)
    mode = project["mode"][0]
    fix = f"Leave it blank, or give one of {', '.join(STREET_MODES)}."
    project.refuse(np.array([mode not in ("", *STREET_MODES)]), f"mode is {mode!r}", fix)
    network = _read_graph(tables, schema.main, bool(project["geographic"][0]), mode)
    if project["transit"][0]:
        return replace(network, transit=read_transit(tables, project))
    routes = tables.read(schema.routes)
    fix = "Delete it, or set transit to true in the table transitnet_project."
    routes.refuse(np.ones(len(routes), dtype=bool), "a link network has no routes", fix)
    return network


def read_mode(tables: Tables, mode: str) -> Network:
    """The link network in the tables of a mode."""
    project = read_project(tables)
    geographic = project["geographic"][0] or (project["transit"][0] and mode == "walk")
    return _read_graph(tables, schema.MODES[mode], bool(geographic), mode)


def read_project(tables: Tables) -> Rows:
    """The one row that says what kind of network this is."""
    project = tables.read(schema.project)
    if not len(project):
        fix = "Import one with `transitnet import`."
        raise StoreError("the project holds no network", file=tables.database.name, fix=fix)
    project.refuse(np.arange(len(project)) > 0, "the table has only one row")
    return project


def is_geographic(tables: Tables) -> bool:
    """Whether the project's coordinates are WGS 84 degrees."""
    return bool(read_project(tables)["geographic"][0])


def read_nodes(tables: Tables, table: sa.Table, geographic: bool) -> Nodes:
    """The nodes, to which later tables may then refer."""
    rows = tables.read(table, as_ids=["station"])
    if geographic:
        tables.require_degrees(table)
    parent = tables.positions(rows, "station", table.c.id)
    rows.refuse((parent >= 0) & (parent[parent] >= 0), "its station is itself in a station")
    x, y = rows["geom"].T.copy()
    return Nodes(x=x, y=y, parent=parent, **rows.fields())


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


def _write_graph(tables: Tables, place: schema.Graph, graph: Network) -> None:
    nodes, links, tables.geographic = graph.nodes, graph.links, graph.geographic
    geom = geometry.points(nodes.x, nodes.y)
    tables.write_fields(place.nodes, nodes, station=nodes.parent, geom=geom)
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
    tables.write(place.links, columns, named=costs, labels=links.labels)
    _write_turns(tables, place.turns, graph)


def _read_graph(tables: Tables, place: schema.Graph, geographic: bool, mode: str) -> Network:
    nodes = read_nodes(tables, place.nodes, geographic)
    rows = tables.read(place.links, named="costs", shapes="bent")
    shapes = rows["geom"] if rows["geom"].astype(bool).any() else None
    if geographic and shapes is not None:
        tables.require_degrees(place.links)
    costs = {"time": rows["time"]} | rows.named
    for name in costs.keys() & IF_BLANK:
        costs[name] = np.where(np.isnan(costs[name]), IF_BLANK[name], costs[name])
    links = Links(rows["from_node"], rows["to_node"], costs, shapes, rows.labels)
    return Network(nodes, links, geographic, turns=_read_turns(tables, place), mode=mode)


def _write_turns(tables: Tables, table: sa.Table, graph: Network) -> None:
    turns, nodes = graph.turns, graph.nodes
    first, last = turns.starts[:-1], turns.starts[1:] - 1
    further = np.full(len(turns), "", dtype=object)
    for rule in np.flatnonzero(last - first > 2):
        passed = nodes.ids[turns.nodes[first[rule] + 2 : last[rule]]]
        further[rule] = json.dumps(passed.tolist(), ensure_ascii=False)
    columns = {
        "from_node": turns.nodes[first],
        "via_node": turns.nodes[first + 1],
        "further_via": further,
        "to_node": turns.nodes[last],
        "time": turns.time,
        "forbidden": turns.forbidden,
        "geom": geometry.lines(nodes.x[turns.nodes], nodes.y[turns.nodes], turns.starts),
    }
    tables.write(table, columns)


def _read_turns(tables: Tables, place: schema.Graph) -> Turns:
    rows = tables.read(place.turns, shapes="none")
    counts, ids = _further_via(rows)
    listed = rows.taken(rule := np.repeat(np.arange(len(rows)), counts))
    listed.columns["further_via"] = ids
    three = np.column_stack([rows["from_node"], rows["via_node"], rows["to_node"]]).ravel()
    passed = np.insert(
        three, 3 * rule + 2, tables.positions(listed, "further_via", place.nodes.c.id)
    )
    time = np.where(np.isnan(rows["time"]), 0.0, rows["time"])
    return Turns(np.append(0, np.cumsum(counts + 3)), passed, time, rows["forbidden"])


def _further_via(rows: Rows) -> tuple[Ints, Texts]:
    """How many more nodes each rule passes, and their ids."""
    counts, ids = np.zeros(len(rows), dtype=np.int64), []
    for rule in np.flatnonzero(rows["further_via"] != ""):
        try:
            listed = json.loads(rows["further_via"][rule], parse_int=str)
        except (ValueError, RecursionError):
            listed = None
        if not isinstance(listed, list) or not all(it and isinstance(it, str) for it in listed):
            fix = 'Write it like ["12", "13"], or leave it blank.'
            rows.refuse(np.arange(len(rows)) == rule, "further_via is not a list of ids", fix)
        counts[rule] = len(listed)
        ids += listed
    return counts, texts(ids)
