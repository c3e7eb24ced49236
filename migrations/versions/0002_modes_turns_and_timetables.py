"""Every mode's network, turns, timetable detail, zones' names, and copies that load quickly."""

import itertools
from pathlib import Path

import sqlalchemy as sa
from alembic import op
from alembic.util import load_python_file

from transitnet.errors import StoreError

revision = "0002"
down_revision = "0001"

# Columns are written as in the first revision, whose functions build them.
_FIRST = load_python_file(Path(__file__).parent, "0001_first_format.py")
_TURNS = (
    "from_node text ->{0}nodes.id, via_node text ->{0}nodes.id, further_via text ?,"
    "to_node text ->{0}nodes.id, time double ? >=0, forbidden false, geom LINESTRING"
)
_GRAPH = {"nodes": _FIRST._NODES + ", parking false", "links": _FIRST._LINKS, "turns": _TURNS}
_TABLES = {
    "turns": _TURNS.format(""),
    "street_turns": _TURNS.format("street_"),
    **{
        prefix + name: columns.format(prefix)
        for prefix in ("car_", "bicycle_")
        for name, columns in _GRAPH.items()
    },
    "pattern_shapes": "pattern integer unique ->patterns.fid, geom LINESTRING",
    "trip_transfers": "kind integer >=0, from_node text ? ->nodes.id, to_node text ? ->nodes.id,"
    "from_route text ? ->routes.id, to_route text ? ->routes.id, from_trip text ? ->trips.id,"
    "to_trip text ? ->trips.id, time double ? >=0",
    "transitnet_copies": "part text, stamp text, piece blob",
}
_COLUMNS = {
    "transitnet_project": "mode text ?, timezone text ?, imported_under text ?,"
    "imported_zones text ?",
    "nodes": "parking false",
    "street_nodes": "parking false",
    "services": "timezone text ?",
    "trips": "block text ?",
    "frequencies": "exact false",
    "transfers": "timed false",
    "zones": "name text ?",
    "decomposition": "mode text ?",
    "link_vertices": "mode text ?",
    "branches": "mode text ?",
    "simple_vertices": "mode text ?",
    "compressed_links": "mode text ?",
}


def upgrade() -> None:
    connection = op.get_bind()
    geopackage = connection.dialect.name == "sqlite"
    _require_free_names(connection)
    for name, columns in _COLUMNS.items():
        for column in columns.split(","):
            _add_column(connection, name, _FIRST._parts(name, *column.split())[0])
    for name, columns in _TABLES.items():
        parts = [part for each in columns.split(",") for part in _FIRST._parts(name, *each.split())]
        key = sa.PrimaryKeyConstraint("fid", name=f"{name}_key")
        table = op.create_table(name, sa.Column("fid", sa.Integer), key, *parts)
        if geopackage and not name.startswith("transitnet_"):
            _FIRST._register(connection, table)
        elif "geom" in table.columns:
            op.create_index(f"{name}_geom", name, ["geom"], postgresql_using="gist")
    op.execute("UPDATE transitnet_project SET imported_under = '0001'")
    op.execute(
        "CREATE TABLE transitnet_stamps (table_name TEXT PRIMARY KEY, stamp INTEGER)"
        if geopackage
        else "ALTER TABLE transitnet_copies ALTER piece SET STORAGE EXTERNAL"  # Not compressed.
    )


def _require_free_names(connection: sa.Connection) -> None:
    inspector, owner = sa.inspect(connection), connection.info.get("schema")
    for name in inspector.get_table_names(owner) + inspector.get_view_names(owner):
        if _folded(connection, name) in _TABLES:
            raise StoreError(
                f"the project's newer format needs the name of your table {name}",
                fix="The project is unchanged. Rename that table, and try again.",
            )


def _add_column(connection: sa.Connection, table: str, column: sa.Column[object]) -> None:
    """Add a column. One of the user's that has its name gets a number, and keeps its meaning."""
    listed = connection.execute(sa.select(sa.text("*")).select_from(sa.table(table)).limit(0))
    taken = {_folded(connection, name): name for name in listed.keys()}  # noqa: SIM118
    listed.close()
    if (old := taken.get(column.name)) is not None:
        new = next(name for n in itertools.count(2) if (name := f"{column.name}_{n}") not in taken)
        op.execute(f'ALTER TABLE {table} RENAME COLUMN "{old}" TO {new}')
        notes = sa.table("column_names", *map(sa.column, ("table_name", "column_name", "name")))
        noted = (notes.c.table_name == table) & (notes.c.column_name == old)
        if not connection.execute(notes.update().where(noted).values(column_name=new)).rowcount:
            connection.execute(notes.insert().values(table_name=table, column_name=new, name=old))
    op.add_column(table, column)


def _folded(connection: sa.Connection, name: str) -> str:
    return name.lower() if connection.dialect.name == "sqlite" else name
