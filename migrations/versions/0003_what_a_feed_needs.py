"""What a feed needs to be written again: names, headsigns, agencies and every shape."""

from pathlib import Path

import sqlalchemy as sa
from alembic import op
from alembic.util import load_python_file

from transitnet.errors import StoreError

revision = "0003"
down_revision = "0002"

# Columns are written as in the earlier revisions, whose functions build and add them.
_SECOND = load_python_file(Path(__file__).parent, "0002_modes_turns_and_timetables.py")
_FIRST = _SECOND._FIRST
_TABLES = {
    "trip_shapes": "shape text, geom LINESTRING",
    "feed_details": "file text, feed text ?, subject text ?, field text ?, value text ?",
}
_COLUMNS = {
    "routes": ("long_name",),
    "trips": ("name", "headsign", "stop_headsigns", "shape"),
}


def upgrade() -> None:
    connection = op.get_bind()
    inspector, owner = sa.inspect(connection), connection.info.get("schema")
    for name in inspector.get_table_names(owner) + inspector.get_view_names(owner):
        if _SECOND._folded(connection, name) in _TABLES:
            raise StoreError(
                f"the project's newer format needs the name of your table {name}",
                fix="The project is unchanged. Rename that table, and try again.",
            )
    for name, columns in _COLUMNS.items():
        for column in columns:
            _SECOND._add_column(connection, name, sa.Column(column, sa.Text))
    for name, listed in _TABLES.items():
        parts = [part for each in listed.split(",") for part in _FIRST._parts(name, *each.split())]
        key = sa.PrimaryKeyConstraint("fid", name=f"{name}_key")
        table = op.create_table(name, sa.Column("fid", sa.Integer), key, *parts)
        if connection.dialect.name == "sqlite":
            _FIRST._register(connection, table)
        elif "geom" in table.columns:
            op.create_index(f"{name}_geom", name, ["geom"], postgresql_using="gist")
