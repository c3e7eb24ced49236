"""A PostgreSQL URL, read so that no message can repeat its password."""

from __future__ import annotations

import os
import re
import warnings
from dataclasses import dataclass, field
from urllib.parse import unquote

from transitnet.errors import StoreError, TransitnetWarning
from transitnet.store.databases.database import LONGEST_NAME_BYTES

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
        run_on |= bool(re.search("@[^&]*[/?:]", query))
    if run_on or not _PLACE.fullmatch(place):
        raise StoreError("the PostgreSQL URL cannot be read", fix=_URL_FORM)
    given = {"user": user, "password": password} | {key: value for key, _, value in pairs}
    shown = f"postgresql://{user + '@' if user else ''}{place}"
    shown += f"?schema={given['schema']}" if "schema" in given else ""
    options = {key: unquote(value) for key, value in given.items() if value}
    if "schema" not in given and _SEARCH_PATH.search(options.get("options", "")):
        fix = "Name the project's schema with ?schema=NAME."
        raise StoreError("search_path does not choose a project", file=shown, fix=fix)
    if "schema" not in given and _SEARCH_PATH.search(os.environ.get("PGOPTIONS", "")):
        told = "the search_path in PGOPTIONS does not choose a project, so the schema is public"
        warnings.warn(f"{shown}: {told}. Name it with ?schema=NAME.", TransitnetWarning, 2)
    schema = options.pop("schema", "" if "schema" in given else "public")
    special = "\0" in schema or schema == "$user"  # In a search path, that is another's name.
    if special or not 0 < len(schema.encode(errors="replace")) <= LONGEST_NAME_BYTES:
        fix = f"Give another, of 1 to {LONGEST_NAME_BYTES} bytes."
        raise StoreError("a schema cannot have that name", file=shown, fix=fix)
    return Address(shown, schema, f"postgresql://{place}", options)
