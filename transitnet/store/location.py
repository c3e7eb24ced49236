"""Where a project is: a file, or a schema in a PostgreSQL database."""

from __future__ import annotations

import os
from pathlib import Path

from transitnet.store.databases.database import Database
from transitnet.store.databases.geopackage import GeoPackage
from transitnet.store.databases.postgis import PostGIS
from transitnet.store.databases.sqlite import connect_project
from transitnet.store.databases.url import is_url, parse_url

Location = str | os.PathLike[str]


def database_at(location: Location) -> Database:
    """The database that a path or a URL names. It need not exist."""
    return PostGIS(parse_url(location)) if is_url(location) else GeoPackage(Path(location))


def is_project(source: object) -> bool:
    """Whether the source is a project, and not something to import. A URL always is."""
    if is_url(source):
        return True
    if not isinstance(source, str | os.PathLike) or not (connection := connect_project(source)):
        return False
    connection.close()
    return True
