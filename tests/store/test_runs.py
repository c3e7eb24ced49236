import json
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import transitnet
from tests.inputs import CASES, ROOT
from tests.store.projects import AWKWARD, contents, everything, grid, sql
from transitnet.model.graph import topology_of
from transitnet.routers.plan import BLOCK
from transitnet.store.contents import runs
from transitnet.store.databases.url import is_url
from transitnet.store.store import Store


def stale(cli, location):
    return {run["name"]: run["stale"] for run in cli("info", location, "--json").json["runs"]}


def test_a_saved_run_holds_every_cell_and_joins_to_zones(location, cli):
    Store.create(location, grid(9))
    saved = cli("skim", location, "--between", "nodes", "--save", "AM peak", "--json").json
    skim = transitnet.open_project(location).skim(between="nodes")
    assert saved["table"] == "skim_am_peak"
    rows = sql(location, "SELECT origin, destination, cost FROM skim_am_peak")
    assert len(rows) == 81 * 81
    assert {(int(o), int(d)): cost for o, d, cost in rows} == dict(np.ndenumerate(skim["cost"]))
    joined = "SELECT max(cost) FROM skim_am_peak JOIN zones ON zones.id = origin"
    assert sql(location, joined) == [(skim["cost"][:5].max(),)]


def test_a_transit_run_keeps_its_parameters_and_has_null_where_unreachable(location, cli):
    transitnet.import_network(location, CASES / "four_lines")
    parameters = CASES / "four_lines" / "params.toml"
    assert cli("skim", location, "--params", parameters, "--save", "am").status == 0
    cell = "SELECT cost, boardings FROM skim_am WHERE origin = '{}' AND destination = '{}'"
    assert np.allclose(sql(location, cell.format("A", "B")), [(27.75, 1.5)])
    assert sql(location, cell.format("B", "A")) == [(None, None)]
    ((metadata,),) = sql(location, "SELECT metadata FROM runs")
    assert json.loads(metadata)["parameters"]["transfer_penalty"] == 0


def test_runs_with_like_or_awkward_names_stay_apart_and_a_name_is_reused(location, cli):
    Store.create(location, grid(3))
    names = ["am", "AM", "a" * 99, "a" * 98, *AWKWARD[2:5]]
    for name in [*names, "am"]:
        assert cli("skim", location, "--save", name, "--matrices", "time").status == 0
    listed = cli("info", location, "--json").json["runs"]
    assert [run["name"] for run in listed] == [*names[1:], "am"]
    assert len({run["table"] for run in listed}) == len(names)
    sql(location, "DROP TABLE skim_am")
    assert "am" not in stale(cli, location)
    assert cli("skim", location, "--save", "am").status == 0
    assert cli("skim", location, "--save", " ").status == 1


def test_info_marks_a_run_stale_when_its_network_zones_or_scenario_change(location, cli, tmp_path):
    Store.create(location, grid(3))
    edits = tmp_path / "edits.toml"
    edits.write_text('[[edit]]\naction = "change"\nlink = ["0", "1"]\ntime = 50')
    cli("scenario", "add", location, "slow", edits)
    for name, scenario in {"base": "base", "stored": "slow", "file": edits}.items():
        cli("skim", location, "--save", name, "--scenario", scenario)
    assert stale(cli, location) == {"base": False, "stored": False, "file": False}
    edits.write_text(edits.read_text() + "0")
    cli("scenario", "add", location, "slow", edits)
    assert stale(cli, location) == {"base": False, "stored": True, "file": False}
    cli("scenario", "drop", location, "slow")
    sql(location, "UPDATE links SET time = 7 WHERE from_node = '0' AND to_node = '1'")
    assert stale(cli, location) == {"base": True, "stored": True, "file": False}
    sql(location, "DELETE FROM zones WHERE id = '4'")
    assert all(stale(cli, location).values())
    assert cli("info", location).out.count("  stale") == 3


TOWN = ROOT / "sample_networks" / "town"


@pytest.mark.parametrize("method", ["strategies", "timetable"])
@pytest.mark.parametrize("side", ["origins", "destinations"])
def test_a_rectangular_run_of_any_method_holds_the_skim(location, cli, tmp_path, method, side):
    project = transitnet.import_network(location, TOWN / "gtfs")
    project.set_zones(grid=300)
    few = tmp_path / "clinics.csv"
    few.write_text("\n".join((TOWN / "zones.csv").read_text().splitlines()[:4]))
    asked = ("--method", method, f"--{side}", few, "--matrices", "cost")
    assert cli("skim", location, *asked, "--save", "care").status == 0
    expected = project.skim(method=method, matrices=["cost"], **{side: few}).to_frame()
    assert len(expected) > 3 * BLOCK
    assert expected["cost"].notna().any()
    rows = sql(location, "SELECT origin, destination, cost FROM skim_care")
    cells = expected.astype(object).where(expected.notna(), None).itertuples(index=False, name=None)
    assert sorted(rows) == sorted(cells)
    assert stale(cli, location) == {"care": False}


def test_a_run_that_the_disk_cannot_hold_is_refused_before_any_output(
    location, cli, monkeypatch, tmp_path
):
    def with_free(size):
        monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=size))
        return cli(*command, "-o", tmp_path / "am.csv")

    Store.create(location, grid(14))
    command = ("skim", location, "--between", "nodes", "--save", "am")
    before = 0 if is_url(location) else Path(location).stat().st_size
    assert cli(*command).status == 0
    if is_url(location):
        ((taken,),) = sql(location, "SELECT pg_total_relation_size('skim_am')")
    else:
        taken = Path(location).stat().st_size - before
    saved, refused = contents(location), with_free(taken * 0.95)
    assert (refused.status, "save fewer matrices" in refused.err) == (1, True)
    assert (contents(location), (tmp_path / "am.csv").exists()) == (saved, False)
    assert with_free(taken * 1.3).status == 0


def test_a_large_run_says_its_size_if_the_server_s_free_space_is_unknown(cluster, cli, monkeypatch):
    url = cluster.url("unknown_space", login="of_no_rank:x")
    with cluster.connect() as connection:
        connection.execute(
            "CREATE EXTENSION IF NOT EXISTS postgis; CREATE ROLE of_no_rank LOGIN PASSWORD 'x';"
            "CREATE SCHEMA unknown_space AUTHORIZATION of_no_rank"
        )
    Store.create(url, grid(14))
    monkeypatch.setattr(runs, "_LARGE_BYTES", 1e6)
    saved = cli("skim", url, "--between", "nodes", "--save", "am", "--matrices", "cost")
    assert (saved.status, "needs about 3.0 MB. Check that the server" in saved.err) == (0, True)


def test_each_mode_skims_with_its_stored_order_and_an_edit_to_any_makes_it_stale(location, cli):
    Store.create(location, everything())
    project = transitnet.open_project(location)
    assert set(project.decompose()["others"]) == {"walk", "car", "bicycle"}
    for by in ("walk", "car", "bicycle"):
        setup = project._study(by=by)
        links = setup.network.links
        assert setup.order.topology == topology_of(
            links.tail, links.head, setup.network.nodes.through
        )
    assert cli("info", location, "--json").json["decomposition"] == "current"
    sql(location, "UPDATE bicycle_links SET time = 1")
    assert cli("info", location, "--json").json["decomposition"] == "stale"


def test_a_copy_there_and_back_holds_everything(location, cli, tmp_path, monkeypatch):
    monkeypatch.setattr(runs, "_PAGE_ROWS", 4)
    first, back, edits = tmp_path / "first.gpkg", tmp_path / "back.gpkg", tmp_path / "edits.toml"
    Store.create(first, everything())
    edits.write_text("# Longer waits\n[params]\nwait_factor = 1")
    for command in (
        ("scenario", "add", first, AWKWARD[2], edits),
        ("params", first, "max_transfers=1"),
        ("decompose", first),
        ("skim", first, "--save", AWKWARD[3], "--matrices", "cost,walk"),
        ("db", "copy", first, location),
        ("db", "copy", location, back),
    ):
        ran = cli(*command)
        assert (ran.status, "The copy lacks" in ran.err) == (0, False)
    assert contents(first) == contents(location) == contents(back)
    told = [cli("info", place, "--json").json for place in (first, back)]
    assert told[0] | {"project": ""} == told[1] | {"project": ""}
    assert told[1]["decomposition"] == "current"
    assert not told[1]["runs"][0]["stale"]
    assert "already a project" in cli("db", "copy", first, location).err


def test_a_copy_names_what_it_leaves_out(location, cli, tmp_path):
    Store.create(location, grid(3))
    sql(
        location,
        "CREATE TABLE counts (cars integer); ALTER TABLE links ADD surface text;"
        "ALTER TABLE nodes ADD height real; ALTER TABLE zones ADD jobs real;"
        "ALTER TABLE zones ADD district text; UPDATE zones SET district = 'North'",
    )
    copied = cli("db", "copy", location, tmp_path / "copy.gpkg")
    assert "of your own: counts, nodes.height." in copied.err
    assert sql(str(tmp_path / "copy.gpkg"), "SELECT DISTINCT district FROM zones") == [("North",)]
