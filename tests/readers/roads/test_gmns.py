import numpy as np
import pytest
import shapely

from tests.inputs import real
from tests.readers.saved import links_of, noted, refusal, write
from transitnet.api.project import Project
from transitnet.model.earth import great_circle_km
from transitnet.readers.inputs.demand import read_demand
from transitnet.readers.sources import read_network

TABLES = {
    "config": "long_length,speed,crs / mile,mph,32631",
    "node": "node_id,x_coord,y_coord,node_type,zone_id / 1,500000,0,centroid,A / "
    "2,501609,0,,A / 3,501609,1609,Centroid,B",
    "link": "link_id,from_node_id,to_node_id,directed,geometry_id,dir_flag,length,free_speed,"
    "allowed_uses,toll / 1,1,2,true,g,-1,1,30,motor,NaN / 2,2,3,false,,,1,60,,25 / "
    '3,3,1,1,,,1.5,6,"WALK, BIKE",',
    "geometry": 'geometry_id,geometry / g,"LINESTRING (501609 0, 500800 9, 500000 0)"',
    "use_group": 'use_group,uses / motor,"private, bus" / private,sov',
}


def test_units_uses_directions_and_centroids(tmp_path):
    imported = read_network([write(tmp_path, **TABLES)])
    network = imported.network
    assert links_of(network) == [("1", "2", 2), ("2", "3", 1), ("3", "2", 1)]
    assert network.links.costs["distance"].tolist() == [1.609344] * 3
    assert network.links.costs["toll"].tolist() == [0, 25, 25]
    assert shapely.from_wkb(network.links.shapes[0]).coords[0] == pytest.approx((3, 0))
    assert network.nodes.through.tolist() == [False, True, False]
    assert (imported.zones.ids.tolist(), imported.zones.nodes.tolist()) == (["A", "B"], ["1", "3"])
    assert noted(imported, "allowed_uses") == ("dropped", 1)


@pytest.mark.parametrize(
    ("profile", "minutes"), [("walk", [21.46, 21.46, 32.19]), ("bicycle", [6.44, 6.44, 15])]
)
def test_walkers_and_cyclists_keep_their_own_speeds(tmp_path, profile, minutes):
    network = read_network([write(tmp_path, **TABLES)], profile=profile).network
    assert network.links.costs["time"].round(2).tolist() == minutes


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("link", "2,2,3", "2,2,9", "link.csv, row 3: to_node_id '9' is not in node.csv"),
        ("link", "1,60", "1,fast", "link.csv, row 3: free_speed cannot be 'fast'"),
        ("config", "mile", "league", "config.csv, row 2: long_length cannot be 'league'"),
        ("config", "32631", "nowhere", "config.csv, row 2: crs cannot be 'nowhere'"),
        ("config", "mph", "", "Give `speed_unit`"),
    ],
)
def test_bad_tables_are_refused(tmp_path, table, old, new, message):
    changed = TABLES | {table: TABLES[table].replace(old, new)}
    assert message in refusal(write(tmp_path, **changed))


def test_limas_lengths_are_found_to_be_feet_unless_told_otherwise():
    imported = read_network([real("gmns/lima")])
    assert noted(imported, "set long_length to foot") == ("repaired", 6095)
    assert imported.network.links.costs["distance"][0] == pytest.approx(277 * 0.0003048)
    told = read_network([real("gmns/lima")], length_unit="mile").network
    assert told.links.costs["distance"][0] == pytest.approx(277 * 1.609344)


def test_limas_trips_have_plausible_times():
    """Against the crow's flight between the nodes, which owes nothing to the lengths."""
    imported = read_network([real("gmns/lima")])
    nodes, skim = imported.network.nodes, Project(imported).skim(matrices=["time", "distance"])
    demand = read_demand(real("gmns/lima/demand.csv"), nodes.ids)
    apart = demand.origin != demand.destination
    start, end, trips = demand.origin[apart], demand.destination[apart], demand.trips[apart]
    minutes, km = (
        np.average(skim[name][start, end], weights=trips) for name in ("time", "distance")
    )
    flown = great_circle_km(nodes.x[start], nodes.y[start], nodes.x[end], nodes.y[end])
    assert 4 < minutes < 15
    assert 40 < 60 * km / minutes < 80
    assert 1.1 < km / np.average(flown, weights=trips) < 1.6


def test_arlingtons_links_by_profile():
    counts = {
        profile: len(read_network([real("gmns/arlington")], profile=profile).network.links)
        for profile in ("car", "bicycle", "walk")
    }
    assert counts == {"car": 10, "bicycle": 14, "walk": 14 + 2 * 13}


def test_nodes_that_only_another_profile_reaches_go_with_their_links(tmp_path):
    more = {
        "node": TABLES["node"] + " / 4,500000,1609,, / 5,500000,900,centroid,C",
        "link": TABLES["link"] + " / 4,3,4,0,,,1,3,walk, / 5,4,5,0,,,0.44,3,walk,",
    }
    imported = read_network([write(tmp_path, **TABLES | more)])
    assert imported.network.nodes.ids.tolist() == ["1", "2", "3", "5"]
    assert noted(imported, "other profiles") == ("dropped", 1)
    assert len(read_network([tmp_path], profile="walk").network.nodes) == 5
