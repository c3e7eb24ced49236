"""Projects that the releases of each format wrote, in both databases."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import transitnet
from tests.store.formats.make import SCENARIOS
from tests.store.projects import all_of_format_0001, contents, everything, grid, sql
from transitnet.errors import InputError, StoreError, TransitnetWarning
from transitnet.model.arrays import fingerprint
from transitnet.store.databases.url import is_url, parse_url
from transitnet.store.db_copy import copy_project
from transitnet.store.store import Store

FORMATS = Path(__file__).parent / "formats"


def restored(version, location, request):
    if not is_url(location):
        return str(shutil.copy(FORMATS / f"{version}.gpkg", location))
    dump = (FORMATS / f"{version}.sql").read_text(encoding="utf-8")
    with request.getfixturevalue("cluster").connect() as connection:
        connection.execute("CREATE EXTENSION IF NOT EXISTS postgis")
        connection.execute(f"{dump}; ALTER SCHEMA released RENAME TO {parse_url(location).schema}")
    return location


@pytest.fixture
def old(location, request):
    return restored("0001", location, request)


def version(location):
    return sql(location, "SELECT version_num FROM alembic_version")[0][0]


def assert_whole(location, cli):
    stored, made = Store.open(location).load(), all_of_format_0001()
    for part in ("network", "zones", "sources", "notes"):
        assert fingerprint(getattr(stored, part)) == fingerprint(getattr(made, part))
    assert (stored.imported_under, stored.settings["transfer_penalty"]) == ("0001", 3)
    assert [(each.name, each.base, len(each.edits)) for each in stored.scenarios.values()] == [
        ("often", None, 1),
        ("later", "often", 1),
    ]
    told = cli("info", location, "--json").json
    assert [(run["name"], run["scenario"]) for run in told["runs"]] == [("am", "later")]
    assert told["decomposition"]
    assert told["runs"][0]["stale"]  # edits of routes now make trips, so its cells could differ
    assert len(stored.order.vertices)
    saved = sql(location, "SELECT cost FROM skim_am WHERE origin = '02' AND destination = 'tied'")
    skim = transitnet.open_project(location).skim(scenario="later", matrices=["cost"])
    assert skim["cost"][1, 2] == pytest.approx(saved[0][0], rel=1e-5)


def test_it_is_read_as_it_is_and_copied_and_upgraded_whole(old, cli, tmp_path):
    assert_whole(old, cli)
    copy_project(old, tmp_path / "copy.gpkg")
    assert_whole(tmp_path / "copy.gpkg", cli)
    assert version(old) == "0001"
    assert is_url(old) or Path(old).read_bytes() == (FORMATS / "0001.gpkg").read_bytes()
    assert cli("db", "upgrade", old, "--json").json["previous_version"] == "0001"
    assert_whole(old, cli)


def test_it_says_to_import_again_for_what_it_lacks(old, cli):
    project = transitnet.open_project(old)
    with pytest.raises(InputError, match="no network to travel by car.*Import it again"):
        project.study(by="car")
    with pytest.warns(TransitnetWarning) as warned:
        project.skim(method="timetable", matrices=["cost"])
    assert any("without blocks" in str(each.message) for each in warned)
    assert "Import it again with --replace" in cli("info", old).out


def test_it_stays_warm_and_sees_an_edit(old):
    store = Store.open(old)
    assert store.load() is store.load()
    sql(old, "UPDATE links SET time = 9 WHERE fid = 1")
    assert store.load().network.links.costs["time"][0] == 9


def test_a_write_upgrades_it_and_keeps_the_old_file_but_a_refused_one_does_not(old, tmp_path):
    before, store = contents(old), Store.open(old)
    with pytest.raises(StoreError, match="`replace=True`"):
        Store.create(old, grid(3))
    assert (version(old), list(tmp_path.glob("*.backup"))) == ("0001", [])
    with pytest.warns(TransitnetWarning, match="upgraded from format 0001 to 0003"):
        store.save_settings({"transfer_penalty": 3.0})
    assert {part for part, now in contents(old).items() if now != before[part]} == {"version"}
    assert is_url(old) or contents(f"{old}.0001.backup") == before
    again = Store.create(old, replace(everything(), zones=None), replace=True).load()
    assert again.imported_under == "0003"
    assert fingerprint(again.network) == fingerprint(everything().network)


@pytest.mark.filterwarnings("ignore:.*was upgraded")
def test_the_user_s_columns_and_tables_are_not_taken_for_those_of_the_newer_format(old):
    sql(
        old,
        "ALTER TABLE zones ADD name integer; UPDATE zones SET name = fid;"
        "ALTER TABLE nodes ADD parking text; UPDATE nodes SET parking = 'ample';"
        "CREATE TABLE turns (mine text)",
    )
    before, store = contents(old), Store.open(old)
    with pytest.raises(StoreError, match="your table turns.*Rename"):
        store.upgrade()
    sql(old, "ALTER TABLE turns RENAME TO my_turns")
    store.upgrade()
    assert {part for part, now in contents(old).items() if now != before[part]} == {"version"}
    assert store.load().zones.attributes["name"].tolist() == [1, 2, 3]
    assert sql(old, "SELECT DISTINCT parking_2 FROM nodes") == [("ample",)]


@pytest.mark.parametrize("location", ["postgis"], indirect=True)
def test_a_role_that_may_only_read_can_do_so_before_an_upgrade_and_after(old, cluster):
    schema = parse_url(old).schema
    sql(
        old,
        f"CREATE ROLE of_{schema} LOGIN PASSWORD 'x';"
        f"GRANT USAGE ON SCHEMA {schema} TO of_{schema};"
        f"GRANT SELECT ON ALL TABLES IN SCHEMA {schema} TO of_{schema}",
    )
    reader = Store.open(cluster.url(schema, login=f"of_{schema}:x"))
    before = reader.load()
    Store.open(old).upgrade()
    assert (before.version, reader.load().version) == ("0001", "0003")
    assert fingerprint(reader.load().network) == fingerprint(before.network)


@pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
@pytest.mark.parametrize("upgraded", [False, True])
def test_format_0002_opens_whole_with_a_scenario_of_every_kind(location, request, upgraded):
    old = restored("0002", location, request)
    if upgraded:
        transitnet.upgrade_project(old)
    stored, made = Store.open(old).load(), everything()
    for part in ("network", "zones", "sources", "notes"):
        assert fingerprint(getattr(stored, part)) == fingerprint(getattr(made, part))
    project = transitnet.open_project(old)
    for name, text in SCENARIOS.items():
        assert project.study(scenario=name).scenario_text == text
        assert project.skim(scenario=name, matrices=["cost"])["cost"].shape == (3, 3)
    stale = {run["name"] for run in project.info().summary["runs"] if run["stale"]}
    assert stale == {"later", "ferry", "quicker"}  # each edits routes, which now makes trips
    for name in ("later", "ferry", "quicker"):
        skim = project.skim(scenario=name, matrices=["cost"])
        at = {id_: place for place, id_ in enumerate(skim.ids)}
        saved = sql(old, f"SELECT origin, destination, cost FROM skim_{name} WHERE cost > 0")
        assert len(saved) == (skim["cost"] > 0).sum() > 0
        now = [skim["cost"][at[origin], at[destination]] for origin, destination, _ in saved]
        np.testing.assert_allclose(now, [row[2] for row in saved], rtol=1e-5)


@pytest.mark.parametrize(
    ("released", "digest"),
    {
        "0001": "3202d9a28c2379a50a8cb83139ec7a1a",
        "0002": "c0b2dd17dd095e1924ab59da3b7dc595",
    }.items(),
)
def test_a_run_saved_with_no_scenario_still_matches_its_network(
    location, request, released, digest
):
    """The digests are those that the last release gave, and so stored with its runs."""
    stored = Store.open(restored(released, location, request)).load()
    assert fingerprint(stored.network, stored.zones) == digest


def test_format_0002_stays_warm_however_large_its_file(tmp_path, request, monkeypatch):
    monkeypatch.setattr("transitnet.store.databases.stamps._LARGEST_DIGESTED_BYTES", 0)
    path = restored("0002", str(tmp_path / "old.gpkg"), request)
    assert transitnet.open_project(path).study().is_current
