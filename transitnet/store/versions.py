"""The stored format's versions, which are Alembic's revisions."""

from __future__ import annotations

import threading
from pathlib import Path

from transitnet.errors import StoreError
from transitnet.store.databases.database import MARKER
from transitnet.store.tables.project_tables import Tables

VERSIONS: tuple[str, ...] = ("0001", "0002", "0003")
"""Oldest first. They are listed here so that opening a project need not load Alembic."""

_ALEMBIC_IN_USE = threading.Lock()
"""Alembic keeps its state in module globals."""
_PACKAGE = Path(__file__).parent.parent
# The wheel has them inside the package, and a checkout beside it.
MIGRATIONS = (_PACKAGE if (_PACKAGE / "migrations").is_dir() else _PACKAGE.parent) / "migrations"


def version_of(tables: Tables) -> str:
    """The project's format version, if this release knows it."""
    name = tables.database.name
    if MARKER not in tables.catalogue or "alembic_version" not in tables.catalogue:
        fix = "Make one with `transitnet import`, under another name."
        raise StoreError("this is not a transitnet project", file=name, fix=fix)
    version = tables.database.execute("SELECT version_num FROM alembic_version").scalar()
    if version not in VERSIONS:
        raise StoreError(
            f"the project has format {version}, from a newer release of transitnet; "
            f"this release reads up to format {VERSIONS[-1]}",
            file=name,
            fix="Upgrade transitnet.",
        )
    return str(version)


def require_ours(tables: Tables) -> None:
    """Refuse to migrate a schema that another program's Alembic looks after."""
    if "alembic_version" in tables.catalogue:
        version_of(tables)


def migrate(tables: Tables) -> None:
    """Bring a database, empty or older, to this release's format, in its open transaction."""
    from alembic import command, config

    before = set(tables.catalogue)
    settings = config.Config(attributes={"connection": tables.connection})
    settings.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with _ALEMBIC_IN_USE:
        command.upgrade(settings, "head")
    tables.catalogue = tables.database.catalogue()
    tables.version = VERSIONS[-1]
    for table in tables.catalogue.keys() - before if {MARKER, "links"} <= before else ():
        tables.database.share_like(table, "links")


def is_modelled(item: object, name: str | None, kind: str, reflected: bool, twin: object) -> bool:
    """Whether Alembic should compare it: users' tables and columns, and GIS's, are not ours."""
    return not (reflected and twin is None and kind in ("table", "column", "index"))
