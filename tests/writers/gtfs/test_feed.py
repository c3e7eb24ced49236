"""What an exported feed keeps, what it says of the rest, and what it refuses."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import transitnet
from tests.inputs import CASES
from tests.readers.saved import write
from tests.writers.gtfs.feeds import FEED, assert_same_cells, errors_of, table
from transitnet.errors import TransitnetError

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
TABLES = {
    "nodes": "id,lon,lat,station / a,10,50, / b,10.01,50, / b2,10.0101,50,b / "
    "c,10.02,50, / j,10,51,",
    "links": "from,to,time,two_way / a,b,3,yes / b2,c,4,yes / a,j,99,no",
    "routes": "route,stops,headway,two_way,mode / 1,a b,10,yes,tram / 2,b2 c,7.5,yes,",
    "transfers": "from,to,time / b,b2,2",
}


@pytest.fixture
def source(tmp_path):
    return write(tmp_path / "valley", ".txt", **FEED)


def exported(tmp_path, *sources, edits=(), **options):
    study = transitnet.read_network(*sources).study(scenario={"edit": edits} if edits else None)
    result = study.export(tmp_path / "out.zip", **options)
    assert not errors_of(tmp_path / "out.zip")
    return tmp_path / "out.zip", " ".join([*result.notes, *result.warnings])


def rows(feed, name, *columns):
    return table(feed, name)[list(columns)].to_numpy().tolist()


def test_edits_leave_the_other_routes_alone_and_sign_their_own_trips(source, tmp_path):
    edits = [
        {"action": "close", "route": "1", "stretch": ["B", "C"], "days": "weekdays"},
        {"action": "add", "route": "X", "stops": ["A", "C"], "speed": 30, "departures": ["08:00"]},
    ]
    feed, _ = exported(tmp_path, source, edits=edits)
    trips = table(feed, "trips").set_index("trip_id")
    assert trips["trip_headsign"].to_dict() == {
        **dict.fromkeys("ab", 'The "Mill"'),
        "c": "North by the fair",
        "d": "Square",
        "X-0800": "Café",
    }
    assert rows(feed, "routes", "route_id", "agency_id", "route_type")[-1] == ["X", "V", "3"]
    assert table(feed, "feed_info")["feed_version"][0].startswith("7 with the scenario")


def test_a_closed_route_goes_with_its_rules(source, tmp_path):
    feed, _ = exported(tmp_path, source, edits=[{"action": "close", "route": "2"}])
    assert rows(feed, "routes", "route_id") == rows(feed, "fare_rules", "route_id") == [["1"]]
    assert rows(feed, "transfers", "from_stop_id") == [["S"]]


def test_a_scenarios_fare_is_a_ticket_for_that_route(source, tmp_path):
    edits = [{"action": "change", "route": "1", "fare": 4}]
    feed, _ = exported(tmp_path, source, edits=edits)
    plan = transitnet.read_network(source).skim(scenario={"edit": edits})
    assert_same_cells(plan, transitnet.read_network(feed).skim())
    assert rows(feed, "fare_attributes", "fare_id", "price", "currency_type")[1] == [
        "1-fare",
        "4",
        "EUR",
    ]


def test_feeds_that_share_ids_and_not_a_clock_become_one(source, tmp_path):
    other = {name: text.replace(",40", ",41") for name, text in FEED.items()}
    other["agency"] = other["agency"].replace("Lisbon", "Madrid").replace("Valley", "Hill")
    other["fare_attributes"] = other["fare_attributes"].replace("1.5", "0.5")
    sources = source, write(tmp_path / "hill", ".txt", **other | {"fare_rules": "fare_id"})
    feed, said = exported(tmp_path, *sources)
    assert rows(feed, "agency", "agency_id", "agency_name", "agency_timezone") == [
        ["hill:V", "Hill Buses, Ltd", "Europe/Madrid"],
        ["valley:V", "Valley Buses, Ltd", "Europe/Madrid"],
    ]
    assert ["valley:A", "001"] in rows(feed, "stops", "stop_id", "stop_code")
    assert "times in Europe/Lisbon are now in Europe/Madrid" in said
    options = {"date": "2026-03-03", "period": "05:00-09:00", "method": "timetable"}
    assert_same_cells(
        *(transitnet.read_network(*each).skim(**options) for each in (sources, [feed]))
    )


def test_tables_become_a_feed_of_frequencies(tmp_path):
    feed, said = exported(tmp_path, write(tmp_path / "net", **TABLES))
    assert all(each in said for each in ("Etc/GMT-1", "example.com", "1 node that no route"))
    assert sorted(table(feed, "frequencies")["headway_secs"]) == ["450", "450", "600", "600"]
    assert rows(feed, "routes", "route_type") == [["0"], ["3"]]
    zones = pd.DataFrame({"id": ["a", "c"]})
    skims = [transitnet.read_network(each).skim(zones=zones) for each in (tmp_path / "net", feed)]
    assert_same_cells(*skims)


def test_only_some_modes_to_a_folder(tmp_path):
    study = transitnet.read_network(write(tmp_path / "net", **TABLES)).study(modes=["tram"])
    assert len(study.export(tmp_path / "out", "gtfs").summary["files"]) == 7
    assert not errors_of(tmp_path / "out")
    assert rows(tmp_path / "out", "routes", "route_id") == [["1"]]


def test_a_route_with_no_headway_is_warned_of(tmp_path):
    tables = TABLES | {"routes": TABLES["routes"].replace("7.5", "")}
    assert (
        "no trips in the feed, such as '2'"
        in exported(tmp_path, write(tmp_path / "net", **tables))[1]
    )


@pytest.mark.parametrize("version", ["0001", "0002"])
def test_an_older_project_exports_with_a_note(tmp_path, version):
    formats = Path(__file__).parents[2] / "store/formats"
    old = shutil.copy(formats / f"{version}.gpkg", tmp_path)
    result = transitnet.open_project(old).study().export(tmp_path / "out.zip")
    assert any("Import it again" in note for note in result.notes)
    assert len(table(tmp_path / "out.zip", "trips")) > 2


@pytest.mark.parametrize(
    ("tables", "out", "message"),
    [
        ({"routes": None, "transfers": None}, "out.zip", "has no routes"),
        ({"nodes": None}, "out.zip", "longitudes and latitudes"),
        ({"routes": "route,stops / 1,a b"}, "out.zip", "Give the routes a headway"),
        ({}, "out.gpkg", "Name a .zip file"),
    ],
)
def test_what_cannot_be_a_feed_is_refused(tmp_path, tables, out, message):
    folder = write(write(tmp_path / "net", **TABLES), **tables)
    with pytest.raises(TransitnetError, match=message):
        transitnet.read_network(folder).study().export(tmp_path / out, "gtfs")
    assert not (tmp_path / out).exists()


def test_a_feed_is_never_written_over_its_source(tmp_path, cli):
    feed = shutil.make_archive(tmp_path / "feed", "zip", CASES / "night_town")
    before = Path(feed).read_bytes()
    assert "replace an input" in cli("export", feed, feed).err
    assert Path(feed).read_bytes() == before


def test_rows_of_frequencies_that_overlap_become_two_trips(source, tmp_path):
    write(source, ".txt", frequencies=FEED["frequencies"] + " / d,08:00:00,10:00:00,1200,1")
    feed, _ = exported(tmp_path, source)
    assert rows(feed, "frequencies", "trip_id") == [["d"], ["d_"]]
    assert_same_cells(*(transitnet.read_network(each).skim() for each in (source, feed)))
