"""Routes, patterns, transfer rules and fares, to and from their tables."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.model.arrays import Texts, group_of, group_starts, texts
from transitnet.model.fares import Fares
from transitnet.model.network import Network
from transitnet.model.published import Details, Shapes
from transitnet.model.transit import Patterns, Routes, TransferRules, Transit
from transitnet.store import geometry, schema
from transitnet.store.contents.timetable import TIMETABLE_TABLES, read_timetable, write_timetable
from transitnet.store.tables.project_tables import Tables
from transitnet.store.tables.rows import Rows

TRANSIT_TABLES = (
    schema.routes,
    schema.patterns,
    schema.pattern_shapes,
    schema.calls,
    *TIMETABLE_TABLES,
    schema.transfers,
    schema.stage_fares,
    schema.fares,
    schema.fare_rules,
    schema.trip_shapes,
    schema.feed_details,
)


def write_transit(tables: Tables, network: Network) -> None:
    """Fill the empty tables of the network's service, if it has one."""
    transit = network.transit
    if transit is None:
        for table in (schema.routes, schema.pattern_shapes, schema.trip_shapes):
            tables.write(table, {"geom": texts([])})
        return

    patterns, nodes = transit.patterns, network.nodes
    lines = geometry.lines(nodes.x[patterns.stop], nodes.y[patterns.stop], patterns.starts)
    shapes = texts([]) if patterns.shapes is None else patterns.shapes
    shaped = np.flatnonzero(shapes.astype(bool))
    lines[shaped] = geometry.all_flat(shapes[shaped])
    drawn = geometry.multi_lines(lines, patterns.route, len(transit.routes))
    tables.write_fields(schema.routes, transit.routes, geom=drawn)
    tables.write_fields(schema.patterns, patterns)
    tables.write(schema.pattern_shapes, {"pattern": shaped, "geom": lines[shaped]})
    pattern = group_of(patterns.starts)
    position = np.arange(len(pattern)) - patterns.starts[pattern] + 1
    tables.write_fields(schema.calls, patterns, pattern=pattern, position=position)
    write_timetable(tables, transit.timetable, patterns)
    tables.write_fields(schema.transfers, transit.transfers)
    prices = transit.fares.stage_prices
    tables.write(schema.stage_fares, {"sections": np.arange(len(prices)) + 1, "fare": prices})
    tables.write_fields(schema.fares, transit.fares)
    tables.write_fields(schema.fare_rules, transit.fares)
    tables.write_fields(schema.trip_shapes, transit.trip_shapes)
    tables.write_fields(schema.feed_details, transit.details)


def read_transit(tables: Tables, project: Rows) -> Transit:
    """The service. The nodes must have been read."""
    routes = Routes(**tables.read(schema.routes, shapes="none").fields())
    pattern_rows = tables.read(schema.patterns)
    shapes = _shapes(tables, pattern_rows, bool(project["geographic"][0]))
    patterns = replace(_with_calls(tables, pattern_rows), shapes=shapes)
    timetable = read_timetable(tables, patterns, project)
    timed = np.isin(np.arange(len(patterns)), timetable.timing_pattern)
    pattern_rows.refuse(
        ~timed & np.isnan(patterns.headway), "the pattern has neither a headway nor a timing"
    )
    transfers = TransferRules(**tables.read(schema.transfers).fields())
    stages = tables.read(schema.stage_fares)
    stages = stages.taken(np.argsort(stages["sections"]))
    stages.refuse(
        stages["sections"] != np.arange(len(stages)) + 1, "sections must count 1, 2, 3 with no gap"
    )
    tickets = tables.read(schema.fares).fields() | tables.read(schema.fare_rules).fields()
    transit = Transit(routes, patterns, timetable, transfers, Fares(stages["fare"], **tickets))
    details = Details(**tables.read(schema.feed_details).fields())
    lines = Shapes(**tables.read(schema.trip_shapes).fields())
    return replace(transit, details=details, trip_shapes=lines[lines.lines.astype(bool)])


def _shapes(tables: Tables, patterns: Rows, geographic: bool) -> Texts | None:
    """By pattern. A shape whose pattern was deleted bears on nothing."""
    rows = tables.read(schema.pattern_shapes, as_ids=["pattern"])
    rows = rows.taken(np.isin(rows["pattern"], patterns["fid"]) & rows["geom"].astype(bool))
    if not len(rows):
        return None
    if geographic:
        tables.require_degrees(schema.pattern_shapes)
    shapes = np.full(len(patterns), None, dtype=object)
    shapes[np.searchsorted(patterns["fid"], rows["pattern"])] = rows["geom"]
    return shapes


def _with_calls(tables: Tables, patterns: Rows) -> Patterns:
    calls = tables.read(schema.calls)
    calls = calls.taken(np.lexsort((calls["position"], calls["pattern"])))
    tables.remember(schema.calls, calls)
    starts = group_starts(calls["pattern"], len(patterns))
    patterns.refuse(np.diff(starts) < 2, "the pattern has fewer than two rows in the table calls")
    return Patterns(starts=starts, **patterns.fields(), **calls.fields())
