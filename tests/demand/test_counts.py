"""Counts as people keep them, set against an assignment."""

import pickle

import geopandas
import pandas as pd
import pytest

import transitnet
from tests.inputs import CASES, real
from transitnet.demand.counts.fit import statistics
from transitnet.errors import InputError, UsageError

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
NODES = pd.DataFrame(
    {"id": list("abcd"), "lon": [10, 10.01, 10.02, 10.01], "lat": [50, 50, 50, 50.01]}
)
LINKS = pd.DataFrame(
    [(1, "a", "b", True), (2, "b", "c", True), (3, "b", "d", False)],
    columns=["link_id", "from", "to", "two_way"],
).assign(time=1, capacity=1000)
TRIPS = pd.DataFrame(
    [("a", "c", 100), ("c", "a", 30), ("a", "d", 50)], columns=["origin", "destination", "trips"]
)
"""So a to b carries 150, b to c 100, b to d 50, and the way back 30."""


@pytest.fixture(scope="module")
def roads():
    return transitnet.read_network({"links": LINKS, "nodes": NODES}).study()


def counted(study, *rows, demand=TRIPS, **more):
    return study.assign(demand, counts=pd.DataFrame(rows), **more)


@pytest.mark.parametrize(
    ("where", "volume", "doubt"),
    [
        ({"from": "a", "to": "b"}, 150, ""),
        ({"from": "b", "to": "a", "two_way": "yes"}, 180, ""),
        ({"from": "a", "to": "b", "two_way": "both"}, 180, ""),
        ({"from": "a", "to": "b", "direction": "EB"}, 150, ""),
        ({"from": "a", "to": "b", "direction": "WB"}, 30, "the direction is taken"),
        ({"link_id": 2, "direction_of_travel": "W"}, 30, ""),
        ({"link_id": 2, "direction_of_travel": "E"}, 100, ""),
        ({"link_id": 3}, 50, ""),
        ({"id": 3.0}, 50, ""),
        ({"link_id": 2, "two_way": "no"}, 100, ""),
        ({"link_id": 2, "direction": "both"}, 130, ""),
        ({"link_id": 2}, 130, "both directions are added"),
        ({"lon": 10.005, "lat": 50.0002, "bearing": 100}, 150, ""),
        ({"lon": 10.005, "lat": 50.0002, "direction": "WB"}, 30, ""),
        ({"lon": 10.005, "lat": 50.0002, "bearing": 270, "two_way": 1}, 180, ""),
        ({"lon": 10.015, "lat": 50}, 130, "no bearing"),
        ({"lon": 10.0101, "lat": 50.005}, 50, ""),
        ({"lon": 10.01, "lat": 50.0001, "direction": "north"}, 50, ""),
        ({"lon": 10.01003, "lat": 50.00003, "two_way": 1}, 50, "another road is nearly as close"),
    ],
)
def test_a_count_finds_its_road(roads, where, volume, doubt):
    found = counted(roads, where | {"count": 100})
    assert found.counts["volume"].tolist() == [volume]
    assert doubt in found.warnings[0] if doubt else not found.warnings


@pytest.mark.parametrize(
    ("where", "reason"),
    [
        ({"from": "a", "to": "z"}, "there is no node 'z'"),
        ({"from": "a", "to": "c"}, "nothing runs directly"),
        ({"from": "d", "to": "b"}, "only the other direction"),
        ({"link_id": 9}, "no link has that id"),
        ({"lon": 10.005, "lat": 50.002}, "no road passes within 50 m"),
        ({"lon": 10.005, "lat": 50, "bearing": 0}, "in that direction"),
        ({"group": "lost"}, "does not say where"),
    ],
)
def test_a_count_that_matches_nothing_is_named(roads, where, reason):
    found = counted(roads, {"from": "a", "to": "b", "count": 1}, where | {"count": 7})
    (lost,) = found.unmatched_counts.itertuples()
    assert (
        (lost.row, lost.count) == (2, 7) and reason in lost.reason and reason in found.warnings[0]
    )
    assert found.summary["counts"]["n"] == 1 == len(found.summary["counts"]["unmatched"])


def test_the_statistics_are_as_worked_by_hand(roads):
    rows = [("a", "b", 200, "river"), ("b", "c", 300, "river"), ("b", "d", 100, "")]
    counts = pd.DataFrame(rows, columns=["from", "to", "count", "screenline"])
    found = roads.assign(TRIPS, counts=counts, count_factor=2, equilibrium=True)
    fit = found.summary["counts"]
    assert found.counts["geh"].tolist() == pytest.approx([40**0.5, 40**0.5, 0])
    assert [
        fit[key] for key in ("n", "rmse_percent", "r2", "slope", "geh_under_5")
    ] == pytest.approx([3, 100 * (20_000 / 3) ** 0.5 / 200, 0.25, 13 / 14, 1 / 3])
    assert [fit["by_group"]["river"][key] for key in ("n", "count", "volume")] == [2, 500, 500]
    assert {size: each["n"] for size, each in fit["by_size"].items()} == {
        "100 to 250": 2,
        "250 to 500": 1,
    }
    assert "group river" in str(pickle.loads(pickle.dumps(found)))


def test_a_spreadsheet_s_blanks_and_repeats_are_told_of(roads, tmp_path):
    path = tmp_path / "counts.csv"
    rows = [
        "Site;From Node;To Node;AADT",
        "x;a;b;140,5",
        "y;b;c;",
        "z;b;d;n/a",
        "x;a;b;140,5",
        "w;a;b;160",
    ]
    path.write_text("\r\n".join(rows), encoding="utf-8-sig")
    found = roads.assign(TRIPS, counts=path)
    assert found.counts[["row", "id", "count"]].to_numpy().tolist() == [
        [2, "x", 140.5],
        [6, "w", 160],
    ]
    said = " ".join(found.notes)
    assert "2 rows with no count" in said and "repeat" in said
    assert "row 2 (x, a to b) says 140.5 and row 6 (w, a to b) says 160" in found.warnings[0]
    with pytest.raises(transitnet.TransitnetError, match="replace an input"):
        found.write(path)


def test_points_come_from_a_gis_file_in_any_system(roads, tmp_path):
    points = geopandas.points_from_xy([10.005], [50.0001], crs=4326)
    layer = geopandas.GeoDataFrame({"count": [140], "bearing": [90]}, geometry=points).to_crs(32632)
    layer.to_file(tmp_path / "counts.gpkg")
    for source in (layer, tmp_path / "counts.gpkg"):
        assert roads.assign(TRIPS, counts=source).counts["volume"].tolist() == [150]


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ({"from": "a", "to": "b", "count": -1}, "row 1.*negative"),
        ({"from": "a", "to": "b", "count": "many"}, "row 1.*'many'"),
        ({"from": "a", "to": "b", "count": None}, "no row has a count"),
        ({"from": "a", "to": "b"}, "no column 'count'"),
        ({"from": "a", "count": 1}, "no column 'to'"),
        ({"from": "a", "via": "d", "to": "b", "count": 1}, "counts a turn"),
        ({"lon": 10, "lat": 50, "dir": 1, "count": 1}, "degrees from north"),
        ({"count": 1}, "nothing says where"),
        ({"from": "x", "to": "y", "count": 1}, "no count matches"),
        ({"lon": 10, "lat": 50, "bearing": "inbound", "count": 1}, "'inbound'"),
    ],
)
def test_bad_counts_are_refused(roads, row, problem):
    with pytest.raises(InputError, match=problem):
        counted(roads, row)


@pytest.mark.parametrize("column", ["time", "Start Time", "vehicle_class", "lane"])
def test_a_count_in_parts_is_refused(roads, column):
    with pytest.raises(InputError, match="row 2.*add them up"):
        counted(roads, *({"from": "a", "to": "b", column: part, "count": 60} for part in "12"))


def test_rows_that_differ_in_any_column_are_no_repeats(roads):
    rows = ({"from": "a", "to": "b", "year": year, "count": 140} for year in (2024, 2025))
    assert len(counted(roads, *rows).counts) == 2


def test_a_day_s_count_with_a_thousands_comma_is_read_and_doubted(roads, tmp_path):
    (path := tmp_path / "counts.csv").write_text('from,to,aadt\na,b,"2,400"\n')
    found = roads.assign(TRIPS, counts=path)
    assert found.counts["count"].tolist() == [2400] and "different periods" in found.warnings[0]


def test_a_node_may_be_given_by_a_name_that_is_its_own():
    nodes = NODES.assign(name=["West", "Cross", "End", "End"])
    study = transitnet.read_network({"links": LINKS, "nodes": nodes}).study()
    rows = [{"from": one, "to": "Cross", "count": 140} for one in ("West", "End")]
    found = counted(study, *rows)
    assert found.counts["volume"].tolist() == [150] and "give an id: c, d" in found.warnings[0]


def test_a_factor_needs_counts_and_a_size(roads):
    with pytest.raises(UsageError, match="needs"):
        roads.assign(TRIPS, count_factor=2)
    with pytest.raises(UsageError, match="cannot be 0"):
        counted(roads, {"link_id": 3, "count": 1}, count_factor=0)


@pytest.mark.parametrize("method", ["strategies", "path", "timetable"])
def test_transit_counts_are_of_hops_stops_and_routes(method):
    study = transitnet.read_network(CASES / "valley_line").study(
        date="2026-03-03", period="10:00-12:00", method=method
    )
    demand = pd.DataFrame(
        {"origin": ["A", "B", "D"], "destination": ["E", "D", "B"], "trips": [30, 12, 5]}
    )
    places = [
        {"from": "B", "to": "C"},
        {"from": "B", "to": "C", "two_way": True},
        {"stop": "C"},
        {"stop": "B", "route": "1"},
        {"route": "1"},
        {"stop": "A", "route": "2"},
    ]
    found = counted(study, *(each | {"count": 10} for each in places), demand=demand)
    assert found.counts["volume"].tolist() == pytest.approx([42, 47, 30, 12, 47])
    assert "does not run there" in found.unmatched_counts["reason"][0]


def test_the_commands_write_the_table_a_picture_and_a_page(cli, tmp_path):
    (net := tmp_path / "net").mkdir()
    LINKS.to_csv(net / "links.csv", index=False)
    NODES.to_csv(net / "nodes.csv", index=False)
    TRIPS.to_csv(trips := tmp_path / "trips.csv", index=False)
    (counts := tmp_path / "counts.csv").write_text("from,to,count\na,b,140\nb,c,300\n")
    assert (
        cli("assign", net, trips, "--counts", counts, "--json").json["counts"]["geh_under_5"] == 0.5
    )
    for name in ("loads.csv", "loads.gpkg", "fit.png"):
        assert cli("assign", net, trips, "--counts", counts, "-o", tmp_path / name).status == 0
    assert pd.read_csv(tmp_path / "loads.counts.csv")["volume"].tolist() == [150, 100]
    cli("report", net, "--demand", trips, "--counts", counts, "-o", page := tmp_path / "fit.html")
    assert "1 of 2 counts are met" in page.read_text(encoding="utf-8")
    assert cli("report", net, "--counts", counts, "-o", page).status == 2


def test_roanoke_s_own_model_has_its_published_fit():
    table = pd.read_csv(path := real("roanoke/links_vol.csv")).query("AAWDT > 0")
    fit = statistics(table["mpo_vol_total"].to_numpy(float), table["AAWDT"].to_numpy(float))
    assert (fit["n"], round(fit["rmse_percent"], 1), round(fit["r2"], 3)) == (504, 35.6, 0.868)
    trips = pd.DataFrame({"origin": ["1"], "destination": ["2"], "trips": [1]})
    found = transitnet.read_network(path.parent).study().assign(trips, counts=path)
    assert found.summary["counts"]["n"] == 504 and "counts of 0" in " ".join(found.notes)
