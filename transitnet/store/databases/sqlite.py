"""Opening and making SQLite files, whatever their names and wherever they are."""

from __future__ import annotations

import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path, PurePath
from urllib.parse import quote

from transitnet.errors import StoreError
from transitnet.store.databases import database
from transitnet.store.databases.database import MARKER, WHEN_BUSY


def connect_project(path: str | os.PathLike[str]) -> sqlite3.Connection | None:
    """Connect to a file, if it is a project."""
    if not os.path.isfile(path):  # noqa: PTH113
        return None
    try:
        # Only SQLite may open the file: closing it here would drop this process's locks on it.
        with ExitStack() as stack:
            connection = stack.enter_context(closing(connect_sqlite(Path(path))))
            query = "SELECT 1 FROM sqlite_master WHERE name = ?"
            if connection.execute(query, (MARKER,)).fetchall():
                stack.pop_all()
                return connection
    except sqlite3.Error as error:
        if error.sqlite_errorname != "SQLITE_NOTADB":
            raise sqlite_error(error, path) from error
    return None


def sqlite_uri(path: PurePath) -> str:
    """An absolute path as SQLite takes it. It allows no host, so a share's goes in the path."""
    text = path.as_posix()
    if path.drive and text.startswith("//?/"):  # Windows's form for a long path.
        text = text[4:] if text[4:8].upper() != "UNC/" else "//" + text[8:]
    return "file://" + quote(os.fsencode(text if text.startswith("/") else f"/{text}"), "/:")


def connect_sqlite(path: Path) -> sqlite3.Connection:
    """Connect to a file that exists, with transactions left to the caller."""

    def connect(mode: str) -> sqlite3.Connection:
        uri = f"{sqlite_uri(path.absolute())}?{mode}"
        return sqlite3.connect(uri, uri=True, timeout=database.WAIT_SECONDS, isolation_level=None)

    connection = connect("mode=rw")
    try:
        connection.execute("PRAGMA schema_version")
    except sqlite3.Error as error:
        connection.close()
        # QGIS may leave a file in WAL mode, which in a read-only folder opens only as immutable.
        # That is safe when no journal holds a part of the data.
        journal = any(Path(f"{path.resolve()}-{end}").exists() for end in ("wal", "journal"))
        if journal or not error.sqlite_errorname.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN")):
            raise
        return connect("mode=ro&immutable=1")
    return connection


def sqlite_error(error: BaseException, name: object) -> StoreError:
    """SQLite's complaint, with what to do about it."""
    code = getattr(error, "sqlite_errorname", "")
    fixes = {
        "BUSY": WHEN_BUSY,
        "FULL": "The project is unchanged. Free some space and try again.",
        "IOERR": "The project is unchanged. Check that the disk has space and try again.",
        "READONLY": "Make the file and its folder writable, or work on a copy.",
        "CANTOPEN": "Check the permissions of the file and its folder.",
        "CORRUPT": "Restore the file from a backup, or import into a new one.",
    }
    fix = next((fix for key, fix in fixes.items() if code.startswith(f"SQLITE_{key}")), "")
    return StoreError(str(error), file=name, fix=fix)


@contextmanager
def new_file(
    path: Path, fix: str = "Check that the folder exists and is writable."
) -> Iterator[Path]:
    """An empty file that takes the path's name only when whole, and never another file's place."""
    path = path.resolve()
    draft = path.with_name(f".transitnet-{secrets.token_hex(6)}.tmp")
    try:
        draft.touch(exist_ok=False)
    except OSError as error:
        raise StoreError(f"cannot be made: {error.strerror}", file=path, fix=fix) from error
    try:
        yield draft
        try:
            if not path.exists():
                # SQLite would apply the journal of an earlier file of this name to the new one.
                for end in ("journal", "wal", "shm"):
                    Path(f"{path}-{end}").unlink(missing_ok=True)
            os.link(draft, path)
        except OSError:  # The name is taken, or the file system has no hard links.
            if path.exists() and path.stat().st_size:
                fix = "It was left as it is. Give another name, or import with --replace."
                raise StoreError(
                    "another program made this meanwhile", file=path, fix=fix
                ) from None
            draft.replace(path)
    finally:
        for leftover in (draft, Path(f"{draft}-journal")):
            leftover.unlink(missing_ok=True)
