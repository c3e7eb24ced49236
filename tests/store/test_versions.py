import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

import transitnet
from tests.inputs import ROOT
from tests.store.projects import contents, grid, sql
from transitnet.store import schema, versions
from transitnet.store.databases.url import is_url
from transitnet.store.store import Store

FORMATS = Path(__file__).parent / "formats"
NEXT_REVISION = """
import sqlalchemy as sa
from alembic import op
revision, down_revision = "9999", {!r}
def upgrade():
    op.add_column("routes", sa.Column("operator", sa.Text))
    op.execute("UPDATE parameters SET value = '7.0'")
"""


def shape_of(connection, owner):
    """All that the database says of each modelled table."""
    inspector = sa.inspect(connection)
    kinds = ("pk_constraint", "foreign_keys", "unique_constraints", "check_constraints")
    shapes = {}
    for table in schema.metadata.tables:
        columns = [
            (each["name"], str(each["type"]), each["nullable"], str(each["default"]).split("(")[0])
            for each in inspector.get_columns(table, owner)
        ]
        rules = (getattr(inspector, f"get_{kind}")(table, owner) for kind in kinds)
        listed = (rule for some in rules for rule in (some if isinstance(some, list) else [some]))
        shapes[table] = columns, sorted(str(rule | {"referred_schema": None}) for rule in listed)
    return shapes


@pytest.mark.filterwarnings("ignore:Did not recognize type")
def test_the_models_equal_the_migrations(location):
    store = Store(location)
    with store.creating() as tables:
        migrated, connection = dict(tables.catalogue), tables.connection
        options = {"compare_type": False, "include_object": versions.is_modelled}
        assert (
            compare_metadata(MigrationContext.configure(connection, opts=options), schema.metadata)
            == []
        )
        ours = {name for name in migrated if not name.startswith(("gpkg_", "alembic_"))}
        assert ours - {"transitnet_stamps"} == set(schema.metadata.tables)
        owner = connection.info.get("schema")
        by_migration = shape_of(connection, owner)
        connection.exec_driver_sql("DROP VIEW stop_times")
        schema.metadata.drop_all(connection, checkfirst=False)
        schema.metadata.create_all(connection, checkfirst=False)
        assert shape_of(connection, owner) == by_migration
        assert tables.database.catalogue() == migrated


def test_the_listed_versions_are_alembic_s_and_each_older_one_has_a_fixture():
    history = ScriptDirectory(str(versions.MIGRATIONS)).walk_revisions()
    assert tuple(reversed([script.revision for script in history])) == versions.VERSIONS
    assert {path.stem for path in FORMATS.glob("*.gpkg")} >= set(versions.VERSIONS[:-1])


def test_alembic_upgrade_head_makes_a_project_that_import_fills(location, cli, tmp_path):
    alembic = [sys.executable, "-m", "alembic", "-c", ROOT / "alembic.ini"]
    if is_url(location):
        alembic += ["-x", f"project={location}"]
    else:
        location = tmp_path / "scratch.gpkg"
    subprocess.run([*alembic, "upgrade", "head"], cwd=tmp_path, check=True)
    assert "holds no network" in cli("info", location).err
    assert len(Store.create(location, grid(3)).load().network.nodes) == 9


def test_a_project_from_a_newer_release_is_refused_and_untouched(location, cli):
    Store.create(location, grid(3))
    sql(location, "UPDATE alembic_version SET version_num = '9999'")
    for command in (["info"], ["db", "upgrade"], ["decompose"]):
        refused = cli(*command, location)
        assert refused.status == 1
        assert "format 9999, from a newer release" in refused.err
    with pytest.raises(transitnet.errors.StoreError, match="newer release"):
        Store.create(location, grid(4), replace=True)
    assert sql(location, "SELECT count(*) FROM nodes") == [(9,)]


@pytest.mark.parametrize("fails", [False, True])
def test_an_upgrade_backs_up_a_file_and_is_whole_or_nothing(
    location, cli, tmp_path, monkeypatch, fails
):
    Store.create(location, grid(3)).save_settings({"transfer_penalty": 3.0})
    before, old = contents(location), versions.VERSIONS[-1]
    assert cli("db", "upgrade", location, "--json").json["backup"] is None
    scripts = shutil.copytree(versions.MIGRATIONS, tmp_path / "migrations")
    failure = '    op.execute("DROP TABLE absent")\n' if fails else ""
    (scripts / "versions" / "9999.py").write_text(NEXT_REVISION.format(old) + failure)
    with monkeypatch.context() as release:
        release.setattr(versions, "MIGRATIONS", scripts)
        release.setattr(versions, "VERSIONS", (*versions.VERSIONS, "9999"))
        upgraded = cli("db", "upgrade", location, "--json")
        assert upgraded.status == fails
        if not fails:
            assert Store.open(location).load().settings == {"transfer_penalty": 7}
    if fails:
        assert contents(location) == before
        assert not list(tmp_path.glob("*.backup"))
    elif not is_url(location):
        assert contents(f"{location}.{old}.backup") == before


def test_the_manual_describes_every_table_and_column():
    page = (ROOT / "docs" / "database.md").read_text().split("\n## Tables\n")[1]
    rows = re.findall(r"(?m)^\| `(\w+)` \| (.*) \|$", page)
    described = {table: set(re.findall(r"`(\w+)`", text)) for table, text in rows}
    for way in ("street", "car", "bicycle"):
        described |= {f"{way}_{name}": described[name] for name in ("nodes", "links", "turns")}
    view = [
        "trip",
        "route",
        "position",
        "stop",
        "arrival_seconds",
        "departure_seconds",
        "pickup",
        "drop_off",
    ]
    tables = {**schema.metadata.tables, "skim_NAME": schema.cells("skim")}
    modelled = {name: table.columns.keys()[1:] for name, table in tables.items()}
    modelled |= {
        "stop_times": view,
        "alembic_version": ["version_num"],
        "transitnet_stamps": ["table_name", "stamp"],
    }
    assert described.keys() == modelled.keys()
    assert not {
        name: set(modelled[name]) - described[name]
        for name in modelled
        if set(modelled[name]) - described[name]
    }
