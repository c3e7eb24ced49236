"""The tables of a project, the same in SQLite and in PostgreSQL. See docs/database.md.

Every table has an integer key ``fid``, which GIS tools need and which gives the rows their
order. Named costs, labels and zone attributes are further columns, added as they are imported.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

import sqlalchemy as sa
from sqlalchemy import Boolean, Column, Date, Double, Integer, LargeBinary, Text

from transitnet.store.databases.database import Column as AnyColumn
from transitnet.store.geometry import Geometry

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_Part = TypeVar("_Part", sa.Table, AnyColumn)
_Kind = type[Text | Double | Integer | Date | LargeBinary]

metadata = sa.MetaData(
    naming_convention={
        "pk": "%(table_name)s_key",
        "uq": "%(table_name)s_%(column_0_N_name)s_unique",
        "fk": "%(table_name)s_%(column_0_name)s_exists",
        "ck": "%(table_name)s_%(constraint_name)s",
    }
)


def _table(name: str, *parts: AnyColumn | sa.Constraint) -> sa.Table:
    table = sa.Table(name, metadata, Column("fid", Integer, primary_key=True), *parts)
    for column in table.columns:
        if "least" in column.info:
            bound = f"{column.name} >= {column.info['least']}"
            table.append_constraint(sa.CheckConstraint(bound, name=f"{column.name}_in_range"))
    if "id" in table.columns:
        table.append_constraint(sa.CheckConstraint("id <> ''", name="id_not_blank"))
    return table


def _key(name: str = "id") -> Column[str]:
    return Column(name, Text, nullable=False, unique=True)


def _required(name: str, kind: _Kind = Text) -> AnyColumn:
    return Column(name, kind, nullable=False)


def _amount(name: str, kind: _Kind = Double, *, least: int = 0, blank: bool = False) -> AnyColumn:
    return Column(name, kind, nullable=blank, info={"least": least})


def _flag(name: str, default: bool = False) -> Column[bool]:
    return Column(
        name, Boolean, nullable=False, server_default=sa.true() if default else sa.false()
    )


def _reference(name: str, key: str, *, blank: bool = False) -> AnyColumn:
    kind = Integer if key.endswith(".fid") else Text
    return Column(name, kind, sa.ForeignKey(key, onupdate="CASCADE"), nullable=blank)


def _geometry(kind: str) -> Column[bytes]:
    return Column("geom", Geometry(kind))


def _since(version: str, part: _Part) -> _Part:
    """Mark a table or a column that older formats lack. There it reads as empty, or as blank."""
    part.info["since"] = version
    return part


def _later_text(name: str, version: str = "0002") -> AnyColumn:
    return _since(version, Column(name, Text))


@dataclass(frozen=True)
class Graph:
    """The tables of one mode's network."""

    nodes: sa.Table
    links: sa.Table
    turns: sa.Table

    @property
    def tables(self) -> tuple[sa.Table, ...]:
        return self.nodes, self.links, self.turns


def _graph(prefix: str, since: str = "0001") -> Graph:
    key = f"{prefix}nodes.id"
    nodes = _table(
        f"{prefix}nodes",
        _key(),
        Column("name", Text),
        _flag("through", True),
        _flag("section"),
        _reference("station", key, blank=True),
        Column("fare_zone", Text),
        _geometry("POINT"),
        _since("0002", _flag("parking")),
    )
    links = _table(
        f"{prefix}links",
        _reference("from_node", key),
        _reference("to_node", key),
        _flag("straight"),
        _geometry("LINESTRING"),
        _amount("time"),
    )
    turns = _table(
        f"{prefix}turns",
        _reference("from_node", key),
        _reference("via_node", key),
        Column("further_via", Text),
        _reference("to_node", key),
        _amount("time", blank=True),
        _flag("forbidden"),
        _geometry("LINESTRING"),
    )
    return Graph(_since(since, nodes), _since(since, links), _since("0002", turns))


project = _table(
    "transitnet_project",
    _flag("transit"),
    _flag("geographic"),
    *map(_later_text, ("mode", "timezone", "imported_under", "imported_zones")),
)
sources = _table("sources", _required("file"))
import_notes = _table(
    "import_notes",
    _required("file"),
    _required("action"),
    _required("count", Integer),
    _required("what"),
    Column("first_row", Integer),
)
column_names = _table(
    "column_names",
    _required("table_name"),
    _required("column_name"),
    _required("name"),
    sa.UniqueConstraint("table_name", "column_name"),
)

main = _graph("")
nodes = main.nodes
MODES = {
    "walk": _graph("street_"),
    "car": _graph("car_", "0002"),
    "bicycle": _graph("bicycle_", "0002"),
}

routes = _table(
    "routes",
    _key(),
    *(Column(name, Text) for name in ("name", "mode", "colour", "feed", "agency")),
    _geometry("MULTILINESTRING"),
    _later_text("long_name", "0003"),
)
patterns = _table(
    "patterns",
    _reference("route", "routes.id"),
    _amount("direction", Integer, blank=True),
    _amount("headway", blank=True),
)
pattern_shapes = _table(
    "pattern_shapes",
    _reference("pattern", "patterns.fid"),
    _geometry("LINESTRING"),
    sa.UniqueConstraint("pattern"),
)
_since("0002", pattern_shapes)
calls = _table(
    "calls",
    _reference("pattern", "patterns.fid"),
    _required("position", Integer),
    _reference("stop", "nodes.id"),
    _flag("pickup", True),
    _flag("drop_off", True),
    _amount("ride", blank=True),
    sa.UniqueConstraint("pattern", "position"),
)
services = _table(
    "services",
    _key(),
    *(_flag(day) for day in WEEKDAYS),
    Column("start_date", Date),
    Column("end_date", Date),
    _later_text("timezone"),
)
service_dates = _table(
    "service_dates",
    _reference("service", "services.id"),
    _required("date", Date),
    _flag("runs", True),
)
timings = _table("timings", _reference("pattern", "patterns.fid"))
timed_calls = _table(
    "timed_calls",
    _reference("timing", "timings.fid"),
    _reference("call", "calls.fid"),
    _required("arrival_seconds", Integer),
    _required("departure_seconds", Integer),
    sa.UniqueConstraint("timing", "call"),
)
trips = _table(
    "trips",
    _key(),
    _reference("timing", "timings.fid"),
    _reference("service", "services.id"),
    _amount("start_seconds", Integer),
    _later_text("block"),
    *(_later_text(name, "0003") for name in ("name", "headsign", "stop_headsigns", "shape")),
)
trip_shapes = _since("0003", _table("trip_shapes", _required("shape"), _geometry("LINESTRING")))
feed_details = _table(
    "feed_details",
    _required("file"),
    *(Column(name, Text) for name in ("feed", "subject", "field", "value")),
)
_since("0003", feed_details)
frequencies = _table(
    "frequencies",
    _reference("trip", "trips.id"),
    _amount("start_seconds", Integer),
    _amount("end_seconds", Integer),
    _amount("headway_seconds", Integer, least=1),
    _since("0002", _flag("exact")),
)
transfers = _table(
    "transfers",
    _reference("from_node", "nodes.id"),
    _reference("to_node", "nodes.id"),
    _reference("from_route", "routes.id", blank=True),
    _reference("to_route", "routes.id", blank=True),
    _amount("time", blank=True),
    _amount("penalty", blank=True),
    _flag("forbidden"),
    _flag("advisory"),
    _since("0002", _flag("timed")),
)
trip_transfers = _table(
    "trip_transfers",
    _amount("kind", Integer),
    *(
        _reference(f"{side}_{kind}", f"{kind}s.id", blank=True)
        for kind in ("node", "route", "trip")
        for side in ("from", "to")
    ),
    _amount("time", blank=True),
)
_since("0002", trip_transfers)
stage_fares = _table(
    "stage_fares",
    _amount("sections", Integer, least=1),
    _amount("fare"),
    sa.UniqueConstraint("sections"),
)
fares = _table(
    "fares",
    _key(),
    _amount("price"),
    Column("currency", Text),
    _amount("transfers", Integer, blank=True),
    _amount("duration", blank=True),
    Column("feed", Text),
    Column("agency", Text),
)
fare_rules = _table(
    "fare_rules",
    _reference("fare", "fares.id"),
    _reference("route", "routes.id", blank=True),
    *(Column(name, Text) for name in ("origin_zone", "destination_zone", "contains_zone")),
)

zones = _table(
    "zones",
    _key(),
    _reference("node", "nodes.id", blank=True),
    _geometry("POINT"),
    _later_text("name"),
)
zone_shapes = _table(
    "zone_shapes",
    _reference("zone", "zones.id"),
    _geometry("GEOMETRY"),
    sa.UniqueConstraint("zone"),
)

# The decomposition names nodes without foreign keys: it must never stand in the way of an edit.
decomposition = _table(
    "decomposition",
    _required("fingerprint"),
    _required("topology"),
    _required("vertices", Integer),
    _required("edges", Integer),
    _required("elimination_order", LargeBinary),
    _later_text("mode"),
)
link_vertices = _table("link_vertices", _required("node"), _geometry("POINT"), _later_text("mode"))
branches = _table(
    "branches",
    _required("kind"),
    _required("from_node"),
    _required("to_node"),
    _flag("two_way"),
    _geometry("LINESTRING"),
    _later_text("mode"),
)
simple_vertices = _table(
    "simple_vertices", _reference("branch", "branches.fid"), _required("node"), _later_text("mode")
)
compressed_links = _table(
    "compressed_links",
    _reference("branch", "branches.fid"),
    _required("from_node"),
    _required("to_node"),
    _later_text("mode"),
)

parameters = _table("parameters", _key("name"), _required("value"))
scenarios = _table("scenarios", _key("name"), _required("definition"))
runs = _table(
    "runs",
    _key("name"),
    _key("table_name"),
    _required("saved"),
    _required("fingerprint"),
    _required("metadata"),
)

copies = _table(
    "transitnet_copies", _required("part"), _required("stamp"), _required("piece", LargeBinary)
)
_since("0002", copies)


def _holds(*same: str, prefix: str = "", **renamed: str) -> dict[str, str]:
    return {column: prefix + field for column, field in ({it: it for it in same} | renamed).items()}


_NODES = _holds("through", "section", "parking", id="ids", name="names", fare_zone="fare_zones")
_OWNERS = _holds(id="ids", feed="feeds", agency="agencies")
_START = _holds(start_seconds="start")
FIELDS = {graph.nodes: _NODES for graph in (main, *MODES.values())} | {
    routes: _holds(name="names", mode="modes", colour="colours", long_name="long_names") | _OWNERS,
    patterns: _holds("route", "direction", "headway"),
    calls: _holds("stop", "pickup", "drop_off", "ride"),
    services: _holds(id="ids", start_date="first_day", end_date="last_day", timezone="timezones"),
    service_dates: _holds("service", "runs", date="day", prefix="exception_"),
    timings: _holds("pattern", prefix="timing_"),
    timed_calls: _holds(arrival_seconds="arrival", departure_seconds="departure", prefix="timed_"),
    trips: _holds("timing", "service", id="ids", block="blocks", **_START, prefix="trip_")
    | _holds("stop_headsigns", name="names", headsign="headsigns", shape="shapes", prefix="trip_"),
    trip_shapes: _holds(shape="ids", geom="lines"),
    feed_details: {name: f"{name}s" for name in feed_details.c.keys()[1:]},
    frequencies: _holds(
        "trip", "exact", **_START, end_seconds="end", headway_seconds="headway", prefix="repeat_"
    ),
    transfers: _holds(*transfers.c.keys()[1:]),
    trip_transfers: _holds(*trip_transfers.c.keys()[1:]),
    fares: _holds("price", "transfers", "duration", currency="currencies") | _OWNERS,
    fare_rules: _holds("fare", "route", origin_zone="origins", prefix="rule_")
    | _holds(destination_zone="destinations", contains_zone="contains", prefix="rule_"),
}
"""By table, the columns that are arrays of the model as they stand, and each one's field."""


def cells(name: str) -> sa.Table:
    """The table of one saved run, before a column is added for each matrix."""
    return sa.Table(
        name,
        sa.MetaData(),
        Column("fid", sa.BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
        _required("origin"),
        _required("destination"),
    )
