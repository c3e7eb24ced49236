"""Edits by plain SQL give the right next skim, or an error that names the table and the row."""

import shutil

import geopandas
import numpy as np
import pyogrio
import pytest

import transitnet
from tests.inputs import CASES
from tests.store.projects import everything, sql
from transitnet.errors import TransitnetError
from transitnet.store.databases.url import is_url
from transitnet.store.store import Store


def cost(project, origin, destination, **options):
    skim = project.skim(**options)
    ids = list(skim.ids)
    return skim[options.get("matrices", ["cost"])[0]][ids.index(origin), ids.index(destination)]


def test_the_next_skim_sees_each_edit_and_info_sees_the_decomposition_go_stale(location, cli):
    project = transitnet.import_network(location, CASES / "freeth_figure_4_1")
    project.decompose()
    assert cost(project, "9053", "9059") == 24
    assert cli("info", location, "--json").json["decomposition"] == "current"
    sql(location, "UPDATE links SET time = 2 * time")
    assert cost(project, "9053", "9059") == 48
    assert cli("info", location, "--json").json["decomposition"] == "stale"
    sql(
        location,
        "INSERT INTO nodes (id) VALUES ('new');"
        "INSERT INTO links (from_node, to_node, time) VALUES ('9053','new',1), ('new','9059',2)",
    )
    assert cost(project, "9053", "9059") == 3
    project.decompose()
    sql(location, "UPDATE nodes SET through = false WHERE id = 'new'")
    assert cost(project, "9053", "9059") == 48
    sql(
        location,
        "DELETE FROM links WHERE 'new' IN (from_node, to_node); DELETE FROM nodes WHERE id = 'new';"
        "ALTER TABLE links ADD toll integer; UPDATE links SET toll = 1",
    )
    assert cost(project, "783", "784", matrices=["toll"]) >= 1
    assert cost(project, "9053", "9059") == 48


def test_a_timetable_edit_is_seen(location):
    project = transitnet.import_network(location, CASES / "night_town")
    options = {"date": "2026-03-07", "period": "00:00-01:00", "method": "path"}
    assert cost(project, "hub", "gate", **options) == 14
    sql(location, "UPDATE frequencies SET headway_seconds = 2 * headway_seconds")
    assert cost(project, "hub", "gate", **options) == 24
    sql(location, "UPDATE calls SET drop_off = false WHERE stop = 'gate'")
    assert np.isnan(cost(project, "hub", "gate", **options))


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_turns_that_are_edited_hold_in_the_next_skim_and_in_an_export(location, tmp_path):
    files = {  # A crossroads, with a block to its north-east.
        "links.csv": "from,to,time,two_way\n"
        + "".join(f"cross,{arm},1,yes\n" for arm in ("north", "east", "south", "west"))
        + "north,east,4,yes",
        "turns.csv": "from,via,to,time,forbidden\nsouth,cross,west,,yes\nsouth,cross,east,0.5,",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    project = transitnet.import_network(location, tmp_path)
    project.decompose()
    assert (cost(project, "south", "west"), cost(project, "south", "east")) == (8, 2.5)
    sql(location, "UPDATE turns SET forbidden = false, time = 0.25 WHERE to_node = 'west'")
    assert cost(project, "south", "west") == 2.25
    ban = {"from_node": "west", "via_node": "cross", "to_node": "south", "forbidden": True}
    if is_url(location):
        sql(location, f"INSERT INTO turns ({', '.join(ban)}) VALUES {tuple(ban.values())}")
    else:
        drawn = geopandas.GeoDataFrame([ban], geometry=[None])
        pyogrio.write_dataframe(drawn, location, layer="turns", append=True)
    assert cost(project, "west", "south") == 8
    project.study().export(tmp_path / "out")
    again = transitnet.read_network(tmp_path / "out")
    assert (cost(again, "south", "west"), cost(again, "west", "south")) == (2.25, 8)


def test_capacities_that_are_edited_hold_at_equilibrium_and_in_an_export(location, tmp_path):
    def on_the_direct_road(of):
        trips = CASES / "two_roads" / "demand.csv"
        volumes = of.study().assign(trips, equilibrium=True).volumes
        return volumes["volume"][(volumes["from"] == "home") & (volumes["to"] == "work")].item()

    project = transitnet.import_network(location, CASES / "two_roads")
    assert on_the_direct_road(project) == pytest.approx(1000)
    # 10 (1 + v / 2000) = 15 (1 + (2000 - v) / 3000)
    sql(location, "UPDATE links SET capacity = 2000 WHERE capacity = 1000")
    assert on_the_direct_road(project) == pytest.approx(1500)
    project.study().export(tmp_path / "out")
    assert on_the_direct_road(transitnet.read_network(tmp_path / "out")) == pytest.approx(1500)
    sql(location, "UPDATE links SET alpha = NULL, beta = NULL WHERE capacity = 2000")
    assert project.links[["alpha", "beta"]].iloc[0].tolist() == [0.15, 4]
    sql(location, "UPDATE links SET capacity = NULL WHERE capacity = 2000")
    assert on_the_direct_road(project) == pytest.approx(2000)


def test_a_link_may_be_added_without_a_capacity_but_not_without_a_cost(location):
    project = transitnet.import_network(location, CASES / "two_roads")
    sql(location, "INSERT INTO links (from_node, to_node, time) VALUES ('work', 'home', 4)")
    assert cost(project, "work", "home") == 4
    sql(location, "ALTER TABLE links ADD toll real")
    with pytest.raises(TransitnetError, match="toll is blank"):
        project.skim()


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE decomposition SET elimination_order = x'010203'",
        "UPDATE decomposition SET elimination_order = zeroblob(length(elimination_order))",
        "UPDATE decomposition SET elimination_order = x'ffffff7f00000080'",
        "UPDATE decomposition SET elimination_order = 'text'",
        "DROP TABLE decomposition",
        "DELETE FROM link_vertices; UPDATE compressed_links SET time = 0",
    ],
)
def test_a_damaged_decomposition_is_harmless(tmp_path, damage):
    project = transitnet.import_network(tmp_path / "city.gpkg", CASES / "freeth_figure_4_1")
    project.decompose()
    sql(tmp_path / "city.gpkg", damage)
    assert project.skim()["cost"].sum() == 35_798


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "city.gpkg"
    Store.create(path, everything())
    return path


SPOILED = {
    "DELETE FROM nodes WHERE fid = 5": "links, row with fid 4: from_node .*table nodes",
    "DELETE FROM nodes WHERE fid = 6": "nodes, row with fid 1: station is 'NULL', which is no id",
    "UPDATE nodes SET station = '7' WHERE fid = 3": "nodes, row with fid 3: its station is itself",
    "UPDATE nodes SET id = '' WHERE fid = 4": "nodes, row with fid 4: id is blank",
    "UPDATE nodes SET name = x'00' WHERE fid = 2": "nodes, row with fid 2: name is not text",
    "UPDATE nodes SET through = 'yes' WHERE fid = 2": "nodes, row with fid 2: through is 'yes'",
    "UPDATE nodes SET geom = 'POINT (1 2)' WHERE fid = 2": "nodes, row with fid 2: geom .*a point",
    "UPDATE nodes SET geom = 0 WHERE fid = 2": "nodes, row with fid 2: geom .*a point",
    "UPDATE nodes SET geom = (SELECT geom FROM links)": "nodes, row with fid 1: geom is not a",
    "UPDATE links SET time = -1 WHERE fid = 2": "links, row with fid 2: time is -1.0",
    "UPDATE links SET time = '2,5' WHERE fid = 3": "links, row with fid 3: time is '2,5'",
    "UPDATE links SET distance = NULL WHERE fid = 4": "links, row with fid 4: distance is blank",
    "UPDATE links SET distance = -2 WHERE fid = 4": "links, row with fid 4: distance is -2",
    "ALTER TABLE links RENAME time TO minutes": "the table links has no column time",
    'ALTER TABLE links ADD "100% toll" real': "links, row with fid 1: 100% toll is blank",
    "DROP TABLE fare_rules": "the table fare_rules is missing",
    "DELETE FROM routes WHERE fid = 2": "patterns, row with fid 1: route is '2'",
    "UPDATE patterns SET headway = NULL": "patterns, row with fid 1: .*neither a headway",
    "DELETE FROM calls WHERE fid < 3": "patterns, row with fid 1: .*fewer than two",
    "DELETE FROM calls WHERE fid = 6": "timed_calls, row with fid 2: call is 6",
    "UPDATE calls SET position = 9 WHERE fid = 5": "timings, row with fid 1: the first and last",
    "UPDATE calls SET position = 1.5 WHERE fid = 5": "calls, row with fid 5: .*not a whole number",
    "UPDATE timed_calls SET call = 1 WHERE fid = 2": "timed_calls, row with fid 2: .*not of its",
    "UPDATE timed_calls SET arrival_seconds = 9 WHERE fid = 3": "fid 3: it arrives before",
    "UPDATE timed_calls SET departure_seconds = 9 WHERE fid = 2": "fid 2: it departs before",
    "UPDATE timed_calls SET departure_seconds = 9 WHERE fid = 1": "fid 1: a first call must",
    "UPDATE trips SET start_seconds = '07:00:00' WHERE fid = 2": "trips, row with fid 2: start_sec",
    "UPDATE trips SET start_seconds = 1e12 WHERE fid = 2": "trips, row with fid 2: .*too large",
    "DELETE FROM trips WHERE id = 't1'": "frequencies, row with fid 1: trip is 't1'",
    "UPDATE frequencies SET headway_seconds = 0": "frequencies, row with fid 1: headway_seconds",
    "UPDATE frequencies SET end_seconds = 2e9, headway_seconds = 1": "fid 1: .*past the limit",
    "UPDATE turns SET further_via = '7, 8' WHERE fid = 2": "turns, row with fid 2: .*not a list",
    "UPDATE turns SET further_via = '[7, 8]' WHERE fid = 2": "fid 2: further_via is '8', which",
    "UPDATE trip_transfers SET kind = 6": "trip_transfers, row with fid 1: kind is not a transfer",
    "UPDATE trip_transfers SET kind = 5": "trip_transfers, row with fid 2: .*need both trips",
    "UPDATE trip_transfers SET kind = 1": "trip_transfers, row with fid 1: .*need both nodes",
    "UPDATE services SET timezone = 'Lisbon'": "services, row with fid 1: timezone is 'Lisbon'",
    "UPDATE transitnet_project SET mode = 'boat'": "row with fid 1: mode is 'boat'",
    "UPDATE services SET end_date = '7/5/2019'": "services, row with fid 1: end_date .*not a date",
    "UPDATE services SET monday = 1": "services, row with fid 2: it has weekdays but lacks a date",
    "DELETE FROM stage_fares WHERE fid = 1": "stage_fares, row with fid 2: sections must count",
    "UPDATE zones SET node = 'gone' WHERE fid = 3": "zone 'tied' is tied to the node 'gone'",
    "INSERT INTO parameters VALUES (4, 'wait_facter', '1')": "parameters, row with fid 4",
    "UPDATE transitnet_project SET transit = 0": "routes, row with fid 1: a link network has no",
    "UPDATE gpkg_geometry_columns SET srs_id = 0": "the table nodes is in coordinate system 0",
}


@pytest.mark.parametrize("edit", SPOILED)
def test_an_edit_that_spoils_the_network_is_named(whole, tmp_path, edit):
    path = shutil.copy(whole, tmp_path)
    sql(path, f"PRAGMA ignore_check_constraints = ON; {edit}")
    with pytest.raises(TransitnetError, match=SPOILED[edit]):
        transitnet.open_project(path).skim(matrices=["cost"])


def test_a_spoiled_project_can_be_imported_again(whole, tmp_path):
    path = shutil.copy(whole, tmp_path)
    sql(path, "DELETE FROM nodes; UPDATE links SET time = 'x'")
    assert len(Store.create(path, everything(), replace=True).load().network.nodes) == 6


def test_the_database_itself_refuses_a_negative_time_and_a_repeated_id(location):
    Store.create(location, everything())
    for edit in ("UPDATE links SET time = -1", "UPDATE nodes SET id = '7' WHERE id = '007'"):
        with pytest.raises(Exception, match="(?i)links_time_in_range|unique"):
            sql(location, edit)
