from pathlib import PurePosixPath, PureWindowsPath

import pytest

from transitnet.errors import StoreError, TransitnetWarning
from transitnet.store.databases.sqlite import sqlite_uri
from transitnet.store.databases.url import parse_url
from transitnet.store.location import is_project


@pytest.mark.parametrize(
    ("url", "name", "schema", "password"),
    [
        (
            "postgresql://me:s3cr3t@h:5/db?schema=a",
            "postgresql://me@h:5/db?schema=a",
            "a",
            "s3cr3t",
        ),
        ("postgres://me:s3c@r/3?t#:@h/db", "postgresql://me@h/db", "public", "s3c@r/3?t#:"),
        ("postgresql+psycopg://me:s3c%40r+@h/db", "postgresql://me@h/db", "public", "s3c@r+"),
        (
            "postgresql://h?password=s3c@r&schema=a%26b",
            "postgresql://h?schema=a%26b",
            "a&b",
            "s3c@r",
        ),
        ("postgresql:///db?schema=a@b", "postgresql:///db?schema=a@b", "a@b", None),
        ("postgresql:/me:s3cr3t@[::1]:5,b/db", "postgresql://me@[::1]:5,b/db", "public", "s3cr3t"),
    ],
)
def test_a_url_is_named_without_its_password(url, name, schema, password):
    address = parse_url(url)
    assert (address.name, address.schema, address.options.get("password")) == (
        name,
        schema,
        password,
    )
    assert "s3c" not in repr(address) + address.url


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:s3cr3t/db",
        "postgresql://me:s3c?r=3t@h/db",
        "postgresql://me:x@s3c?k=r3t@h/db",
        "postgresql://me:x@s3c?schema=r3t@h/db",
        "postgresql://me:543?s3c=r3t@h/db",
        "postgresql://me:x@s3c/r?user=3t@h/db",
        "postgresql://me:x@s3c/r?sslmode=3t@h:5432",
        "postgresql://me:s3cr3t@h/db?options=-csearch_path=city",
        "postgresql://me:s3cr3t@h/db?options=-c%20search_path%3Dcity",
        "postgresql://h/db?schema=a;password=s3cr3t",
        "postgresql://h/db?schema=a&s3cr3t",
        "postgresql://me:s3cr3t@h/db?schema=",
        "postgresql://me:s3cr3t@h/db?schema=$user",
        "postgresql://me:s3cr3t@h/db?schema=" + "é" * 32,
        "postgis://me:s3cr3t@h/db",
        "PG:host=h password=s3cr3t",
        "host=h password=s3cr3t",
    ],
)
def test_an_unclear_url_is_refused_without_its_password(url):
    assert is_project(url)
    with pytest.raises(StoreError) as refused:
        parse_url(url)
    assert "s3c" not in str(refused.value)


def test_a_search_path_in_the_environment_is_not_passed_over_in_silence(monkeypatch):
    monkeypatch.setenv("PGOPTIONS", "-c search_path=city")
    with pytest.warns(TransitnetWarning, match="the schema is public.*schema=NAME") as warned:
        assert parse_url("postgresql://h/db").schema == "public"
        assert parse_url("postgresql://h/db?schema=town").schema == "town"
    assert len(warned) == 1


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PureWindowsPath(r"\\server\share\a b.gpkg"), "file:////server/share/a%20b.gpkg"),
        (PureWindowsPath(r"\\?\UNC\server\share\a.gpkg"), "file:////server/share/a.gpkg"),
        (PureWindowsPath(r"\\?\C:\a.gpkg"), "file:///C:/a.gpkg"),
        (PureWindowsPath(r"C:\é#\a.gpkg"), "file:///C:/%C3%A9%23/a.gpkg"),
        (PurePosixPath("/a?b/c%.gpkg"), "file:///a%3Fb/c%25.gpkg"),
    ],
)
def test_a_file_s_address_names_no_host_which_sqlite_would_reject(path, uri):
    assert sqlite_uri(path) == uri


def test_what_is_absent_or_no_path_is_no_project(tmp_path):
    assert not any(map(is_project, [tmp_path, tmp_path / "absent.gpkg", "x" * 9999, "", None]))
    assert not list(tmp_path.iterdir())
