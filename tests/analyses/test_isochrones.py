"""An isochrone holds the streets that are reached in time, and no others."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

import transitnet
from tests.oracles.roads import Roads
from tests.routers.links.towns import network_of, setup_of
from transitnet.analyses.isochrones import isochrones
from transitnet.routers.methods import router_for
from transitnet.routers.plan import Work

KM_A_DEGREE = 111.195


def area_of(setup, minutes):
    router = router_for(replace(setup, origins=setup.zones, destinations=setup.zones))
    return isochrones(router, "time", [minutes], Work())[0]


def holds(area, points):
    return shapely.intersects_xy(area, *np.transpose(points))


@pytest.mark.parametrize("km", [0.4, 22, 900])
@pytest.mark.parametrize("start", [0, 0.3])
def test_long_links_are_reached_in_one_strip_as_far_as_the_time_goes(km, start):
    """Five straight roads from one node, at 60 km/h. The origin may be part of the way along."""
    ways = np.array([(math.cos(turn), math.sin(turn)) for turn in (0, 0.9, 2.2, 3.3, 5)])
    ways *= km / KM_A_DEGREE
    links = [ends for spoke in range(1, 6) for ends in ((0, spoke, km), (spoke, 0, km))]
    roads = Roads([(0, 0), *map(tuple, ways)], links)
    area = area_of(setup_of(roads, [tuple(start * ways[0])]), 0.45 * km)
    share = np.linspace(0, 1, 1001)
    for spoke, way in enumerate(ways):
        taken, inside = abs(share + start * (1 if spoke else -1)), holds(area, share[:, None] * way)
        assert inside[taken < 0.448].all()
        assert not inside[taken > 0.46 + 0.03 / km].any()
    assert shapely.get_num_geometries(area) == 1


def test_a_bridge_is_held_but_leads_nowhere_below_and_a_tunnel_is_not_drawn():
    points = [(0, 0), (0.01, 0), (0.05, 0), (0.06, 0), (0.1, 0)]
    links = [ends for at in range(4) for ends in ((at, at + 1, 1), (at + 1, at, 1))]
    structure = np.repeat(["", "bridge", "", "tunnel"], 2).tolist()
    area = area_of(setup_of(Roads(points, links), [0], structure=structure), 10)
    asked = [(0.03, 0), (0.03, 0.002), (0.055, 0.002), (0.09, 0)]
    assert holds(area, asked).tolist() == [True, False, True, False]


def test_people_walk_on_from_a_stop_in_the_middle_of_a_long_street():
    project = transitnet.read_network(
        {
            "nodes": pd.DataFrame({"id": ["a", "b"], "lon": [0.05, 0.15], "lat": 0.0}),
            "links": pd.DataFrame({"from": ["a"], "to": ["b"], "time": [5]}),
            "routes": pd.DataFrame({"route": ["1"], "stops": ["a b"]}),
        }
    )
    streets = network_of(Roads([(0, 0), (0.2, 0)], [(0, 1, 1), (1, 0, 1)]))
    costs = streets.links.costs | {"distance": np.full(2, 0.2 * KM_A_DEGREE)}
    streets = replace(streets, links=replace(streets.links, costs=costs))
    setup = project._study(quickest=True)
    zones = router_for(setup).ends.origins
    setup = replace(setup, network=replace(setup.network, streets=streets))
    router = router_for(replace(setup, origins=zones[np.array([0])], destinations=zones))
    area = isochrones(router, "cost", [15], Work())[0]
    beyond = np.array([-800, -700, -300, 300, 700, 800])  # 10 minutes are left: 750 m
    inside = holds(area, [(0.15 + metres / 1000 / KM_A_DEGREE, 0) for metres in beyond])
    assert inside.tolist() == [False, True, True, True, True, False]
