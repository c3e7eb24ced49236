"""Zones to and from their tables."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
import sqlalchemy as sa

from transitnet.errors import StoreError
from transitnet.model.arrays import fingerprint, positions, texts
from transitnet.model.imported import Note
from transitnet.model.network import Network
from transitnet.model.zones import Zones
from transitnet.store import geometry, schema
from transitnet.store.contents.network import is_geographic
from transitnet.store.tables.project_tables import Tables
from transitnet.store.tables.rows import Rows

ZONE_TABLES = (schema.zones, schema.zone_shapes)


def write_zones(tables: Tables, zones: Zones | None, geographic: bool) -> None:
    """Fill the zones' empty tables."""
    tables.geographic = geographic
    zones = Zones.of(texts([])) if zones is None else zones
    columns = {"id": zones.ids, "node": zones.nodes, "geom": geometry.points(zones.x, zones.y)}
    if zones.names is not None:
        columns["name"] = zones.names
    tables.write(schema.zones, columns, named=zones.attributes, labels=zones.labels)
    shapes = texts([]) if zones.shapes is None else zones.shapes
    shaped = np.flatnonzero(shapes.astype(bool))
    outlines = {"zone": shaped, "geom": geometry.all_flat(shapes[shaped])}
    tables.write(schema.zone_shapes, outlines)


def read_zones(tables: Tables) -> Zones | None:
    """The zones, if there are any.

    One that an edit has left without its node is refused when it is used, and not here, so that
    the project still opens for new zones to be set.
    """
    geographic = is_geographic(tables)
    rows = tables.read(schema.zones, named="any", as_ids=["node"])
    if not len(rows):
        return None
    if geographic:
        tables.require_degrees(schema.zones)
    x, y = rows["geom"].T.copy()
    # A shape whose zone was deleted in a GIS bears on nothing.
    outlines = tables.read(schema.zone_shapes, as_ids=["zone"])
    owner = positions(rows["id"], outlines["zone"])
    shapes = np.full(len(rows), None, dtype=object)
    shapes[owner[owner >= 0]] = outlines["geom"][owner >= 0]
    shaped = shapes.astype(bool).any()
    if shaped and geographic:
        tables.require_degrees(schema.zone_shapes)
    names = rows["name"] if rows["name"].astype(bool).any() else None
    labels = {name: values for name, values in rows.labels.items() if values.astype(bool).any()}
    return Zones(
        rows["id"], rows["node"], x, y, rows.named, shapes if shaped else None, names, labels
    )


def digest_of(zones: Zones) -> str:
    """Of all that a user may have put into them."""
    return fingerprint(zones, zones.labels) if zones.labels else fingerprint(zones)


def are_the_users(tables: Tables, project: Rows) -> bool:
    """Whether there are zones, other than those that came with the network, as they came."""
    if not tables.any_rows(schema.zones):
        return False
    known = {
        *schema.zones.columns.keys(),
        *tables.named(schema.zones),
        *tables.named(schema.zones, text=True),
    }
    for column in tables.catalogue[schema.zones.name].keys() - known:
        if tables.connection.scalar(
            sa.select(sa.func.count(sa.column(column))).select_from(schema.zones)
        ):
            return True
    with suppress(StoreError):
        if zones := read_zones(tables):
            if project["imported_under"][0] != "0001":
                return bool(digest_of(zones) != project["imported_zones"][0])
            # That format did not record them, but nobody has put work into a bare list of nodes.
            bare = (zones.ids == zones.nodes).all() and zones.shapes is zones.names is None
            return bool(zones.attributes or zones.labels) or not bare
    return True


def drop_zones_that_misfit(tables: Tables, network: Network, moved: bool) -> tuple[Note, ...]:
    """Keep the zones that suit a new network, which has ``moved`` if its coordinates differ."""
    zones, shapes = schema.zones, schema.zone_shapes
    tied = zones.c.node.is_not(None) & ~sa.exists().where(schema.nodes.c.id == zones.c.node)
    lost = sa.true() if moved else tied
    execute = tables.connection.execute
    execute(sa.delete(shapes).where(shapes.c.zone.not_in(sa.select(zones.c.id).where(~lost))))
    count = execute(sa.delete(zones).where(lost)).rowcount
    if moved:
        write_zones(tables, None, network.geographic)
    why = "in other coordinates than" if moved else "tied to nodes that are not in"
    note = Note(zones.name, "dropped", count, f"stored zones {why} the new network")
    return (note,) if count else ()
