"""Links, nodes and zones whose cells could be taken for something else."""

import geopandas as gpd
import pytest
import shapely

import transitnet
from tests.inputs import CASES
from tests.readers.saved import night_town, noted, refusal, write
from transitnet.readers.inputs.zones import read_zones
from transitnet.readers.sources import read_network

LINKS = "from,to,time / 1,2,1 / 2,3,2 / 3,all,4"


def lines(crs=4326, **columns):
    shapes = [shapely.LineString([(7, 46 + at / 100), (7, 46.01 + at / 100)]) for at in (0, 1)]
    return gpd.GeoDataFrame({"from": [1, 2], "to": [2, 3], **columns}, geometry=shapes, crs=crs)


def kmh(imported):
    costs = imported.network.links.costs
    return (60 * costs["distance"] / costs["time"]).round(6).tolist()


@pytest.mark.parametrize(
    ("links", "count"),
    [
        ("from,to,time / a,b,1 / b,c,2 / c,all,3", 3),
        ("from,to,time / a,b,1 / b,c,2 / Total,a,3", 3),
        ("from,to,time,name / a,b,1, / b,c,2, / c,d,3,Sum", 3),
        ("from,to,time / a,b,1 / b,c,2 / Total,,3", 2),
        ("from,to,time,name / a,b,1, / b,c,2, / ,,3,Total", 2),
        ("from,to,time / 1,2,1 / 2,3,2 / 3,4,1 / 4,5,2 / Total,14,6", 4),
    ],
)
def test_a_link_is_told_from_a_row_of_totals(tmp_path, links, count):
    assert len(read_network([write(tmp_path, links=links)]).network.links) == count


@pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
@pytest.mark.parametrize(
    ("zones", "count"),
    [
        ("id,node,jobs / a,1,10 / b,2,20 / Total,3,30", 3),
        ("id,jobs / 1,10 / 2,20 / all,30", 3),
        ("id,jobs / 1,10 / 2,20 / Total,30", 2),
        ("id,node,jobs / a,1,10 / b,2,20 / Total,,30", 2),
        ("id,node / a,1 / b,2 / \x1a,", 2),
    ],
)
def test_a_zone_is_told_from_a_row_of_totals(tmp_path, zones, count):
    network = read_network([write(tmp_path / "net", links=LINKS)]).network
    assert len(read_zones(write(tmp_path, zones=zones) / "zones.csv", network)) == count


def test_a_node_or_a_service_may_be_called_all(tmp_path):
    nodes = "id,parking / 1,1 / 2,0 / 3,0 / all,1"
    assert read_network([write(tmp_path, links=LINKS, nodes=nodes)]).network.nodes.parking[-1]
    days = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date"
    rows = ["weekday,1,1,1,1,1,0,0", "weekend,0,0,0,0,0,1,1", "all,1,1,1,1,1,1,1"]
    calendar = " / ".join([days, *(f"{row},20260101,20261231" for row in rows)])
    feed = read_network([night_town(tmp_path / "feed", calendar=calendar)])
    assert "all" in feed.network.transit.timetable.calendar.ids


def test_paths_do_not_pass_through_what_is_marked_as_a_centroid(tmp_path):
    folder = CASES / "formats/check_through_centroid/net"
    assert transitnet.read_network(folder).skim()["time"][0, 1] == 12
    tables = {name: (folder / f"{name}.csv").read_text() for name in ("links", "nodes")}
    assert read_network([write(tmp_path, **tables)]).zones.ids.tolist() == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"speed_mph": [30, 30]}, {}),
        ({"maxspeed": ["30 mph", "30 mph"]}, {}),
        ({"speed": [30, 30]}, {"speed_unit": "mph"}),
    ],
)
def test_distances_beside_speeds_in_mph_are_miles(columns, options):
    imported = read_network([lines(None, distance=[2, 1], **columns)], **options)
    assert imported.network.links.costs["time"] == pytest.approx([4, 2])
    assert noted(imported, "to be miles") == ("assumed", 2)


def test_distances_beside_speeds_in_mph_are_what_the_file_shows_them_to_be():
    def km(crs, **columns):
        layer = lines(crs, speed_mph=[30, 30], **columns)
        return read_network([layer]).network.links.costs["distance"]

    assert km(None, distance_km=[2, 1]) == pytest.approx([2, 1])
    assert km(4326, distance=[1.11, 1.11]) == pytest.approx(1.11)
    assert km(4326, distance=[0.69, 0.69]) == pytest.approx(1.11, 1e-3)
    assert "length_unit" in refusal(lines(None, speed_mph=[30, 30], distance=[5280, 900]))


def test_typed_distances_beside_speeds_in_mph_are_warned_of(tmp_path):
    imported = read_network([write(tmp_path, links="from,to,time,distance,speed_mph / a,b,4,2,30")])
    assert [note.doubtful for note in imported.notes if "--length-unit" in note.what] == [True]


def test_a_list_in_a_cell_is_read():
    imported = read_network([CASES / "formats/list_columns/roads.geojson"], default_speed=20)
    assert kmh(imported) == [30, 60]
    assert noted(imported, "lists in maxspeed") == ("assumed", 1)


def test_lists_among_plain_values_as_osmnx_holds_them():
    layer = lines(
        maxspeed=[["50", "20 mph"], "60"],
        highway=[["motorway", "trunk"], "primary"],
        name=[["St Anne's Road", "High Street"], "[unnamed]"],
        capacity=[[1800, 900], 600],
        toll=[[1.5, 2], None],
        bridge=[["yes", "viaduct"], None],
    )
    imported = read_network([layer])
    links = imported.network.links
    assert kmh(imported) == [32.18688, 60]
    assert [links.costs[name].tolist() for name in ("capacity", "toll")] == [[900, 600], [2, 0]]
    assert {name: values.tolist() for name, values in links.labels.items()} == {
        "name": ["St Anne's Road", "[unnamed]"],
        "class": ["motorway", "primary"],
        "structure": ["bridge", ""],
    }


def test_a_line_with_no_limit_is_no_slower_than_one_with_a_limit():
    assert kmh(read_network([lines(maxspeed=["120", "none"])])) == [120, 130]


def test_both_links_of_a_row_keep_its_id(tmp_path):
    links = "id,from,to,time,two_way / 7,a,b,1,yes / 8,b,c,1,no"
    links = read_network([write(tmp_path, links=links)]).network.links
    assert (links.labels["link_id"].tolist(), list(links.costs)) == (["7", "7", "8"], ["time"])


def test_a_point_is_in_doubt_in_a_file_that_has_both_marks_for_decimals(tmp_path):
    links = "from;to;time;toll;capacity / a;b;2,5;1.5;1.800 / b;c;3;0;900"
    assert "'1.800' may have a thousands separator" in refusal(write(tmp_path, links=links))


def test_a_row_that_sums_coordinates_is_no_node(tmp_path):
    nodes = "id,lon,lat / a,10,1 / b,10.1,1 / Total,20.1,2"
    assert (
        len(
            read_network([write(tmp_path, links="from,to,time / a,b,9", nodes=nodes)]).network.nodes
        )
        == 2
    )
