"""Which link a place joins."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from tests.oracles.roads import Roads
from tests.routers.links.towns import network_of, setup_of
from transitnet.analyses.check import check
from transitnet.routers.methods import router_for

KM_A_DEGREE = 111.19508
WALK = KM_A_DEGREE * 1.3 * 60 / 4.5
"""Minutes for a degree of latitude."""


def both_ways(*links):
    return [way for a, b, time in links for way in ((a, b, time), (b, a, time))]


def times(setup):
    return router_for(setup).plan(["time"]).compute(1)[0]


def with_shapes(setup, *lines):
    shapes = shapely.to_wkb([line and shapely.LineString(line) for line in lines])
    links = replace(setup.network.links, shapes=shapes)
    return replace(setup, network=replace(setup.network, links=links))


def test_two_places_on_one_link_travel_only_the_part_between_them():
    roads = Roads([(10, 45), (10, 45.01)], both_ways((0, 1, 10)))
    setup = setup_of(roads, [(10, 45.004), (10, 45.006)], name=["High St"] * 2)
    assert times(setup) == pytest.approx(np.array([[0, 2], [2, 0]]))
    (leg,) = router_for(setup).journey(1, 0).legs
    assert (leg.start.id, leg.end.id, leg.street) == ("z1", "z0", "High St")
    assert (leg.start.y, leg.end.y) == pytest.approx((45.006, 45.004))


def test_a_place_joins_its_own_line_and_not_another_between_the_same_nodes():
    ends = [(0, 0), (0.01, 0.01)]
    east, north = ([ends[0], bend, ends[1]] for bend in ((0.01, 0), (0, 0.01)))
    roads = Roads(ends, both_ways((0, 1, 20), (0, 1, 1), (0, 1, 30)))
    setup = setup_of(roads, [0, (0.01, 0.005)])
    setup = with_shapes(setup, east, east[::-1], north, north[::-1], None, None)
    assert times(setup) == pytest.approx(np.array([[0, 6], [6, 0]]))
    assert router_for(setup).journey(0, 1).legs[-1].line == (
        (0.01, 0.01),
        (0.01, pytest.approx(0.005)),
    )


def test_a_loop_is_left_by_the_shorter_way_round():
    loop = [(0, 0), (0.01, 0), (0.01, 0.01), (0, 0.01), (0, 0)]
    setup = setup_of(Roads([(0, 0)], [(0, 0, 4), (0, 0, 8)]), [0, (0.01, 0)])
    assert times(with_shapes(setup, loop, loop[::-1])) == pytest.approx(np.array([[0, 1], [2, 0]]))


@pytest.mark.parametrize(
    ("label", "kind"),
    [("class", kind) for kind in ("motorway", "motorway_link", "ferry")]
    + [("structure", "tunnel"), ("structure", "bridge")],
)
def test_nobody_joins_a_link_where_one_may_not_stop(label, kind):
    points = [(0, 0), (0.02, 0), (0.02, 0.003), (0, 0.003)]
    roads = Roads(points, both_ways((0, 1, 1), (1, 2, 1), (2, 3, 8)))
    setup = setup_of(roads, [(0.01, 0.001), 3], **{label: [kind] * 4 + [""] * 2})
    assert times(setup)[0, 1] == pytest.approx(0.002 * WALK + 4)


def test_an_island_is_joined_only_where_the_main_part_is_out_of_reach():
    main = [(0, 0), (0.01, 0), (0.02, 0)]
    roads = Roads([*main, (0, 0.01), (0.02, 0.01)], both_ways((0, 1, 1), (1, 2, 1), (3, 4, 6)))
    places = [0, 3, (0.01, 0.007), (0.01, 0.008), (0.01, 0.03)]
    router = router_for(setup_of(roads, places))
    cells = router.plan(["time"]).compute(1)[0, 2:, :2]
    right = [
        [0.007 * WALK + 1, math.nan],
        [math.nan, 0.002 * WALK + 3],
        [0.03 * WALK + 1, math.nan],
    ]
    assert cells == pytest.approx(np.array(right), nan_ok=True)
    assert "1 zone is on an island" in " ".join(router.warnings)


def test_closing_a_zones_own_road_cuts_it_off():
    roads = Roads([(0, 0), (0, 0.02), (0.002, 0)], both_ways((0, 1, 2), (1, 2, 9)))
    setup = setup_of(roads, [0, (0.0021, 0.001)])
    shut = network_of(replace(roads, links=both_ways((0, 1, 2), (1, 2, math.inf))))
    setup = replace(setup, network=shut, base=setup.network, scenario="works")
    assert "closes the road that 1 zone joins (such as z1)" in router_for(setup).warnings[-1]
    assert "is closed" in router_for(setup).journey(1, 0).reason
    assert {it.kind: it for it in check(setup)}["zones_on_closed_links"].examples == ("z1",)


def test_connectors_are_spread_around_a_zone_and_share_its_trips():
    """A block, with a close row of lanes on its south side."""
    corners = [(0, 0), (0.004, 0), (0.004, 0.004), (0, 0.004), (0, -0.0001), (0.004, -0.0001)]
    ring = both_ways((0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4), (0, 4, 1), (4, 5, 4), (5, 1, 1))
    setup = setup_of(Roads(corners, ring), [(0.0021, 0.0015), 0, 1, 2, 3])
    setup = replace(setup, parameters=setup.parameters.updated({"connectors": 4}))
    router = router_for(setup)
    walked = router.joins.km[router.joins.place == 0] / KM_A_DEGREE
    assert walked == pytest.approx([0.0015, 0.0019, 0.0021, 0.0025], rel=1e-4)
    starts = {router.journey(0, corner).legs[0].end.id for corner in range(1, 5)}
    assert len(starts) == 3
    assert not [it for it in check(setup) if it.kind.startswith("zones")]
