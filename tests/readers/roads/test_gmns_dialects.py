"""GMNS as other programs write it."""

import pandas as pd
import pytest

import transitnet
from tests.inputs import CASES, real
from tests.readers.saved import links_of, noted, refusal, write
from transitnet.errors import InputError
from transitnet.readers.sources import read_network

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
FORMATS = CASES / "formats"


def gmns(folder, link="", node="", **others):
    """Nodes 1 to 5 in a row. ``link`` and ``node`` are more columns, by name and then by row."""
    nodes = ["node_id,x_coord,y_coord", *(f"{at},20,{0.009 * at:.3f}" for at in range(1, 6))]
    links = ["link_id,from_node_id,to_node_id,directed,length,free_speed"]
    links += [f"{at},{at},{at + 1},true,1,60" for at in range(1, 5)]

    def table(rows, more):
        more = more.split(" / ") if more else ["notes", *[""] * 5]
        return " / ".join(f"{row},{cells}" for row, cells in zip(rows, more, strict=False))

    config = "long_length,speed,crs / km,kph,4326"
    return write(folder, config=config, node=table(nodes, node), link=table(links, link), **others)


def test_a_link_that_allows_all_is_no_row_of_totals():
    assert len(read_network([FORMATS / "all_read_as_totals/net"]).network.links) == 6


def test_demand_goes_between_zone_ids_and_not_the_nodes_of_those_numbers():
    folder = FORMATS / "zone_ids_read_as_nodes"
    project = transitnet.read_network(folder / "net")
    volumes = project.study().assign(folder / "demand.csv").volumes
    loaded = volumes[volumes["volume"] > 0]
    assert ("4", "5") in set(zip(loaded["from"], loaded["to"], strict=True))
    assert not {"1", "2"} & set(loaded["from"])


@pytest.mark.parametrize(
    ("node", "zones"),
    [
        ("zone_id /  / 1 / 1 / 1 / 2", {"1": "3", "2": "5"}),
        ("zone_id / 0 / 0 / 0 / 1.0 / 2.0", {"1": "4", "2": "5"}),
        ("zone_id,node_type / ,centroid / , / , / 1,centroid / 2,centroid", {"1": "4", "2": "5"}),
        ("zone_id,is_centroid / 1,1 / ,1 / ,0 / ,0 / ,0", {"1": "1", "2": "2"}),
        ("zone_id,is_centroid / ,1 / 1,0 / 5,0 / 5,0 / ,1", {"1": "1", "5": "5"}),
        ("zone_id,is_centroid / ,1 / ,1 / 7,0 / 1,0 / ,0", {"7": "3", "1": "4"}),
        ("zone_id,is_centroid / 2,0 / 2,1 / 2,0 / 9,1 / 9,1", {"2": "2", "9": "4"}),
        ("zone_id / 1 / 1 / 1 / 4 / 4", None),
    ],
)
def test_which_nodes_are_zones(tmp_path, node, zones):
    found = read_network([gmns(tmp_path, node=node)]).zones
    assert (found and dict(zip(found.ids, found.nodes, strict=True))) == zones


def test_trips_for_a_centroid_with_no_zone_id_are_refused(tmp_path):
    node = "zone_id,is_centroid / ,1 / ,0 / ,0 / 7,1 / 8,1"
    project = transitnet.read_network(gmns(tmp_path, node=node))
    with pytest.raises(InputError, match="'1' is not in the zones"):
        project.study().assign(pd.DataFrame({"origin": [1], "destination": [8], "trips": [5]}))


def test_a_toll_that_is_no_price_is_noted(tmp_path):
    imported = read_network([FORMATS / "gmns_toll_yes/net"])
    assert noted(imported, "no price") == ("not applied", 1)
    assert "toll" not in imported.network.links.costs
    mixed = read_network([gmns(tmp_path, "toll / no / 2.5 / TRUE / ")])
    assert mixed.network.links.costs["toll"].tolist() == [0, 2.5, 0, 0]


@pytest.mark.parametrize(
    ("name", "capacities", "words"),
    [
        ("osm2gmns_capacity", [5400, 1800], "for the whole link"),
        ("gmns_zero_lanes", [1000, 1000], "0 lanes"),
        ("gmns_vdf_columns", [3000], "their time from VDF_fftt1"),
    ],
)
def test_worked_capacities(name, capacities, words):
    imported = read_network([FORMATS / name / "net"])
    assert imported.network.links.costs["capacity"].tolist() == capacities
    assert noted(imported, words) == ("assumed", 1)


@pytest.mark.parametrize(
    ("more", "rows", "capacities", "words"),
    [
        ("name,note", ["2,900"] * 4, [1800] * 4, "each lane"),
        ("osm_way_id,facility_type", ["2,900"] * 4, [900] * 4, "osm2gmns"),
        ("osm_way_id,from_biway", ["2,900"] * 4, [1800] * 4, "each lane"),
        ("osm_way_id,facility_type", ["2,900", "1,900"] * 2, [1800, 900] * 2, "each lane"),
        ("name,note", ["2,1800", "1,900"] * 2, [1800, 900] * 2, "in proportion"),
    ],
)
def test_capacity_by_lane_is_told_from_that_of_the_link(tmp_path, more, rows, capacities, words):
    link = " / ".join([f"lanes,capacity,{more}", *(f"{row},1,1" for row in rows)])
    imported = read_network([gmns(tmp_path, link)])
    assert imported.network.links.costs["capacity"].tolist() == capacities
    assert noted(imported, words)[0] == "assumed"


def test_a_delay_functions_own_columns_hold_where_they_are_filled(tmp_path):
    link = "lanes,capacity,VDF_fftt1,VDF_cap1 / 3,900,2.5,3000 / 3,900,, / 2,900,0,0 / 1,,4,500"
    network = read_network([gmns(tmp_path, link)]).network
    assert network.links.costs["time"].tolist() == [2.5, 1, 1, 4]
    assert network.links.costs["capacity"].tolist() == [3000, 2700, 1800, 500]
    assert network.others["walk"].links.costs["time"] == pytest.approx(60 / 4.5)


@pytest.mark.parametrize(
    ("uses", "counts"),
    [
        ("cpbt / c / pb / cp", {"car": 3, "bicycle": 2, "walk": 3}),
        ("p;w / p / w;b / all", {"car": 3, "bicycle": 2, "walk": 3}),
        ("walk / walk / foot|bike / walk", {"bicycle": 1, "walk": 4}),
    ],
)
def test_uses_as_letters_and_networks_without_cars(tmp_path, uses, counts):
    network = read_network([gmns(tmp_path, f"allowed_uses / {uses}")]).network
    assert {by: len(each.links) for by, each in network.by_way.items()} == counts


def test_the_advice_on_unknown_uses_works(tmp_path):
    link = "allowed_uses / X / X / X / X"
    assert 'use_group.csv: a row like X,"car,bike,walk"' in refusal(gmns(tmp_path, link))
    gmns(tmp_path, link, use_group='use_group,uses / X,"car,bike,walk"')
    assert len(read_network([tmp_path]).network.by_way) == 3


def test_rows_that_come_in_pairs_are_one_way_whatever_directed_says(tmp_path):
    pairs = ["1,2", "2,1", "2,3", "3,2", "3,4"]
    link = " / ".join(["from_node_id,to_node_id,directed,time", *(f"{it},0,1" for it in pairs)])
    imported = read_network([write(gmns(tmp_path), link=link)])
    assert [f"{tail},{head}" for tail, head, _ in links_of(imported.network)] == pairs
    assert noted(imported, "80% have a row back") == ("assumed", 5)


def test_roanoke_imports_as_it_is_published():
    imported = read_network([real("roanoke")])
    network, zones = imported.network, imported.zones
    rows = pd.read_csv(real("roanoke/link.csv")).query("allowed_uses != 'pb'")
    assert network.links.labels["link_id"].tolist() == rows["link_id"].astype(str).tolist()
    minutes = 60 * rows["length"] / rows["free_speed"]
    assert network.links.costs["time"] == pytest.approx(minutes.to_numpy())
    assert len(zones) == (~network.nodes.through).sum() == 205
    assert zones.attributes["hh"][list(zones.ids).index("2")] == 154
