"""Where a project is: a file, or a schema in a PostgreSQL database."""

from __future__ import annotations

import os
import re
import sqlite3
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from urllib.parse import quote, unquote

from transitnet.errors import StoreError

MARKER = "transitnet_project"
"""The table by which a project is known."""
WAIT_SECONDS = 30.0
"""How long to wait for another writer."""
WHEN_BUSY = "Another program is using the project. Try again when it has finished."
LONGEST_NAME_BYTES = 63
"""PostgreSQL would cut a longer name short."""

_URL = re.compile(r"\s*postgres(?:ql)?(?:\+\w+)?:[/\\]+", re.IGNORECASE)
_OTHER_CONNECTION = re.compile(r"^\s*(PG:|[a-z][\w+]+://)|\bpassword\s*=", re.IGNORECASE)
_HOST = r"(\[[\w:.%]+\]|[^:/@,?#]*)(:\d*)?"
_PLACE = re.compile(rf"{_HOST}(,{_HOST})*(/[^/@?]*)?")
_USUAL_OPTION = re.compile(r"(schema|user|password|options|application_name|ssl\w+|connect_\w+)=")
_SEARCH_PATH = re.compile(r"search[_-]path\s*=", re.IGNORECASE)
_URL_FORM = (
    "Write it like postgresql://user@host:5432/database?schema=city, with the password in "
    "PGPASSWORD or ~/.pgpass, and any @ : / ? & % within a name or password percent-encoded."
)


@dataclass(frozen=True)
class Address:
    """A PostgreSQL URL, taken apart."""

    name: str
    """The URL without its password or options, safe to print."""
    schema: str
    url: str = field(repr=False)
    """What libpq is given: no user, password or options."""
    options: dict[str, str] = field(repr=False)


def is_url(source: object) -> bool:
    """Whether the source names a database connection, and so may hold a password."""
    text = str(source)
    return bool(_URL.match(text) or _OTHER_CONNECTION.search(text) and not os.path.lexists(text))


def parse_url(source: object) -> Address:
    """Read ``postgresql://…?schema=name``. No message repeats any of a URL that is unclear."""
    scheme = _URL.match(str(source))
    if not scheme:
        raise StoreError("a project is a file or a postgresql:// URL", fix=_URL_FORM)
    rest = str(source)[scheme.end() :].strip()
    if scheme.group().endswith("///"):
        rest = f"/{rest}"
    head, query = (re.split(r"\?(?=\w+=)", rest, maxsplit=1) + [""])[:2]
    login, _, place = head.rpartition("@")
    user, _, password = login.partition(":")
    pairs = [pair.partition("=") for pair in query.split("&") if pair]
    run_on = any(not equals or "password=" in value for _, equals, value in pairs)
    # In user:a@b?k=c@host, what looks like a host and an option may be all password.
    if "@" in query and (password or ":" in place):
        run_on |= not _USUAL_OPTION.match(query) or bool(password) and "/" not in place
    if run_on or not _PLACE.fullmatch(place):
        raise StoreError("the PostgreSQL URL cannot be read", fix=_URL_FORM)
    given = {"user": user, "password": password} | {key: value for key, _, value in pairs}
    shown = f"postgresql://{user + '@' if user else ''}{place}"
    shown += f"?schema={given['schema']}" if "schema" in given else ""
    options = {key: unquote(value) for key, value in given.items() if value}
    if "schema" not in given and _SEARCH_PATH.search(options.get("options", "")):
        fix = "Name the project's schema with ?schema=NAME."
        raise StoreError("search_path does not choose a project", file=shown, fix=fix)
    schema = options.pop("schema", "" if "schema" in given else "public")
    special = "\0" in schema or schema == "$user"  # In a search path, that is another's name.
    if special or not 0 < len(schema.encode(errors="replace")) <= LONGEST_NAME_BYTES:
        fix = f"Give another, of 1 to {LONGEST_NAME_BYTES} bytes."
        raise StoreError("a schema cannot have that name", file=shown, fix=fix)
    return Address(shown, schema, f"postgresql://{place}", options)


def is_project(source: object) -> bool:
    """Whether the source is a project, and not something to import. A URL always is."""
    if is_url(source):
        return True
    if not isinstance(source, str | os.PathLike) or not (connection := connect_project(source)):
        return False
    connection.close()
    return True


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
        return sqlite3.connect(uri, uri=True, timeout=WAIT_SECONDS, isolation_level=None)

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
