"""Where a project is: a file, or a schema in a PostgreSQL database."""

from __future__ import annotations

import os
from pathlib import Path

from transitnet.errors import import_extra
from transitnet.store.databases.database import Database
from transitnet.store.databases.geopackage import GeoPackage
from transitnet.store.databases.sqlite import connect_project
from transitnet.store.databases.url import is_url, parse_url

Location = str | os.PathLike[str]


def database_at(location: Location) -> Database:
    """The database that a path or a URL names. It need not exist."""
    if not is_url(location):
        return GeoPackage(Path(location))
    address = parse_url(location)
    import_extra("psycopg", "postgis")
    from transitnet.store.databases.server import PostGIS

    return PostGIS(address)


def is_project(source: object) -> bool:
    """Whether the source is a project, and not something to import. A URL always is."""
    if is_url(source):
        return True
    if not isinstance(source, str | os.PathLike) or not (connection := connect_project(source)):
        return False
    connection.close()
    return True
